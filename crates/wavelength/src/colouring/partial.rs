use lightpath_model::Wavelength;

use super::graph::Neighbours;
use super::vertex_set::locate;
use super::{ConflictGraph, Vertex};

/// A colouring in the making, which is valid after every step. [`Colouring`](crate::Colouring) has an
/// example.
#[derive(Clone, Debug)]
pub struct PartialColouring<'a> {
    graph: &'a ConflictGraph,
    colours: Vec<Option<Wavelength>>,
    /// For each wavelength, the bitset of vertices that cannot take it. Missing rows are empty.
    pub(super) barred: Vec<Vec<u64>>,
    neighbours: Neighbours,
}

impl<'a> PartialColouring<'a> {
    /// No vertex has a wavelength yet.
    pub fn new(graph: &'a ConflictGraph) -> Self {
        let colours = vec![None; graph.vertices().len()];
        Self { graph, colours, barred: graph.barred(), neighbours: Neighbours::new(graph) }
    }

    /// The wavelength of each vertex so far, by its index.
    pub fn colours(&self) -> &[Option<Wavelength>] {
        &self.colours
    }

    /// The wavelengths that a vertex can still take, in ascending order. It has none once it is coloured.
    #[inline]
    pub fn free(&self, vertex: Vertex) -> impl DoubleEndedIterator<Item = Wavelength> + '_ {
        let limit = if self.is_open(vertex) { self.graph.network().wavelength_limit() } else { 0 };
        (0..limit).filter(move |&index| !self.is_barred(vertex, index)).map(Wavelength::new)
    }

    /// Gives a vertex a wavelength. It returns false, and changes nothing, if that is not
    /// [free](Self::free).
    pub fn assign(&mut self, vertex: Vertex, wavelength: Wavelength) -> bool {
        let is_free = self.is_open(vertex)
            && wavelength.index() < self.graph.network().wavelength_limit()
            && !self.is_barred(vertex, wavelength.index());
        if is_free {
            self.assign_free(vertex, wavelength, |_, _| ());
        }
        is_free
    }

    /// Gives each of these vertices in turn its lowest free wavelength, and returns all colours.
    pub fn finish(mut self, order: impl IntoIterator<Item = Vertex>) -> Vec<Option<Wavelength>> {
        for vertex in order {
            let lowest = self.free(vertex).next();
            lowest.into_iter().for_each(|wavelength| self.assign_free(vertex, wavelength, |_, _| ()));
        }
        self.colours
    }

    /// Tells `lost`, word by word, which vertices could take the wavelength until now.
    #[inline]
    pub(super) fn assign_free(
        &mut self,
        vertex: Vertex,
        wavelength: Wavelength,
        mut lost: impl FnMut(usize, u64),
    ) {
        self.colours[vertex.index()] = Some(wavelength);
        if self.barred.len() <= wavelength.index() {
            self.barred.resize(wavelength.index() + 1, vec![0; self.graph.words()]);
        }
        let neighbours = self.neighbours.find(self.graph, vertex);
        for (word, (barred, bits)) in self.barred[wavelength.index()].iter_mut().zip(neighbours).enumerate() {
            lost(word, bits & !*barred);
            *barred |= bits;
        }
    }

    #[inline]
    fn is_open(&self, vertex: Vertex) -> bool {
        self.colours.get(vertex.index()) == Some(&None)
    }

    #[inline]
    fn is_barred(&self, vertex: Vertex, wavelength: usize) -> bool {
        let (word, bit) = locate(vertex);
        self.barred.get(wavelength).is_some_and(|row| row[word] & bit != 0)
    }
}
