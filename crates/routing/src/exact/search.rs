//! Branch and bound for the cheapest pair that shares tolerated failures alone. The [parent module](super)
//! has the method.

use lightpath_model::{Budget, Failure, FailureId, FibreId, Network, Route};

use super::bits::{Bits, CutTable};
use super::branches::{BranchId, Branches, Decision, Kind, Pending, ROOT};
use super::graph::{Graph, Through};
use super::limits::{Limits, Side};
use crate::flow::Flow;
use crate::tree::{Tree, UNREACHED};
use crate::{RoutePair, RouteQuery};

const DEFAULT_BRANCHES: u64 = 5000;
/// The branches after which a search that has no pair first starts afresh.
const FIRST_RESTART: usize = 12;
/// The links from which a risk is too wide to take apart fibre by fibre.
const WIDE: usize = 4;
/// How many conflicts are tried out before one is chosen to split on.
const TRIALS: usize = 24;

/// The memory that a [`Search`] works in.
#[derive(Clone, Debug, Default)]
pub(crate) struct SearchScratch {
    branches: Branches,
    limits: Limits,
    /// That of the network that was searched last.
    cuts: Option<CutTable>,
    barred: Bits,
    guide: Tree,
    conflicts: Vec<FailureId>,
    hits: [Bits; 2],
}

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

/// A risk that cuts both routes of a flow, with one of its fibres on each.
struct Clash {
    risk: FailureId,
    fibres: [FibreId; 2],
}

/// A conflict to split on, with the bound of the child in which each side avoids it.
struct Split {
    failure: FailureId,
    bounds: [u64; 2],
    merit: Merit,
}

/// The greatest is the best to split on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// The children that cannot beat the best pair.
    closed_children: usize,
    /// The dead ends that the failure was behind. They count until there is a pair.
    dead_ends: u64,
    /// What the two routes weigh in each child.
    lighter_child: u64,
    heavier_child: u64,
}

pub(super) struct Search<'a> {
    pub(super) graph: Graph<'a>,
    network: &'a Network,
    branches: &'a mut Branches,
    /// Of the two routes that were compared last: their conflicts, and for each the failures that cut it and
    /// are not tolerated.
    conflicts: &'a mut Vec<FailureId>,
    hits: &'a mut [Bits; 2],
    budget: Budget,
    steps_left: u64,
    best: Option<RoutePair>,
    /// Its weight, or [`UNREACHED`].
    best_weight: u64,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        query: &'a RouteQuery<'a>,
        tree: &'a mut Tree,
        flow: &'a mut Flow,
        scratch: &'a mut SearchScratch,
        budget: &Budget,
    ) -> Self {
        let network = query.network();
        let SearchScratch { branches, limits, cuts, barred, guide, conflicts, hits } = scratch;
        cuts.take_if(|cuts| !cuts.is_of(network));
        let cuts = cuts.get_or_insert_with(|| CutTable::new(network));
        limits.reset(query);
        branches.dead_ends.clear();
        branches.dead_ends.resize(network.failure_count(), 0);
        guide.grow(network, query.from(), None, |fibre| !query.avoids(fibre.link()));
        Self {
            graph: Graph { query, network, cuts, limits, barred, tree, flow, guide },
            network,
            branches,
            conflicts,
            hits,
            budget: budget.started(),
            steps_left: budget.iterations().unwrap_or(DEFAULT_BRANCHES),
            best: None,
            best_weight: UNREACHED,
        }
    }

    /// The failures that cut both routes and are not tolerated.
    pub(super) fn conflicts(&mut self, pair: &RoutePair) -> Vec<FailureId> {
        self.find_conflicts(pair.working(), pair.backup());
        self.conflicts.clone()
    }

    pub(super) fn is_spent(&self) -> bool {
        self.steps_left == 0 || self.budget.is_spent()
    }

    pub(super) fn take_step(&mut self) {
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
            for risk in network.failure_ids().filter(is_risk) {
                self.graph.limits.set_tolerated(risk, risk == suspect || !culprits.contains(&risk));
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
        let mut restart_after = FIRST_RESTART;
        let mut is_first = true;
        while let Some(branch) = self.next_branch() {
            // The root is explored on any budget, so that a late caller still gets the easy pairs.
            if (!is_first && self.is_spent()) || (goal == Goal::Any && self.best.is_some()) {
                return self.best.take().map_or(Outcome::GaveUp, Outcome::Found);
            }
            is_first = false;
            self.explore(branch);
            if self.best.is_some() {
                continue;
            }
            if self.branches.all[branch.id].proof.waiting == 0 {
                self.branches.rule_out(branch.id);
            }
            if self.branches.all.len() > restart_after && !self.branches.stack.is_empty() {
                self.branches.restart();
                restart_after += restart_after / 2;
            }
        }
        match self.best.take() {
            Some(pair) => Outcome::Found(pair.with_cheapest(true)),
            None => Outcome::Impossible(std::mem::take(&mut self.branches.all[ROOT].proof.culprits)),
        }
    }

    /// Depth first until there is a pair, and then best first.
    fn next_branch(&mut self) -> Option<Pending> {
        match self.best {
            None => self.branches.pop_newest(),
            Some(_) => self.branches.pop_best(self.best_weight),
        }
    }

    /// Settles a branch, or gives it children.
    fn explore(&mut self, branch: Pending) {
        self.take_step();
        self.branches.apply(branch.id, self.graph.cuts, self.graph.limits);
        match self.branches.all[branch.id].kind {
            Kind::Flow => self.explore_flow(branch.id),
            Kind::Sides { least_first } => self.explore_sides(branch, least_first),
        }
    }

    fn explore_flow(&mut self, id: BranchId) {
        let Some(pair) = self.flow_pair(id) else { return };
        let bound = pair.weight(self.network);
        if self.is_settled_by(pair.working(), pair.backup(), bound) {
            return;
        }
        if let Some(risk) = self.choose_wide_risk() {
            self.branches.note_split(id, risk);
            self.branches.push(
                id,
                Decision::Avoid(Side::Second, risk),
                Kind::Sides { least_first: 0 },
                bound,
            );
            return;
        }
        let Some(clash) = self.choose_clash(&pair) else { return };
        self.branches.note_split(id, clash.risk);
        if let Some(least_first) = self.least_weight_with_both(id, clash.fibres) {
            // The child exists, so a dead end in one order of the fibres proves nothing.
            self.branches.all[id].proof.decisions.clear();
            let least_second = self.graph.weight_avoiding(Side::Second, clash.risk);
            let bound = bound.max(least_first.saturating_add(least_second));
            self.branches.push(
                id,
                Decision::Avoid(Side::Second, clash.risk),
                Kind::Sides { least_first },
                bound,
            );
        }
        for fibre in clash.fibres {
            self.branches.push(id, Decision::Drop(fibre), Kind::Flow, bound);
        }
    }

    /// The two routes of a branch's flow, or `None` at a dead end.
    fn flow_pair(&mut self, id: BranchId) -> Option<RoutePair> {
        let Some(pair) = self.graph.flow_pair() else {
            self.note_dead_end(id, Side::First);
            return None;
        };
        let forced = self.graph.flow.forced.first();
        let Some(obstacle) = forced.and_then(|&part| self.graph.limits.obstacle(self.network, part)) else {
            return Some(pair);
        };
        if self.best.is_none() {
            self.branches.all[id].proof.culprits.push(obstacle);
            // This search fails, and shows which decisions leave no way round the obstacle.
            self.graph.weight_avoiding(Side::First, obstacle);
            self.note_dead_end(id, Side::First);
        }
        None
    }

    /// Among the wide conflicts, the one behind the most dead ends, and then the widest.
    fn choose_wide_risk(&self) -> Option<FailureId> {
        let width = |risk: FailureId| self.network.links_cut_by(risk).len();
        let wide = self.conflicts.iter().copied().filter(|&risk| width(risk) >= WIDE);
        wide.max_by_key(|&risk| (self.branches.dead_ends[risk.index()], width(risk)))
    }

    /// The conflict behind the most dead ends, and for choice two fibres that no route can both take.
    fn choose_clash(&self, pair: &RoutePair) -> Option<Clash> {
        let mut best: Option<(_, Clash)> = None;
        for &risk in self.conflicts.iter() {
            let is_cut = |&&fibre: &&FibreId| self.network.failures_on(fibre.link()).contains(&risk);
            for &a in pair.working().fibres().iter().filter(is_cut) {
                for &b in pair.backup().fibres().iter().filter(is_cut) {
                    let merit =
                        (self.branches.dead_ends[risk.index()], exclude_each_other(self.network, a, b));
                    if best.as_ref().is_none_or(|(highest, _)| merit > *highest) {
                        best = Some((merit, Clash { risk, fibres: [a, b] }));
                    }
                }
            }
        }
        best.map(|(_, clash)| clash)
    }

    /// A lower bound on a route that takes both fibres, or `None` if there is no such route.
    fn least_weight_with_both(&mut self, id: BranchId, [a, b]: [FibreId; 2]) -> Option<u64> {
        if exclude_each_other(self.network, a, b) {
            return None;
        }
        let mut least = UNREACHED;
        for (earlier, later) in [(a, b), (b, a)] {
            match self.graph.through(earlier, later) {
                Through::AtLeast(weight) => least = least.min(weight),
                Through::Never => {}
                Through::Barred => self.note_dead_end(id, Side::First),
            }
        }
        (least != UNREACHED).then_some(least)
    }

    fn explore_sides(&mut self, branch: Pending, least_first: u64) {
        let Some(first) = self.cheapest_route(branch.id, Side::First) else { return };
        let Some(second) = self.cheapest_route(branch.id, Side::Second) else { return };
        let weights = [first.weight(self.network), second.weight(self.network)];
        let bound_for =
            |[first, second]: [u64; 2]| branch.bound.max(first.max(least_first).saturating_add(second));
        if self.is_settled_by(&first, &second, bound_for(weights)) {
            return;
        }
        let Some(Split { failure, bounds, .. }) = self.choose_split(weights, bound_for) else { return };
        self.branches.note_split(branch.id, failure);
        // The more promising child goes on top of the stack.
        let order = if bounds[0] < bounds[1] { [Side::Second, Side::First] } else { Side::BOTH };
        for side in order {
            let decision = Decision::Avoid(side, failure);
            self.branches.push(branch.id, decision, Kind::Sides { least_first }, bounds[side as usize]);
        }
    }

    /// The cheapest route for one side of a branch, or `None` at a dead end.
    fn cheapest_route(&mut self, id: BranchId, side: Side) -> Option<Route> {
        let route = self.graph.route(side);
        if route.is_none() {
            self.note_dead_end(id, side);
        }
        route
    }

    /// Tries out the conflicts of two routes of these weights. Risks and nodes come first on a tie.
    fn choose_split(&mut self, weights: [u64; 2], bound_for: impl Fn([u64; 2]) -> u64) -> Option<Split> {
        let mut best: Option<Split> = None;
        for &failure in self.conflicts.iter().rev().take(TRIALS) {
            let detours = Side::BOTH.map(|side| self.graph.weight_avoiding(side, failure));
            let children = [[detours[0], weights[1]], [weights[0], detours[1]]];
            let bounds = children.map(&bound_for);
            let totals = children.map(|[first, second]| first.saturating_add(second));
            let merit = Merit {
                closed_children: bounds.iter().filter(|&&bound| bound >= self.best_weight).count(),
                dead_ends: if self.best.is_none() { self.branches.dead_ends[failure.index()] } else { 0 },
                lighter_child: totals[0].min(totals[1]),
                heavier_child: totals[0].max(totals[1]),
            };
            if best.as_ref().is_none_or(|best| merit > best.merit) {
                best = Some(Split { failure, bounds, merit });
            }
            if merit.closed_children == 2 {
                break;
            }
        }
        best
    }

    /// Notes why the last search, for the route on this side, failed. Once there is a pair, no proof is
    /// needed.
    fn note_dead_end(&mut self, id: BranchId, side: Side) {
        if self.best.is_none() {
            self.branches.note_barriers(id, self.network, self.graph.tree, side);
        }
    }

    /// Looks for a better pair near the two routes that give a branch its bound, and says whether the branch
    /// can then hold none. If it can, their conflicts are left in `conflicts`.
    fn is_settled_by(&mut self, first: &Route, second: &Route, bound: u64) -> bool {
        if bound >= self.best_weight {
            return true;
        }
        self.find_conflicts(first, second);
        if self.conflicts.is_empty() {
            self.offer(first, second);
            return true;
        }
        for (side, route) in [first, second].into_iter().enumerate() {
            if let Some(partner) = self.graph.route_avoiding(self.hits[side].members()) {
                self.offer(route, &partner);
            }
        }
        bound >= self.best_weight
    }

    fn offer(&mut self, first: &Route, second: &Route) {
        let weight = first.weight(self.network) + second.weight(self.network);
        if weight < self.best_weight {
            self.best_weight = weight;
            self.best = Some(RoutePair::ordered(self.network, first.clone(), second.clone()));
        }
    }

    fn find_conflicts(&mut self, first: &Route, second: &Route) {
        for (route, hits) in [first, second].into_iter().zip(self.hits.iter_mut()) {
            self.graph.cuts.failures_hitting(route, hits);
            hits.subtract(self.graph.limits.tolerated());
        }
        self.conflicts.clear();
        self.conflicts.extend(self.hits[0].common(&self.hits[1]).map(FailureId::new));
    }
}

/// Whether two fibres leave the same node or reach the same node, so that no simple path takes both.
fn exclude_each_other(network: &Network, a: FibreId, b: FibreId) -> bool {
    let ends = network.fibre_ends(a).zip(network.fibre_ends(b));
    ends.is_some_and(|([a_from, a_to], [b_from, b_to])| a_from == b_from || a_to == b_to)
}
