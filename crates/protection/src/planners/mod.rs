//! The planners that make one plan and stop.

mod colouring;
mod first_pass;
mod greedy;
mod routed;
mod three_stage;

pub use colouring::ColouringPlanner;
pub use greedy::Greedy;
pub use three_stage::ThreeStage;
