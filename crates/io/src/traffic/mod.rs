//! Demands that a file does not state as such: foreign traffic, and generated traffic.

mod directions;
mod flows;
mod generated;
mod numbered;

pub(crate) use directions::Directions;
pub(crate) use flows::{Flow, Flows, Keys, Volume};
pub use generated::Traffic;
