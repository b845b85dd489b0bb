//! Integer linear programs that plan small instances to proven optimality, and the solvers behind them.
//!
//! ```
//! use lightpath_exact::{Formulation, Ilp, Status};
//! use lightpath_model::{Demand, Instance, Link, Network, Protection};
//! use lightpath_protection::PlanOptions;
//!
//! let mut builder = Network::builder();
//! let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
//! for (name, from, to) in [("AB", a, b), ("BC", b, c), ("AC", a, c)] {
//!     builder.add_link(Link::new(name, from, to));
//! }
//! let instance = Instance::new(builder.build()?, [Demand::new("d1", a, b), Demand::new("d2", b, c)])?;
//!
//! let outcome = Ilp::new(Formulation::Ilp2).solve(&instance, &PlanOptions::new(Protection::Shared))?;
//! assert_eq!((outcome.status, outcome.bound), (Status::Optimal, Some(5.0)));
//! assert!(outcome.plan.summary().optimal);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "proptest")]
pub mod contract;
mod disjoint;
mod error;
mod files;
mod formulation;
mod ilp;
mod model;
mod outcome;
mod precision;
mod program;
mod routing;
mod scope;
mod settings;
mod solver;
mod stages;

pub use disjoint::DisjointRoutes;
pub use error::ExactError;
pub use formulation::Formulation;
pub use ilp::{Ilp, Model};
pub use outcome::Outcome;
pub use program::{Constraint, Program, Relation, Variable, VariableId};
#[cfg(feature = "highs")]
pub use solver::Highs;
pub use solver::{Microlp, Solution, Solver, Status};
