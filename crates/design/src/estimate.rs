//! A guess at a topology's congestion, far cheaper than a plan, and a local search on it.

use lightpath_model::{Budget, Protection, Random};

use crate::operators::mutate;
use crate::problem::SizedProblem;
use crate::topology::{Distances, Topology};

/// For each link, the wavelengths that a working path on it takes up, with its share of the backups there.
///
/// When a link fails, its traffic leaves each end over the other links there. Shared backups take turns
/// on those, so their share falls with the degree.
pub(crate) fn overheads(topology: &Topology, protection: Protection) -> impl Iterator<Item = f64> {
    topology.links().iter().map(move |&[a, b]| {
        let others = (topology.degree(a).min(topology.degree(b)) - 1) as f64;
        if protection == Protection::Shared { 1.0 + 1.0 / others } else { 1.0 }
    })
}

/// The mean load of a fibre if each lightpath takes its shortest way. No plan has fewer wavelengths.
pub(crate) fn least_load(topology: &Topology, problem: &SizedProblem) -> f64 {
    let mut distances = Distances::default();
    distances.measure(topology);
    let channels =
        problem.flows.iter().map(|flow| flow.lightpaths.len() * usize::from(flow.hops(&distances).1));
    channels.sum::<usize>() as f64 / (2 * topology.links().len()) as f64
}

/// Spreads each flow evenly over its nearest ends and their shortest routes.
struct LoadEstimator<'a> {
    problem: &'a SizedProblem,
    protection: Protection,
    distances: Distances,
    /// For each destination, the traffic that each cross-connect has for it.
    traffic: Vec<f64>,
    loads: Vec<f64>,
    closer: Vec<(usize, usize)>,
}

impl LoadEstimator<'_> {
    /// The mean cube of the fibres' loads, which weighs the busiest most.
    fn congestion(&mut self, topology: &Topology) -> f64 {
        let size = topology.size();
        self.distances.measure(topology);
        self.traffic.fill(0.0);
        for flow in &self.problem.flows {
            let (hops, least) = flow.hops(&self.distances);
            let share = flow.lightpaths.len() as f64 / hops.iter().filter(|&&h| h == least).count() as f64;
            for ([from, to], hops) in flow.ends().into_iter().zip(hops) {
                self.traffic[to * size + from] += if hops == least { share } else { 0.0 };
            }
        }
        self.loads.fill(0.0);
        for (target, traffic) in self.traffic.chunks_exact_mut(size).enumerate() {
            let hops = self.distances.to(target);
            for node in self.distances.furthest_first(target) {
                if traffic[node] == 0.0 {
                    continue;
                }
                let closer = topology.hops_from(node).iter().filter(|hop| hops[hop.to] < hops[node]);
                self.closer.clear();
                self.closer.extend(closer.map(|hop| (hop.to, hop.fibre)));
                let share = traffic[node] / self.closer.len() as f64;
                for &(next, fibre) in &self.closer {
                    traffic[next] += share;
                    self.loads[fibre] += share;
                }
            }
        }
        let links =
            topology.links().iter().zip(overheads(topology, self.protection)).zip(self.loads.chunks(2));
        let cubes = links.map(|((&ends, overhead), loads)| {
            let factor = overhead + self.dedicated_backups(topology, ends);
            loads.iter().map(|load| factor * load).map(|load| load * load * load).sum::<f64>()
        });
        cubes.sum::<f64>() / self.loads.len() as f64
    }

    /// The channels that dedicated backups take for each working one on a link: fewer if it is in a
    /// triangle, and dearer at a cross-connect with few links.
    fn dedicated_backups(&self, topology: &Topology, [a, b]: [usize; 2]) -> f64 {
        if self.protection != Protection::Dedicated {
            return 0.0;
        }
        let triangles = topology.hops_from(a).iter().filter(|hop| self.distances.to(b)[hop.to] == 1).count();
        let mean_degree = self.loads.len() as f64 / topology.size() as f64;
        let length = 2.0 + 1.0 / (1 + 2 * triangles) as f64;
        length * (0.5 + 0.5 * mean_degree / topology.degree(a).min(topology.degree(b)) as f64)
    }
}

/// Anneals a topology on its estimated congestion. A large one gets fewer moves, so the time is bounded.
pub(crate) fn polish(
    start: Topology,
    problem: &SizedProblem,
    protection: Protection,
    random: &mut Random,
    budget: &Budget,
) -> Topology {
    const MOVES_PER_LINK: usize = 20;
    /// The steps that the estimator may take in all.
    const WORK: usize = 30_000_000;
    /// At first a move may add this share of one link's congestion.
    const SLACK: f64 = 0.3;
    let (size, links) = (start.size(), start.links().len());
    let moves = (MOVES_PER_LINK * links).min(WORK / (2 * size * links + 4 * problem.flows.len()));
    if moves == 0 || problem.flows.is_empty() {
        return start;
    }
    let mut estimator = LoadEstimator {
        problem,
        protection,
        distances: Distances::default(),
        traffic: vec![0.0; size * size],
        loads: vec![0.0; 2 * links],
        closer: Vec::new(),
    };
    let (mut congestion, mut current) = (estimator.congestion(&start), start);
    for step in (0..moves).take_while(|_| !budget.is_spent()) {
        let Some(next) = mutate(&current, problem, random) else { continue };
        let threshold = SLACK * (1.0 - step as f64 / moves as f64) * random.unit() / links as f64;
        let estimate = estimator.congestion(&next);
        if estimate <= congestion * (1.0 + threshold) {
            (congestion, current) = (estimate, next);
        }
    }
    current
}
