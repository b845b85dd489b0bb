//! Any number of disjoint paths of least total cost, by successive shortest paths in an explicit graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const NONE: usize = usize::MAX;

/// How a search copes with the negative arcs that undo earlier paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Suurballe: reduce the costs by the earlier distances, so that none is negative.
    Potentials,
    /// Bhandari: keep the costs, and scan a vertex again whenever its distance falls.
    Rescans,
}

/// Arc `2i` is an arc of the graph, and `2i + 1` undoes it.
#[derive(Clone, Copy, Debug)]
struct Arc {
    head: usize,
    /// The next arc with the same tail.
    sibling: usize,
    cost: i64,
    open: bool,
    tag: usize,
}

#[derive(Clone, Copy, Debug)]
struct Vertex {
    first_arc: usize,
    /// Where arcs to it arrive: the vertex itself, or its other half if only one path may pass it.
    entrance: usize,
    potential: i64,
    distance: i64,
    parent: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Residual {
    arcs: Vec<Arc>,
    vertices: Vec<Vertex>,
    heap: BinaryHeap<Reverse<(i64, usize)>>,
}

impl Residual {
    /// Starts a graph with no edges. Only one path may pass a vertex that `is_narrow`.
    pub(crate) fn reset(&mut self, vertices: usize, is_narrow: impl Fn(usize) -> bool) {
        let vertex = |entrance| Vertex { first_arc: NONE, entrance, potential: 0, distance: 0, parent: NONE };
        self.arcs.clear();
        self.vertices.clear();
        self.vertices.extend((0..vertices).map(vertex));
        for narrow in (0..vertices).filter(|&index| is_narrow(index)) {
            let entrance = self.vertices.len();
            self.vertices.push(vertex(entrance));
            self.vertices[narrow].entrance = entrance;
            self.add_arc(entrance, narrow, 0, NONE);
        }
    }

    /// Adds edge `index`, of positive cost. Its way from `a` is tagged `2 * index`, and the way back one
    /// more, as fibres are numbered.
    pub(crate) fn add_edge(&mut self, index: usize, [a, b]: [usize; 2], cost: i64) {
        self.add_arc(a, self.vertices[b].entrance, cost, 2 * index);
        self.add_arc(b, self.vertices[a].entrance, cost, 2 * index + 1);
    }

    fn add_arc(&mut self, tail: usize, head: usize, cost: i64, tag: usize) {
        for (tail, head, cost, open) in [(tail, head, cost, true), (head, tail, -cost, false)] {
            let sibling = std::mem::replace(&mut self.vertices[tail].first_arc, self.arcs.len());
            self.arcs.push(Arc { head, sibling, cost, open, tag });
        }
    }

    /// Lays up to `count` paths, and returns how many there are.
    pub(crate) fn lay(&mut self, from: usize, to: usize, count: usize, method: Method) -> usize {
        let to = self.vertices[to].entrance;
        (0..count).take_while(|_| self.augment(from, to, method)).count()
    }

    /// Lays one more path, if there is one. It may undo parts of earlier ones.
    fn augment(&mut self, from: usize, to: usize, method: Method) -> bool {
        self.search(from, to, method);
        let length = self.vertices[to].distance;
        if length == i64::MAX {
            return false;
        }
        if method == Method::Potentials {
            for vertex in &mut self.vertices {
                vertex.potential += vertex.distance.min(length);
            }
        }
        let mut here = to;
        while here != from {
            let index = self.vertices[here].parent;
            (self.arcs[index].open, self.arcs[index ^ 1].open) = (false, true);
            here = self.arcs[index ^ 1].head;
        }
        true
    }

    /// Finds the shortest path over the open arcs.
    fn search(&mut self, from: usize, to: usize, method: Method) {
        for vertex in &mut self.vertices {
            vertex.distance = i64::MAX;
        }
        self.vertices[from].distance = 0;
        self.heap.clear();
        self.heap.push(Reverse((0, from)));
        while let Some(Reverse((here, tail))) = self.heap.pop() {
            if tail == to && method == Method::Potentials {
                break;
            }
            let Vertex { first_arc: mut index, potential, distance, .. } = self.vertices[tail];
            if here > distance {
                continue;
            }
            while let Some(arc) = self.arcs.get(index) {
                let head = &mut self.vertices[arc.head];
                let there = here + arc.cost + potential - head.potential;
                if arc.open && there < head.distance {
                    (head.distance, head.parent) = (there, index);
                    self.heap.push(Reverse((there, arc.head)));
                }
                index = arc.sibling;
            }
        }
    }

    /// Takes one laid path out, as the tags of its edges.
    pub(crate) fn take_path(&mut self, from: usize, to: usize) -> impl Iterator<Item = usize> + '_ {
        let (mut here, to) = (from, self.vertices[to].entrance);
        let tags = std::iter::from_fn(move || {
            let mut index = if here == to { NONE } else { self.vertices[here].first_arc };
            // A path has closed its arcs of the graph.
            while self.arcs.get(index)?.open || index % 2 == 1 {
                index = self.arcs[index].sibling;
            }
            self.arcs[index].open = true;
            here = self.arcs[index].head;
            Some(self.arcs[index].tag)
        });
        tags.filter(|&tag| tag != NONE)
    }
}
