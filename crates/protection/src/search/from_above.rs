//! A second attempt at a plan on few wavelengths.
//!
//! Backups share best where no working path stands in their way, and a search inside a full spectrum can
//! hardly move. So this starts again with wavelengths to spare, and lets the tolls keep only the load of each
//! fibre down. Recolouring then gets close to that load, and packing does the rest.

use lightpath_model::limits::MAX_WAVELENGTHS;
use lightpath_model::{Lightpath, Objective, Wavelength};

use super::anneal::{EndOn, anneal};
use super::meter::BudgetMeter;
use super::operators::Operators;
use super::packing::{Aim, pack};
use super::recolour::recolour;
use crate::draft::{Draft, Ending};
use crate::error::PlanError;
use crate::placing::Placement;
use crate::planners::place_afresh;

/// Each step's share of the budget that is left to it.
const ANNEALING_SHARE: f64 = 0.55;
const RECOLOURING_SHARE: f64 = 0.05;
const PACKING_SHARE: f64 = 0.6;

/// It needs tolls, and wavelengths that are all alike.
pub(super) fn suits(draft: &Draft<'_>, operators: Operators<'_>) -> bool {
    let problem = draft.problem;
    problem.shares_backups
        && !problem.instance.needs_grooming()
        && operators.policy.is_none()
        && problem.kept().is_empty()
        && problem.network.links().iter().all(|link| link.unavailable().is_empty())
}

/// Aims at `hoped_for` wavelengths, packs as far down as `floor`, and keeps the result if it is better.
pub(super) fn try_plan(
    draft: &mut Draft<'_>,
    operators: Operators<'_>,
    meter: &mut BudgetMeter<'_>,
    hoped_for: usize,
    floor: usize,
) -> Result<(), PlanError> {
    let problem = draft.problem;
    let wavelengths = (2 * draft.wavelengths() + 64).next_multiple_of(64).min(MAX_WAVELENGTHS);
    let widened =
        problem.network.with_wavelengths(wavelengths).and_then(|wide| problem.instance.with_network(wide));
    let Some(instance) = widened.ok().filter(|_| draft.unplaced() == 0 && !meter.is_over()) else {
        return Ok(());
    };
    let options = problem.options.clone().with_objective(Objective::Wavelengths);
    let wide_problem = problem.restated(&instance, &options);
    let mut wide = Draft::new(&wide_problem, operators.accounting)?;
    if place_afresh(&mut wide)? != Ending::Done || wide.unplaced() > 0 {
        return Ok(());
    }
    let mut quiet = |share, step: &mut dyn FnMut(&mut BudgetMeter<'_>) -> Result<(), PlanError>| {
        meter.phase(share, u64::MAX, |meter| step(meter.reporting_only(draft.score().value)))
    };
    quiet(ANNEALING_SHARE, &mut |meter| {
        anneal(&mut wide, operators, meter, hoped_for, EndOn::Latest, |_| false)
    })?;
    quiet(RECOLOURING_SHARE, &mut |meter| {
        recolour(&mut wide, meter);
        Ok(())
    })?;
    quiet(PACKING_SHARE, &mut |meter| pack(&mut wide, operators, meter, Aim::FewestWavelengths { floor }))?;

    let mut narrow = draft.clone();
    if narrow.restore(&on_lowest_wavelengths(&wide)).is_ok() && narrow.score() < draft.score() {
        *draft = narrow;
    }
    Ok(())
}

fn on_lowest_wavelengths(draft: &Draft<'_>) -> Vec<Option<Placement>> {
    let in_use: Vec<Wavelength> = draft.ledger().occupancy().wavelengths_in_use().collect();
    let mut placements = draft.placements().to_vec();
    let paths = placements.iter_mut().flatten().flat_map(Placement::lightpaths_mut);
    for block in paths.flat_map(Lightpath::tunings_mut) {
        *block = block.at(Wavelength::new(in_use.partition_point(|&other| other < block.wavelength())));
    }
    placements
}
