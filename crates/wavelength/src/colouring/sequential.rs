use std::cmp::Reverse;

use lightpath_model::{Budget, Wavelength};

use super::{Colouring, ConflictGraph, PartialColouring, Vertex};

/// Xin and Rouskas' constrained colouring: each vertex in turn takes the lowest wavelength that is
/// neither forbidden to it nor taken by a neighbour. It looks at each vertex's neighbours once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sequential;

impl Colouring for Sequential {
    fn name(&self) -> &str {
        "sequential"
    }

    fn colour(&self, graph: &ConflictGraph, _: &Budget) -> Vec<Option<Wavelength>> {
        PartialColouring::new(graph).finish(graph.vertices())
    }
}

/// Welsh and Powell's colouring: as [`Sequential`], from the vertex with the most neighbours to the one
/// with the fewest. It looks at each vertex's neighbours twice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LargestFirst;

impl Colouring for LargestFirst {
    fn name(&self) -> &str {
        "largest-first"
    }

    fn colour(&self, graph: &ConflictGraph, _: &Budget) -> Vec<Option<Wavelength>> {
        PartialColouring::new(graph).finish(by_degree(graph))
    }
}

pub(super) fn by_degree(graph: &ConflictGraph) -> Vec<Vertex> {
    let degrees = graph.degrees();
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_unstable_by_key(|&vertex| (Reverse(degrees[vertex.index()]), vertex));
    order
}
