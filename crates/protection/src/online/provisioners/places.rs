//! The places that a block takes from the watched routes, for all blocks of a route at once.
//!
//! A *place* is a run of free slots on a watched route, of any width up to the widest request's. A block takes the
//! places that start below its end, less those that end below its start. So it is enough to know how many
//! places start and end at each slot, and those counts add up over routes in a few vector instructions.

use lightpath_model::{FibreId, NodeId, Route, Shapes, Tuning};
use lightpath_wavelength::Occupancy;

use crate::online::request::Request;
use crate::online::watch::{MOST_WATCHED, WatchedRoutes};

/// Wider places are not counted, so that the counts of all routes add up within 16 bits.
const MOST_SLOTS: usize = u16::MAX as usize / MOST_WATCHED;

/// The places that end and that start at each of eight slots.
type Counts = [[u16; 8]; 2];

#[derive(Clone, Debug, Default)]
pub(super) struct Places {
    watch: WatchedRoutes,
    widest: usize,
    /// The length of a route's row of `counts`.
    row: usize,
    counts: Vec<Counts>,
}

/// What each block of one route takes.
#[derive(Clone, Debug, Default)]
pub(super) struct Losses {
    counts: Vec<Counts>,
    /// By slot: the places that end below it, and those that start below it.
    below: Vec<[u32; 2]>,
}

impl Losses {
    #[inline]
    pub(super) fn of(&self, block: Tuning) -> u32 {
        self.below[block.range().end][1] - self.below[block.range().start][0]
    }
}

impl Places {
    /// Hears of a request that was served.
    #[inline]
    pub(super) fn note(&mut self, request: &Request) {
        self.watch.note(request);
    }

    /// Catches up with the requests and the channels. `first_route` is asked once for each pair.
    pub(super) fn update(
        &mut self,
        occupancy: &Occupancy,
        first_route: impl Fn([NodeId; 2]) -> Option<Route>,
    ) {
        let (network, known_signals) = (occupancy.network(), self.watch.signals.len());
        let changed = self.watch.update(occupancy, first_route).changed;
        self.row = network.wavelength_limit().div_ceil(8);
        self.counts.resize(self.row * self.watch.watched.len(), Counts::default());
        let new_signals = self.watch.signals[known_signals..].iter();
        let widest = new_signals
            .map(|(signal, _)| Shapes::of(network, signal).furthest().slots().min(MOST_SLOTS))
            .max();
        if let Some(widest) = widest.filter(|&widest| widest > self.widest) {
            self.widest = widest;
            (0..self.watch.watched.len()).for_each(|route| self.recount(route));
        } else {
            changed.routes().for_each(|route| self.recount(route));
        }
    }

    pub(super) fn measure(&self, fibres: &[FibreId], losses: &mut Losses) {
        losses.counts.clear();
        losses.counts.resize(self.row, Counts::default());
        let sums = losses.counts.as_flattened_mut().as_flattened_mut();
        for route in self.watch.neighbours(fibres).routes() {
            let counts = self.counts[route * self.row..].as_flattened().as_flattened();
            for (sum, count) in sums.iter_mut().zip(counts) {
                *sum += count;
            }
        }
        losses.below.resize(8 * self.row + 1, [0, 0]);
        let mut total = [0, 0];
        for (below, [ending, starting]) in losses.below[1..].chunks_exact_mut(8).zip(&losses.counts) {
            for slot in 0..8 {
                total = [total[0] + u32::from(ending[slot]), total[1] + u32::from(starting[slot])];
                below[slot] = total;
            }
        }
    }

    #[inline]
    fn recount(&mut self, route: usize) {
        let (row, free) = (&mut self.counts[route * self.row..][..self.row], self.watch.free(route));
        let (widest, byte) =
            (self.widest as u16, |eighth: usize| (free[eighth / 8] >> (8 * (eighth % 8))) as u8);
        let (mut below, mut above, last) = (0, 0, row.len() - 1);
        for eighth in 0..row.len() {
            let ending = runs_through(&RUNS[usize::from(byte(eighth))][0], below, widest);
            let starting = runs_through(&RUNS[usize::from(byte(last - eighth))][1], above, widest);
            (below, above) = (ending[7], starting[0]);
            (row[eighth][0], row[last - eighth][1]) = (ending, starting);
        }
    }
}

/// Eight slots, read from one side.
#[derive(Clone, Copy)]
struct Runs {
    /// The free slots in a row up to and with each.
    lengths: [u16; 8],
    /// All bits, where that row goes back to the side, and so goes on from the slots beyond.
    is_open: [u16; 8],
}

/// By the free bits of eight slots: read upwards, and downwards.
static RUNS: [[Runs; 2]; 256] = {
    let mut table = [[Runs { lengths: [0; 8], is_open: [0; 8] }; 2]; 256];
    let mut cell = 0;
    while cell < 256 * 8 {
        let (free, slot) = (cell / 8, cell % 8);
        let lengths = [((free as u8) << (7 - slot)).leading_ones(), (free as u8 >> slot).trailing_ones()];
        let [upwards, downwards] = &mut table[free];
        (upwards.lengths[slot], downwards.lengths[slot]) = (lengths[0] as u16, lengths[1] as u16);
        upwards.is_open[slot] = if lengths[0] as usize == slot + 1 { u16::MAX } else { 0 };
        downwards.is_open[slot] = if lengths[1] as usize == 8 - slot { u16::MAX } else { 0 };
        cell += 1;
    }
    table
};

#[inline(always)]
fn runs_through(runs: &Runs, beyond: u16, widest: u16) -> [u16; 8] {
    std::array::from_fn(|slot| (runs.lengths[slot] + (runs.is_open[slot] & beyond)).min(widest))
}
