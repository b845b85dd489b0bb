//! Proofs that a branch holds no pair.
//!
//! Until it has a pair, the search goes depth first and notes what each dead end rests on. A dead end that
//! does not rest on the last decision rules out that decision's siblings too. So trouble in one corner of
//! the network is proven once, and not again for each choice elsewhere. Now and then it starts afresh, and
//! branches first on the failures that were behind the most dead ends.

use lightpath_model::{FailureId, FibreId, Network};

use super::branches::{Branches, Decision, SIDES};
use crate::tree::Tree;

#[derive(Clone, Debug, Default)]
pub(super) struct Proof {
    /// The branches whose decisions it rests on.
    pub(super) decisions: Vec<usize>,
    /// The failures that it needs to cut at most one route.
    pub(super) culprits: Vec<FailureId>,
    /// The failure that the branch splits on.
    pub(super) split: FailureId,
    /// The children that are not yet ruled out.
    pub(super) waiting: usize,
}

impl Branches {
    pub(super) fn note_split(&mut self, index: usize, failure: FailureId) {
        let proof = &mut self.all[index].proof;
        proof.split = failure;
        proof.culprits.push(failure);
    }

    /// `tree` is a search that failed in branch `index`, for the routes on `sides`. Notes the decisions
    /// that barred a way into what it reached.
    pub(super) fn note_barriers(&mut self, network: &Network, tree: &Tree, index: usize, sides: u8) {
        let is_reached = |node| tree.cost_from(node).is_some();
        let leads_in =
            |fibre: FibreId| network.fibre_ends(fibre).is_some_and(|[a, b]| !is_reached(a) && is_reached(b));
        let mut branch = index;
        while let Some((parent, decision)) = self.all[branch].origin {
            let is_barrier = match decision {
                Decision::Drop(fibre) => leads_in(fibre),
                Decision::Avoid(side, failure) => {
                    SIDES[side] & sides != 0
                        && network.links_cut_by(failure).iter().flat_map(|link| link.fibres()).any(leads_in)
                }
            };
            self.all[index].proof.decisions.extend(is_barrier.then_some(branch));
            branch = parent;
        }
    }

    /// Rules out a branch whose proof is whole, and each ancestor that this settles.
    pub(super) fn rule_out(&mut self, mut index: usize) {
        for &decision in &self.all[index].proof.decisions {
            let parent = self.all[decision].origin.map_or(0, |(parent, _)| parent);
            self.trouble[self.all[parent].proof.split.index()] += 1;
        }
        while let Some((parent, _)) = self.all[index].origin {
            let mut proof = std::mem::take(&mut self.all[index].proof);
            if proof.decisions.contains(&index) {
                let whole = &mut self.all[parent].proof;
                whole.decisions.extend(proof.decisions.iter().filter(|&&branch| branch != index));
                whole.culprits.append(&mut proof.culprits);
                whole.decisions.sort_unstable();
                whole.decisions.dedup();
                whole.culprits.sort_unstable();
                whole.culprits.dedup();
                whole.waiting -= 1;
                if whole.waiting > 0 {
                    return;
                }
            } else {
                self.all[parent].proof = proof;
                let is_sibling = |&mut (_, other): &mut (u64, usize)| {
                    self.all[other].origin.is_some_and(|o| o.0 == parent)
                };
                while self.fresh.pop_if(is_sibling).is_some() {}
            }
            index = parent;
        }
    }
}
