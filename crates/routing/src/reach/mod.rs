//! Routes and pairs for a signal whose width or reach depends on length, or whose rules limit it or give it stops.
//!
//! A route then costs what its cheapest segments and regenerators cost, and some routes cannot be lit at all.
//! That is no sum over links, so neither Dijkstra's nor Suurballe's algorithm finds the cheapest.
//!
//! **Method.** `tree` finds the cheapest *walk* that keeps off some fibres. `branching` starts from the cheapest
//! walk for each side of the pair, and mends one defect at a time. A walk that comes back to a node enters it by
//! two fibres, and a route takes at most one of them. If there was a stop between, a route passes that node either
//! before the stop or after it. A failure that cuts both sides must miss the first, or miss the second, or else be
//! left unprotected. Each of these choices is a branch, and the cheapest goes first.
//!
//! **Why it is right.** Every valid pair survives in some branch, and barring fibres never makes a walk cheaper.
//! So the first branch without a defect is the best pair, and if all branches die there is none.
//!
//! A pool counts as unlimited here: how many regenerators are left is the ledger's business.

mod ahead;
mod branching;
mod least_reach;
mod router;
mod tree;

pub(crate) use router::{Aim, pair, route};
pub use tree::{ReachPrices, ReachTree};
