//! The branch and bound over the defects of a route or a pair.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use lightpath_model::{
    Amounts, Budget, FailureId, FibreId, Lightpath, Limit, LinkSet, NodeId, Route, Shapes, Stops,
};

use super::ahead::distances_ahead;
use super::tree::{Guide, ReachPrices, ReachTree};
use crate::RouteQuery;
use crate::fixed::exposure;
use crate::pair::shared_failures;

/// The branches of a budget that names no number.
const DEFAULT_BRANCHES: u64 = 20_000;
/// The labels that then go into bettering a pair that will do, and into finding one.
const LABELS_TO_BETTER: usize = 400_000;
const LABELS_TO_FIND: usize = 4_000_000;
/// Every so many branches, one side is kept and the other made to miss it wholly.
const BRANCHES_PER_DIVE: u64 = 16;
/// Costs that differ by less than this share count as equal.
const TIE: f64 = 1e-12;

/// What is searched for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Route,
    AnyPair,
    CheapestPair,
    LeastExposed,
}

/// Two routes, or the same one twice, by what they leave unprotected and then by their price.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub(super) routes: [Route; 2],
    pub(super) exposure: f64,
    pub(super) price: f64,
}

/// A fibre at one stage of a walk, as its position among the [`ReachPrices::slots`].
type Step = usize;

/// What the walk of one side must do.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Terms {
    has_stops: bool,
    barred: Vec<Step>,
}

/// The cheapest walk on some terms.
struct Side {
    terms: Terms,
    walk: Route,
    price: f64,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Branch {
    /// Positions among the sides. The one with stops is first, or else the lower.
    sides: [usize; 2],
    /// The failures that may cut both, in ascending order.
    tolerated: Vec<FailureId>,
}

pub(super) struct Branching<'a> {
    query: &'a RouteQuery<'a>,
    pub(super) shapes: Shapes,
    /// By fibre, and by node.
    slot_prices: Vec<f64>,
    regenerator_prices: Vec<f64>,
    stops: Stops<'a>,
    /// From each node at each stage to the target.
    prices_ahead: Vec<f64>,
    amounts_ahead: Vec<Amounts>,
    /// No pair is cheaper.
    pub(super) floor: f64,
    pub(super) best: Option<Found>,
    tree: ReachTree,
    labels: usize,
    sides: Vec<Side>,
    /// The side for each terms, if there is one.
    known: HashMap<Terms, Option<usize>>,
    /// By exposure and price, as bits, and then the newest first.
    open: BinaryHeap<(Reverse<[u64; 2]>, usize, Branch)>,
    seen: HashSet<Branch>,
}

impl<'a> Branching<'a> {
    /// A search for the least cost, or for the least length.
    pub(super) fn new(query: &'a RouteQuery<'a>, shapes: &Shapes, by_length: bool) -> Self {
        let network = query.network();
        let by_fibre = |value: &dyn Fn(FibreId) -> f64| -> Vec<f64> {
            let fibres = (0..network.fibre_count()).map(FibreId::new);
            fibres
                .map(|fibre| if query.avoids(fibre.link()) { f64::INFINITY } else { value(fibre) })
                .collect()
        };
        let ahead = Limit::ALL.map(|limit| {
            let holds = shapes.narrowest().has(limit) || by_length && limit == Limit::Reach;
            holds.then(|| distances_ahead(query, &by_fibre(&|fibre| limit.amount(network, fibre.link()))))
        });
        let amounts_from = |place: usize| {
            Amounts::from_fn(|limit| ahead[limit as usize].as_ref().map_or(0.0, |ahead| ahead[place]))
        };
        let slot_prices = match by_length {
            true => by_fibre(&|fibre| network.length_km(fibre.link()) + 1e-6),
            false => {
                by_fibre(&|fibre| network.links()[fibre.link().index()].cost() * network.directions() as f64)
            }
        };
        let regenerator_price = if by_length { 0.0 } else { network.regenerator_cost() };
        Self {
            query,
            shapes: shapes.clone(),
            stops: query.stops(),
            prices_ahead: distances_ahead(query, &slot_prices),
            amounts_ahead: (0..query.stops().stages() * network.node_count()).map(amounts_from).collect(),
            slot_prices,
            regenerator_prices: vec![regenerator_price; network.node_count()],
            floor: 0.0,
            best: None,
            tree: ReachTree::new(),
            labels: 0,
            sides: Vec::new(),
            known: HashMap::new(),
            open: BinaryHeap::new(),
            seen: HashSet::new(),
        }
    }

    /// Searches until `best` meets the goal or it is proven that nothing does, and returns whether it came so far.
    pub(super) fn run(&mut self, goal: Goal, budget: &Budget) -> bool {
        self.known.clear();
        self.open.clear();
        self.seen.clear();
        let roots = [self.has_stops(), self.has_stops() && goal == Goal::Route]
            .map(|has_stops| self.side(Terms { has_stops, barred: Vec::new() }, &LinkSet::new()));
        let [Some(first), Some(second)] = roots else { return true };
        self.queue(Branch { sides: [first, second], tolerated: Vec::new() });
        for step in 0.. {
            let Some((Reverse(bound), _, branch)) = self.open.pop() else { break };
            let [exposure, price] = bound.map(f64::from_bits);
            if !self.could_improve(exposure, price.max(self.floor)) {
                break;
            }
            if goal == Goal::AnyPair && self.best.is_some() && step > 0 || self.is_spent(step, budget) {
                return false;
            }
            self.explore(goal, &branch);
            if goal != Goal::Route && step % BRANCHES_PER_DIVE == 0 {
                self.dive(goal, &branch);
            }
        }
        true
    }

    /// Keeps two routes if they meet the goal, and are the best so far.
    pub(super) fn offer(&mut self, goal: Goal, routes: [&Route; 2], prices: [f64; 2]) {
        let mut shared = Vec::new();
        if goal != Goal::Route {
            shared_failures(self.query.network(), routes[0], routes[1], &mut shared);
        }
        let (exposure, price) = (exposure(self.query.network(), &shared), prices[0] + prices[1]);
        if (shared.is_empty() || goal == Goal::LeastExposed) && self.could_improve(exposure, price) {
            let order = if prices[1] < prices[0] && !self.has_stops() { [1, 0] } else { [0, 1] };
            self.best = Some(Found { routes: order.map(|side| routes[side].clone()), exposure, price });
        }
    }

    fn has_stops(&self) -> bool {
        !self.stops.nodes().is_empty()
    }

    fn could_improve(&self, exposure: f64, price: f64) -> bool {
        self.best.as_ref().is_none_or(|best| {
            let is_tied = (exposure - best.exposure).abs() <= TIE * exposure;
            if is_tied { price < best.price * (1.0 - TIE) } else { exposure < best.exposure }
        })
    }

    fn is_spent(&self, step: u64, budget: &Budget) -> bool {
        let will_do = self.best.as_ref().is_some_and(|best| best.exposure == 0.0);
        let is_used_up = match budget.iterations() {
            Some(most) => step > most,
            None => {
                step > DEFAULT_BRANCHES
                    || self.labels > if will_do { LABELS_TO_BETTER } else { LABELS_TO_FIND }
            }
        };
        is_used_up || step % 16 == 15 && budget.is_spent()
    }

    /// Offers a branch's walks if they are routes, and queues the ways to mend its first defect.
    fn explore(&mut self, goal: Goal, branch: &Branch) {
        for position in 0..2 {
            if let Some(ways_in) = self.first_loop(branch.sides[position]) {
                for steps in ways_in {
                    self.bar(goal, branch, position, &steps);
                }
                return;
            }
        }
        let [first, second] = branch.sides.map(|side| self.sides[side].walk.clone());
        self.offer(goal, [&first, &second], branch.sides.map(|side| self.sides[side].price));
        let (network, mut shared) = (self.query.network(), Vec::new());
        shared_failures(network, &first, &second, &mut shared);
        shared.retain(|failure| goal != Goal::Route && !branch.tolerated.contains(failure));
        // A failure that cuts many links leaves the fewest ways round it.
        let Some(&failure) = shared.iter().max_by_key(|&&failure| network.links_cut_by(failure).len()) else {
            return;
        };
        for position in 0..2 {
            let steps = self.steps_cut_by(&[failure], self.sides[branch.sides[position]].terms.has_stops);
            self.bar(goal, branch, position, &steps);
        }
        if goal == Goal::LeastExposed {
            let mut tolerated = branch.tolerated.clone();
            tolerated.insert(tolerated.partition_point(|&other| other < failure), failure);
            self.queue(Branch { sides: branch.sides, tolerated });
        }
    }

    fn stops_of(&self, has_stops: bool) -> Stops<'a> {
        if has_stops { self.stops } else { Stops::default() }
    }

    fn step(&self, stage: usize, fibre: FibreId) -> Step {
        stage * self.slot_prices.len() + fibre.index()
    }

    fn steps_cut_by(&self, failures: &[FailureId], has_stops: bool) -> Vec<Step> {
        let links = failures.iter().flat_map(|&failure| self.query.network().links_cut_by(failure));
        let at_all_stages =
            |fibre| (0..self.stops_of(has_stops).stages()).map(move |stage| self.step(stage, fibre));
        links.flat_map(|link| link.fibres()).flat_map(at_all_stages).collect()
    }

    /// Two sets of steps into the first node that a walk comes back to. It takes one of each, and no route does.
    fn first_loop(&self, side: usize) -> Option<[Vec<Step>; 2]> {
        let (network, Side { terms, walk, .. }) = (self.query.network(), &self.sides[side]);
        if !network.has_regenerators() && !terms.has_stops {
            return None;
        }
        let (stops, mut stage) = (self.stops_of(terms.has_stops), 0);
        let mut entered: Vec<(NodeId, usize, FibreId)> = Vec::new();
        for &fibre in walk.fibres() {
            let ([_, node], now) = (network.fibre_ends(fibre)?, usize::from(stage));
            if let Some(&(_, then, earlier)) = entered.iter().find(|&&(other, ..)| other == node) {
                if then == now {
                    return Some([earlier, fibre].map(|fibre| vec![self.step(now, fibre)]));
                }
                let ways_in = |stage| {
                    network.hops_from(node).iter().map(move |hop| self.step(stage, hop.fibre.reversed()))
                };
                return Some(
                    [0..then + 1, then + 1..stops.stages()].map(|stages| stages.flat_map(ways_in).collect()),
                );
            }
            entered.push((node, now, fibre));
            stage = stops.after(stage, node)?;
        }
        None
    }

    /// Queues the branch in which one side keeps off some more steps.
    fn bar(&mut self, goal: Goal, branch: &Branch, position: usize, steps: &[Step]) {
        let (mut sides, mut terms) = (branch.sides, self.sides[branch.sides[position]].terms.clone());
        terms.barred.extend(steps);
        let shunned = self.sides[sides[1 - position]].walk.links().collect();
        let Some(side) = self.side(terms, &shunned) else { return };
        sides[position] = side;
        if goal == Goal::Route {
            sides = [side; 2];
        } else if !self.has_stops() {
            sides.sort_unstable();
        }
        self.queue(Branch { sides, tolerated: branch.tolerated.clone() });
    }

    /// Offers each route of a branch with the cheapest one that no failure of it cuts.
    fn dive(&mut self, goal: Goal, branch: &Branch) {
        let (network, mut hits) = (self.query.network(), Vec::new());
        for (position, kept) in branch.sides.into_iter().enumerate() {
            network.failures_hitting(&self.sides[kept].walk, &mut hits);
            hits.retain(|failure| !branch.tolerated.contains(failure));
            let has_stops = self.has_stops() && position == 1;
            let terms = Terms { has_stops, barred: self.steps_cut_by(&hits, has_stops) };
            if let Some(other) = self.side(terms, &LinkSet::new())
                && [kept, other].iter().all(|&side| self.first_loop(side).is_none())
            {
                let sides = if has_stops { [other, kept] } else { [kept, other] };
                let [first, second] = sides.map(|side| self.sides[side].walk.clone());
                self.offer(goal, [&first, &second], sides.map(|side| self.sides[side].price));
            }
        }
    }

    fn queue(&mut self, branch: Branch) {
        let exposure = exposure(self.query.network(), &branch.tolerated);
        let price: f64 = branch.sides.iter().map(|&side| self.sides[side].price).sum();
        if self.could_improve(exposure, price) && self.seen.insert(branch.clone()) {
            self.open.push((Reverse([exposure, price].map(f64::to_bits)), self.seen.len(), branch));
        }
    }

    fn side(&mut self, mut terms: Terms, shunned: &LinkSet) -> Option<usize> {
        terms.barred.sort_unstable();
        terms.barred.dedup();
        if let Some(&side) = self.known.get(&terms) {
            return side;
        }
        let side = self.cheapest_walk(&terms, shunned).map(|(price, path)| {
            self.sides.push(Side { terms: terms.clone(), walk: path.route().clone(), price });
            self.sides.len() - 1
        });
        self.known.insert(terms, side);
        side
    }

    fn cheapest_walk(&mut self, terms: &Terms, shunned: &LinkSet) -> Option<(f64, Lightpath)> {
        let (query, stops) = (self.query, self.stops_of(terms.has_stops));
        let mut slots = self.slot_prices.repeat(stops.stages());
        for &step in &terms.barred {
            slots[step] = f64::INFINITY;
        }
        let prices = ReachPrices { slots: &slots, regenerators: &self.regenerator_prices };
        // A walk without stops is like one that has passed them all.
        let first_place = (self.stops.stages() - stops.stages()) * query.network().node_count();
        let guide = Guide {
            target: query.to(),
            stops,
            prices: &self.prices_ahead[first_place..],
            amounts: &self.amounts_ahead[first_place..],
            least_regenerator_price: self.regenerator_prices[0],
            shunned,
        };
        self.tree.grow_towards(query.network(), &self.shapes, query.from(), prices, guide);
        self.labels += self.tree.work() + slots.len() / 16;
        self.tree.price_to(query.to()).zip(self.tree.lightpath_to(query.to()))
    }
}
