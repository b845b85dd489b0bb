//! What a network says of its modes, its grid, its reach and its regenerators.

use super::{Grid, Mode, Network, Pool};
use crate::{FibreId, LinkId, ModeId, NodeId};

/// The flexible grid, reach and regenerators.
impl Network {
    /// The transponder modes, in the order of their ids.
    #[inline]
    pub fn modes(&self) -> &[Mode] {
        &self.0.parts.optics.modes
    }

    /// The mode with this id.
    pub fn mode(&self, id: ModeId) -> Option<&Mode> {
        self.modes().get(id.index())
    }

    /// The mode with this name.
    pub fn find_mode(&self, name: &str) -> Option<ModeId> {
        self.modes().iter().position(|mode| mode.name() == name).map(ModeId::new)
    }

    /// A mode's name, or `?` for an unknown one.
    pub fn mode_name(&self, id: ModeId) -> &str {
        self.mode(id).map_or("?", Mode::name)
    }

    /// The slots that are added to the width of every segment.
    #[inline]
    pub fn guard_slots(&self) -> usize {
        self.0.parts.optics.guard_slots
    }

    /// The length that no segment may exceed, if there is one.
    #[inline]
    pub fn reach_km(&self) -> Option<f64> {
        self.0.parts.optics.reach_km
    }

    /// The frequencies of the slots, if they are stated.
    pub fn grid(&self) -> Option<Grid> {
        self.0.parts.optics.grid
    }

    /// The cost of each regenerator, in the units of link costs.
    #[inline]
    pub fn regenerator_cost(&self) -> f64 {
        self.0.parts.optics.regenerator_cost
    }

    /// Whether any node can regenerate.
    #[inline]
    pub fn has_regenerators(&self) -> bool {
        self.0.has_regenerators
    }

    /// Whether any node has regenerators that can run out.
    #[doc(hidden)]
    pub fn has_limited_pools(&self) -> bool {
        self.has_regenerators()
            && self.nodes().iter().any(|node| matches!(node.regenerators(), Pool::AtMost(1..)))
    }

    /// The regenerators that can stand at a node; none at an unknown one.
    #[inline]
    pub fn pool(&self, node: NodeId) -> Pool {
        self.node(node).map_or(Pool::NONE, |node| node.regenerators())
    }

    /// Whether the length of every link is known.
    pub fn has_lengths(&self) -> bool {
        self.0.link_without_length.is_none()
    }

    /// A link's length; 0 if that is not known.
    #[doc(hidden)]
    #[inline]
    pub fn length_km(&self, link: LinkId) -> f64 {
        self.0.lengths.get(link.index()).copied().unwrap_or(0.0)
    }

    /// The sum of the [lengths](Self::length_km) of these fibres.
    #[doc(hidden)]
    #[inline]
    pub fn length_along(&self, fibres: &[FibreId]) -> f64 {
        fibres.iter().fold(0.0, |sum, fibre| sum + self.length_km(fibre.link()))
    }

    /// The name of the first link whose length is not known.
    pub(crate) fn link_without_length(&self) -> Option<&str> {
        self.0.link_without_length.map(|link| self.link_name(link))
    }
}
