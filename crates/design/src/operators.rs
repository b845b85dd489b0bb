//! The genetic operators. Each yields a two-connected topology within the ports of its problem.

use lightpath_model::Random;

use crate::problem::SizedProblem;
use crate::topology::Topology;

/// The draws after which an operator gives up on a change.
const TRIES: usize = 16;
/// The most links that a child takes from its second parent.
const MOST_IMPORTS: usize = 64;

/// A random ring, with chords that even out the degrees.
pub(crate) fn random_topology(problem: &SizedProblem, random: &mut Random) -> Topology {
    let size = problem.size();
    let mut ring: Vec<usize> = (0..size).collect();
    random.shuffle(&mut ring);
    let mut neighbours = vec![Vec::new(); size];
    let mut links = Vec::with_capacity(problem.link_count);
    let mut join = |neighbours: &mut [Vec<usize>], a: usize, b: usize| {
        neighbours[a].push(b);
        neighbours[b].push(a);
        links.push([a, b]);
        links.len()
    };
    (0..size).for_each(|index| _ = join(&mut neighbours, ring[index], ring[(index + 1) % size]));
    // In each round every cross-connect with a free port gains a link, if it finds a partner.
    let (mut count, mut before) = (size, 0);
    while count > before {
        before = count;
        let mut open: Vec<_> =
            (0..size).filter(|&node| neighbours[node].len() < problem.free_ports[node]).collect();
        random.shuffle(&mut open);
        open.sort_by_key(|&node| std::cmp::Reverse(neighbours[node].len()));
        while let Some(a) = open.pop().filter(|_| count < problem.link_count) {
            if let Some(partner) = open.iter().rposition(|b| !neighbours[a].contains(b)) {
                count = join(&mut neighbours, a, open.remove(partner));
            }
        }
    }
    let mut topology = Topology::new(size, links);
    while topology.links().len() < problem.link_count
        && let Some(grown) = (0..TRIES * size).find_map(|_| split_link(&topology, problem, random))
    {
        topology = grown;
    }
    topology
}

/// Gains a link where the last free ports are on neighbours, by leading both ends of another link to them.
fn split_link(topology: &Topology, problem: &SizedProblem, random: &mut Random) -> Option<Topology> {
    let free = |node: usize| problem.free_ports[node] - topology.degree(node);
    let open: Vec<usize> = (0..problem.size()).filter(|&node| free(node) > 0).collect();
    let (&a, &b, link) = (random.pick(&open)?, random.pick(&open)?, random.below(topology.links().len()));
    let [c, d] = topology.links()[link];
    let fits = (a != b || free(a) > 1) && ![a, b].iter().any(|end| [c, d].contains(end));
    changed(topology, &[link], &[[a, c], [b, d]]).filter(|_| fits)
}

/// Moves a link or two at random.
pub(crate) fn mutate(topology: &Topology, problem: &SizedProblem, random: &mut Random) -> Option<Topology> {
    (0..TRIES).find_map(|_| {
        let ends = [(); 2].map(|()| random.below(problem.size()));
        connect(topology, problem, ends, |_| true, random)
    })
}

/// The first parent, with about half of the links that the second alone has. Links of both stay.
pub(crate) fn cross(
    first: &Topology,
    second: &Topology,
    problem: &SizedProblem,
    random: &mut Random,
) -> Topology {
    let mut imports: Vec<_> = second.links().iter().copied().filter(|&[a, b]| !first.joins(a, b)).collect();
    random.shuffle(&mut imports);
    imports.truncate(imports.len().div_ceil(2).min(MOST_IMPORTS));
    imports.into_iter().fold(first.clone(), |child, ends| {
        let may_drop = |[a, b]: [usize; 2]| !second.joins(a, b);
        (0..TRIES).find_map(|_| connect(&child, problem, ends, may_drop, random)).unwrap_or(child)
    })
}

/// One random way to join `a` and `b` that keeps the number of links, if that way is allowed.
fn connect(
    topology: &Topology,
    problem: &SizedProblem,
    [a, b]: [usize; 2],
    may_drop: impl Fn([usize; 2]) -> bool,
    random: &mut Random,
) -> Option<Topology> {
    let is_open = |node: usize| topology.degree(node) < problem.free_ports[node];
    let (at_a, at_b) = (*random.pick(topology.hops_from(a))?, *random.pick(topology.hops_from(b))?);
    let (dropped, added): (&[usize], &[[usize; 2]]) = match random.below(6) {
        0 if is_open(b) => (&[at_a.fibre / 2], &[[a, b]]),
        1 if is_open(a) => (&[at_b.fibre / 2], &[[a, b]]),
        2 if is_open(a) && is_open(b) => (&[random.below(topology.links().len())], &[[a, b]]),
        // Both give up a link, and the cross-connects that they leave join each other.
        _ => (&[at_a.fibre / 2, at_b.fibre / 2], &[[a, b], [at_a.to, at_b.to]]),
    };
    dropped.iter().all(|&link| may_drop(topology.links()[link])).then(|| changed(topology, dropped, added))?
}

/// The topology with some links replaced, unless it would have a loop, parallel links or a cut node.
fn changed(topology: &Topology, dropped: &[usize], added: &[[usize; 2]]) -> Option<Topology> {
    if added.iter().any(|&[a, b]| a == b || topology.joins(a, b)) {
        return None;
    }
    let mut links = topology.links().to_vec();
    let (replacing, further) = added.split_at(dropped.len());
    dropped.iter().zip(replacing).for_each(|(&link, &ends)| links[link] = ends);
    links.extend(further);
    Some(Topology::new(topology.size(), links)).filter(Topology::is_two_connected)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use lightpath_model::NodeId;
    use lightpath_model::generators::config;
    use proptest::prelude::*;

    use super::*;
    use crate::{Requirements, RouterId};

    /// By taking out each node in turn, and flooding the rest.
    fn survives_any_node(size: usize, links: &[[usize; 2]]) -> bool {
        (0..size).all(|gone| {
            let mut reached = BTreeSet::from([(gone + 1) % size]);
            for ends in links.iter().filter(|ends| !ends.contains(&gone)).cycle().take(size * links.len()) {
                if ends.iter().any(|end| reached.contains(end)) {
                    reached.extend(ends);
                }
            }
            reached.len() == size - 1
        })
    }

    proptest! {
        #![proptest_config(config(200))]

        #[test]
        fn the_test_of_two_connectivity_agrees_with_brute_force(size in 3..8usize, chosen in any::<u64>()) {
            let pairs = (0..size).flat_map(|a| (0..a).map(move |b| [a, b])).zip(0..);
            let links: Vec<_> = pairs.filter(|&(_, bit)| chosen >> bit & 1 == 1).map(|(ends, _)| ends).collect();
            prop_assert_eq!(survives_any_node(size, &links), Topology::new(size, links).is_two_connected());
        }

        #[test]
        fn every_operator_keeps_two_connectivity_and_the_ports(
            size in 3..16usize,
            spare_ports in 0..8usize,
            density in 0.0..=1.0,
            is_uneven in any::<bool>(),
            seed in any::<u64>(),
        ) {
            let attach = move |router: RouterId, size| {
                let first = router.index().pow(if is_uneven { 2 } else { 1 });
                [first % size, (first + 1) % size].map(NodeId::new)
            };
            let on = |node| (0..size).filter(|&r| attach(RouterId::new(r), size).contains(&NodeId::new(node))).count();
            let ports = (0..size).map(on).max().unwrap() + 2 + spare_ports;
            let requirements = Requirements::new(size, 1).with_ports(ports).with_density(density);
            let problem = SizedProblem::new(&requirements.with_attachment(attach), &[], size).unwrap();

            let random = &mut Random::new(seed);
            let mut family = vec![random_topology(&problem, random), random_topology(&problem, random)];
            for index in 0..4 {
                family.push(cross(&family[index], &family[index + 1], &problem, random));
                family.extend(mutate(&family[index + 2], &problem, random));
            }
            for topology in &family {
                let links = topology.links();
                let pairs: BTreeSet<_> = links.iter().map(|&[a, b]| (a.min(b), a.max(b))).collect();
                prop_assert!(survives_any_node(size, links));
                prop_assert!(pairs.len() == links.len() && pairs.iter().all(|(a, b)| a != b));
                prop_assert!((0..size).all(|n| on(n) + links.iter().filter(|l| l.contains(&n)).count() <= ports));
                // Uneven ports may allow fewer links than their sum suggests.
                prop_assert!(links.len() == problem.link_count || is_uneven && links.len() < problem.link_count);
            }
        }
    }
}
