//! Routes, and pairs of routes that no single failure cuts both of. Nothing here knows a wavelength.
//!
//! ```
//! use lightpath_model::{Budget, Link, Network};
//! use lightpath_routing::{ExactRouter, PairRouter, RouteQuery, RoutingScratch};
//!
//! let mut builder = Network::builder();
//! let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
//! for (name, from, to) in [("AB", a, b), ("BC", b, c), ("AC", a, c)] {
//!     builder.add_link(Link::new(name, from, to));
//! }
//! let network = builder.build()?;
//!
//! let query = RouteQuery::new(&network, a, b);
//! let pair = ExactRouter::default().pair(&query, &mut RoutingScratch::new(), &Budget::new())?;
//! assert_eq!((pair.working().len(), pair.backup().len()), (1, 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod buckets;
#[cfg(feature = "proptest")]
pub mod contract;
mod dijkstra;
mod disjoint;
mod distances;
mod duct_graph;
mod duct_layer;
mod error;
mod exact;
mod fixed;
mod flow;
mod identity;
mod matrix;
mod one_to_all;
mod order;
mod pair;
mod query;
mod queue;
mod reach;
mod residual;
mod router;
mod rules;
mod scratch;
mod shortfall;
mod tree;
mod two_step;
mod yen;

pub use dijkstra::Dijkstra;
pub use disjoint::{Bhandari, Suurballe};
pub use distances::Distances;
pub use duct_layer::DuctLayer;
pub use error::{Blame, RoutingError, RuleBlame};
pub use exact::ExactRouter;
pub use matrix::{Candidates, PathMatrix};
pub use order::RouteOrder;
pub use pair::RoutePair;
pub use query::RouteQuery;
pub use reach::{ReachPrices, ReachTree};
pub use router::{PairRouter, PathRouter};
pub use scratch::RoutingScratch;
pub use shortfall::Shortfall;
pub use two_step::{LoadAware, TwoStep};
pub use yen::KShortestPaths;
