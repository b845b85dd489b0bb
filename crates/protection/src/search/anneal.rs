//! Annealing of the cost.

use std::sync::Arc;

use lightpath_model::Random;

use super::best::Best;
use super::chain::Stage;
use super::operators::Operators;
use super::pace::Pace;
use super::team::Team;
use crate::draft::{Draft, Score, Tolls};
use crate::error::PlanError;
use crate::tune;

/// The share of the run after which the tolls are dropped, so that the true cost settles.
const TOLLED: f64 = 0.98;
/// The first temperature, in typical channels, where tolls or strain add to the energy.
const HOT: f64 = 0.6;
/// The share of it that is lost over the run.
const COOLING: f64 = 0.8;
const QUENCH: f64 = 0.02;
/// The moves for each connection from which a run starts at that temperature.
const MOVES_TO_MELT: f64 = 100.0;
/// With fewer moves for each connection than this, tolls and large ruins do not pay off in time.
const SHORT_RUN: f64 = 4.0;
/// How often the tolls learn in a run, and how far they move each time.
const LESSONS: f64 = 128.0;
const LEARNING_RATE: f32 = 0.1;

/// Anneals until the pace is over or the best state `is_done`, and leaves that state in `draft`.
pub(super) fn anneal(
    draft: &mut Draft<'_>,
    operators: Operators<'_>,
    pace: &mut Pace<'_>,
    is_done: impl Fn(Score) -> bool,
) -> Result<(), PlanError> {
    if is_done(draft.score()) || pace.is_over() {
        return Ok(());
    }
    let mut random = Random::stream(draft.problem.options.seed(), 1);
    let mut schedule =
        Schedule { tolls: Tolls::for_problem(draft.problem, &mut random).map(Arc::new), next_lesson: 0.0 };
    let mut team = Team::new(draft, pace.chains(draft.slots().len()), &mut random);
    let mut best = Best::of(draft);
    while !pace.is_over() && !is_done(best.score) {
        let stage = schedule.stage(pace, team.leader());
        team.play_round(operators, pace, &stage)?;
        best.update(team.leader());
        pace.report("searching", best.score.value);
    }
    best.restore(draft)
}

struct Schedule {
    tolls: Option<Arc<Tolls>>,
    /// The share of the run at which the tolls learn next.
    next_lesson: f64,
}

impl Schedule {
    /// How to move at this point of the run.
    fn stage(&mut self, pace: &Pace<'_>, draft: &Draft<'_>) -> Stage {
        let done = pace.fraction();
        let moves_each = pace.expected_moves() / draft.slots().len() as f64;
        let is_short = moves_each < tune!("SHORT", SHORT_RUN);
        let is_settling = done >= tune!("FIN", TOLLED);
        let tolls = if is_short || is_settling { None } else { self.tolls_at(done, draft) };

        let is_smooth = tolls.is_some() || draft.problem.instance.needs_grooming();
        let hot = if is_smooth { tune!("HOT", HOT) } else { HOT / 2.0 }
            * (moves_each / MOVES_TO_MELT).sqrt().clamp(0.05, 1.0);
        let temperature = if is_settling { QUENCH } else { hot * (1.0 - tune!("COOL", COOLING) * done) };
        Stage { temperature, tolls, is_frugal: is_short, goal: None }
    }

    fn tolls_at(&mut self, done: f64, draft: &Draft<'_>) -> Option<Arc<Tolls>> {
        let tolls = self.tolls.as_mut()?;
        if done >= self.next_lesson {
            self.next_lesson = done + 1.0 / tune!("EP", LESSONS);
            Arc::make_mut(tolls).learn(
                draft.ledger().occupancy(),
                &draft.allowed,
                draft.placements(),
                tune!("LR", LEARNING_RATE as f64) as f32,
            );
        }
        Some(Arc::clone(tolls))
    }
}
