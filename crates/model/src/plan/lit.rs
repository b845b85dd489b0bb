use crate::{FibreId, Lightpath, LinkId, Network, WavelengthMask};

/// The channels that some lightpaths light together, as words of bits for each fibre.
#[derive(Clone, Debug)]
pub(crate) struct LitChannels<'a> {
    network: &'a Network,
    by_fibre: Vec<Vec<u64>>,
}

impl<'a> LitChannels<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        Self { network, by_fibre: vec![Vec::new(); network.fibre_count()] }
    }

    /// Adds the channels of a lightpath, but for those on fibres that the network lacks.
    pub(crate) fn add(&mut self, path: &Lightpath) {
        for (fibre, tuning) in path.lit_fibres(self.network) {
            let Some(words) = self.by_fibre.get_mut(fibre.index()) else { continue };
            for (word, bits) in tuning.words() {
                if word >= words.len() {
                    words.resize(word + 1, 0);
                }
                words[word] |= bits;
            }
        }
    }

    pub(crate) fn on_fibre(&self, fibre: FibreId) -> usize {
        self.by_fibre[fibre.index()].iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Over both fibres of a link.
    fn on_link(&self, link: LinkId) -> usize {
        link.fibres().into_iter().map(|fibre| self.on_fibre(fibre)).sum()
    }

    pub(crate) fn count(&self) -> usize {
        self.network.link_ids().map(|link| self.on_link(link)).sum()
    }

    /// Channel by channel, so that it does not depend on how they are grouped.
    pub(crate) fn cost(&self) -> f64 {
        let links = self.network.link_ids().zip(self.network.links());
        let costs = links.flat_map(|(id, link)| std::iter::repeat_n(link.cost(), self.on_link(id)));
        costs.fold(0.0, |sum, cost| sum + cost)
    }

    /// The wavelengths that are lit somewhere.
    pub(crate) fn wavelengths(&self) -> WavelengthMask {
        let mut in_use = WavelengthMask::empty(self.network.wavelength_limit());
        for words in &self.by_fibre {
            for (index, bits) in words.iter().enumerate().take(in_use.words().len()) {
                in_use.set_word(index, in_use.words()[index] | bits);
            }
        }
        in_use
    }
}
