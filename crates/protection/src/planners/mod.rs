//! The planners that make one plan and stop.

mod colouring;
mod first_pass;
mod greedy;
mod routed;
mod three_stage;

pub use colouring::ColouringPlanner;
pub(crate) use first_pass::{offer_first_routes, place_afresh};
pub use greedy::Greedy;
pub use three_stage::ThreeStage;
