//! The graph of ducts under a network, and the way from its paths back to links.

use std::collections::HashMap;

use lightpath_model::{Hop, LinkId, Network, NodeId, Route};

use crate::residual::{Method, Residual};
use crate::{RoutePair, RouteQuery, RoutingError};

/// A weight in so many parts divides evenly among up to 8 ducts.
const PARTS: i64 = 840;

#[derive(Clone, Debug)]
struct Duct {
    /// Places: the nodes come first, then the junctions.
    ends: [usize; 2],
    links: Vec<LinkId>,
    cost: i64,
}

/// A duct on a path, and the place at which the path enters it.
#[derive(Clone, Copy, Debug)]
struct Step {
    duct: usize,
    start: usize,
}

/// The cheapest route that follows a duct path from some step to its end.
#[derive(Clone, Debug, Default)]
struct Tail {
    weight: u64,
    route: Route,
}

#[derive(Clone, Debug)]
pub(crate) struct DuctGraph {
    network: Network,
    places: usize,
    ducts: Vec<Duct>,
    /// How many ducts each link runs through.
    duct_counts: Vec<usize>,
    /// The duct path in hand, and the tail from each of its steps.
    path: Vec<Step>,
    tails: Vec<Option<Tail>>,
}

impl DuctGraph {
    pub(crate) fn new(network: &Network) -> Result<Self, RoutingError> {
        let mut junctions = HashMap::new();
        let mut place = |name| {
            let fresh = network.node_count() + junctions.len();
            network.find_node(name).map_or_else(|| *junctions.entry(name).or_insert(fresh), NodeId::index)
        };
        let (mut ducts, mut duct_counts) = (Vec::new(), vec![0; network.link_count()]);
        for risk in network.risks() {
            if let Some(ends) = risk.ends() {
                for link in risk.links() {
                    duct_counts[link.index()] += 1;
                }
                ducts.push(Duct { ends: ends.map(&mut place), links: risk.links().to_vec(), cost: 1 });
            } else if risk.links().len() > 1 {
                return Err(RoutingError::Unsupported("a risk of several links that has no `ends`"));
            }
        }
        for (id, link) in network.link_ids().zip(network.links()) {
            if duct_counts[id.index()] == 0 {
                duct_counts[id.index()] = 1;
                ducts.push(Duct { ends: link.ends().map(NodeId::index), links: vec![id], cost: 1 });
            }
        }
        // A duct costs its share of the most local link in it.
        for duct in &mut ducts {
            let links = duct.links.iter().map(|&link| (duct_counts[link.index()], network.weight(link)));
            if let Some((count, weight)) = links.min() {
                duct.cost = (PARTS * i64::from(weight) / count as i64).max(1);
            }
        }
        let places = network.node_count() + junctions.len();
        Ok(Self { network: network.clone(), places, ducts, duct_counts, path: Vec::new(), tails: Vec::new() })
    }

    pub(crate) fn is_of(&self, network: &Network) -> bool {
        self.network == *network
    }

    /// The routes along the cheapest two disjoint duct paths, if links run along both.
    pub(crate) fn pair(&mut self, query: &RouteQuery<'_>, graph: &mut Residual) -> Option<RoutePair> {
        let (network, from, to) = (query.network(), query.from().index(), query.to().index());
        graph.reset(self.places, |place| place < network.node_count() && network.has_node_failures());
        for (index, duct) in self.ducts.iter().enumerate() {
            if duct.links.iter().any(|&link| !query.avoids(link)) {
                graph.add_edge(index, duct.ends, duct.cost);
            }
        }
        if graph.lay(from, to, 2, Method::Potentials) < 2 {
            return None;
        }
        let first = self.map_to_links(query, graph.take_path(from, to))?;
        let second = self.map_to_links(query, graph.take_path(from, to))?;
        Some(RoutePair::ordered(network, first, second))
    }

    /// The cheapest route whose links run through exactly these ducts, in their order. It is built from
    /// the end backwards.
    fn map_to_links(&mut self, query: &RouteQuery<'_>, tags: impl Iterator<Item = usize>) -> Option<Route> {
        self.path.clear();
        self.path.extend(tags.map(|tag| Step { duct: tag / 2, start: self.ducts[tag / 2].ends[tag % 2] }));
        self.tails.clear();
        self.tails.resize(self.path.len(), None);
        self.tails.push(Some(Tail::default()));
        for step in (0..self.path.len()).rev() {
            for hop in query.network().hops_from(NodeId::new(self.path[step].start)) {
                let Some(rest) = self.tail_after(query, step, hop) else { continue };
                let weight = rest.weight + u64::from(hop.weight);
                if self.tails[step].as_ref().is_none_or(|best| weight < best.weight) {
                    let route = [hop.fibre].into_iter().chain(rest.route.fibres().iter().copied()).collect();
                    self.tails[step] = Some(Tail { weight, route });
                }
            }
        }
        self.tails[0].take().map(|tail| tail.route)
    }

    /// The tail that follows a hop, if the hop's link runs along the path from this step on.
    fn tail_after(&self, query: &RouteQuery<'_>, step: usize, hop: &Hop) -> Option<&Tail> {
        let link = hop.fibre.link();
        let next = step + self.duct_counts[link.index()];
        let tail = self.tails.get(next)?.as_ref()?;
        let end = self.path.get(next).map_or(query.to().index(), |step| step.start);
        let holds_link = |step: &Step| self.ducts[step.duct].links.binary_search(&link).is_ok();
        let follows_path = hop.to.index() == end && self.path[step..next].iter().all(holds_link);
        (follows_path && !query.avoids(link)).then_some(tail)
    }
}
