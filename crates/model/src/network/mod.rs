mod build;
mod builder;
mod checks;
mod elements;
mod equipment;
mod failure_table;
mod failures;
mod graph;
mod mcfp;
mod optics;
mod table;
mod weights;

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

pub use builder::NetworkBuilder;
pub use elements::{Link, Node, Position, Risk};
pub use equipment::{Grid, Mode, Pool};
pub use failures::Failure;

use crate::limits::MAX_WAVELENGTHS;
use crate::{Channel, FibreId, LinkId, ModelError, NodeId, RiskId};

/// The physical network: nodes, links, the risks that they share, and the wavelengths on each fibre.
///
/// It is immutable, and a clone shares its data. No method panics on an id from another network: it
/// returns `None`, or nothing.
///
/// ```
/// use lightpath_model::{Link, Network, Risk};
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// let ab = builder.add_link(Link::new("AB", a, b).with_cost(2.0));
/// let ac = builder.add_link(Link::new("AC", a, c));
/// builder.add_risk(Risk::new("river", [ab, ac]));
/// let network = builder.wavelengths(40).build()?;
/// assert_eq!(network.failure_count(), 3);
/// # Ok::<(), lightpath_model::ModelError>(())
/// ```
#[derive(Clone)]
pub struct Network(Arc<Inner>);

struct Inner {
    parts: NetworkBuilder,
    hops: table::Table<Hop>,
    ends: Vec<[NodeId; 2]>,
    lengths: Vec<f64>,
    link_without_length: Option<LinkId>,
    has_regenerators: bool,
    weights: weights::Weights,
    failures: failure_table::FailureTable,
    node_names: HashMap<String, usize>,
    link_names: HashMap<String, usize>,
    risk_names: HashMap<String, usize>,
}

/// A fibre as seen from the node that it leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hop {
    /// The fibre.
    pub fibre: FibreId,
    /// The node that it reaches.
    pub to: NodeId,
    /// Its link's [weight](Network::weight).
    pub weight: u32,
}

impl Network {
    /// An empty builder.
    pub fn builder() -> NetworkBuilder {
        NetworkBuilder::default()
    }

    /// A builder that holds this network, to make a changed copy with the same ids.
    pub fn to_builder(&self) -> NetworkBuilder {
        self.0.parts.clone()
    }

    /// A copy with `count` wavelengths per fibre. Unavailable wavelengths beyond them are forgotten.
    ///
    /// # Errors
    /// If `count` is not from 1 to 4096.
    pub fn with_wavelengths(&self, count: usize) -> Result<Self, ModelError> {
        let trim = |link: Link| {
            let kept: Vec<_> = link.unavailable().iter().copied().filter(|w| w.index() < count).collect();
            link.with_unavailable(kept)
        };
        self.to_builder().map_links(trim).wavelengths(count).build()
    }

    /// The nodes, in the order of their ids.
    pub fn nodes(&self) -> &[Node] {
        &self.0.parts.nodes
    }

    /// The links, in the order of their ids.
    pub fn links(&self) -> &[Link] {
        &self.0.parts.links
    }

    /// The risks, in the order of their ids.
    #[inline]
    pub fn risks(&self) -> &[Risk] {
        &self.0.parts.risks
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.0.parts.nodes.len()
    }

    /// The number of links.
    #[inline]
    pub fn link_count(&self) -> usize {
        self.0.ends.len()
    }

    /// The number of fibres: two for each link.
    #[inline]
    pub fn fibre_count(&self) -> usize {
        2 * self.link_count()
    }

    /// Every node.
    pub fn node_ids(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<> {
        (0..self.node_count()).map(NodeId::new)
    }

    /// Every link.
    pub fn link_ids(&self) -> impl ExactSizeIterator<Item = LinkId> + Clone + use<> {
        (0..self.link_count()).map(LinkId::new)
    }

    /// The node with this id.
    pub fn node(&self, id: NodeId) -> Option<&Node> {
        self.nodes().get(id.index())
    }

    /// The link with this id.
    pub fn link(&self, id: LinkId) -> Option<&Link> {
        self.links().get(id.index())
    }

    /// The risk with this id.
    pub fn risk(&self, id: RiskId) -> Option<&Risk> {
        self.risks().get(id.index())
    }

    /// The node with this name.
    pub fn find_node(&self, name: &str) -> Option<NodeId> {
        self.0.node_names.get(name).copied().map(NodeId::new)
    }

    /// The link with this name.
    pub fn find_link(&self, name: &str) -> Option<LinkId> {
        self.0.link_names.get(name).copied().map(LinkId::new)
    }

    /// The risk with this name.
    pub fn find_risk(&self, name: &str) -> Option<RiskId> {
        self.0.risk_names.get(name).copied().map(RiskId::new)
    }

    /// A node's name, or `?` for an unknown one.
    pub fn node_name(&self, id: NodeId) -> &str {
        self.node(id).map_or("?", Node::name)
    }

    /// A link's name, or `?` for an unknown one.
    pub fn link_name(&self, id: LinkId) -> &str {
        self.link(id).map_or("?", Link::name)
    }

    /// A channel in words, for messages.
    pub fn channel_name(&self, channel: Channel) -> String {
        let from = self.fibre_ends(channel.fibre()).map_or("?", |[from, _]| self.node_name(from));
        let link = self.link_name(channel.fibre().link());
        format!("wavelength {} on link \"{link}\" from \"{from}\"", channel.wavelength())
    }

    /// The fibres that leave a node, in the order of their links.
    #[inline]
    pub fn hops_from(&self, node: NodeId) -> &[Hop] {
        self.0.hops.row(node.index())
    }

    /// The node that a fibre leaves and the node that it reaches.
    #[inline]
    pub fn fibre_ends(&self, fibre: FibreId) -> Option<[NodeId; 2]> {
        let &[a, b] = self.0.ends.get(fibre.link().index())?;
        Some(if fibre.index().is_multiple_of(2) { [a, b] } else { [b, a] })
    }

    /// A link's cost as a whole number from 1 to 2³⁰, in units of [`weight_unit`](Self::weight_unit);
    /// 0 for an unknown link. Searches compare weights, so that their ties are exact.
    #[inline]
    pub fn weight(&self, link: LinkId) -> u32 {
        self.0.weights.by_link.get(link.index()).copied().unwrap_or(0)
    }

    /// The cost that a weight of 1 stands for.
    pub fn weight_unit(&self) -> f64 {
        self.0.weights.unit_cost
    }

    /// Whether the weights are in exact proportion to the costs. They are rounded only when the costs
    /// together span more than nine decimal digits.
    pub fn has_exact_weights(&self) -> bool {
        self.0.weights.exact
    }

    /// The largest share, from 0 to 1, by which a link's cost differs from what its weight stands for.
    /// Planners and routers cannot tell costs apart that differ by less.
    pub fn cost_rounding(&self) -> f64 {
        self.0.weights.rounding
    }

    /// Whether every link has weight 1.
    #[inline]
    pub fn has_uniform_weights(&self) -> bool {
        self.0.weights.uniform
    }

    /// The wavelengths per fibre, or `None` for as many as needed.
    pub fn wavelengths(&self) -> Option<usize> {
        self.0.parts.wavelengths
    }

    /// The wavelengths that a plan may use: the stated number, or else 4096.
    #[inline]
    pub fn wavelength_limit(&self) -> usize {
        self.0.parts.wavelengths.unwrap_or(MAX_WAVELENGTHS)
    }

    /// The whole units that one wavelength carries.
    #[inline]
    pub fn wavelength_capacity(&self) -> u32 {
        self.0.parts.wavelength_capacity
    }

    /// Whether each connection also runs backwards, on the same route and wavelength.
    #[inline]
    pub fn is_bidirectional(&self) -> bool {
        self.0.parts.bidirectional
    }

    /// The channels that a connection lights on each link: 2 if it is bidirectional, else 1.
    #[inline]
    pub fn directions(&self) -> usize {
        1 + usize::from(self.is_bidirectional())
    }

    /// Whether nodes can fail.
    #[inline]
    pub fn has_node_failures(&self) -> bool {
        self.0.parts.node_failures
    }
}

impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.parts == other.0.parts
    }
}

/// One line for each link and risk, so that a failing property test is readable.
impl fmt::Debug for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let weighted = |weight: f64| if weight == 1.0 { String::new() } else { format!(" weight {weight}") };
        let nodes = self.nodes().iter().map(|node| {
            let pool = node.regenerators();
            let pool = if pool == Pool::NONE { String::new() } else { format!(" {pool:?}") };
            format!("{}{}{pool}", node.name(), weighted(node.failure_weight()))
        });
        let links = self.links().iter().map(|link| {
            let [a, b] = link.ends().map(|end| self.node_name(end));
            let unavailable: String = link.unavailable().iter().map(|w| format!(" no {w}")).collect();
            let weight = weighted(link.failure_weight());
            let length = link.length_km().map_or(String::new(), |km| format!(" {km} km"));
            format!("{}: {a}-{b} cost {}{length}{weight}{unavailable}", link.name(), link.cost())
        });
        let risks = self.risks().iter().map(|risk| {
            let links: Vec<_> = risk.links().iter().map(|&link| self.link_name(link)).collect();
            format!("{}: {}{}", risk.name(), links.join(" "), weighted(risk.failure_weight()))
        });
        let mut fields = f.debug_struct("Network");
        fields
            .field("nodes", &nodes.collect::<Vec<_>>().join(", "))
            .field("links", &links.collect::<Vec<_>>())
            .field("risks", &risks.collect::<Vec<_>>())
            .field("wavelengths", &self.wavelengths())
            .field("wavelength_capacity", &self.wavelength_capacity())
            .field("bidirectional", &self.is_bidirectional())
            .field("node_failures", &self.has_node_failures());
        if self.format_version() > 1 {
            fields.field("optics", &self.0.parts.optics);
        }
        fields.finish()
    }
}
