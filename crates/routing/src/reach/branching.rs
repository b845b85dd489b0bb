//! The branch and bound over the defects of a route or a pair.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use lightpath_model::{
    Amounts, Budget, FailureId, FibreId, Lightpath, Limit, LinkSet, NodeId, Route, Shapes,
};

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

/// The cheapest walk that keeps off some fibres.
struct Side {
    barred: Vec<FibreId>,
    walk: Route,
    price: f64,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Branch {
    /// Positions among the sides, in ascending order.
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
    /// From each node to the target.
    prices_ahead: Vec<f64>,
    amounts_ahead: Vec<Amounts>,
    /// No pair is cheaper.
    pub(super) floor: f64,
    pub(super) best: Option<Found>,
    tree: ReachTree,
    labels: usize,
    sides: Vec<Side>,
    /// The side that keeps off each list of fibres, if there is one.
    known: HashMap<Vec<FibreId>, Option<usize>>,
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
        let ahead = Limit::ALL
            .map(|limit| distances_to(query, &by_fibre(&|fibre| limit.amount(network, fibre.link()))));
        let amounts_from = |node: NodeId| Amounts::from_fn(|limit| ahead[limit as usize][node.index()]);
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
            prices_ahead: distances_to(query, &slot_prices),
            amounts_ahead: network.node_ids().map(amounts_from).collect(),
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
        let Some(root) = self.side(Vec::new(), &LinkSet::new()) else { return true };
        self.queue(Branch { sides: [root; 2], tolerated: Vec::new() });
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
            let order = if prices[1] < prices[0] { [1, 0] } else { [0, 1] };
            self.best = Some(Found { routes: order.map(|side| routes[side].clone()), exposure, price });
        }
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
            if let Some(entries) = self.first_loop(branch.sides[position]) {
                for fibre in entries {
                    self.bar(goal, branch, position, &[fibre]);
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
        let fibres: Vec<FibreId> =
            network.links_cut_by(failure).iter().flat_map(|link| link.fibres()).collect();
        for position in 0..2 {
            self.bar(goal, branch, position, &fibres);
        }
        if goal == Goal::LeastExposed {
            let mut tolerated = branch.tolerated.clone();
            tolerated.insert(tolerated.partition_point(|&other| other < failure), failure);
            self.queue(Branch { sides: branch.sides, tolerated });
        }
    }

    /// The two fibres by which a walk enters the first node that it comes back to.
    fn first_loop(&self, side: usize) -> Option<[FibreId; 2]> {
        let (network, fibres) = (self.query.network(), self.sides[side].walk.fibres());
        let end = |fibre: FibreId| network.fibre_ends(fibre).map(|[_, end]| end);
        let positions = 0..if network.has_regenerators() { fibres.len() } else { 0 };
        positions.into_iter().find_map(|later| {
            let earlier = fibres[..later].iter().find(|&&fibre| end(fibre) == end(fibres[later]))?;
            Some([*earlier, fibres[later]])
        })
    }

    /// Queues the branch in which one side keeps off some more fibres.
    fn bar(&mut self, goal: Goal, branch: &Branch, position: usize, fibres: &[FibreId]) {
        let other = branch.sides[1 - position];
        let mut barred = self.sides[branch.sides[position]].barred.clone();
        barred.extend(fibres);
        let shunned = self.sides[other].walk.links().collect();
        if let Some(side) = self.side(barred, &shunned) {
            let sides = if goal == Goal::Route { [side; 2] } else { [side.min(other), side.max(other)] };
            self.queue(Branch { sides, tolerated: branch.tolerated.clone() });
        }
    }

    /// Offers each route of a branch with the cheapest one that no failure of it cuts.
    fn dive(&mut self, goal: Goal, branch: &Branch) {
        let (network, mut hits) = (self.query.network(), Vec::new());
        for kept in branch.sides {
            network.failures_hitting(&self.sides[kept].walk, &mut hits);
            hits.retain(|failure| !branch.tolerated.contains(failure));
            let links = hits.iter().flat_map(|&failure| network.links_cut_by(failure));
            if let Some(other) = self.side(links.flat_map(|link| link.fibres()).collect(), &LinkSet::new())
                && [kept, other].iter().all(|&side| self.first_loop(side).is_none())
            {
                let [first, second] = [kept, other].map(|side| self.sides[side].walk.clone());
                self.offer(goal, [&first, &second], [kept, other].map(|side| self.sides[side].price));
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

    fn side(&mut self, mut barred: Vec<FibreId>, shunned: &LinkSet) -> Option<usize> {
        barred.sort_unstable();
        barred.dedup();
        if let Some(&side) = self.known.get(&barred) {
            return side;
        }
        let side = self.cheapest_walk(&barred, shunned).map(|(price, path)| {
            self.sides.push(Side { barred: barred.clone(), walk: path.route().clone(), price });
            self.sides.len() - 1
        });
        self.known.insert(barred, side);
        side
    }

    fn cheapest_walk(&mut self, barred: &[FibreId], shunned: &LinkSet) -> Option<(f64, Lightpath)> {
        let mut slots = self.slot_prices.clone();
        for fibre in barred {
            slots[fibre.index()] = f64::INFINITY;
        }
        let (query, prices) =
            (self.query, ReachPrices { slots: &slots, regenerators: &self.regenerator_prices });
        let guide = Guide {
            target: query.to(),
            prices: &self.prices_ahead,
            amounts: &self.amounts_ahead,
            least_regenerator_price: self.regenerator_prices[0],
            shunned,
        };
        self.tree.grow_towards(query.network(), &self.shapes, query.from(), prices, guide);
        self.labels += self.tree.work() + slots.len() / 16;
        self.tree.price_to(query.to()).zip(self.tree.lightpath_to(query.to()))
    }
}

/// The least sum of `values` from each node to the query's target.
fn distances_to(query: &RouteQuery<'_>, values: &[f64]) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; query.network().node_count()];
    distances[query.to().index()] = 0.0;
    let mut queue = BinaryHeap::from([Reverse::<(u64, NodeId)>((0, query.to()))]);
    while let Some(Reverse((bits, node))) = queue.pop() {
        if f64::from_bits(bits) > distances[node.index()] {
            continue;
        }
        for hop in query.network().hops_from(node) {
            let further = distances[node.index()] + values[hop.fibre.reversed().index()];
            if further < distances[hop.to.index()] {
                distances[hop.to.index()] = further;
                queue.push(Reverse((further.to_bits(), hop.to)));
            }
        }
    }
    distances
}
