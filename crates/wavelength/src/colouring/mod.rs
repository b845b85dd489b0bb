mod dsatur;
mod graph;
mod partial;
mod vertex_set;

use std::cmp::Reverse;

pub use dsatur::Dsatur;
pub use graph::{ColouringError, ConflictGraph, Vertex};
use lightpath_model::{Budget, Wavelength};
pub use partial::PartialColouring;

/// Gives wavelengths to many routes at once, by colouring the graph of their conflicts.
///
/// The contract: the answer passes [`ConflictGraph::check`], so it keeps to each vertex's forbidden
/// wavelengths. A vertex stays without one only if none is left for it. Without a time limit, the same
/// graph gets the same answer.
///
/// ```
/// use lightpath_model::{Budget, Link, Network, Route, Wavelength};
/// use lightpath_wavelength::{Colouring, ConflictGraph, PartialColouring};
///
/// /// Colours the vertex that was added last first.
/// struct Backwards;
///
/// impl Colouring for Backwards {
///     fn colour(&self, graph: &ConflictGraph, _: &Budget) -> Vec<Option<Wavelength>> {
///         PartialColouring::new(graph).finish(graph.vertices().rev())
///     }
/// }
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let link = builder.add_link(Link::new("AB", a, b));
/// let network = builder.build()?;
/// let (mut graph, route) = (ConflictGraph::new(&network), Route::from_links(&network, a, [link])?);
/// graph.add(&route)?;
/// let second = graph.add(&route)?;
/// graph.forbid(second, Wavelength::new(0));
///
/// assert_eq!(Backwards.colour(&graph, &Budget::new()), [0, 1].map(|w| Some(Wavelength::new(w))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Colouring: Send + Sync {
    /// Its name in messages.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// The wavelength of each vertex, by its index. Once the budget is spent, it finishes as quickly as
    /// it can.
    fn colour(&self, graph: &ConflictGraph, budget: &Budget) -> Vec<Option<Wavelength>>;
}

/// Xin and Rouskas' constrained colouring: each vertex in turn takes the lowest wavelength that is
/// neither forbidden to it nor taken by a neighbour. It looks at each vertex's neighbours once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sequential;

impl Colouring for Sequential {
    fn name(&self) -> &str {
        "sequential"
    }

    fn colour(&self, graph: &ConflictGraph, _: &Budget) -> Vec<Option<Wavelength>> {
        PartialColouring::new(graph).finish(graph.vertices())
    }
}

/// Welsh and Powell's colouring: as [`Sequential`], from the vertex with the most neighbours to the one
/// with the fewest. It looks at each vertex's neighbours twice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LargestFirst;

impl Colouring for LargestFirst {
    fn name(&self) -> &str {
        "largest-first"
    }

    fn colour(&self, graph: &ConflictGraph, _: &Budget) -> Vec<Option<Wavelength>> {
        PartialColouring::new(graph).finish(by_degree(graph))
    }
}

fn by_degree(graph: &ConflictGraph) -> Vec<Vertex> {
    let degrees = graph.degrees();
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_unstable_by_key(|&vertex| (Reverse(degrees[vertex.index()]), vertex));
    order
}
