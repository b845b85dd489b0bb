use crate::Placement;
use crate::draft::{Draft, Score, Slot};

/// The best state of a draft so far. Only the slots that changed since then are copied on an improvement.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub(super) score: Score,
    pub(super) placements: Vec<Option<Placement>>,
    changed: Vec<Slot>,
    is_changed: Vec<bool>,
}

impl Record {
    pub(super) fn new(draft: &Draft<'_>) -> Self {
        let placements = draft.placements().to_vec();
        Self {
            score: draft.score(),
            changed: Vec::new(),
            is_changed: vec![false; placements.len()],
            placements,
        }
    }

    #[inline]
    pub(super) fn note(&mut self, slot: Slot) {
        if !std::mem::replace(&mut self.is_changed[slot.index()], true) {
            self.changed.push(slot);
        }
    }

    /// Takes the draft's state if it is better. Every change to the draft must have been noted.
    #[inline]
    pub(super) fn update(&mut self, draft: &Draft<'_>) {
        let score = draft.score();
        if score < self.score {
            self.score = score;
            for slot in self.changed.drain(..) {
                self.is_changed[slot.index()] = false;
                self.placements[slot.index()] = draft.placement(slot).cloned();
            }
        }
    }
}
