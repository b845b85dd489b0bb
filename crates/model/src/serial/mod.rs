//! `Serialize` and `Deserialize` for the types that cannot simply derive them.
//!
//! An instance and a plan go through the [records](crate::records) of their files, so nothing invalid comes
//! in. Text formats leave out what has its default. Binary formats may not know a field's name or a value's
//! type, so they get every field, in the order and of the kind that its layout says.

mod files;
mod meta;
mod options;
mod pool;
mod receive;
mod send;
mod source;
mod summary;
mod version;

pub use files::PlannedInstance;
pub(crate) use summary::figure_name;
