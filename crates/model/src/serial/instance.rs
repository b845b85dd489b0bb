//! A network and an instance, in the shape of an instance file.

use std::collections::HashMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::meta::PortableMeta;
use super::network::{LinkRecord, NodeRecord, RiskRecord};
use super::optics::ModeRecord;
use super::record::{
    RecordError, check_format, link_names, look_up, record, route_over, unless, unless_empty,
};
use crate::{Demand, Grid, Instance, Network, Protection, Signal};

const FORMAT: &str = "lightpath-instance";

/// It has the shape of an instance file without demands.
impl Serialize for Network {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        InstanceRecord::of_network(self).serialize(serializer)
    }
}

/// It takes the network of any valid instance.
impl<'de> Deserialize<'de> for Network {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Instance::deserialize(deserializer)?.network().clone())
    }
}

/// It has the shape of an instance file.
impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let network = self.network();
        let record = InstanceRecord {
            format: format!("{FORMAT}/{}", self.format_version()),
            name: self.name().map(str::to_owned),
            demands: Some(self.demands().iter().map(|demand| DemandRecord::of(demand, network)).collect()),
            meta: PortableMeta::of(self.meta()),
            ..InstanceRecord::of_network(network)
        };
        record.serialize(serializer)
    }
}

/// It refuses unknown fields, and all that the constructors refuse.
impl<'de> Deserialize<'de> for Instance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        InstanceRecord::deserialize(deserializer)?.into_instance().map_err(D::Error::custom)
    }
}

record! {
    #[serde(deny_unknown_fields)]
    struct InstanceRecord {
        required {
            format: String,
            nodes: Vec<NodeRecord>,
            links: Vec<LinkRecord>,
        }
        optional {
            risks: Vec<RiskRecord>,
            demands: Vec<DemandRecord>,
            name: String,
            wavelengths: usize,
            wavelength_capacity: u32,
            bidirectional: bool,
            node_failures: bool,
            grid: Grid,
            modes: Vec<ModeRecord>,
            guard_slots: usize,
            reach_km: f64,
            regenerator_cost: f64,
            meta: PortableMeta,
        }
    }
}

impl InstanceRecord {
    fn of_network(network: &Network) -> Self {
        Self {
            format: format!("{FORMAT}/{}", network.format_version()),
            nodes: network.nodes().iter().map(NodeRecord::of).collect(),
            links: network.links().iter().map(|link| LinkRecord::of(link, network)).collect(),
            risks: unless_empty(network.risks().iter().map(|risk| RiskRecord::of(risk, network)).collect()),
            demands: None,
            name: None,
            wavelengths: network.wavelengths(),
            wavelength_capacity: unless(network.wavelength_capacity(), 1),
            bidirectional: unless(network.is_bidirectional(), false),
            node_failures: unless(network.has_node_failures(), false),
            grid: network.grid(),
            modes: unless_empty(network.modes().iter().map(ModeRecord::of).collect()),
            guard_slots: unless(network.guard_slots(), 0),
            reach_km: network.reach_km(),
            regenerator_cost: unless(network.regenerator_cost(), 1.0),
            meta: None,
        }
    }

    fn into_instance(mut self) -> Result<Instance, RecordError> {
        check_format(&self.format, FORMAT)?;
        let network = self.take_network()?;
        let mut demands = Vec::new();
        for demand in self.demands.unwrap_or_default() {
            let name = demand.id.clone();
            demands.push(demand.into_demand(&network).map_err(|error| error.at("demand", name))?);
        }
        let instance = Instance::new(network, demands)?.with_meta(PortableMeta::or_null(self.meta));
        Ok(match self.name {
            Some(name) => instance.with_name(name),
            None => instance,
        })
    }

    fn take_network(&mut self) -> Result<Network, RecordError> {
        let mut builder = Network::builder();
        builder
            .wavelengths(self.wavelengths)
            .wavelength_capacity(self.wavelength_capacity.unwrap_or(1))
            .bidirectional(self.bidirectional.unwrap_or(false))
            .node_failures(self.node_failures.unwrap_or(false))
            .grid(self.grid)
            .guard_slots(self.guard_slots.unwrap_or(0))
            .reach_km(self.reach_km)
            .regenerator_cost(self.regenerator_cost.unwrap_or(1.0));
        for mode in self.modes.take().unwrap_or_default() {
            builder.add_mode(mode.into_mode());
        }
        let (mut nodes, mut links) = (HashMap::new(), HashMap::new());
        for node in self.nodes.drain(..) {
            let name = node.id.clone();
            let id = builder.add_node(node.into_node().map_err(|error| error.at("node", &name))?);
            nodes.insert(name, id);
        }
        for link in self.links.drain(..) {
            let name = link.id.clone();
            let id = builder.add_link(link.into_link(&nodes).map_err(|error| error.at("link", &name))?);
            links.insert(name, id);
        }
        for risk in self.risks.take().unwrap_or_default() {
            let name = risk.id.clone();
            builder.add_risk(risk.into_risk(&links).map_err(|error| error.at("risk", name))?);
        }
        Ok(builder.build()?)
    }
}

record! {
    #[serde(deny_unknown_fields)]
    struct DemandRecord {
        required {
            id: String,
            from: String,
            to: String,
        }
        optional {
            count: u32,
            rate: u32,
            mcfp: f64,
            routes: Vec<Vec<String>>,
            gbps: f64,
            slots: usize,
            reach_km: f64,
            protection: Protection,
            meta: PortableMeta,
        }
    }
}

impl DemandRecord {
    fn of(demand: &Demand, network: &Network) -> Self {
        Self {
            id: demand.name().to_owned(),
            from: network.node_name(demand.from()).to_owned(),
            to: network.node_name(demand.to()).to_owned(),
            count: Some(demand.count()),
            rate: demand.rate(),
            mcfp: unless(demand.mcfp(), 0.0),
            routes: demand
                .routes()
                .map(|routes| routes.iter().map(|route| link_names(route, network)).collect()),
            gbps: demand.gbps(),
            slots: demand.slots(),
            reach_km: demand.reach_km(),
            protection: demand.protection(),
            meta: PortableMeta::of(demand.meta()),
        }
    }

    fn into_demand(self, network: &Network) -> Result<Demand, RecordError> {
        let node = |name: &str| look_up("node", name, network.find_node(name));
        let (from, to) = (node(&self.from)?, node(&self.to)?);
        let mut signal = Signal::default();
        signal = self.gbps.map_or(signal, |gbps| signal.with_gbps(gbps));
        signal = self.slots.map_or(signal, |slots| signal.with_slots(slots));
        signal = self.reach_km.map_or(signal, |reach| signal.with_reach_km(reach));
        let mut demand = Demand::new(self.id, from, to)
            .with_signal(signal)
            .with_protection(self.protection)
            .with_count(self.count.unwrap_or(1))
            .with_mcfp(self.mcfp.unwrap_or(0.0))
            .with_meta(PortableMeta::or_null(self.meta));
        if let Some(rate) = self.rate {
            demand = demand.with_rate(rate);
        }
        if let Some(routes) = self.routes {
            let routes = routes.iter().map(|links| route_over(links, network, from));
            demand = demand.with_routes(routes.collect::<Result<Vec<_>, _>>()?);
        }
        Ok(demand)
    }
}
