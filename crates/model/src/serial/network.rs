//! Nodes, links and risks, as an instance file has them.

use std::collections::HashMap;

use super::meta::PortableMeta;
use super::record::{RecordError, look_up, record, unless, unless_empty};
use crate::{Link, LinkId, Network, Node, NodeId, Pool, Position, Risk, Wavelength};

record! {
    #[serde(deny_unknown_fields)]
    struct NodeRecord {
        required {
            id: String,
        }
        optional {
            lon: f64,
            lat: f64,
            x: f64,
            y: f64,
            regenerators: Pool,
            failure_weight: f64,
            mttf_hours: f64,
            mttr_hours: f64,
            meta: PortableMeta,
        }
    }
}

impl NodeRecord {
    pub(super) fn of(node: &Node) -> Self {
        let [lon, lat, x, y] = match node.position() {
            Some(Position::Globe { lon, lat }) => [Some(lon), Some(lat), None, None],
            Some(Position::Plane { x, y }) => [None, None, Some(x), Some(y)],
            None => [None; 4],
        };
        Self {
            id: node.name().to_owned(),
            lon,
            lat,
            x,
            y,
            regenerators: unless(node.regenerators(), Pool::NONE),
            failure_weight: unless(node.failure_weight(), 1.0),
            mttf_hours: node.mttf_hours(),
            mttr_hours: node.mttr_hours(),
            meta: PortableMeta::of(node.meta()),
        }
    }

    pub(super) fn into_node(self) -> Result<Node, RecordError> {
        let node = Node::new(self.id)
            .with_regenerators(self.regenerators.unwrap_or_default())
            .with_failure_weight(self.failure_weight.unwrap_or(1.0))
            .with_mttf_hours(self.mttf_hours)
            .with_mttr_hours(self.mttr_hours)
            .with_meta(PortableMeta::or_null(self.meta));
        match [self.lon, self.lat, self.x, self.y] {
            [Some(lon), Some(lat), None, None] => Ok(node.with_position(Position::Globe { lon, lat })),
            [None, None, Some(x), Some(y)] => Ok(node.with_position(Position::Plane { x, y })),
            [None, None, None, None] => Ok(node),
            _ => Err(RecordError::Position),
        }
    }
}

record! {
    #[serde(deny_unknown_fields)]
    struct LinkRecord {
        required {
            id: String,
            ends: [String; 2],
        }
        optional {
            cost: f64,
            length_km: f64,
            unavailable: Vec<Wavelength>,
            failure_weight: f64,
            mttf_hours: f64,
            mttr_hours: f64,
            meta: PortableMeta,
        }
    }
}

impl LinkRecord {
    pub(super) fn of(link: &Link, network: &Network) -> Self {
        Self {
            id: link.name().to_owned(),
            ends: link.ends().map(|end| network.node_name(end).to_owned()),
            cost: unless(link.cost(), 1.0),
            length_km: link.length_km(),
            unavailable: unless_empty(link.unavailable().to_vec()),
            failure_weight: unless(link.failure_weight(), 1.0),
            mttf_hours: link.mttf_hours(),
            mttr_hours: link.mttr_hours(),
            meta: PortableMeta::of(link.meta()),
        }
    }

    pub(super) fn into_link(self, nodes: &HashMap<String, NodeId>) -> Result<Link, RecordError> {
        let [a, b] = self.ends.map(|name| look_up("node", &name, nodes.get(&name).copied()));
        let link = Link::new(self.id, a?, b?)
            .with_cost(self.cost.unwrap_or(1.0))
            .with_unavailable(self.unavailable.unwrap_or_default())
            .with_failure_weight(self.failure_weight.unwrap_or(1.0))
            .with_mttf_hours(self.mttf_hours)
            .with_mttr_hours(self.mttr_hours)
            .with_meta(PortableMeta::or_null(self.meta));
        Ok(match self.length_km {
            Some(length) => link.with_length_km(length),
            None => link,
        })
    }
}

record! {
    #[serde(deny_unknown_fields)]
    struct RiskRecord {
        required {
            id: String,
            links: Vec<String>,
        }
        optional {
            ends: [String; 2],
            failure_weight: f64,
            mttf_hours: f64,
            mttr_hours: f64,
            meta: PortableMeta,
        }
    }
}

impl RiskRecord {
    pub(super) fn of(risk: &Risk, network: &Network) -> Self {
        Self {
            id: risk.name().to_owned(),
            links: risk.links().iter().map(|&link| network.link_name(link).to_owned()).collect(),
            ends: risk.ends().map(|ends| ends.map(str::to_owned)),
            failure_weight: unless(risk.failure_weight(), 1.0),
            mttf_hours: risk.mttf_hours(),
            mttr_hours: risk.mttr_hours(),
            meta: PortableMeta::of(risk.meta()),
        }
    }

    pub(super) fn into_risk(self, links: &HashMap<String, LinkId>) -> Result<Risk, RecordError> {
        let members = self.links.iter().map(|name| look_up("link", name, links.get(name).copied()));
        let risk = Risk::new(self.id, members.collect::<Result<Vec<_>, _>>()?)
            .with_failure_weight(self.failure_weight.unwrap_or(1.0))
            .with_mttf_hours(self.mttf_hours)
            .with_mttr_hours(self.mttr_hours)
            .with_meta(PortableMeta::or_null(self.meta));
        Ok(match self.ends {
            Some([a, b]) => risk.with_ends(a, b),
            None => risk,
        })
    }
}
