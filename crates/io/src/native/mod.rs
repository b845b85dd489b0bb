//! Lightpath's own JSON files.

mod fields;
mod instance;
mod lightpath;
mod optics;
mod plan;
mod write;

pub(crate) use instance::{demands, instance, risks, risks_over};
pub use plan::{parse_kept_plan, parse_plan, read_kept_plan, read_plan, read_plan_strictly};
pub(crate) use write::risks_to_json;
pub use write::{instance_to_json, plan_to_json};
