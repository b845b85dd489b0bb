//! Rounds of exact pricing, which prove a bound, between cheap sweeps that improve the prices.

use lightpath_model::{Budget, Plan, Progress};
use rayon::prelude::*;

use super::column::Column;
use super::pool::Pool;
use super::prices::Prices;
use super::pricing::{Market, Quote};
use super::relaxation::{Relaxation, meets};

/// The share by which the bound may stay below the relaxation's optimum.
const CLOSE_ENOUGH: f64 = 1e-4;
/// Rounds without progress after which the prices count as settled.
const PATIENCE: u64 = 20;
/// Sweeps in a round, once the pools have filled.
const SWEEPS: u64 = 20;

/// When to stop.
#[derive(Clone, Debug)]
pub(super) struct Effort {
    /// Started. A step is a round.
    pub(super) budget: Budget,
    /// Steps of some nanoseconds each, counted so that no result depends on the clock.
    pub(super) work: u64,
    /// A value that a plan has.
    pub(super) target: f64,
}

struct Ascent<'a> {
    relaxation: &'a Relaxation<'a>,
    effort: &'a Effort,
    prices: Prices<'a>,
    pools: Vec<Pool>,
    /// Demands that one search prices together.
    groups: Vec<Vec<Quote>>,
    searches_per_group: u64,
    work_done: u64,
}

/// The best bound that prices prove, and at least `known`. The columns start as those of `start`.
pub(super) fn ascend(relaxation: &Relaxation<'_>, start: Option<&Plan>, known: f64, effort: &Effort) -> f64 {
    let budget = &effort.budget;
    let mut ascent = Ascent::new(relaxation, effort);
    if let Some(plan) = start {
        ascent.start_from(plan);
    }
    let fixed_prices =
        !relaxation.shares() && !relaxation.counts_wavelengths() && relaxation.sharing_weight() == 0.0;
    let (time, rounds) = (budget.remaining(), budget.iterations().unwrap_or(u64::MAX));
    let (mut bound, mut highest, mut last_gain) = (known, 0.0, 0);
    for round in 0..rounds {
        if meets(bound, effort.target) || budget.is_spent() {
            break;
        }
        let (proven, is_exact) = ascent.price();
        bound = bound.max(relaxation.round_up(proven));
        if proven > highest * (1.0 + CLOSE_ENOUGH / 4.0) || (!is_exact && fixed_prices) {
            (highest, last_gain) = (proven, round);
        }
        let elapsed =
            time.zip(budget.remaining()).map_or(0.0, |(all, left)| 1.0 - left.div_duration_f64(all));
        let worked = ascent.work_done as f64 / effort.work as f64;
        let fraction = worked.max(elapsed).max((round + 1) as f64 / rounds as f64);
        budget.report(&Progress::new("bound", fraction).with_best(bound));

        let reachable = ascent.reachable();
        let converged = meets(bound, relaxation.round_up(reachable * (1.0 - CLOSE_ENOUGH)));
        if converged || (fixed_prices && is_exact) || round >= last_gain + PATIENCE || worked >= 1.0 {
            break;
        }
        if !is_exact {
            ascent.searches_per_group =
                ascent.searches_per_group.saturating_add(ascent.searches_per_group / 4 + 1);
        }
        if !fixed_prices {
            ascent.sweep(round);
        }
    }
    bound
}

impl<'a> Ascent<'a> {
    fn new(relaxation: &'a Relaxation<'a>, effort: &'a Effort) -> Self {
        let key = |&index: &usize| {
            let traffic = &relaxation.traffic[index];
            let rate = (relaxation.sharing_weight() > 0.0).then_some(traffic.rate.to_bits());
            (traffic.demand.from(), traffic.protected, rate, traffic.demand.routes().map(|_| index))
        };
        let mut order: Vec<usize> = (0..relaxation.traffic.len()).collect();
        order.sort_by_key(key);
        let blank = |&index: &usize| Quote { index, best: f64::INFINITY, least: 0.0, column: None };
        let groups: Vec<Vec<Quote>> =
            order.chunk_by(|a, b| key(a) == key(b)).map(|group| group.iter().map(blank).collect()).collect();
        let per_round = effort.work.min(super::DEFAULT_WORK) / 4;
        Self {
            relaxation,
            effort,
            prices: Prices::new(relaxation),
            pools: vec![Pool::default(); order.len()],
            searches_per_group: 1 + per_round / search_work(relaxation) / groups.len().max(1) as u64,
            groups,
            work_done: 0,
        }
    }

    fn start_from(&mut self, plan: &Plan) {
        // The traffic lists the served demands in the order of their ids.
        let mut connections: Vec<_> = plan.connections().iter().collect();
        connections.sort_by_key(|connection| connection.demand());
        connections.dedup_by_key(|connection| connection.demand());
        for ((pool, traffic), connection) in
            self.pools.iter_mut().zip(&self.relaxation.traffic).zip(connections)
        {
            pool.offer(Column::of(self.relaxation, connection, traffic.protected), traffic, &mut self.prices);
        }
    }

    /// The value that the current prices prove, and whether every search ran to its end.
    fn price(&mut self) -> (f64, bool) {
        let (traffic, budget) = (&self.relaxation.traffic, &self.effort.budget);
        let tariff = self.prices.tariff();
        let market = Market::new(self.relaxation, &tariff, budget);
        let quote = |group: &mut Vec<Quote>| {
            for quote in group.iter_mut() {
                let traffic = &traffic[quote.index];
                (quote.best, quote.least) =
                    (self.pools[quote.index].least_price(traffic, &self.prices) / traffic.rate, 0.0);
            }
            if budget.is_spent() { 0 } else { market.quote(group, self.searches_per_group) }
        };
        let searches: u64 = self.groups.par_iter_mut().map(quote).sum();
        self.work_done += searches * search_work(self.relaxation) + tariff.under.len() as u64;

        let (mut proven, mut is_exact) = (0.0, true);
        for quote in self.groups.iter_mut().flatten() {
            let (traffic, pool) = (&traffic[quote.index], &mut self.pools[quote.index]);
            if quote.least.is_finite() {
                proven += traffic.count * traffic.rate * quote.least;
            }
            is_exact &= meets(quote.least, quote.best);
            pool.drop_idle();
            if let Some(column) = quote.column.take() {
                pool.offer(column, traffic, &mut self.prices);
            }
        }
        (proven - tariff.allowance, is_exact)
    }

    /// The value of the fractional routing in the pools, once they carry everything.
    fn reachable(&self) -> f64 {
        if self.pools.iter().any(Pool::is_empty) {
            f64::MAX
        } else {
            self.prices.loads.value(self.relaxation)
        }
    }

    fn sweep(&mut self, round: u64) {
        if self.pools.iter().all(Pool::is_empty) {
            return;
        }
        self.prices.calibrate();
        let cells = self.relaxation.spans() * self.relaxation.scenarios();
        let each = (self.pools.iter().map(Pool::size).sum::<usize>() + cells) as u64;
        let sweeps = (round + 2).min(SWEEPS);
        self.prices.update();
        for _ in 0..sweeps {
            if self.effort.budget.is_spent() || self.work_done >= self.effort.work {
                return;
            }
            for (pool, traffic) in self.pools.iter_mut().zip(&self.relaxation.traffic) {
                pool.balance(traffic, &mut self.prices);
            }
            self.prices.update();
            self.work_done += each;
        }
    }
}

fn search_work(relaxation: &Relaxation<'_>) -> u64 {
    2 * (relaxation.network.fibre_count() + relaxation.network.node_count()) as u64 + 1
}
