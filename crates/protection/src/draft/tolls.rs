//! Tolls that steer shared backups away from the claims that others need.
//!
//! Counting channels alone leaves wide plateaus: a backup that shares costs nothing, however much it takes
//! from the rest. But a fibre needs as many spare channels as the worst failure switches onto it. So its
//! weight is spread over the failures, mostly on those that switch the most backups onto it, and a backup
//! pays for each failure that it claims there. These are rough dual prices of the spare capacity. Working
//! paths pay a like toll, which keeps the balance between the two. Both grow on a fibre that is nearly full.

use lightpath_model::{FailureId, FibreId, Network, Protection, Random, Route};
use lightpath_wavelength::Occupancy;

use super::problem::Problem;
use crate::placing::{FibrePrices, Placement};
use crate::tune;

/// The most tolls that are kept: one for each failure and fibre.
const MOST_TOLLS: usize = 1 << 22;
/// What a failure counts for on a fibre onto which it switches nothing.
const IDLE_CLAIMS: f32 = 0.3;

#[derive(Clone, Debug)]
pub(crate) struct Tolls {
    fibres: usize,
    /// By failure, then fibre.
    backup: Vec<f32>,
    /// By fibre: what lighting a channel costs, the toll of a working path, and how crowded it is.
    weights: Vec<f32>,
    working: Vec<f32>,
    crowding: Vec<f32>,
    overload: Vec<f32>,
    /// Twice a row's length of small random prices. A search takes a row from anywhere in it.
    noise: Vec<f32>,
    typical: f32,
    least_weight: f32,
    has_learnt: bool,
    /// Whether backups take the route of the least price, or only choose by it among those that light least.
    pub(crate) steers_backups: bool,
    /// Whether some fibre is so crowded that a working path should look for a way round it.
    pub(crate) steers_working_paths: bool,
}

impl Tolls {
    /// `None` unless backups share whole wavelengths, in a network small enough for the table.
    pub(crate) fn for_problem(problem: &Problem<'_>, random: &mut Random) -> Option<Self> {
        let (network, fibres) = (problem.network, problem.network.fibre_count());
        if problem.protection != Protection::Shared || problem.instance.needs_grooming() {
            return None;
        }
        let size = fibres.checked_mul(network.failure_count()).filter(|&size| size <= MOST_TOLLS)?;
        let weight =
            |fibre| (network.weight(FibreId::new(fibre).link()) as usize * network.directions()) as f32;
        let typical = problem.channel_price() as f32;
        Some(Self {
            fibres,
            backup: vec![0.0; size],
            weights: (0..fibres).map(weight).collect(),
            working: vec![0.0; fibres],
            crowding: vec![0.0; fibres],
            overload: vec![0.0; fibres],
            noise: (0..fibres + 4096)
                .map(|_| random.unit() as f32 * tune!("NZ", 0.08) as f32 * typical)
                .collect(),
            typical,
            least_weight: (0..fibres).map(weight).fold(typical, f32::min),
            has_learnt: false,
            steers_working_paths: false,
            steers_backups: network.node_count() <= tune!("STEER", 128.0) as usize,
        })
    }

    /// Moves the tolls a share `rate` of the way to those that these placements suggest, in a plan that
    /// is to fit into a number of `wavelengths`.
    pub(crate) fn learn(
        &mut self,
        occupancy: &Occupancy,
        wavelengths: usize,
        placements: &[Option<Placement>],
        rate: f32,
    ) {
        let rate = if std::mem::replace(&mut self.has_learnt, true) { rate } else { 1.0 };
        let mut totals = Vec::with_capacity(self.fibres);
        for fibre in 0..self.fibres {
            let fill = occupancy.load(FibreId::new(fibre)) as f32 / wavelengths.max(1) as f32;
            let crowding = tune!("CR", 0.7) as f32 * fill.min(1.0).powi(tune!("CP", 12.0) as i32);
            self.crowding[fibre] += rate * (crowding - self.crowding[fibre]);
            let overload =
                self.overload[fibre] + tune!("OR", 0.3) as f32 * (fill - tune!("OF", 0.99) as f32).min(0.1);
            self.overload[fibre] = overload.clamp(0.0, tune!("OM", 2.0) as f32);
            let weight = self.weights[fibre] + self.typical * (self.crowding[fibre] + self.overload[fibre]);
            self.working[fibre] = tune!("WT", 2.2) as f32 * weight;
            totals.push(tune!("BT", 3.0) as f32 * weight);
        }
        self.steers_working_paths = self.crowding.iter().any(|&crowding| crowding > 0.1);
        let shares = self.shares(occupancy.network(), placements);
        for (tolls, shares) in self.backup.chunks_mut(self.fibres).zip(shares.chunks(self.fibres)) {
            for ((toll, share), total) in tolls.iter_mut().zip(shares).zip(&totals) {
                *toll += rate * (share * total - *toll);
            }
        }
    }

    /// Each failure's share of each fibre. It grows with the sixth power of the backups that the failure
    /// switches onto the fibre, so the worst few failures have nearly all.
    fn shares(&self, network: &Network, placements: &[Option<Placement>]) -> Vec<f32> {
        let mut cells = vec![IDLE_CLAIMS; self.backup.len()];
        for placement in placements.iter().flatten() {
            for channel in placement.backup().into_iter().flat_map(|backup| backup.channels(network)) {
                for failure in placement.protected() {
                    cells[failure.index() * self.fibres + channel.fibre().index()] += 1.0;
                }
            }
        }
        let mut sums = vec![0.0; self.fibres];
        let power = tune!("PW", 6.0) as i32;
        for row in cells.chunks_mut(self.fibres) {
            for (cell, sum) in row.iter_mut().zip(&mut sums) {
                // A million claims to the sixth power still fit.
                *cell = if power == 6 {
                    (*cell * *cell * *cell) * (*cell * *cell * *cell)
                } else {
                    cell.powi(power)
                };
                *sum += *cell;
            }
        }
        for row in cells.chunks_mut(self.fibres) {
            for (cell, sum) in row.iter_mut().zip(&sums) {
                // Shares near zero would make the arithmetic slow.
                *cell = (*cell / sum).max(1e-9);
            }
        }
        cells
    }

    /// What a working path pays at the least for each unit of weight.
    #[inline]
    pub(crate) fn least_working_rate(&self) -> f64 {
        tune!("WT", 2.2)
    }

    #[inline]
    pub(crate) fn on_working_fibre(&self, fibre: FibreId) -> f32 {
        self.working[fibre.index()]
    }

    #[inline]
    pub(crate) fn on_working(&self, route: &Route) -> f64 {
        route.fibres().iter().map(|&fibre| f64::from(self.on_working_fibre(fibre))).sum()
    }

    #[inline]
    pub(crate) fn on_backup(&self, route: &Route, failures: &[FailureId]) -> f64 {
        let under = |&failure: &FailureId| {
            let row = self.row(failure);
            route.fibres().iter().map(|fibre| row[fibre.index()]).sum::<f32>()
        };
        f64::from(failures.iter().map(under).sum::<f32>())
    }

    /// The prices of a backup that serves `failures`, with a little noise so that its route varies.
    pub(crate) fn backup_prices(
        &self,
        failures: &[FailureId],
        random: &mut Random,
        prices: &mut FibrePrices,
    ) {
        prices.to_use.clear();
        prices
            .to_use
            .extend_from_slice(&self.noise[random.below(self.noise.len() - self.fibres)..][..self.fibres]);
        for &failure in failures {
            for (price, toll) in prices.to_use.iter_mut().zip(self.row(failure)) {
                *price += toll;
            }
        }
        prices.to_light.clone_from(&self.weights);
        prices.least_to_light = self.least_weight;
        (prices.typical, prices.noise) =
            (self.typical, (tune!("XS", 4.0) * tune!("NZ", 0.08)) as f32 * self.typical);
    }

    #[inline]
    fn row(&self, failure: FailureId) -> &[f32] {
        &self.backup[failure.index() * self.fibres..][..self.fibres]
    }
}
