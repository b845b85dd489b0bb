//! Prices that grow exponentially with the loads: the multipliers of an augmented Lagrangian.

use lightpath_model::FibreId;

use super::column::{Claim, Column, difference};
use super::relaxation::Relaxation;

/// No price falls further than this below the highest of its kind, as a logarithm, so it can come back.
const FLOOR: f64 = -16.0;
/// How much a price's logarithm grows with a typical span's load. From 3 to 30 it matters little.
const STEEPNESS: f64 = 10.0;
/// The share of a load's effect that stays in the levels after each sweep.
const DAMPING: f64 = 0.3;

/// The loads of a fractional routing.
#[derive(Clone, Debug)]
pub(super) struct Loads {
    /// Wavelengths of working traffic, by span.
    working: Vec<f64>,
    /// Working paths, by span.
    paths: Vec<f64>,
    /// Wavelengths of backups, by cell.
    spare: Vec<f64>,
}

impl Loads {
    pub(super) fn new(relaxation: &Relaxation<'_>) -> Self {
        let by_span = vec![0.0; relaxation.spans()];
        Self {
            spare: vec![0.0; by_span.len() * relaxation.scenarios()],
            paths: by_span.clone(),
            working: by_span,
        }
    }

    pub(super) fn add(&mut self, column: &Column, connections: f64, rate: f64) {
        column.working.iter().for_each(|&span| self.add_working(span, connections, rate));
        column.claims.iter().for_each(|claim| self.spare[claim.cell as usize] += connections * rate);
    }

    fn add_working(&mut self, span: u32, connections: f64, rate: f64) {
        self.working[span as usize] += connections * rate;
        self.paths[span as usize] += connections;
    }

    /// The wavelengths that each span needs.
    fn needs(&self) -> impl Iterator<Item = f64> {
        let worst = |row: &[f64]| row.iter().copied().fold(0.0, f64::max);
        let rows = self.spare.chunks(self.spare.len() / self.working.len());
        self.working.iter().zip(rows).map(move |(working, row)| working + worst(row))
    }

    /// The objective's value. No prices can prove more.
    pub(super) fn value(&self, relaxation: &Relaxation<'_>) -> f64 {
        if relaxation.counts_wavelengths() {
            return self.needs().fold(0.0, f64::max);
        }
        let cost: f64 = self.needs().enumerate().map(|(span, need)| need * relaxation.span_cost(span)).sum();
        cost + relaxation.sharing_weight()
            * self.paths.iter().map(|paths| (paths - 1.0).max(0.0)).sum::<f64>()
    }
}

/// A cell's price is its weight times its span's unit. The prices of a span's cells add up to the price
/// of a working wavelength there: its cost, or its share of the congestion.
#[derive(Clone, Debug)]
pub(super) struct Prices<'a> {
    relaxation: &'a Relaxation<'a>,
    pub(super) loads: Loads,
    /// How much a price's logarithm grows with one wavelength of load, and with one working path.
    steepness: f64,
    sharing_steepness: f64,
    /// What each weight's logarithm would be with no load.
    levels: Vec<f64>,
    weights: Vec<f64>,
    sums: Vec<f64>,
    units: Vec<f64>,
    /// By span, the log-odds with which its MLPS penalty is charged, but for the load's part.
    sharing_levels: Vec<f64>,
    changed_spans: Vec<(u32, bool)>,
    changed_claims: Vec<(Claim, bool)>,
}

impl<'a> Prices<'a> {
    /// Even prices, with no load.
    pub(super) fn new(relaxation: &'a Relaxation<'a>) -> Self {
        let loads = Loads::new(relaxation);
        let (by_cell, by_span) = (&loads.spare, &loads.working);
        let mut prices = Self {
            relaxation,
            steepness: 0.0,
            sharing_steepness: 0.0,
            levels: by_cell.clone(),
            weights: by_cell.clone(),
            sums: by_span.clone(),
            units: by_span.clone(),
            sharing_levels: by_span.clone(),
            changed_spans: Vec::new(),
            changed_claims: Vec::new(),
            loads,
        };
        prices.update();
        prices
    }

    /// Makes the steepness suit the size of the loads.
    pub(super) fn calibrate(&mut self) {
        let spans = self.sums.len() as f64;
        self.steepness = match self.relaxation.counts_wavelengths() {
            true => STEEPNESS / self.loads.value(self.relaxation),
            false => STEEPNESS * spans / self.loads.needs().sum::<f64>(),
        };
        self.sharing_steepness = (spans / self.loads.paths.iter().sum::<f64>()).min(1.0);
    }

    /// Moves the levels towards the loads, and works all prices out afresh.
    pub(super) fn update(&mut self) {
        let (relaxation, loads) = (self.relaxation, &self.loads);
        let (scenarios, congestion) = (relaxation.scenarios(), relaxation.counts_wavelengths());
        // For the fewest wavelengths all cells compete for one price; otherwise those of each span do.
        let rivals = if congestion { self.levels.len() } else { scenarios };
        let pressure = |span: usize, spare: f64| {
            self.steepness * (spare + if congestion { loads.working[span] } else { 0.0 })
        };
        let rows = self.levels.chunks_mut(scenarios).zip(self.weights.chunks_mut(scenarios));
        for (span, ((levels, weights), spare)) in rows.zip(loads.spare.chunks(scenarios)).enumerate() {
            for ((level, weight), &spare) in levels.iter_mut().zip(weights).zip(spare) {
                *level += DAMPING * pressure(span, spare);
                *weight = *level + pressure(span, spare);
            }
        }
        let lowest = FLOOR.exp();
        for (levels, weights) in self.levels.chunks_mut(rivals).zip(self.weights.chunks_mut(rivals)) {
            let highest = weights.iter().copied().fold(f64::MIN, f64::max);
            for (level, weight) in levels.iter_mut().zip(weights) {
                let below = *weight - highest;
                *level += below.max(FLOOR) - *weight;
                *weight = if below > FLOOR { below.exp() } else { lowest };
            }
        }
        self.sums
            .iter_mut()
            .zip(self.weights.chunks(scenarios))
            .for_each(|(sum, row)| *sum = row.iter().sum());
        let total: f64 = self.sums.iter().sum();
        for (span, unit) in self.units.iter_mut().enumerate() {
            *unit = if congestion { total.recip() } else { relaxation.span_cost(span) / self.sums[span] };
        }
        for (level, paths) in self.sharing_levels.iter_mut().zip(&loads.paths) {
            *level =
                (*level + DAMPING * self.sharing_steepness * (paths - 1.0)).clamp(2.0 * FLOOR, -2.0 * FLOOR);
        }
    }

    #[inline]
    fn working_price(&self, span: usize) -> f64 {
        self.units[span] * self.sums[span]
    }

    #[inline]
    fn claim_price(&self, claim: Claim) -> f64 {
        self.units[claim.span as usize] * self.weights[claim.cell as usize]
    }

    /// What MLPS charges each working path on a span: from 0 to its weight.
    #[inline]
    fn penalty(&self, span: usize) -> f64 {
        let weight = self.relaxation.sharing_weight();
        // Before there are loads nothing is charged, so the first bound is that of the cost alone.
        if weight == 0.0 || self.sharing_steepness == 0.0 {
            return 0.0;
        }
        let log_odds = self.sharing_levels[span] + self.sharing_steepness * (self.loads.paths[span] - 1.0);
        weight / (1.0 + (-log_odds).exp())
    }

    /// The price of one connection on this column.
    pub(super) fn of(&self, column: &Column, rate: f64) -> f64 {
        let spans = column.working.iter().map(|&span| span as usize);
        let working: f64 = spans.map(|span| rate * self.working_price(span) + self.penalty(span)).sum();
        working + rate * column.claims.iter().map(|&claim| self.claim_price(claim)).sum::<f64>()
    }

    /// Moves up to `most` connections to a column that is cheaper by `gain`, by one Newton step towards
    /// equal prices. Returns how many.
    pub(super) fn shift(&mut self, from: &Column, to: &Column, rate: f64, gain: f64, most: f64) -> f64 {
        let congestion = self.relaxation.counts_wavelengths();
        difference(&from.working, &to.working, &mut self.changed_spans);
        difference(&from.claims, &to.claims, &mut self.changed_claims);
        let spans = || self.changed_spans.iter().map(|&(span, _)| span as usize);
        let mut rising: f64 = self.changed_claims.iter().map(|&(claim, _)| self.claim_price(claim)).sum();
        if congestion {
            rising += spans().map(|span| self.working_price(span)).sum::<f64>();
        }
        let penalties: f64 = spans().map(|span| self.penalty(span)).sum();
        let curvature = self.steepness * rate * rate * rising + 0.5 * self.sharing_steepness * penalties;
        let moved = most.min(gain / curvature).min(1.0 / (self.steepness * rate));

        let factor = (self.steepness * rate * moved).exp();
        let (factors, amounts) = ([factor.recip(), factor], [-moved, moved]);
        for &(span, gains) in &self.changed_spans {
            self.loads.add_working(span, amounts[usize::from(gains)], rate);
            if congestion {
                self.units[span as usize] *= factors[usize::from(gains)];
            }
        }
        for &(claim, gains) in &self.changed_claims {
            let (span, cell) = (claim.span as usize, claim.cell as usize);
            self.loads.spare[cell] += amounts[usize::from(gains)] * rate;
            let (old, sum) = (self.weights[cell], self.sums[span]);
            self.weights[cell] *= factors[usize::from(gains)];
            self.sums[span] = (sum - old).max(0.0) + self.weights[cell];
            if !congestion {
                self.units[span] *= sum / self.sums[span];
            }
        }
        moved
    }

    /// The prices by fibre. They are exact only straight after an [`update`](Self::update).
    pub(super) fn tariff(&self) -> Tariff {
        let (relaxation, network) = (self.relaxation, self.relaxation.network);
        let spans = || (0..network.fibre_count()).map(|fibre| relaxation.span(FibreId::new(fibre)));
        let mut tariff = Tariff {
            working: spans().map(|span| self.working_price(span)).collect(),
            penalties: spans().map(|span| self.penalty(span)).collect(),
            allowance: (0..relaxation.spans()).map(|span| self.penalty(span)).sum(),
            under: Vec::new(),
        };
        for failure in network.failure_ids().filter(|_| relaxation.can_price_backups()) {
            let start = tariff.under.len();
            let cell = |span| self.weights[span * relaxation.scenarios() + failure.index()];
            let price = |span| if relaxation.shares() { self.units[span] * cell(span) } else { 0.0 };
            tariff.under.extend(spans().map(price));
            for fibre in network.links_cut_by(failure).iter().flat_map(|link| link.fibres()) {
                tariff.under[start + fibre.index()] = f64::INFINITY;
            }
        }
        tariff
    }
}

/// The prices of one moment, by fibre.
#[derive(Clone, Debug)]
pub(super) struct Tariff {
    /// For a wavelength that is always on.
    pub(super) working: Vec<f64>,
    /// For a working path of any rate.
    pub(super) penalties: Vec<f64>,
    /// The penalties that the first working path on each span does not owe.
    pub(super) allowance: f64,
    /// For a wavelength that a failure switches on, one row for each failure; infinite where it cuts.
    pub(super) under: Vec<f64>,
}
