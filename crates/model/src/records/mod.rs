//! The records of instance files and plan files: their fields, how each is written, read and checked, and the
//! version that brought it.
//!
//! Each record is one table with a row for each field, and a new field is a new row. Nothing here knows a
//! syntax. Writing gives [`Data`], which `lightpath-io` lays out as JSON and `serial` hands to a serde format.
//! Reading takes any [`Source`]: JSON text that is split only as far as it is looked at, or the `Data` that
//! came from a serde format. So both accept and refuse the same, in the same words.

mod data;
mod demand;
mod elements;
mod format;
mod instance;
pub(crate) mod layout;
mod lightpath;
mod optics;
mod plan;
mod summary;
mod table;
mod value;

pub use data::{Data, Fields};
pub use elements::read_risks;
pub use format::{LATEST_VERSION, PLAN_FORMAT};
pub use instance::{
    InstanceRecord, read_demands, read_instance, read_network, read_optics, read_risks_over, write_instance,
    write_optics, write_risks,
};
pub use lightpath::listed_segments;
pub use optics::{read_grid, read_mode, read_width, write_pool};
pub use plan::{PlanRecord, read_kept_plan, read_plan, read_plan_summary, write_plan};
pub use summary::SummaryRecord;
pub use value::{Fault, Object, Source, Value};
