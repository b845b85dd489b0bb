//! What grooming loses to whole channels.
//!
//! The program lights fractions of a channel, but a plan cannot. The traffic that leaves a set of nodes fills a
//! whole number of channels on the resources `K` that leave it, also on those that are left after a failure:
//!
//! ```text
//! Σ y(e) over K  ≥  m(K)  =  that traffic in wavelengths, rounded up
//! ```
//!
//! Give each such *cut* a price `q(K) ≥ 0`, and take it out of the cost of each of its resources. If no cost falls
//! below 0, then `Σ q(K) m(K)` plus any bound under the costs that are left is a bound. A cut's price rises
//! while the fractional solution lights too few channels on it.

use std::collections::BTreeSet;

use lightpath_model::{Failure, FailureId, Network, NodeId};

use super::relaxation::Relaxation;

/// The work that may go into listing the cuts.
const LISTING_WORK: usize = 1 << 20;
/// The failures that are tried on one border.
const MOST_FAILURES: usize = 16;
/// The share of a resource's cost that no cut may take, so that short routes stay the cheaper ones.
const RESERVE: f64 = 1e-3;
/// The share of its cheapest resource's cost by which a cut's price first moves for each missing channel, and the
/// updates after which that has halved.
const FIRST_STRIDE: f64 = 0.08;
const HALF_LIFE: f64 = 50.0;

#[derive(Clone, Debug)]
struct Cut {
    resources: Vec<usize>,
    channels: f64,
    price: f64,
}

#[derive(Clone, Debug)]
pub(super) struct WholeChannels {
    cuts: Vec<Cut>,
    /// By resource.
    costs: Vec<f64>,
    updates: f64,
}

impl WholeChannels {
    pub(super) fn new(relaxation: &Relaxation<'_>) -> Self {
        let mut cuts = BTreeSet::new();
        for inside in node_sets(relaxation) {
            let outside: Vec<bool> = inside.iter().map(|is_inside| !is_inside).collect();
            cuts.extend(cuts_leaving(relaxation, &inside));
            cuts.extend(cuts_leaving(relaxation, &outside));
        }
        let cut = |(resources, channels)| Cut { resources, channels: channels as f64, price: 0.0 };
        let costs = (0..relaxation.resources()).map(|resource| relaxation.resource_cost(resource)).collect();
        Self { cuts: cuts.into_iter().map(cut).collect(), costs, updates: 0.0 }
    }

    /// What the cuts pay.
    pub(super) fn value(&self) -> f64 {
        self.cuts.iter().map(|cut| cut.price * cut.channels).sum()
    }

    /// The work of one update.
    pub(super) fn size(&self) -> usize {
        self.cuts.iter().map(|cut| cut.resources.len()).sum()
    }

    /// Moves the prices by what these channels leave missing, and returns what is left of each resource's cost.
    pub(super) fn update(&mut self, channels: &[f64]) -> Vec<f64> {
        let stride = FIRST_STRIDE * HALF_LIFE / (HALF_LIFE + self.updates);
        self.updates += 1.0;
        let mut left = self.costs_left();
        for cut in &mut self.cuts {
            let (mut missing, mut cheapest, mut room) = (cut.channels, f64::MAX, f64::MAX);
            for &resource in &cut.resources {
                missing -= channels[resource];
                cheapest = cheapest.min(self.costs[resource]);
                room = room.min(left[resource] - RESERVE * self.costs[resource]);
            }
            let change = (stride * cheapest * missing).min(room).max(-cut.price);
            cut.price += change;
            for &resource in &cut.resources {
                left[resource] -= change;
            }
        }
        left
    }

    fn costs_left(&self) -> Vec<f64> {
        let mut left = self.costs.clone();
        for cut in &self.cuts {
            for &resource in &cut.resources {
                left[resource] -= cut.price;
            }
        }
        left
    }
}

/// Sets that grow from each node by the neighbour that adds the fewest links to their border, smallest first.
fn node_sets(relaxation: &Relaxation<'_>) -> BTreeSet<Vec<bool>> {
    let network = relaxation.network;
    let nodes = network.node_count();
    let affordable = LISTING_WORK / (nodes + network.fibre_count() + relaxation.traffic.len());
    let mut sets = BTreeSet::new();
    for seed in network.node_ids().take(affordable) {
        let (mut inside, mut next) = (vec![false; nodes], Some(seed));
        for _ in 0..(affordable / nodes).max(1).min(nodes - 1) {
            let Some(node) = next else { break };
            inside[node.index()] = true;
            sets.insert(inside.clone());
            next = best_neighbour(network, &inside);
        }
    }
    sets
}

fn best_neighbour(network: &Network, inside: &[bool]) -> Option<NodeId> {
    let growth = |node: NodeId| {
        let hops = network.hops_from(node);
        let inwards = hops.iter().filter(|hop| inside[hop.to.index()]).count();
        (inwards > 0 && !inside[node.index()]).then_some((hops.len() as isize - 2 * inwards as isize, node))
    };
    network.node_ids().filter_map(growth).min().map(|(_, node)| node)
}

/// The resources that leave a set with the channels that they need: all of them, and those left by each failure.
fn cuts_leaving(relaxation: &Relaxation<'_>, inside: &[bool]) -> Vec<(Vec<usize>, u64)> {
    let network = relaxation.network;
    let (mut always_on, mut protected_units) = (0, 0);
    for traffic in &relaxation.traffic {
        let [from, to] = [traffic.demand.from(), traffic.demand.to()].map(|end| inside[end.index()]);
        if from != to && (from || network.is_bidirectional()) {
            let own = traffic.count as u64 * u64::from(traffic.demand.rate_in(network));
            always_on += if traffic.is_fully_protected() && !traffic.shares { 2 * own } else { own };
            protected_units += if traffic.is_fully_protected() { own } else { 0 };
        }
    }
    let hops =
        network.node_ids().filter(|node| inside[node.index()]).flat_map(|node| network.hops_from(node));
    let border: Vec<_> = hops.filter(|hop| !inside[hop.to.index()]).map(|hop| hop.fibre).collect();
    let cut = |lost: Option<FailureId>, units: u64| {
        let is_cut =
            |link| lost.is_some_and(|failure| network.failures_on(link).binary_search(&failure).is_ok());
        let mut resources: Vec<_> =
            border.iter().filter(|f| !is_cut(f.link())).map(|&f| relaxation.resource(f)).collect();
        resources.sort_unstable();
        (resources, units.div_ceil(network.wavelength_capacity().into()))
    };
    let mut cuts = vec![cut(None, always_on)];
    // A node's failure does not count against the connections that end there.
    let failures = border.iter().flat_map(|fibre| network.failures_on(fibre.link()));
    let failures = failures.filter(|&&failure| !matches!(network.failure(failure), Some(Failure::Node(_))));
    cuts.extend(failures.take(MOST_FAILURES).map(|&failure| cut(Some(failure), protected_units)));
    cuts.retain(|(resources, channels)| !resources.is_empty() && *channels > 0);
    cuts
}
