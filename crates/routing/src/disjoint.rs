//! Link- and node-disjoint routes of least total cost, where no risk ties two links together.

use lightpath_model::{Budget, FibreId, Network, NodeId, Route};

use crate::flow::Disjoint;
use crate::residual::Method;
use crate::{Blame, PairRouter, RoutePair, RouteQuery, RoutingError, RoutingScratch, fixed};

/// Suurballe's algorithm: the cheapest routes that share no link, and no node if nodes can fail.
///
/// A pair takes `O(m log n)` for `m` links and `n` nodes. It refuses a network in which a risk holds two
/// links; [`ExactRouter`](crate::ExactRouter) takes any.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_routing::{RouteQuery, RoutingScratch, Suurballe};
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// for (name, from, to) in [("AB", a, b), ("AB2", a, b), ("BC", b, c), ("AC", a, c)] {
///     builder.add_link(Link::new(name, from, to));
/// }
/// let (network, mut scratch) = (builder.build()?, RoutingScratch::new());
///
/// assert_eq!(Suurballe::new().routes(&RouteQuery::new(&network, a, b), 5, &mut scratch)?.len(), 3);
/// for (target, pair) in Suurballe::new().pairs_from(&network, a, &mut scratch)? {
///     assert_eq!(pair?.weight(&network), if target == b { 2 } else { 3 });
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Suurballe {
    node_disjoint: bool,
}

/// Bhandari's algorithm: the same totals and limits as [`Suurballe`], found with negative arcs in place
/// of reduced costs. It is the slower of the two.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_routing::{Bhandari, RouteQuery, RoutingScratch};
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// for (name, from, to) in [("AB", a, b), ("AB2", a, b), ("BC", b, c), ("BC2", b, c)] {
///     builder.add_link(Link::new(name, from, to));
/// }
/// let (network, mut scratch) = (builder.build()?, RoutingScratch::new());
///
/// let query = RouteQuery::new(&network, a, c);
/// assert_eq!(Bhandari::new().routes(&query, 2, &mut scratch)?.len(), 2);
/// assert_eq!(Bhandari::new().with_node_disjoint(true).routes(&query, 2, &mut scratch)?.len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bhandari {
    node_disjoint: bool,
}

macro_rules! disjoint_router {
    ($router:ident, $name:literal, $method:expr) => {
        impl $router {
            /// Routes that share no link, and no node if nodes can fail.
            pub fn new() -> Self {
                Self::default()
            }

            /// Keeps routes from sharing a node even where nodes cannot fail.
            #[must_use]
            pub fn with_node_disjoint(self, node_disjoint: bool) -> Self {
                Self { node_disjoint }
            }

            /// `count` disjoint routes of least total cost, or as many as there are, from the cheapest.
            /// Each takes one shortest-path search.
            ///
            /// # Errors
            /// [`RoutingError::NoRoute`], [`RoutingError::Unsupported`] for fixed routes or a risk of
            /// several links, and those of [`RouteQuery::check`].
            pub fn routes(
                &self,
                query: &RouteQuery<'_>,
                count: usize,
                scratch: &mut RoutingScratch,
            ) -> Result<Vec<Route>, RoutingError> {
                routes(query, count, self.node_disjoint, $method, scratch)
            }
        }

        impl PairRouter for $router {
            fn name(&self) -> &str {
                $name
            }

            fn pair(
                &self,
                query: &RouteQuery<'_>,
                scratch: &mut RoutingScratch,
                budget: &Budget,
            ) -> Result<RoutePair, RoutingError> {
                pair(query, self.node_disjoint, $method, scratch, budget)
            }
        }
    };
}

disjoint_router!(Suurballe, "suurballe", Method::Potentials);
disjoint_router!(Bhandari, "bhandari", Method::Rescans);

impl Suurballe {
    /// Suurballe and Tarjan's pairs from `source` to every other node, in the order of their ids. All
    /// of them together take about as long as a few single pairs, plus the length of their routes. A node
    /// without a pair takes one more search, for the part to blame.
    ///
    /// # Errors
    /// An unknown source, or [`RoutingError::Unsupported`] for a risk of several links.
    pub fn pairs_from<'a>(
        &self,
        network: &'a Network,
        source: NodeId,
        scratch: &'a mut RoutingScratch,
    ) -> Result<impl Iterator<Item = (NodeId, Result<RoutePair, RoutingError>)> + use<'a>, RoutingError> {
        network.node(source).ok_or(RoutingError::UnknownNode(source))?;
        refuse_risks(network)?;
        let (router, nodes) = (*self, self.node_disjoint || network.has_node_failures());
        scratch.one_to_all.solve(network, source, nodes, &mut scratch.tree);
        Ok(network.node_ids().filter(move |&target| target != source).map(move |target| {
            let answer = match scratch.one_to_all.pair_to(network, source, target) {
                Some(pair) => Ok(pair.with_cheapest(nodes == network.has_node_failures())),
                None => router.pair(&RouteQuery::new(network, source, target), scratch, &Budget::new()),
            };
            (target, answer)
        }))
    }
}

pub(crate) fn has_shared_risk(network: &Network) -> bool {
    network.risks().iter().any(|risk| risk.links().len() > 1)
}

#[inline]
fn refuse_risks(network: &Network) -> Result<(), RoutingError> {
    if has_shared_risk(network) { Err(RoutingError::Unsupported("a risk of several links")) } else { Ok(()) }
}

#[inline]
fn pair(
    query: &RouteQuery<'_>,
    node_disjoint: bool,
    method: Method,
    scratch: &mut RoutingScratch,
    budget: &Budget,
) -> Result<RoutePair, RoutingError> {
    query.check_without_reach()?;
    let network = query.network();
    refuse_risks(network)?;
    // Asked for more than the failures need, it proves nothing about the pairs that a plan may use.
    let stricter = node_disjoint && !network.has_node_failures();
    if query.routes().is_some() {
        let refusal = RoutingError::Unsupported("fixed routes that must share no node");
        return if stricter { Err(refusal) } else { fixed::pair(query, budget) };
    }
    if method == Method::Rescans && lay(query, 2, node_disjoint, method, scratch) == 2 {
        let (first, second) = (take_route(query, scratch), take_route(query, scratch));
        return Ok(RoutePair::ordered(network, first, second).with_cheapest(!stricter));
    }
    let rules = Disjoint { query, nodes: node_disjoint || network.has_node_failures() };
    let pair = scratch.flow.pair(&mut scratch.tree, query, &rules).ok_or(RoutingError::NoRoute)?;
    match scratch.flow.blame() {
        None => Ok(pair.with_cheapest(!stricter)),
        Some(Blame::Node(_)) if stricter => Err(RoutingError::NotFound),
        Some(blame) => Err(RoutingError::NoDisjointPair(blame)),
    }
}

fn routes(
    query: &RouteQuery<'_>,
    count: usize,
    node_disjoint: bool,
    method: Method,
    scratch: &mut RoutingScratch,
) -> Result<Vec<Route>, RoutingError> {
    query.check_without_reach()?;
    refuse_risks(query.network())?;
    if query.routes().is_some() {
        return Err(RoutingError::Unsupported("fixed routes"));
    }
    let found = lay(query, count, node_disjoint, method, scratch);
    if found == 0 && count > 0 {
        return Err(RoutingError::NoRoute);
    }
    let mut routes: Vec<Route> = (0..found).map(|_| take_route(query, scratch)).collect();
    routes.sort_by_key(|route| route.weight(query.network()));
    Ok(routes)
}

fn lay(
    query: &RouteQuery<'_>,
    count: usize,
    node_disjoint: bool,
    method: Method,
    scratch: &mut RoutingScratch,
) -> usize {
    let (network, graph) = (query.network(), &mut scratch.residual);
    graph.reset(network.node_count(), |_| node_disjoint || network.has_node_failures());
    for (id, link) in network.link_ids().zip(network.links()).filter(|&(id, _)| !query.avoids(id)) {
        graph.add_edge(id.index(), link.ends().map(NodeId::index), network.weight(id).into());
    }
    graph.lay(query.from().index(), query.to().index(), count, method)
}

fn take_route(query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Route {
    scratch.residual.take_path(query.from().index(), query.to().index()).map(FibreId::new).collect()
}
