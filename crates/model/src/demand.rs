use std::sync::Arc;

use crate::error::Place;
use crate::{ItemKind, Meta, ModelError, Network, NodeId, Problem, Protection, Route, Rules, Signal};

/// Connections wanted from one node to another.
#[derive(Clone, Debug, PartialEq)]
pub struct Demand {
    name: String,
    from: NodeId,
    to: NodeId,
    count: u32,
    rate: Option<u32>,
    mcfp: f64,
    routes: Option<Vec<Route>>,
    signal: Signal,
    protection: Option<Protection>,
    /// Absent if they are empty.
    rules: Option<Arc<Rules>>,
    meta: Meta,
}

impl Demand {
    /// One connection that fills a wavelength and must survive every failure.
    pub fn new(name: impl Into<String>, from: NodeId, to: NodeId) -> Self {
        Self {
            name: name.into(),
            from,
            to,
            count: 1,
            rate: None,
            mcfp: 0.0,
            routes: None,
            signal: Signal::default(),
            protection: None,
            rules: None,
            meta: Meta::Null,
        }
    }

    /// Gives it another name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the number of connections. Each is routed on its own.
    #[must_use]
    pub fn with_count(mut self, count: u32) -> Self {
        self.count = count;
        self
    }

    /// Sets the units per connection. Less than the wavelength capacity means grooming.
    #[must_use]
    pub fn with_rate(mut self, units: u32) -> Self {
        self.rate = Some(units);
        self
    }

    /// Sets the maximum conditional failure probability: the share of all failure weight, from 0 to 1,
    /// that may drop a connection.
    #[must_use]
    pub fn with_mcfp(mut self, mcfp: f64) -> Self {
        self.mcfp = mcfp;
        self
    }

    /// Allows these routes alone, for working paths and for backups.
    #[must_use]
    pub fn with_routes(mut self, routes: impl IntoIterator<Item = Route>) -> Self {
        self.routes = Some(routes.into_iter().collect());
        self
    }

    /// Sets each connection's bit rate. The network needs modes.
    #[must_use]
    pub fn with_gbps(self, gbps: f64) -> Self {
        Self { signal: self.signal.with_gbps(gbps), ..self }
    }

    /// Sets each connection's width without guard slots, in place of a bit rate.
    #[must_use]
    pub fn with_slots(self, slots: usize) -> Self {
        Self { signal: self.signal.with_slots(slots), ..self }
    }

    /// Sets the length that none of its segments may exceed.
    #[must_use]
    pub fn with_reach_km(self, reach_km: f64) -> Self {
        Self { signal: self.signal.with_reach_km(reach_km), ..self }
    }

    /// Replaces its bit rate, width and reach together.
    #[must_use]
    pub fn with_signal(self, signal: Signal) -> Self {
        Self { signal, ..self }
    }

    /// Gives it a protection of its own, or with `None` that of the plan.
    #[must_use]
    pub fn with_protection(self, protection: impl Into<Option<Protection>>) -> Self {
        Self { protection: protection.into(), ..self }
    }

    /// Replaces its rules.
    #[must_use]
    pub fn with_rules(self, rules: Rules) -> Self {
        Self { rules: (!rules.is_empty()).then(|| Arc::new(rules)), ..self }
    }

    /// Attaches free-form data.
    #[must_use]
    pub fn with_meta(mut self, meta: Meta) -> Self {
        self.meta = meta;
        self
    }

    /// Its name, which files call `id`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where its connections start.
    pub fn from(&self) -> NodeId {
        self.from
    }

    /// Where its connections end.
    pub fn to(&self) -> NodeId {
        self.to
    }

    /// The number of connections.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// The stated units per connection, or `None` for a whole wavelength.
    pub fn rate(&self) -> Option<u32> {
        self.rate
    }

    /// The units that each connection takes in this network.
    #[inline]
    pub fn rate_in(&self, network: &Network) -> u32 {
        self.rate.unwrap_or(network.wavelength_capacity())
    }

    /// The maximum conditional failure probability.
    pub fn mcfp(&self) -> f64 {
        self.mcfp
    }

    /// The only routes allowed, or `None` if any is.
    pub fn routes(&self) -> Option<&[Route]> {
        self.routes.as_deref()
    }

    /// Each connection's bit rate, if one is stated.
    pub fn gbps(&self) -> Option<f64> {
        self.signal.gbps()
    }

    /// Each connection's width without guard slots, if one is stated.
    pub fn slots(&self) -> Option<usize> {
        self.signal.slots()
    }

    /// Its own reach, if it has one.
    pub fn reach_km(&self) -> Option<f64> {
        self.signal.reach_km()
    }

    /// Its bit rate, width and reach together.
    #[inline]
    pub fn signal(&self) -> &Signal {
        &self.signal
    }

    /// Its own protection, or `None` if it has that of the plan.
    #[inline]
    pub fn protection(&self) -> Option<Protection> {
        self.protection
    }

    /// Its rules, which may be empty.
    #[inline]
    pub fn rules(&self) -> &Rules {
        self.rules.as_deref().unwrap_or(Rules::NONE)
    }

    /// The same, unless they are empty.
    #[doc(hidden)]
    #[inline]
    pub fn shared_rules(&self) -> Option<&Arc<Rules>> {
        self.rules.as_ref()
    }

    /// Its free-form data.
    pub fn meta(&self) -> &Meta {
        &self.meta
    }

    pub(crate) fn check(&self, place: Place<'_>, network: &Network) -> Result<(), ModelError> {
        place.known("from", ItemKind::Node, self.from.index(), network.node_count())?;
        place.known("to", ItemKind::Node, self.to.index(), network.node_count())?;
        if self.from == self.to {
            return Err(place.error("to", Problem::SameEnds(network.node_name(self.to).to_owned())));
        }
        let (rate, capacity) = (self.rate_in(network), network.wavelength_capacity());
        let holds = (1..=capacity).contains(&rate);
        place.range(
            "rate",
            holds,
            rate,
            format_args!("from 1 to the `wavelength_capacity` of {capacity}"),
        )?;
        place.range("mcfp", (0.0..=1.0).contains(&self.mcfp), self.mcfp, format_args!("from 0 to 1"))?;
        self.signal.check_at(place, network)?;
        self.rules().check(place, network)?;
        if self.routes().is_some_and(<[Route]>::is_empty) {
            return Err(place.error("routes", Problem::Empty));
        }
        for (index, route) in self.routes().unwrap_or_default().iter().enumerate() {
            let broken = |source| place.error("routes", Problem::BrokenRoute { index, source });
            route.check(network, self.from, self.to).map_err(broken)?;
        }
        Ok(())
    }
}
