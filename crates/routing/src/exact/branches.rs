//! The tree of decisions that the exact router explores, and the order in which it does.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{FailureId, FibreId};

use super::bits::CutTable;
use super::limits::{Limits, Side};

/// A branch's position in [`Branches::all`].
pub(super) type BranchId = usize;
pub(super) const ROOT: BranchId = 0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Decision {
    /// Neither route takes this fibre.
    Drop(FibreId),
    /// The route on this side stays clear of this failure.
    Avoid(Side, FailureId),
}

/// How a branch differs from the one that it splits off from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub(super) parent: BranchId,
    pub(super) decision: Decision,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Both routes have the same limits, so a flow bounds them together.
    Flow,
    /// Each route has limits of its own, and the first weighs at least this much.
    Sides { least_first: u64 },
}

/// The pairs that keep to the decisions on the way from the root.
#[derive(Clone, Debug)]
pub(super) struct Branch {
    /// The root has none.
    pub(super) origin: Option<Origin>,
    pub(super) kind: Kind,
    pub(super) proof: Proof,
}

/// Why a branch holds no pair, as far as that is known.
#[derive(Clone, Debug, Default)]
pub(super) struct Proof {
    /// The branches whose decisions it rests on.
    pub(super) decisions: Vec<BranchId>,
    /// The failures that it needs to cut at most one route.
    pub(super) culprits: Vec<FailureId>,
    /// The failure that the branch splits on.
    pub(super) split: FailureId,
    /// The children that are not yet ruled out.
    pub(super) waiting: usize,
}

/// A branch that is yet to be explored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pending {
    pub(super) id: BranchId,
    /// No pair in it weighs less.
    pub(super) bound: u64,
}

/// The greatest goes first: by lower bound; on a tie, a branch that a flow can bound, and then the newest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Promise {
    bound: Reverse<u64>,
    is_flow: bool,
    id: BranchId,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Branches {
    pub(super) all: Vec<Branch>,
    /// The pending branches, in the order in which they arose.
    pub(super) stack: Vec<Pending>,
    /// Where they move once there is a pair to beat.
    heap: BinaryHeap<Promise>,
    /// By failure: the dead ends that rested on a split on it. It outlasts a restart.
    pub(super) dead_ends: Vec<u64>,
}

impl Branches {
    /// Leaves the root alone, and pending.
    pub(super) fn restart(&mut self) {
        self.all.clear();
        self.all.push(Branch { origin: None, kind: Kind::Flow, proof: Proof::default() });
        self.heap.clear();
        self.stack.clear();
        self.stack.push(Pending { id: ROOT, bound: 0 });
    }

    pub(super) fn push(&mut self, parent: BranchId, decision: Decision, kind: Kind, bound: u64) {
        self.stack.push(Pending { id: self.all.len(), bound });
        self.all.push(Branch { origin: Some(Origin { parent, decision }), kind, proof: Proof::default() });
        self.all[parent].proof.waiting += 1;
    }

    /// The newest pending branch.
    pub(super) fn pop_newest(&mut self) -> Option<Pending> {
        self.stack.pop()
    }

    /// The most promising branch, if it could hold a pair that weighs less than `to_beat`.
    pub(super) fn pop_best(&mut self, to_beat: u64) -> Option<Pending> {
        for Pending { id, bound } in self.stack.drain(..) {
            self.heap.push(Promise { bound: Reverse(bound), is_flow: self.all[id].kind == Kind::Flow, id });
        }
        let Promise { bound: Reverse(bound), id, .. } = self.heap.pop()?;
        (bound < to_beat).then_some(Pending { id, bound })
    }

    /// Bars what the decisions on the way to a branch bar, and nothing else.
    pub(super) fn apply(&self, mut id: BranchId, cuts: &CutTable, limits: &mut Limits) {
        limits.lift_all_bars();
        while let Some(Origin { parent, decision }) = self.all[id].origin {
            match decision {
                Decision::Drop(fibre) => limits.bar_to_both(fibre),
                Decision::Avoid(side, failure) => limits.bar(side, cuts.fibres_cut_by(failure)),
            }
            id = parent;
        }
    }
}
