use lightpath_model::Budget;
use microlp::{
    ComparisonOp, Error, OptimizationDirection, Problem, SolveOptions, SolveOutcome, TerminationReason,
};

use super::watch::watch;
use super::{Solution, Solver, SolverError};
use crate::precision::{Precision, ROUNDING, SOLVER_TOLERANCE};
use crate::{Program, Relation};

/// Nodes between two looks at the budget. A count, and not a time, keeps the search repeatable.
const SLICE: u64 = 16;

/// The default solver: `microlp`'s simplex with branch and bound. It is pure Rust, and has no cutting planes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Microlp {}

impl Microlp {
    /// The solver.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Solver for Microlp {
    fn name(&self) -> &str {
        "microlp"
    }

    fn max_variables(&self) -> u64 {
        30_000
    }

    fn solve(
        &self,
        program: &Program,
        start: Option<&[f64]>,
        budget: &Budget,
    ) -> Result<Solution, SolverError> {
        let (budget, precision) = (budget.started(), Precision::of(program));
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let add = |variable: &crate::Variable| match variable.is_integer() {
            true => {
                problem.add_integer_var(precision.in_units(variable.cost()), (0, variable.upper() as i32))
            }
            false => problem.add_var(precision.in_units(variable.cost()), (0.0, variable.upper())),
        };
        let variables: Vec<_> = program.variables().iter().map(add).collect();
        for constraint in program.constraints() {
            let terms = constraint.terms().iter().map(|&(id, factor)| (variables[id.index()], factor));
            let relation = match constraint.relation() {
                Relation::AtMost => ComparisonOp::Le,
                Relation::Equal => ComparisonOp::Eq,
            };
            problem.add_constraint(terms, relation, constraint.limit());
        }
        let mut nodes_left = budget.iterations().unwrap_or(u64::MAX);
        let mut options = SolveOptions::default();
        options.warm_start =
            start.map(|start| variables.iter().copied().zip(start.iter().copied()).collect());
        (options.time_limit, options.node_limit) = (budget.remaining(), Some(0));
        // By default it passes over what is better by less than a part in a billion.
        options.tolerances.prune_epsilon = ROUNDING / 10.0;

        let (clock, unit) = (budget.inner(), precision.unit());
        let enough = program.known_bound().map(|bound| bound / unit + SOLVER_TOLERANCE);
        watch(program, &budget, move |publish| {
            let mut result = problem.solve_with(options);
            loop {
                let outcome = match result {
                    Err(Error::Infeasible) => return Ok(Solution::infeasible()),
                    other => other?,
                };
                let solution = translate(&outcome, &variables, unit);
                let value = outcome.solution().map(|solution| solution.objective());
                let is_enough = enough.zip(value).is_some_and(|(enough, value)| value <= enough);
                let is_paused = outcome.termination_reason() == TerminationReason::NodeLimit;
                if !is_paused || is_enough || nodes_left == 0 || clock.is_spent() {
                    return Ok(solution);
                }
                publish(solution);
                let mut next = outcome.last_resume_options();
                (next.time_limit, next.node_limit) = (clock.remaining(), Some(SLICE.min(nodes_left)));
                nodes_left = nodes_left.saturating_sub(SLICE);
                result = outcome.resume_with(next);
            }
        })
    }
}

fn translate(outcome: &SolveOutcome, variables: &[microlp::Variable], unit: f64) -> Solution {
    let values = outcome.solution().map(|found| variables.iter().map(|&id| found.var_value(id)).collect());
    let solution = match values {
        Some(values) if outcome.is_optimal() => Solution::optimal(values),
        Some(values) => Solution::feasible(values),
        None => Solution::out_of_time(),
    };
    solution.with_bound(outcome.stats().best_bound.map(|bound| bound * unit))
}
