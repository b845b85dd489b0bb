use crate::draft::{Draft, Score};
use crate::error::PlanError;
use crate::placing::Placement;

/// The best state that a phase has seen.
pub(super) struct Best {
    pub(super) score: Score,
    placements: Vec<Option<Placement>>,
}

impl Best {
    pub(super) fn of(draft: &Draft<'_>) -> Self {
        Self { score: draft.score(), placements: draft.placements().to_vec() }
    }

    /// Keeps this state if it is better, and returns whether it is.
    pub(super) fn update(&mut self, draft: &Draft<'_>) -> bool {
        let score = draft.score();
        let is_better = score < self.score;
        if is_better {
            self.score = score;
            for (kept, placement) in self.placements.iter_mut().zip(draft.placements()) {
                if kept != placement {
                    kept.clone_from(placement);
                }
            }
        }
        is_better
    }

    pub(super) fn restore(self, draft: &mut Draft<'_>) -> Result<(), PlanError> {
        Ok(draft.restore(&self.placements)?)
    }
}
