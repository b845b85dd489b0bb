use lightpath_model::{Budget, Wavelength};

use super::sequential::by_degree;
use super::vertex_set::{locate, members};
use super::{Colouring, ConflictGraph, PartialColouring, Vertex};

/// One lost wavelength in a vertex's key. Below it is the vertex's rank by degree, counted from 1.
const SATURATION: u64 = 1 << 40;

/// Brélaz's DSATUR: next comes the vertex with the fewest wavelengths left, and among those the one with
/// the most neighbours. It takes its lowest free wavelength.
///
/// It costs what [`LargestFirst`](crate::LargestFirst) does, plus one step for each wavelength that a
/// vertex loses. Once the budget is spent, it colours the rest largest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dsatur;

impl Colouring for Dsatur {
    fn name(&self) -> &str {
        "dsatur"
    }

    fn colour(&self, graph: &ConflictGraph, budget: &Budget) -> Vec<Option<Wavelength>> {
        let (budget, order) = (budget.started(), by_degree(graph));
        let mut colouring = PartialColouring::new(graph);
        let mut queue = Queue::new(&order);
        for row in &colouring.barred {
            row.iter().enumerate().for_each(|(word, &bits)| queue.saturate(word, bits));
        }
        for done in 0..order.len() {
            if done % 256 == 0 && budget.is_spent() {
                return colouring.finish(order);
            }
            let vertex = queue.pop(&order);
            let lowest = colouring.free(vertex).next();
            if let Some(wavelength) = lowest {
                colouring.assign_free(vertex, wavelength, |word, bits| queue.saturate(word, bits));
            }
        }
        colouring.finish([])
    }
}

/// The vertices that wait, with the highest key among each 64 of them.
struct Queue {
    waiting: Vec<u64>,
    keys: Vec<u64>,
    highest: Vec<u64>,
}

impl Queue {
    fn new(order: &[Vertex]) -> Self {
        let mut keys = vec![0; order.len()];
        order.iter().rev().zip(1..).for_each(|(vertex, rank)| keys[vertex.index()] = rank);
        let highest: Vec<u64> = keys.chunks(64).map(highest).collect();
        Self { waiting: vec![u64::MAX; highest.len()], keys, highest }
    }

    #[inline]
    fn saturate(&mut self, word: usize, bits: u64) {
        for vertex in members(word, bits & self.waiting[word]) {
            self.keys[vertex.index()] += SATURATION;
            self.highest[word] = self.highest[word].max(self.keys[vertex.index()]);
        }
    }

    fn pop(&mut self, order: &[Vertex]) -> Vertex {
        let vertex = order[order.len() - (highest(&self.highest) % SATURATION) as usize];
        let (word, bit) = locate(vertex);
        self.waiting[word] ^= bit;
        self.keys[vertex.index()] = 0;
        self.highest[word] = self.keys.chunks(64).nth(word).map_or(0, highest);
        vertex
    }
}

fn highest(keys: &[u64]) -> u64 {
    keys.iter().copied().fold(0, u64::max)
}
