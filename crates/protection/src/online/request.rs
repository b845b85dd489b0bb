use std::sync::Arc;

use lightpath_model::{Demand, Instance, ModelError, Network, NodeId, Protection, Route, Rules, Signal};
use lightpath_routing::RouteQuery;

/// One connection that is wanted now. A clone allocates nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    from: NodeId,
    to: NodeId,
    rate: Option<u32>,
    mcfp: f64,
    signal: Signal,
    protection: Option<Protection>,
    pub(super) routes: Option<Arc<[Route]>>,
    /// Absent if they are empty.
    pub(super) rules: Option<Arc<Rules>>,
    pub(super) name: Option<Arc<str>>,
}

impl Request {
    /// A connection that fills a wavelength and must survive every failure.
    #[inline]
    pub fn new(from: NodeId, to: NodeId) -> Self {
        Self {
            from,
            to,
            rate: None,
            mcfp: 0.0,
            signal: Signal::default(),
            protection: None,
            routes: None,
            rules: None,
            name: None,
        }
    }

    /// One connection of a demand, with all that it asks for but its name.
    pub fn for_demand(demand: &Demand) -> Self {
        let (rate, mcfp, routes) = (demand.rate(), demand.mcfp(), demand.routes().map(Arc::from));
        let (signal, protection) = (*demand.signal(), demand.protection());
        let rules = demand.shared_rules().cloned();
        Self { rate, mcfp, signal, protection, routes, rules, ..Self::new(demand.from(), demand.to()) }
    }

    /// Sets its units. Less than the wavelength capacity means grooming.
    #[must_use]
    #[inline]
    pub fn with_rate(mut self, units: u32) -> Self {
        self.rate = Some(units);
        self
    }

    /// Sets the maximum conditional failure probability: the share of all failure weight, from 0 to 1,
    /// that may drop the connection.
    #[must_use]
    #[inline]
    pub fn with_mcfp(mut self, mcfp: f64) -> Self {
        self.mcfp = mcfp;
        self
    }

    /// Sets its bit rate. The network needs modes.
    #[must_use]
    #[inline]
    pub fn with_gbps(mut self, gbps: f64) -> Self {
        self.signal = self.signal.with_gbps(gbps);
        self
    }

    /// Sets its width without guard slots, in place of a bit rate.
    #[must_use]
    #[inline]
    pub fn with_slots(mut self, slots: usize) -> Self {
        self.signal = self.signal.with_slots(slots);
        self
    }

    /// Sets the length that none of its segments may exceed.
    #[must_use]
    pub fn with_reach_km(mut self, reach_km: f64) -> Self {
        self.signal = self.signal.with_reach_km(reach_km);
        self
    }

    /// Replaces its bit rate, width and reach together.
    #[must_use]
    #[inline]
    pub fn with_signal(mut self, signal: Signal) -> Self {
        self.signal = signal;
        self
    }

    /// Gives it a protection of its own, or with `None` that of the live network.
    #[must_use]
    pub fn with_protection(mut self, protection: impl Into<Option<Protection>>) -> Self {
        self.protection = protection.into();
        self
    }

    /// Allows these routes alone, for the working path and for the backup.
    #[must_use]
    pub fn with_routes(mut self, routes: impl IntoIterator<Item = Route>) -> Self {
        self.routes = Some(routes.into_iter().collect());
        self
    }

    /// Replaces its rules.
    #[must_use]
    pub fn with_rules(self, rules: Rules) -> Self {
        Self { rules: (!rules.is_empty()).then(|| Arc::new(rules)), ..self }
    }

    /// Names it. The name becomes that of its demand in a [snapshot](super::LiveNetwork::snapshot), so
    /// [`find`](super::LiveNetwork::find) knows it after a restart too. Only equal requests can share one.
    #[must_use]
    pub fn with_name(mut self, name: impl AsRef<str>) -> Self {
        self.name = Some(name.as_ref().into());
        self
    }

    /// Where it starts.
    #[inline]
    pub fn from(&self) -> NodeId {
        self.from
    }

    /// Where it ends.
    #[inline]
    pub fn to(&self) -> NodeId {
        self.to
    }

    /// The stated units, or `None` for a whole wavelength.
    #[inline]
    pub fn rate(&self) -> Option<u32> {
        self.rate
    }

    /// The units that it takes in this network.
    #[inline]
    pub fn rate_in(&self, network: &Network) -> u32 {
        self.rate.unwrap_or(network.wavelength_capacity())
    }

    /// The maximum conditional failure probability.
    #[inline]
    pub fn mcfp(&self) -> f64 {
        self.mcfp
    }

    /// Its bit rate, width and reach.
    #[inline]
    pub fn signal(&self) -> &Signal {
        &self.signal
    }

    /// Its own protection, or `None` if it has that of the live network.
    #[inline]
    pub fn protection(&self) -> Option<Protection> {
        self.protection
    }

    /// The only routes allowed, or `None` if any is.
    #[inline]
    pub fn routes(&self) -> Option<&[Route]> {
        self.routes.as_deref()
    }

    /// Its rules, which may be empty.
    #[inline]
    pub fn rules(&self) -> &Rules {
        self.rules.as_deref().unwrap_or(Rules::NONE)
    }

    /// Whether it has any.
    #[inline]
    pub fn has_rules(&self) -> bool {
        self.rules.is_some()
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Checks it by the rules for a demand.
    ///
    /// # Errors
    /// An unknown node, equal ends, a `rate` or `mcfp` out of range, a broken route, an empty name, or a signal or rules that
    /// do not suit the network.
    #[inline(always)]
    pub fn check(&self, network: &Network) -> Result<(), ModelError> {
        let is_plainly_sound = self.query(network).check().is_ok()
            && (1..=network.wavelength_capacity()).contains(&self.rate_in(network))
            && (0.0..=1.0).contains(&self.mcfp)
            && self.routes().is_none_or(|routes| !routes.is_empty())
            && (self.signal.is_default() || self.signal.check(network).is_ok())
            && self.rules.is_none()
            && self.name.is_none();
        if is_plainly_sound { Ok(()) } else { self.check_as_demand(network) }
    }

    #[cold]
    fn check_as_demand(&self, network: &Network) -> Result<(), ModelError> {
        Instance::new(network.clone(), [self.to_demand(self.name().unwrap_or("request"))]).map(drop)
    }

    #[inline]
    pub(super) fn query<'a>(&'a self, network: &'a Network) -> RouteQuery<'a> {
        let query = RouteQuery::new(network, self.from, self.to);
        self.routes().map_or(query, |routes| query.among(routes))
    }

    pub(crate) fn to_demand(&self, name: &str) -> Demand {
        let mut demand = Demand::new(name, self.from, self.to)
            .with_mcfp(self.mcfp)
            .with_signal(self.signal)
            .with_rules(self.rules().clone())
            .with_protection(self.protection);
        if let Some(rate) = self.rate {
            demand = demand.with_rate(rate);
        }
        if let Some(routes) = self.routes() {
            demand = demand.with_routes(routes.iter().cloned());
        }
        demand
    }
}
