//! Hands a program to a solver in a form that suits its tolerances, and checks the answer.

use lightpath_model::Budget;
use lightpath_protection::PlanError;

use super::{Solution, Solver, Status};
use crate::Program;
use crate::precision::Precision;

/// Nodes times coefficients, for a run with no limit: a minute or so.
const DEFAULT_WORK: u64 = 400_000_000;

/// Minimises a program whose costs are not negative, and lie on its integer variables.
///
/// A variable that costs more than a known solution is of no use, however much more. So its cost is capped,
/// which keeps one dear link from drowning the others in the solver's tolerance.
pub(crate) fn run(
    solver: &dyn Solver,
    program: &Program,
    start: Option<&[f64]>,
    budget: &Budget,
) -> Result<Solution, PlanError> {
    let budget = with_default_nodes(budget, program);
    let mut start = start.map(<[f64]>::to_vec);
    loop {
        let cap = start.as_ref().map_or(f64::INFINITY, |start| 2.0 * program.objective(start));
        if let Some(free) = start.take_if(|_| cap == 0.0) {
            // Nothing beats it, and under this cap every solution would look as good.
            return Ok(Solution::optimal(free).with_bound(0.0));
        }
        let capped = program.with_costs(|cost| cost.min(cap));
        let solution = run_once(solver, &capped, start.as_deref(), &budget)?;
        let Some(values) = solution.values() else { return Ok(solution) };
        // A far better solution allows a far lower cap, under which the solver sees more digits.
        let value = program.objective(values);
        let is_sharp = !Precision::of(&capped).is_too_coarse_for(value) || 2.0 * value >= cap;
        if is_sharp || solution.status() != Status::Optimal {
            return Ok(solution);
        }
        start = Some(values.to_vec());
    }
}

fn with_default_nodes(budget: &Budget, program: &Program) -> Budget {
    let size: usize = program.constraints().iter().map(|constraint| constraint.terms().len()).sum();
    let default_nodes = budget.remaining().is_none().then_some(DEFAULT_WORK / (size as u64 + 1000));
    budget.clone().with_iterations(budget.iterations().or(default_nodes))
}

fn run_once(
    solver: &dyn Solver,
    program: &Program,
    start: Option<&[f64]>,
    budget: &Budget,
) -> Result<Solution, PlanError> {
    let solution = if program.variables().is_empty() {
        Solution::optimal(Vec::new())
    } else if budget.is_spent() {
        Solution::out_of_time()
    } else {
        let precision = Precision::of(program);
        let mut scaled = program.with_costs(|cost| precision.in_units(cost));
        scaled.known_bound = program.known_bound.map(|bound| bound / precision.unit());
        scaled.cost_unit = precision.unit();
        let answer = solver
            .solve(&scaled, start, budget)
            .map_err(|error| PlanError::strategy(solver.name(), error))?;
        let bound = answer.bound().map(|bound| bound * precision.unit());
        answer.with_bound(bound)
    };
    solution.checked(program, start).map_err(|error| error.of(solver.name()))
}
