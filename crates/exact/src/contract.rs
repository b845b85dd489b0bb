//! Checks that a solver keeps the contract of its trait, against brute force on small random programs.
//!
//! ```
//! lightpath_exact::contract::check_solver(&lightpath_exact::Microlp::new())?;
//! # Ok::<(), lightpath_model::generators::Breach>(())
//! ```

use lightpath_model::generators::{Breach, check};
use lightpath_model::{Budget, CancelToken};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{Program, Relation, Solution, Solver, Status};

const CASES: u32 = 200;

/// Checks a solver. With no limit it finds the optimum or proves that there is no solution, with a start
/// and without, and gives the same answer twice. Stopped early, its values are still feasible, and its
/// status and bound still true.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_solver(solver: &(impl Solver + ?Sized)) -> Result<(), Breach> {
    check(CASES, &programs(), |program| {
        let solutions = solutions(&program);
        let optimum = solutions.iter().map(|values| program.objective(values)).reduce(f64::min);
        let solve = |start: Option<&Vec<f64>>, budget: &Budget| -> Result<Solution, TestCaseError> {
            let failed = |error: &dyn std::fmt::Display| TestCaseError::fail(error.to_string());
            let answer =
                solver.solve(&program, start.map(Vec::as_slice), budget).map_err(|error| failed(&error))?;
            let best = solutions.iter().find(|values| Some(program.objective(values)) == optimum);
            answer.clone().checked(&program, best.map(Vec::as_slice)).map_err(|error| failed(&error))?;
            Ok(answer)
        };
        let expected = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        for start in [None, solutions.last()] {
            let answer = solve(start, &Budget::new())?;
            prop_assert_eq!(answer.status(), expected, "it must finish when it has no limit");
            prop_assert_eq!(&answer, &solve(start, &Budget::new())?, "it must give the same answer twice");
        }
        let token = CancelToken::new();
        token.cancel();
        solve(None, &Budget::new().with_cancel(token))?;
        solve(None, &Budget::new().with_iterations(1))?;
        Ok(())
    })
}

/// Small integer variables, and one real one that pays for what a constraint exceeds.
fn programs() -> impl Strategy<Value = Program> {
    let row = (vec(-4..=6_i32, 6), proptest::bool::weighted(0.2), -2..=9_i32);
    (vec((1..=3_u8, -9..=9_i32), 1..=6), vec(row, 1..=4)).prop_map(|(variables, rows)| {
        let mut program = Program::new();
        let ids: Vec<_> = variables
            .iter()
            .map(|&(upper, cost)| program.integer("x", upper.into(), f64::from(cost) / 2.0))
            .collect();
        let terms =
            |factors: &[i32]| ids.iter().zip(factors).map(|(&id, &factor)| (id, factor.into())).collect();
        let slack = program.real("slack", 1.0);
        program.cover("first", terms(&rows[0].0), rows[0].2.into(), (slack, 2.0));
        for (factors, is_equal, limit) in &rows[1..] {
            let relation = if *is_equal { Relation::Equal } else { Relation::AtMost };
            program.require("row", terms(factors), relation, (*limit).into());
        }
        program
    })
}

/// Every solution, with the real variable as small as it can be.
fn solutions(program: &Program) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new()];
    for variable in program.variables() {
        let values = 0..=if variable.is_integer() { variable.upper() as u32 } else { 0 };
        points = values
            .flat_map(|value| points.iter().map(move |point| [&point[..], &[value.into()]].concat()))
            .collect();
    }
    points.iter_mut().for_each(|point| program.complete(point));
    points.retain(|point| program.check(point).is_ok());
    points
}
