//! Planners that protect connections against every single failure.

mod bound;
mod colouring;
mod completion;
#[cfg(feature = "proptest")]
pub mod contract;
mod draft;
mod error;
mod greedy;
mod ledger;
pub mod online;
mod options;
mod placement;
mod planner;
mod search;
mod threads;
mod three_stage;

pub use bound::{add_lower_bound, lower_bound};
pub use colouring::ColouringPlanner;
pub use draft::{Draft, Inserter, Slot};
pub use error::{Feature, PlanError};
pub use greedy::Greedy;
pub use ledger::{Accounting, Ledger, LedgerError, Load, Role, SpareLedger, WholeWavelengths};
pub use options::PlanOptions;
pub use placement::{Placement, PlacementError};
pub use planner::Planner;
pub use search::{Insertion, Ruin, Search};
pub use threads::with_threads;
pub use three_stage::ThreeStage;
