//! Branch and bound for the cheapest pair that shares tolerated failures alone.
//!
//! A branch starts out bounded by Suurballe's flow. If a risk holds fibre `a` of one route and fibre `b`
//! of the other, a true pair lacks `a`, or lacks `b`, or has both on one route. The first two cases are
//! flows again. The third is often impossible or a long detour. Where it is not, the routes get limits
//! of their own, and each failure that their shortest paths share is barred to one or the other.

use std::cmp::Reverse;

use lightpath_model::{Budget, Failure, FailureId, FibreId, Network, NodeId, Route};

use super::branches::{Branches, Decision, PASSING, Relaxation, SIDES};
use crate::flow::Flow;
use crate::pair::shared_failures;
use crate::tree::{Tree, UNREACHED};
use crate::{RoutePair, RouteQuery, RoutingScratch};

const DEFAULT_BRANCHES: u64 = 5000;
/// The branches after which a search that has no pair first starts afresh.
const FIRST_RESTART: usize = 12;
/// How many shared failures are tried out before one is chosen to branch on.
const TRIALS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Any,
    Cheapest,
}

pub(super) enum Outcome {
    Found(RoutePair),
    /// There is no pair unless one of these failures is tolerated too.
    Impossible(Vec<FailureId>),
    GaveUp,
}

pub(super) struct Search<'a> {
    pub(super) query: &'a RouteQuery<'a>,
    pub(super) network: &'a Network,
    pub(super) tree: &'a mut Tree,
    flow: &'a mut Flow,
    pub(super) branches: &'a mut Branches,
    budget: Budget,
    steps_left: u64,
    best: Option<RoutePair>,
    best_weight: u64,
}

impl<'a> Search<'a> {
    pub(super) fn new(query: &'a RouteQuery<'a>, scratch: &'a mut RoutingScratch, budget: &Budget) -> Self {
        let (network, RoutingScratch { tree, flow, branches, .. }) = (query.network(), scratch);
        branches.limits.barred.clear();
        branches.limits.barred.resize(network.fibre_count(), 0);
        branches.limits.tolerated.clear();
        branches.limits.tolerated.resize(network.failure_count(), false);
        branches.trouble.clear();
        branches.trouble.resize(network.failure_count(), 0);
        branches.guide.grow(network, query.from(), None, |fibre| !query.avoids(fibre.link()));
        let (steps_left, budget) = (budget.iterations().unwrap_or(DEFAULT_BRANCHES), budget.started());
        Self { query, network, tree, flow, branches, budget, steps_left, best: None, best_weight: UNREACHED }
    }

    /// The failures that cut both routes and are not tolerated.
    pub(super) fn conflicts(&mut self, pair: &RoutePair) -> Vec<FailureId> {
        self.find_conflicts(pair.working(), pair.backup());
        self.branches.shared.clone()
    }

    pub(super) fn is_unavoidable(&mut self, failure: FailureId) -> bool {
        self.weight_avoiding(0, failure) == UNREACHED
    }

    pub(super) fn is_spent(&self) -> bool {
        self.steps_left == 0 || self.budget.is_spent()
    }

    pub(super) fn step(&mut self) {
        self.steps_left = self.steps_left.saturating_sub(1);
    }

    /// The risks among `culprits` that rule out every pair, less those that the budget can show to be
    /// needless.
    pub(super) fn fewest_risks(&mut self, mut culprits: Vec<FailureId>) -> Vec<FailureId> {
        let network = self.network;
        let is_risk = |failure: &FailureId| matches!(network.failure(*failure), Some(Failure::Risk(_)));
        culprits.retain(is_risk);
        for suspect in culprits.clone() {
            if culprits.len() == 1 || !culprits.contains(&suspect) || self.is_spent() {
                continue;
            }
            for failure in network.failure_ids().filter(is_risk) {
                self.branches.limits.tolerated[failure.index()] =
                    failure == suspect || !culprits.contains(&failure);
            }
            if let Outcome::Impossible(fewer) = self.run(Goal::Any) {
                culprits = fewer.into_iter().filter(is_risk).collect();
            }
        }
        culprits
    }

    pub(super) fn run(&mut self, goal: Goal) -> Outcome {
        self.branches.restart();
        self.best_weight = UNREACHED;
        let (mut complete, mut restart) = (true, FIRST_RESTART);
        while let Some((bound, index)) = self.branches.pop(self.best.as_ref().map(|_| self.best_weight)) {
            // The root is explored on any budget, so that a late caller still gets the easy pairs.
            let is_first = index == 0 && restart == FIRST_RESTART;
            if (!is_first && self.is_spent()) || (goal == Goal::Any && self.best.is_some()) {
                complete = false;
                break;
            }
            self.step();
            self.branches.enter(self.network, index);
            match self.branches.all[index].floor {
                None => self.explore_flow(index),
                Some(floor) => self.explore_sides(index, bound, floor),
            };
            if self.best.is_none() && self.branches.all[index].proof.waiting == 0 {
                self.branches.rule_out(index);
            }
            if self.best.is_none() && self.branches.all.len() > restart && !self.branches.fresh.is_empty() {
                self.branches.restart();
                restart += restart / 2;
            }
        }
        match self.best.take() {
            Some(pair) => Outcome::Found(pair.with_cheapest(complete)),
            None if complete => Outcome::Impossible(std::mem::take(&mut self.branches.all[0].proof.culprits)),
            None => Outcome::GaveUp,
        }
    }

    /// Returns `None` at a dead end.
    fn explore_flow(&mut self, index: usize) -> Option<()> {
        let limits = &self.branches.limits;
        let pair = self.flow.pair(self.tree, self.query, &Relaxation { query: self.query, limits });
        let forced =
            pair.as_ref().and(self.flow.forced.first()).and_then(|&part| limits.obstacle(self.network, part));
        let Some(pair) = pair.filter(|_| forced.is_none()) else {
            if let Some(failure) = forced.filter(|_| self.best.is_none()) {
                self.branches.all[index].proof.culprits.push(failure);
                self.weight_avoiding(SIDES[0], failure);
            }
            return self.dead_end(index, SIDES[0]);
        };
        let bound = pair.weight(self.network);
        self.try_out(pair.working(), pair.backup(), bound)?;

        let (risk, a, b) = self.choose_fibres(&pair)?;
        self.branches.note_split(index, risk);
        if !self.exclude_each_other(a, b)
            && let Some(floor) =
                [(a, b), (b, a)].into_iter().filter_map(|way| self.weight_through(index, way)).min()
        {
            self.branches.all[index].proof.decisions.clear();
            let bound = bound.max(floor.saturating_add(self.weight_avoiding(SIDES[1], risk)));
            self.branches.push(index, Decision::Avoid(1, risk), bound, Some(floor));
        }
        [a, b].into_iter().for_each(|fibre| self.branches.push(index, Decision::Drop(fibre), bound, None));
        Some(())
    }

    /// Notes why the last search, for the routes on `sides`, failed.
    fn dead_end<T>(&mut self, index: usize, sides: u8) -> Option<T> {
        if self.best.is_none() {
            self.branches.note_barriers(self.network, self.tree, index, sides);
        }
        None
    }

    /// Returns `None` at a dead end.
    fn explore_sides(&mut self, index: usize, bound: u64, floor: u64) -> Option<()> {
        let mut route = |side| self.route(side).or_else(|| self.dead_end(index, side));
        let routes = [route(SIDES[0])?, route(SIDES[1])?];
        let weights = [0, 1].map(|side| routes[side].weight(self.network));
        let bound_for = |[first, second]: [u64; 2]| bound.max(first.max(floor).saturating_add(second));
        self.try_out(&routes[0], &routes[1], bound_for(weights))?;

        // Branch on the failure whose cheaper side is dearest. Risks and nodes come first on a tie.
        let mut choice = None;
        for position in (0..self.branches.shared.len()).rev().take(TRIALS) {
            let failure = self.branches.shared[position];
            let detours = SIDES.map(|side| self.weight_avoiding(side, failure));
            let sums = [detours[0].saturating_add(weights[1]), detours[1].saturating_add(weights[0])];
            let bounds = [bound_for([detours[0], weights[1]]), bound_for([weights[0], detours[1]])];
            let closed = bounds.iter().filter(|&&bound| bound >= self.best_weight).count();
            let trouble = if self.best.is_none() { self.branches.trouble[failure.index()] } else { 0 };
            let score = (closed, trouble, sums[0].min(sums[1]), sums[0].max(sums[1]));
            if choice.is_none_or(|(best, _, _)| score > best) {
                choice = Some((score, failure, bounds));
            }
            if closed == 2 {
                break;
            }
        }
        let (_, failure, bounds) = choice?;
        self.branches.note_split(index, failure);
        for side in if bounds[0] < bounds[1] { [1, 0] } else { [0, 1] } {
            self.branches.push(index, Decision::Avoid(side, failure), bounds[side], Some(floor));
        }
        Some(())
    }

    /// Looks for a better pair near these two routes. Returns `None` if that settles their branch, and
    /// otherwise leaves their conflicts in `shared`.
    fn try_out(&mut self, first: &Route, second: &Route, bound: u64) -> Option<()> {
        if bound >= self.best_weight {
            return None;
        }
        self.find_conflicts(first, second);
        if self.branches.shared.is_empty() {
            self.offer(first, second);
            return None;
        }
        for route in [first, second] {
            self.network.failures_hitting(route, &mut self.branches.hits);
            self.bar_hits(true);
            let partner = self.route(PASSING);
            self.bar_hits(false);
            if let Some(partner) = partner {
                self.offer(route, &partner);
            }
        }
        (bound < self.best_weight).then_some(())
    }

    fn bar_hits(&mut self, barred: bool) {
        let Branches { hits, limits, .. } = self.branches;
        for &failure in hits.iter() {
            if !limits.tolerated[failure.index()] {
                limits.bar(self.network, failure, PASSING, barred);
            }
        }
    }

    fn offer(&mut self, first: &Route, second: &Route) {
        let weight = first.weight(self.network) + second.weight(self.network);
        if weight < self.best_weight {
            self.best_weight = weight;
            self.best = Some(RoutePair::ordered(self.network, first.clone(), second.clone()));
        }
    }

    fn find_conflicts(&mut self, first: &Route, second: &Route) {
        let Branches { shared, limits, .. } = self.branches;
        shared_failures(self.network, first, second, shared);
        shared.retain(|failure| !limits.tolerated[failure.index()]);
    }

    /// The most troublesome shared risk with one fibre of each route, for choice two that no route can
    /// both take.
    fn choose_fibres(&self, pair: &RoutePair) -> Option<(FailureId, FibreId, FibreId)> {
        let cut = |risk: FailureId| move |f: &&FibreId| self.network.failures_on(f.link()).contains(&risk);
        let choices = self.branches.shared.iter().flat_map(|&risk| {
            let on_working = pair.working().fibres().iter().filter(cut(risk));
            on_working.flat_map(move |&a| {
                pair.backup().fibres().iter().filter(cut(risk)).map(move |&b| (risk, a, b))
            })
        });
        choices.min_by_key(|&(risk, a, b)| {
            (Reverse(self.branches.trouble[risk.index()]), !self.exclude_each_other(a, b))
        })
    }

    /// Whether no simple path between the query's ends takes both fibres.
    fn exclude_each_other(&self, a: FibreId, b: FibreId) -> bool {
        let ends = self.network.fibre_ends(a).zip(self.network.fibre_ends(b));
        ends.is_some_and(|(a, b)| a[0] == b[0] || a[1] == b[1])
    }

    /// A lower bound on a route that takes `a` and later `b`, or `None` if there is none.
    fn weight_through(&mut self, index: usize, (a, b): (FibreId, FibreId)) -> Option<u64> {
        let ([a0, a1], [b0, b1]) = (self.network.fibre_ends(a)?, self.network.fibre_ends(b)?);
        let (from, to) = (self.query.from(), self.query.to());
        if b0 == from || a1 == to || a0 == b1 {
            return None;
        }
        let mut total = u64::from(self.network.weight(a.link())) + u64::from(self.network.weight(b.link()));
        for (start, end) in [(from, a0), (a1, b0), (b1, to)] {
            let (query, barred) = (self.query, &self.branches.limits.barred);
            // A simple path passes each of these nodes once, so a leg keeps clear of the others' ends.
            let is_clear = |node: NodeId| node == start || ![from, a0, a1, b0, b1, to].contains(&node);
            let open = |fibre: FibreId| {
                barred[fibre.index()] == 0
                    && !query.avoids(fibre.link())
                    && self.network.fibre_ends(fibre).is_some_and(|[tail, _]| is_clear(tail))
            };
            if start != end {
                self.tree.grow(self.network, end, Some(start), open);
                total += self.tree.cost_from(start).or_else(|| self.dead_end(index, SIDES[0]))?;
            }
        }
        Some(total)
    }

    fn weight_avoiding(&mut self, bits: u8, failure: FailureId) -> u64 {
        self.branches.limits.bar(self.network, failure, PASSING, true);
        self.grow(bits | PASSING);
        self.branches.limits.bar(self.network, failure, PASSING, false);
        self.tree.distance[self.query.from().index()]
    }

    fn route(&mut self, bits: u8) -> Option<Route> {
        self.grow(bits);
        self.tree.route_from(self.query.from())
    }

    /// Finds the cheapest route over the fibres that have none of these bits.
    fn grow(&mut self, bits: u8) {
        let (query, Branches { limits, guide, .. }) = (self.query, &*self.branches);
        let open = |fibre: FibreId| limits.barred[fibre.index()] & bits == 0 && !query.avoids(fibre.link());
        let price = |fibre, weight| open(fibre).then_some(weight);
        self.tree.grow_by(self.network, query.to(), Some(query.from()), price, |node| {
            guide.distance[node.index()]
        });
    }
}
