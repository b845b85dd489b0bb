//! For each shape and fibre, the first slots from which a block fits, sorted by how much of it is shared.

use std::ops::Range;

use lightpath_model::FibreId;
use lightpath_wavelength::{first_run, keep_starts};

use super::blocks::word_from;
use crate::ledger::Load;
use crate::placing::task::PlacementTask;

/// A block has both its halves shared, one of them, or neither.
pub(super) const CLASSES: usize = 3;

/// Reusable scratch space. A fibre's masks are worked out when a search first comes to it.
#[derive(Clone, Debug, Default)]
pub(super) struct Windows {
    /// The words of a mask: one for each chunk that is looked at, and perhaps one more for `has_fresh`.
    pub(super) words: usize,
    pub(super) shares: bool,
    /// Whether some block is free on every fibre. One bit then stands for it, and for all chunks with nothing to
    /// share, since none of them can do better.
    has_fresh: bool,
    chunks: Range<usize>,
    allowed: Vec<u64>,
    /// By chunk and then by fibre.
    shared: Vec<u64>,
    /// Where the masks of each shape and fibre start, once they are worked out.
    places: Vec<u32>,
    masks: Vec<u64>,
}

const UNKNOWN: u32 = u32::MAX;

impl Windows {
    pub(super) fn load(&mut self, task: &PlacementTask<'_>, load: Load<'_>) {
        let (occupancy, fibres) = (task.occupancy, task.network.fibre_count());
        let untouched = occupancy.chunks().map(|chunk| occupancy.untouched(chunk) & chunk.word(task.allowed));
        self.has_fresh = first_run(untouched, task.shapes().furthest().slots()).is_some();
        let sharing = task.sharing_chunks(load);
        self.shares = !sharing.is_empty();
        let is_allowed = |word: &u64| *word != 0;
        let allowed = task.allowed.words().iter();
        self.chunks = match (allowed.clone().position(is_allowed), allowed.clone().rposition(is_allowed)) {
            _ if self.has_fresh => sharing,
            (Some(first), Some(last)) => first..last + 1,
            _ => 0..0,
        };
        self.words = self.chunks.len() + usize::from(self.has_fresh);
        self.allowed.clear();
        self.allowed.extend_from_slice(&task.allowed.words()[self.chunks.clone()]);
        self.shared.resize(self.chunks.len() * fibres, 0);
        for (chunk, shared) in
            occupancy.chunks().skip(self.chunks.start).zip(self.shared.chunks_mut(fibres.max(1)))
        {
            task.ledger.shared_everywhere(load, chunk, shared);
        }
        self.places.clear();
        self.places.resize(task.shapes().all().len() * fibres, UNKNOWN);
        self.masks.clear();
    }

    /// The first slots of the blocks of one class.
    #[inline(always)]
    pub(super) fn of(
        &mut self,
        task: &PlacementTask<'_>,
        shape: usize,
        fibre: FibreId,
        class: usize,
    ) -> &[u64] {
        let place = shape * task.network.fibre_count() + fibre.index();
        if self.places[place] == UNKNOWN {
            self.places[place] = self.masks.len() as u32;
            self.work_out(task, task.shapes().all()[shape].slots(), fibre);
        }
        &self.masks[self.places[place] as usize + class * self.words..][..self.words]
    }

    #[inline(never)]
    fn work_out(&mut self, task: &PlacementTask<'_>, slots: usize, fibre: FibreId) {
        let (start, chunks, fibres) = (self.masks.len(), self.chunks.len(), task.network.fibre_count());
        self.masks.resize(start + CLASSES * self.words, 0);
        let (both, rest) = self.masks[start..].split_at_mut(self.words);
        let (one, neither) = rest.split_at_mut(self.words);
        if self.has_fresh {
            neither[chunks] = 1;
        }
        let (both, halves, open) = (&mut both[..chunks], &mut one[..chunks], &mut neither[..chunks]);
        for (position, chunk) in task.occupancy.chunks().skip(self.chunks.start).take(chunks).enumerate() {
            halves[position] = self.shared[position * fibres + fibre.index()] & self.allowed[position];
            let free = task.occupancy.free_everywhere(chunk)[fibre.index()];
            open[position] = halves[position] | free & self.allowed[position];
        }
        keep_starts(open, slots);
        keep_starts(halves, slots.div_ceil(2));
        for position in 0..chunks {
            let (lower, upper) = (halves[position], word_from(halves, 64 * position + slots / 2));
            both[position] = lower & upper;
            halves[position] = (lower ^ upper) & open[position];
            open[position] &= !(lower | upper);
        }
    }
}
