use highs::{HighsModelStatus, HighsSolutionStatus, RowProblem, Sense};
use lightpath_model::Budget;

use super::watch::watch;
use super::{Solution, Solver, SolverError};
use crate::precision::{Precision, SOLVER_TOLERANCE};
use crate::{Program, Relation, Variable};

/// The HiGHS solver, on one thread. It takes far larger models than [`Microlp`](crate::Microlp).
///
/// HiGHS cannot be interrupted. When a run is cancelled the call returns at once, and the solver's thread
/// goes on until its limit of time or nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Highs {}

impl Highs {
    /// The solver.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Solver for Highs {
    fn name(&self) -> &str {
        "highs"
    }

    fn solve(
        &self,
        program: &Program,
        start: Option<&[f64]>,
        budget: &Budget,
    ) -> Result<Solution, SolverError> {
        let (budget, precision) = (budget.started(), Precision::of(program));
        let mut problem = RowProblem::new();
        let add = |variable: &Variable| {
            problem.add_column_with_integrality(
                precision.in_units(variable.cost()),
                0.0..=variable.upper(),
                variable.is_integer(),
            )
        };
        let columns: Vec<_> = program.variables().iter().map(add).collect();
        for constraint in program.constraints() {
            let terms = constraint.terms().iter().map(|&(id, factor)| (columns[id.index()], factor));
            let least =
                if constraint.relation() == Relation::Equal { constraint.limit() } else { f64::NEG_INFINITY };
            problem.add_row(least..=constraint.limit(), terms);
        }
        let (start, clock) = (start.map(<[f64]>::to_vec), budget.inner());
        let nodes = budget.iterations().map_or(i32::MAX, |nodes| nodes.try_into().unwrap_or(i32::MAX));
        let unit = precision.unit();
        let target = program.known_bound().map(|bound| bound / unit + SOLVER_TOLERANCE);

        watch(program, &budget, move |_| {
            let failed = |status| format!("HiGHS answered {status:?}");
            let mut model = problem.try_optimise(Sense::Minimise).map_err(failed)?;
            model.make_quiet();
            model.set_option("threads", 1);
            model.set_option("mip_rel_gap", 0.0);
            model.set_option("mip_max_nodes", nodes);
            if let Some(target) = target {
                model.set_option("objective_target", target);
            }
            if let Some(left) = clock.remaining() {
                model.set_option("time_limit", left.as_secs_f64());
            }
            if let Some(start) = &start {
                model.try_set_solution(Some(start), None, None, None).map_err(failed)?;
            }
            let solved = model.try_solve().map_err(failed)?;
            // Stopped early, it still returns a vector when it has no solution.
            let has_solution = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
            let values = has_solution.then(|| solved.get_solution().columns().to_vec());
            let bound = solved.double_info_value(c"mip_dual_bound").ok().map(|bound| bound * unit);
            match (solved.status(), values) {
                (HighsModelStatus::Optimal, Some(values)) => Ok(Solution::optimal(values)),
                // Every variable is bounded.
                (HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible, _) => {
                    Ok(Solution::infeasible())
                }
                (
                    HighsModelStatus::ReachedTimeLimit
                    | HighsModelStatus::ReachedIterationLimit
                    | HighsModelStatus::ReachedSolutionLimit
                    | HighsModelStatus::ObjectiveTarget,
                    values,
                ) => Ok(values.map_or(Solution::out_of_time(), Solution::feasible).with_bound(bound)),
                (status, _) => Err(format!("HiGHS ended with status {status:?}").into()),
            }
        })
    }
}
