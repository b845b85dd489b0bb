use std::collections::HashMap;

use lightpath_model::{Budget, LinkId, Network, NodeId, Route};

use crate::residual::Method;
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
        query.check()?;
        if query.routes().is_some() {
            return fixed::pair(query, budget);
        }
        let (network, from, to) = (query.network(), query.from().index(), query.to().index());
        let layer = match &mut scratch.ducts {
            Some(layer) if layer.network == *network => layer,
            stale => stale.insert(Ducts::new(network)?),
        };
        let graph = &mut scratch.residual;
        graph.reset(layer.places, |place| place < network.node_count() && network.has_node_failures());
        for (index, duct) in layer.ducts.iter().enumerate() {
            if duct.links.iter().any(|&link| !query.avoids(link)) {
                graph.add_edge(index, duct.ends, duct.cost);
            }
        }
        if graph.lay(from, to, 2, Method::Potentials) == 2
            && let Some(first) = layer.map_to_links(query, graph.take_path(from, to))
            && let Some(second) = layer.map_to_links(query, graph.take_path(from, to))
        {
            return Ok(RoutePair::ordered(network, first, second));
        }
        Dijkstra.route(query, scratch).and(Err(RoutingError::NotFound))
    }
}

#[derive(Clone, Debug)]
struct Duct {
    /// Places: the nodes come first, then the junctions.
    ends: [usize; 2],
    links: Vec<LinkId>,
    cost: i64,
}

/// The duct graph of the network that was routed on last.
#[derive(Clone, Debug)]
pub(crate) struct Ducts {
    network: Network,
    places: usize,
    ducts: Vec<Duct>,
    /// How many ducts each link runs through.
    spans: Vec<usize>,
    /// A duct path: each duct with the place at which it starts.
    way: Vec<(usize, usize)>,
    /// For each place on it, the cheapest route from there that follows it to the end.
    tails: Vec<Option<(u64, Route)>>,
}

impl Ducts {
    fn new(network: &Network) -> Result<Self, RoutingError> {
        let mut junctions = HashMap::new();
        let mut place = |name| {
            let fresh = network.node_count() + junctions.len();
            network.find_node(name).map_or_else(|| *junctions.entry(name).or_insert(fresh), NodeId::index)
        };
        let (mut ducts, mut spans) = (Vec::new(), vec![0; network.link_count()]);
        for risk in network.risks() {
            if let Some(ends) = risk.ends() {
                risk.links().iter().for_each(|link| spans[link.index()] += 1);
                ducts.push(Duct { ends: ends.map(&mut place), links: risk.links().to_vec(), cost: 1 });
            } else if risk.links().len() > 1 {
                return Err(RoutingError::Unsupported("a risk of several links that has no `ends`"));
            }
        }
        for (id, link) in network.link_ids().zip(network.links()) {
            if spans[id.index()] == 0 {
                spans[id.index()] = 1;
                ducts.push(Duct { ends: link.ends().map(NodeId::index), links: vec![id], cost: 1 });
            }
        }
        // A duct costs its share of the most local link in it. 840 divides evenly among up to 8 ducts.
        for duct in &mut ducts {
            let local = duct.links.iter().map(|&link| (spans[link.index()], network.weight(link))).min();
            duct.cost = local.map_or(1, |(span, weight)| (840 * i64::from(weight) / span as i64).max(1));
        }
        let places = network.node_count() + junctions.len();
        Ok(Self { network: network.clone(), places, ducts, spans, way: Vec::new(), tails: Vec::new() })
    }

    /// The cheapest route whose links run through exactly these ducts, in their order.
    fn map_to_links(&mut self, query: &RouteQuery<'_>, tags: impl Iterator<Item = usize>) -> Option<Route> {
        let Self { network, ducts, spans, way, tails, .. } = self;
        way.clear();
        way.extend(tags.map(|tag| (tag / 2, ducts[tag / 2].ends[tag % 2])));
        tails.clear();
        tails.resize(way.len(), None);
        tails.push(Some((0, Route::new())));
        for start in (0..way.len()).rev() {
            for hop in network.hops_from(NodeId::new(way[start].1)) {
                let (link, end) = (hop.fibre.link(), start + spans[hop.fibre.link().index()]);
                if let Some(Some((rest, tail))) = tails.get(end)
                    && hop.to.index() == way.get(end).map_or(query.to().index(), |&(_, place)| place)
                    && !query.avoids(link)
                    && way[start..end].iter().all(|&(duct, _)| ducts[duct].links.binary_search(&link).is_ok())
                    && let weight = rest + u64::from(hop.weight)
                    && tails[start].as_ref().is_none_or(|&(best, _)| weight < best)
                {
                    let route = [hop.fibre].into_iter().chain(tail.fibres().iter().copied()).collect();
                    tails[start] = Some((weight, route));
                }
            }
        }
        tails[0].take().map(|(_, route)| route)
    }
}
