//! Tolls that steer shared backups away from the claims that others need.
//!
//! Counting channels alone leaves wide plateaus: a backup that shares costs nothing, however much it takes
//! from the rest. But a fibre needs as many spare channels as the worst failure switches onto it. So its
//! weight is spread over the failures, mostly on those that switch the most backups onto it, and a backup
//! pays for each failure that it claims there. These are rough dual prices of the spare capacity. Working
//! paths pay a like toll, which keeps the balance between the two. Both grow on a fibre that is nearly full.
//!
//! Under thin traffic it is mostly chance which failure is a fibre's worst, so the tolls count for less.
//!
//! Tolls are for one slot. A node's regenerators follow the same rule as a fibre's channels, so each node has a
//! resource of tolls after those of the fibres. Dedicated backups pay as working paths do.

use lightpath_model::{FailureId, FibreId, Lightpath, NodeId, Protection, Random, Segment};
use lightpath_wavelength::Occupancy;

use super::problem::Problem;
use crate::ledger::{Load, Role};
use crate::placing::{FibrePrices, Placement};

/// The most tolls that are kept: one for each failure and fibre.
const MOST_TOLLS: usize = 1 << 22;
/// What a fibre's tolls on backups add up to, as a multiple of its weight.
const BACKUP_RATE: f32 = 3.0;
/// The like multiple for working paths. It is lower, as backups never claim every failure with a toll.
const WORKING_RATE: f32 = 2.2;
/// The tolls count in full where the worst failure switches this many backups onto the mean fibre, and in
/// proportion below.
const FULL_DEPTH: f32 = 20.0;
/// What a failure counts for on a fibre onto which it switches nothing.
const IDLE_CLAIMS: f32 = 0.3;
/// In a larger network the search by price takes too long, and the tolls only judge what the layered
/// search finds. They are then halved.
const MOST_NODES_STEERED: usize = 128;
/// The most noise on a fibre, and on a whole backup as far as limits go, in typical channels.
const FIBRE_NOISE: f32 = 0.08;
const ROUTE_NOISE: f32 = 0.32;
/// The different rows of noise.
const NOISE_ROWS: usize = 4096;
/// What a full fibre counts for beyond its weight, in typical channels. It falls with the twelfth power.
const CROWDING: f32 = 0.7;
/// Above this share of the wavelengths a fibre's surcharge grows with each update, and below it shrinks.
const WANTED_FILL: f32 = 0.99;
const OVERLOAD_GAIN: f32 = 0.8;
const MOST_OVERLOAD: f32 = 5.0;

#[derive(Clone, Debug)]
pub(crate) struct Tolls {
    /// By failure, then resource.
    backup: Vec<f32>,
    resources: Vec<Resource>,
    fibre_count: usize,
    /// What lighting a channel or adding a regenerator costs, by resource.
    weights: Vec<f32>,
    /// Small random prices. A search takes a row from anywhere in it.
    noise: Vec<f32>,
    typical: f32,
    least_weight: f32,
    /// The share of the links' weights that counts, by the depth of the traffic.
    scale: f32,
    has_learnt: bool,
    /// Whether backups take the route of the least price, or only choose by it among those that light least.
    pub(crate) steers_backups: bool,
    /// Whether some fibre is so crowded that a working path should look for a way round it.
    pub(crate) steers_working_paths: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Resource {
    /// What its tolls are multiples of: its weight, and the two surcharges below.
    base: f32,
    /// In typical channels: one that follows its fill, and one that adds up how long it has been too full.
    crowding: f32,
    overload: f32,
}

/// How strong each failure's claim on each fibre is. It is the sixth power of the backups that the failure
/// switches onto the fibre, so the worst few failures have nearly all.
struct Strengths {
    /// By failure, then fibre.
    by_cell: Vec<f32>,
    /// By fibre.
    totals: Vec<f32>,
    /// The backups that its worst failure switches onto the mean fibre.
    depth: f32,
}

impl Tolls {
    /// `None` unless backups share whole wavelengths, in a network small enough for the table.
    pub(crate) fn for_problem(problem: &Problem<'_>, random: &mut Random) -> Option<Self> {
        let (network, fibres) = (problem.network, problem.network.fibre_count());
        if !problem.shares_backups || problem.instance.needs_grooming() {
            return None;
        }
        let weight = |fibre| network.weight(FibreId::new(fibre).link()) as f32 * network.directions() as f32;
        let mut weights: Vec<f32> = (0..fibres).map(weight).collect();
        if network.has_regenerators() && problem.regenerator_weight > 0.0 {
            weights.resize(fibres + network.node_count(), problem.regenerator_weight as f32);
        }
        let size = weights.len().checked_mul(network.failure_count()).filter(|&size| size <= MOST_TOLLS)?;
        let typical = problem.slot_price() as f32;
        Some(Self {
            backup: vec![0.0; size],
            resources: vec![Resource::default(); weights.len()],
            fibre_count: fibres,
            weights,
            noise: (0..fibres + NOISE_ROWS).map(|_| random.unit() as f32 * FIBRE_NOISE * typical).collect(),
            typical,
            least_weight: (0..fibres).map(weight).fold(typical, f32::min),
            scale: 0.0,
            has_learnt: false,
            steers_backups: network.node_count() <= MOST_NODES_STEERED,
            steers_working_paths: false,
        })
    }

    /// Moves the tolls a share `rate` of the way to those that these placements suggest, in a plan that
    /// is to fit into a number of `wavelengths`.
    pub(crate) fn learn(
        &mut self,
        problem: &Problem<'_>,
        occupancy: &Occupancy,
        wavelengths: usize,
        placements: &[Option<Placement>],
        rate: f32,
    ) {
        let rate = if std::mem::replace(&mut self.has_learnt, true) { rate } else { 1.0 };
        let Strengths { by_cell, totals, depth } = self.strengths(problem, placements);
        let full_scale = if self.steers_backups { 1.0 } else { 0.5 };
        self.scale = (depth / FULL_DEPTH).min(full_scale);
        for (index, (fibre, weight)) in self.resources.iter_mut().zip(&self.weights).enumerate() {
            let fill = occupancy.load(FibreId::new(index)) as f32 / wavelengths.max(1) as f32;
            fibre.crowding += rate * (CROWDING * sixth_power(fill.clamp(0.1, 1.0)).powi(2) - fibre.crowding);
            fibre.overload =
                (fibre.overload + OVERLOAD_GAIN * (fill - WANTED_FILL).min(0.1)).clamp(0.0, MOST_OVERLOAD);
            fibre.base = self.scale * weight + full_scale * self.typical * (fibre.crowding + fibre.overload);
        }
        self.steers_working_paths = self.resources.iter().any(|fibre| fibre.crowding > 0.1);

        let rows = self.backup.chunks_mut(self.resources.len()).zip(by_cell.chunks(self.resources.len()));
        for (tolls, strengths) in rows {
            for ((toll, strength), (total, fibre)) in
                tolls.iter_mut().zip(strengths).zip(totals.iter().zip(&self.resources))
            {
                // Shares near zero would make the arithmetic slow.
                let share = (strength / total).max(1e-9);
                *toll += rate * (share * BACKUP_RATE * fibre.base - *toll);
            }
        }
    }

    fn strengths(&self, problem: &Problem<'_>, placements: &[Option<Placement>]) -> Strengths {
        let (mut cells, mut totals) = (vec![IDLE_CLAIMS; self.backup.len()], vec![0.0; self.resources.len()]);
        let (network, per_slot) = (problem.network, problem.typical_slots.recip() as f32);
        for (connection, placement) in problem.all_connections().zip(placements) {
            let Some(placement) =
                placement.as_ref().filter(|_| problem.protection(connection) == Protection::Shared)
            else {
                continue;
            };
            let Some(backup) = placement.backup() else { continue };
            let mut claim = |resource: usize, amount: f32| {
                for failure in placement.protected() {
                    cells[failure.index() * totals.len() + resource] += amount;
                }
            };
            for (fibre, block) in backup.lit_fibres(network) {
                claim(fibre.index(), block.slots() as f32 * per_slot);
            }
            for resource in backup.regenerators(network).filter_map(|node| self.resource_of(node)) {
                claim(resource, 1.0);
            }
        }
        let mut worst = vec![0.0f32; totals.len()];
        for row in cells.chunks_mut(totals.len()) {
            for ((cell, total), worst) in row.iter_mut().zip(&mut totals).zip(&mut worst) {
                *worst = worst.max(*cell);
                *cell = sixth_power(*cell);
                *total += *cell;
            }
        }
        Strengths {
            by_cell: cells,
            totals,
            depth: worst[..self.fibre_count].iter().sum::<f32>() / self.fibre_count as f32,
        }
    }

    /// What a working path pays at the least for each unit of weight.
    #[inline]
    pub(crate) fn least_working_rate(&self) -> f64 {
        (self.scale * WORKING_RATE).into()
    }

    #[inline]
    pub(crate) fn on_working_fibre(&self, fibre: FibreId) -> f32 {
        WORKING_RATE * self.resources[fibre.index()].base
    }

    /// The toll of a lightpath with this load, with its regenerators.
    #[inline(always)]
    pub(crate) fn on(&self, problem: &Problem<'_>, path: &Lightpath, load: Load<'_>) -> f64 {
        if path.is_regenerated() {
            return self.on_regenerated(problem, path, load);
        }
        self.on_segment(Segment::new(path.route().fibres(), path.tuning()), load)
    }

    #[inline(never)]
    fn on_regenerated(&self, problem: &Problem<'_>, path: &Lightpath, load: Load<'_>) -> f64 {
        let regenerators =
            path.regenerators(problem.network).map(|node| self.on_regenerator(node, load.role()));
        regenerators.chain(path.segments().map(|segment| self.on_segment(segment, load))).sum()
    }

    #[inline(always)]
    fn on_segment(&self, segment: Segment<'_>, load: Load<'_>) -> f64 {
        let per_slot = match load.role() {
            Role::Shared(failures) => self.on_backup_fibres(segment.fibres(), failures),
            _ => self.on_steady_fibres(segment.fibres()),
        };
        per_slot * segment.tuning().slots() as f64
    }

    /// For one slot that is always on.
    #[inline]
    pub(crate) fn on_steady_fibres(&self, fibres: &[FibreId]) -> f64 {
        fibres.iter().map(|&fibre| f64::from(self.on_working_fibre(fibre))).sum()
    }

    /// For one slot of a backup that serves `failures`.
    #[inline]
    pub(crate) fn on_backup_fibres(&self, fibres: &[FibreId], failures: &[FailureId]) -> f64 {
        let under = |&failure: &FailureId| {
            let row = self.row(failure);
            fibres.iter().map(|fibre| row[fibre.index()]).sum::<f32>()
        };
        f64::from(failures.iter().map(under).sum::<f32>())
    }

    #[inline]
    pub(crate) fn on_regenerator(&self, node: NodeId, role: Role<'_>) -> f64 {
        let Some(resource) = self.resource_of(node) else { return 0.0 };
        f64::from(match role {
            Role::Shared(failures) => failures.iter().map(|&failure| self.row(failure)[resource]).sum(),
            _ => WORKING_RATE * self.resources[resource].base,
        })
    }

    #[inline]
    fn resource_of(&self, node: NodeId) -> Option<usize> {
        Some(self.fibre_count + node.index()).filter(|&resource| resource < self.resources.len())
    }

    /// The prices of a backup that serves `failures`, with a little noise so that its route varies.
    pub(crate) fn backup_prices(
        &self,
        failures: &[FailureId],
        random: &mut Random,
        prices: &mut FibrePrices,
    ) {
        prices.to_use.clear();
        prices.to_use.extend_from_slice(&self.noise[random.below(NOISE_ROWS)..][..self.fibre_count]);
        for &failure in failures {
            for (price, toll) in prices.to_use.iter_mut().zip(self.row(failure)) {
                *price += toll;
            }
        }
        prices.to_light.clear();
        prices.to_light.extend_from_slice(&self.weights[..self.fibre_count]);
        prices.least_to_light = self.least_weight;
        (prices.typical, prices.noise) = (self.typical, ROUTE_NOISE * self.typical);
    }

    #[inline]
    fn row(&self, failure: FailureId) -> &[f32] {
        &self.backup[failure.index() * self.resources.len()..][..self.resources.len()]
    }
}

#[inline]
fn sixth_power(value: f32) -> f32 {
    let cube = value * value * value;
    cube * cube
}
