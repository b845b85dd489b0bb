//! The moves that a chain has made, for another draft to take over.

use crate::draft::{ConnectionIndex, Draft};
use crate::error::PlanError;
use crate::placing::Placement;

/// What a move did to one slot.
#[derive(Debug)]
pub(super) struct Step {
    pub(super) connection: ConnectionIndex,
    pub(super) old: Option<Placement>,
    pub(super) new: Option<Placement>,
}

#[derive(Debug, Default)]
pub(super) struct Journal {
    steps: Vec<Step>,
    entries: Vec<Entry>,
}

/// One move.
#[derive(Clone, Copy, Debug)]
struct Entry {
    steps: usize,
    /// What it added to the draft's weight.
    added_weight: f64,
}

impl Journal {
    pub(super) fn record(&mut self, steps: impl Iterator<Item = Step>, added_weight: f64) {
        let before = self.steps.len();
        self.steps.extend(steps.filter(|step| step.old != step.new));
        if self.steps.len() > before {
            self.entries.push(Entry { steps: self.steps.len() - before, added_weight });
        }
    }

    pub(super) fn connections(&self) -> impl Iterator<Item = ConnectionIndex> + '_ {
        self.steps.iter().map(|step| step.connection)
    }

    pub(super) fn clear(&mut self) {
        self.steps.clear();
        self.entries.clear();
    }

    /// Makes the moves in a draft that has changed meanwhile, leaving out those that no longer fit or
    /// would now light more. With `refit`, a working path whose wavelength was taken gets another.
    pub(super) fn replay(&self, draft: &mut Draft<'_>, refit: bool) -> Result<(), PlanError> {
        let mut rest = &self.steps[..];
        for entry in &self.entries {
            let steps;
            (steps, rest) = rest.split_at(entry.steps);
            let is_as_found = |step: &Step| match (&step.old, draft.placement(step.connection)) {
                (Some(old), Some(now)) => old.is_like(now),
                (old, now) => old.is_none() && now.is_none(),
            };
            if steps.iter().all(is_as_found) {
                try_move(draft, steps, entry.added_weight, refit)?;
            }
        }
        Ok(())
    }
}

fn try_move(draft: &mut Draft<'_>, steps: &[Step], added_weight: f64, refit: bool) -> Result<(), PlanError> {
    // Weights are whole, and the half keeps the rounding of a price of primary sharing out of it.
    let most = draft.weight() + added_weight + 0.5;
    let mut undo = Vec::with_capacity(steps.len());
    for step in steps {
        undo.push((step.connection, draft.remove(step.connection)?));
    }
    let fits = steps
        .iter()
        .all(|step| step.new.as_ref().is_none_or(|new| draft.insert_late(step.connection, new, refit)));
    if !fits || draft.weight() > most {
        draft.apply(undo)?;
    }
    Ok(())
}
