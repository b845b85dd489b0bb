//! The models against each other, against the heuristics and against brute force.

use lightpath_exact::{Formulation, Solver, Status};
use lightpath_model::generators::{Generator, Variation, config, simple_routes};
use lightpath_model::*;
use lightpath_protection::{
    ColouringPlanner, Greedy, PlanError, PlanOptions, Planner, Search, ThreeStage, lower_bound,
};
use lightpath_routing::RoutePair;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{ilp, options, settle, solver};

fn small() -> Generator {
    let all = Generator::all_features().without(Variation::Mcfp).without(Variation::Counts);
    all.with_nodes(3..=5).with_demands(1..=3)
}

fn plentiful() -> Generator {
    small().without(Variation::FewWavelengths).without(Variation::Unavailable).without(Variation::Grooming)
}

fn cheapest_cost(instance: &Instance) -> f64 {
    instance.network().links().iter().map(Link::cost).fold(f64::MAX, f64::min)
}

/// An objective whose weight does not drown the costs, so that every optimum can be proven.
fn in_scale(objective: Objective, instance: &Instance) -> Objective {
    match objective {
        Objective::Mlps { weight } => Objective::Mlps { weight: weight * cheapest_cost(instance) },
        other => other,
    }
}

fn at_most(a: f64, b: f64) -> bool {
    a <= b * (1.0 + 1e-9)
}

/// The best value of any plan with one backup each that passes the verifier, by trying all of them.
fn brute_force(
    instance: &Instance,
    options: &PlanOptions,
    wanted: &[DemandId],
    so_far: &[Connection],
) -> Option<f64> {
    let network = instance.network();
    let missing = |(id, demand): (DemandId, &Demand)| {
        let count =
            demand.count() - so_far.iter().filter(|connection| connection.demand() == id).count() as u32;
        (count > 0).then(|| Blocked::new(id, count, BlockReason::NotFound))
    };
    let blocked = instance.demand_ids().zip(instance.demands()).filter_map(missing).collect();
    let figures =
        verify(instance, &Plan::new(instance, options.protection(), so_far.to_vec(), blocked)).ok()?;
    let Some((&id, rest)) = wanted.split_first() else { return Some(figures.value(options.objective())) };
    let demand = instance.demand(id)?;
    let on_all = |route: Route| {
        (0..network.wavelength_limit()).map(move |w| Lightpath::new(route.clone(), Wavelength::new(w)))
    };
    let paths: Vec<_> = simple_routes(network, demand.from(), demand.to()).flat_map(on_all).collect();
    let pairs = paths
        .iter()
        .flat_map(|a| paths.iter().map(|b| Connection::new(id, a.clone()).with_backup(b.clone())));
    pairs
        .filter_map(|next| brute_force(instance, options, rest, &[so_far, &[next]].concat()))
        .reduce(f64::min)
}

/// The best value of any plan that serves all but what `plan` has proven to be hopeless.
fn optimum(instance: &Instance, options: &PlanOptions, plan: &Plan) -> Option<f64> {
    let is_proof =
        |entry: &Blocked| matches!(entry.reason(), BlockReason::NoRoute | BlockReason::NoDisjointPair);
    let is_hopeless =
        |id: DemandId| plan.blocked().iter().any(|entry| entry.demand() == id && is_proof(entry));
    let copies = |id: DemandId| std::iter::repeat_n(id, instance.demand(id).unwrap().count() as usize);
    let wanted: Vec<_> = instance.demand_ids().filter(|&id| !is_hopeless(id)).flat_map(copies).collect();
    brute_force(instance, options, &wanted, &[])
}

/// At most two connections, on so many wavelengths.
fn cut_down(instance: &Instance, wavelengths: usize) -> Instance {
    let most = if instance.demands().len() == 1 { 2 } else { 1 };
    let demands = instance.demands().iter().map(|demand| demand.clone().with_count(demand.count().min(most)));
    Instance::new(instance.network().with_wavelengths(wavelengths).unwrap(), demands).unwrap()
}

fn most_disjoint(network: &Network, routes: &[Route]) -> usize {
    let with = |(position, first): (usize, &Route)| {
        let apart = |other: &&Route| {
            RoutePair::new(first.clone(), (*other).clone()).shared_failures(network).is_empty()
        };
        1 + most_disjoint(network, &routes[position + 1..].iter().filter(apart).cloned().collect::<Vec<_>>())
    };
    routes.iter().enumerate().map(with).max().unwrap_or(0)
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn ilp1_and_ilp3_equal_dedicated_greedy(instance in plentiful().with(Variation::Counts).instances()) {
        let options = options(Protection::Dedicated, Objective::WavelengthLinks);
        let greedy = Greedy::new().plan(&instance, &options).unwrap();
        for formulation in [Formulation::Ilp1, Formulation::Ilp3] {
            let plan = settle(formulation, &instance, &options).plan;
            let (cost, expected) = (plan.summary().cost, greedy.summary().cost);
            prop_assert!(at_most(cost, expected) && at_most(expected, cost), "{formulation}: {cost}, not {expected}");
            prop_assert_eq!(plan.connections().len(), greedy.connections().len());
            prop_assert!(plan.summary().optimal);
        }
    }

    #[test]
    fn more_freedom_is_never_dearer(instance in plentiful().instances(), objective in select(Objective::ALL)) {
        let objective = in_scale(objective, &instance);
        let options = options(Protection::Shared, objective);
        let ladder = [Formulation::Ilp2, Formulation::Ilp4, Formulation::Ilp5];
        let mut plans = ladder.map(|formulation| settle(formulation, &instance, &options).plan).to_vec();
        let quick = options.clone().with_budget(Budget::new().with_iterations(300));
        let heuristics: [&dyn Planner; 4] = [&Greedy::new(), &ThreeStage::new(), &ColouringPlanner::jwa(), &Search::new()];
        plans.extend(heuristics.iter().filter_map(|planner| planner.plan(&instance, &quick).ok()));
        for (position, plan) in plans.iter().enumerate().skip(1) {
            let [better, other] = [&plans[usize::from(position == 2)], plan].map(|plan| plan.figures(&instance));
            prop_assert!(better.served >= other.served);
            prop_assert!(better.served > other.served || at_most(better.value(objective), other.value(objective)), "plan {position}");
        }
    }

    #[test]
    fn the_bound_without_a_solver_never_exceeds_the_optimum(instance in small().instances(), objective in select(Objective::ALL)) {
        let objective = in_scale(objective, &instance);
        // A second backup that is never used makes the bound cover failure-dependent plans, and lifts the
        // plan's value, at which the bound would stop.
        let options = options(Protection::Shared, objective);
        // A few groomed cases would take the solver many minutes.
        let brief = options.clone().with_budget(Budget::new().with_iterations(500));
        let outcome = ilp(Formulation::Ilp2).solve(&instance, &brief).unwrap();
        prop_assume!(matches!(outcome.status, Status::Optimal | Status::Infeasible));
        let (Some(optimum), Some(first)) = (outcome.bound, outcome.plan.connections().first()) else { return Ok(()) };
        let wider = instance.with_network(instance.network().with_wavelengths(4096).unwrap()).unwrap();
        let mut connections = outcome.plan.connections().to_vec();
        connections[0] = first.clone().with_backup(Lightpath::new(first.working().route().clone(), Wavelength::new(4095)));
        let dearer = Plan::new(&wider, Protection::Shared, connections, outcome.plan.blocked().to_vec());
        let bound = lower_bound(&wider, &dearer, &options).unwrap();
        prop_assert!(bound > 0.0 && at_most(bound, optimum), "{bound} > {optimum}");
    }

    #[test]
    fn single_backup_models_equal_brute_force(
        instance in small().with(Variation::Counts).without(Variation::Bridges).with_nodes(3..=4).with_demands(1..=2).instances(),
        wavelengths in 1..=2_usize,
        objective in select(Objective::ALL),
    ) {
        let objective = in_scale(objective, &instance);
        let instance = cut_down(&instance, wavelengths);
        let models = [
            (Formulation::Ilp1, Protection::Dedicated),
            (Formulation::Grooming, Protection::Dedicated),
            (Formulation::Ilp5, Protection::Shared),
        ];
        for (formulation, protection) in models {
            let options = options(protection, objective);
            let outcome = ilp(formulation).with_routes(100).solve(&instance, &options).unwrap();
            match optimum(&instance, &options, &outcome.plan) {
                None => prop_assert_eq!(outcome.status, Status::Infeasible),
                Some(best) => {
                    let value = outcome.plan.figures(&instance).value(objective);
                    prop_assert_eq!(outcome.status, Status::Optimal);
                    prop_assert!(at_most(value, best) && at_most(best, value), "{formulation}: {value}, not {best}");
                }
            }
        }
    }

    #[test]
    fn plans_take_the_lowest_numbers(
        instance in plentiful().with(Variation::Counts).with_nodes(3..=4).instances(),
        formulation in select(Formulation::ALL),
    ) {
        for protection in [Protection::Dedicated, Protection::Shared] {
            let options = options(protection, Objective::WavelengthLinks).with_budget(Budget::new().with_iterations(50));
            let Ok(plan) = ilp(formulation).plan(&instance, &options) else { continue };
            let mut paths = plan.connections().iter().flat_map(Connection::lightpaths);
            prop_assert!(paths.all(|path| path.wavelength().index() < plan.summary().wavelengths));
        }
    }

    #[test]
    fn the_whole_program_has_the_optimum_that_the_stages_find(
        instance in small().with_nodes(3..=4).instances(),
        wavelengths in 1..=3_usize,
        formulation in select(Formulation::ALL),
        objective in select(Objective::ALL),
    ) {
        let objective = in_scale(objective, &instance);
        let instance = instance.with_network(instance.network().with_wavelengths(wavelengths).unwrap()).unwrap();
        for protection in [Protection::Dedicated, Protection::Shared].into_iter().filter(|_| formulation != Formulation::Ilp3) {
            let options = options(protection, objective);
            let Ok(model) = ilp(formulation).model(&instance, &options) else { continue };
            if !model.program().variables().is_empty() {
                let direct = model.outcome(solver().solve(model.program(), None, &Budget::new()).unwrap()).unwrap();
                let staged = settle(formulation, &instance, &options);
                let [a, b] = [direct.bound, staged.bound].map(|bound| bound.unwrap_or(0.0));
                // An export keeps its dear links at their full cost, and so can prove less.
                if instance.network().links().iter().all(|link| link.cost() < 1e4 * cheapest_cost(&instance)) {
                    prop_assert_eq!(direct.status, staged.status);
                    prop_assert!(at_most(b, a), "{a} < {b}");
                }
                prop_assert!(at_most(a, b), "{a} > {b}");
            }
        }
    }

    #[test]
    fn the_most_disjoint_routes_equal_brute_force(network in small().networks()) {
        let (from, to) = (NodeId::new(0), NodeId::new(1));
        let ilp = lightpath_exact::Ilp::new(Formulation::Ilp3).with_solver(solver());
        let found = ilp.disjoint_routes(&network, from, to, &Budget::new()).unwrap();
        let most = most_disjoint(&network, &simple_routes(&network, from, to).collect::<Vec<_>>());
        prop_assert_eq!((found.routes.len(), found.bound, found.status), (most, most, Status::Optimal));
        prop_assert_eq!(most_disjoint(&network, &found.routes), most);
        prop_assert!(found.routes.iter().all(|route| route.check(&network, from, to).is_ok()));
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    #[ignore = "slow"]
    fn slow_claims_are_true_for_costs_of_any_size(
        instance in small().with(Variation::WideCosts).without(Variation::Bridges).with_nodes(3..=4).with_demands(1..=2).instances(),
        objective in select(&[Objective::WavelengthLinks, Objective::MLPS][..]),
        (formulation, protection) in select(&[
            (Formulation::Ilp1, Protection::Dedicated),
            (Formulation::Ilp3, Protection::Dedicated),
            (Formulation::Ilp5, Protection::Shared),
        ][..]),
    ) {
        let (instance, options) = (cut_down(&instance, 2), options(protection, objective));
        let outcome = match ilp(formulation).with_routes(100).solve(&instance, &options) {
            Err(PlanError::Unsupported { .. }) => return Ok(()),
            other => other.unwrap(),
        };
        let Some(best) = optimum(&instance, &options, &outcome.plan) else { return Ok(()) };
        let Some(bound) = outcome.bound else { return Ok(()) };
        let value = outcome.plan.figures(&instance).value(objective);
        let cheapest = cheapest_cost(&instance);
        prop_assert!(bound - best <= (1e-12 * best).min(cheapest / 2.0).max(4.0 * f64::EPSILON * best), "{bound} > {best}");
        prop_assert_eq!(outcome.status == Status::Optimal, bound == value);
        prop_assert!(formulation == Formulation::Ilp3 || at_most(value, best), "{value}, not {best}");
        prop_assert!(bound >= best * (1.0 - 1e-5), "{bound} is far below {best}");
    }
}
