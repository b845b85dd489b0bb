//! What it costs to take each channel from the connection that holds it.

use std::collections::VecDeque;

use lightpath_model::{Channel, FibreId, Lightpath, Network, NodeId, Wavelength};
use smallvec::SmallVec;

use super::eviction_search::{BARRED, Block, LANES};
use crate::draft::{ConnectionIndex, Draft};
use crate::placing::Placement;

const EMPTY_FIBRE_LENGTH: f32 = 8.0;
/// What a fibre that stays full is longer by.
const CONGESTION_LENGTH: f32 = 40.0;

/// The priority of each channel's holder, with a lane for each allowed wavelength, and the lengths of the fibres.
#[derive(Clone, Default)]
pub(super) struct Table {
    pub(super) blocks: usize,
    pub(super) wavelengths: Vec<Wavelength>,
    lanes: Vec<usize>,
    pub(super) priorities: Vec<Block>,
    pub(super) holders: Vec<Block>,
    pub(super) lengths: Vec<i16>,
    congestion: Vec<f32>,
    /// By target, made on first use.
    remaining: Vec<Vec<i16>>,
}

/// Cells and their former priorities.
pub(super) type Barred = SmallVec<[(usize, i16); 16]>;

impl Table {
    pub(super) fn rebuild(&mut self, draft: &Draft<'_>, priorities: &[i16]) {
        let (network, occupancy) = (draft.network(), draft.ledger().occupancy());
        self.wavelengths = match draft.allowed.first().zip(draft.allowed.last()) {
            // Blocks need their lanes side by side.
            Some((first, last)) if draft.problem.has_blocks() => {
                (first.index()..=last.index()).map(Wavelength::new).collect()
            }
            _ => draft.allowed.iter().collect(),
        };
        self.blocks = self.wavelengths.len().div_ceil(LANES).max(1);
        self.lanes = vec![usize::MAX; draft.allowed.width()];
        self.holders = vec![[0; LANES]; network.fibre_count() * self.blocks];
        // Unavailable channels, kept ones and the lanes left over stay barred.
        self.priorities = vec![[BARRED; LANES]; self.holders.len()];
        for (lane, &wavelength) in
            self.wavelengths.iter().enumerate().filter(|&(_, &w)| draft.allowed.contains(w))
        {
            self.lanes[wavelength.index()] = lane;
            for fibre in (0..network.fibre_count())
                .filter(|&f| occupancy.is_free(Channel::new(FibreId::new(f), wavelength)))
            {
                self.priorities.as_flattened_mut()[fibre * self.blocks * LANES + lane] = 0;
            }
        }
        for connection in draft.connections() {
            if let Some(placement) = draft.placement(connection) {
                self.set_holder(network, placement, Some((connection, priorities[connection.index()])));
            }
        }
        self.measure_lengths(draft);
    }

    /// Records who holds a placement's channels now, and with which priority.
    #[inline]
    pub(super) fn set_holder(
        &mut self,
        network: &Network,
        placement: &Placement,
        holder: Option<(ConnectionIndex, i16)>,
    ) {
        let (tag, priority) = holder
            .map_or((0, 0), |(connection, priority)| ((connection.index() % 0x7fff + 1) as i16, priority));
        for channel in placement.lightpaths().flat_map(|path| path.channels(network)) {
            let cell = self.cell(channel);
            (self.holders.as_flattened_mut()[cell], self.priorities.as_flattened_mut()[cell]) =
                (tag, priority);
        }
    }

    pub(super) fn bar(&mut self, network: &Network, path: &Lightpath) -> Barred {
        let bar = |channel| {
            let cell = self.cell(channel);
            (cell, std::mem::replace(&mut self.priorities.as_flattened_mut()[cell], BARRED))
        };
        path.channels(network).map(bar).collect()
    }

    pub(super) fn unbar(&mut self, barred: Barred) {
        for (cell, priority) in barred {
            self.priorities.as_flattened_mut()[cell] = priority;
        }
    }

    /// The least length from each node to `target`, once it is measured.
    pub(super) fn remaining(&self, target: NodeId) -> &[i16] {
        &self.remaining[target.index()]
    }

    pub(super) fn measure_remaining(&mut self, network: &Network, target: NodeId) {
        let row = &mut self.remaining[target.index()];
        if !row.is_empty() {
            return;
        }
        row.resize(network.node_count(), BARRED);
        row[target.index()] = 0;
        let mut queue = VecDeque::from([target]);
        while let Some(node) = queue.pop_front() {
            for hop in network.hops_from(node) {
                let length = row[node.index()].saturating_add(self.lengths[hop.fibre.reversed().index()]);
                if length < row[hop.to.index()] {
                    row[hop.to.index()] = length;
                    queue.push_back(hop.to);
                }
            }
        }
    }

    /// Makes fibres longer the fuller they are, so that routes leave the bottlenecks to those who need them.
    fn measure_lengths(&mut self, draft: &Draft<'_>) {
        let (network, occupancy) = (draft.network(), draft.ledger().occupancy());
        self.congestion.resize(network.fibre_count(), 0.0);
        for (index, congestion) in self.congestion.iter_mut().enumerate() {
            let fill = occupancy.load(FibreId::new(index)) as f32 / self.wavelengths.len().max(1) as f32;
            let nearly_full = (0..3).fold(fill, |power, _| power * power);
            *congestion += 0.2 * (nearly_full - *congestion);
        }
        self.lengths =
            self.congestion.iter().map(|c| (EMPTY_FIBRE_LENGTH + CONGESTION_LENGTH * c) as i16).collect();
        self.remaining.clear();
        self.remaining.resize(network.node_count(), Vec::new());
    }

    #[inline]
    fn cell(&self, channel: Channel) -> usize {
        channel.fibre().index() * self.blocks * LANES + self.lanes[channel.wavelength().index()]
    }
}
