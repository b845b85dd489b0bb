use lightpath_model::Budget;

use crate::duct_graph::DuctGraph;
use crate::{Dijkstra, PairRouter, PathRouter, RoutePair, RouteQuery, RoutingError, RoutingScratch, fixed};

/// Zang, Ou and Mukherjee's heuristic: Suurballe's pair in the graph of ducts, mapped back to links.
///
/// A duct is a risk with [ends](lightpath_model::Risk::with_ends), and a link in no duct counts as a duct
/// of its own. The router takes `O(d log d)` for `d` ducts. When no links run along the duct paths that it
/// picks, it returns [`RoutingError::NotFound`], even if there is a pair. It refuses a network in which a
/// risk without ends holds two links.
///
/// ```
/// use lightpath_model::{Budget, Link, Network, Risk};
/// use lightpath_routing::{DuctLayer, PairRouter, RouteQuery, RoutingScratch};
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let [first, second, third] = ["1", "2", "3"].map(|name| builder.add_link(Link::new(name, a, b)));
/// builder.add_risk(Risk::new("road", [first, second]).with_ends("A", "B"));
/// builder.add_risk(Risk::new("rail west", [third]).with_ends("A", "manhole"));
/// builder.add_risk(Risk::new("rail east", [third]).with_ends("manhole", "B"));
/// let network = builder.build()?;
///
/// let pair = DuctLayer.pair(&RouteQuery::new(&network, a, b), &mut RoutingScratch::new(), &Budget::new())?;
/// assert!(pair.working().links().chain(pair.backup().links()).any(|link| link == third));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DuctLayer;

impl PairRouter for DuctLayer {
    fn name(&self) -> &str {
        "duct-layer"
    }

    fn pair(
        &self,
        query: &RouteQuery<'_>,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<RoutePair, RoutingError> {
        query.check_without_reach()?;
        if query.routes().is_some() {
            return fixed::pair(query, budget);
        }
        let ducts = match &mut scratch.ducts {
            Some(ducts) if ducts.is_of(query.network()) => ducts,
            stale => stale.insert(DuctGraph::new(query.network())?),
        };
        match ducts.pair(query, &mut scratch.residual) {
            Some(pair) => Ok(pair),
            None => Dijkstra.route(query, scratch).and(Err(RoutingError::NotFound)),
        }
    }
}
