use std::sync::Arc;

use super::failures::Failures;
use super::table::Table;
use super::weights::Weights;
use super::{Hop, Inner, Link, Network, Node, Position, Risk};
use crate::error::{Place, index_names};
use crate::limits::*;
use crate::{ItemKind, LinkId, ModelError, NodeId, Problem, RiskId};

/// Collects the parts of a [`Network`]. Nothing is checked before [`build`](Self::build).
#[derive(Clone, Debug, PartialEq)]
pub struct NetworkBuilder {
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
    pub(super) risks: Vec<Risk>,
    pub(super) wavelengths: Option<usize>,
    pub(super) wavelength_capacity: u32,
    pub(super) bidirectional: bool,
    pub(super) node_failures: bool,
}

impl Default for NetworkBuilder {
    fn default() -> Self {
        Self {
            nodes: Vec::new(),
            links: Vec::new(),
            risks: Vec::new(),
            wavelengths: None,
            wavelength_capacity: 1,
            bidirectional: false,
            node_failures: false,
        }
    }
}

impl NetworkBuilder {
    /// Adds a node, given whole or by its name.
    pub fn add_node(&mut self, node: impl Into<Node>) -> NodeId {
        self.nodes.push(node.into());
        NodeId::new(self.nodes.len() - 1)
    }

    /// Adds a link. It may run beside others between the same nodes.
    pub fn add_link(&mut self, link: Link) -> LinkId {
        self.links.push(link);
        LinkId::new(self.links.len() - 1)
    }

    /// Adds a duct or another group of links that fail together.
    pub fn add_risk(&mut self, risk: Risk) -> RiskId {
        self.risks.push(risk);
        RiskId::new(self.risks.len() - 1)
    }

    /// Replaces each link added so far by what `change` makes of it.
    pub fn map_links(&mut self, change: impl FnMut(Link) -> Link) -> &mut Self {
        self.links = std::mem::take(&mut self.links).into_iter().map(change).collect();
        self
    }

    /// Forgets the risks added so far.
    pub fn clear_risks(&mut self) -> &mut Self {
        self.risks.clear();
        self
    }

    /// Sets the wavelengths per fibre. With `None`, the default, a plan takes as many as it needs.
    pub fn wavelengths(&mut self, count: impl Into<Option<usize>>) -> &mut Self {
        self.wavelengths = count.into();
        self
    }

    /// Sets the whole units that one wavelength carries. The default is 1.
    pub fn wavelength_capacity(&mut self, units: u32) -> &mut Self {
        self.wavelength_capacity = units;
        self
    }

    /// Makes each connection also run backwards, on the same route and wavelength.
    pub fn bidirectional(&mut self, bidirectional: bool) -> &mut Self {
        self.bidirectional = bidirectional;
        self
    }

    /// Lets nodes fail, as well as links and risks.
    pub fn node_failures(&mut self, node_failures: bool) -> &mut Self {
        self.node_failures = node_failures;
        self
    }

    /// Checks the parts and indexes them, in `O(n log n)` for a network of size `n`.
    ///
    /// # Errors
    /// A repeated or empty name, an id of no node or link, a link from a node to itself, a number out
    /// of range, or a size past the [`limits`](crate::limits).
    pub fn build(&self) -> Result<Network, ModelError> {
        self.check_sizes()?;
        let node_names = index_names(ItemKind::Node, self.nodes.iter().map(Node::name))?;
        let link_names = index_names(ItemKind::Link, self.links.iter().map(Link::name))?;
        let risk_names = index_names(ItemKind::Risk, self.risks.iter().map(Risk::name))?;
        self.nodes.iter().enumerate().try_for_each(|(index, node)| check_node(index, node))?;
        self.links.iter().enumerate().try_for_each(|(index, link)| self.check_link(index, link))?;
        self.risks.iter().enumerate().try_for_each(|(index, risk)| self.check_risk(index, risk))?;

        let weights = Weights::new(&self.links.iter().map(Link::cost).collect::<Vec<_>>());
        let hops = self.links.iter().enumerate().flat_map(|(index, link)| {
            let ([a, b], weight) = (link.ends(), weights.by_link[index]);
            let [forward, back] = LinkId::new(index).fibres();
            [
                (a.index(), Hop { fibre: forward, to: b, weight }),
                (b.index(), Hop { fibre: back, to: a, weight }),
            ]
        });
        Ok(Network(Arc::new(Inner {
            hops: Table::new(self.nodes.len(), hops),
            ends: self.links.iter().map(Link::ends).collect(),
            failures: Failures::new(self),
            parts: self.clone(),
            weights,
            node_names,
            link_names,
            risk_names,
        })))
    }

    fn check_sizes(&self) -> Result<(), ModelError> {
        let top = Place::TOP;
        top.at_most("nodes", "nodes", self.nodes.len() as u64, MAX_NODES)?;
        top.at_most("links", "links", self.links.len() as u64, MAX_LINKS)?;
        top.at_most("risks", "risks", self.risks.len() as u64, MAX_RISKS)?;
        let count = self.wavelengths.unwrap_or(MAX_WAVELENGTHS);
        let holds = (1..=MAX_WAVELENGTHS).contains(&count);
        top.range("wavelengths", holds, count, format_args!("from 1 to {MAX_WAVELENGTHS}"))?;
        let units = self.wavelength_capacity;
        let holds = (1..=MAX_WAVELENGTH_CAPACITY).contains(&units);
        top.range("wavelength_capacity", holds, units, format_args!("from 1 to {MAX_WAVELENGTH_CAPACITY}"))
    }

    fn check_link(&self, index: usize, link: &Link) -> Result<(), ModelError> {
        let place = Place::of(ItemKind::Link, index, link.name());
        let [a, b] = link.ends();
        place.known("ends", ItemKind::Node, a.max(b).index(), self.nodes.len())?;
        if a == b {
            return Err(place.error("ends", Problem::SameEnds(self.nodes[a.index()].name().to_owned())));
        }
        place.positive("cost", link.cost())?;
        place.positive("failure_weight", link.failure_weight())?;
        let length = link.length_km().unwrap_or(0.0);
        let holds = (0.0..=MAX_MAGNITUDE).contains(&length);
        place.range("length_km", holds, length, format_args!("from 0 to {MAX_MAGNITUDE:e}"))?;
        let count = self.wavelengths.unwrap_or(MAX_WAVELENGTHS);
        let highest = link.unavailable().last().map_or(0, |wavelength| wavelength.index());
        place.range("unavailable", highest < count, highest, format_args!("from 0 to {}", count - 1))
    }

    fn check_risk(&self, index: usize, risk: &Risk) -> Result<(), ModelError> {
        let place = Place::of(ItemKind::Risk, index, risk.name());
        if let Some(link) = risk.links().last() {
            place.known("links", ItemKind::Link, link.index(), self.links.len())?;
        }
        place.positive("failure_weight", risk.failure_weight())
    }
}

fn check_node(index: usize, node: &Node) -> Result<(), ModelError> {
    let place = Place::of(ItemKind::Node, index, node.name());
    // Published networks put plane coordinates under `lon` and `lat`, so degrees are not range-checked.
    let coordinates = match node.position() {
        Some(Position::Globe { lon, lat }) => [("lon", lon), ("lat", lat)],
        Some(Position::Plane { x, y }) => [("x", x), ("y", y)],
        None => [("x", 0.0), ("y", 0.0)],
    };
    for (field, value) in coordinates {
        let holds = value.abs() <= MAX_MAGNITUDE;
        place.range(field, holds, value, format_args!("within {MAX_MAGNITUDE:e} of 0"))?;
    }
    place.positive("failure_weight", node.failure_weight())
}
