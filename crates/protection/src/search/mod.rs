//! The default planner: ruin and recreate, under annealing.
//!
//! **Method.** A *move* takes a few related connections out of the draft, mostly the users of one spare
//! channel, and puts each back at the least price. It stands if the *energy* rises by less than a random
//! allowance that shrinks over the run, and is undone otherwise. The energy is the cost, plus the tolls or
//! the strain that tell good plateaus from bad ones, plus a price for each connection that waits. `run` has
//! the phases:
//!
//! 1. `packing` serves the connections that `greedy` left, or gives up one wavelength after another.
//! 2. `anneal` lowers the cost.
//! 3. `recolour` and `packing` give up wavelengths at no cost, if the cost was the objective.
//!
//! Where wavelengths are scarce and backups share, `from_above` comes between the first two.
//!
//! A `chain` makes moves on its own copy of the draft, and `parallel` merges the moves of several.
//!
//! **Why it is right.** Every place comes from `placing` and is held by the ledger, so each state is a valid
//! plan. Prices only steer: states are ranked by their `Score`, from the true costs, and each phase ends on
//! the best that it saw. So the result is never worse than its start. It is called optimal only when that
//! true value meets a lower bound.

mod anneal;
mod best;
mod chain;
mod from_above;
mod insertion;
mod journal;
mod meter;
mod operators;
mod packing;
mod parallel;
mod planner;
mod recolour;
mod resume;
mod ruin;
mod run;
#[cfg(test)]
mod tests;
mod toll_updater;

pub use insertion::Insertion;
pub use planner::Search;
pub(crate) use resume::{Purpose, resume};
pub use ruin::Ruin;
