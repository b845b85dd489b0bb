//! The layered search within one chunk.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use lightpath_model::{FibreId, Hop, LinkSet, Network, NodeId, Route};
use smallvec::SmallVec;

use super::query::LayeredQuery;
use super::wave::Wave;
use crate::{Chunk, Occupancy, Sharing};

/// The wavelengths of a chunk that reach the target with the least weight.
#[derive(Clone, Debug, Default)]
pub(super) struct Winners {
    pub(super) weight: u64,
    pub(super) chunk: Chunk,
    pub(super) bits: u64,
    meetings: Range<usize>,
}

/// Wavelengths on which both waves have reached a node, with each wave's latest arrival there.
#[derive(Clone, Copy, Debug)]
struct Meeting {
    bits: u64,
    forward: u32,
    backward: u32,
}

/// A step over a free channel that is yet to be paid for, where weights differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    weight: u64,
    from: NodeId,
    /// The position of the hop among those from that node.
    hop: u32,
    bits: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Flood {
    chunk: Chunk,
    free: Vec<u64>,
    shared: Vec<u64>,
    shares: bool,
    forward: Wave<false>,
    backward: Wave<true>,
    /// Those of all chunks of one search.
    meetings: Vec<Meeting>,
    steps: BinaryHeap<Reverse<Step>>,
}

impl Flood {
    pub(super) fn start(&mut self, network: &Network) {
        self.shared.resize(network.fibre_count(), 0);
        self.forward.clear_log(network);
        self.backward.clear_log(network);
        self.meetings.clear();
    }

    /// Copies the words of a chunk, with nothing open on the avoided links.
    pub(super) fn load(
        &mut self,
        occupancy: &Occupancy,
        sharing: Option<&dyn Sharing>,
        chunk: Chunk,
        avoided: Option<&LinkSet>,
    ) {
        self.chunk = chunk;
        self.free.clear();
        self.free.extend_from_slice(occupancy.free_everywhere(chunk));
        self.shares = sharing.is_some();
        if let Some(sharing) = sharing {
            sharing.shared_everywhere(chunk, &mut self.shared);
        }
        let links = self.free.len() / 2;
        for link in avoided.into_iter().flat_map(LinkSet::iter).take_while(|link| link.index() < links) {
            for fibre in link.fibres() {
                (self.free[fibre.index()], self.shared[fibre.index()]) = (0, 0);
            }
        }
    }

    /// Searches the `allowed` wavelengths of the loaded chunk.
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
        let (shared, first_meeting) = (self.shares.then_some(&self.shared[..]), self.meetings.len());
        self.backward.start(network, query.to, wanted);
        self.backward.close(network, shared);
        let at_source = self.backward.node(query.from);
        let weight = if at_source.reached != 0 {
            self.meetings.push(Meeting { bits: at_source.reached, forward: 0, backward: at_source.latest });
            0
        } else if query.limit == 0 {
            return None;
        } else {
            self.forward.start(network, query.from, wanted);
            self.forward.close(network, shared);
            if network.has_uniform_weights() {
                self.pay_by_hops(network, query)?
            } else {
                self.pay_by_weight(network, query)?
            }
        };
        let meetings = first_meeting..self.meetings.len();
        let bits = self.meetings[meetings.clone()].iter().fold(0, |all, meeting| all | meeting.bits);
        Some(Winners { weight, chunk: self.chunk, bits, meetings })
    }

    /// The route of one of the winners' wavelengths.
    pub(super) fn route(&self, winners: &Winners, bit: u64) -> Route {
        let meeting = self.meetings[winners.meetings.clone()].iter().find(|meeting| meeting.bits & bit != 0);
        let Some(meeting) = meeting else { return Route::new() };
        let first_half: SmallVec<[FibreId; 64]> = self.forward.trace(meeting.forward, bit).collect();
        let mut route = Route::new();
        for fibre in first_half.into_iter().rev().chain(self.backward.trace(meeting.backward, bit)) {
            route.push(fibre);
        }
        route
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

    /// With equal weights each step costs one more, and the narrower wave takes it. Where the query knows
    /// the distances to the target, they narrow the forward wave more than that.
    fn pay_by_hops(&mut self, network: &Network, query: &LayeredQuery<'_>) -> Option<u64> {
        let (free, shared) = (&self.free[..], self.shares.then_some(&self.shared[..]));
        let (forward, backward) = (&mut self.forward, &mut self.backward);
        let is_guided = query.distances.is_some() && query.limit < u64::MAX;
        for paid in 1..=query.limit {
            let met_before = self.meetings.len();
            let goes_forward = is_guided || forward.breadth() <= backward.breadth();
            let is_last = paid == query.limit;
            if goes_forward {
                let may_reach = |node| !is_guided || query.may_reach(node, paid);
                step(network, forward, free, |node| {
                    if may_reach(node) { useful(backward, node, is_last) } else { 0 }
                });
                meet(forward, backward, forward.newly_reached(), &mut self.meetings);
            } else {
                step(network, backward, free, |node| useful(forward, node, is_last));
                meet(forward, backward, backward.newly_reached(), &mut self.meetings);
            }
            if self.meetings.len() > met_before {
                return Some(paid);
            }
            if goes_forward {
                forward.close(network, shared)
            } else {
                backward.close(network, shared)
            }
            if forward.breadth() == 0 || backward.breadth() == 0 {
                break;
            }
        }
        None
    }

    /// With unequal weights the forward wave alone takes the steps, the cheapest first.
    fn pay_by_weight(&mut self, network: &Network, query: &LayeredQuery<'_>) -> Option<u64> {
        let (met_before, mut paid) = (self.meetings.len(), 0);
        self.steps.clear();
        loop {
            while let Some((from, fresh)) = self.forward.next_departure() {
                for (position, hop) in network.hops_from(from).iter().enumerate() {
                    let bits = fresh & self.free[hop.fibre.index()] & !self.forward.node(hop.to).reached;
                    let weight = paid + u64::from(hop.weight);
                    if bits != 0 && query.may_reach(hop.to, weight) {
                        self.steps.push(Reverse(Step { weight, from, hop: position as u32, bits }));
                    }
                }
            }
            paid = self.steps.peek()?.0.weight;
            while let Some(&Reverse(Step { weight, from, hop, bits })) = self.steps.peek()
                && weight == paid
            {
                self.steps.pop();
                let hop = std::slice::from_ref(&network.hops_from(from)[hop as usize]);
                self.forward.pass_on(hop, self.forward.node(from).latest, |_| bits);
            }
            meet(&self.forward, &self.backward, self.forward.newly_reached(), &mut self.meetings);
            if self.meetings.len() > met_before {
                return Some(paid);
            }
            self.forward.close(network, self.shares.then_some(&self.shared[..]));
        }
    }
}

/// The wavelengths worth bringing to a node. With the last step that is paid for, they must meet the other wave.
#[inline(always)]
fn useful<const BACKWARDS: bool>(other: &Wave<BACKWARDS>, node: NodeId, is_last: bool) -> u64 {
    if is_last { other.node(node).reached } else { u64::MAX }
}

/// Takes a wave's fresh wavelengths over one free channel, as far as they are `wanted` at its other end.
#[inline(always)]
fn step<const BACKWARDS: bool>(
    network: &Network,
    wave: &mut Wave<BACKWARDS>,
    free: &[u64],
    wanted: impl Fn(NodeId) -> u64,
) {
    while let Some((node, bits)) = wave.next_departure() {
        let carried = |hop: &Hop| bits & free[Wave::<BACKWARDS>::fibre_of(hop).index()] & wanted(hop.to);
        wave.pass_on(network.hops_from(node), wave.node(node).latest, carried);
    }
}

#[inline(always)]
fn meet(
    forward: &Wave<false>,
    backward: &Wave<true>,
    nodes: impl Iterator<Item = NodeId>,
    meetings: &mut Vec<Meeting>,
) {
    for node in nodes {
        let (forward, backward) = (forward.node(node), backward.node(node));
        let bits = forward.reached & backward.reached;
        if bits != 0 {
            meetings.push(Meeting { bits, forward: forward.latest, backward: backward.latest });
        }
    }
}
