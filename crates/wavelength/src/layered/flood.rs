//! The layered search within one band.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{FibreId, LinkSet, Network, NodeId};

use super::LayeredQuery;
use crate::{Band, Occupancy, Sharing};

/// The log position that stands for the source.
const ORIGIN: u32 = 0;

/// Wavelengths that reached a node for the first time, and how.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    bits: u64,
    fibre: FibreId,
    /// The latest arrival at the fibre's start when these wavelengths left it.
    cause: u32,
    /// The arrival before this one at the same node.
    earlier: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct NodeState {
    reached: u64,
    /// Reached, but not yet passed on over sharable channels.
    unshared: u64,
    /// Reached at the current cost, and not yet passed on over free channels.
    fresh: u64,
    latest: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Flood {
    free: Vec<u64>,
    shared: Vec<u64>,
    shares: bool,
    nodes: Vec<NodeState>,
    log: Vec<Arrival>,
    queue: Vec<NodeId>,
    frontier: Vec<(NodeId, u64, u32)>,
    /// Steps over free channels that are yet to be paid for, when weights differ.
    steps: BinaryHeap<Reverse<(u64, NodeId, Arrival)>>,
}

impl Flood {
    pub(super) fn start(&mut self, network: &Network) {
        self.nodes.resize(network.node_count(), NodeState::default());
        self.shared.resize(network.fibre_count(), 0);
        self.log.clear();
        self.log.push(Arrival::default());
    }

    pub(super) fn load(
        &mut self,
        occupancy: &Occupancy,
        sharing: Option<&dyn Sharing>,
        band: Band,
        avoided: Option<&LinkSet>,
    ) {
        self.free.clear();
        self.free.extend_from_slice(occupancy.free_everywhere(band));
        self.shares = sharing.is_some();
        if let Some(sharing) = sharing {
            sharing.shared_everywhere(band, &mut self.shared);
        }
        let links = self.free.len() / 2;
        for link in avoided.into_iter().flat_map(LinkSet::iter).take_while(|link| link.index() < links) {
            for fibre in link.fibres() {
                (self.free[fibre.index()], self.shared[fibre.index()]) = (0, 0);
            }
        }
    }

    /// The least weight, the wavelengths that have it, and the target's latest arrival.
    pub(super) fn spread(
        &mut self,
        network: &Network,
        query: &LayeredQuery<'_>,
        allowed: u64,
    ) -> Option<(u64, u64, u32)> {
        let (mut enter_shared, mut enter_free) = (0, 0);
        for hop in network.hops_from(query.to) {
            enter_shared |= if self.shares { self.shared[hop.fibre.reversed().index()] } else { 0 };
            enter_free |= self.free[hop.fibre.reversed().index()];
        }
        let wanted = allowed & (enter_shared | enter_free);
        let log_length = self.log.len();
        self.nodes.fill(NodeState::default());
        self.nodes[query.from.index()] =
            NodeState { reached: wanted, unshared: wanted, fresh: wanted, latest: ORIGIN };
        self.queue.clear();
        self.queue.push(query.from);
        self.steps.clear();

        let mut weight = 0;
        loop {
            if self.shares {
                // With nothing left to spend, only wavelengths that can share the last hop are of use.
                self.close(network, if weight == query.limit { enter_shared } else { u64::MAX });
            }
            let target = self.nodes[query.to.index()];
            if target.reached != 0 {
                return Some((weight, target.reached, target.latest));
            }
            match if weight < query.limit { self.step(network, query, weight) } else { None } {
                Some(next) => weight = next,
                None => break,
            }
        }
        self.log.truncate(log_length);
        None
    }

    /// Passes wavelengths on over sharable channels until nothing changes.
    fn close(&mut self, network: &Network, useful: u64) {
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            next += 1;
            let state = &mut self.nodes[node.index()];
            let (bits, cause) = (std::mem::take(&mut state.unshared) & useful, state.latest);
            if bits == 0 {
                continue;
            }
            for hop in network.hops_from(node) {
                self.arrive(hop.to, bits & self.shared[hop.fibre.index()], hop.fibre, cause);
            }
        }
    }

    /// Moves on to the next higher weight at which some wavelength may reach a new node.
    fn step(&mut self, network: &Network, query: &LayeredQuery<'_>, weight: u64) -> Option<u64> {
        let mut frontier = std::mem::take(&mut self.frontier);
        frontier.clear();
        for node in self.queue.drain(..) {
            let state = &mut self.nodes[node.index()];
            state.unshared = 0;
            if state.fresh != 0 {
                frontier.push((node, std::mem::take(&mut state.fresh), state.latest));
            }
        }
        let uniform = network.has_uniform_weights();
        let distances = query.distances.unwrap_or_default();
        for &(node, bits, cause) in &frontier {
            for hop in network.hops_from(node) {
                let paid = weight + u64::from(hop.weight);
                if paid.saturating_add(distances.get(hop.to.index()).copied().unwrap_or(0)) > query.limit {
                    continue;
                }
                let bits = bits & self.free[hop.fibre.index()];
                if uniform {
                    self.arrive(hop.to, bits, hop.fibre, cause);
                } else if bits & !self.nodes[hop.to.index()].reached != 0 {
                    self.steps.push(Reverse((
                        paid,
                        hop.to,
                        Arrival { bits, fibre: hop.fibre, cause, earlier: ORIGIN },
                    )));
                }
            }
        }
        self.frontier = frontier;
        if uniform {
            return (!self.queue.is_empty()).then_some(weight + 1);
        }
        let &Reverse((next, ..)) = self.steps.peek()?;
        while let Some(&Reverse((paid, node, arrival))) = self.steps.peek()
            && paid == next
        {
            self.steps.pop();
            self.arrive(node, arrival.bits, arrival.fibre, arrival.cause);
        }
        Some(next)
    }

    #[inline(always)]
    fn arrive(&mut self, node: NodeId, bits: u64, fibre: FibreId, cause: u32) {
        let state = &mut self.nodes[node.index()];
        let bits = bits & !state.reached;
        if bits == 0 {
            return;
        }
        if state.unshared == 0 {
            self.queue.push(node);
        }
        state.reached |= bits;
        state.unshared |= bits;
        state.fresh |= bits;
        let earlier = std::mem::replace(&mut state.latest, self.log.len() as u32);
        self.log.push(Arrival { bits, fibre, cause, earlier });
    }

    /// The fibres by which one wavelength came to an arrival's node, from there back to the source.
    pub(super) fn trace(&self, mut position: u32, bit: u64) -> impl Iterator<Item = FibreId> + '_ {
        std::iter::from_fn(move || {
            while position != ORIGIN {
                let arrival = self.log[position as usize];
                if arrival.bits & bit != 0 {
                    position = arrival.cause;
                    return Some(arrival.fibre);
                }
                position = arrival.earlier;
            }
            None
        })
    }
}
