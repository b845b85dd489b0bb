//! Planners that protect connections against every single failure.

mod error;
mod options;
mod planner;
mod threads;

pub use error::{Feature, PlanError};
pub use options::PlanOptions;
pub use planner::Planner;
pub use threads::with_threads;
