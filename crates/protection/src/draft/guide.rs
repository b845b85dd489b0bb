use lightpath_model::{FailureId, Network, Protection, Route};

use super::{Draft, Problem};
use crate::Placement;

/// The most prices that a guide keeps: one for each failure and fibre.
const MOST_PRICES: usize = 1 << 22;
/// What a fibre's prices add up to, as a multiple of its weight.
const BACKUP_TOLL: f32 = 3.0;
/// The like multiple for working paths. It is a little lower, as backups never claim every priced failure.
const WORKING_TOLL: f64 = 2.5;
const LEARNING_RATE: f32 = 0.1;

/// Tolls that steer shared backups away from claims that others need.
///
/// Counting channels alone leaves wide plateaus: a backup that shares costs nothing, however much it
/// takes from the rest. So each fibre's weight is spread over the failures, mostly on those that switch
/// the most backups onto it, and a backup pays for the failures that it claims there. These are rough dual
/// prices of the spare capacity. Working paths pay a like toll, which keeps the balance between the two.
#[derive(Clone, Debug)]
pub(crate) struct Guide {
    failures: usize,
    /// By fibre, then failure.
    prices: Vec<f32>,
    loads: Vec<f32>,
    is_priced: bool,
}

impl Guide {
    /// `None` unless backups share whole wavelengths, in a network small enough for the table.
    pub(crate) fn for_problem(problem: &Problem<'_>) -> Option<Self> {
        let network = problem.network;
        if problem.protection != Protection::Shared || problem.instance.needs_grooming() {
            return None;
        }
        let size =
            network.fibre_count().checked_mul(network.failure_count()).filter(|&size| size <= MOST_PRICES)?;
        Some(Self {
            failures: network.failure_count(),
            prices: vec![0.0; size],
            loads: vec![0.0; size],
            is_priced: false,
        })
    }

    /// Moves the prices towards those that the draft's backups suggest.
    pub(crate) fn learn(&mut self, draft: &Draft<'_>) {
        let network = draft.network();
        // Unclaimed failures keep a small price.
        self.loads.fill(0.3);
        for placement in draft.placements().iter().flatten() {
            for channel in placement.backup().into_iter().flat_map(|backup| backup.channels(network)) {
                let loads = &mut self.loads[channel.fibre().index() * self.failures..][..self.failures];
                placement.protected().iter().for_each(|failure| loads[failure.index()] += 1.0);
            }
        }
        let rate = if std::mem::replace(&mut self.is_priced, true) { LEARNING_RATE } else { 1.0 };
        let rows = self.prices.chunks_mut(self.failures).zip(self.loads.chunks_mut(self.failures));
        for ((prices, loads), link) in rows.zip(network.link_ids().flat_map(|link| [link; 2])) {
            let top = loads.iter().copied().fold(0.0, f32::max);
            for load in loads.iter_mut() {
                // The twelfth power of the share, kept clear of the slow numbers near zero.
                let share = (*load / top).max(0.1);
                let cube = share * share * share;
                *load = cube * cube * cube * cube;
            }
            let weight = BACKUP_TOLL * network.weight(link) as f32 * network.directions() as f32;
            let scale = rate * weight / loads.iter().sum::<f32>();
            prices
                .iter_mut()
                .zip(loads)
                .for_each(|(price, load)| *price = (1.0 - rate) * *price + scale * *load);
        }
    }

    #[inline]
    pub(crate) fn working_toll(&self, weight: f64) -> f64 {
        WORKING_TOLL * weight
    }

    #[inline]
    pub(crate) fn backup_toll(&self, route: &Route, failures: &[FailureId]) -> f64 {
        let toll = route.fibres().iter().map(|fibre| {
            let prices = &self.prices[fibre.index() * self.failures..][..self.failures];
            failures.iter().map(|failure| prices[failure.index()]).sum::<f32>()
        });
        f64::from(toll.sum::<f32>())
    }

    pub(crate) fn toll(&self, network: &Network, placement: &Placement) -> f64 {
        let working = placement.working().route().weight(network) * network.directions() as u64;
        self.working_toll(working as f64)
            + placement.backup().map_or(0.0, |b| self.backup_toll(b.route(), placement.protected()))
    }
}
