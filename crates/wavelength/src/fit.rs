use lightpath_model::{FibreId, Route, Tuning, Wavelength, WavelengthMask};

use crate::{Chunk, Occupancy, Sharing, keep_starts};

/// The wavelengths that one route can take, and what each would share. It is reusable scratch space.
///
/// On a flexible grid a wavelength here stands for the block of [`slots`](Self::slots) that starts at it.
///
/// [`WavelengthPolicy`](crate::WavelengthPolicy) has an example.
#[derive(Clone, Debug, Default)]
pub struct Fit {
    route: Route,
    weights: Vec<u32>,
    candidates: WavelengthMask,
    /// One word for each hop, for each of `sharing_chunks`.
    shared: Vec<u64>,
    sharing_chunks: Vec<Chunk>,
    ties: Vec<Wavelength>,
    /// The width, less one.
    further_slots: usize,
}

impl Fit {
    /// A fit with no candidate.
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds the wavelengths on which every fibre of `route` is free or sharable, in one word operation
    /// for each hop and chunk.
    pub fn measure(&mut self, occupancy: &Occupancy, sharing: &dyn Sharing, route: &Route) -> &mut Self {
        let network = occupancy.network();
        if self.candidates.width() != network.wavelength_limit() {
            self.candidates = WavelengthMask::empty(network.wavelength_limit());
        }
        self.route.clone_from(route);
        self.further_slots = 0;
        self.weights.clear();
        self.weights.extend(route.links().map(|link| network.weight(link)));
        self.shared.clear();
        self.sharing_chunks.clear();
        for chunk in occupancy.chunks() {
            let mut usable = occupancy.free_along(chunk, route.fibres());
            if sharing.may_share(chunk) && !route.is_empty() {
                usable =
                    sharing.usable_along(chunk, route.fibres(), occupancy.free_everywhere(chunk), u64::MAX);
                let start = self.shared.len();
                self.shared.resize(start + route.len(), 0);
                sharing.shared_along(chunk, route.fibres(), &mut self.shared[start..]);
                self.sharing_chunks.push(chunk);
            }
            self.candidates.set_word(chunk.index(), usable);
        }
        self
    }

    /// The least weight, up to `limit`, that `route` lights on an allowed wavelength, and the wavelengths
    /// with that weight in the lowest chunk that has one, in ascending order.
    ///
    /// It is the short cut for [`measure`](Self::measure) and [`keep_cheapest`](Self::keep_cheapest) where
    /// no policy has to see all candidates: it skips what cannot win, and stores nothing.
    #[inline(always)]
    pub fn cheapest<S: Sharing + ?Sized>(
        occupancy: &Occupancy,
        sharing: &S,
        route: &Route,
        allowed: &WavelengthMask,
        mut limit: u64,
    ) -> Option<(u64, impl Iterator<Item = Wavelength> + use<S>)> {
        let (mut best, mut whole) = (None, None);
        for chunk in occupancy.chunks() {
            let allowed = chunk.word(allowed);
            let found = if allowed != 0 && sharing.may_share(chunk) {
                cheapest_sharing(occupancy, sharing, chunk, route, allowed, limit)
            } else if whole.is_none_or(|whole| whole <= limit) {
                let free = allowed & occupancy.free_along(chunk, route.fibres());
                (free != 0).then(|| (*whole.insert(route.weight(occupancy.network())), free))
            } else {
                None
            };
            if let Some((weight, bits)) = found.filter(|&(weight, _)| weight <= limit) {
                best = Some((weight, chunk.wavelengths(bits)));
                let Some(lower) = weight.checked_sub(1) else { break };
                limit = lower;
            }
        }
        best
    }

    /// Drops the candidates that are not in `allowed`.
    pub fn restrict(&mut self, allowed: &WavelengthMask) -> &mut Self {
        self.candidates.intersect_with(allowed);
        self
    }

    /// Keeps the candidates from which a block of `slots` fits. Call it once after [`measure`](Self::measure),
    /// and after any [`restrict`](Self::restrict) that is to hold for the whole block.
    #[doc(hidden)]
    pub fn widen(&mut self, slots: usize) -> &mut Self {
        let (mut words, chunks) = ([0; 64], self.candidates.words().len());
        words[..chunks].copy_from_slice(self.candidates.words());
        keep_starts(&mut words[..chunks], slots);
        for (index, &word) in words[..chunks].iter().enumerate() {
            self.candidates.set_word(index, word);
        }
        self.further_slots = slots.clamp(1, self.candidates.width().max(1)) - 1;
        self
    }

    /// The width of the block.
    #[inline]
    pub fn slots(&self) -> usize {
        self.further_slots + 1
    }

    /// Keeps only the candidates that light the least weight, and returns that weight.
    pub fn keep_cheapest(&mut self) -> Option<u64> {
        let mut least = self.weights.iter().copied().map(u64::from).sum::<u64>() * self.slots() as u64;
        self.ties.clear();
        for wavelength in self.candidates.iter().filter(|_| !self.sharing_chunks.is_empty()) {
            let weight = self.new_weight(wavelength);
            if weight < least {
                least = weight;
                self.ties.clear();
            }
            if weight == least {
                self.ties.push(wavelength);
            }
        }
        if !self.ties.is_empty() {
            self.candidates.clear();
            self.candidates.extend(self.ties.iter().copied());
        }
        (!self.candidates.is_empty()).then_some(least)
    }

    /// The route that was measured.
    pub fn route(&self) -> &Route {
        &self.route
    }

    /// The wavelengths that the route can take.
    #[inline]
    pub fn candidates(&self) -> &WavelengthMask {
        &self.candidates
    }

    /// The hops on which the route would join a lit channel of this wavelength, or of any slot of its block.
    pub fn shared_hops(&self, wavelength: Wavelength) -> usize {
        let shares =
            |hop: usize, slot| self.words_of(slot).get(hop).is_some_and(|word| word & Chunk::of(slot).1 != 0);
        (0..self.route.len()).filter(|&hop| self.block(wavelength).any(|slot| shares(hop, slot))).count()
    }

    /// The weight of the new channels that the route would light on this wavelength, or on its block.
    pub fn new_weight(&self, wavelength: Wavelength) -> u64 {
        self.block(wavelength).map(|slot| self.unshared_weight(self.words_of(slot), slot)).sum()
    }

    fn block(&self, first: Wavelength) -> impl Iterator<Item = Wavelength> {
        Tuning::new(first, self.slots()).wavelengths()
    }

    fn unshared_weight(&self, words: &[u64], wavelength: Wavelength) -> u64 {
        let bit = Chunk::of(wavelength).1;
        let unshared = |&(hop, _): &(usize, &u32)| words.get(hop).is_none_or(|word| word & bit == 0);
        self.weights.iter().enumerate().filter(unshared).map(|(_, &weight)| u64::from(weight)).sum()
    }

    fn words_of(&self, wavelength: Wavelength) -> &[u64] {
        self.sharing_chunks
            .binary_search(&Chunk::of(wavelength).0)
            .map_or(&[], |position| self.hop_words(position))
    }

    fn hop_words(&self, position: usize) -> &[u64] {
        &self.shared[position * self.route.len()..][..self.route.len()]
    }
}

/// The least weight, up to `limit`, among the `wanted` wavelengths of a chunk, and those that have it.
#[inline(always)]
fn cheapest_sharing(
    occupancy: &Occupancy,
    sharing: &(impl Sharing + ?Sized),
    chunk: Chunk,
    route: &Route,
    mut wanted: u64,
    mut limit: u64,
) -> Option<(u64, u64)> {
    let (network, free, fibres) = (occupancy.network(), occupancy.free_everywhere(chunk), route.fibres());
    let free_on = |fibre: &FibreId| free.get(fibre.index()).copied().unwrap_or(0);
    // The wavelengths on which at least one, two and three hops are dark, and those on which all are.
    let (mut dark, mut all_free, mut lightest) = ([0; 3], u64::MAX, u64::MAX);
    for fibre in fibres {
        let here = free_on(fibre);
        dark = [dark[0] | here, dark[1] | dark[0] & here, dark[2] | dark[1] & here];
        all_free &= here;
        lightest = lightest.min(u64::from(network.weight(fibre.link())));
    }
    let too_dear = |limit: u64| {
        let is_beyond = |hops: &usize| (*hops as u64 + 1).saturating_mul(lightest) > limit;
        (0..dark.len()).find(is_beyond).map_or(0, |hops| dark[hops])
    };
    wanted = sharing.usable_along(chunk, fibres, free, wanted & !too_dear(limit));
    if wanted == 0 || fibres.is_empty() {
        return None;
    }
    if wanted & !dark[0] != 0 {
        return Some((0, wanted & !dark[0]));
    }
    // The wavelengths that share nothing all light the whole route, so they count only if no other fits.
    let (mut best, mut left) = (None, wanted & !all_free);
    while left != 0 {
        let bit = left & left.wrapping_neg();
        let lit =
            |fibre: &FibreId| u64::from(free_on(fibre) & bit != 0) * u64::from(network.weight(fibre.link()));
        let weight = fibres.iter().map(lit).sum();
        match &mut best {
            Some((least, bits)) if *least == weight => *bits |= bit,
            _ if weight <= limit => (best, limit) = (Some((weight, bit)), weight),
            _ => {}
        }
        left &= !bit & !too_dear(limit);
    }
    best.or_else(|| (wanted & all_free != 0).then(|| (route.weight(network), wanted & all_free)))
}
