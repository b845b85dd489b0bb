//! The cheapest lightpath when taken channels can be had too, for the priority of their holders.
//!
//! Here every channel has a price of its own, which a mask cannot express. So this search keeps a number for
//! each node and wavelength, and is the one beside those of `placing`. The benchmark `packing` shows what it
//! earns.

use std::collections::VecDeque;

use lightpath_model::{FibreId, Network, NodeId, Route};

/// Wavelengths handled in one step. The compiler turns the loops over a block into vector instructions.
pub(super) const LANES: usize = 16;
pub(super) type Block = [i16; LANES];
/// The priority of a channel that cannot be had.
pub(super) const BARRED: i16 = i16::MAX;

/// What the channels cost, as `blocks` blocks for each fibre.
#[derive(Clone, Copy)]
pub(super) struct Channels<'a> {
    pub(super) blocks: usize,
    pub(super) priorities: &'a [Block],
    /// Who holds each channel. Following one holder over several hops pays its priority once.
    pub(super) holders: &'a [Block],
    /// The price of using each fibre at all; 0 bars it.
    pub(super) lengths: &'a [i16],
}

#[derive(Clone, Copy)]
struct Label {
    cost: Block,
    holder: Block,
    via: Block,
}

#[derive(Clone, Copy, Default)]
struct NodeState {
    /// Whether its labels belong to this search.
    has_labels: bool,
    is_queued: bool,
}

/// A label-correcting shortest-path search with one label for each node and wavelength.
#[derive(Clone, Default)]
pub(super) struct EvictionSearch {
    labels: Vec<Label>,
    states: Vec<NodeState>,
    queue: VecDeque<NodeId>,
}

impl EvictionSearch {
    /// Searches for costs up to `limit`. `remaining` bounds the cost from each node to the target.
    /// It returns the least cost, and leaves the lanes that have it in `lanes`.
    pub(super) fn run(
        &mut self,
        network: &Network,
        channels: Channels<'_>,
        [from, to]: [NodeId; 2],
        remaining: &[i16],
        mut limit: i16,
        lanes: &mut Vec<usize>,
    ) -> Option<i16> {
        let blocks = channels.blocks;
        let unreached = Label { cost: [BARRED; LANES], holder: [0; LANES], via: [0; LANES] };
        self.labels.resize(network.node_count() * blocks, unreached);
        self.states.clear();
        self.states.resize(network.node_count(), NodeState::default());
        self.labels[from.index() * blocks..][..blocks].fill(Label { cost: [0; LANES], ..unreached });
        self.states[from.index()].has_labels = true;
        self.queue.push_back(from);
        limit = limit.min(BARRED - 1);
        let mut least = None;
        while let Some(node) = self.queue.pop_front() {
            self.states[node.index()].is_queued = false;
            let own = &self.labels[node.index() * blocks..][..blocks];
            let nearest = own
                .iter()
                .fold([BARRED; LANES], |low, label| std::array::from_fn(|i| low[i].min(label.cost[i])));
            let nearest = nearest.into_iter().fold(BARRED, i16::min);
            for hop in network.hops_from(node) {
                let (fibre, next) = (hop.fibre.index(), hop.to.index());
                let (length, room) = (channels.lengths[fibre], limit - remaining[next]);
                if length == 0 || nearest.saturating_add(length) > room {
                    continue;
                }
                if !std::mem::replace(&mut self.states[next].has_labels, true) {
                    self.labels[next * blocks..][..blocks].fill(unreached);
                }
                let mut improved = [BARRED; LANES];
                for block in 0..blocks {
                    let start = self.labels[node.index() * blocks + block];
                    let (priorities, holders) = (
                        &channels.priorities[fibre * blocks + block],
                        &channels.holders[fibre * blocks + block],
                    );
                    relax(
                        &start,
                        &mut self.labels[next * blocks + block],
                        priorities,
                        holders,
                        length,
                        fibre as i16,
                        &mut improved,
                    );
                }
                let improved = improved.into_iter().fold(BARRED, i16::min);
                if improved > room {
                    continue;
                }
                if hop.to == to {
                    (limit, least) = (improved, Some(improved));
                } else if !std::mem::replace(&mut self.states[next].is_queued, true) {
                    self.queue.push_back(hop.to);
                }
            }
        }
        let least = least?;
        let costs = self.labels[to.index() * blocks..][..blocks].iter().flat_map(|label| label.cost);
        lanes.clear();
        lanes.extend(costs.enumerate().filter(|&(_, cost)| cost == least).map(|(lane, _)| lane));
        Some(least)
    }

    /// The route of a lane that the last search returned.
    pub(super) fn route(
        &self,
        network: &Network,
        blocks: usize,
        [from, to]: [NodeId; 2],
        lane: usize,
    ) -> Route {
        let (mut back, mut here) = (Route::new(), to);
        while here != from {
            let fibre =
                FibreId::new(self.labels[here.index() * blocks + lane / LANES].via[lane % LANES] as usize);
            back.push(fibre.reversed());
            here = network.fibre_ends(fibre).map_or(from, |[start, _]| start);
        }
        back.reversed()
    }
}

#[inline(always)]
fn relax(
    start: &Label,
    end: &mut Label,
    priorities: &Block,
    holders: &Block,
    length: i16,
    fibre: i16,
    improved: &mut Block,
) {
    let mut next = *end;
    for lane in 0..LANES {
        let is_paid = -i16::from((holders[lane] == start.holder[lane]) & (priorities[lane] != BARRED));
        let cost = start.cost[lane].saturating_add(length).saturating_add(priorities[lane] & !is_paid);
        let better = -i16::from(cost < next.cost[lane]);
        next.cost[lane] = next.cost[lane].min(cost);
        next.holder[lane] = holders[lane] & better | next.holder[lane] & !better;
        next.via[lane] = fibre & better | next.via[lane] & !better;
        improved[lane] = improved[lane].min(cost & better | BARRED & !better);
    }
    *end = next;
}
