//! What a channel costs when its fibre fills up: `weight × (1 + 8u⁴)`, where `u` is the share of the fibre
//! that is in use. That is nearly flat up to half the wavelengths, and nine times as much on a full fibre.
//! On a flexible grid the factor is `1 + u⁴`, since there other prices see a fibre fill up too.

use lightpath_model::{FailureId, FibreId};

use crate::placing::{FibrePrices, PlacementTask, typical_weight};

const STEEPNESS: f32 = 8.0;
const FLEXIBLE_STEEPNESS: f32 = 1.0;
/// Searches that could save less than this share of a typical channel take half the time and block no less.
const LEAST_GAIN: f64 = 0.5;

/// The state of every fibre, as one request meets it.
#[derive(Clone, Debug, Default)]
pub(super) struct Congestion {
    /// `u⁴`, by the number of wavelengths that are not free.
    crowding: Vec<f32>,
    /// By link.
    unavailable: Vec<u32>,
    typical_weight: f32,
    /// By fibre: the price of lighting a channel. It is measured for a fixed grid alone.
    prices: Vec<f32>,
    least_factor: f64,
    /// The share of a wavelength that the request takes.
    share: f64,
}

impl Congestion {
    #[inline]
    pub(super) fn measure(&mut self, task: &PlacementTask<'_>) {
        let network = task.network;
        if self.crowding.is_empty() {
            let limit = network.wavelength_limit();
            self.crowding = (0..=limit).map(|used| (used as f32 / limit as f32).powi(4)).collect();
            self.unavailable = network.links().iter().map(|link| link.unavailable().len() as u32).collect();
            self.typical_weight = typical_weight(network.link_ids().map(|link| network.weight(link))) as f32;
        }
        self.share = f64::from(task.rate) / f64::from(network.wavelength_capacity());
        if task.is_plain {
            let mut least = f32::MAX;
            self.prices.resize(network.fibre_count(), 0.0);
            for fibre in (0..network.fibre_count()).map(FibreId::new) {
                let factor = 1.0 + STEEPNESS * self.crowding[self.used(task, fibre)];
                self.prices[fibre.index()] = factor * network.weight(fibre.link()) as f32;
                least = if factor < least { factor } else { least };
            }
            self.least_factor = least.into();
        }
    }

    /// The price of lighting a channel of a fixed grid.
    #[inline]
    pub(super) fn price(&self, fibre: FibreId) -> f64 {
        self.prices[fibre.index()].into()
    }

    /// The price of lighting a slot of a flexible grid.
    #[inline]
    pub(super) fn slot_price(&self, task: &PlacementTask<'_>, fibre: FibreId) -> f32 {
        (1.0 + FLEXIBLE_STEEPNESS * self.crowding[self.used(task, fibre)])
            * task.network.weight(fibre.link()) as f32
    }

    #[inline]
    pub(super) fn share(&self) -> f64 {
        self.share
    }

    #[inline]
    pub(super) fn typical_weight(&self) -> f64 {
        self.typical_weight.into()
    }

    /// The prices of a working path, for a search that lists routes.
    pub(super) fn of_working_paths(&self, task: &PlacementTask<'_>, prices: &mut FibrePrices) {
        let share = if task.grooms() { self.share as f32 } else { 0.0 };
        let is_full = |fibre| self.used(task, FibreId::new(fibre)) == self.crowding.len() - 1;
        let to_light = |(fibre, &price): (usize, &f32)| {
            if is_full(fibre) { f32::INFINITY } else { price * (1.0 - share) }
        };
        prices.to_use.clear();
        prices.to_use.extend(self.prices.iter().map(|price| price * share));
        prices.to_light.clear();
        prices.to_light.extend(self.prices.iter().enumerate().map(to_light));
        prices.typical = self.typical_weight;
    }

    /// What another search must be able to save to be made.
    #[inline]
    pub(super) fn least_gain(&self) -> f64 {
        LEAST_GAIN * self.share * self.typical_weight()
    }

    /// The weight that a lightpath of a fixed grid must light less than, to be worth a look below `limit`.
    #[inline]
    pub(super) fn weight_limit(&self, limit: f64) -> f64 {
        (limit - self.least_gain()) / self.least_factor
    }

    /// How busy the links of a failure are, from 0 to 1 for each. The more working paths it cuts, the more
    /// spare channels it claims already.
    #[inline]
    pub(super) fn busyness(&self, task: &PlacementTask<'_>, failure: FailureId) -> f64 {
        let fibres = task.network.links_cut_by(failure).iter().flat_map(|link| link.fibres());
        fibres.map(|fibre| self.used(task, fibre)).sum::<usize>() as f64
            / (2 * (self.crowding.len() - 1)) as f64
    }

    /// The wavelengths of a fibre that are not free.
    #[inline(always)]
    fn used(&self, task: &PlacementTask<'_>, fibre: FibreId) -> usize {
        task.occupancy.load(fibre) + self.unavailable[fibre.link().index()] as usize
    }
}
