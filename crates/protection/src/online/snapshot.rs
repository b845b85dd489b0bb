//! Between a live network and a plan.

use std::collections::HashMap;

use lightpath_model::{Connection, Demand, DemandId, Instance, ModelError, Plan, verify};

use super::error::StartError;
use super::live::LiveNetwork;
use super::options::LiveOptions;
use super::request::Request;
use super::state::{LiveConnection, PlacementFigures, Planned};

/// The note of a plan's summary that holds the failures in progress.
const OUTAGE: &str = "outage";

impl LiveNetwork {
    /// A network in which the connections of a plan are live, in its order and under the names of their
    /// demands. Any valid plan will do, also a failure-dependent or best-effort one; new requests are
    /// always held to their `mcfp`. The failures that were in progress at a [`snapshot`](Self::snapshot) go on.
    /// It takes the time of [`verify`].
    ///
    /// ```
    /// use lightpath_model::{Link, Network};
    /// use lightpath_protection::online::{LiveNetwork, LiveOptions, Request};
    ///
    /// let mut builder = Network::builder();
    /// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    /// let _ = ["north", "south"].map(|name| builder.add_link(Link::new(name, a, b)));
    /// let mut live = LiveNetwork::new(&builder.build()?, &LiveOptions::default())?;
    /// live.provision(&Request::new(a, b).with_name("order-7"))?;
    ///
    /// let (instance, plan) = live.snapshot()?;
    /// let again = LiveNetwork::from_plan(&instance, &plan, &LiveOptions::default())?;
    /// assert_eq!(again.find("order-7").count(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the plan is invalid or does not suit the options, or as [`new`](Self::new).
    pub fn from_plan(instance: &Instance, plan: &Plan, options: &LiveOptions) -> Result<Self, StartError> {
        let (network, protection) = (instance.network(), plan.protection());
        if let Some(wanted) = options.protection().filter(|&wanted| wanted != protection) {
            return Err(StartError::Protection { plan: protection, wanted });
        }
        verify(instance, plan)?;
        let mut live = Self::new(network, &options.clone().with_protection(protection))?;
        let demands = instance.demands();
        let requests: Vec<_> = demands.iter().map(|d| Request::for_demand(d).with_name(d.name())).collect();
        // New ids must not read like the names that a snapshot gave to old ones.
        live.state.skip_ids(demands.iter().map(Demand::name));
        for connection in plan.connections() {
            let demand = &demands[connection.demand().index()];
            if !live.grooms && demand.rate_in(network) < network.wavelength_capacity() {
                return Err(StartError::NeedsGrooming);
            }
            let request = &requests[connection.demand().index()];
            live.config.check_honoured(request)?;
            let protection = live.config.protection_of(request);
            let shared_hops = connection.backups().iter().map(|b| live.lit_hops(b.lightpath())).sum();
            let exposure = network.exposure_to(connection.unprotected());
            let figures = PlacementFigures::new(network, shared_hops, exposure);
            let planned = Planned { connection: connection.clone(), demand_meta: demand.meta().clone() };
            live.state.admit_planned(request, protection, planned, figures)?;
        }
        if let Some(note) = plan.summary().notes.get(OUTAGE) {
            live.state.resume_outage(note).map_err(StartError::Outage)?;
        }
        for connection in live.state.connections().iter() {
            live.provisioner.admitted(connection);
        }
        Ok(live)
    }

    /// An instance of the live connections, and their plan, which [`verify`] accepts.
    ///
    /// The connections of one name form one demand. Each other one is a demand named after its
    /// [id](super::ConnectionId). The plan is best effort only while a connection misses its `mcfp`: one of
    /// such a plan, or one that was [restored](Self::restore) without a backup. Failures in progress, and who is
    /// on which backup, go into the summary's note `outage`. It takes `O(n log n)` for `n` channel uses.
    ///
    /// # Errors
    /// If there are more live connections than an instance can hold.
    pub fn snapshot(&self) -> Result<(Instance, Plan), ModelError> {
        let (mut demands, mut connections) = (Vec::new(), Vec::new());
        let mut named: HashMap<&str, DemandId> = HashMap::new();
        for live in self.connections() {
            let mut add = || {
                demands.push(self.demand_of(live));
                DemandId::new(demands.len() - 1)
            };
            let demand = match live.request().name() {
                Some(name) => *named.entry(name).or_insert_with(add),
                None => add(),
            };
            connections.push(live.to_connection(self.network(), demand));
        }
        let instance = Instance::new(self.network().clone(), demands)?;
        let mut plan = Plan::new(&instance, self.protection(), connections, Vec::new());
        plan.summary_mut().notes.extend(self.state.outage_note().map(|note| (OUTAGE.to_owned(), note)));
        let is_exposed = |(live, connection): (&LiveConnection, &Connection)| {
            live.misses_mcfp(self.network()) && connection.is_exposed(&instance)
        };
        let is_best_effort = self.connections().zip(plan.connections()).any(is_exposed);
        Ok((instance, plan.with_best_effort(is_best_effort)))
    }

    fn demand_of(&self, live: &LiveConnection) -> Demand {
        let Some(name) = live.request().name() else {
            let mut name = live.id().to_string();
            while self.find(&name).next().is_some() {
                name.push('+');
            }
            return live.request().to_demand(&name);
        };
        let meta = self.find(name).next().and_then(|oldest| oldest.demand_meta());
        let demand = live.request().to_demand(name).with_count(self.find(name).count() as u32);
        match meta {
            Some(meta) => demand.with_meta(meta.clone()),
            None => demand,
        }
    }
}
