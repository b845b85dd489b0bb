//! A plan in the making, which `greedy`, `three-stage` and `search` all work on.

mod finish;
mod inserter;
mod prices;
mod problem;
mod roster;
mod segments;
mod slot;
mod state;
mod tolls;

pub(crate) use finish::Ending;
pub use inserter::Inserter;
pub(crate) use inserter::{Terms, Worker};
pub(crate) use problem::Problem;
pub use slot::Slot;
pub use state::Draft;
pub(crate) use state::{Change, Score};
pub(crate) use tolls::Tolls;
