//! A plan in the making, which `greedy`, `three-stage` and `search` all work on.

mod aliases;
mod finish;
mod index;
mod inserter;
mod prices;
mod problem;
mod segment_index;
mod segments;
mod state;
mod tolls;

pub(crate) use finish::Ending;
pub use index::{ConnectionIndex, Slot};
pub use inserter::Inserter;
pub(crate) use inserter::{Terms, Worker};
pub(crate) use problem::Problem;
pub use state::Draft;
pub(crate) use state::{Change, Score};
pub(crate) use tolls::Tolls;
