//! Prices that follow the loads: the multipliers of an augmented Lagrangian with an exponential penalty.
//!
//! The best prices lie on the failures that load a resource the most. Each *cell*, a resource `e` under a failure `f`,
//! has a weight that grows with its load, and the resource's cost is split in proportion:
//!
//! ```text
//! weight(e, f) = exp(level(e, f) + s b(e, f))
//! p(e, f)      = c(e) weight(e, f) / Σ weight(e, g)     over all failures g
//! ```
//!
//! `s` is the *steepness*. Connections move to columns that are cheaper at these prices, and after each sweep
//! over all demands a share of `s b(e, f)`, the *stride*, is added to the level. So the levels remember which
//! cells stay full, and the prices settle on the best ones, which a fixed level would only come near.
//!
//! For the fewest wavelengths the load is `w(e) + b(e, f)`, and all cells share one price of 1. For `mlps` a
//! resource's penalty is `weight / (1 + exp(-x))`, where `x` follows its working paths beyond the first in the
//! same way.

use super::column::{Column, Difference, Usage};
use super::loads::{Cells, Loads};
use super::relaxation::Relaxation;

/// No weight falls further than this below the highest of its rivals, as a logarithm, so it can come back.
const FLOOR: f32 = -16.0;
/// How much a weight's logarithm grows with a typical resource's load.
const STEEPNESS: f64 = 10.0;

/// A cell's price is its weight times its resource's unit.
#[derive(Clone, Debug)]
pub(super) struct DualPrices<'a> {
    relaxation: &'a Relaxation<'a>,
    pub(super) loads: Loads,
    /// By resource: the cost that is split.
    pub(super) costs: Vec<f64>,
    /// How much a weight's logarithm grows with one wavelength of load.
    steepness: f64,
    levels: Cells,
    pub(super) weights: Cells,
    /// By resource: the sum of its weights, and the price of a weight of 1.
    sums: Vec<f64>,
    units: Vec<f64>,
    /// The steepness and, by resource, the levels of the penalties.
    penalty_steepness: f64,
    penalty_levels: Vec<f64>,
}

impl<'a> DualPrices<'a> {
    /// Even prices, with no load.
    pub(super) fn new(relaxation: &'a Relaxation<'a>) -> Self {
        let by_resource = vec![0.0; relaxation.resources()];
        let mut prices = Self {
            relaxation,
            loads: Loads::new(relaxation),
            costs: (0..relaxation.resources()).map(|resource| relaxation.resource_cost(resource)).collect(),
            steepness: 0.0,
            levels: Cells::new(relaxation),
            weights: Cells::new(relaxation),
            sums: by_resource.clone(),
            units: by_resource.clone(),
            penalty_steepness: 0.0,
            penalty_levels: by_resource,
        };
        prices.update(0.0);
        prices
    }

    /// Makes the steepness suit the size of the loads.
    pub(super) fn calibrate(&mut self) {
        let resources = self.relaxation.fibre_resources() as f64;
        self.steepness = match self.relaxation.counts_wavelengths() {
            true => STEEPNESS / self.loads.value(self.relaxation),
            false => STEEPNESS * resources / self.loads.first_routes().take(resources as usize).sum::<f64>(),
        };
        self.penalty_steepness = (resources / self.loads.paths.iter().sum::<f64>()).min(1.0);
    }

    /// Adds the share `stride` of each load's effect to its level, and works all prices out afresh.
    pub(super) fn update(&mut self, stride: f64) {
        let (relaxation, resources) = (self.relaxation, 0..self.sums.len());
        if relaxation.counts_wavelengths() {
            let highest = resources
                .clone()
                .map(|resource| self.raise_levels(resource, stride))
                .fold(f32::MIN, f32::max);
            for resource in resources {
                self.set_weights(resource, highest);
            }
            self.units.fill(self.sums.iter().sum::<f64>().recip());
        } else {
            for resource in resources {
                let highest = self.raise_levels(resource, stride);
                self.set_weights(resource, highest);
                self.units[resource] = self.costs[resource] / self.sums[resource];
            }
        }
        let widest = 2.0 * f64::from(FLOOR).abs();
        for (level, paths) in self.penalty_levels.iter_mut().zip(&self.loads.paths) {
            *level = (*level + stride * self.penalty_steepness * (paths - 1.0)).clamp(-widest, widest);
        }
    }

    /// Leaves the logarithms of a resource's weights in their place, and returns the highest.
    fn raise_levels(&mut self, resource: usize, stride: f64) -> f32 {
        let working =
            if self.relaxation.counts_wavelengths() { self.loads.working[resource] as f32 } else { 0.0 };
        let cells = self.levels.of_mut(resource).iter_mut().zip(self.weights.of_mut(resource));
        for ((level, logarithm), spare) in cells.zip(self.loads.spare.of(resource)) {
            let pressure = self.steepness as f32 * (working + spare);
            *level += stride as f32 * pressure;
            *logarithm = *level + pressure;
        }
        self.weights.highest(resource)
    }

    /// Turns a resource's logarithms into weights, such that the `highest` becomes 1.
    fn set_weights(&mut self, resource: usize, highest: f32) {
        let (lowest, mut sum) = (FLOOR.exp(), 0.0);
        for (level, weight) in self.levels.of_mut(resource).iter_mut().zip(self.weights.of_mut(resource)) {
            let below = *weight - highest;
            *level += below.max(FLOOR) - *weight;
            *weight = if below > FLOOR { below.exp() } else { lowest };
            sum += f64::from(*weight);
        }
        self.sums[resource] = sum;
    }

    #[inline]
    fn working_price(&self, resource: usize) -> f64 {
        self.units[resource] * self.sums[resource]
    }

    /// The price of a working wavelength on each resource, without the errors that shifts have gathered.
    pub(super) fn resource_prices(&self) -> Vec<f64> {
        if !self.relaxation.counts_wavelengths() {
            return self.costs.clone();
        }
        let total: f64 = self.sums.iter().sum();
        self.sums.iter().map(|sum| sum / total).collect()
    }

    /// What `mlps` charges each working path on a resource: from 0 to its weight.
    #[inline]
    pub(super) fn penalty(&self, resource: usize) -> f64 {
        let weight = self.relaxation.sharing_weight();
        // Before there are loads nothing is charged, so the first bound is that of the cost alone.
        if weight == 0.0 || self.penalty_steepness == 0.0 || resource >= self.relaxation.fibre_resources() {
            return 0.0;
        }
        let log_odds =
            self.penalty_levels[resource] + self.penalty_steepness * (self.loads.paths[resource] - 1.0);
        weight / (1.0 + (-log_odds).exp())
    }

    /// The price of one connection on this column.
    pub(super) fn of(&self, column: &Column, rate: f64) -> f64 {
        let steady = |usage: &Usage| {
            rate * usage.amount() * self.working_price(usage.resource()) + self.penalty(usage.resource())
        };
        let working: f64 = column.working.iter().map(steady).sum();
        let spare = column.spare().map(|(usage, scenarios)| {
            usage.amount() * self.units[usage.resource()] * self.weights.sum(usage.resource(), scenarios)
        });
        working + rate * spare.sum::<f64>()
    }

    /// Moves up to `most` connections to a column that is cheaper by `gain`, by one Newton step towards
    /// equal prices. Returns how many.
    pub(super) fn shift(&mut self, from: &Column, to: &Column, rate: f64, gain: f64, most: f64) -> f64 {
        let working = Difference::between(&from.working, &to.working);
        let curvature = self.curvature(from, to, &working, rate);
        // No weight changes by more than a factor of e.
        let moved =
            most.min(gain / curvature).min(1.0 / (self.steepness * rate * from.widest.max(to.widest)));
        let factor = (self.steepness * rate * moved).exp();
        for (usages, connections, factor) in
            [(&working.lost, -moved, factor.recip()), (&working.gained, moved, factor)]
        {
            self.loads.add_working(usages, connections, rate);
            if self.relaxation.counts_wavelengths() {
                for usage in usages {
                    self.units[usage.resource()] *= usage.raise(factor);
                }
            }
        }
        from.compare_spare(to, |usage, lost, gained| {
            let (resource, factor) = (usage.resource(), usage.raise(factor));
            let mut sum = self.sums[resource];
            for (scenarios, connections, factor) in [(lost, -moved, factor.recip()), (gained, moved, factor)]
            {
                let before = self.weights.sum(resource, scenarios);
                sum = (sum - before).max(0.0) + before * factor;
                self.weights.change(resource, scenarios, |weight| weight * factor as f32);
                self.loads.add_spare(usage, scenarios, connections * rate);
            }
            if !self.relaxation.counts_wavelengths() {
                self.units[resource] *= self.sums[resource] / sum;
            }
            self.sums[resource] = sum;
        });
        moved
    }

    /// How fast the difference in price between two columns shrinks, for each connection that moves.
    fn curvature(&self, from: &Column, to: &Column, working: &Difference<Usage>, rate: f64) -> f64 {
        let (mut changing, mut penalties) = (0.0, 0.0);
        from.compare_spare(to, |usage, lost, gained| {
            let weight =
                self.weights.sum(usage.resource(), lost) + self.weights.sum(usage.resource(), gained);
            changing += usage.amount().powi(2) * self.units[usage.resource()] * weight;
        });
        for usage in working.lost.iter().chain(&working.gained) {
            penalties += self.penalty(usage.resource());
            if self.relaxation.counts_wavelengths() {
                changing += usage.amount().powi(2) * self.working_price(usage.resource());
            }
        }
        self.steepness * rate * rate * changing + 0.5 * self.penalty_steepness * penalties
    }
}
