//! The loop that raises the bound.
//!
//! A *sweep* moves connections between their known columns and lets the prices follow. A *proof* prices every
//! demand by branch and bound, which gives a bound and new columns. On a small network the two simply take
//! turns. On a large one a proof is dear and cannot finish, so the heuristic finds the columns between proofs, each
//! proof may do more than the one before, and the last gets all the effort that is left.

use lightpath_model::{Plan, Progress, Random};
use rayon::prelude::*;

use super::effort::{Effort, Mark};
use super::heuristic::ColumnHeuristic;
use super::pricing::{Cheapest, Pricer};
use super::relaxation::{Relaxation, Traffic};
use super::rounding::meets;
use super::solution::Solution;
use super::table::PriceTable;
use super::whole_channels::WholeChannels;

/// The share by which the bound may stay below the relaxation's optimum.
const CLOSE_ENOUGH: f64 = 1e-4;
/// Proofs without progress after which the prices count as settled.
const PATIENCE: u64 = 20;
/// Sweeps after an exact proof, once the pools have filled.
const SWEEPS: u64 = 20;
/// How fast the prices move in a sweep. The heuristic finds fewer columns, and fast prices would only chase those.
const STRIDE: f64 = 0.3;
const SCOUTING_STRIDE: f64 = 0.1;
/// Where traffic is groomed: the proofs before cuts get prices, and the patience and the sweeps from then on.
const PROOFS_WITHOUT_CUTS: u64 = 12;
const PATIENCE_WITH_CUTS: u64 = 200;
const SWEEPS_WITH_CUTS: u64 = 2;
/// How much more a proof may do than an unfinished one before it.
const GROWTH: u64 = 3;
/// An unfinished proof is worth its work only while the effort that is left would pay for this many.
const ROOM_FOR_PROOFS: u64 = 24;
/// The share of the remaining effort that goes into the prices before the last proof.
const LAST_PRICES_SHARE: f64 = 0.6;
/// The share of the effort after which the rest is too little to better an unfinished last proof.
const NEARLY_DONE: f64 = 0.9;
/// The groups that are priced together, before the remaining effort is dealt out anew.
const BATCH: usize = 32;
/// The prefixes of one group, which keeps its memory to some tens of megabytes.
const MOST_PREFIXES: u64 = 1 << 18;
/// The share of the penalties' refund that rounding errors may add where it is taken off their sum.
const CANCELLATION: f64 = 1e-13;

/// What a proof found.
struct Proof {
    value: f64,
    /// Whether every search ran to its end.
    is_exact: bool,
    work: u64,
}

/// How much a proof may do.
#[derive(Clone, Copy)]
enum WorkLimit {
    Work(u64),
    AllThatIsLeft,
}

struct Ascent<'a> {
    relaxation: &'a Relaxation<'a>,
    effort: &'a mut Effort,
    solution: Solution<'a>,
    groups: Vec<Vec<Cheapest>>,
    /// Once they have prices.
    cuts: Option<WholeChannels>,
    heuristic_rounds: u64,
    start: Mark,
}

/// The best bound that prices prove, and at least `known`. The columns start as those of `plan`.
pub(super) fn ascend(
    relaxation: &Relaxation<'_>,
    plan: Option<&Plan>,
    known: f64,
    effort: &mut Effort,
) -> f64 {
    let mut ascent = Ascent {
        relaxation,
        start: effort.mark(),
        effort,
        solution: Solution::new(relaxation, plan),
        groups: groups(relaxation),
        cuts: None,
        heuristic_rounds: 0,
    };
    ascent.run(known)
}

/// Demands that one search can price together.
fn groups(relaxation: &Relaxation<'_>) -> Vec<Vec<Cheapest>> {
    let key = |&index: &usize| {
        let Traffic { demand, rate, allowed_exposure, shares, .. } = relaxation.traffic[index];
        // A penalty weighs more on a lower rate.
        let rate = (relaxation.sharing_weight() > 0.0).then_some(rate.to_bits());
        let signal = (demand.gbps().map(f64::to_bits), demand.slots(), demand.reach_km().map(f64::to_bits));
        (demand.from(), allowed_exposure.to_bits(), rate, shares, signal, demand.routes().map(|_| index))
    };
    let unknown = |&index: &usize| {
        let target = relaxation.traffic[index].demand.to();
        Cheapest { index, target, known: None, best: f64::INFINITY, least: 0.0, column: None }
    };
    let mut order: Vec<usize> = (0..relaxation.traffic.len()).collect();
    order.sort_by_key(key);
    order.chunk_by(|a, b| key(a) == key(b)).map(|group| group.iter().map(unknown).collect()).collect()
}

impl Ascent<'_> {
    fn run(&mut self, mut bound: f64) -> f64 {
        let rounding = self.relaxation.rounding;
        let most_proofs = self.effort.budget.iterations().unwrap_or(u64::MAX);
        let mut work_limit = WorkLimit::Work(self.effort.nominal_work() / 4);
        let (mut highest, mut last_gain) = (0.0, 0);
        for round in 0..most_proofs {
            if meets(bound, self.effort.target) || self.effort.budget.is_spent() {
                break;
            }
            let proof = self.prove(work_limit);
            bound = bound.max(rounding.round_up(proof.value));
            if proof.value > highest * (1.0 + CLOSE_ENOUGH / 4.0) {
                (highest, last_gain) = (proof.value, round);
            }
            let done = self.effort.used().max((round + 1) as f64 / most_proofs as f64);
            self.effort.budget.report(&Progress::new("bound", done).with_best(bound));

            if done >= 1.0 || self.has_settled(bound, &proof, round - last_gain) {
                break;
            }
            if matches!(work_limit, WorkLimit::AllThatIsLeft) && !proof.is_exact && done > NEARLY_DONE {
                break;
            }
            work_limit = self.improve_prices(&proof, round, work_limit);
        }
        bound
    }

    /// Whether more effort would not raise the bound.
    fn has_settled(&self, bound: f64, proof: &Proof, rounds_without_gain: u64) -> bool {
        if self.relaxation.has_part_channels() {
            // Cuts can lift the bound above the value of the fractional solution.
            return rounds_without_gain >= PATIENCE_WITH_CUTS;
        }
        let nearly_all = self.relaxation.rounding.round_up(self.solution.value() * (1.0 - CLOSE_ENOUGH));
        let is_final = proof.is_exact && self.relaxation.has_fixed_prices();
        is_final || meets(bound, nearly_all) || rounds_without_gain >= PATIENCE
    }

    /// Moves the prices of the cuts, and leaves the rest of each resource's cost to its failures.
    fn price_cuts(&mut self) {
        let cuts = self.cuts.get_or_insert_with(|| WholeChannels::new(self.relaxation));
        let prices = &mut self.solution.prices;
        prices.costs = cuts.update(&prices.loads.first_routes().collect::<Vec<_>>());
        self.effort.add_work(cuts.size() as u64);
        self.sweep(SWEEPS_WITH_CUTS, STRIDE);
    }

    /// Does what is due between a proof and the next, and returns how much that one may do.
    fn improve_prices(&mut self, proof: &Proof, round: u64, work_limit: WorkLimit) -> WorkLimit {
        if proof.is_exact && self.relaxation.has_part_channels() && round >= PROOFS_WITHOUT_CUTS {
            self.price_cuts();
            return work_limit;
        }
        if proof.is_exact {
            self.sweep((round + 2).min(SWEEPS), STRIDE);
            return work_limit;
        }
        let next_work = proof.work.saturating_mul(GROWTH);
        let is_last = self.effort.work_left(self.start) / ROOM_FOR_PROOFS < next_work;
        let (mark, used) = (self.effort.mark(), self.effort.used());
        let is_due = |effort: &Effort| match is_last {
            true => effort.used() < used + LAST_PRICES_SHARE * (1.0 - used),
            false => effort.work_since(mark) < next_work && effort.used() < 1.0,
        };
        self.sweep(1, SCOUTING_STRIDE);
        while !self.relaxation.has_fixed_prices() && is_due(self.effort) {
            self.sweep_and_find_columns();
        }
        self.sweep(1, SCOUTING_STRIDE);
        if is_last { WorkLimit::AllThatIsLeft } else { WorkLimit::Work(next_work) }
    }

    /// Prices every demand.
    fn prove(&mut self, work_limit: WorkLimit) -> Proof {
        let table = self.freeze_prices();
        let (relaxation, mark, count) = (self.relaxation, self.effort.mark(), self.groups.len());
        for (number, batch) in self.groups.chunks_mut(BATCH).enumerate() {
            // What one batch leaves over goes to those after it.
            let work_left = match work_limit {
                WorkLimit::Work(work) => work.saturating_sub(self.effort.work_since(mark)),
                WorkLimit::AllThatIsLeft => {
                    self.effort.work_left(if number == 0 { self.start } else { mark })
                }
            };
            let work_each = work_left / (count - number * BATCH) as u64;
            let most_prefixes = (work_each / relaxation.search_work()).clamp(1, MOST_PREFIXES);
            let price = |group: &mut Vec<Cheapest>| {
                let mut pricer = Pricer::new(relaxation, &table, group);
                pricer.price(group, most_prefixes, &self.effort.budget);
                pricer.backups.searches
            };
            let searches: u64 = batch.par_iter_mut().map(price).sum();
            self.effort.add_work(searches * relaxation.search_work());
        }
        let (mut value, mut is_exact) = (self.cuts.as_ref().map_or(0.0, WholeChannels::value), true);
        for cheapest in self.groups.iter().flatten().filter(|cheapest| cheapest.least.is_finite()) {
            let traffic = &relaxation.traffic[cheapest.index];
            value += traffic.count * traffic.rate * cheapest.least;
            is_exact &= cheapest.is_proven();
        }
        self.take_columns();
        Proof {
            value: value - table.refund * (1.0 + CANCELLATION),
            is_exact,
            work: self.effort.work_since(mark),
        }
    }

    /// Sweeps, and meanwhile looks for a better column for every demand. It proves nothing.
    fn sweep_and_find_columns(&mut self) {
        let table = self.freeze_prices();
        let (relaxation, effort, round) = (self.relaxation, &*self.effort, self.heuristic_rounds);
        let heuristic = |(number, group): (usize, &mut Vec<Cheapest>)| {
            let mut pricer = Pricer::new(relaxation, &table, group);
            if pricer.has_to_branch() {
                let mut heuristic = ColumnHeuristic::new(&mut pricer, Random::stream(round, number as u64));
                for cheapest in group.iter_mut().take_while(|_| !effort.budget.is_spent()) {
                    heuristic.improve(cheapest);
                }
            } else {
                pricer.price(group, 0, &effort.budget);
            }
            pricer.backups.searches
        };
        // A sweep has work for one thread alone, so the others look for columns at the prices from before it.
        let (sweep_work, searches) = rayon::join(
            || self.solution.sweep(1, SCOUTING_STRIDE, effort),
            || self.groups.par_iter_mut().enumerate().map(heuristic).sum::<u64>(),
        );
        self.effort.add_work(sweep_work + searches * relaxation.search_work());
        self.heuristic_rounds += 1;
        self.take_columns();
    }

    fn sweep(&mut self, sweeps: u64, stride: f64) {
        let work = self.solution.sweep(sweeps, stride, self.effort);
        self.effort.add_work(work);
    }

    /// The prices of this moment. Each demand's cheapest column at them becomes its known one.
    fn freeze_prices(&mut self) -> PriceTable {
        self.groups.par_iter_mut().flatten_iter().for_each(|cheapest| {
            cheapest.known = self.solution.cheapest(cheapest.index).cloned();
        });
        self.effort.add_work(self.relaxation.cells() as u64);
        PriceTable::new(self.relaxation, &self.solution.prices)
    }

    fn take_columns(&mut self) {
        for cheapest in self.groups.iter_mut().flatten() {
            self.solution.renew(cheapest.index, cheapest.column.take());
        }
    }
}
