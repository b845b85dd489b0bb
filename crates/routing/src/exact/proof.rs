//! Proofs that a branch holds no pair.
//!
//! A *dead end* is a branch in which a search for one route fails. That search has reached a set of nodes
//! which no open fibre enters, so the failure rests only on the decisions that bar a way into the set. If the
//! last decision is not among them, the parent is a dead end for the same reason, and its other children need
//! no visit. So trouble in one corner of the network is proven once, and not again for each choice elsewhere.
//! This is conflict-directed backjumping.

use lightpath_model::{FailureId, FibreId, Network};

use super::branches::{BranchId, Branches, Decision, Origin, Pending, ROOT};
use super::limits::Side;
use crate::tree::Tree;

impl Branches {
    pub(super) fn note_split(&mut self, id: BranchId, failure: FailureId) {
        let proof = &mut self.all[id].proof;
        proof.split = failure;
        proof.culprits.push(failure);
    }

    /// `tree` is a search for the route on `side` that failed in this branch. Notes the decisions that
    /// barred a way into what it reached.
    pub(super) fn note_barriers(&mut self, id: BranchId, network: &Network, tree: &Tree, side: Side) {
        let is_reached = |node| tree.cost_from(node).is_some();
        let leads_in =
            |fibre: FibreId| network.fibre_ends(fibre).is_some_and(|[a, b]| !is_reached(a) && is_reached(b));
        let mut ancestor = id;
        while let Some(Origin { parent, decision }) = self.all[ancestor].origin {
            let is_barrier = match decision {
                Decision::Drop(fibre) => leads_in(fibre),
                Decision::Avoid(whom, failure) => {
                    whom == side
                        && network.links_cut_by(failure).iter().flat_map(|link| link.fibres()).any(leads_in)
                }
            };
            if is_barrier {
                self.all[id].proof.decisions.push(ancestor);
            }
            ancestor = parent;
        }
    }

    /// Rules out a dead end, and each ancestor that this settles.
    pub(super) fn rule_out(&mut self, mut id: BranchId) {
        for &decision in &self.all[id].proof.decisions {
            let parent = self.all[decision].origin.map_or(ROOT, |origin| origin.parent);
            self.dead_ends[self.all[parent].proof.split.index()] += 1;
        }
        while let Some(Origin { parent, .. }) = self.all[id].origin {
            if self.all[id].proof.decisions.contains(&id) {
                self.add_to_parents_proof(id, parent);
                if self.all[parent].proof.waiting > 0 {
                    return;
                }
            } else {
                self.all[parent].proof = std::mem::take(&mut self.all[id].proof);
                self.drop_pending_children(parent);
            }
            id = parent;
        }
    }

    /// The children cover their parent, so its proof rests on all that theirs do, but their own decisions.
    fn add_to_parents_proof(&mut self, id: BranchId, parent: BranchId) {
        let mut part = std::mem::take(&mut self.all[id].proof);
        let whole = &mut self.all[parent].proof;
        whole.decisions.extend(part.decisions.iter().filter(|&&decision| decision != id));
        whole.decisions.sort_unstable();
        whole.decisions.dedup();
        whole.culprits.append(&mut part.culprits);
        whole.culprits.sort_unstable();
        whole.culprits.dedup();
        whole.waiting -= 1;
    }

    /// The search goes depth first, so they lie on top of the stack.
    fn drop_pending_children(&mut self, parent: BranchId) {
        let is_child =
            |pending: &mut Pending| self.all[pending.id].origin.is_some_and(|origin| origin.parent == parent);
        while self.stack.pop_if(is_child).is_some() {}
    }
}
