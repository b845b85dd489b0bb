use lightpath_model::{Budget, Wavelength};

use super::ConflictGraph;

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
