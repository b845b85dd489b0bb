//! The layered search within one band.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{FibreId, LinkSet, Network, NodeId};

use super::query::LayeredQuery;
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
    /// From here, sharable channels alone lead to the target.
    home: u64,
    latest: u32,
}

/// Wavelengths that leave a node over free channels.
#[derive(Clone, Copy, Debug)]
struct Departure {
    node: NodeId,
    bits: u64,
    /// The node's latest arrival.
    cause: u32,
}

/// The wavelengths of a band that reach the target with the least weight.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Winners {
    pub(super) weight: u64,
    pub(super) band: Band,
    pub(super) bits: u64,
    /// The target's latest arrival, from which their routes are traced.
    pub(super) arrival: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Flood {
    band: Band,
    free: Vec<u64>,
    shared: Vec<u64>,
    shares: bool,
    nodes: Vec<NodeState>,
    /// The arrivals of all bands of one search, so that the best band's routes outlive the later ones.
    log: Vec<Arrival>,
    queue: Vec<NodeId>,
    ring: Vec<NodeId>,
    frontier: Vec<Departure>,
    /// Steps over free channels that are yet to be paid for, when weights differ.
    steps: BinaryHeap<Reverse<(u64, NodeId, Arrival)>>,
}

impl Flood {
    pub(super) fn start(&mut self, network: &Network) {
        self.nodes.resize(network.node_count(), NodeState::default());
        self.ring.resize((network.node_count() + 1).next_power_of_two(), NodeId::default());
        self.shared.resize(network.fibre_count(), 0);
        self.log.clear();
        self.queue.clear();
        self.frontier.clear();
        // Room for the most that one band can need, so that a rare long search does not allocate either.
        let arrivals = (64 * network.node_count()).min(1 << 14);
        self.log.reserve(arrivals + 1);
        self.queue.reserve(arrivals);
        self.frontier.reserve(network.node_count());
        self.log.push(Arrival::default());
    }

    /// Copies the words of a band, with nothing open on the avoided links.
    pub(super) fn load(
        &mut self,
        occupancy: &Occupancy,
        sharing: Option<&dyn Sharing>,
        band: Band,
        avoided: Option<&LinkSet>,
    ) {
        self.band = band;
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

    /// Searches the `allowed` wavelengths of the loaded band.
    pub(super) fn spread(
        &mut self,
        network: &Network,
        query: &LayeredQuery<'_>,
        allowed: u64,
    ) -> Option<Winners> {
        let wanted = allowed & self.passing_both_ends(network, query);
        if wanted == 0 {
            return None;
        }
        self.nodes.fill(NodeState::default());
        self.mark_home_stretch(network, query.to, wanted);
        let mut winners = self.nodes[query.from.index()].home;
        if winners == 0 && query.limit == 0 {
            return None;
        }
        let log_length = self.log.len();
        let source = &mut self.nodes[query.from.index()];
        (source.reached, source.unshared, source.fresh) = (wanted, wanted, wanted);
        self.queue.clear();
        self.queue.push(query.from);
        self.steps.clear();

        let mut weight = 0;
        while winners == 0 {
            self.close::<false>(network);
            let Some(next) = self.step(network, query, weight) else {
                self.log.truncate(log_length);
                return None;
            };
            (weight, winners) = next;
        }
        self.close::<true>(network);
        Some(Winners { weight, band: self.band, bits: winners, arrival: self.nodes[query.to.index()].latest })
    }

    /// The wavelengths that can leave the source and enter the target within the limit.
    fn passing_both_ends(&self, network: &Network, query: &LayeredQuery<'_>) -> u64 {
        let open = |fibre: FibreId, weight: u32| {
            let shared = if self.shares { self.shared[fibre.index()] } else { 0 };
            shared | if u64::from(weight) <= query.limit { self.free[fibre.index()] } else { 0 }
        };
        let leaves = network.hops_from(query.from).iter().map(|hop| open(hop.fibre, hop.weight));
        let enters = network.hops_from(query.to).iter().map(|hop| open(hop.fibre.reversed(), hop.weight));
        leaves.fold(0, |any, bits| any | bits) & enters.fold(0, |any, bits| any | bits)
    }

    /// Marks the wavelengths on which each node reaches the target over sharable channels alone. The last
    /// and largest round of the search then only has to follow these marks.
    fn mark_home_stretch(&mut self, network: &Network, target: NodeId, wanted: u64) {
        self.nodes[target.index()].home = wanted;
        if !self.shares {
            return;
        }
        // A node is in the ring at most once. Whether it joins is hard to predict, so there is no branch.
        let wrap = self.ring.len() - 1;
        let (mut head, mut tail) = (0, 1);
        (self.ring[0], self.nodes[target.index()].unshared) = (target, wanted);
        while head != tail {
            let node = self.ring[head & wrap];
            head += 1;
            let bits = std::mem::take(&mut self.nodes[node.index()].unshared);
            for hop in network.hops_from(node) {
                let state = &mut self.nodes[hop.to.index()];
                let new = bits & self.shared[hop.fibre.reversed().index()] & !state.home;
                self.ring[tail & wrap] = hop.to;
                tail += usize::from((new != 0) & (state.unshared == 0));
                state.home |= new;
                state.unshared |= new;
            }
        }
    }

    /// Passes wavelengths on over sharable channels until nothing changes.
    fn close<const HOME_ONLY: bool>(&mut self, network: &Network) {
        let mut next = 0;
        while let Some(&node) = self.queue.get(next).filter(|_| self.shares) {
            next += 1;
            let state = &mut self.nodes[node.index()];
            let (bits, cause) = (std::mem::take(&mut state.unshared), state.latest);
            for hop in network.hops_from(node) {
                let useful = if HOME_ONLY { self.nodes[hop.to.index()].home } else { u64::MAX };
                self.arrive(hop.to, bits & useful & self.shared[hop.fibre.index()], hop.fibre, cause);
            }
        }
    }

    /// Moves on to the next higher weight at which some wavelength may reach a new node. It returns that
    /// weight, and the wavelengths that are then on the home stretch.
    fn step(&mut self, network: &Network, query: &LayeredQuery<'_>, weight: u64) -> Option<(u64, u64)> {
        let mut frontier = std::mem::take(&mut self.frontier);
        frontier.clear();
        for node in self.queue.drain(..) {
            let state = &mut self.nodes[node.index()];
            state.unshared = 0;
            if state.fresh != 0 {
                frontier.push(Departure {
                    node,
                    bits: std::mem::take(&mut state.fresh),
                    cause: state.latest,
                });
            }
        }
        let next = match network.has_uniform_weights() {
            true => self.step_by_one(network, query, weight + 1, &frontier),
            false => self.step_by_weight(network, query, weight, &frontier),
        };
        self.frontier = frontier;
        next
    }

    /// With equal weights every step leads to the next weight, so no heap is needed.
    fn step_by_one(
        &mut self,
        network: &Network,
        query: &LayeredQuery<'_>,
        paid: u64,
        frontier: &[Departure],
    ) -> Option<(u64, u64)> {
        let mut winners = 0;
        for &Departure { node, bits, .. } in frontier {
            for hop in network.hops_from(node) {
                winners |= bits & self.free[hop.fibre.index()] & self.nodes[hop.to.index()].home;
            }
        }
        if winners == 0 && paid >= query.limit {
            return None;
        }
        for &Departure { node, bits, cause } in frontier {
            // Once there are winners, only their steps onto the home stretch are needed.
            if winners != 0 && bits & winners == 0 {
                continue;
            }
            for hop in network.hops_from(node).iter().filter(|hop| query.may_reach(hop.to, paid)) {
                let useful = if winners == 0 { u64::MAX } else { self.nodes[hop.to.index()].home };
                self.arrive(hop.to, bits & useful & self.free[hop.fibre.index()], hop.fibre, cause);
            }
        }
        (!self.queue.is_empty()).then_some((paid, winners))
    }

    fn step_by_weight(
        &mut self,
        network: &Network,
        query: &LayeredQuery<'_>,
        weight: u64,
        frontier: &[Departure],
    ) -> Option<(u64, u64)> {
        for &Departure { node, bits, cause } in frontier {
            for hop in network.hops_from(node) {
                let paid = weight + u64::from(hop.weight);
                let bits = bits & self.free[hop.fibre.index()] & !self.nodes[hop.to.index()].reached;
                if bits != 0 && query.may_reach(hop.to, paid) {
                    self.steps.push(Reverse((
                        paid,
                        hop.to,
                        Arrival { bits, fibre: hop.fibre, cause, earlier: ORIGIN },
                    )));
                }
            }
        }
        let &Reverse((next, ..)) = self.steps.peek()?;
        let mut winners = 0;
        while let Some(&Reverse((paid, node, arrival))) = self.steps.peek()
            && paid == next
        {
            self.steps.pop();
            winners |= arrival.bits & self.nodes[node.index()].home;
            self.arrive(node, arrival.bits, arrival.fibre, arrival.cause);
        }
        Some((next, winners))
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
