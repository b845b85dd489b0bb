//! Checks that a strategy keeps the contract of its trait, on small random instances.
//!
//! ```
//! use lightpath_protection::{ColouringPlanner, contract};
//!
//! contract::check_planner(&ColouringPlanner::jwa())?;
//! # Ok::<(), lightpath_model::generators::Breach>(())
//! ```

mod ledger;
mod operators;
mod planner;

pub use ledger::check_ledger;
pub use operators::{check_insertion, check_ruin};
pub use planner::check_planner;
