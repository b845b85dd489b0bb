//! What one connection may use.

use std::sync::Arc;

use crate::{Demand, Instance, Lightpath, LinkId, Network, Pool, Route, Rules, Shapes, Signal, Tuning};

/// The links, blocks and modes that one connection may use, whatever else is lit.
///
/// Planners, provisioners and bounds all ask it, so a new rule on a single lightpath goes here. A connection that
/// any rule holds for is not [plain](Self::is_plain), which keeps the fixed grid's searches free of rules.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Allowance {
    shapes: Shapes,
    is_plain: bool,
    rules: Option<Arc<Rules>>,
    /// The links that the rules bar, in ascending order.
    avoided: Vec<LinkId>,
}

impl Allowance {
    /// That of a signal that has passed [`Signal::check`].
    pub fn of(network: &Network, signal: &Signal) -> Self {
        let shapes = Shapes::of(network, signal);
        let is_one_wavelength = shapes.narrowest().at(Default::default()) == Tuning::default();
        let is_plain = is_one_wavelength && !shapes.are_limited() && !network.has_regenerators();
        Self { shapes, is_plain, rules: None, avoided: Vec::new() }
    }

    /// That of each connection of a demand.
    pub fn of_demand(network: &Network, demand: &Demand) -> Self {
        let without_rules = Self::of(network, demand.signal());
        match demand.shared_rules() {
            Some(rules) => without_rules.with_rules(network, rules),
            None => without_rules,
        }
    }

    /// The same under some rules, which have been checked.
    #[must_use]
    pub fn with_rules(self, network: &Network, rules: &Arc<Rules>) -> Self {
        let mut avoided = rules.barred_links(network);
        avoided.sort_unstable();
        Self { shapes: self.shapes.within(rules), is_plain: false, rules: Some(Arc::clone(rules)), avoided }
    }

    /// Its rules, if it has any.
    #[inline]
    pub fn rules(&self) -> Option<&Rules> {
        self.rules.as_deref()
    }

    /// Whether a route keeps to `avoid`, and as a working path to `via`. The shapes have the other limits.
    #[inline(always)]
    pub fn allows_route(&self, network: &Network, route: &Route, is_working: bool) -> bool {
        self.rules().is_none_or(|rules| {
            route.links().all(|link| self.avoided.binary_search(&link).is_err())
                && (!is_working || rules.are_passed_by(network, route))
        })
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

    /// The links that it cannot take: those that it avoids, and those that are out of reach by themselves.
    pub fn barred_links(&self, network: &Network) -> impl Iterator<Item = LinkId> {
        let furthest = self.shapes.furthest();
        let links = network.link_ids().take(if furthest.is_limited() { usize::MAX } else { 0 });
        links
            .filter(move |&link| !furthest.allows(furthest.amounts(network, link)))
            .chain(self.avoided.iter().copied())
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
        self.demands().iter().all(|demand| Allowance::of_demand(self.network(), demand).is_plain())
    }
}
