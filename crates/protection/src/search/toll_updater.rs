use std::sync::Arc;

use lightpath_model::Random;

use super::meter::BudgetMeter;
use crate::draft::{Draft, Tolls};

/// How often the tolls learn in a phase, and how far they move each time.
const LESSONS: f64 = 256.0;
const LEARNING_RATE: f64 = 0.1;
/// Between two lessons there is at least one move for this many tolls, so that a large table gets a small share
/// of the time. Its lessons then count for more.
const TOLLS_PER_MOVE: usize = 400;
const HIGHEST_LEARNING_RATE: f64 = 0.3;

/// Keeps the tolls in step with a draft as a phase goes on.
pub(super) struct TollUpdater {
    tolls: Option<Arc<Tolls>>,
    /// The share of the phase, and the count of moves, that must both have passed before the next update.
    next_share: f64,
    next_moves: u64,
}

impl TollUpdater {
    pub(super) fn new(draft: &Draft<'_>, random: &mut Random) -> Self {
        Self {
            tolls: Tolls::for_problem(draft.problem, random).map(Arc::new),
            next_share: 0.0,
            next_moves: 0,
        }
    }

    /// The tolls for a draft that is to fit into a number of `wavelengths`, if the problem has any.
    pub(super) fn tolls(
        &mut self,
        meter: &BudgetMeter<'_>,
        draft: &Draft<'_>,
        wavelengths: usize,
    ) -> Option<Arc<Tolls>> {
        let tolls = self.tolls.as_mut()?;
        if meter.fraction() >= self.next_share && meter.moves_made() >= self.next_moves {
            let size = draft.network().fibre_count() * draft.network().failure_count();
            let lessons_due = 1.0 + (meter.fraction() - self.next_share) * LESSONS;
            let rate = (LEARNING_RATE * lessons_due).min(HIGHEST_LEARNING_RATE) as f32;
            self.next_share = meter.fraction() + 1.0 / LESSONS;
            self.next_moves = meter.moves_made() + (size / TOLLS_PER_MOVE) as u64;
            Arc::make_mut(tolls).learn(
                draft.problem,
                draft.ledger().occupancy(),
                wavelengths,
                draft.placements(),
                rate,
            );
        }
        Some(Arc::clone(tolls))
    }
}
