use std::sync::Arc;

use super::failures::Failures;
use super::optics::Optics;
use super::table::Table;
use super::weights::Weights;
use super::{Grid, Hop, Inner, Link, Mode, Network, Node, Pool, Risk};
use crate::error::index_names;
use crate::{ItemKind, LinkId, ModeId, ModelError, NodeId, RiskId};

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
    pub(super) optics: Optics,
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
            optics: Optics::default(),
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

    /// Adds a transponder mode, for the demands that have a bit rate.
    pub fn add_mode(&mut self, mode: Mode) -> ModeId {
        self.optics.modes.push(mode);
        ModeId::new(self.optics.modes.len() - 1)
    }

    /// Replaces each node added so far by what `change` makes of it.
    pub fn map_nodes(&mut self, change: impl FnMut(Node) -> Node) -> &mut Self {
        self.nodes = std::mem::take(&mut self.nodes).into_iter().map(change).collect();
        self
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

    /// Forgets the modes added so far.
    pub fn clear_modes(&mut self) -> &mut Self {
        self.optics.modes.clear();
        self
    }

    /// Sets the slots that are added to the width of every segment. The default is 0.
    pub fn guard_slots(&mut self, slots: usize) -> &mut Self {
        self.optics.guard_slots = slots;
        self
    }

    /// Sets the length that no segment may exceed. Every link then needs a length.
    pub fn reach_km(&mut self, reach_km: impl Into<Option<f64>>) -> &mut Self {
        self.optics.reach_km = reach_km.into();
        self
    }

    /// Sets the frequencies of the slots.
    pub fn grid(&mut self, grid: impl Into<Option<Grid>>) -> &mut Self {
        self.optics.grid = grid.into();
        self
    }

    /// Sets the cost of each regenerator, in the units of link costs. The default is 1.
    pub fn regenerator_cost(&mut self, cost: f64) -> &mut Self {
        self.optics.regenerator_cost = cost;
        self
    }

    /// Sets the wavelengths or slots per fibre. With `None`, the default, a plan takes as many as it needs.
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
    /// of range, a reach where a link has no length, grooming beside modes, guard slots or regenerators, or
    /// a size past the [`limits`](crate::limits).
    pub fn build(&self) -> Result<Network, ModelError> {
        self.check_sizes()?;
        let node_names = index_names(ItemKind::Node, self.nodes.iter().map(Node::name))?;
        let link_names = index_names(ItemKind::Link, self.links.iter().map(Link::name))?;
        let risk_names = index_names(ItemKind::Risk, self.risks.iter().map(Risk::name))?;
        self.nodes.iter().enumerate().try_for_each(|(index, node)| self.check_node(index, node))?;
        self.links.iter().enumerate().try_for_each(|(index, link)| self.check_link(index, link))?;
        self.risks.iter().enumerate().try_for_each(|(index, risk)| self.check_risk(index, risk))?;
        let link_without_length = self.links.iter().position(|link| link.length_km().is_none());
        self.check_optics(link_without_length.map(|link| self.links[link].name()))?;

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
            lengths: self.links.iter().map(|link| link.length_km().unwrap_or(0.0)).collect(),
            link_without_length: link_without_length.map(LinkId::new),
            has_regenerators: self.nodes.iter().any(|node| node.regenerators() != Pool::NONE),
            failures: Failures::new(self),
            parts: self.clone(),
            weights,
            node_names,
            link_names,
            risk_names,
        })))
    }
}
