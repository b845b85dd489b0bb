//! Prices backups on given routes, for all wavelengths and all choices of unprotected failures at once.
//!
//! A route and a wavelength fix what a backup lights: its free channels. Its lit channels fix the
//! failures that it cannot serve: those under which one of them is full. So there is nothing to search.
//! The wavelength is open if those failures fit the `mcfp`.

use lightpath_model::{FailureId, Protection, Route, Wavelength};
use lightpath_wavelength::Band;

use super::admission::{Ask, Offer};

/// The rows start afresh at this many words.
const MAX_WORDS: usize = 1 << 23;
const ABSENT: u32 = u32::MAX;

/// For each band and failure that one request meets: the wavelengths on each fibre that have room for a
/// backup under that failure.
#[derive(Clone, Debug, Default)]
pub(super) struct Rooms {
    words: Vec<u64>,
    /// Where each row starts, by band and failure.
    starts: Vec<u32>,
    filled: Vec<usize>,
    /// For each failure of the last route, the wavelengths on which the route cannot serve it.
    clashes: Vec<u64>,
}

impl Rooms {
    #[inline]
    pub(super) fn clear(&mut self) {
        while let Some(row) = self.filled.pop() {
            self.starts[row] = ABSENT;
        }
        self.words.clear();
    }

    /// The wavelength on which a backup lights the least, and at most `limit`, if it serves all of
    /// `failures` but for a weight of `spendable`. That must be less than their total.
    pub(super) fn cheapest(
        &mut self,
        ask: &Ask<'_>,
        route: &Route,
        failures: &[FailureId],
        spendable: f64,
        mut limit: u64,
    ) -> Option<Offer> {
        let occupancy = ask.occupancy;
        let hops = || route.fibres().iter().map(|f| (f.index(), u64::from(ask.network.weight(f.link()))));
        let mut best = None;
        for band in occupancy.bands() {
            let free = occupancy.free_everywhere(band);
            let free_on = |fibre: usize| free.get(fibre).copied().unwrap_or(u64::MAX);
            let (mut whole, mut too_dear, mut all_dark) = (0, 0, u64::MAX);
            for (fibre, weight) in hops() {
                whole += weight;
                too_dear |= if weight > limit { free_on(fibre) } else { 0 };
                all_dark &= free_on(fibre);
            }
            let mut open = 0;
            if ask.ledger.may_share(ask.backup_load(failures), band) {
                open = self.open(ask, band, route, failures, spendable, !too_dear & !all_dark);
            }
            if whole <= limit {
                open |= occupancy.free_along(band, route.fibres()) & all_dark & all_dark.wrapping_neg();
            }
            for wavelength in band.wavelengths(open) {
                let bit = Band::of(wavelength).1;
                let weight = hops().map(|(fibre, w)| if free_on(fibre) & bit != 0 { w } else { 0 }).sum();
                if weight <= limit {
                    best = Some(Offer { wavelength, weight });
                    let Some(lower) = weight.checked_sub(1) else { return best };
                    limit = lower;
                }
            }
        }
        best
    }

    /// Whether a backup on this route and wavelength has room under a failure.
    pub(super) fn serves(
        &mut self,
        ask: &Ask<'_>,
        route: &Route,
        wavelength: Wavelength,
        failure: FailureId,
    ) -> bool {
        let (band, bit) = Band::of(wavelength);
        self.along(ask, band, failure, route) & bit != 0
    }

    /// Those of `wanted` on which the failures that the route cannot serve weigh at most `spendable`.
    #[inline]
    fn open(
        &mut self,
        ask: &Ask<'_>,
        band: Band,
        route: &Route,
        failures: &[FailureId],
        spendable: f64,
        mut wanted: u64,
    ) -> u64 {
        let (mut once, mut twice, mut lightest) = (0, 0, f64::INFINITY);
        self.clashes.clear();
        for &failure in failures {
            if wanted == 0 {
                return 0;
            }
            let (clash, weight) =
                (!self.along(ask, band, failure, route), ask.network.failure_weight(failure));
            self.clashes.push(clash);
            twice |= once & clash;
            once |= clash;
            lightest = if weight < lightest { weight } else { lightest };
            wanted &= if weight > spendable { !clash } else { u64::MAX };
            wanted &= if 2.0 * lightest > spendable { !twice } else { u64::MAX };
        }
        for bit in band.wavelengths(wanted & twice).map(|wavelength| Band::of(wavelength).1) {
            let clashing = failures.iter().zip(&self.clashes).filter(|&(_, clash)| clash & bit != 0);
            if clashing.fold(0.0, |sum, (&failure, _)| sum + ask.network.failure_weight(failure)) > spendable
            {
                wanted ^= bit;
            }
        }
        wanted
    }

    #[inline]
    fn along(&mut self, ask: &Ask<'_>, band: Band, failure: FailureId, route: &Route) -> u64 {
        // A dedicated backup is always on, so one row stands for every failure.
        let column = if ask.protection == Protection::Shared { failure.index() } else { 0 };
        let row = band.index() * ask.network.failure_count() + column;
        let start = match self.starts.get(row) {
            Some(&start) if start != ABSENT => start as usize,
            _ => self.fill(ask, band, failure, row),
        };
        let words = &self.words[start..];
        route.fibres().iter().fold(u64::MAX, |all, fibre| all & words.get(fibre.index()).unwrap_or(&0))
    }

    fn fill(&mut self, ask: &Ask<'_>, band: Band, failure: FailureId, row: usize) -> usize {
        if self.words.len() > MAX_WORDS {
            self.clear();
        }
        if row >= self.starts.len() {
            let failures = ask.network.failure_count();
            self.starts.resize((row + 1).next_multiple_of(failures.max(1)), ABSENT);
            self.filled.reserve(self.starts.len());
            self.words.reserve((self.starts.len() * ask.network.fibre_count()).min(1 << 16));
        }
        let (start, free) = (self.words.len(), ask.occupancy.free_everywhere(band));
        self.words.resize(start + free.len(), 0);
        ask.ledger.shared_everywhere(ask.backup_load(&[failure]), band, &mut self.words[start..]);
        self.words[start..].iter_mut().zip(free).for_each(|(word, free)| *word |= free);
        self.starts[row] = start as u32;
        self.filled.push(row);
        start
    }
}
