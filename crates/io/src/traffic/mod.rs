//! Demands that a file does not state as such: foreign traffic, and generated traffic.

mod bit_rates;
mod directions;
mod flow;
mod flows;
mod generated;
mod numbered;
mod rules;

pub(crate) use bit_rates::{assumed_gbps, generated_demands, most_gbps, split};
pub(crate) use directions::Directions;
pub(crate) use flow::{Flow, Volume};
pub(crate) use flows::{Flows, Keys, Weighted};
pub use generated::Traffic;
pub(crate) use rules::{NamedRules, with_limits_for_all};
