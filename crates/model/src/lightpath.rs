//! A route with its place in the spectrum.

use crate::{Channel, FibreId, LinkId, Network, NodeId, Route, Tuning, Wavelength};

/// A part of a lightpath between two transponders or regenerators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment<'a> {
    fibres: &'a [FibreId],
    tuning: Tuning,
}

impl<'a> Segment<'a> {
    /// These fibres, in the order of travel, lit in this way.
    #[inline]
    pub fn new(fibres: &'a [FibreId], tuning: Tuning) -> Self {
        Self { fibres, tuning }
    }

    /// Its fibres, in the order of travel.
    #[inline]
    pub fn fibres(self) -> &'a [FibreId] {
        self.fibres
    }

    /// Its links, in the order of travel.
    #[inline]
    pub fn links(self) -> impl DoubleEndedIterator<Item = LinkId> + ExactSizeIterator + Clone + use<'a> {
        self.fibres.iter().map(|fibre| fibre.link())
    }

    /// How it is lit.
    #[inline]
    pub fn tuning(self) -> Tuning {
        self.tuning
    }

    /// Its first node and its last.
    pub fn ends(self, network: &Network) -> Option<[NodeId; 2]> {
        Some([network.fibre_ends(*self.fibres.first()?)?[0], network.fibre_ends(*self.fibres.last()?)?[1]])
    }

    /// Its length, if that of each of its links is known.
    pub fn length_km(self, network: &Network) -> Option<f64> {
        self.links().map(|link| network.link(link)?.length_km()).sum()
    }
}

/// A regenerator on a route, and how the segment after it is lit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Junction {
    hops_before: usize,
    tuning: Tuning,
}

/// Boxed by a lightpath, which then grows by one word where a list would take three.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
struct Junctions(Vec<Junction>);

/// A route with its place in the spectrum: one wavelength, a block of slots, or several
/// [segments](Self::segments) with a regenerator between each two.
///
/// ```
/// use lightpath_model::*;
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// let links = [("AB", a, b), ("BC", b, c)].map(|(name, x, y)| builder.add_link(Link::new(name, x, y)));
/// let network = builder.build()?;
/// let route = Route::from_links(&network, a, links)?;
///
/// let (first, second) = route.fibres().split_at(1);
/// let path = Lightpath::from_segments([
///     Segment::new(first, Tuning::new(Wavelength::new(0), 4)),
///     Segment::new(second, Tuning::new(Wavelength::new(10), 6)),
/// ]);
/// assert_eq!((path.route(), path.channels(&network).count()), (&route, 10));
/// assert!(path.regenerators(&network).eq([b]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Lightpath {
    route: Route,
    tuning: Tuning,
    junctions: Option<Box<Junctions>>,
}

impl Lightpath {
    /// This route on this wavelength.
    #[inline]
    pub fn new(route: Route, wavelength: Wavelength) -> Self {
        Self::tuned(route, wavelength.into())
    }

    /// This route on a block of slots.
    #[inline]
    pub fn tuned(route: Route, tuning: Tuning) -> Self {
        Self { route, tuning, junctions: None }
    }

    /// These segments end to end, with a regenerator between each two.
    pub fn from_segments<'a>(segments: impl IntoIterator<Item = Segment<'a>>) -> Self {
        let mut path = Self::default();
        for (position, Segment { fibres, tuning }) in segments.into_iter().enumerate() {
            if position == 0 {
                path.tuning = tuning;
            } else {
                let junction = Junction { hops_before: path.route.len(), tuning };
                path.junctions.get_or_insert_default().0.push(junction);
            }
            path.route.extend(fibres.iter().copied());
        }
        path
    }

    /// Overwrites it with a route on one wavelength, reusing the route's memory.
    #[inline]
    pub fn set(&mut self, route: &Route, wavelength: Wavelength) {
        self.route.clone_from(route);
        (self.tuning, self.junctions) = (wavelength.into(), None);
    }

    /// Moves it, or its first segment, to another wavelength.
    #[inline]
    pub fn set_wavelength(&mut self, wavelength: Wavelength) {
        self.tuning = self.tuning.at(wavelength);
    }

    /// Its route, from end to end.
    #[inline]
    pub fn route(&self) -> &Route {
        &self.route
    }

    /// Its wavelength: on a flexible grid, the first slot of its first segment.
    #[inline]
    pub fn wavelength(&self) -> Wavelength {
        self.tuning.wavelength()
    }

    /// How its first segment is lit.
    #[inline]
    pub fn tuning(&self) -> Tuning {
        self.tuning
    }

    /// How each segment is lit, to change it.
    #[doc(hidden)]
    pub fn tunings_mut(&mut self) -> impl Iterator<Item = &mut Tuning> {
        let junctions = self.junctions.iter_mut().flat_map(|junctions| &mut junctions.0);
        std::iter::once(&mut self.tuning).chain(junctions.map(|junction| &mut junction.tuning))
    }

    /// Whether it has more than one segment.
    #[inline]
    pub fn is_regenerated(&self) -> bool {
        self.junctions.is_some()
    }

    /// Whether it is one segment on one wavelength with no mode, as every lightpath of format 1 is.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.tuning.slots() == 1 && self.tuning.mode().is_none() && !self.is_regenerated()
    }

    /// Its segments, in the order of travel. There is at least one.
    #[inline]
    pub fn segments(&self) -> impl ExactSizeIterator<Item = Segment<'_>> + Clone {
        let (fibres, junctions) = (self.route.fibres(), self.junctions());
        (0..junctions.len() + 1).map(move |position| {
            let (start, tuning) = match position.checked_sub(1) {
                Some(before) => (junctions[before].hops_before, junctions[before].tuning),
                None => (0, self.tuning),
            };
            let end = junctions.get(position).map_or(fibres.len(), |junction| junction.hops_before);
            Segment { fibres: fibres.get(start..end).unwrap_or_default(), tuning }
        })
    }

    /// The nodes that regenerate it, in the order of travel.
    #[inline]
    pub fn regenerators<'a>(&'a self, network: &'a Network) -> impl Iterator<Item = NodeId> + Clone + 'a {
        let next_fibres = self.junctions().iter().filter_map(|j| self.route.fibres().get(j.hops_before));
        next_fibres.filter_map(|&fibre| network.fibre_ends(fibre)).map(|[node, _]| node)
    }

    /// The fibres that it lights, each with its slots there. In a bidirectional network those of the way
    /// back follow.
    #[inline]
    pub fn lit_fibres(&self, network: &Network) -> impl Iterator<Item = (FibreId, Tuning)> + Clone + use<'_> {
        let fibres = self.route.fibres();
        (0..fibres.len() * network.directions()).map(move |position| match fibres.get(position) {
            Some(&fibre) => (fibre, self.tuning_on(position)),
            None => (fibres[position - fibres.len()].reversed(), self.tuning_on(position - fibres.len())),
        })
    }

    /// The channels that it lights, which in a bidirectional network include those of the way back.
    #[inline]
    pub fn channels(&self, network: &Network) -> impl Iterator<Item = Channel> + Clone + use<'_> {
        self.lit_fibres(network)
            .flat_map(|(fibre, tuning)| tuning.wavelengths().map(move |slot| Channel::new(fibre, slot)))
    }

    /// How it is lit on the hop at this position of its route.
    #[inline]
    pub fn tuning_on(&self, hop: usize) -> Tuning {
        let Some(junctions) = &self.junctions else { return self.tuning };
        let passed = junctions.0.partition_point(|junction| junction.hops_before <= hop);
        junctions.0[..passed].last().map_or(self.tuning, |junction| junction.tuning)
    }

    #[inline]
    fn junctions(&self) -> &[Junction] {
        self.junctions.as_ref().map_or(&[], |junctions| &junctions.0)
    }
}
