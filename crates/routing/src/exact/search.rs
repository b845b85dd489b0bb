//! Best-first branch and bound for the cheapest pair that shares tolerated failures alone.
//!
//! A branch starts out bounded by Suurballe's flow. If a risk holds fibre `a` of one route and fibre `b`
//! of the other, a true pair lacks `a`, or lacks `b`, or has both on one route. The first two cases are
//! flows again. The third is often impossible or a long detour. Where it is not, the routes get limits
//! of their own, and each failure that their shortest paths share is barred to one or the other.

use std::cmp::Reverse;

use lightpath_model::{Budget, FailureId, FibreId, Network, NodeId, Route};

use super::branches::{Branch, Branches, Decision, PASSING, Relaxation, SIDES};
use crate::flow::Flow;
use crate::pair::shared_failures;
use crate::tree::{Tree, UNREACHED};
use crate::{RoutePair, RouteQuery, RoutingScratch};

const DEFAULT_BRANCHES: u64 = 5000;
/// How many shared failures are tried out before one is chosen to branch on.
const TRIALS: usize = 24;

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

    pub(super) fn run(&mut self) -> Outcome {
        self.branches.all.clear();
        self.branches.open.clear();
        self.branches.culprits.clear();
        self.branches.push(0, Branch { origin: None, floor: None });
        self.best_weight = UNREACHED;
        let mut complete = true;
        while let Some((Reverse(bound), _, index)) = self.branches.open.pop()
            && bound < self.best_weight
        {
            // The root is explored on any budget, so that a late caller still gets the easy pairs.
            if index > 0 && self.is_spent() {
                complete = false;
                break;
            }
            self.step();
            self.branches.enter(self.network, index);
            match self.branches.all[index].floor {
                None => self.explore_flow(index),
                Some(floor) => self.explore_sides(index, bound, floor),
            };
        }
        match self.best.take() {
            Some(pair) => Outcome::Found(pair.with_cheapest(complete)),
            None if complete => {
                self.branches.culprits.sort_unstable();
                self.branches.culprits.dedup();
                Outcome::Impossible(self.branches.culprits.clone())
            }
            None => Outcome::GaveUp,
        }
    }

    /// Returns `None` at a dead end.
    fn explore_flow(&mut self, index: usize) -> Option<()> {
        let limits = &self.branches.limits;
        let pair = self.flow.pair(self.tree, self.query, &Relaxation { query: self.query, limits })?;
        if let Some(&part) = self.flow.forced.first() {
            self.branches.culprits.extend(limits.obstacle(self.network, part));
            return None;
        }
        let bound = pair.weight(self.network);
        self.try_out(pair.working(), pair.backup(), bound)?;

        let (risk, a, b) = self.choose_fibres(&pair)?;
        self.branches.culprits.push(risk);
        for fibre in [a, b] {
            self.branches.push(bound, Branch { origin: Some((index, Decision::Drop(fibre))), floor: None });
        }
        if self.exclude_each_other(a, b) {
            return Some(());
        }
        let floor = [(a, b), (b, a)].into_iter().filter_map(|(a, b)| self.weight_through(a, b)).min()?;
        let bound = bound.max(floor.saturating_add(self.weight_avoiding(SIDES[1], risk)));
        self.branches
            .push(bound, Branch { origin: Some((index, Decision::Avoid(1, risk))), floor: Some(floor) });
        Some(())
    }

    /// Returns `None` at a dead end.
    fn explore_sides(&mut self, index: usize, bound: u64, floor: u64) -> Option<()> {
        let routes = [self.route(SIDES[0])?, self.route(SIDES[1])?];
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
            let score = (closed, sums[0].min(sums[1]), sums[0].max(sums[1]));
            if choice.is_none_or(|(best, _, _)| score > best) {
                choice = Some((score, failure, bounds));
            }
            if closed == 2 {
                break;
            }
        }
        let (_, failure, bounds) = choice?;
        self.branches.culprits.push(failure);
        for (side, bound) in bounds.into_iter().enumerate().filter(|&(_, bound)| bound < self.best_weight) {
            let origin = Some((index, Decision::Avoid(side, failure)));
            self.branches.push(bound, Branch { origin, floor: Some(floor) });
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

    /// A shared risk with one fibre of each route, for choice two that no route can both take.
    fn choose_fibres(&self, pair: &RoutePair) -> Option<(FailureId, FibreId, FibreId)> {
        let cut = |risk: FailureId| move |f: &&FibreId| self.network.failures_on(f.link()).contains(&risk);
        let choices = self.branches.shared.iter().flat_map(|&risk| {
            let on_working = pair.working().fibres().iter().filter(cut(risk));
            on_working.flat_map(move |&a| {
                pair.backup().fibres().iter().filter(cut(risk)).map(move |&b| (risk, a, b))
            })
        });
        choices.min_by_key(|&(_, a, b)| !self.exclude_each_other(a, b))
    }

    /// Whether no simple path between the query's ends takes both fibres.
    fn exclude_each_other(&self, a: FibreId, b: FibreId) -> bool {
        let ends = self.network.fibre_ends(a).zip(self.network.fibre_ends(b));
        ends.is_some_and(|(a, b)| a[0] == b[0] || a[1] == b[1])
    }

    /// A lower bound on a route that takes `a` and later `b`, or `None` if there is none.
    fn weight_through(&mut self, a: FibreId, b: FibreId) -> Option<u64> {
        let ([a0, a1], [b0, b1]) = (self.network.fibre_ends(a)?, self.network.fibre_ends(b)?);
        let (from, to) = (self.query.from(), self.query.to());
        let (query, barred) = (self.query, &self.branches.limits.barred);
        let mut total = u64::from(self.network.weight(a.link())) + u64::from(self.network.weight(b.link()));
        for (start, end) in [(from, a0), (a1, b0), (b1, to)] {
            // A simple path passes each of these nodes once, so a leg keeps clear of the others' ends.
            let is_clear = |node: NodeId| node == start || ![from, a0, a1, b0, b1, to].contains(&node);
            let open = |fibre: FibreId| {
                barred[fibre.index()] == 0
                    && !query.avoids(fibre.link())
                    && self.network.fibre_ends(fibre).is_some_and(|[tail, _]| is_clear(tail))
            };
            if start != end {
                self.tree.grow(self.network, end, Some(start), open);
                total += self.tree.cost_from(start)?;
            }
        }
        (b0 != from && a1 != to && a0 != b1).then_some(total)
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
