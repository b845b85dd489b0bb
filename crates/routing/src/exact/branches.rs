//! The tree of decisions that the exact router explores.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{Failure, FailureId, FibreId, LinkId, Network, NodeId};

use super::proof::Proof;
use crate::RouteQuery;
use crate::flow::Rules;
use crate::tree::Tree;

/// Bits that say for whom a fibre is barred: each route of the pair, and one search in passing.
pub(super) const SIDES: [u8; 2] = [1, 2];
pub(super) const PASSING: u8 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) enum Decision {
    /// Neither route takes this fibre.
    Drop(FibreId),
    /// The route on this side stays clear of this failure.
    Avoid(usize, FailureId),
}

#[derive(Clone, Debug)]
pub(super) struct Branch {
    /// The branch that it splits off from, and how. The root has none.
    pub(super) origin: Option<(usize, Decision)>,
    /// Once the two routes have different limits: the least weight of the first.
    pub(super) floor: Option<u64>,
    pub(super) proof: Proof,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Branches {
    pub(super) all: Vec<Branch>,
    /// The unexplored branches with their lower bounds, in the order in which they arose.
    pub(super) fresh: Vec<(u64, usize)>,
    /// Where they move once there is a pair to beat: by lower bound; on a tie, those that a flow can bound,
    /// and then the newest.
    open: BinaryHeap<(Reverse<u64>, bool, usize)>,
    /// Distances from the source, which guide every search.
    pub(super) guide: Tree,
    pub(super) limits: Limits,
    pub(super) shared: Vec<FailureId>,
    pub(crate) hits: Vec<FailureId>,
    /// By failure: the dead ends that rested on a split on it.
    pub(super) trouble: Vec<u64>,
}

impl Branches {
    pub(super) fn restart(&mut self) {
        self.all.clear();
        self.all.push(Branch { origin: None, floor: None, proof: Proof::default() });
        self.open.clear();
        self.fresh.clear();
        self.fresh.push((0, 0));
    }

    pub(super) fn push(&mut self, parent: usize, decision: Decision, bound: u64, floor: Option<u64>) {
        self.fresh.push((bound, self.all.len()));
        self.all.push(Branch { origin: Some((parent, decision)), floor, proof: Proof::default() });
        self.all[parent].proof.waiting += 1;
    }

    /// The next branch and its bound: the newest, or the most promising of those that could beat a pair.
    pub(super) fn pop(&mut self, to_beat: Option<u64>) -> Option<(u64, usize)> {
        let Some(to_beat) = to_beat else { return self.fresh.pop() };
        let entry = |(bound, index): (u64, usize)| (Reverse(bound), self.all[index].floor.is_none(), index);
        self.open.extend(self.fresh.drain(..).map(entry));
        self.open.pop().map(|(Reverse(bound), _, index)| (bound, index)).filter(|&(bound, _)| bound < to_beat)
    }

    /// Sets the limits to the decisions on the way to a branch.
    pub(super) fn enter(&mut self, network: &Network, mut index: usize) {
        self.limits.barred.fill(0);
        while let Some((parent, decision)) = self.all[index].origin {
            match decision {
                Decision::Drop(fibre) => self.limits.barred[fibre.index()] = SIDES[0] | SIDES[1],
                Decision::Avoid(side, failure) => self.limits.bar(network, failure, SIDES[side], true),
            }
            index = parent;
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Limits {
    pub(super) barred: Vec<u8>,
    /// By failure: whether it may cut both routes.
    pub(super) tolerated: Vec<bool>,
}

impl Limits {
    pub(super) fn bar(&mut self, network: &Network, failure: FailureId, bit: u8, barred: bool) {
        for fibre in network.links_cut_by(failure).iter().flat_map(|link| link.fibres()) {
            let bits = &mut self.barred[fibre.index()];
            *bits = if barred { *bits | bit } else { *bits & !bit };
        }
    }

    /// A failure that keeps both routes from taking this link or passing this node.
    pub(super) fn obstacle(&self, network: &Network, part: Failure) -> Option<FailureId> {
        let is_strict = |failure: &FailureId| !self.tolerated[failure.index()];
        match part {
            Failure::Link(link) => {
                let is_node =
                    |&&failure: &&FailureId| matches!(network.failure(failure), Some(Failure::Node(_)));
                network.failures_on(link).iter().filter(|failure| !is_node(failure)).copied().find(is_strict)
            }
            _ => network.failure_id(part).filter(is_strict),
        }
    }
}

/// The limits of a branch in which both routes have the same ones.
pub(super) struct Relaxation<'a> {
    pub(super) query: &'a RouteQuery<'a>,
    pub(super) limits: &'a Limits,
}

impl Rules for Relaxation<'_> {
    fn is_open(&self, fibre: FibreId) -> bool {
        self.limits.barred[fibre.index()] == 0 && !self.query.avoids(fibre.link())
    }

    fn may_share_link(&self, link: LinkId) -> bool {
        self.limits.obstacle(self.query.network(), Failure::Link(link)).is_none()
    }

    fn may_share_node(&self, node: NodeId) -> bool {
        self.limits.obstacle(self.query.network(), Failure::Node(node)).is_none()
    }
}
