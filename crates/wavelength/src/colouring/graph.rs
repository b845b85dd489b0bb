use std::collections::BTreeSet;
use std::ops::Range;

use lightpath_model::{Channel, FailureId, FibreId, Network, Route, Wavelength, WavelengthMask};
use thiserror::Error;

use super::Vertex;
use super::vertex_set::{VertexSet, locate, members};

/// Why a route cannot join a conflict graph, or a colouring does not fit one.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ColouringError {
    /// A route has a fibre that the network lacks.
    #[error("the network has no fibre number {0}")]
    UnknownFibre(FibreId),
    /// A backup serves a failure that the network lacks.
    #[error("the network has no failure number {0}")]
    UnknownFailure(FailureId),
    /// The colouring has this many entries, which is not one for each vertex.
    #[error("the colouring has {0} entries, which is not one for each vertex")]
    WrongLength(usize),
    /// A vertex has a wavelength that is forbidden to it, or that the fibres lack.
    #[error("vertex {} may not take wavelength {}", .0.index(), .1)]
    Forbidden(Vertex, Wavelength),
    /// Two neighbours have the same wavelength.
    #[error("the neighbours {} and {} have the same wavelength", .0.index(), .1.index())]
    Clash(Vertex, Vertex),
}

/// Routes as vertices, of which two are neighbours if they cannot have the same wavelength: they take a
/// fibre in the same direction, and can be on at the same time.
///
/// It keeps a bitset of vertices for each fibre and failure, and no list of edges. So its size is linear in
/// the routes' lengths, and finding a vertex's neighbours takes at most one word operation for each of its
/// fibres and failures and each 64 vertices. [`Colouring`](crate::Colouring) has an example.
#[derive(Clone, Debug)]
pub struct ConflictGraph {
    network: Network,
    /// For each vertex, its stretch of `fibres`, and that of `failures` unless it is always on.
    vertices: Vec<(Range<usize>, Option<Range<usize>>)>,
    fibres: Vec<FibreId>,
    failures: Vec<FailureId>,
    on_fibre: Vec<VertexSet>,
    under_failure: Vec<VertexSet>,
    always_on: Vec<u64>,
    /// By fibre. A mask has no width until it gets a member.
    closed: Vec<WavelengthMask>,
    forbidden: BTreeSet<(Vertex, Wavelength)>,
}

impl ConflictGraph {
    /// A graph with no vertex. The network's unavailable wavelengths are forbidden to the routes on their
    /// links, and if it is bidirectional, a route takes both fibres of each link.
    pub fn new(network: &Network) -> Self {
        let mut graph = Self {
            network: network.clone(),
            vertices: Vec::new(),
            fibres: Vec::new(),
            failures: Vec::new(),
            on_fibre: vec![VertexSet::default(); network.fibre_count()],
            under_failure: vec![VertexSet::default(); network.failure_count()],
            always_on: Vec::new(),
            closed: vec![WavelengthMask::default(); network.fibre_count()],
            forbidden: BTreeSet::new(),
        };
        for (id, link) in network.link_ids().zip(network.links()) {
            for &wavelength in link.unavailable() {
                id.fibres()
                    .into_iter()
                    .for_each(|fibre| graph.forbid_channel(Channel::new(fibre, wavelength)));
            }
        }
        graph
    }

    /// Adds a route that is always on.
    ///
    /// # Errors
    /// If it has a fibre that the network lacks.
    pub fn add(&mut self, route: &Route) -> Result<Vertex, ColouringError> {
        if let Some(&fibre) = route.fibres().iter().find(|fibre| fibre.index() >= self.on_fibre.len()) {
            return Err(ColouringError::UnknownFibre(fibre));
        }
        let (vertex, start) = (Vertex::new(self.vertices.len()), self.fibres.len());
        for &fibre in route.fibres() {
            let fibre = self.representative(fibre);
            self.fibres.push(fibre);
            self.on_fibre[fibre.index()].push(vertex);
        }
        self.vertices.push((start..self.fibres.len(), None));
        let (word, bit) = locate(vertex);
        self.always_on.resize(word + 1, 0);
        self.always_on[word] |= bit;
        Ok(vertex)
    }

    /// Adds a route that is on under these failures alone, such as a shared backup.
    ///
    /// # Errors
    /// If it has a fibre or a failure that the network lacks.
    pub fn add_shared(&mut self, route: &Route, failures: &[FailureId]) -> Result<Vertex, ColouringError> {
        if let Some(&failure) = failures.iter().find(|failure| failure.index() >= self.under_failure.len()) {
            return Err(ColouringError::UnknownFailure(failure));
        }
        let (vertex, start) = (self.add(route)?, self.failures.len());
        self.failures.extend(failures);
        failures.iter().for_each(|failure| self.under_failure[failure.index()].push(vertex));
        self.vertices[vertex.index()].1 = Some(start..self.failures.len());
        let (word, bit) = locate(vertex);
        self.always_on[word] ^= bit;
        Ok(vertex)
    }

    /// Forbids a wavelength to a vertex.
    pub fn forbid(&mut self, vertex: Vertex, wavelength: Wavelength) {
        self.forbidden.insert((vertex, wavelength));
    }

    /// Forbids a channel's wavelength to every vertex that takes its fibre.
    pub fn forbid_channel(&mut self, channel: Channel) {
        let fibre = self.representative(channel.fibre());
        if let Some(mask) = self.closed.get_mut(fibre.index()) {
            if mask.width() == 0 {
                *mask = WavelengthMask::empty(self.network.wavelength_limit());
            }
            mask.insert(channel.wavelength());
        }
    }

    /// The network. Its [`wavelength_limit`](Network::wavelength_limit) is the number of colours.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Every vertex, in the order in which they were added.
    pub fn vertices(&self) -> impl DoubleEndedIterator<Item = Vertex> + ExactSizeIterator + Clone + use<> {
        (0..self.vertices.len()).map(Vertex::new)
    }

    /// Whether a vertex may take a wavelength, if no neighbour has it.
    pub fn allows(&self, vertex: Vertex, wavelength: Wavelength) -> bool {
        let Some((fibres, _)) = self.vertices.get(vertex.index()) else { return false };
        wavelength.index() < self.network.wavelength_limit()
            && !self.forbidden.contains(&(vertex, wavelength))
            && !self.fibres[fibres.clone()]
                .iter()
                .any(|fibre| self.closed[fibre.index()].contains(wavelength))
    }

    /// The neighbours of a vertex, in ascending order.
    pub fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> + use<> {
        let mut found = Neighbours::new(self);
        if vertex.index() < self.vertices.len() {
            found.find(self, vertex);
        }
        found.bits.into_iter().enumerate().flat_map(|(word, bits)| members(word, bits))
    }

    /// The number of neighbours of each vertex, by its index.
    pub fn degrees(&self) -> Vec<usize> {
        let mut found = Neighbours::new(self);
        let count = |bits: &[u64]| bits.iter().map(|word| word.count_ones() as usize).sum();
        self.vertices().map(|vertex| count(found.find(self, vertex))).collect()
    }

    /// Checks that no vertex has a wavelength that it may not take, or that a neighbour has. It takes
    /// about linear time.
    ///
    /// # Errors
    /// The first fault.
    pub fn check(&self, colours: &[Option<Wavelength>]) -> Result<(), ColouringError> {
        if colours.len() != self.vertices.len() {
            return Err(ColouringError::WrongLength(colours.len()));
        }
        let coloured = |vertex: Vertex| Some((colours[vertex.index()]?, vertex));
        if let Some((colour, vertex)) =
            self.vertices().filter_map(coloured).find(|&(c, v)| !self.allows(v, c))
        {
            return Err(ColouringError::Forbidden(vertex, colour));
        }
        let mut users = Vec::new();
        for set in &self.on_fibre {
            users.clear();
            users.extend(set.iter().filter_map(coloured));
            users.sort_unstable();
            for (index, &(colour, first)) in users.iter().enumerate() {
                let mut others = users[index + 1..].iter().take_while(|&&(other, _)| other == colour);
                if let Some(&(_, second)) = others.find(|&&(_, second)| self.are_on_together(first, second)) {
                    return Err(ColouringError::Clash(first, second));
                }
            }
        }
        Ok(())
    }

    fn are_on_together(&self, first: Vertex, second: Vertex) -> bool {
        match [first, second].map(|vertex| self.vertices[vertex.index()].1.clone()) {
            [Some(a), Some(b)] => {
                self.failures[a].iter().any(|failure| self.failures[b.clone()].contains(failure))
            }
            _ => true,
        }
    }

    /// In a bidirectional network, one fibre stands for both of its link.
    #[inline]
    fn representative(&self, fibre: FibreId) -> FibreId {
        if self.network.is_bidirectional() { fibre.link().fibres()[0] } else { fibre }
    }

    /// The words in a bitset of vertices.
    pub(super) fn words(&self) -> usize {
        self.always_on.len()
    }

    /// For each wavelength up to the highest forbidden one, the bitset of vertices that may not take it.
    pub(super) fn barred(&self) -> Vec<Vec<u64>> {
        let mut barred = Vec::new();
        let mut bar = |wavelength: Wavelength, set: &VertexSet| {
            barred.resize_with(barred.len().max(wavelength.index() + 1), || vec![0; self.words()]);
            set.add_to(&mut barred[wavelength.index()]);
        };
        for (mask, set) in self.closed.iter().zip(&self.on_fibre) {
            mask.iter().for_each(|wavelength| bar(wavelength, set));
        }
        for &(vertex, wavelength) in &self.forbidden {
            if vertex.index() < self.vertices.len() && wavelength.index() < self.network.wavelength_limit() {
                let mut single = VertexSet::default();
                single.push(vertex);
                bar(wavelength, &single);
            }
        }
        barred
    }
}

/// Scratch space for the bitset of one vertex's neighbours.
#[derive(Clone, Debug)]
pub(super) struct Neighbours {
    bits: Vec<u64>,
    on_together: Vec<u64>,
}

impl Neighbours {
    pub(super) fn new(graph: &ConflictGraph) -> Self {
        Self { bits: vec![0; graph.words()], on_together: vec![0; graph.words()] }
    }

    #[inline]
    pub(super) fn find(&mut self, graph: &ConflictGraph, vertex: Vertex) -> &[u64] {
        let (fibres, failures) = graph.vertices[vertex.index()].clone();
        self.bits.fill(0);
        graph.fibres[fibres].iter().for_each(|fibre| graph.on_fibre[fibre.index()].add_to(&mut self.bits));
        if let Some(failures) = failures {
            self.on_together.copy_from_slice(&graph.always_on);
            for failure in &graph.failures[failures] {
                graph.under_failure[failure.index()].add_to(&mut self.on_together);
            }
            self.bits.iter_mut().zip(&self.on_together).for_each(|(bits, on)| *bits &= on);
        }
        let (word, bit) = locate(vertex);
        self.bits[word] &= !bit;
        &self.bits
    }
}
