//! A network and an instance, in the shape of an instance file.

use std::collections::HashMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::meta::PortableMeta;
use super::network::{LinkRecord, NodeRecord, RiskRecord};
use super::record::{
    RecordError, check_format, link_names, look_up, record, route_over, unless, unless_empty,
};
use crate::{Demand, Instance, Network};

const FORMAT: &str = "lightpath-instance/1";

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
            meta: PortableMeta,
        }
    }
}

impl InstanceRecord {
    fn of_network(network: &Network) -> Self {
        Self {
            format: FORMAT.to_owned(),
            nodes: network.nodes().iter().map(NodeRecord::of).collect(),
            links: network.links().iter().map(|link| LinkRecord::of(link, network)).collect(),
            risks: unless_empty(network.risks().iter().map(|risk| RiskRecord::of(risk, network)).collect()),
            demands: None,
            name: None,
            wavelengths: network.wavelengths(),
            wavelength_capacity: unless(network.wavelength_capacity(), 1),
            bidirectional: unless(network.is_bidirectional(), false),
            node_failures: unless(network.has_node_failures(), false),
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
            .node_failures(self.node_failures.unwrap_or(false));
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
            meta: PortableMeta::of(demand.meta()),
        }
    }

    fn into_demand(self, network: &Network) -> Result<Demand, RecordError> {
        let node = |name: &str| look_up("node", name, network.find_node(name));
        let (from, to) = (node(&self.from)?, node(&self.to)?);
        let mut demand = Demand::new(self.id, from, to)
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
