//! The phases of a search, and what it may claim at the end.

use lightpath_model::{BlockReason, Objective, Plan};

use super::anneal::{EndOn, anneal};
use super::from_above;
use super::meter::BudgetMeter;
use super::operators::Operators;
use super::packing::{Aim, pack};
use super::recolour::recolour;
use crate::bound::{Served, meets, quick_bound};
use crate::draft::{Draft, Ending, Problem, Score};
use crate::error::PlanError;

/// Moves times the fibres and the hops of a working route, in proportion to which a move takes its time.
const DEFAULT_WORK: u64 = 150_000_000;
const MOVES_PER_CONNECTION: u64 = 800;
/// The share of the budget for serving the connections that wait, before the cost gets the rest.
const SERVING_SHARE: f64 = 0.5;
/// The share for packing before it is tried from above, and what that hopes to leave of the wavelengths.
const FIRST_PACKING_SHARE: f64 = 0.15;
const HOPED_FOR_SHARE: f64 = 0.93;
/// The shares for the objective, before the tie-break gets the rest.
const WAVELENGTHS_SHARE: f64 = 0.93;
const COST_SHARE: f64 = 0.985;
/// With more connections that share, a search that gives up a wavelength does not get its cost back in time.
const MOST_CONNECTIONS_REGAINED: usize = 256;

/// Improves a first draft until the budget is used, and returns its plan.
pub(super) fn improve(
    mut draft: Draft<'_>,
    ending: Ending,
    operators: Operators<'_>,
) -> Result<Plan, PlanError> {
    let problem = draft.problem;
    if ending != Ending::Done || problem.demands.is_empty() {
        return draft.into_plan(ending);
    }
    let floor = run_phases(&mut draft, operators)?;
    let score = draft.score();
    let mut plan = draft.into_plan(Ending::Done)?;
    if reaches(score, floor) && bound_covers(problem, &plan) {
        let value = plan.figures(problem.instance).value(problem.options.objective());
        let summary = plan.summary_mut();
        (summary.optimal, summary.lower_bound) = (true, Some(value));
    }
    Ok(plan)
}

/// Uses up the budget, and returns a value of the objective that no plan beats if it places every connection.
pub(super) fn run_phases(draft: &mut Draft<'_>, operators: Operators<'_>) -> Result<f64, PlanError> {
    let problem = draft.problem;
    let mut meter = BudgetMeter::new(&problem.budget, default_moves(problem));
    let floor = floor(problem, problem.options.objective(), draft.score().value, draft.unplaced());
    if problem.counts_wavelengths() {
        fewest_wavelengths(draft, operators, &mut meter, floor)?;
    } else {
        least_cost(draft, operators, &mut meter, floor)?;
    }
    Ok(floor)
}

fn least_cost(
    draft: &mut Draft<'_>,
    operators: Operators<'_>,
    meter: &mut BudgetMeter<'_>,
    floor: f64,
) -> Result<(), PlanError> {
    if draft.unplaced() > 0 {
        meter.phase(SERVING_SHARE, u64::MAX, |meter| pack(draft, operators, meter, Aim::ServeAll))?;
    }
    if draft.is_short_of_wavelengths() && from_above::suits(draft, operators) {
        let wavelengths = draft.allowed.len();
        from_above::try_plan(draft, operators, meter, wavelengths, wavelengths)?;
    }
    meter.phase(COST_SHARE, u64::MAX, |meter| {
        anneal(draft, operators, meter, draft.allowed.len(), EndOn::Best, |score| reaches(score, floor))
    })?;
    // Recolouring would overrule the choices of a policy.
    if operators.policy.is_none() {
        recolour(draft, meter);
    }
    let can_regain_cost =
        !draft.problem.shares_channels() || draft.connections().len() <= MOST_CONNECTIONS_REGAINED;
    if draft.unplaced() == 0 && can_regain_cost {
        pack(draft, operators, meter, Aim::FewerWavelengthsAtNoCost)?;
    }
    Ok(())
}

fn fewest_wavelengths(
    draft: &mut Draft<'_>,
    operators: Operators<'_>,
    meter: &mut BudgetMeter<'_>,
    floor: f64,
) -> Result<(), PlanError> {
    let problem = draft.problem;
    let aim = Aim::FewestWavelengths { floor: floor as usize };
    if from_above::suits(draft, operators) {
        meter.phase(FIRST_PACKING_SHARE, u64::MAX, |meter| pack(draft, operators, meter, aim))?;
        let hoped_for = (draft.wavelengths() as f64 * HOPED_FOR_SHARE).ceil().max(floor);
        from_above::try_plan(draft, operators, meter, hoped_for as usize, floor as usize)?;
    }
    meter.phase(WAVELENGTHS_SHARE, u64::MAX, |meter| pack(draft, operators, meter, aim))?;
    if draft.unplaced() == 0 {
        draft.allow_only_used();
    }
    let cost_floor =
        self::floor(problem, Objective::WavelengthLinks, draft.score().tie_break, draft.unplaced());
    let is_done = |score: Score| reaches(score, floor) && meets(cost_floor, score.tie_break);
    // Where nothing is shared, the cost settles soon, and seldom at its bound.
    let most_moves = if problem.shares_channels() { u64::MAX } else { default_moves(problem) };
    meter.phase(1.0, most_moves, |meter| {
        anneal(draft, operators, meter, draft.allowed.len(), EndOn::Best, is_done)
    })
}

/// A value of `objective` that no plan beats if it places every connection. Such a plan with the value `known`
/// lets the bound stop early.
fn floor(problem: &Problem<'_>, objective: Objective, known: f64, unplaced: usize) -> f64 {
    let options = problem.options.clone().with_objective(objective).with_budget(problem.budget.clone());
    quick_bound(
        problem.instance,
        &servable(problem),
        &options,
        if unplaced == 0 { known } else { f64::INFINITY },
    )
}

/// What a plan does for each demand if it places every connection.
fn servable(problem: &Problem<'_>) -> Vec<Served> {
    let mut served = Served::by(problem.instance, problem.kept());
    for connection in problem.all_connections() {
        let of_demand = &mut served[problem.demands[connection.index()].index()];
        of_demand.count += 1;
        of_demand.is_exposed |= problem.first_routes(connection).exposure
            > problem.network.allowed_exposure(problem.demand(connection).mcfp());
    }
    served
}

fn reaches(score: Score, floor: f64) -> bool {
    score.unplaced == 0 && meets(floor, score.value)
}

/// The bound knows nothing of what a router gave up on, nor of how little best effort could expose.
fn bound_covers(problem: &Problem<'_>, plan: &Plan) -> bool {
    let gave_up = plan.blocked().iter().any(|entry| entry.reason() == BlockReason::NotFound);
    let exposes = plan.is_best_effort() && plan.connections().iter().any(|c| c.is_exposed(problem.instance));
    !gave_up && !exposes
}

/// As many moves as take a few seconds, or fewer if each connection has had its share by then.
pub(super) fn default_moves(problem: &Problem<'_>) -> u64 {
    let slowdown = if problem.network.has_regenerators() {
        8
    } else if problem.instance.needs_grooming() || !problem.is_plain {
        3
    } else {
        1
    };
    let hops: usize =
        problem.all_connections().map(|connection| problem.first_routes(connection).working.len()).sum();
    let mean_hops = hops.div_ceil(problem.demands.len()).max(5) as u64;
    let affordable = DEFAULT_WORK / slowdown / mean_hops / (problem.network.fibre_count() as u64 + 64);
    affordable.min(MOVES_PER_CONNECTION * problem.demands.len() as u64)
}
