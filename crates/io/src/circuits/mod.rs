//! The circuits in service, from a file to the instance's demands.
//!
//! `sources` tells the format, and each reader gives circuits that lie on the network. `filling` supplies what a table
//! leaves open. `matching` finds each its demand, or makes one, and `volumes` splits traffic anew around what is lit.
//! `assembly` makes a plan of them.

mod assembly;
mod filling;
mod in_service;
mod matching;
mod plan_file;
mod sources;
mod volumes;

pub use in_service::InService;
pub(crate) use sources::{Surroundings, read};
