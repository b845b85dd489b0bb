use std::fmt;

use lightpath_model::{BlockReason, FailureId, LinkId, Network, NodeId, RiskId, RouteError};
use thiserror::Error;

use crate::Shortfall;

/// Why a router has no answer. Some causes block a demand and the others are faults:
/// [`block_reason`](Self::block_reason) tells them apart.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum RoutingError {
    /// The query allows no route between its ends.
    #[error("no route joins the two nodes")]
    NoRoute,
    /// It is proven that every two routes share a failure.
    #[error("every two routes share a failure")]
    NoDisjointPair(Blame),
    /// A heuristic or a budget gave up. An answer may exist.
    #[error("the router gave up before it found an answer")]
    NotFound,
    /// The router cannot honour this part of the network or the query.
    #[error("the router cannot honour {0}")]
    Unsupported(&'static str),
    /// An end of the query is no node of its network.
    #[error("the network has no node number {0}")]
    UnknownNode(NodeId),
    /// The query starts where it ends.
    #[error("the query has node number {0} at both ends")]
    SameEnds(NodeId),
    /// A fixed route, or a router's answer, is no simple path between the query's ends.
    #[error("a route is no simple path between the query's ends")]
    BrokenRoute(#[from] RouteError),
    /// A router's answer takes an avoided link, is none of the fixed routes, or cannot be lit.
    #[error("a route is not one that the query allows")]
    ForbiddenRoute,
    /// A router's two routes are both cut by this failure.
    #[error("failure number {0} cuts both routes")]
    SharedFailure(FailureId),
    /// A parameter is out of range.
    #[error("{parameter} is {value}, but must be {allowed}")]
    InvalidParameter {
        /// The parameter's name.
        parameter: &'static str,
        /// Its value.
        value: String,
        /// The range in words.
        allowed: &'static str,
    },
    /// There are routes or pairs, and it is proven that none keeps to the reach.
    #[error("{0}")]
    OutOfReach(Shortfall),
    /// It is proven that no route, or no pair, keeps to the rules.
    #[error("{0}")]
    NoAllowedRoute(RuleBlame),
}

/// What keeps two nodes from having a disjoint pair.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blame {
    /// Every route takes this link.
    Bridge(LinkId),
    /// Every route passes this node, and nodes can fail.
    Node(NodeId),
    /// A pair would exist without the network's risks, and these alone rule it out. Unless the budget ran
    /// out, each of them is needed for that.
    Risks(Vec<RiskId>),
    /// No two of the fixed routes are disjoint. The least exposed two share these failures.
    FixedRoutes(Vec<FailureId>),
}

/// The rules that leave a query without an answer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RuleBlame {
    pub(crate) rules: Vec<&'static str>,
    pub(crate) is_pair: bool,
}

impl RuleBlame {
    /// By the names of their fields: one that does so by itself, or else all together.
    pub fn rules(&self) -> &[&'static str] {
        &self.rules
    }
}

impl fmt::Display for RuleBlame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = if self.is_pair { "two routes that fail apart keep" } else { "route keeps" };
        write!(f, "no {what} to `{}`", self.rules.join("` together with `"))
    }
}

impl RoutingError {
    /// The reason that a plan gives for a demand with this answer, or `None` if this is a fault in the
    /// query or the router.
    pub fn block_reason(&self) -> Option<BlockReason> {
        match self {
            Self::NoRoute => Some(BlockReason::NoRoute),
            Self::NoDisjointPair(_) => Some(BlockReason::NoDisjointPair),
            Self::NotFound => Some(BlockReason::NotFound),
            Self::OutOfReach(_) => Some(BlockReason::OutOfReach),
            Self::NoAllowedRoute(_) => Some(BlockReason::NoAllowedRoute),
            _ => None,
        }
    }

    /// The cause in words, with the names that `network` gives to its parts.
    pub fn describe(&self, network: &Network) -> String {
        match self {
            Self::NoDisjointPair(blame) => blame.describe(network),
            Self::SameEnds(node) => {
                format!("the query has node \"{}\" at both ends", network.node_name(*node))
            }
            Self::BrokenRoute(source) => format!("{self}: {source}"),
            Self::SharedFailure(failure) => format!("{} cuts both routes", network.failure_name(*failure)),
            _ => self.to_string(),
        }
    }
}

impl Blame {
    fn describe(&self, network: &Network) -> String {
        match self {
            Self::Bridge(link) => {
                format!("every route takes link \"{}\", a bridge", network.link_name(*link))
            }
            Self::Node(node) => format!("every route passes node \"{}\"", network.node_name(*node)),
            Self::Risks(risks) => {
                let name = |&id| format!("\"{}\"", network.risk(id).map_or("?", |risk| risk.name()));
                let names = risks.iter().map(name).collect::<Vec<_>>().join(", ");
                match risks.len() {
                    1 => format!("risk {names} leaves no two routes that fail apart"),
                    _ => format!("risks {names} leave no two routes that fail apart"),
                }
            }
            Self::FixedRoutes(failures) => {
                let names: Vec<_> = failures.iter().map(|&failure| network.failure_name(failure)).collect();
                format!("no two of the fixed routes fail apart; the best two share {}", names.join(", "))
            }
        }
    }
}
