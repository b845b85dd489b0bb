//! Wavelengths needed to carry the traffic into and out of a set of nodes.

use lightpath_model::{Failure, NodeId};
use rayon::prelude::*;

use super::relaxation::Relaxation;

/// Units of rate times slots, `[direction][protected]`. A dedicated backup counts as unprotected traffic.
/// Direction 0 leaves the node or the set.
type Crossing = [[u64; 2]; 2];

struct Cuts<'a> {
    relaxation: &'a Relaxation<'a>,
    /// For each node, the other end of each demand and what passes between the two.
    partners: Vec<Vec<(usize, Crossing)>>,
    totals: Vec<Crossing>,
}

/// The most that any single node needs, or any set grown greedily from one, in about `work` steps.
pub(super) fn cut_bound(relaxation: &Relaxation<'_>, work: u64) -> f64 {
    let network = relaxation.network;
    let nodes = network.node_count();
    let mut cuts = Cuts { relaxation, partners: vec![Vec::new(); nodes], totals: vec![[[0; 2]; 2]; nodes] };
    for traffic in &relaxation.traffic {
        let ends = [traffic.demand.from().index(), traffic.demand.to().index()];
        for direction in 0..2 {
            let mut crossing = Crossing::default();
            let units = traffic.count as u64 * u64::from(traffic.demand.rate_in(network)) * traffic.narrowest;
            crossing[direction] = match (traffic.is_fully_protected(), traffic.shares) {
                (false, _) => [units, 0],
                (true, true) => [0, units],
                (true, false) => [units, units],
            };
            cuts.partners[ends[direction]].push((ends[1 - direction], crossing));
            add(&mut cuts.totals[ends[direction]], &crossing);
        }
    }
    let alone = |node: NodeId| cuts.needed(&cuts.totals[node.index()], network.hops_from(node).len(), 1);
    let by_degree = network.node_ids().map(alone).fold(0.0, f64::max);
    let each = nodes * (nodes + network.risks().len()) + relaxation.traffic.len() + network.link_count();
    let seeds = nodes.min((work / (each as u64 + 1)) as usize);
    (0..seeds)
        .into_par_iter()
        .map(|seed| cuts.grow(seed * nodes / seeds))
        .reduce(|| 0.0, f64::max)
        .max(by_degree)
}

fn add(sum: &mut Crossing, more: &Crossing) {
    for (sum, more) in sum.as_flattened_mut().iter_mut().zip(more.as_flattened()) {
        *sum += more;
    }
}

impl Cuts<'_> {
    /// The wavelengths that `links` need for this traffic, if one failure takes down `lost` of them.
    fn needed(&self, crossing: &Crossing, links: usize, lost: usize) -> f64 {
        let network = self.relaxation.network;
        let per_link = |units: u64, links: usize| if links == 0 { 0.0 } else { units as f64 / links as f64 };
        let one_way = |[exposed, protected]: [u64; 2]| {
            per_link(exposed + protected, links).max(per_link(protected, links.saturating_sub(lost)))
        };
        let [out, back] = *crossing;
        let units = match network.is_bidirectional() {
            true => one_way([out[0] + back[0], out[1] + back[1]]),
            false => one_way(out).max(one_way(back)),
        };
        units / f64::from(network.wavelength_capacity())
    }

    /// The most needed by any of the sets that start at `seed` and take in the neighbour that needs most.
    fn grow(&self, seed: usize) -> f64 {
        let network = self.relaxation.network;
        let nodes = network.node_count();
        let (mut inside, mut links_to_set) = (vec![false; nodes], vec![0; nodes]);
        let mut from_set = vec![Crossing::default(); nodes];
        let mut cut_by_risk = vec![0_usize; network.risks().len()];
        let (mut crossing, mut links) = (self.totals[seed], network.hops_from(NodeId::new(seed)).len());
        let (mut node, mut most) = (seed, 0.0_f64);
        loop {
            inside[node] = true;
            for (other, passing) in &self.partners[node] {
                add(&mut from_set[*other], passing);
            }
            for hop in network.hops_from(NodeId::new(node)) {
                links_to_set[hop.to.index()] += 1;
                for &failure in network.failures_on(hop.fibre.link()) {
                    if let Some(Failure::Risk(risk)) = network.failure(failure) {
                        let count = &mut cut_by_risk[risk.index()];
                        *count = if inside[hop.to.index()] { *count - 1 } else { *count + 1 };
                    }
                }
            }
            most = most.max(self.needed(&crossing, links, cut_by_risk.iter().copied().fold(1, usize::max)));

            let with = |other: usize| {
                let mut wider = crossing;
                add(&mut wider, &self.totals[other]);
                for (direction, protected) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    wider[direction][protected] -=
                        from_set[other][0][protected] + from_set[other][1][protected];
                }
                let links = links + network.hops_from(NodeId::new(other)).len() - 2 * links_to_set[other];
                (self.needed(&wider, links, 1), other, wider, links)
            };
            let neighbours = (0..nodes).filter(|&other| !inside[other] && links_to_set[other] > 0);
            match neighbours.map(with).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(best) => (_, node, crossing, links) = best,
                None => return most,
            }
        }
    }
}
