//! What a channel costs when its fibre fills up.

use lightpath_model::{Channel, FailureId, FibreId, Lightpath};
use lightpath_wavelength::Band;

use super::super::admission::Ask;
use crate::Load;

/// The price of a unit of link weight on an empty fibre.
const UNIT: f64 = 256.0;

/// The state of every fibre, as one request meets it.
#[derive(Clone, Debug, Default)]
pub(super) struct Prices {
    /// The price of a unit of weight, by the number of free wavelengths.
    factors: Vec<u64>,
    free: Vec<u32>,
    /// The price of lighting a channel, by fibre.
    dark: Vec<u64>,
    /// The least that a working path pays, by fibre; `u64::MAX` where it has no room.
    pub(super) least: Vec<u64>,
    /// The wavelengths with room for a working path: `bands` words for each fibre.
    open: Vec<u64>,
    shared: Vec<u64>,
    /// The bands up to the first that nothing has reached.
    pub(super) bands: usize,
    pub(super) least_factor: u64,
    /// The share of a wavelength that the request takes.
    share: f64,
}

impl Prices {
    pub(super) fn measure(&mut self, ask: &Ask<'_>) {
        let (network, occupancy) = (ask.network, ask.occupancy);
        let (fibres, limit) = (network.fibre_count(), network.wavelength_limit());
        if self.factors.len() != limit + 1 {
            self.factors = (0..=limit).map(|free| factor(free, limit)).collect();
        }
        let highest = if limit > 128 { occupancy.wavelengths_in_use().last() } else { None };
        self.bands =
            highest.map_or(2, |wavelength| Band::of(wavelength).0.index() + 2).min(limit.div_ceil(64));
        self.share = f64::from(ask.rate) / f64::from(network.wavelength_capacity());
        self.free.clear();
        self.free.resize(fibres, limit.saturating_sub(64 * self.bands) as u32);
        self.least.clear();
        self.least.resize(fibres, 0);
        self.open.resize(fibres * self.bands, 0);
        self.shared.resize(fibres, 0);
        for band in occupancy.bands().take(self.bands) {
            let (free, open) = (occupancy.free_everywhere(band), self.open[band.index()..].iter_mut());
            if ask.grooms() {
                ask.ledger.shared_everywhere(Load::working(ask.rate), band, &mut self.shared);
                self.least.iter_mut().zip(&self.shared).for_each(|(any, shared)| *any |= shared);
            } else {
                self.shared.fill(0);
            }
            open.step_by(self.bands).zip(free.iter().zip(&self.shared)).for_each(|(o, (f, s))| *o = f | s);
            self.free.iter_mut().zip(free).for_each(|(count, word)| *count += word.count_ones());
        }
        self.least_factor = self.factors[self.free.iter().copied().max().unwrap_or(0) as usize];
        self.dark.clear();
        for (index, (&free, least)) in self.free.iter().zip(&mut self.least).enumerate() {
            let dark = self.factors[free as usize] * u64::from(network.weight(FibreId::new(index).link()));
            self.dark.push(dark);
            *least = match (*least != 0, free) {
                (true, _) => (dark as f64 * self.share) as u64,
                (false, 0) => u64::MAX,
                (false, _) => dark,
            };
        }
    }

    #[inline]
    pub(super) fn open(&self, fibre: FibreId) -> &[u64] {
        &self.open[fibre.index() * self.bands..][..self.bands]
    }

    /// The price of a lightpath: in full for the channels that it lights, and for the lit ones that it
    /// joins, its own share of a wavelength times `claim`.
    #[inline]
    pub(super) fn of(&self, ask: &Ask<'_>, path: &Lightpath, claim: f64) -> u64 {
        let (occupancy, mut lights, mut joins) = (ask.occupancy, 0, 0);
        for &fibre in path.route().fibres() {
            let is_dark = occupancy.is_free(Channel::new(fibre, path.wavelength()));
            *(if is_dark { &mut lights } else { &mut joins }) += self.dark[fibre.index()];
        }
        lights + (joins as f64 * self.share * claim) as u64
    }

    /// How busy the links of a failure are, from 0 to 1 for each. The more working paths it cuts, the more
    /// spare channels it claims already.
    #[inline]
    pub(super) fn pressure(&self, ask: &Ask<'_>, failure: FailureId) -> f64 {
        let limit = self.factors.len() as u32 - 1;
        let fibres = ask.network.links_cut_by(failure).iter().flat_map(|link| link.fibres());
        fibres.map(|fibre| f64::from(limit - self.free[fibre.index()])).sum::<f64>() / f64::from(2 * limit)
    }
}

/// Nearly flat up to half the wavelengths, and nine times as much on a full fibre.
fn factor(free: usize, wavelengths: usize) -> u64 {
    let used = 1.0 - free as f64 / wavelengths as f64;
    (UNIT * (1.0 + 8.0 * (used * used) * (used * used))) as u64
}
