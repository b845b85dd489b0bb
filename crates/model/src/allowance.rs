//! What one connection may use.

use crate::{Instance, Lightpath, LinkId, Network, Pool, Shapes, Signal, Tuning};

/// The links, blocks and modes that one connection may use, whatever else is lit.
///
/// Planners, provisioners and bounds all ask it, so a new rule on a single lightpath goes here. A connection that
/// any rule holds for is not [plain](Self::is_plain), which keeps the fixed grid's searches free of rules.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Allowance {
    shapes: Shapes,
    is_plain: bool,
}

impl Allowance {
    /// That of a signal that has passed [`Signal::check`].
    pub fn of(network: &Network, signal: &Signal) -> Self {
        let shapes = Shapes::of(network, signal);
        let is_one_wavelength = shapes.narrowest().at(Default::default()) == Tuning::default();
        Self { is_plain: is_one_wavelength && !shapes.are_limited() && !network.has_regenerators(), shapes }
    }

    /// Its widths and modes, each with its limits.
    #[inline]
    pub fn shapes(&self) -> &Shapes {
        &self.shapes
    }

    /// Whether it takes any one wavelength on any route, and cannot be regenerated.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    /// The links that it cannot take: those that are out of reach by themselves.
    pub fn barred_links(&self, network: &Network) -> impl Iterator<Item = LinkId> {
        let furthest = self.shapes.furthest();
        let links = network.link_ids().take(if furthest.is_limited() { usize::MAX } else { 0 });
        links.filter(move |&link| !furthest.allows(furthest.amounts(network, link)))
    }

    /// Whether it may be lit in this way, if there is room.
    #[inline(always)]
    pub fn permits(&self, network: &Network, path: &Lightpath) -> bool {
        self.is_plain && path.is_plain()
            || self.shapes.cover(network, path)
                && path.regenerators(network).all(|node| network.pool(node) != Pool::NONE)
    }
}

impl Instance {
    /// Whether all its connections are [plain](Allowance::is_plain).
    #[doc(hidden)]
    pub fn is_plain(&self) -> bool {
        self.demands().iter().all(|demand| Allowance::of(self.network(), demand.signal()).is_plain())
    }
}
