//! Moves a plan to the lowest wavelength numbers.
//!
//! A *layer* is all the lightpaths on one wavelength. Giving each layer another number, and no two the same,
//! changes no load and no figure. A layer can take a number that none of its links lacks.
//!
//! The numbers are filled from the lowest, each by an augmenting path: it takes a layer that has no number
//! yet, or one whose number another layer can take over, and so on. A number that was filled stays filled.
//! So a number is left empty only if no renumbering fills it along with the lower ones.
//!
//! Blocks of several slots must stay together, so they go by `shift` instead.

use std::collections::VecDeque;

use super::shift::lowest_places;
use crate::{Connection, Lightpath, Network, Plan, Segment, Wavelength, WavelengthMask};

impl Plan {
    /// The same plan on the lowest wavelength numbers, without holes, as far as unavailable wavelengths
    /// allow. The wavelengths of the `kept` connections keep their numbers.
    #[must_use]
    pub fn compacted(mut self, network: &Network, kept: &[Connection]) -> Self {
        let mut pinned = WavelengthMask::empty(network.wavelength_limit());
        pinned.extend(segments(kept).flat_map(|segment| segment.tuning().wavelengths()));
        let numbers = if segments(&self.connections).any(|segment| segment.tuning().slots() > 1) {
            lowest_places(network, &self.connections, &pinned)
        } else {
            lowest_numbers(network, &self.connections, &pinned)
        };
        let paths = self.connections.iter_mut().flat_map(Connection::lightpaths_mut);
        for tuning in paths.flat_map(Lightpath::tunings_mut) {
            if let Some(&Some(number)) = numbers.get(tuning.wavelength().index()) {
                *tuning = tuning.at(number);
            }
        }
        self
    }
}

fn segments(connections: &[Connection]) -> impl Iterator<Item = Segment<'_>> {
    connections.iter().flat_map(Connection::lightpaths).flat_map(Lightpath::segments)
}

/// The new number of each layer that is not `pinned`.
fn lowest_numbers(
    network: &Network,
    connections: &[Connection],
    pinned: &WavelengthMask,
) -> Vec<Option<Wavelength>> {
    let mut matching = Matching::new(network, connections, pinned);
    for number in (0..network.wavelength_limit()).map(Wavelength::new) {
        if !pinned.contains(number) && !matching.unnumbered.is_empty() {
            matching.fill(number);
        }
    }
    // Only an invalid plan has a layer that not even its own number suits.
    if matching.unnumbered.is_empty() { matching.numbers } else { Vec::new() }
}

/// Layers go by their old wavelengths.
struct Matching {
    /// The layers that can take each number.
    suited: Vec<WavelengthMask>,
    /// The number of each layer.
    numbers: Vec<Option<Wavelength>>,
    /// The layer that has each number.
    layers: Vec<Option<Wavelength>>,
    unnumbered: WavelengthMask,
}

impl Matching {
    fn new(network: &Network, connections: &[Connection], pinned: &WavelengthMask) -> Self {
        let limit = network.wavelength_limit();
        let mut movable = WavelengthMask::empty(limit);
        let mut on_link = vec![None; network.link_count()];
        for segment in segments(connections) {
            movable.insert(segment.tuning().wavelength());
            for link in segment.links() {
                if network.link(link).is_some_and(|link| !link.unavailable().is_empty()) {
                    let layers = on_link[link.index()].get_or_insert_with(|| WavelengthMask::empty(limit));
                    layers.insert(segment.tuning().wavelength());
                }
            }
        }
        movable.subtract(pinned);
        let has_gaps = on_link.iter().any(Option::is_some);
        let numbers_needed = if has_gaps { limit } else { movable.len() + pinned.len() };
        let mut suited = vec![movable.clone(); numbers_needed];
        for (link, layers) in network.links().iter().zip(&on_link) {
            let Some(layers) = layers else { continue };
            for number in link.unavailable() {
                if let Some(suited) = suited.get_mut(number.index()) {
                    suited.subtract(layers);
                }
            }
        }
        Self { suited, numbers: vec![None; limit], layers: vec![None; limit], unnumbered: movable }
    }

    /// Finds a layer for an empty number by a breadth-first search, if there is an augmenting path.
    fn fill(&mut self, empty: Wavelength) {
        let mut seen = WavelengthMask::empty(self.unnumbered.width());
        // Numbers that need a layer, and for each the position of the number that takes its present one.
        let mut reached = vec![(empty, None)];
        let mut queue = VecDeque::from([0]);
        while let Some(position) = queue.pop_front() {
            let Some(suited) = self.suited.get(reached[position].0.index()) else { return };
            let mut free = suited.clone();
            free.intersect_with(&self.unnumbered);
            if let Some(layer) = free.first() {
                return self.hand_on(layer, position, &reached);
            }
            let mut held = suited.clone();
            held.subtract(&seen);
            seen.union_with(&held);
            for number in held.iter().filter_map(|layer| self.numbers[layer.index()]) {
                queue.push_back(reached.len());
                reached.push((number, Some(position)));
            }
        }
    }

    /// Gives a new layer the number at `position`, whose own layer moves on, and so back to the empty one.
    fn hand_on(&mut self, new: Wavelength, position: usize, reached: &[(Wavelength, Option<usize>)]) {
        self.unnumbered.remove(new);
        let (mut layer, mut position) = (Some(new), Some(position));
        while let (Some(moving), Some(at)) = (layer, position) {
            let (number, taker) = reached[at];
            self.numbers[moving.index()] = Some(number);
            (layer, position) = (self.layers[number.index()].replace(moving), taker);
        }
    }
}
