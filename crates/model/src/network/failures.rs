use super::Network;
use crate::{FailureId, LinkId, NodeId, Risk, RiskId, Route};

/// What fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Failure {
    /// Both fibres of a link.
    Link(LinkId),
    /// All links of a risk.
    Risk(RiskId),
    /// All links at a node.
    Node(NodeId),
}

impl Failure {
    /// What goes by the name `link:ID`, `risk:ID` or `node:ID`. Unlike [`Network::find_failure`] it finds a node
    /// also where no plan provides for its failure.
    pub fn find(network: &Network, name: &str) -> Option<Self> {
        match name.split_once(':')? {
            ("link", link) => network.find_link(link).map(Self::Link),
            ("risk", risk) => network.find_risk(risk).map(Self::Risk),
            ("node", node) => network.find_node(node).map(Self::Node),
            _ => None,
        }
    }

    /// The name that [`find`](Self::find) knows it by.
    pub fn name(self, network: &Network) -> String {
        match self {
            Self::Link(link) => format!("link:{}", network.link_name(link)),
            Self::Risk(risk) => format!("risk:{}", network.risk(risk).map_or("?", Risk::name)),
            Self::Node(node) => format!("node:{}", network.node_name(node)),
        }
    }
}

/// The single failures that a plan must survive.
impl Network {
    /// The number of failures.
    #[inline]
    pub fn failure_count(&self) -> usize {
        self.0.failures.weights.len()
    }

    /// Every failure.
    pub fn failure_ids(&self) -> impl ExactSizeIterator<Item = FailureId> + Clone + use<> {
        (0..self.failure_count()).map(FailureId::new)
    }

    /// What fails under this id.
    #[inline]
    pub fn failure(&self, id: FailureId) -> Option<Failure> {
        let (index, links, risks) = (id.index(), self.link_count(), self.risks().len());
        (index < self.failure_count()).then(|| match index {
            _ if index < links => Failure::Link(LinkId::new(index)),
            _ if index < links + risks => Failure::Risk(RiskId::new(index - links)),
            _ => Failure::Node(NodeId::new(index - links - risks)),
        })
    }

    /// The id of a failure, if it can happen in this network.
    #[inline]
    pub fn failure_id(&self, failure: Failure) -> Option<FailureId> {
        let (links, risks) = (self.link_count(), self.risks().len());
        let (first, index, end) = match failure {
            Failure::Link(link) => (0, link.index(), links),
            Failure::Risk(risk) => (links, risk.index(), links + risks),
            Failure::Node(node) => (links + risks, node.index(), self.failure_count()),
        };
        (index < end - first).then(|| FailureId::new(first + index))
    }

    /// The failure's name in files and messages: `link:ID`, `risk:ID` or `node:ID`.
    pub fn failure_name(&self, id: FailureId) -> String {
        self.failure(id).map_or_else(|| format!("unknown failure {id}"), |failure| failure.name(self))
    }

    /// The failure with this [name](Self::failure_name).
    pub fn find_failure(&self, name: &str) -> Option<FailureId> {
        self.failure_id(Failure::find(self, name)?)
    }

    /// The links that a failure takes down, in ascending order.
    #[inline]
    pub fn links_cut_by(&self, failure: FailureId) -> &[LinkId] {
        self.0.failures.links_by_failure.row(failure.index())
    }

    /// The failures that take a link down, in ascending order. Its own failure comes first.
    #[inline]
    pub fn failures_on(&self, link: LinkId) -> &[FailureId] {
        self.0.failures.failures_by_link.row(link.index())
    }

    /// Replaces the contents of `hits` by the failures that cut `route`, each once, in ascending order.
    /// The route's own end nodes do not count.
    pub fn failures_hitting(&self, route: &Route, hits: &mut Vec<FailureId>) {
        hits.clear();
        if self.failure_count() == self.link_count() {
            hits.extend(route.links().map(|link| FailureId::new(link.index())));
        } else {
            let own =
                route.ends(self).map_or([None; 2], |ends| ends.map(|n| self.failure_id(Failure::Node(n))));
            let all = route.links().flat_map(|link| self.failures_on(link));
            hits.extend(all.filter(|&&failure| !own.contains(&Some(failure))));
        }
        hits.sort_unstable();
        hits.dedup();
    }

    /// Whether a failure takes down a link of `route`.
    pub fn cuts(&self, failure: FailureId, route: &Route) -> bool {
        route.links().any(|link| self.failures_on(link).binary_search(&failure).is_ok())
    }

    /// A failure's relative likelihood; 0 for an unknown one.
    #[inline]
    pub fn failure_weight(&self, failure: FailureId) -> f64 {
        self.0.failures.weights.get(failure.index()).copied().unwrap_or(0.0)
    }

    /// The weights of all failures together.
    #[inline]
    pub fn total_failure_weight(&self) -> f64 {
        self.0.failures.total_weight
    }
}
