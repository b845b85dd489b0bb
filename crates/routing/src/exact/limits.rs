//! What the two routes of a branch may take, and what both may.

use lightpath_model::{Failure, FailureId, FibreId, LinkId, Network, NodeId};

use super::bits::{Bits, Word};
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
}

#[derive(Clone, Debug, Default)]
pub(super) struct Limits {
    /// The fibres that each side may not take.
    barred: [Bits; 2],
    /// The failures that may cut both routes. Those of their own ends always may.
    tolerated: Bits,
}

impl Limits {
    /// Bars nothing, and tolerates nothing that it need not.
    pub(super) fn reset(&mut self, query: &RouteQuery<'_>) {
        let network = query.network();
        for barred in &mut self.barred {
            barred.reset(network.fibre_count());
        }
        self.tolerated.reset(network.failure_count());
        for end in [query.from(), query.to()] {
            if let Some(failure) = network.failure_id(Failure::Node(end)) {
                self.set_tolerated(failure, true);
            }
        }
    }

    pub(super) fn lift_all_bars(&mut self) {
        for barred in &mut self.barred {
            barred.clear();
        }
    }

    pub(super) fn bar_to_both(&mut self, fibre: FibreId) {
        for barred in &mut self.barred {
            barred.set(fibre.index(), true);
        }
    }

    pub(super) fn bar(&mut self, side: Side, fibres: &[Word]) {
        self.barred[side as usize].add(fibres);
    }

    #[inline]
    pub(super) fn barred(&self, side: Side) -> &Bits {
        &self.barred[side as usize]
    }

    pub(super) fn tolerated(&self) -> &Bits {
        &self.tolerated
    }

    #[inline]
    pub(super) fn tolerates(&self, failure: FailureId) -> bool {
        self.tolerated.contains(failure.index())
    }

    pub(super) fn set_tolerated(&mut self, failure: FailureId, tolerated: bool) {
        self.tolerated.set(failure.index(), tolerated);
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

/// Whether the query allows a fibre, and it is none of those that are barred.
#[inline]
pub(super) fn is_open(query: &RouteQuery<'_>, barred: &Bits, fibre: FibreId) -> bool {
    !barred.contains(fibre.index()) && !query.avoids(fibre.link())
}

/// The limits of a branch in which both routes have the same ones, as Suurballe's flow takes them.
pub(super) struct FlowRules<'a> {
    pub(super) query: &'a RouteQuery<'a>,
    pub(super) limits: &'a Limits,
}

impl Rules for FlowRules<'_> {
    fn is_open(&self, fibre: FibreId) -> bool {
        is_open(self.query, self.limits.barred(Side::First), fibre)
    }

    fn may_share_link(&self, link: LinkId) -> bool {
        self.limits.obstacle(self.query.network(), Failure::Link(link)).is_none()
    }

    fn may_share_node(&self, node: NodeId) -> bool {
        self.limits.obstacle(self.query.network(), Failure::Node(node)).is_none()
    }
}
