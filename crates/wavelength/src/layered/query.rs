use lightpath_model::{LinkSet, NodeId, WavelengthMask};

/// What a [`LayeredSearch`](crate::LayeredSearch) looks for.
#[derive(Clone, Copy, Debug)]
pub struct LayeredQuery<'a> {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    pub(super) avoided: Option<&'a LinkSet>,
    pub(super) allowed: Option<&'a WavelengthMask>,
    pub(super) distances: Option<&'a [u64]>,
    pub(super) limit: u64,
    pub(super) highest_first: bool,
}

impl<'a> LayeredQuery<'a> {
    /// The lightpath from one node to another that lights the least weight.
    #[inline]
    pub fn new(from: NodeId, to: NodeId) -> Self {
        Self {
            from,
            to,
            avoided: None,
            allowed: None,
            distances: None,
            limit: u64::MAX,
            highest_first: false,
        }
    }

    /// Keeps off these links.
    #[must_use]
    #[inline]
    pub fn avoiding(self, links: &'a LinkSet) -> Self {
        Self { avoided: Some(links), ..self }
    }

    /// Keeps to these wavelengths.
    #[must_use]
    #[inline]
    pub fn within(self, wavelengths: &'a WavelengthMask) -> Self {
        Self { allowed: Some(wavelengths), ..self }
    }

    /// Gives up on lightpaths that light more than this weight. A tight limit saves most of the work.
    #[must_use]
    #[inline]
    pub fn at_most(self, weight: u64) -> Self {
        Self { limit: weight, ..self }
    }

    /// Speeds up the search where nothing is shared. `distances` holds, for each node, a weight that no
    /// route from it to the target is below.
    #[must_use]
    #[inline]
    pub fn with_distances(self, distances: &'a [u64]) -> Self {
        Self { distances: Some(distances), ..self }
    }

    /// Among equals, prefers high wavelengths to low ones.
    #[must_use]
    #[inline]
    pub fn highest_first(self) -> Self {
        Self { highest_first: true, ..self }
    }

    /// Whether a lightpath that reaches `node` with this weight paid can still end within the limit.
    #[inline]
    pub(super) fn may_reach(&self, node: NodeId, paid: u64) -> bool {
        let left = self.distances.filter(|_| node != self.to).and_then(|all| all.get(node.index()));
        paid.saturating_add(left.copied().unwrap_or(0)) <= self.limit
    }
}
