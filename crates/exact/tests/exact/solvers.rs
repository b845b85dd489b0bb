//! The solvers' contract, and what happens when a solver breaks it.

use std::error::Error;

use lightpath_exact::contract::check_solver;
use lightpath_exact::{ExactError, Formulation, Ilp, Microlp, Program, Solution, Solver, Status};
use lightpath_model::{Budget, CancelToken, Link, Network, Stop};
use lightpath_protection::{Greedy, PlanError, PlanOptions, Planner};

use crate::cases::six_nodes;

/// The default solver, with its answers changed.
struct Tampered(fn(&Program, Solution) -> Solution);

impl Solver for Tampered {
    fn solve(
        &self,
        program: &Program,
        start: Option<&[f64]>,
        budget: &Budget,
    ) -> Result<Solution, Box<dyn Error + Send + Sync>> {
        Ok(self.0(program, Microlp::new().solve(program, start, budget)?))
    }
}

const LIARS: [Tampered; 6] = [
    Tampered(|program, _| Solution::optimal(vec![0.0; program.variables().len()])),
    Tampered(|program, _| Solution::feasible(vec![0.5; program.variables().len()])),
    Tampered(|program, _| Solution::feasible(vec![f64::NAN; program.variables().len()])),
    Tampered(|_, _| Solution::optimal(vec![1.0])),
    Tampered(|_, _| Solution::infeasible()),
    Tampered(|_, _| Solution::out_of_time().with_bound(1e6)),
];

#[test]
fn the_solvers_keep_the_contract() {
    check_solver(&Microlp::new()).unwrap();
    #[cfg(feature = "highs")]
    check_solver(&lightpath_exact::Highs::new()).unwrap();
}

#[test]
fn the_check_catches_wrong_solvers() {
    assert!(LIARS.iter().all(|liar| check_solver(liar).is_err()));
    assert!(check_solver(&Tampered(|_, _| Solution::out_of_time())).is_err());
}

#[test]
fn a_wrong_answer_never_becomes_a_plan() {
    for liar in LIARS {
        let ilp = Ilp::new(Formulation::Ilp5).with_solver(liar).with_start(Greedy::new());
        match ilp.plan(&six_nodes(48, 16), &PlanOptions::default()) {
            Err(PlanError::Strategy { source, .. }) => assert!(source.is::<ExactError>()),
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_start_that_costs_nothing_is_not_given_up_for_a_dearer_solution() {
    struct IgnoresStart;
    impl Solver for IgnoresStart {
        fn solve(
            &self,
            program: &Program,
            _: Option<&[f64]>,
            budget: &Budget,
        ) -> Result<Solution, Box<dyn Error + Send + Sync>> {
            Microlp::new().solve(program, None, budget)
        }
    }
    // The program counts the routes that are missing, and here the start misses none.
    for count in 1..=4 {
        let mut builder = Network::builder();
        let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
        for index in 0..count {
            builder.add_link(Link::new(format!("L{index}"), a, b));
        }
        let ilp = Ilp::new(Formulation::Ilp3).with_solver(IgnoresStart);
        let found = ilp.disjoint_routes(&builder.build().unwrap(), a, b, &Budget::new()).unwrap();
        assert_eq!((found.routes.len(), found.bound, found.status), (count, count, Status::Optimal));
    }
}

#[test]
fn every_program_starts_from_the_heuristics_plan() {
    struct NeedsStart;
    impl Solver for NeedsStart {
        fn solve(
            &self,
            program: &Program,
            start: Option<&[f64]>,
            _: &Budget,
        ) -> Result<Solution, Box<dyn Error + Send + Sync>> {
            // With a true bound that the start does not meet, every stage runs.
            let values = program.check(start.ok_or("no start")?)?;
            Ok(Solution::feasible(values).with_bound(0.0))
        }
    }
    let fixed = six_nodes(48, 16);
    let free = fixed
        .demands()
        .iter()
        .take(5)
        .map(|d| lightpath_model::Demand::new(d.name(), d.from(), d.to()).with_count(2));
    for instance in [&fixed, &fixed.with_demands(free).unwrap()] {
        for (&formulation, &objective) in
            Formulation::ALL.iter().flat_map(|f| lightpath_model::Objective::ALL.iter().map(move |o| (f, o)))
        {
            for &protection in lightpath_model::Protection::ALL {
                let ilp = Ilp::new(formulation).with_solver(NeedsStart).with_start(Greedy::new());
                match ilp.solve(instance, &crate::options(protection, objective)) {
                    Err(PlanError::Unsupported { .. }) => {}
                    other => assert_eq!(other.unwrap().status, Status::Feasible),
                }
            }
        }
    }
}

#[test]
fn cancelling_a_run_leaves_a_valid_plan() {
    let token = CancelToken::new();
    let canceller = token.clone();
    let budget = Budget::new().with_cancel(token).with_progress(move |progress| {
        if progress.stage == "solving" {
            canceller.cancel();
        }
    });
    let fixed = six_nodes(48, 16);
    let free =
        fixed.demands().iter().map(|d| lightpath_model::Demand::new(d.name(), d.from(), d.to()).with_rate(9));
    let (instance, options) = (fixed.with_demands(free).unwrap(), PlanOptions::default().with_budget(budget));
    let outcome = Ilp::new(Formulation::Ilp2).with_start(Greedy::new()).solve(&instance, &options).unwrap();
    assert_eq!((outcome.status, outcome.plan.connections().len()), (Status::Feasible, 15));
    assert_eq!(outcome.plan.summary().stopped(), Some(Stop::Cancelled));
}

#[test]
fn a_solver_that_gives_up_without_a_start_is_out_of_time() {
    let ilp = Ilp::new(Formulation::Ilp5)
        .with_solver(Tampered(|_, _| Solution::out_of_time()))
        .with_start(Greedy::new());
    let outcome = ilp.solve(&six_nodes(48, 2), &PlanOptions::default()).unwrap();
    assert_eq!((outcome.status, outcome.plan.blocked().is_empty()), (Status::OutOfTime, false));
}
