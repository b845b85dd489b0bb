//! Annealing of the cost.

use std::sync::Arc;

use lightpath_model::Random;

use super::best::Best;
use super::chain::Stage;
use super::meter::BudgetMeter;
use super::operators::Operators;
use super::parallel::ParallelChains;
use super::toll_updater::TollUpdater;
use crate::draft::{Draft, Score, Tolls};
use crate::error::PlanError;

/// For the last few moves of each connection the tolls are dropped, so that the true cost settles.
const SETTLING_MOVES: f64 = 2.0;
/// The first temperature, in typical channels, where tolls or strain add to the energy.
const HOT: f64 = 0.7;
/// The share of it that is lost over the run.
const COOLING: f64 = 0.8;
const QUENCH: f64 = 0.02;
/// Keeping the best state takes time for every connection, so it waits for a move for this many of them.
const CONNECTIONS_PER_MOVE_BETWEEN_LOOKS: u64 = 8;
/// The moves for each connection from which a run starts at that temperature.
const MOVES_TO_MELT: f64 = 100.0;
/// With fewer moves for each connection than this, tolls and large ruins do not pay off in time.
const SHORT_RUN: f64 = 4.0;

/// Anneals until the meter runs out or the best state `is_done`, and leaves that state in `draft`. Fibres count
/// as crowded by their share of a number of `wavelengths`.
pub(super) fn anneal(
    draft: &mut Draft<'_>,
    operators: Operators<'_>,
    meter: &mut BudgetMeter<'_>,
    wavelengths: usize,
    ending: EndOn,
    is_done: impl Fn(Score) -> bool,
) -> Result<(), PlanError> {
    if is_done(draft.score()) || meter.is_over() {
        return Ok(());
    }
    let mut random = Random::stream(draft.problem.options.seed(), 1);
    let mut toll_updater = TollUpdater::new(draft, &mut random);
    let mut parallel = ParallelChains::new(draft, meter.chains(draft.connections().len()), &mut random);
    let (mut best, mut next_look) = (Best::of(draft), 0);
    while !meter.is_over() && !is_done(best.score) {
        let stage = stage(meter, parallel.leader(), ending, || {
            toll_updater.tolls(meter, parallel.leader(), wavelengths)
        });
        parallel.play_round(operators, meter, &stage)?;
        if ending == EndOn::Best && meter.moves_made() >= next_look {
            next_look =
                meter.moves_made() + draft.connections().len() as u64 / CONNECTIONS_PER_MOVE_BETWEEN_LOOKS;
            best.update(parallel.leader());
            meter.report("searching", best.score.value);
        } else if ending == EndOn::Latest {
            meter.report("searching", best.score.value);
        }
    }
    if ending == EndOn::Latest || parallel.leader().score() < best.score {
        best = Best::of(parallel.leader());
    }
    best.restore(draft)
}

/// Which state a run ends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EndOn {
    Best,
    /// For a run that only prepares another phase. It keeps its tolls to the end.
    Latest,
}

/// How to move at this point of the run.
fn stage(
    meter: &BudgetMeter<'_>,
    draft: &Draft<'_>,
    ending: EndOn,
    tolls: impl FnOnce() -> Option<Arc<Tolls>>,
) -> Stage {
    let done = meter.fraction();
    let moves_each = meter.expected_moves() / draft.connections().len() as f64;
    let is_short = moves_each < SHORT_RUN;
    let is_settling = ending == EndOn::Best && 1.0 - done <= (SETTLING_MOVES / moves_each).clamp(0.015, 0.3);
    let tolls = if is_short || is_settling { None } else { tolls() };

    let is_smooth = tolls.is_some() || draft.problem.instance.needs_grooming();
    let hot = if is_smooth { HOT } else { HOT / 2.0 } * (moves_each / MOVES_TO_MELT).sqrt().clamp(0.05, 1.0);
    let temperature = if is_settling { QUENCH } else { hot * (1.0 - COOLING * done) };
    Stage { temperature, tolls, is_frugal: is_short, goal: None }
}
