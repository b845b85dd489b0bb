//! The lightest set of vertices that has an end of every edge.
//!
//! A vertex with a loop is in it. So is one that *dominates* a neighbour: it has all that neighbour's other neighbours,
//! and weighs no more. Taking those splits most graphs into nothing. What is left is solved part by part, by branching:
//! the busiest vertex is in the cover, or else all its neighbours are. A greedy cover is the first bound, and stands
//! where a part is too large or the work runs out.

use std::collections::BinaryHeap;

/// The vertices and edges that may be looked at while branching.
const MOST_WORK: usize = 20_000_000;
/// It bounds the depth of the recursion too.
const LARGEST_EXACT_PART: usize = 500;

/// The vertices of a lightest cover, or of a light one if the graph is too hard.
pub(super) fn lightest_cover(weights: &[u64], edges: &[[usize; 2]]) -> Vec<usize> {
    let mut neighbours = vec![Vec::new(); weights.len()];
    let mut is_taken = vec![false; weights.len()];
    for &[a, b] in edges {
        is_taken[a] |= a == b;
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    let graph = Graph { names: (0..weights.len()).collect(), neighbours };
    let mut solver = Solver { weights, work_left: MOST_WORK };
    solver.with_taken(&graph, &is_taken, u64::MAX).unwrap_or_default().names
}

struct Graph {
    /// What the caller calls each vertex.
    names: Vec<usize>,
    /// In ascending order.
    neighbours: Vec<Vec<usize>>,
}

#[derive(Default)]
struct Cover {
    weight: u64,
    names: Vec<usize>,
}

impl Cover {
    fn add(&mut self, other: Self) {
        self.weight += other.weight;
        self.names.extend(other.names);
    }
}

impl Graph {
    /// The connected parts that are left without the taken vertices, as far as they have edges.
    fn parts_without(&self, is_taken: &[bool]) -> Vec<Self> {
        let (mut is_seen, mut numbers, mut parts) =
            (is_taken.to_vec(), vec![0; self.names.len()], Vec::new());
        for start in 0..self.names.len() {
            if is_seen[start] {
                continue;
            }
            is_seen[start] = true;
            let (mut members, mut next) = (vec![start], 0);
            while let Some(&vertex) = members.get(next) {
                for &other in &self.neighbours[vertex] {
                    if !is_seen[other] {
                        is_seen[other] = true;
                        members.push(other);
                    }
                }
                next += 1;
            }
            if members.len() == 1 {
                continue;
            }
            members.sort_unstable();
            for (number, &vertex) in members.iter().enumerate() {
                numbers[vertex] = number;
            }
            let left = |&vertex: &usize| {
                self.neighbours[vertex]
                    .iter()
                    .filter(|&&other| !is_taken[other])
                    .map(|&other| numbers[other])
                    .collect()
            };
            let names = members.iter().map(|&vertex| self.names[vertex]).collect();
            parts.push(Self { names, neighbours: members.iter().map(left).collect() });
        }
        parts
    }
}

struct Solver<'a> {
    weights: &'a [u64],
    work_left: usize,
}

impl Solver<'_> {
    /// The best cover with the taken vertices, if it weighs less than `limit`.
    fn with_taken(&mut self, graph: &Graph, is_taken: &[bool], limit: u64) -> Option<Cover> {
        let mut is_taken = is_taken.to_vec();
        self.take_dominating(graph, &mut is_taken);
        let mut cover = self.cover_of(graph, &is_taken);
        let parts = graph.parts_without(&is_taken);
        let bounds: Vec<u64> = parts.iter().map(|part| self.lower_bound(part)).collect();
        let mut to_come: u64 = bounds.iter().sum();
        for (part, bound) in parts.iter().zip(bounds) {
            to_come -= bound;
            let limit = limit.checked_sub(cover.weight + to_come).filter(|&limit| limit > bound)?;
            cover.add(self.of_part(part, limit)?);
        }
        (cover.weight < limit).then_some(cover)
    }

    fn of_part(&mut self, part: &Graph, limit: u64) -> Option<Cover> {
        let mut best = Some(self.greedy(part)).filter(|greedy| greedy.weight < limit);
        let size = part.names.len() + part.neighbours.iter().map(Vec::len).sum::<usize>();
        self.work_left = self.work_left.saturating_sub(size);
        if self.work_left == 0 || part.names.len() > LARGEST_EXACT_PART {
            return best;
        }
        let busiest = (0..part.names.len()).max_by_key(|&vertex| part.neighbours[vertex].len())?;
        for taken in [&[busiest][..], &part.neighbours[busiest]] {
            let mut is_taken = vec![false; part.names.len()];
            taken.iter().for_each(|&vertex| is_taken[vertex] = true);
            let limit = best.as_ref().map_or(limit, |best| best.weight);
            best = self.with_taken(part, &is_taken, limit).or(best);
        }
        best
    }

    fn take_dominating(&self, graph: &Graph, is_taken: &mut [bool]) {
        let weight = |vertex: usize| self.weights[graph.names[vertex]];
        let mut to_check: Vec<usize> = (0..graph.names.len()).collect();
        while let Some(vertex) = to_check.pop() {
            let left = || graph.neighbours[vertex].iter().copied().filter(|&other| !is_taken[other]);
            let dominates = |&other: &usize| {
                let has =
                    |third: usize| third == other || graph.neighbours[other].binary_search(&third).is_ok();
                weight(other) == 0 || weight(other) <= weight(vertex) && left().all(has)
            };
            if let Some(other) = left().find(dominates).filter(|_| !is_taken[vertex]) {
                is_taken[other] = true;
                to_check.extend(graph.neighbours[other].iter().filter(|&&third| !is_taken[third]));
            }
        }
    }

    /// A cover leaves out at most one vertex of a clique, so disjoint cliques bound it.
    fn lower_bound(&self, graph: &Graph) -> u64 {
        let (mut is_used, mut bound) = (vec![false; graph.names.len()], 0);
        for start in 0..graph.names.len() {
            let mut clique = Vec::new();
            for &vertex in std::iter::once(&start).chain(&graph.neighbours[start]) {
                let is_beside = |member: &usize| graph.neighbours[vertex].binary_search(member).is_ok();
                if !is_used[vertex] && (vertex == start || !clique.is_empty()) && clique.iter().all(is_beside)
                {
                    is_used[vertex] = true;
                    clique.push(vertex);
                }
            }
            let weights = clique.iter().map(|&vertex| self.weights[graph.names[vertex]]);
            bound += weights.clone().sum::<u64>() - weights.max().unwrap_or(0);
        }
        bound
    }

    /// Leaves out the vertex with the fewest neighbours, again and again, and takes those.
    fn greedy(&self, graph: &Graph) -> Cover {
        let mut degrees: Vec<usize> = graph.neighbours.iter().map(Vec::len).collect();
        let entry =
            |vertex: usize, degree| (std::cmp::Reverse(degree), self.weights[graph.names[vertex]], vertex);
        let mut queue: BinaryHeap<_> =
            degrees.iter().enumerate().map(|(vertex, &degree)| entry(vertex, degree)).collect();
        let mut is_taken = vec![false; degrees.len()];
        let mut is_settled = is_taken.clone();
        while let Some((.., vertex)) = queue.pop() {
            if is_settled[vertex] {
                continue;
            }
            is_settled[vertex] = true;
            for &other in &graph.neighbours[vertex] {
                if is_settled[other] {
                    continue;
                }
                (is_settled[other], is_taken[other]) = (true, true);
                for &third in graph.neighbours[other].iter().filter(|&&third| !is_settled[third]) {
                    degrees[third] -= 1;
                    queue.push(entry(third, degrees[third]));
                }
            }
        }
        self.cover_of(graph, &is_taken)
    }

    fn cover_of(&self, graph: &Graph, is_taken: &[bool]) -> Cover {
        let taken = graph.names.iter().zip(is_taken).filter(|(_, is_taken)| **is_taken);
        let names: Vec<usize> = taken.map(|(&name, _)| name).collect();
        Cover { weight: names.iter().map(|&name| self.weights[name]).sum(), names }
    }
}

#[cfg(test)]
mod tests {
    use lightpath_model::Random;

    use super::*;

    #[test]
    fn it_weighs_what_the_lightest_of_all_subsets_does() {
        let mut random = Random::new(29);
        for _ in 0..400 {
            let count = 1 + random.below(12);
            let weights: Vec<u64> = (0..count).map(|_| random.below(4) as u64).collect();
            let edges: Vec<_> =
                (0..random.below(30)).map(|_| [random.below(count), random.below(count)]).collect();
            let covers = |set: &u32| edges.iter().all(|ends| ends.iter().any(|end| set >> end & 1 == 1));
            let weight = |set: u32| {
                (0..count).filter(|vertex| set >> vertex & 1 == 1).map(|v| weights[v]).sum::<u64>()
            };
            let found = lightest_cover(&weights, &edges).iter().map(|vertex| 1 << vertex).sum();
            assert!(covers(&found), "{edges:?}");
            assert_eq!(
                Some(weight(found)),
                (0..1 << count).filter(covers).map(weight).min(),
                "{weights:?} {edges:?}"
            );
        }
    }

    #[test]
    fn a_graph_that_is_too_hard_still_gets_a_cover() {
        let mut random = Random::new(1);
        let edges: Vec<_> = (0..6000).map(|_| [random.below(1000), random.below(1000)]).collect();
        let cover = lightest_cover(&[1; 1000], &edges);
        assert!(edges.iter().all(|ends| ends.iter().any(|end| cover.contains(end))));
        assert!(cover.len() < 800, "{}", cover.len());
    }
}
