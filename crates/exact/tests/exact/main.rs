//! The integer programs. With the feature `highs` they all run on HiGHS.

mod cases;
mod files;
mod properties;
mod solvers;

use lightpath_exact::{Formulation, Ilp, Outcome, Solver, Status};
use lightpath_model::{Instance, Objective, Protection};
use lightpath_protection::{Greedy, PlanOptions};

fn solver() -> impl Solver {
    #[cfg(feature = "highs")]
    return lightpath_exact::Highs::new();
    #[cfg(not(feature = "highs"))]
    lightpath_exact::Microlp::new()
}

/// With a poor start, so that the solver has the work to do.
fn ilp(formulation: Formulation) -> Ilp {
    Ilp::new(formulation).with_solver(solver()).with_start(Greedy::new())
}

fn options(protection: Protection, objective: Objective) -> PlanOptions {
    PlanOptions::new(protection).with_objective(objective).with_threads(1)
}

/// The outcome, which must be optimal or infeasible.
fn settle(formulation: Formulation, instance: &Instance, options: &PlanOptions) -> Outcome {
    let outcome = ilp(formulation).solve(instance, options).unwrap();
    assert!(
        matches!(outcome.status, Status::Optimal | Status::Infeasible),
        "{formulation}: {}",
        outcome.status
    );
    outcome
}
