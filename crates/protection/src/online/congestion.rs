//! What a channel costs when its fibre fills up: `weight × (1 + 8u⁴)`, where `u` is the share of the fibre
//! that is in use. That is nearly flat up to half the wavelengths, and nine times as much on a full fibre.

use lightpath_model::{Channel, FailureId, FibreId, Lightpath, Random};

use crate::ledger::{Load, Role};
use crate::placing::{FibrePrices, Prices, Want, typical_weight};

/// The share of a spare channel's price that each failure pays to claim it. It is small, so that it mostly
/// decides ties.
const CLAIM: f64 = 0.01;
/// Searches that could save less than this share of a typical channel take half the time and block no less.
const LEAST_GAIN: f64 = 0.5;

/// The state of every fibre, as one request meets it.
#[derive(Clone, Debug, Default)]
pub(super) struct Congestion {
    /// The price of a unit of weight, by the number of wavelengths in use.
    factors: Vec<f32>,
    typical_weight: f32,
    /// By fibre: the wavelengths that are not free, and the price of lighting one.
    used: Vec<u32>,
    prices: Vec<f32>,
    least_factor: f64,
    /// The share of a wavelength that the request takes.
    share: f64,
}

impl Congestion {
    pub(super) fn measure(&mut self, want: &Want<'_>) {
        let (network, occupancy) = (want.network, want.occupancy);
        if self.factors.is_empty() {
            let limit = network.wavelength_limit();
            self.factors = (0..=limit).map(|used| 1.0 + 8.0 * (used as f32 / limit as f32).powi(4)).collect();
            self.typical_weight = typical_weight(network.link_ids().map(|link| network.weight(link))) as f32;
        }
        self.used.clear();
        self.used.resize(network.fibre_count(), 0);
        for band in occupancy.bands() {
            let touched = band.word(want.allowed) & !occupancy.untouched(band);
            if touched != 0 {
                for (used, free) in self.used.iter_mut().zip(occupancy.free_everywhere(band)) {
                    *used += (touched & !free).count_ones();
                }
            }
        }
        let price = |(fibre, &used): (usize, &u32)| {
            self.factors[used as usize] * network.weight(FibreId::new(fibre).link()) as f32
        };
        self.prices.clear();
        self.prices.extend(self.used.iter().enumerate().map(price));
        self.least_factor = self.factors[self.used.iter().copied().min().unwrap_or(0) as usize].into();
        self.share = f64::from(want.rate) / f64::from(network.wavelength_capacity());
    }

    /// The prices of a working path, for a search that lists routes.
    pub(super) fn of_working_paths(&self, want: &Want<'_>, prices: &mut FibrePrices) {
        let share = if want.grooms() { self.share as f32 } else { 0.0 };
        let full = self.factors.len() as u32 - 1;
        let to_light =
            |(&price, &used): (&f32, &u32)| if used == full { f32::INFINITY } else { price * (1.0 - share) };
        prices.to_use.clear();
        prices.to_use.extend(self.prices.iter().map(|price| price * share));
        prices.to_light.clear();
        prices.to_light.extend(self.prices.iter().zip(&self.used).map(to_light));
        prices.typical = self.typical_weight;
    }

    /// What another search must be able to save to be made.
    #[inline]
    pub(super) fn least_gain(&self) -> f64 {
        LEAST_GAIN * self.share * f64::from(self.typical_weight)
    }

    /// How busy the links of a failure are, from 0 to 1 for each. The more working paths it cuts, the more
    /// spare channels it claims already.
    #[inline]
    fn busyness(&self, want: &Want<'_>, failure: FailureId) -> f64 {
        let fibres = want.network.links_cut_by(failure).iter().flat_map(|link| link.fibres());
        let used: u32 = fibres.map(|fibre| self.used[fibre.index()]).sum();
        f64::from(used) / (2 * (self.factors.len() - 1)) as f64
    }
}

impl Prices for &Congestion {
    const EXPOSURES_TRIED: usize = 4;
    const TIES_COMPARED: usize = 8;

    /// In full for the channels that a lightpath lights, and for the lit ones, the part that it takes of them.
    #[inline]
    fn pricer(&self, want: &Want<'_>, load: Load<'_>) -> impl Fn(&Lightpath, u64) -> f64 {
        let claim = match load.role() {
            Role::Shared(failures) => failures
                .iter()
                .map(|&failure| CLAIM * (1.0 + 2.0 * self.busyness(want, failure)))
                .sum::<f64>()
                .min(1.0),
            _ => 1.0,
        };
        move |path, _| {
            let price_on = |&fibre: &FibreId| {
                let is_dark = want.occupancy.is_free(Channel::new(fibre, path.wavelength()));
                f64::from(self.prices[fibre.index()]) * if is_dark { 1.0 } else { self.share * claim }
            };
            path.route().fibres().iter().map(price_on).sum()
        }
    }

    #[inline]
    fn weight_limit(&self, _: &Want<'_>, _: Load<'_>, limit: f64) -> f64 {
        (limit - self.least_gain()) / self.least_factor
    }

    #[inline]
    fn pressure(&self, want: &Want<'_>, failure: FailureId, _: &mut Random) -> f64 {
        self.busyness(want, failure)
    }
}
