use lightpath_model::{Channel, FibreId, Network, Route, Wavelength, WavelengthMask};

use crate::Chunk;
use crate::runs::longest_run;

/// Which channels of a network are lit. A channel is *free* if it is neither lit nor unavailable.
///
/// ```
/// use lightpath_model::{Channel, Link, Network, Route, Wavelength};
/// use lightpath_wavelength::Occupancy;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let link = builder.add_link(Link::new("AB", a, b));
/// let network = builder.wavelengths(2).build()?;
/// let route = Route::from_links(&network, a, [link])?;
///
/// let mut occupancy = Occupancy::new(&network);
/// assert!(occupancy.light(Channel::new(route.fibres()[0], Wavelength::new(0))));
/// assert_eq!(occupancy.first_free(&route), Some(Wavelength::new(1)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Occupancy {
    network: Network,
    fibres: usize,
    /// One word for each fibre, chunk after chunk.
    free: Vec<u64>,
    lit: Vec<u64>,
    /// For each chunk, the wavelengths that every link has available.
    everywhere_available: Vec<u64>,
    in_use: Vec<u64>,
    /// By wavelength, and by fibre.
    usage: Vec<u32>,
    loads: Vec<u32>,
    lit_count: usize,
    lit_weight: u64,
}

impl Occupancy {
    /// A network with nothing lit.
    pub fn new(network: &Network) -> Self {
        let fibres = network.fibre_count();
        let mut everywhere_available = WavelengthMask::full(network.wavelength_limit()).words().to_vec();
        let mut free: Vec<u64> =
            everywhere_available.iter().flat_map(|&word| std::iter::repeat_n(word, fibres)).collect();
        for (id, link) in network.link_ids().zip(network.links()) {
            for (chunk, bit) in link.unavailable().iter().copied().map(Chunk::of) {
                everywhere_available[chunk.index()] &= !bit;
                id.fibres().iter().for_each(|fibre| free[chunk.index() * fibres + fibre.index()] &= !bit);
            }
        }
        Self {
            network: network.clone(),
            fibres,
            lit: vec![0; free.len()],
            free,
            in_use: vec![0; everywhere_available.len()],
            everywhere_available,
            usage: vec![0; network.wavelength_limit()],
            loads: vec![0; fibres],
            lit_count: 0,
            lit_weight: 0,
        }
    }

    /// The network.
    #[inline]
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The chunks of the network's wavelengths.
    #[inline]
    pub fn chunks(&self) -> impl DoubleEndedIterator<Item = Chunk> + ExactSizeIterator + Clone + use<> {
        Chunk::covering(self.usage.len())
    }

    /// Another name for [`chunks`](Self::chunks).
    #[inline]
    pub fn bands(&self) -> impl DoubleEndedIterator<Item = Chunk> + ExactSizeIterator + Clone + use<> {
        self.chunks()
    }

    /// The free wavelengths of a chunk on every fibre, by its id.
    #[inline]
    pub fn free_everywhere(&self, chunk: Chunk) -> &[u64] {
        self.free.get(chunk.index() * self.fibres..(chunk.index() + 1) * self.fibres).unwrap_or_default()
    }

    /// The wavelengths of a chunk that are free on all of these fibres.
    #[inline]
    pub fn free_along(&self, chunk: Chunk, fibres: &[FibreId]) -> u64 {
        let free = self.free_everywhere(chunk);
        let word = |fibre: &FibreId| free.get(fibre.index()).copied().unwrap_or(0);
        if fibres.is_empty() { 0 } else { fibres.iter().fold(u64::MAX, |all, fibre| all & word(fibre)) }
    }

    /// The lowest wavelength that is free along a route.
    #[inline]
    pub fn first_free(&self, route: &Route) -> Option<Wavelength> {
        self.chunks().find_map(|chunk| chunk.wavelengths(self.free_along(chunk, route.fibres())).next())
    }

    /// Whether a channel is neither lit nor unavailable.
    #[inline]
    pub fn is_free(&self, channel: Channel) -> bool {
        self.locate(channel).is_some_and(|(word, bit)| self.free[word] & bit != 0)
    }

    /// Whether a channel is lit.
    #[inline]
    pub fn is_lit(&self, channel: Channel) -> bool {
        self.locate(channel).is_some_and(|(word, bit)| self.lit[word] & bit != 0)
    }

    /// Lights a channel. It returns false, and changes nothing, if the channel was not free.
    #[inline(always)]
    pub fn light(&mut self, channel: Channel) -> bool {
        let (chunk, bit) = Chunk::of(channel.wavelength());
        self.light_along([channel.fibre()], chunk, bit).is_ok()
    }

    /// Frees a channel. It returns false, and changes nothing, if the channel was not lit.
    #[inline(always)]
    pub fn darken(&mut self, channel: Channel) -> bool {
        let (chunk, bit) = Chunk::of(channel.wavelength());
        self.darken_along([channel.fibre()], chunk, bit).is_ok()
    }

    /// Lights these wavelengths of a chunk on all these fibres, or changes nothing.
    ///
    /// # Errors
    /// The first fibre on which they are not all free.
    #[doc(hidden)]
    #[inline(always)]
    pub fn light_along(
        &mut self,
        fibres: impl IntoIterator<Item = FibreId, IntoIter: Clone>,
        chunk: Chunk,
        bits: u64,
    ) -> Result<(), FibreId> {
        self.switch::<true>(fibres.into_iter(), chunk, bits)
    }

    /// Frees these wavelengths of a chunk on all these fibres, or changes nothing.
    ///
    /// # Errors
    /// The first fibre on which they are not all lit.
    #[doc(hidden)]
    #[inline(always)]
    pub fn darken_along(
        &mut self,
        fibres: impl IntoIterator<Item = FibreId, IntoIter: Clone>,
        chunk: Chunk,
        bits: u64,
    ) -> Result<(), FibreId> {
        self.switch::<false>(fibres.into_iter(), chunk, bits)
    }

    #[inline(always)]
    fn switch<const ON: bool>(
        &mut self,
        fibres: impl Iterator<Item = FibreId> + Clone,
        chunk: Chunk,
        bits: u64,
    ) -> Result<(), FibreId> {
        let sign = if ON { 1 } else { -1 };
        let slots = sign * if bits.is_power_of_two() { 1 } else { bits.count_ones() as i32 };
        let (mut done, mut weight) = (0, 0);
        for fibre in fibres.clone() {
            let is_ready = |&word: &usize| (if ON { self.free[word] } else { self.lit[word] }) & bits == bits;
            let Some(word) = self.word(fibre, chunk).filter(is_ready) else {
                self.switch_back(fibres.take(done), chunk, bits, -slots);
                return Err(fibre);
            };
            self.flip(word, fibre, bits, slots);
            done += 1;
            weight += i64::from(self.network.weight(fibre.link()));
        }
        for wavelength in chunk.wavelengths(if done == 0 { 0 } else { bits }) {
            let (usage, bit) = (&mut self.usage[wavelength.index()], Chunk::of(wavelength).1);
            *usage = usage.wrapping_add_signed(sign * done as i32);
            let in_use = &mut self.in_use[chunk.index()];
            *in_use = if ON { *in_use | bit } else { *in_use ^ (u64::from(*usage == 0) * bit) };
        }
        self.lit_count = self.lit_count.wrapping_add_signed(slots as isize * done as isize);
        self.lit_weight = self.lit_weight.wrapping_add_signed(i64::from(slots) * weight);
        Ok(())
    }

    #[cold]
    fn switch_back(&mut self, fibres: impl Iterator<Item = FibreId>, chunk: Chunk, bits: u64, slots: i32) {
        for fibre in fibres {
            self.flip(chunk.index() * self.fibres + fibre.index(), fibre, bits, slots);
        }
    }

    #[inline(always)]
    fn flip(&mut self, word: usize, fibre: FibreId, bits: u64, slots: i32) {
        self.free[word] ^= bits;
        self.lit[word] ^= bits;
        self.loads[fibre.index()] = self.loads[fibre.index()].wrapping_add_signed(slots);
    }

    /// The number of fibres on which a wavelength is lit.
    #[inline]
    pub fn usage(&self, wavelength: Wavelength) -> usize {
        self.usage.get(wavelength.index()).map_or(0, |&fibres| fibres as usize)
    }

    /// The number of wavelengths that are lit on a fibre.
    #[inline]
    pub fn load(&self, fibre: FibreId) -> usize {
        self.loads.get(fibre.index()).map_or(0, |&load| load as usize)
    }

    /// The wavelengths that are lit somewhere, in ascending order.
    pub fn wavelengths_in_use(&self) -> impl Iterator<Item = Wavelength> + '_ {
        self.chunks().zip(&self.in_use).flat_map(|(chunk, &bits)| chunk.wavelengths(bits))
    }

    /// The number of lit channels.
    #[inline]
    pub fn wavelength_links(&self) -> usize {
        self.lit_count
    }

    /// The total [weight](Network::weight) of the lit channels.
    #[inline]
    pub fn lit_weight(&self) -> u64 {
        self.lit_weight
    }

    /// The share of the available channels that is lit.
    pub fn spectrum_use(&self) -> f64 {
        let free: usize = self.free.iter().map(|word| word.count_ones() as usize).sum();
        self.lit_count as f64 / (self.lit_count + free).max(1) as f64
    }

    /// The share of a fibre's free slots that lie outside its longest free run, as a mean over the fibres. That
    /// is the literature's external fragmentation. A full fibre counts as 0.
    pub fn fragmentation(&self) -> f64 {
        let on_fibre = |fibre: usize| {
            let words = self.free[fibre..].iter().step_by(self.fibres).copied();
            let free: u32 = words.clone().map(u64::count_ones).sum();
            f64::from(free - longest_run(words)) / f64::from(free.max(1))
        };
        (0..self.fibres).map(on_fibre).sum::<f64>() / self.fibres.max(1) as f64
    }

    /// The wavelengths of a chunk that are free on every fibre.
    #[doc(hidden)]
    #[inline]
    pub fn untouched(&self, chunk: Chunk) -> u64 {
        let available = self.everywhere_available.get(chunk.index());
        available.map_or(0, |available| available & !self.in_use[chunk.index()])
    }

    #[inline]
    fn locate(&self, channel: Channel) -> Option<(usize, u64)> {
        let (chunk, bit) = Chunk::of(channel.wavelength());
        Some((self.word(channel.fibre(), chunk)?, bit))
    }

    #[inline]
    fn word(&self, fibre: FibreId, chunk: Chunk) -> Option<usize> {
        let word = chunk.index() * self.fibres + fibre.index();
        (fibre.index() < self.fibres && word < self.free.len()).then_some(word)
    }
}
