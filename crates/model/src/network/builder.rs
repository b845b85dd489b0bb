use super::equipment::Optics;
use super::{Grid, Link, Mode, Node, Risk};
use crate::{LinkId, ModeId, NodeId, RiskId};

/// Collects the parts of a [`Network`](super::Network). Nothing is checked before [`build`](Self::build).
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
}
