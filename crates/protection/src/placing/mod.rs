//! Placing one connection in a ledger: the core under every planner and provisioner.
//!
//! | step | its one home |
//! |---|---|
//! | what a demand needs, from its routes in the empty network | `first_routes` |
//! | a wavelength for a given route | `fitting` |
//! | a route and a wavelength together | `finder` |
//! | from a working route to a whole placement | `completion` |
//!
//! Fitting and finding have a second form in `flexible`, which is chosen once for each call. A fixed grid never
//! pays for it.
//!
//! Callers differ in their `Prices` alone. Nothing here changes a ledger, so threads can share one.

mod best_first;
mod completion;
mod finder;
mod first_routes;
mod fitting;
mod flexible;
mod least_lit;
mod look_ahead;
mod placement;
mod price_queue;
mod prices;
mod task;
#[cfg(test)]
mod tests;

pub(crate) use best_first::BestFirst;
pub(crate) use completion::{Completion, GivenBackup, PlacingScratch};
pub(crate) use first_routes::{FirstRoutes, Routers};
pub(crate) use fitting::{StrategyFault, fit_lightpath};
pub(crate) use flexible::{FittingBlocks, cheapest_block, lit_weight, word_from};
pub(crate) use least_lit::{Fitted, fit_cheapest, fit_sharing};
pub use placement::{Placement, PlacementError};
pub(crate) use prices::{FibrePrices, Priced, Prices, typical_weight};
pub(crate) use task::{PlacementTask, regenerator_weight};
