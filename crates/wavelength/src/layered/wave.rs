//! The wavelengths of one chunk, spreading from one end of a lightpath.

use std::hint::select_unpredictable;

use lightpath_model::{FibreId, Hop, Network, NodeId};

/// The log position that stands for a wave's own end.
const ORIGIN: u32 = 0;

/// Wavelengths that reached a node for the first time, and how.
#[derive(Clone, Copy, Debug, Default)]
struct Arrival {
    bits: u64,
    fibre: FibreId,
    /// The latest arrival at the node that they came from.
    cause: u32,
    /// The arrival before this one at the same node.
    earlier: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NodeState {
    pub(super) reached: u64,
    /// Reached, but not yet passed on over sharable channels.
    pending: u64,
    /// Passed on over sharable channels, but not yet over free ones.
    fresh: u64,
    /// The position of its latest arrival in the log.
    pub(super) latest: u32,
}

/// With `BACKWARDS` it starts at the target, and runs against the fibres.
#[derive(Clone, Debug, Default)]
pub(super) struct Wave<const BACKWARDS: bool> {
    nodes: Vec<NodeState>,
    /// The arrivals of all chunks of one search, so that the best chunk's routes outlive the later ones.
    log: Vec<Arrival>,
    logged: usize,
    /// The nodes with pending wavelengths, each once. Its length is a power of two above the node count.
    ring: Vec<NodeId>,
    head: usize,
    tail: usize,
    /// The nodes with fresh wavelengths.
    frontier: Vec<NodeId>,
}

impl<const BACKWARDS: bool> Wave<BACKWARDS> {
    /// Begins a search.
    pub(super) fn clear_log(&mut self, network: &Network) {
        self.logged = 1;
        // Room for the most that a chunk of a small network can need, so that a rare long search does not allocate.
        self.make_room((64 * network.node_count()).min(1 << 12));
    }

    /// Begins a chunk, with these wavelengths at its end.
    pub(super) fn start(&mut self, network: &Network, end: NodeId, bits: u64) {
        self.nodes.clear();
        self.nodes.resize(network.node_count(), NodeState::default());
        self.ring.resize((network.node_count() + 1).next_power_of_two(), NodeId::default());
        self.frontier.clear();
        self.frontier.reserve(network.node_count());
        self.nodes[end.index()] = NodeState { reached: bits, pending: bits, fresh: 0, latest: ORIGIN };
        (self.ring[0], self.head, self.tail) = (end, 0, 1);
    }

    #[inline]
    pub(super) fn node(&self, node: NodeId) -> &NodeState {
        &self.nodes[node.index()]
    }

    /// The number of nodes from which wavelengths can go on over free channels.
    pub(super) fn breadth(&self) -> usize {
        self.frontier.len()
    }

    /// Passes wavelengths on over sharable channels, if there are any, until nothing changes.
    pub(super) fn close(&mut self, network: &Network, shared: Option<&[u64]>) {
        while self.head != self.tail {
            let node = self.ring[self.head & (self.ring.len() - 1)];
            self.head += 1;
            let state = &mut self.nodes[node.index()];
            let (bits, cause) = (std::mem::take(&mut state.pending), state.latest);
            if state.fresh == 0 {
                self.frontier.push(node);
            }
            state.fresh |= bits;
            if let Some(shared) = shared {
                self.pass_on(network.hops_from(node), cause, |hop| {
                    bits & shared[Self::fibre_of(hop).index()]
                });
            }
        }
    }

    /// Takes a node off the frontier, with its fresh wavelengths.
    #[inline]
    pub(super) fn next_departure(&mut self) -> Option<(NodeId, u64)> {
        let node = self.frontier.pop()?;
        Some((node, std::mem::take(&mut self.nodes[node.index()].fresh)))
    }

    /// Brings the wavelengths that `carried` names over each hop, from a node whose latest arrival is `cause`.
    ///
    /// Whether a hop brings anything new is hard to predict, so it is always logged, and kept only if it does.
    #[inline(always)]
    pub(super) fn pass_on(&mut self, hops: &[Hop], cause: u32, carried: impl Fn(&Hop) -> u64) {
        self.make_room(hops.len());
        let (nodes, log, ring) = (&mut self.nodes[..], &mut self.log[..], &mut self.ring[..]);
        let (mut logged, mut tail, wrap) = (self.logged, self.tail, ring.len() - 1);
        for hop in hops {
            let state = &mut nodes[hop.to.index()];
            let bits = carried(hop) & !state.reached;
            ring[tail & wrap] = hop.to;
            tail += usize::from((bits != 0) & (state.pending == 0));
            state.reached |= bits;
            state.pending |= bits;
            log[logged] = Arrival { bits, fibre: Self::fibre_of(hop), cause, earlier: state.latest };
            state.latest = select_unpredictable(bits != 0, logged as u32, state.latest);
            logged += usize::from(bits != 0);
        }
        (self.logged, self.tail) = (logged, tail);
    }

    /// The nodes that have got wavelengths since the wave was last closed.
    pub(super) fn newly_reached(&self) -> impl Iterator<Item = NodeId> + '_ {
        (self.head..self.tail).map(|position| self.ring[position & (self.ring.len() - 1)])
    }

    /// The fibre that a lightpath takes where the wave takes this hop.
    #[inline(always)]
    pub(super) fn fibre_of(hop: &Hop) -> FibreId {
        if BACKWARDS { hop.fibre.reversed() } else { hop.fibre }
    }

    /// The fibres by which one wavelength came to an arrival's node, from there back to the wave's end.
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

    #[inline(always)]
    fn make_room(&mut self, more: usize) {
        if self.logged + more > self.log.len() {
            self.log.resize((self.logged + more).max(2 * self.log.len()), Arrival::default());
        }
    }
}
