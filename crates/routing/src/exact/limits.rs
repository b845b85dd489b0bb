//! What the two routes of a branch may take, and what both may.

use std::ops::BitOr;

use lightpath_model::{Failure, FailureId, FibreId, LinkId, Network, NodeId};

use crate::RouteQuery;
use crate::flow::Rules;

/// One of the two routes of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    First,
    Second,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub(super) fn bar(self) -> Bars {
        match self {
            Self::First => Bars(1),
            Self::Second => Bars(2),
        }
    }
}

/// For whom a fibre is barred, as a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bars(u8);

impl Bars {
    pub(super) const NONE: Self = Self(0);
    const BOTH_SIDES: Self = Self(3);
    /// For one trial search, after which it is lifted again.
    pub(super) const TRIAL: Self = Self(4);

    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Bars {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Limits {
    /// By fibre.
    bars: Vec<Bars>,
    /// By failure: whether it may cut both routes.
    tolerated: Vec<bool>,
}

impl Limits {
    /// Bars nothing, and tolerates nothing.
    pub(super) fn reset(&mut self, network: &Network) {
        self.bars.clear();
        self.bars.resize(network.fibre_count(), Bars::NONE);
        self.tolerated.clear();
        self.tolerated.resize(network.failure_count(), false);
    }

    pub(super) fn lift_all_bars(&mut self) {
        self.bars.fill(Bars::NONE);
    }

    pub(super) fn bar_to_both(&mut self, fibre: FibreId) {
        self.bars[fibre.index()] = Bars::BOTH_SIDES;
    }

    /// Bars every fibre that the failure cuts.
    pub(super) fn bar(&mut self, network: &Network, failure: FailureId, bars: Bars) {
        for fibre in fibres_cut_by(network, failure) {
            self.bars[fibre.index()].0 |= bars.0;
        }
    }

    pub(super) fn lift(&mut self, network: &Network, failure: FailureId, bars: Bars) {
        for fibre in fibres_cut_by(network, failure) {
            self.bars[fibre.index()].0 &= !bars.0;
        }
    }

    /// Whether the query allows the fibre, and it has none of these bars.
    #[inline]
    pub(super) fn is_open(&self, query: &RouteQuery<'_>, fibre: FibreId, bars: Bars) -> bool {
        !self.bars[fibre.index()].meets(bars) && !query.avoids(fibre.link())
    }

    #[inline]
    pub(super) fn tolerates(&self, failure: FailureId) -> bool {
        self.tolerated[failure.index()]
    }

    pub(super) fn set_tolerated(&mut self, failure: FailureId, tolerated: bool) {
        self.tolerated[failure.index()] = tolerated;
    }

    /// A failure that keeps both routes from taking this link or passing this node.
    pub(super) fn obstacle(&self, network: &Network, part: Failure) -> Option<FailureId> {
        let Failure::Link(link) = part else {
            return network.failure_id(part).filter(|&failure| !self.tolerates(failure));
        };
        // The link's end nodes are asked about on their own, since they may be the ends of the routes.
        let is_node = |failure| matches!(network.failure(failure), Some(Failure::Node(_)));
        network
            .failures_on(link)
            .iter()
            .copied()
            .find(|&failure| !self.tolerates(failure) && !is_node(failure))
    }
}

pub(super) fn fibres_cut_by(network: &Network, failure: FailureId) -> impl Iterator<Item = FibreId> {
    network.links_cut_by(failure).iter().flat_map(|link| link.fibres())
}

/// The limits of a branch in which both routes have the same ones, as Suurballe's flow takes them.
pub(super) struct FlowRules<'a> {
    pub(super) query: &'a RouteQuery<'a>,
    pub(super) limits: &'a Limits,
}

impl Rules for FlowRules<'_> {
    fn is_open(&self, fibre: FibreId) -> bool {
        self.limits.is_open(self.query, fibre, Bars::BOTH_SIDES)
    }

    fn may_share_link(&self, link: LinkId) -> bool {
        self.limits.obstacle(self.query.network(), Failure::Link(link)).is_none()
    }

    fn may_share_node(&self, node: NodeId) -> bool {
        self.limits.obstacle(self.query.network(), Failure::Node(node)).is_none()
    }
}
