use lightpath_model::{FibreId, Hop, Network, NodeId, Route};

use crate::buckets::Buckets;
use crate::queue::Queue;

pub(crate) const UNREACHED: u64 = u64::MAX;

/// Shortest paths towards one node, the root.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    /// Exact for the nodes that are nearer than the one at which the search stopped, and for that one.
    pub(crate) distance: Vec<u64>,
    /// The fibre that leads from each reached node towards the root, and the node that it reaches.
    pub(crate) next: Vec<(FibreId, NodeId)>,
    root: NodeId,
    queue: Queue,
    buckets: Buckets,
    layers: Vec<NodeId>,
}

impl Tree {
    /// Grows the tree over the `open` fibres until it holds `stop`, or all that it can reach.
    #[inline]
    pub(crate) fn grow(
        &mut self,
        network: &Network,
        root: NodeId,
        stop: Option<NodeId>,
        open: impl Fn(FibreId) -> bool,
    ) {
        if network.has_uniform_weights() {
            self.grow_by_layers(network, root, stop, open);
        } else if self.buckets.restart(network) {
            self.grow_by_buckets(network, root, stop, open);
        } else {
            self.grow_by(network, root, stop, |fibre, weight| open(fibre).then_some(weight), |_| 0);
        }
    }

    /// A* from the root. `price` maps a fibre and its weight to its cost, or bars it. `estimate` is a
    /// consistent lower bound on the cost between a node and `stop`.
    #[inline]
    pub(crate) fn grow_by(
        &mut self,
        network: &Network,
        root: NodeId,
        stop: Option<NodeId>,
        price: impl Fn(FibreId, u64) -> Option<u64>,
        estimate: impl Fn(NodeId) -> u64,
    ) {
        self.plant(network, root);
        self.queue.restart(estimate(root), root.index());
        while let Some((key, index)) = self.queue.pop() {
            let (node, here) = (NodeId::new(index), self.distance[index]);
            if Some(node) == stop {
                return;
            }
            if key > here + estimate(node) {
                continue;
            }
            for &Hop { fibre, to, weight, .. } in network.hops_from(node) {
                let known = self.distance[to.index()];
                if here < known
                    && let Some(cost) = price(fibre.reversed(), u64::from(weight))
                    && here + cost < known
                {
                    self.distance[to.index()] = here + cost;
                    self.next[to.index()] = (fibre.reversed(), node);
                    self.queue.push(here + cost + estimate(to), to.index());
                }
            }
        }
    }

    /// Dijkstra's search, for weights that are not too far apart.
    #[inline]
    fn grow_by_buckets(
        &mut self,
        network: &Network,
        root: NodeId,
        stop: Option<NodeId>,
        open: impl Fn(FibreId) -> bool,
    ) {
        self.plant(network, root);
        self.buckets.push(0, root);
        while let Some((here, node)) = self.buckets.pop() {
            if Some(node) == stop {
                return;
            }
            if here > self.distance[node.index()] {
                continue;
            }
            for &Hop { fibre, to, weight, .. } in network.hops_from(node) {
                let there = here + u64::from(weight);
                if there < self.distance[to.index()] && open(fibre.reversed()) {
                    self.distance[to.index()] = there;
                    self.next[to.index()] = (fibre.reversed(), node);
                    self.buckets.push(there, to);
                }
            }
        }
    }

    /// Breadth-first search, for links of weight 1.
    #[inline]
    fn grow_by_layers(
        &mut self,
        network: &Network,
        root: NodeId,
        stop: Option<NodeId>,
        open: impl Fn(FibreId) -> bool,
    ) {
        self.plant(network, root);
        self.layers.clear();
        self.layers.push(root);
        let mut scanned = 0;
        while let Some(&node) = self.layers.get(scanned) {
            scanned += 1;
            let there = self.distance[node.index()] + 1;
            for &Hop { fibre, to, .. } in network.hops_from(node) {
                if self.distance[to.index()] == UNREACHED && open(fibre.reversed()) {
                    self.distance[to.index()] = there;
                    self.next[to.index()] = (fibre.reversed(), node);
                    if Some(to) == stop {
                        return;
                    }
                    self.layers.push(to);
                }
            }
        }
    }

    #[inline]
    fn plant(&mut self, network: &Network, root: NodeId) {
        self.distance.clear();
        self.distance.resize(network.node_count(), UNREACHED);
        self.next.resize(network.node_count(), Default::default());
        self.distance[root.index()] = 0;
        self.root = root;
    }

    /// The cost from a node to the root, if it was reached.
    #[inline]
    pub(crate) fn cost_from(&self, node: NodeId) -> Option<u64> {
        Some(self.distance[node.index()]).filter(|&distance| distance != UNREACHED)
    }

    /// Each fibre from a reached node to the root, with the node that it reaches.
    #[inline]
    pub(crate) fn steps(&self, from: NodeId) -> impl Iterator<Item = (FibreId, NodeId)> + '_ {
        let step = |node: NodeId| (node != self.root).then(|| self.next[node.index()]);
        std::iter::successors(step(from), move |&(_, node)| step(node))
    }

    /// The route from a node to the root, if it was reached.
    #[inline]
    pub(crate) fn route_from(&self, node: NodeId) -> Option<Route> {
        self.cost_from(node).map(|_| self.steps(node).map(|(fibre, _)| fibre).collect())
    }
}
