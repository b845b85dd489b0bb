//! The blocks of slots that fit on some fibres.
//!
//! As a block slides along the spectrum, what it lights changes by the slot that it gains and the one that it
//! loses. So it lights the least at a *corner*: where it touches something that it cannot take, or starts or
//! ends with a run of sharable slots. Only corners are compared, which also keeps equal blocks in line.

use std::ops::Range;

use lightpath_model::{FibreId, Route, Tuning, Wavelength};
use lightpath_wavelength::{Band, first_run, keep_starts};
use smallvec::SmallVec;

use crate::ledger::{Load, Role};
use crate::placing::least_lit::{Fitted, fit_cheapest};
use crate::placing::want::Want;

pub(super) type Words = SmallVec<[u64; 16]>;

/// The lowest block that is free on all these fibres.
#[inline(always)]
fn first_block(want: &Want<'_>, fibres: &[FibreId], slots: usize) -> Option<Wavelength> {
    first_run(want.occupancy.bands().map(|band| free_along(want, band, fibres)), slots)
}

fn last_block(want: &Want<'_>, fibres: &[FibreId], slots: usize) -> Option<Wavelength> {
    let bands = want.occupancy.bands();
    let end = 64 * bands.len();
    let from_the_top =
        first_run(bands.rev().map(|band| free_along(want, band, fibres).reverse_bits()), slots)?;
    Some(Wavelength::new(end - from_the_top.index() - slots))
}

#[inline(always)]
fn free_along(want: &Want<'_>, band: Band, fibres: &[FibreId]) -> u64 {
    band.word(want.allowed) & want.occupancy.free_along(band, fibres)
}

/// The block on which a load lights the least. Among equals, shared backups keep to the top if they are to.
#[inline]
pub(crate) fn cheapest_block(
    want: &Want<'_>,
    fibres: &[FibreId],
    slots: usize,
    load: Load<'_>,
) -> Option<Fitted> {
    if want.network.wavelength_capacity() > 1 {
        return fit_cheapest(want, &fibres.iter().copied().collect::<Route>(), load);
    }
    let whole =
        fibres.iter().map(|fibre| u64::from(want.network.weight(fibre.link()))).sum::<u64>() * slots as u64;
    if let Role::Shared(_) = load.role()
        && let Some(fitted) = cheapest_sharing(want, fibres, slots, load, whole)
    {
        return Some(fitted);
    }
    let block = if want.prefers_high_wavelengths(load) { last_block } else { first_block };
    Some(Fitted { wavelength: block(want, fibres, slots)?, weight: whole })
}

/// The cheapest block that lights less than `limit`.
fn cheapest_sharing(
    want: &Want<'_>,
    fibres: &[FibreId],
    slots: usize,
    load: Load<'_>,
    mut limit: u64,
) -> Option<Fitted> {
    let (sharing, overhang) = (want.sharing_bands(load), (slots - 1).div_ceil(64));
    if sharing.is_empty() {
        return None;
    }
    let bands = sharing.start.saturating_sub(overhang)..sharing.end + overhang;
    let mut room = Room::new(slots);
    room.measure(want, fibres, load, bands);
    let mut best = None;
    let weights: SmallVec<[u64; 16]> =
        fibres.iter().map(|fibre| want.network.weight(fibre.link()).into()).collect();
    let mut corners = room.corners();
    let from_the_top = want.prefers_high_wavelengths(load);
    while limit > 0
        && let Some(first) = if from_the_top { corners.next_back() } else { corners.next() }
    {
        let mut weight = 0;
        for (hop, link_weight) in weights.iter().enumerate() {
            weight += link_weight * room.dark_slots(hop, first) as u64;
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

/// What a load can take of some bands along some fibres.
pub(crate) struct Room {
    first_band: usize,
    hops: usize,
    slots: usize,
    /// The sharable slots, by band and then by hop. It is empty if the load shares nothing.
    shared: SmallVec<[u64; 96]>,
    starts: Words,
    /// The first and the last slots of the sharable runs of any hop.
    run_starts: Words,
    run_ends: Words,
}

impl Room {
    /// It is large, so it is made where it is used and filled there, by [`measure`](Self::measure).
    #[inline(always)]
    pub(crate) fn new(slots: usize) -> Self {
        let (starts, run_starts, run_ends) = (Words::new(), Words::new(), Words::new());
        Self { first_band: 0, hops: 0, slots, shared: SmallVec::new(), starts, run_starts, run_ends }
    }

    /// Call it once. `bands` are positions, and may go beyond the last.
    #[inline(always)]
    pub(crate) fn measure(
        &mut self,
        want: &Want<'_>,
        fibres: &[FibreId],
        load: Load<'_>,
        bands: Range<usize>,
    ) {
        (self.first_band, self.hops) = (bands.start, fibres.len());
        let bands = want.occupancy.bands().take(bands.end).skip(bands.start);
        if want.grooms() || matches!(load.role(), Role::Shared(_)) {
            self.measure_sharing(want, fibres, load, bands);
        } else {
            for band in bands {
                self.starts.push(free_along(want, band, fibres));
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
        want: &Want<'_>,
        fibres: &[FibreId],
        load: Load<'_>,
        bands: impl ExactSizeIterator<Item = Band>,
    ) {
        self.shared.resize(bands.len() * fibres.len(), 0);
        for (band, shared) in bands.zip(self.shared.chunks_mut(fibres.len().max(1))) {
            want.ledger.shared_along(load, band, fibres, shared);
            let (free, mut open, mut edges) =
                (want.occupancy.free_everywhere(band), band.word(want.allowed), [0; 2]);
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
        for (band, bits) in Tuning::new(first, self.slots).words() {
            let shared =
                self.shared.get((band - self.first_band) * self.hops + hop).map_or(0, |shared| shared & bits);
            dark -= shared.count_ones() as usize;
        }
        dark
    }

    #[inline(always)]
    fn slots_of(&self, position: usize, bits: u64) -> impl DoubleEndedIterator<Item = Wavelength> + use<> {
        Band::of(Wavelength::new(64 * (self.first_band + position))).0.wavelengths(bits)
    }
}

/// The 64 bits of some words from a position on. Beyond their end all are 0.
#[inline(always)]
pub(crate) fn word_from(words: &[u64], position: usize) -> u64 {
    let word = |index: usize| words.get(index).copied().unwrap_or(0);
    word(position / 64) >> (position % 64) | word(position / 64 + 1) << 1 << (63 - position % 64)
}
