use smallvec::SmallVec;

use crate::{FibreId, LinkId, Network, NodeId, RouteError};

/// The fibres of a path, in the order of travel. Up to 12 are stored without allocating.
///
/// A route is plain data: [`from_links`](Self::from_links) and [`check`](Self::check) tell whether it is a
/// simple path of a network.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Route(SmallVec<[FibreId; 12]>);

impl Route {
    /// A route with no fibre yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The route that follows `links` from the node `from`.
    ///
    /// # Errors
    /// If they do not form a simple path from there.
    pub fn from_links(
        network: &Network,
        from: NodeId,
        links: impl IntoIterator<Item = LinkId>,
    ) -> Result<Self, RouteError> {
        let (mut route, mut here) = (Self::new(), from);
        // A simple path has fewer links than the network has nodes, so a longer one fails the check below.
        for link in links.into_iter().take(network.node_count().max(1)) {
            let [a, b] = network.link(link).ok_or(RouteError::UnknownLink(link))?.ends();
            route.push(link.fibres()[usize::from(here != a)]);
            here = if here == a { b } else { a };
        }
        route.check(network, from, here)?;
        Ok(route)
    }

    /// Checks that this is a simple path from `from` to `to`.
    ///
    /// # Errors
    /// The first thing that keeps it from being one.
    #[inline]
    pub fn check(&self, network: &Network, from: NodeId, to: NodeId) -> Result<(), RouteError> {
        // Nodes that differ in their lowest bits are different, which settles most sound routes at once.
        let bit = |node: NodeId| 1u64 << (node.index() % 64);
        let end = self.0.iter().try_fold((from, bit(from)), |(here, seen), &fibre| {
            let [start, end] = network.fibre_ends(fibre)?;
            (start == here && seen & bit(end) == 0).then(|| (end, seen | bit(end)))
        });
        if from != to && end.is_some_and(|(end, _)| end == to) {
            Ok(())
        } else {
            self.check_fully(network, from, to)
        }
    }

    fn check_fully(&self, network: &Network, from: NodeId, to: NodeId) -> Result<(), RouteError> {
        let name = |node| network.node_name(node).to_owned();
        let mut visited: SmallVec<[NodeId; 64]> = SmallVec::new();
        let mut here = from;
        for &fibre in &self.0 {
            let [start, end] = network.fibre_ends(fibre).ok_or(RouteError::UnknownLink(fibre.link()))?;
            if start != here {
                let link = network.link_name(fibre.link()).to_owned();
                return Err(RouteError::Gap { link, node: name(here) });
            }
            visited.push(here);
            here = end;
        }
        visited.push(here);
        visited.sort_unstable();
        match visited.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(RouteError::Loop(name(pair[0]))),
            None if self.is_empty() => Err(RouteError::Empty),
            None if here != to => Err(RouteError::WrongEnd { found: name(here), wanted: name(to) }),
            None => Ok(()),
        }
    }

    /// The fibres, in the order of travel.
    #[inline]
    pub fn fibres(&self) -> &[FibreId] {
        &self.0
    }

    /// The links, in the order of travel.
    #[inline]
    pub fn links(&self) -> impl DoubleEndedIterator<Item = LinkId> + ExactSizeIterator + Clone + '_ {
        self.0.iter().map(|fibre| fibre.link())
    }

    /// The nodes, in the order of travel and with both ends.
    pub fn nodes<'a>(&'a self, network: &'a Network) -> impl Iterator<Item = NodeId> + 'a {
        let reached = self.0.iter().filter_map(|&fibre| network.fibre_ends(fibre)).map(|[_, end]| end);
        self.ends(network).map(|[from, _]| from).into_iter().chain(reached)
    }

    /// The first node and the last.
    #[inline]
    pub fn ends(&self, network: &Network) -> Option<[NodeId; 2]> {
        Some([network.fibre_ends(*self.0.first()?)?[0], network.fibre_ends(*self.0.last()?)?[1]])
    }

    /// The number of links.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no link.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The sum of its links' costs.
    pub fn cost(&self, network: &Network) -> f64 {
        self.links().filter_map(|link| network.link(link)).map(|link| link.cost()).sum()
    }

    /// Its length, if that of each of its links is known.
    pub fn length_km(&self, network: &Network) -> Option<f64> {
        self.links().map(|link| network.link(link)?.length_km()).sum()
    }

    /// The sum of its links' [weights](Network::weight).
    #[inline]
    pub fn weight(&self, network: &Network) -> u64 {
        self.links().map(|link| u64::from(network.weight(link))).sum()
    }

    /// The same path, travelled from its other end.
    #[must_use]
    pub fn reversed(&self) -> Self {
        self.0.iter().rev().map(|fibre| fibre.reversed()).collect()
    }

    /// Appends a fibre.
    #[inline]
    pub fn push(&mut self, fibre: FibreId) {
        self.0.push(fibre);
    }

    /// Takes the last fibre off.
    #[inline]
    pub fn pop(&mut self) -> Option<FibreId> {
        self.0.pop()
    }

    /// Takes every fibre off and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

// By hand, because a plain copy of the slice is several times faster than `SmallVec`'s clone.
impl Clone for Route {
    #[inline]
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        self.0.clear();
        self.0.extend_from_slice(&source.0);
    }
}

impl FromIterator<FibreId> for Route {
    #[inline]
    fn from_iter<I: IntoIterator<Item = FibreId>>(fibres: I) -> Self {
        Self(fibres.into_iter().collect())
    }
}

impl Extend<FibreId> for Route {
    #[inline]
    fn extend<I: IntoIterator<Item = FibreId>>(&mut self, fibres: I) {
        self.0.extend(fibres);
    }
}
