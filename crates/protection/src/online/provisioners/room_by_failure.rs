//! What a backup may share if it can leave some of its failures unprotected.
//!
//! A route and a wavelength fix what a backup lights: its free channels. Its lit channels fix the
//! failures that it cannot serve: those under which one of them is full. So there is nothing to search.
//! The wavelength is open if those failures fit the `mcfp`.

use lightpath_model::{FailureId, FibreId, Protection, Route, Wavelength};
use lightpath_wavelength::{Chunk, Sharing};
use smallvec::SmallVec;

use crate::placing::PlacementTask;

/// The rows start afresh at this many words.
const MAX_WORDS: usize = 1 << 23;
const ABSENT: u32 = u32::MAX;

/// For each chunk and failure that one request meets: the wavelengths on each fibre that have room for a
/// backup under that failure. A request asks about the same few failures many times.
#[derive(Clone, Debug, Default)]
pub(super) struct RoomByFailure {
    words: Vec<u64>,
    /// Where each row starts, by chunk and failure.
    starts: Vec<u32>,
    filled: Vec<usize>,
}

/// The [`Sharing`] of a backup that serves all of `failures` but for a weight of `spendable`.
pub(super) struct Lenient<'a> {
    rooms: &'a RoomByFailure,
    task: &'a PlacementTask<'a>,
    failures: &'a [FailureId],
    spendable: f64,
}

impl RoomByFailure {
    /// Forgets the rows, for a new request.
    #[inline]
    pub(super) fn clear(&mut self) {
        while let Some(row) = self.filled.pop() {
            self.starts[row] = ABSENT;
        }
        self.words.clear();
    }

    /// `spendable` must be less than the total weight of `failures`.
    #[inline]
    pub(super) fn sharing<'a>(
        &'a mut self,
        task: &'a PlacementTask<'a>,
        failures: &'a [FailureId],
        spendable: f64,
    ) -> Lenient<'a> {
        if self.words.len() > MAX_WORDS {
            self.clear();
        }
        for chunk in
            task.occupancy.chunks().filter(|&chunk| task.ledger.may_share(task.backup_load(failures), chunk))
        {
            for &failure in failures {
                self.fill(task, chunk, failure);
            }
        }
        Lenient { rooms: self, task, failures, spendable }
    }

    /// Whether a backup on this route and wavelength has room under a failure.
    #[inline]
    pub(super) fn serves(
        &mut self,
        task: &PlacementTask<'_>,
        route: &Route,
        wavelength: Wavelength,
        failure: FailureId,
    ) -> bool {
        let (chunk, bit) = Chunk::of(wavelength);
        self.fill(task, chunk, failure);
        self.along(task, chunk, failure, route.fibres()) & bit != 0
    }

    #[inline]
    fn along(&self, task: &PlacementTask<'_>, chunk: Chunk, failure: FailureId, fibres: &[FibreId]) -> u64 {
        let words = &self.words[self.starts[row_of(task, chunk, failure)] as usize..];
        fibres.iter().fold(u64::MAX, |all, fibre| all & words.get(fibre.index()).unwrap_or(&0))
    }

    #[inline]
    fn fill(&mut self, task: &PlacementTask<'_>, chunk: Chunk, failure: FailureId) {
        let row = row_of(task, chunk, failure);
        if self.starts.get(row).is_none_or(|&start| start == ABSENT) {
            self.add_row(task, chunk, failure, row);
        }
    }

    fn add_row(&mut self, task: &PlacementTask<'_>, chunk: Chunk, failure: FailureId, row: usize) {
        if row >= self.starts.len() {
            let failures = task.network.failure_count();
            self.starts.resize((row + 1).next_multiple_of(failures.max(1)), ABSENT);
            self.filled.reserve(self.starts.len());
            self.words.reserve((self.starts.len() * task.network.fibre_count()).min(1 << 16));
        }
        let (start, free) = (self.words.len(), task.occupancy.free_everywhere(chunk));
        self.words.resize(start + free.len(), 0);
        task.ledger.shared_everywhere(task.backup_load(&[failure]), chunk, &mut self.words[start..]);
        for (word, free) in self.words[start..].iter_mut().zip(free) {
            *word |= free;
        }
        self.starts[row] = start as u32;
        self.filled.push(row);
    }
}

#[inline]
fn row_of(task: &PlacementTask<'_>, chunk: Chunk, failure: FailureId) -> usize {
    // A dedicated backup is always on, so one row stands for every failure.
    let column = if task.protection == Protection::Shared { failure.index() } else { 0 };
    chunk.index() * task.network.failure_count() + column
}

impl Lenient<'_> {
    /// Those of the `open` wavelengths on which the failures that a route cannot serve weigh at most `spendable`.
    #[inline]
    fn open(&self, chunk: Chunk, fibres: &[FibreId], mut open: u64) -> u64 {
        let weight = |failure: FailureId| self.task.network.failure_weight(failure);
        let clashes = |failure: FailureId| !self.rooms.along(self.task, chunk, failure, fibres);
        let (mut once, mut twice, mut lightest) = (0, 0, f64::INFINITY);
        for &failure in self.failures {
            if open == 0 {
                return 0;
            }
            let clash = clashes(failure);
            (twice, once) = (twice | once & clash, once | clash);
            lightest = if weight(failure) < lightest { weight(failure) } else { lightest };
            open &= if weight(failure) > self.spendable { !clash } else { u64::MAX };
            open &= if 2.0 * lightest > self.spendable { !twice } else { u64::MAX };
        }
        if open & twice != 0 {
            // Where several failures clash and might still fit, their weights are added up one by one.
            let all: SmallVec<[(u64, f64); 16]> =
                self.failures.iter().map(|&f| (clashes(f), weight(f))).collect();
            for bit in chunk.wavelengths(open & twice).map(|wavelength| Chunk::of(wavelength).1) {
                let lost: f64 =
                    all.iter().filter(|(clash, _)| clash & bit != 0).map(|(_, weight)| weight).sum();
                open ^= if lost > self.spendable { bit } else { 0 };
            }
        }
        open
    }
}

impl Sharing for Lenient<'_> {
    #[inline]
    fn may_share(&self, chunk: Chunk) -> bool {
        self.task.ledger.may_share(self.task.backup_load(self.failures), chunk)
    }

    #[inline]
    fn usable_along(&self, chunk: Chunk, fibres: &[FibreId], _: &[u64], wanted: u64) -> u64 {
        self.open(chunk, fibres, wanted)
    }

    /// The answer is for these fibres as one route.
    #[inline]
    fn shared_along(&self, chunk: Chunk, fibres: &[FibreId], shared: &mut [u64]) {
        let (open, free) = (self.open(chunk, fibres, u64::MAX), self.task.occupancy.free_everywhere(chunk));
        for (word, fibre) in shared.iter_mut().zip(fibres) {
            *word = open & !free.get(fibre.index()).unwrap_or(&0);
        }
    }
}
