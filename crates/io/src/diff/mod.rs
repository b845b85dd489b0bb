//! What changed between two plans.

mod compare;
mod json;
mod named;

pub use compare::{Change, ChangeKind, PlanDiff};
pub use named::{NamedConnection, NamedLightpath, NamedPlan, NamedSegment};
