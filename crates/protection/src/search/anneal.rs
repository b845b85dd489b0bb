//! Annealing of the cost, on several chains at once.

use std::sync::Arc;

use lightpath_model::{Progress, Random, WavelengthMask};
use rayon::prelude::*;

use super::Search;
use super::chain::Chain;
use super::pace::Pace;
use crate::PlanError;
use crate::draft::{Draft, Guide, Slot};

/// The share of the run after which the guide is dropped, so that the true cost settles.
const GUIDED: f64 = 0.97;
/// The first temperature, in channels of average cost, where tolls or strain add to the energy.
const HOT: f64 = 0.6;
/// The share of it that is lost over the run.
const COOLING: f64 = 0.8;
/// The moves for each connection from which a run starts at that temperature.
const MOVES_TO_MELT: f64 = 100.0;
/// With fewer moves for each connection than this, tolls and large ruins do not pay off in time.
const SHORT_RUN: f64 = 4.0;
const QUENCH: f64 = 0.02;
const SPARE_WAVELENGTHS_PER_PART: usize = 20;

/// Wavelengths, and the connections that may move within them.
struct Part {
    allowed: WavelengthMask,
    slots: Vec<Slot>,
}

/// Anneals until the budget is used or the plan is optimal, and leaves the best state in `draft`.
///
/// In each epoch the plan is dealt into parts with no wavelength in common, whose changes therefore merge
/// without conflict. Where several chains work on one part, the best of them counts.
pub(super) fn anneal(
    search: &Search,
    draft: &mut Draft<'_>,
    pace: &mut Pace<'_>,
    is_optimal: &dyn Fn(&Draft<'_>) -> bool,
) -> Result<(), PlanError> {
    let problem = draft.problem;
    let mut random = Random::stream(problem.options.seed(), 1);
    let count = pace.chains(most_parts(draft), problem.slots.len());
    let mut chains: Vec<_> =
        (0..count).map(|_| Chain::new(draft.clone(), Random::new(random.bits()))).collect();
    let mut guide = Guide::for_problem(problem).map(Arc::new);
    let mut current = draft.placements().to_vec();
    let mut best = (draft.score(), current.clone());
    let start = pace.fraction();
    while pace.fraction() < 1.0 && !is_optimal(&chains[0].draft) {
        let done = (pace.fraction() - start) / (1.0 - start);
        let moves_each = pace.expected_moves() / problem.slots.len() as f64;
        let is_short = moves_each < SHORT_RUN;
        if let Some(guide) = guide.as_mut().filter(|_| !is_short) {
            Arc::make_mut(guide).learn(&chains[0].draft);
        }
        let guide = guide.as_ref().filter(|_| !is_short && done < GUIDED);
        let hot = if guide.is_some() || problem.instance.needs_grooming() { HOT } else { HOT / 2.0 };
        let hot = hot * (moves_each / MOVES_TO_MELT).sqrt().clamp(0.05, 1.0);
        let temperature = if done < GUIDED { hot * (1.0 - COOLING * done) } else { QUENCH };

        let parts =
            deal(&chains[0].draft, &draft.allowed, most_parts(&chains[0].draft).min(count), &mut random);
        let epoch = pace.epoch(count);
        let run = |(index, chain): (usize, &mut Chain<'_>)| {
            let part = &parts[index % parts.len()];
            chain.draft.allowed.clone_from(&part.allowed);
            chain.set_movable(&part.slots);
            chain.draft.guide = guide.cloned();
            chain.is_frugal = is_short;
            let moves = chain.run(search, epoch, temperature);
            chain.draft.guide = None;
            chain.draft.allowed.clone_from(&draft.allowed);
            moves
        };
        let moves = chains.par_iter_mut().enumerate().map(run).sum::<Result<u64, _>>()?;
        pace.count(moves);
        for (index, part) in parts.iter().enumerate() {
            let rivals = chains[index..].iter().step_by(parts.len());
            let Some(winner) = rivals.min_by(|a, b| a.change.total_cmp(&b.change)) else { continue };
            part.slots.iter().for_each(|&slot| current[slot.index()] = winner.draft.placement(slot).cloned());
        }
        chains.par_iter_mut().try_for_each(|chain| chain.draft.restore(&current))?;

        let score = chains[0].draft.score();
        if score < best.0 {
            best = (score, current.clone());
        }
        problem.budget.report(&Progress::new("searching", pace.fraction()).with_best(problem.value(best.0)));
    }
    Ok(draft.restore(&best.1)?)
}

/// A part must have enough spare wavelengths for backups to share well, and unused ones for working paths.
fn most_parts(draft: &Draft<'_>) -> usize {
    let problem = draft.problem;
    if draft.unplaced() > 0 || problem.sharing_price > 0.0 || problem.instance.needs_grooming() {
        return 1;
    }
    let mut spare = WavelengthMask::empty(draft.allowed.width());
    spare.extend(
        draft.placements().iter().flatten().filter_map(|p| p.backup()).map(|backup| backup.wavelength()),
    );
    let unused = draft.allowed.len().saturating_sub(draft.ledger.occupancy().wavelengths_in_use().count());
    (spare.len() / SPARE_WAVELENGTHS_PER_PART).min(unused / 4).max(1)
}

/// Deals the wavelengths out at random. Each connection goes with the wavelength of its backup.
fn deal(draft: &Draft<'_>, allowed: &WavelengthMask, count: usize, random: &mut Random) -> Vec<Part> {
    let empty = || Part { allowed: WavelengthMask::empty(allowed.width()), slots: Vec::new() };
    let mut parts: Vec<Part> = std::iter::repeat_with(empty).take(count).collect();
    let mut owners = vec![0; allowed.width()];
    let mut order: Vec<usize> = (0..count).collect();
    for hand in allowed.iter().collect::<Vec<_>>().chunks(count) {
        random.shuffle(&mut order);
        for (&wavelength, &part) in hand.iter().zip(&order) {
            parts[part].allowed.insert(wavelength);
            owners[wavelength.index()] = part;
        }
    }
    for slot in draft.slots() {
        let path = draft.placement(slot).map(|placement| placement.backup().unwrap_or(placement.working()));
        parts[path.map_or(0, |path| owners[path.wavelength().index()])].slots.push(slot);
    }
    parts
}
