//! `Serialize` and `Deserialize` for the types that cannot simply derive them.
//!
//! An instance and a plan go through *records*: plain structs that mirror the files and refer to things by
//! name. Reading one back takes the constructors, so nothing invalid comes in. Text formats leave out what has
//! its default. Binary formats may not know a field's name or a value's type, so they get every field.

mod instance;
mod lightpath;
mod meta;
mod network;
mod optics;
mod options;
mod plan;
mod record;
mod summary;

pub use plan::PlannedInstance;
pub(crate) use summary::figure_name;
