//! Solvers for integer programs. Nothing here knows a network.

#[cfg(feature = "highs")]
mod highs;
mod microlp;
mod run;
mod solution;
mod strategy;
mod watch;

#[cfg(feature = "highs")]
pub use self::highs::Highs;
pub use self::microlp::Microlp;
pub(crate) use run::run;
pub use solution::{Solution, Status};
pub use strategy::Solver;
pub(crate) use strategy::{MAX_VARIABLES, SolverError};
