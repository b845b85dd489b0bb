//! The choice of cross-connect at each end of each lightpath.

use lightpath_model::{Budget, Protection, Random};

use crate::estimate::overheads;
use crate::problem::{Flow, SizedProblem};
use crate::topology::{Distances, Hop, Topology};

const SWEEPS: usize = 3;

/// A lightpath that needs a route, and the cross-connects that it runs between.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LightpathEnds {
    pub(crate) lightpath: usize,
    pub(crate) ends: [usize; 2],
}

/// Gives each lightpath in turn the ends whose routes are least loaded, over a few sweeps. It ignores
/// wavelengths, and the planner finds the routes anew. The result is in the order of the lightpaths.
pub(crate) fn choose_ends(
    topology: &Topology,
    problem: &SizedProblem,
    protection: Protection,
    random: &mut Random,
    budget: &Budget,
) -> Vec<LightpathEnds> {
    let mut balancer = LoadBalancer::new(topology, protection);
    let mut trips: Vec<(LightpathEnds, &Flow, Vec<usize>)> = Vec::new();
    for flow in &problem.flows {
        let choices =
            flow.lightpaths.iter().map(|&lightpath| LightpathEnds { lightpath, ends: flow.ends()[0] });
        trips.extend(choices.map(|choice| (choice, flow, Vec::new())));
    }
    random.shuffle(&mut trips);
    let mut trial = Vec::new();
    for _ in 0..SWEEPS {
        for (choice, flow, fibres) in trips.iter_mut().take_while(|_| !budget.is_spent()) {
            balancer.shift(fibres, -1.0);
            let ((hops, nearest), mut least) = (flow.hops(&balancer.distances), f64::INFINITY);
            for (ends, _) in flow.ends().into_iter().zip(hops).filter(|&(_, hops)| hops <= nearest + 1) {
                let price = balancer.route(ends, &mut trial);
                if price < least {
                    (least, choice.ends) = (price, ends);
                    std::mem::swap(fibres, &mut trial);
                }
            }
            balancer.shift(fibres, 1.0);
        }
    }
    let mut choices: Vec<LightpathEnds> = trips.into_iter().map(|(choice, ..)| choice).collect();
    choices.sort_unstable();
    choices
}

struct LoadBalancer<'a> {
    topology: &'a Topology,
    protection: Protection,
    distances: Distances,
    overheads: Vec<f64>,
    loads: Vec<f64>,
    /// For each fibre, about what one more lightpath adds to the fourth power of its load.
    prices: Vec<f64>,
    /// For each cross-connect, the search that last saw it, its price to the target, and its first hop there.
    memo: Vec<(u64, f64, Hop)>,
    search: u64,
}

impl<'a> LoadBalancer<'a> {
    fn new(topology: &'a Topology, protection: Protection) -> Self {
        let fibres = 2 * topology.links().len();
        let mut balancer = Self {
            topology,
            protection,
            distances: Distances::default(),
            overheads: overheads(topology, protection).collect(),
            loads: vec![0.0; fibres],
            prices: vec![0.0; fibres],
            memo: vec![(0, 0.0, Hop::default()); topology.size()],
            search: 0,
        };
        balancer.distances.measure(topology);
        balancer.shift(&Vec::from_iter(0..fibres), 0.0);
        balancer
    }

    fn shift(&mut self, fibres: &[usize], by: f64) {
        for &fibre in fibres {
            self.loads[fibre] += by;
            let overhead = self.overheads[fibre / 2];
            let load = overhead * (self.loads[fibre] + 1.0);
            self.prices[fibre] = overhead * load * load * load;
        }
    }

    /// Writes the fibres of the cheapest shortest route, and of a dedicated backup, and returns their price.
    fn route(&mut self, [from, to]: [usize; 2], fibres: &mut Vec<usize>) -> f64 {
        fibres.clear();
        self.search += 1;
        let working = self.descend(from, to, &[]);
        self.trace(from, to, fibres);
        if self.protection != Protection::Dedicated {
            return working;
        }
        // The backup may take one step in any direction, and then heads for the target.
        self.search += 1;
        self.memo[from] = (self.search, f64::INFINITY, Hop::default());
        let mut best = (f64::INFINITY, Hop::default());
        for &hop in self.topology.hops_from(from).iter().filter(|hop| hop.fibre != fibres[0]) {
            if self.prices[hop.fibre] < best.0 {
                let price = self.prices[hop.fibre] + self.descend(hop.to, to, fibres);
                best = if price < best.0 { (price, hop) } else { best };
            }
        }
        if best.0.is_infinite() {
            // A long way round, whose fibres are not worth finding.
            return 6.0 * working;
        }
        self.memo[from].2 = best.1;
        self.trace(from, to, fibres);
        working + best.0
    }

    /// The least price from `node` to `target` over hops that each come closer.
    fn descend(&mut self, node: usize, target: usize, barred: &[usize]) -> f64 {
        if node == target {
            return 0.0;
        }
        if self.memo[node].0 != self.search {
            let mut best = (self.search, f64::INFINITY, Hop::default());
            for &hop in self.topology.hops_from(node) {
                let hops = self.distances.to(target);
                if hops[hop.to] < hops[node]
                    && self.prices[hop.fibre] < best.1
                    && !barred.contains(&hop.fibre)
                {
                    let price = self.prices[hop.fibre] + self.descend(hop.to, target, barred);
                    best = if price < best.1 { (self.search, price, hop) } else { best };
                }
            }
            self.memo[node] = best;
        }
        self.memo[node].1
    }

    fn trace(&self, mut node: usize, target: usize, fibres: &mut Vec<usize>) {
        while node != target {
            let (_, _, hop) = self.memo[node];
            fibres.push(hop.fibre);
            node = hop.to;
        }
    }
}
