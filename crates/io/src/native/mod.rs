//! Lightpath's own JSON files. Their fields are the [records](lightpath_model::records) of the model.

mod named_plan;
mod plan;
mod write;

pub(crate) use named_plan::named_connection;
pub(crate) use plan::plan_version;
pub use plan::{parse_kept_plan, parse_plan, read_kept_plan, read_plan, read_plan_strictly};
pub use write::{instance_to_json, plan_to_json};
