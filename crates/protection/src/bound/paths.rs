//! Shortest paths under prices, which unlike the routers' weights are real, may be 0, and differ by direction.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{FibreId, Hop, Network, NodeId, Route};

#[derive(Clone, Debug, Default)]
pub(super) struct PriceTree {
    distances: Vec<f64>,
    reached_by: Vec<Option<FibreId>>,
    /// Numbers that are not negative are in the order of their bits.
    queue: BinaryHeap<Reverse<(u64, NodeId)>>,
    /// The nodes at the distance in hand. Most prices are 0, so most nodes never enter the queue.
    level: Vec<NodeId>,
}

impl PriceTree {
    /// Finds the paths from `source` that cost less than `limit`. Other nodes count as `limit` away. It stops at
    /// the first node that `is_last`, with that node's path found.
    #[inline]
    pub(super) fn grow_until(
        &mut self,
        network: &Network,
        source: NodeId,
        limit: f64,
        mut price: impl FnMut(NodeId, &Hop) -> f64,
        mut is_last: impl FnMut(NodeId) -> bool,
    ) {
        self.distances.clear();
        self.distances.resize(network.node_count(), limit);
        self.reached_by.clear();
        self.reached_by.resize(network.node_count(), None);
        self.distances[source.index()] = 0.0;
        self.queue.clear();
        self.queue.push(Reverse((0, source)));
        while let Some(Reverse((bits, first))) = self.queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > self.distances[first.index()] {
                continue;
            }
            self.level.clear();
            self.level.push(first);
            let mut scanned = 0;
            while let Some(&node) = self.level.get(scanned) {
                scanned += 1;
                if is_last(node) {
                    return;
                }
                for hop in network.hops_from(node) {
                    let further = distance + price(node, hop);
                    if further < self.distances[hop.to.index()] {
                        self.distances[hop.to.index()] = further;
                        self.reached_by[hop.to.index()] = Some(hop.fibre);
                        if further == distance {
                            self.level.push(hop.to);
                        } else {
                            self.queue.push(Reverse((further.to_bits(), hop.to)));
                        }
                    }
                }
            }
        }
    }

    pub(super) fn distances(&self) -> &[f64] {
        &self.distances
    }

    /// The cheapest route to `target`, if it was reached.
    pub(super) fn route(&self, network: &Network, target: NodeId) -> Option<Route> {
        let before = |&fibre: &FibreId| self.reached_by[network.fibre_ends(fibre)?[0].index()];
        let backwards = std::iter::successors(Some(self.reached_by[target.index()]?), before);
        Some(backwards.map(FibreId::reversed).collect::<Route>().reversed())
    }
}

pub(super) fn route_price(route: &Route, prices: &[f64]) -> f64 {
    route.fibres().iter().map(|fibre| prices[fibre.index()]).sum()
}
