//! Lightpath's own JSON files.

mod fields;
mod instance;
mod lightpath;
mod named_plan;
mod optics;
mod plan;
mod write;

pub(crate) use instance::{demands, instance, network, risks, risks_over};
pub(crate) use optics::{grid, mode, optics};
pub use plan::{parse_kept_plan, parse_plan, read_kept_plan, read_plan, read_plan_strictly};
pub use write::{instance_to_json, plan_to_json};
pub(crate) use write::{optics_to_json, risks_to_json};
