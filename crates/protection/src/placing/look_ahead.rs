use lightpath_model::{FibreId, Network, NodeId};

/// For each node, a price that no path on to a target is below. It is reusable scratch space.
#[derive(Clone, Debug, Default)]
pub(super) struct LookAhead {
    pub(super) prices: Vec<f32>,
    ring: Vec<NodeId>,
    is_in_ring: Vec<bool>,
}

impl LookAhead {
    /// Spreads the least prices back from `target`, by Bellman and Ford's queue. Nodes beyond the `horizon`,
    /// which may follow the prices so far, get that.
    #[inline(always)]
    pub(super) fn spread(
        &mut self,
        network: &Network,
        target: NodeId,
        price_on: impl Fn(FibreId) -> f32,
        horizon: impl Fn(&[f32]) -> f32,
    ) {
        let nodes = network.node_count();
        self.prices.clear();
        self.prices.resize(nodes, f32::INFINITY);
        self.is_in_ring.resize(nodes, false);
        self.ring.resize((nodes + 1).next_power_of_two(), NodeId::default());
        let (ahead, ring, is_in_ring) = (&mut self.prices[..], &mut self.ring[..], &mut self.is_in_ring[..]);
        let (wrap, mut head, mut tail) = (ring.len() - 1, 0, 1);
        (ring[0], ahead[target.index()]) = (target, 0.0);
        while head != tail {
            let node = ring[head & wrap];
            head += 1;
            is_in_ring[node.index()] = false;
            let here = ahead[node.index()];
            if here >= horizon(ahead) {
                continue;
            }
            for hop in network.hops_from(node) {
                let (price, before) = (here + price_on(hop.fibre.reversed()), hop.to.index());
                // Whether a node joins the ring is hard to predict, so there is no branch.
                let is_lower = price < ahead[before];
                ahead[before] = if is_lower { price } else { ahead[before] };
                ring[tail & wrap] = hop.to;
                tail += usize::from(is_lower & !is_in_ring[before]);
                is_in_ring[before] |= is_lower;
            }
        }
        let horizon = horizon(ahead);
        for price in ahead {
            *price = if *price < horizon { *price } else { horizon };
        }
    }
}
