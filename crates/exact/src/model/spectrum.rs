//! The wavelengths of a model.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use lightpath_model::{Connection, LinkId, Network, Wavelength};

/// A model has one *layer* of variables for each of its wavelengths, or one for all of them together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum WavelengthLayers {
    /// No limit on channels: routing alone.
    Unlimited,
    /// Only the number of channels on each fibre counts, as if every node converted wavelengths.
    Pooled,
    /// Each with the links that lack it. Those with the same links are interchangeable, and adjacent.
    Layers(Vec<(Vec<LinkId>, Wavelength)>),
}

impl WavelengthLayers {
    /// Wavelengths that can stand for any `count` of the network's.
    pub(crate) fn holding(network: &Network, count: usize) -> Self {
        let mut layers: Vec<_> =
            (0..network.wavelength_limit()).map(|w| (Vec::new(), Wavelength::new(w))).collect();
        for (id, link) in network.link_ids().zip(network.links()) {
            link.unavailable().iter().for_each(|wavelength| layers[wavelength.index()].0.push(id));
        }
        layers.sort();
        let enough_are_whole = layers.iter().take(count).all(|(lacking, _)| lacking.is_empty());
        let kinds = layers.chunk_by(|a, b| a.0 == b.0).take(if enough_are_whole { 1 } else { usize::MAX });
        Self::Layers(kinds.flat_map(|kind| kind.iter().take(count)).cloned().collect())
    }

    pub(crate) fn layers(&self) -> usize {
        if let Self::Layers(layers) = self { layers.len() } else { 1 }
    }

    pub(crate) fn wavelength(&self, layer: usize) -> Wavelength {
        if let Self::Layers(layers) = self { layers[layer].1 } else { Wavelength::new(0) }
    }

    /// The channels that a layer has on each fibre of a link.
    pub(crate) fn channels(&self, network: &Network, layer: usize, link: LinkId) -> usize {
        match self {
            Self::Unlimited => usize::MAX,
            Self::Pooled => network.wavelength_limit() - network.links()[link.index()].unavailable().len(),
            Self::Layers(layers) => usize::from(layers[layer].0.binary_search(&link).is_err()),
        }
    }

    /// The layers that are interchangeable with the next one.
    pub(crate) fn twins(&self) -> Vec<usize> {
        let Self::Layers(layers) = self else { return Vec::new() };
        (1..layers.len()).filter(|&next| layers[next - 1].0 == layers[next].0).map(|next| next - 1).collect()
    }

    /// A layer for each wavelength of these connections, such that among twins the earlier ones light more
    /// channels. `None` if there are too few.
    pub(crate) fn arrange(
        &self,
        network: &Network,
        connections: &[Connection],
    ) -> Option<BTreeMap<Wavelength, usize>> {
        let paths = connections.iter().flat_map(Connection::lightpaths);
        let mut lit = BTreeMap::<Wavelength, BTreeSet<_>>::new();
        paths.for_each(|path| lit.entry(path.wavelength()).or_default().extend(path.channels(network)));
        let mut order: Vec<Wavelength> = lit.keys().copied().collect();
        let Self::Layers(layers) = self else { return Some(order.into_iter().map(|w| (w, 0)).collect()) };
        order.sort_by_key(|wavelength| Reverse(lit[wavelength].len()));

        let all_are_whole = layers.iter().all(|(lacking, _)| lacking.is_empty());
        let mut is_taken = vec![false; layers.len()];
        let place = |wavelength: Wavelength| {
            let lacks = |link: &LinkId| network.links()[link.index()].unavailable().contains(&wavelength);
            let lacking: Vec<LinkId> =
                network.link_ids().filter(|link| !all_are_whole && lacks(link)).collect();
            let layer = (0..layers.len()).find(|&layer| !is_taken[layer] && layers[layer].0 == lacking)?;
            is_taken[layer] = true;
            Some((wavelength, layer))
        };
        order.into_iter().map(place).collect()
    }
}
