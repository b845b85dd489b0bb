//! Planners that protect connections against every single failure.

// The floors, from the lowest. Each imports only from those before it.
mod ledger;

mod error;
mod grace;
mod options;
mod planner;
mod threads;

mod placing;

mod draft;

mod bound;
#[cfg(feature = "proptest")]
pub mod contract;
pub mod online;
mod planners;
mod search;

mod replanning;
mod sites;

pub use bound::{add_lower_bound, lower_bound};
pub use draft::{ConnectionIndex, Draft, Inserter, Slot};
pub use error::{Feature, PlanError};
pub use ledger::{
    Accounting, Ledger, LedgerError, Load, Role, SpareLedger, WholeWavelengths, all_or_nothing,
};
pub use options::PlanOptions;
pub use placing::{Placement, PlacementError};
pub use planner::Planner;
pub use planners::{ColouringPlanner, Greedy, ThreeStage};
pub use replanning::Replanner;
pub use search::{Insertion, Ruin, Search};
pub use sites::{SiteCount, Sites, choose_sites};
pub use threads::with_threads;
