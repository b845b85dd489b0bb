//! Suurballe's algorithm for two routes, on the network's own adjacency.
//!
//! It lays the shortest path, and then the shortest path in the *residual graph*, where the first path's
//! fibres are closed and may be walked backwards for a refund, which undoes them. What is left of the two
//! makes the cheapest pair. Costs are reduced by the first search's distances, so that none is negative and
//! undoing is free. The first search runs from the target and the second from the source, so those distances
//! also guide the second straight to its goal.
//!
//! A node that only one route may pass is split in two *states*: an entrance, from which the search can only
//! undo the first path, and the node itself. Where the second search is stuck, every route needs the first
//! path's next link or node. The search is *forced* through it, which names the bridge or the cut node.

use lightpath_model::{Failure, FibreId, Hop, LinkId, Network, NodeId, Route};

use crate::queue::Queue;
use crate::tree::{Tree, UNREACHED};
use crate::{Blame, RoutePair, RouteQuery};

/// What the two routes may take, and what both may.
pub(crate) trait Rules {
    fn is_open(&self, fibre: FibreId) -> bool;
    fn may_share_link(&self, link: LinkId) -> bool;
    fn may_share_node(&self, node: NodeId) -> bool;
}

/// Routes within a query's limits that share no link, and with `nodes` no node either.
pub(crate) struct Disjoint<'a> {
    pub(crate) query: &'a RouteQuery<'a>,
    pub(crate) nodes: bool,
}

impl Rules for Disjoint<'_> {
    #[inline]
    fn is_open(&self, fibre: FibreId) -> bool {
        !self.query.avoids(fibre.link())
    }

    #[inline]
    fn may_share_link(&self, _: LinkId) -> bool {
        false
    }

    #[inline]
    fn may_share_node(&self, _: NodeId) -> bool {
        !self.nodes
    }
}

const NO_FIBRE: FibreId = FibreId::new(usize::MAX);

/// A node's part in the two paths. All are `Stop::UNUSED` between calls.
#[derive(Clone, Copy, Debug)]
struct Stop {
    /// The fibres by which the first and the second path leave it.
    exits: [FibreId; 2],
    /// The node before it on the first path.
    previous: Option<NodeId>,
    /// The state in which a search arrives: its own index, or past all nodes if it is split in two.
    entrance: Option<u32>,
}

impl Stop {
    const UNUSED: Self = Self { exits: [NO_FIBRE; 2], previous: None, entrance: None };
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Flow {
    stops: Vec<Stop>,
    /// The nodes of the first path.
    first: Vec<NodeId>,
    /// By state: the reduced distance from the source, and the state and fibre that it came by.
    distance: Vec<u64>,
    parent: Vec<(u32, FibreId)>,
    queue: Queue,
    /// The links and nodes that the last pair had to share against the rules, in the order of travel.
    pub(crate) forced: Vec<Failure>,
}

impl Flow {
    /// The cheapest two routes that break the rules only where every route must, or `None` if there is
    /// no route.
    #[inline]
    pub(crate) fn pair(
        &mut self,
        tree: &mut Tree,
        query: &RouteQuery<'_>,
        rules: &impl Rules,
    ) -> Option<RoutePair> {
        let (network, from, to) = (query.network(), query.from(), query.to());
        tree.grow(network, to, Some(from), |fibre| rules.is_open(fibre));
        let shortest = tree.cost_from(from)?;
        self.lay_first(tree, query, rules);
        self.search_second(network, to, rules, |node| tree.distance[node.index()].min(shortest));
        self.lay_second(from, to);
        let routes = (self.take_route(network, from), self.take_route(network, from));
        for node in &self.first {
            self.stops[node.index()] = Stop::UNUSED;
        }
        Some(RoutePair::ordered(network, routes.0, routes.1))
    }

    /// What the last pair had to share, for choice a link.
    pub(crate) fn blame(&self) -> Option<Blame> {
        match *self.forced.iter().min()? {
            Failure::Link(link) => Some(Blame::Bridge(link)),
            Failure::Node(node) => Some(Blame::Node(node)),
            _ => None,
        }
    }

    #[inline]
    fn lay_first(&mut self, tree: &Tree, query: &RouteQuery<'_>, rules: &impl Rules) {
        let nodes = query.network().node_count();
        self.stops.resize(nodes, Stop::UNUSED);
        self.first.clear();
        self.first.push(query.from());
        let mut here = query.from();
        let mut states = nodes;
        for (fibre, next) in tree.steps(here) {
            self.stops[here.index()].exits[0] = fibre;
            self.stops[next.index()].previous = Some(here);
            if next != query.to() && !rules.may_share_node(next) {
                self.stops[next.index()].entrance = Some((nodes + next.index()) as u32);
                states = 2 * nodes;
            }
            self.first.push(next);
            here = next;
        }
        self.distance.clear();
        self.distance.resize(states, UNREACHED);
        self.parent.resize(2 * nodes, (0, NO_FIBRE));
        self.forced.clear();
    }

    #[inline]
    fn entrance(&self, node: NodeId) -> usize {
        self.stops[node.index()].entrance.map_or(node.index(), |state| state as usize)
    }

    #[inline]
    fn relax(&mut self, state: usize, distance: u64, parent: usize, fibre: FibreId) {
        if distance < self.distance[state] {
            self.distance[state] = distance;
            self.parent[state] = (parent as u32, fibre);
            self.queue.push(distance, state);
        }
    }

    /// Dijkstra's search in the residual graph, under costs reduced by `potential`.
    #[inline]
    fn search_second(
        &mut self,
        network: &Network,
        to: NodeId,
        rules: &impl Rules,
        potential: impl Fn(NodeId) -> u64,
    ) {
        let nodes = self.stops.len();
        self.distance[self.first[0].index()] = 0;
        self.queue.restart(0, self.first[0].index());
        let mut furthest = 0;
        loop {
            let Some((here, state)) = self.queue.pop() else {
                self.force_through(&mut furthest);
                continue;
            };
            if state == to.index() {
                return;
            }
            if here > self.distance[state] {
                continue;
            }
            let node = NodeId::new(if state < nodes { state } else { state - nodes });
            let Stop { exits: [taken, _], previous, .. } = self.stops[node.index()];
            // Backwards along the first path, which undoes it.
            if state != self.entrance(node) {
                self.relax(self.entrance(node), here, state, NO_FIBRE);
            } else if let Some(previous) = previous {
                self.relax(previous.index(), here, state, NO_FIBRE);
            }
            if state >= nodes {
                continue;
            }
            let own = potential(node);
            for &Hop { fibre, to, weight, .. } in network.hops_from(node) {
                // The first path's link taken backwards at full cost never beats undoing it.
                if rules.is_open(fibre) && (fibre != taken || rules.may_share_link(fibre.link())) {
                    self.relax(
                        self.entrance(to),
                        here + u64::from(weight) + potential(to) - own,
                        state,
                        fibre,
                    );
                }
            }
        }
    }

    /// The search is stuck, so the first path's next link or node is the only way on.
    #[cold]
    fn force_through(&mut self, furthest: &mut usize) {
        while self.distance[self.first[*furthest + 1].index()] != UNREACHED {
            *furthest += 1;
        }
        let (last, next) = (self.first[*furthest], self.first[*furthest + 1]);
        let (entrance, fibre) = (self.entrance(next), self.stops[last.index()].exits[0]);
        let (forced, state, parent) = if self.distance[entrance] == UNREACHED {
            (Failure::Link(fibre.link()), entrance, (last.index() as u32, fibre))
        } else {
            (Failure::Node(next), next.index(), (entrance as u32, NO_FIBRE))
        };
        self.forced.push(forced);
        self.distance[state] = self.distance[parent.0 as usize];
        self.parent[state] = parent;
        self.queue.restart(self.distance[state], state);
    }

    /// Adds the second search's path to the exits, and takes out what it undoes.
    #[inline]
    fn lay_second(&mut self, from: NodeId, to: NodeId) {
        let nodes = self.stops.len();
        let mut state = to.index();
        while state != from.index() {
            let (parent, fibre) = (self.parent[state].0 as usize, self.parent[state].1);
            if fibre != NO_FIBRE {
                self.stops[parent].exits[1] = fibre;
            } else if state < nodes && parent != state + nodes {
                // A step back along the first path, and not one between the two states of a node.
                self.stops[state].exits[0] = NO_FIBRE;
            }
            state = parent;
        }
    }

    /// Follows the exits from `from`, and uses them up.
    #[inline]
    fn take_route(&mut self, network: &Network, from: NodeId) -> Route {
        let (mut route, mut here) = (Route::new(), from);
        loop {
            let exits = &mut self.stops[here.index()].exits;
            let fibre = std::mem::replace(&mut exits[usize::from(exits[0] == NO_FIBRE)], NO_FIBRE);
            let Some([_, next]) = network.fibre_ends(fibre) else { return route };
            route.push(fibre);
            here = next;
        }
    }
}
