use lightpath_model::limits::MAX_VIA;
use lightpath_model::{
    Demand, Extension, Failure, FibreId, LinkId, LinkSet, Network, NodeId, Route, Rules, Shapes, Signal,
    Stops,
};

use crate::RoutingError;

/// What a router is asked: two nodes, and the limits on routes between them.
///
/// A router keeps to every limit or returns [`RoutingError::Unsupported`]. Loads are no limit: they
/// inform the routers that balance them.
#[derive(Clone, Copy, Debug)]
pub struct RouteQuery<'a> {
    network: &'a Network,
    from: NodeId,
    to: NodeId,
    avoided: Option<&'a LinkSet>,
    routes: Option<&'a [Route]>,
    loads: &'a [u32],
    /// Only if the length of a route matters to it.
    signal: Option<&'a Signal>,
    /// Only if there are any.
    rules: Option<&'a Rules>,
    is_for_a_backup: bool,
}

impl<'a> RouteQuery<'a> {
    /// Any route from `from` to `to`.
    #[inline]
    pub fn new(network: &'a Network, from: NodeId, to: NodeId) -> Self {
        Self {
            network,
            from,
            to,
            avoided: None,
            routes: None,
            loads: &[],
            signal: None,
            rules: None,
            is_for_a_backup: false,
        }
    }

    /// The routes that a demand allows: its fixed ones, or any between its ends, as far as they
    /// [can be lit](Self::carrying) and keep to its rules.
    #[inline]
    pub fn for_demand(network: &'a Network, demand: &'a Demand) -> Self {
        let rules = demand.shared_rules().map(|rules| &**rules);
        Self { routes: demand.routes(), rules, ..Self::new(network, demand.from(), demand.to()) }
            .carrying(demand.signal())
    }

    /// Allows only the routes on which this signal keeps to its reach, with regenerators where the network has
    /// any. A route then costs what its cheapest modes and regenerators cost.
    #[must_use]
    #[inline]
    pub fn carrying(self, signal: &'a Signal) -> Self {
        let has_reach = Extension::needed_by(self.network, signal).any(|needed| needed == Extension::Reach);
        Self { signal: has_reach.then_some(signal), ..self }
    }

    /// Allows only the routes that keep to these rules. In a pair, `via` holds for the working route alone.
    #[must_use]
    pub fn keeping_to(self, rules: &'a Rules) -> Self {
        Self { rules: (!rules.is_empty()).then_some(rules), ..self }
    }

    /// The same query for a route that need not pass the nodes of `via`.
    #[must_use]
    #[inline]
    pub fn for_a_backup(self) -> Self {
        Self { is_for_a_backup: true, ..self }
    }

    /// Its rules, if it has any.
    #[inline]
    pub fn rules(&self) -> Option<&'a Rules> {
        self.rules
    }

    /// The same query, whatever the reach.
    #[doc(hidden)]
    #[must_use]
    #[inline]
    pub fn at_any_length(self) -> Self {
        Self { signal: None, ..self }
    }

    /// The shapes that light its signal, if the length of a route matters.
    #[inline]
    pub fn shapes(&self) -> Option<Shapes> {
        self.signal.map(|signal| Shapes::of(self.network, signal).within(self.rules.unwrap_or(Rules::NONE)))
    }

    /// The same, or one slot under the limits of the rules, if the cheapest route over the open links may not do.
    #[inline]
    pub(crate) fn limiting_shapes(&self) -> Option<Shapes> {
        self.shapes().or_else(|| {
            let rules = self.rules?;
            let shapes = Shapes::of(self.network, &Signal::default()).without_reach().within(rules);
            (shapes.are_limited() || !self.stops().nodes().is_empty()).then_some(shapes)
        })
    }

    /// Those of the one route, or of the working route of a pair.
    pub(crate) fn stops(&self) -> Stops<'a> {
        let rules = self.rules.filter(|_| !self.is_for_a_backup);
        rules.map_or(Stops::default(), |rules| rules.stops(self.from, self.to))
    }

    pub(crate) fn passes_stops(&self, route: &Route) -> bool {
        self.is_for_a_backup || self.rules.is_none_or(|rules| rules.are_passed_by(self.network, route))
    }

    /// Bars these links, in place of those barred before.
    #[must_use]
    pub fn avoiding(self, links: &'a LinkSet) -> Self {
        Self { avoided: Some(links), ..self }
    }

    /// Allows these routes alone, in place of those fixed before.
    #[must_use]
    pub fn among(self, routes: &'a [Route]) -> Self {
        Self { routes: Some(routes), ..self }
    }

    /// Tells the router how many lightpaths each fibre carries, by the fibre's index.
    #[must_use]
    pub fn with_loads(self, loads: &'a [u32]) -> Self {
        Self { loads, ..self }
    }

    /// The network.
    #[inline]
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// Where routes start.
    #[inline]
    pub fn from(&self) -> NodeId {
        self.from
    }

    /// Where routes end.
    #[inline]
    pub fn to(&self) -> NodeId {
        self.to
    }

    /// The barred links, if any were given.
    #[inline]
    pub fn avoided(&self) -> Option<&'a LinkSet> {
        self.avoided
    }

    /// The only routes allowed, or `None` if any is.
    #[inline]
    pub fn routes(&self) -> Option<&'a [Route]> {
        self.routes
    }

    /// The lightpaths on a fibre; 0 if that was not given.
    #[inline]
    pub fn load(&self, fibre: FibreId) -> u32 {
        self.loads.get(fibre.index()).copied().unwrap_or(0)
    }

    /// Whether a link is barred.
    #[inline]
    pub fn avoids(&self, link: LinkId) -> bool {
        self.avoided.is_some_and(|links| links.contains(link))
    }

    /// Checks that the query makes sense. A router calls this first.
    ///
    /// # Errors
    /// An unknown node, equal ends, or a fixed route that is no simple path between the ends.
    #[inline]
    pub fn check(&self) -> Result<(), RoutingError> {
        let highest = self.from.max(self.to);
        if highest.index() >= self.network.node_count() {
            return Err(RoutingError::UnknownNode(highest));
        }
        if self.from == self.to {
            return Err(RoutingError::SameEnds(self.to));
        }
        for route in self.routes.unwrap_or_default() {
            route.check(self.network, self.from, self.to)?;
        }
        self.rules.map_or(Ok(()), |rules| self.check_rules(rules))
    }

    fn check_rules(&self, rules: &Rules) -> Result<(), RoutingError> {
        let invalid = |parameter, value: String, allowed| {
            Err(RoutingError::InvalidParameter { parameter, value, allowed })
        };
        if rules.via().len() > MAX_VIA {
            return invalid("the length of `via`", rules.via().len().to_string(), "at most 16");
        }
        if let Some(km) = rules.max_km().filter(|km| km.is_nan() || *km <= 0.0 || !self.network.has_lengths())
        {
            return invalid("`max_km`", km.to_string(), "above 0, in a network with lengths");
        }
        let avoided = rules
            .avoid()
            .iter()
            .filter_map(|failure| if let Failure::Node(node) = failure { Some(node) } else { None });
        match rules.via().iter().chain(avoided).find(|node| node.index() >= self.network.node_count()) {
            Some(&node) => Err(RoutingError::UnknownNode(node)),
            None => Ok(()),
        }
    }

    /// Checks that a route answers the query.
    ///
    /// # Errors
    /// If it is no simple path between the ends, takes a barred link, is none of the fixed routes, breaks a
    /// rule, or cannot be lit.
    #[inline]
    pub fn check_route(&self, route: &Route) -> Result<(), RoutingError> {
        route.check(self.network, self.from, self.to)?;
        let allowed = self.is_open(route)
            && self.routes.is_none_or(|routes| routes.contains(route))
            && self.limiting_shapes().is_none_or(|shapes| shapes.least_cost(self.network, route).is_some())
            && self.rules.is_none_or(|rules| self.keeps_to(rules, route));
        if allowed { Ok(()) } else { Err(RoutingError::ForbiddenRoute) }
    }

    fn keeps_to(&self, rules: &Rules, route: &Route) -> bool {
        let barred = rules.barred_links(self.network);
        self.passes_stops(route) && !route.links().any(|link| barred.contains(&link))
    }

    /// The same query over the same links with other costs.
    pub(crate) fn over(self, network: &'a Network) -> Self {
        Self { network, ..self }
    }

    /// As [`check`](Self::check), for a router that knows no lengths and no rules.
    #[inline]
    pub(crate) fn check_without_reach(&self) -> Result<(), RoutingError> {
        self.check()?;
        if self.rules.is_some() {
            return Err(RoutingError::Unsupported("a demand's rules"));
        }
        if self.signal.is_some() { Err(RoutingError::Unsupported("a reach")) } else { Ok(()) }
    }

    pub(crate) fn peak_load(&self) -> u32 {
        self.loads.iter().take(self.network.fibre_count()).copied().max().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn is_open(&self, route: &Route) -> bool {
        self.avoided.is_none() || !route.links().any(|link| self.avoids(link))
    }
}
