//! The blocks of slots that fit on some fibres.
//!
//! As a block slides along the spectrum, what it lights changes by the slot that it gains and the one that it
//! loses. So it lights the least at a *corner*: where it touches something that it cannot take, or starts or
//! ends with a run of sharable slots. Only corners are compared, which also keeps equal blocks in line.

use std::ops::Range;

use lightpath_model::{FibreId, Route, Tuning, Wavelength};
use lightpath_wavelength::{Chunk, first_run, keep_starts};
use smallvec::SmallVec;

use crate::ledger::{Load, Role};
use crate::placing::least_lit::{Fitted, fit_cheapest};
use crate::placing::task::PlacementTask;

pub(super) type Words = SmallVec<[u64; 16]>;

/// The lowest block that is free on all these fibres.
#[inline(always)]
fn first_block(task: &PlacementTask<'_>, fibres: &[FibreId], slots: usize) -> Option<Wavelength> {
    first_run(task.occupancy.chunks().map(|chunk| free_along(task, chunk, fibres)), slots)
}

fn last_block(task: &PlacementTask<'_>, fibres: &[FibreId], slots: usize) -> Option<Wavelength> {
    let chunks = task.occupancy.chunks();
    let end = 64 * chunks.len();
    let from_the_top =
        first_run(chunks.rev().map(|chunk| free_along(task, chunk, fibres).reverse_bits()), slots)?;
    Some(Wavelength::new(end - from_the_top.index() - slots))
}

#[inline(always)]
fn free_along(task: &PlacementTask<'_>, chunk: Chunk, fibres: &[FibreId]) -> u64 {
    chunk.word(task.allowed) & task.occupancy.free_along(chunk, fibres)
}

/// The block on which a load lights the least. Among equals, shared backups keep to the top if they are to.
#[inline]
pub(crate) fn cheapest_block(
    task: &PlacementTask<'_>,
    fibres: &[FibreId],
    slots: usize,
    load: Load<'_>,
) -> Option<Fitted> {
    if task.network.wavelength_capacity() > 1 {
        return fit_cheapest(task, &fibres.iter().copied().collect::<Route>(), load);
    }
    let whole =
        fibres.iter().map(|fibre| u64::from(task.network.weight(fibre.link()))).sum::<u64>() * slots as u64;
    if let Role::Shared(_) = load.role()
        && let Some(fitted) = cheapest_sharing(task, fibres, slots, load, whole)
    {
        return Some(fitted);
    }
    let block = if task.prefers_high_wavelengths(load) { last_block } else { first_block };
    Some(Fitted { wavelength: block(task, fibres, slots)?, weight: whole })
}

/// The cheapest block that lights less than `limit`.
fn cheapest_sharing(
    task: &PlacementTask<'_>,
    fibres: &[FibreId],
    slots: usize,
    load: Load<'_>,
    mut limit: u64,
) -> Option<Fitted> {
    let (sharing, overhang) = (task.sharing_chunks(load), (slots - 1).div_ceil(64));
    if sharing.is_empty() {
        return None;
    }
    let chunks = sharing.start.saturating_sub(overhang)..sharing.end + overhang;
    let mut blocks = FittingBlocks::new(slots);
    blocks.measure(task, fibres, load, chunks);
    let mut best = None;
    let weights: SmallVec<[u64; 16]> =
        fibres.iter().map(|fibre| task.network.weight(fibre.link()).into()).collect();
    let mut corners = blocks.corners();
    let from_the_top = task.prefers_high_wavelengths(load);
    while limit > 0
        && let Some(first) = if from_the_top { corners.next_back() } else { corners.next() }
    {
        let mut weight = 0;
        for (hop, link_weight) in weights.iter().enumerate() {
            weight += link_weight * blocks.dark_slots(hop, first) as u64;
            if weight >= limit {
                break;
            }
        }
        if weight < limit {
            (best, limit) = (Some(Fitted { wavelength: first, weight }), weight);
        }
    }
    best
}

/// What a load can take of some chunks along some fibres.
pub(crate) struct FittingBlocks {
    first_chunk: usize,
    hops: usize,
    slots: usize,
    /// The sharable slots, by chunk and then by hop. It is empty if the load shares nothing.
    shared: SmallVec<[u64; 96]>,
    starts: Words,
    /// The first and the last slots of the sharable runs of any hop.
    run_starts: Words,
    run_ends: Words,
}

impl FittingBlocks {
    /// It is large, so it is made where it is used and filled there, by [`measure`](Self::measure).
    #[inline(always)]
    pub(crate) fn new(slots: usize) -> Self {
        let (starts, run_starts, run_ends) = (Words::new(), Words::new(), Words::new());
        Self { first_chunk: 0, hops: 0, slots, shared: SmallVec::new(), starts, run_starts, run_ends }
    }

    /// Call it once. `chunks` are positions, and may go beyond the last.
    #[inline(always)]
    pub(crate) fn measure(
        &mut self,
        task: &PlacementTask<'_>,
        fibres: &[FibreId],
        load: Load<'_>,
        chunks: Range<usize>,
    ) {
        (self.first_chunk, self.hops) = (chunks.start, fibres.len());
        let chunks = task.occupancy.chunks().take(chunks.end).skip(chunks.start);
        if task.grooms() || matches!(load.role(), Role::Shared(_)) {
            self.measure_sharing(task, fibres, load, chunks);
        } else {
            for chunk in chunks {
                self.starts.push(free_along(task, chunk, fibres));
            }
        }
        keep_starts(&mut self.starts, self.slots);
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.starts.iter().all(|&starts| starts == 0)
    }

    fn measure_sharing(
        &mut self,
        task: &PlacementTask<'_>,
        fibres: &[FibreId],
        load: Load<'_>,
        chunks: impl ExactSizeIterator<Item = Chunk>,
    ) {
        self.shared.resize(chunks.len() * fibres.len(), 0);
        for (chunk, shared) in chunks.zip(self.shared.chunks_mut(fibres.len().max(1))) {
            task.ledger.shared_along(load, chunk, fibres, shared);
            let (free, mut open, mut edges) =
                (task.occupancy.free_everywhere(chunk), chunk.word(task.allowed), [0; 2]);
            for (fibre, &shared) in fibres.iter().zip(&*shared) {
                open &= free[fibre.index()] | shared;
                // A run that goes on into the next word counts as two, which only adds a corner.
                edges = [edges[0] | shared & !(shared << 1), edges[1] | shared & !(shared >> 1)];
            }
            self.starts.push(open);
            self.run_starts.push(edges[0]);
            self.run_ends.push(edges[1]);
        }
    }

    /// The first slot of every block that fits, in ascending order.
    #[inline]
    pub(crate) fn starts(&self) -> impl Iterator<Item = Wavelength> {
        self.starts.iter().enumerate().flat_map(|(position, &bits)| self.slots_of(position, bits))
    }

    /// Those of the corners.
    #[inline]
    pub(crate) fn corners(&self) -> impl DoubleEndedIterator<Item = Wavelength> {
        let starts = &self.starts[..];
        starts.iter().enumerate().filter(|&(_, &bits)| bits != 0).flat_map(move |(position, &bits)| {
            let below = bits << 1 | position.checked_sub(1).map_or(0, |before| starts[before] >> 63);
            let inside = below & word_from(starts, 64 * position + 1);
            let at_runs = word_from(&self.run_starts, 64 * position)
                | word_from(&self.run_ends, 64 * position + self.slots - 1);
            self.slots_of(position, bits & (!inside | at_runs))
        })
    }

    /// The slots that the block from `first` on would light on one hop.
    #[inline(always)]
    pub(crate) fn dark_slots(&self, hop: usize, first: Wavelength) -> usize {
        let mut dark = self.slots;
        for (chunk, bits) in Tuning::new(first, self.slots).words() {
            let shared = self
                .shared
                .get((chunk - self.first_chunk) * self.hops + hop)
                .map_or(0, |shared| shared & bits);
            dark -= shared.count_ones() as usize;
        }
        dark
    }

    #[inline(always)]
    fn slots_of(&self, position: usize, bits: u64) -> impl DoubleEndedIterator<Item = Wavelength> + use<> {
        Chunk::of(Wavelength::new(64 * (self.first_chunk + position))).0.wavelengths(bits)
    }
}

/// The 64 bits of some words from a position on. Beyond their end all are 0.
#[inline(always)]
pub(crate) fn word_from(words: &[u64], position: usize) -> u64 {
    let word = |index: usize| words.get(index).copied().unwrap_or(0);
    word(position / 64) >> (position % 64) | word(position / 64 + 1) << 1 << (63 - position % 64)
}
