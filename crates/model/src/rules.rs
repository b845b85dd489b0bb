//! What a customer orders of a connection's routes.

use std::hash::{Hash, Hasher};

use crate::error::Place;
use crate::limits::{MAX_NODES, MAX_VIA};
use crate::{Failure, ItemKind, Lightpath, LinkId, ModelError, Network, NodeId, Problem, Route};

/// The rules that each connection of a demand keeps to. The default has none.
///
/// ```
/// use lightpath_model::*;
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// let links = [("AB", a, b), ("BC", b, c), ("CA", c, a)].map(|(name, from, to)| builder.add_link(Link::new(name, from, to)));
/// let rules = Rules::new().with_via([b]).with_avoid([Failure::Link(links[2])]).with_max_hops(2);
/// let instance = Instance::new(builder.build()?, [Demand::new("d", a, c).with_rules(rules)])?;
/// assert_eq!((instance.extensions(), instance.format_version()), (vec![Extension::Rules], 3));
/// # Ok::<(), ModelError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    avoid: Vec<Failure>,
    via: Vec<NodeId>,
    max_hops: Option<usize>,
    max_km: Option<f64>,
    same_wavelength: bool,
}

impl Rules {
    /// No rule at all.
    pub const NONE: &Self = &Self::new();

    /// The milliseconds that light takes for a kilometre of fibre.
    pub const MS_PER_KM: f64 = 0.0049;

    /// No rule yet.
    pub const fn new() -> Self {
        Self { avoid: Vec::new(), via: Vec::new(), max_hops: None, max_km: None, same_wavelength: false }
    }

    /// Keeps all lightpaths off the links of these. A node may be named also where nodes do not fail.
    #[must_use]
    pub fn with_avoid(self, avoid: impl IntoIterator<Item = Failure>) -> Self {
        Self { avoid: avoid.into_iter().collect(), ..self }
    }

    /// Leads the working path through these nodes, in this order.
    #[must_use]
    pub fn with_via(self, via: impl IntoIterator<Item = NodeId>) -> Self {
        Self { via: via.into_iter().collect(), ..self }
    }

    /// Limits the links of each whole lightpath.
    #[must_use]
    pub fn with_max_hops(self, hops: usize) -> Self {
        Self { max_hops: Some(hops), ..self }
    }

    /// Limits the length of each whole lightpath, through any regenerators.
    #[must_use]
    pub fn with_max_km(self, km: f64) -> Self {
        Self { max_km: Some(km), ..self }
    }

    /// Makes a backup start and end on the block and the mode of its working path, so that one transponder feeds both.
    #[must_use]
    pub fn with_same_wavelength(self, same_wavelength: bool) -> Self {
        Self { same_wavelength, ..self }
    }

    /// What no lightpath touches.
    pub fn avoid(&self) -> &[Failure] {
        &self.avoid
    }

    /// The nodes that the working path passes.
    pub fn via(&self) -> &[NodeId] {
        &self.via
    }

    /// The most links of a lightpath.
    pub fn max_hops(&self) -> Option<usize> {
        self.max_hops
    }

    /// The greatest length of a lightpath.
    pub fn max_km(&self) -> Option<f64> {
        self.max_km
    }

    /// Whether a backup starts and ends as its working path does.
    #[inline]
    pub fn same_wavelength(&self) -> bool {
        self.same_wavelength
    }

    /// Whether there is no rule.
    pub fn is_empty(&self) -> bool {
        self == Self::NONE
    }

    /// Each rule on routes alone, with the name of its field.
    #[doc(hidden)]
    pub fn on_routes(&self) -> impl Iterator<Item = (&'static str, Self)> {
        let alone = [
            ("avoid", Self { avoid: self.avoid.clone(), ..Self::new() }),
            ("via", Self { via: self.via.clone(), ..Self::new() }),
            ("max_hops", Self { max_hops: self.max_hops, ..Self::new() }),
            ("max_km", Self { max_km: self.max_km, ..Self::new() }),
        ];
        alone.into_iter().filter(|(_, rule)| !rule.is_empty())
    }

    /// The links that it avoids. Some may come twice.
    #[doc(hidden)]
    pub fn barred_links(&self, network: &Network) -> Vec<LinkId> {
        let mut links = Vec::new();
        for &failure in &self.avoid {
            match failure {
                Failure::Link(link) => links.extend(network.link(link).map(|_| link)),
                Failure::Risk(risk) => {
                    links.extend(network.risk(risk).into_iter().flat_map(|risk| risk.links()))
                }
                Failure::Node(node) => {
                    links.extend(network.hops_from(node).iter().map(|hop| hop.fibre.link()))
                }
            }
        }
        links
    }

    /// Those of a working path between these ends.
    #[doc(hidden)]
    #[inline]
    pub fn stops(&self, from: NodeId, to: NodeId) -> Stops<'_> {
        let via = self.via.strip_prefix(&[from]).unwrap_or(&self.via);
        Stops { nodes: via.strip_suffix(&[to]).unwrap_or(via), to }
    }

    /// Whether a route passes the nodes of `via` in their order.
    #[doc(hidden)]
    pub fn are_passed_by(&self, network: &Network, route: &Route) -> bool {
        let mut nodes = route.nodes(network);
        self.via.iter().all(|&stop| nodes.any(|node| node == stop))
    }

    /// Whether two lightpaths keep to `same_wavelength`.
    #[doc(hidden)]
    pub fn allow_backup(&self, working: &Lightpath, backup: &Lightpath) -> bool {
        let ends = |path: &Lightpath| [Some(path.tuning()), path.segments().last().map(|last| last.tuning())];
        !self.same_wavelength || ends(working) == ends(backup)
    }

    pub(crate) fn check(&self, place: Place<'_>, network: &Network) -> Result<(), ModelError> {
        for &failure in &self.avoid {
            let (kind, index, count) = match failure {
                Failure::Link(link) => (ItemKind::Link, link.index(), network.link_count()),
                Failure::Risk(risk) => (ItemKind::Risk, risk.index(), network.risks().len()),
                Failure::Node(node) => (ItemKind::Node, node.index(), network.node_count()),
            };
            place.known("avoid", kind, index, count)?;
        }
        place.at_most("via", "nodes", self.via.len() as u64, MAX_VIA)?;
        for &node in &self.via {
            place.known("via", ItemKind::Node, node.index(), network.node_count())?;
            if self.avoid.contains(&Failure::Node(node)) {
                return Err(place.error("via", Problem::Avoided(network.node_name(node).to_owned())));
            }
        }
        if let Some(hops) = self.max_hops {
            place.range(
                "max_hops",
                (1..=MAX_NODES).contains(&hops),
                hops,
                format_args!("from 1 to {MAX_NODES}"),
            )?;
        }
        let Some(km) = self.max_km else { return Ok(()) };
        place.positive("max_km", km)?;
        match network.link_without_length() {
            Some(link) => Err(place.error("max_km", Problem::NoLength(link.to_owned()))),
            None => Ok(()),
        }
    }
}

/// No valid `max_km` is NaN or 0.
impl Eq for Rules {}

impl Hash for Rules {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.avoid, &self.via, self.max_hops, self.max_km.map(f64::to_bits), self.same_wavelength)
            .hash(state);
    }
}

/// The nodes that a path must pass on its way to a target. A search keeps paths apart by their *stage*: how many of
/// these they have passed.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Stops<'a> {
    nodes: &'a [NodeId],
    to: NodeId,
}

impl<'a> Stops<'a> {
    /// In the order of travel.
    #[inline]
    pub fn nodes(self) -> &'a [NodeId] {
        self.nodes
    }

    /// One more than there are stops.
    #[inline]
    pub fn stages(self) -> usize {
        self.nodes.len() + 1
    }

    /// The stage of a path once it has entered a node, unless it is too early or too late for that node.
    #[inline(always)]
    pub fn after(self, stage: u8, node: NodeId) -> Option<u8> {
        if self.nodes.is_empty() {
            return Some(0);
        }
        match self.nodes.iter().position(|&stop| stop == node) {
            Some(position) => (position == usize::from(stage) && node != self.to).then_some(stage + 1),
            None => (node != self.to || usize::from(stage) == self.nodes.len()).then_some(stage),
        }
    }
}
