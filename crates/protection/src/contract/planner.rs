use std::cell::Cell;

use lightpath_model::generators::{Breach, Generator, Variation, check, simple_routes};
use lightpath_model::{
    BlockReason, Blocked, Budget, Extension, Instance, Objective, Plan, Protection, Route, Shapes, verify,
};
use lightpath_routing::{RoutePair, RouteQuery};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestCaseResult;

use crate::error::{Feature, PlanError};
use crate::options::PlanOptions;
use crate::planner::Planner;
use crate::planners::Greedy;

const CASES: u32 = 96;

/// A breach prints this, so each option has its name there.
#[derive(Clone, Debug)]
struct Case {
    instance: Instance,
    protection: Protection,
    objective: Objective,
    best_effort: bool,
    keeps_half_a_plan: bool,
}

/// Checks a planner on small instances that mix all features, with a budget of 100 iterations.
///
/// It must refuse what it does not [support](Planner::supports), and otherwise return a plan that passes
/// the verifier, has the protection asked for, is best effort only if asked, keeps the kept connections,
/// gives `no-route`, `no-disjoint-pair`, `out-of-reach` and `no-allowed-route` only where they are true, and is the same on one
/// thread and on two. It must serve something. It meets only the extensions that it [honours](Planner::honours).
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_planner(planner: &(impl Planner + ?Sized)) -> Result<(), Breach> {
    let served = Cell::new(0);
    let run = |cases, all: Generator, supports: &dyn Fn(Feature) -> bool| {
        let optional = [
            (Feature::Grooming, Variation::Grooming),
            (Feature::Mcfp, Variation::Mcfp),
            (Feature::FixedRoutes, Variation::FixedRoutes),
        ];
        let lacking = optional.into_iter().filter(|&(feature, _)| !supports(feature));
        let generator = lacking.fold(all, |all, (_, variation)| all.without(variation));
        let protections = among(Protection::ALL, |protection| supports(Feature::Protection(protection)));
        let objectives = among(Objective::ALL, |objective| supports(Feature::Objective(objective)));
        let [best_effort, keeps] =
            [Feature::BestEffort, Feature::KeptPlan].map(|f| among(&[false, true], |on| !on || supports(f)));
        let asked = (
            generator.with_nodes(3..=6).with_demands(0..=5).instances(),
            protections,
            objectives,
            best_effort,
            keeps,
        );
        let asked = asked.prop_map(|(instance, protection, objective, best_effort, keeps_half_a_plan)| {
            Case { instance, protection, objective, best_effort, keeps_half_a_plan }
        });
        check(cases, &asked, |Case { instance, protection, objective, best_effort, keeps_half_a_plan }| {
            let options =
                PlanOptions::new(protection).with_objective(objective).with_best_effort(best_effort);
            let options = options.with_budget(Budget::new().with_iterations(100));
            let options = if keeps_half_a_plan {
                options.clone().with_kept(half_plan(&instance, &options)?)
            } else {
                options
            };
            served.set(served.get() + examine(planner, &instance, &options)?);
            Ok(())
        })
    };
    run(CASES, Generator::all_features(), &|feature| planner.supports(feature))?;
    run(CASES / 2, Generator::all_features(), &|_| true)?;
    let honoured = || Extension::ALL.iter().copied().filter(|&extension| planner.honours(extension));
    if honoured().next().is_some() {
        let extended = honoured().fold(Generator::all_features(), Generator::with_extension);
        run(2 * CASES, extended, &|feature| planner.supports(feature))?;
    }
    check(1, &Just(()), |()| {
        prop_assert!(served.get() > 0, "it never serves a connection");
        Ok(())
    })
}

/// One of the choices that are wanted, or of all if none is.
fn among<T: Copy + std::fmt::Debug + 'static>(choices: &[T], wanted: impl Fn(T) -> bool) -> BoxedStrategy<T> {
    let kept: Vec<T> = choices.iter().copied().filter(|&choice| wanted(choice)).collect();
    select(if kept.is_empty() { choices.to_vec() } else { kept }).boxed()
}

/// A valid plan for every other connection, or for none if the instance needs grooming.
fn half_plan(instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
    let whole = (!instance.needs_grooming()).then(|| Greedy::new().plan(instance, options)).transpose()?;
    let connections = whole.iter().flat_map(Plan::connections).step_by(2).cloned().collect();
    Ok(Plan::new(instance, options.protection(), connections, vec![])
        .with_best_effort(options.is_best_effort()))
}

/// Returns how many connections it serves.
fn examine(
    planner: &(impl Planner + ?Sized),
    instance: &Instance,
    options: &PlanOptions,
) -> Result<usize, TestCaseError> {
    let answer = planner.plan(instance, &options.clone().with_threads(1));
    if let Err(refusal) = planner.check_support(instance, options) {
        prop_assert!(
            matches!(answer, Err(PlanError::Unsupported { .. })),
            "it does not refuse, though {refusal}"
        );
        return Ok(0);
    }
    let plan = answer?;
    verify(instance, &plan)?;
    prop_assert_eq!(plan.protection(), options.protection(), "it plans another protection");
    prop_assert!(options.is_best_effort() || !plan.is_best_effort(), "it makes a best effort unasked");
    for kept in options.kept().map_or(&[][..], Plan::connections) {
        prop_assert!(plan.connections().contains(kept), "it moves or drops the kept {kept:?}");
    }
    plan.blocked().iter().try_for_each(|blocked| check_reason(instance, options, blocked))?;
    let again = planner.plan(instance, &options.clone().with_threads(2))?;
    prop_assert!(
        plan.connections() == again.connections(),
        "its plan differs on a second run, with two threads"
    );
    Ok(plan.connections().len())
}

fn check_reason(instance: &Instance, options: &PlanOptions, blocked: &Blocked) -> TestCaseResult {
    let (network, demand) = (instance.network(), &instance.demands()[blocked.demand().index()]);
    let all = || simple_routes(network, demand.from(), demand.to()).collect();
    let routes: Vec<Route> = demand.routes().map_or_else(all, <[Route]>::to_vec);
    let will_do = |first: &Route, second: &Route| {
        let shared = RoutePair::new(first.clone(), second.clone()).shared_failures(network);
        let exposure: f64 = shared.iter().map(|&failure| network.failure_weight(failure)).sum();
        options.protection_of(demand) == Protection::None
            || options.is_best_effort()
            || exposure <= network.allowed_exposure(demand.mcfp())
    };
    let shapes = Shapes::of(network, demand.signal());
    let lit: Vec<&Route> =
        routes.iter().filter(|route| shapes.least_cost(network, route).is_some()).collect();
    let query = RouteQuery::for_demand(network, demand);
    let allowed =
        |query: RouteQuery<'_>| Vec::from_iter(lit.iter().filter(|route| query.check_route(route).is_ok()));
    let (workings, backups) = (allowed(query), allowed(query.for_a_backup()));
    let has_a_pair = || workings.iter().any(|a| backups.iter().any(|b| will_do(a, b)));
    let is_true = match blocked.reason() {
        BlockReason::NoRoute => routes.is_empty(),
        BlockReason::NoDisjointPair => !has_a_pair(),
        BlockReason::NoAllowedRoute => !demand.rules().is_empty() && !has_a_pair(),
        BlockReason::OutOfReach => lit.len() < routes.len() && !has_a_pair(),
        BlockReason::NoRegenerator => network.has_limited_pools(),
        _ => true,
    };
    prop_assert!(is_true, "it blocks \"{}\" as `{}`, which is false", demand.name(), blocked.reason());
    Ok(())
}
