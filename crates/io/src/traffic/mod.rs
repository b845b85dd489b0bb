//! Demands that a file does not state as such: foreign traffic, and generated traffic.

mod flows;
mod generated;

pub(crate) use flows::{Flow, Flows, Volume};
pub use generated::Traffic;
