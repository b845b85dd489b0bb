//! What a plan says about itself, and the numbers that it uses.

use std::time::Duration;

use lightpath_grooming::Grooming;
use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::*;
use lightpath_protection::*;
use lightpath_routing::{PairRouter, RoutePair, RouteQuery, RoutingError, RoutingScratch, Suurballe};
use proptest::prelude::*;
use proptest::sample::select;

use super::brute_force::all_plans;
use super::{torus, whole_wavelengths};

fn tiny(costs: Variation) -> BoxedStrategy<Instance> {
    let generator =
        Generator::new().with(costs).with(Variation::ParallelLinks).with(Variation::Bidirectional);
    let is_small = |instance: &Instance| instance.network().link_count() <= 5;
    generator.with_nodes(3..=4).with_demands(1..=2).instances().prop_filter("small", is_small).boxed()
}

fn moves(protection: Protection, count: u64) -> PlanOptions {
    PlanOptions::new(protection).with_budget(Budget::new().with_iterations(count))
}

fn planners() -> [Box<dyn Planner>; 6] {
    let [plain, jwa, swa] =
        [ColouringPlanner::new(), ColouringPlanner::jwa(), ColouringPlanner::swa()].map(Box::new);
    [Box::new(Search::new()), Box::new(Greedy::new()), Box::new(ThreeStage::new()), plain, jwa, swa]
}

/// Links of these costs between two nodes, and connections from the first to the second.
fn bundle(costs: &[f64], count: u32) -> Instance {
    let mut builder = Network::builder();
    let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    for (index, &cost) in costs.iter().enumerate() {
        builder.add_link(Link::new(index.to_string(), a, b).with_cost(cost));
    }
    Instance::new(builder.build().unwrap(), [Demand::new("d", a, b).with_count(count)]).unwrap()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn optimal_is_true_at_any_costs(
        instance in prop_oneof![tiny(Variation::Costs), tiny(Variation::WideCosts), tiny(Variation::WideCosts)],
        protection in select(Protection::ALL),
        objective in select(Objective::ALL),
    ) {
        let values = all_plans(&instance, protection).into_iter().map(|figures| figures.value(objective));
        let optimum = values.fold(f64::INFINITY, f64::min);
        let plan = Search::new().plan(&instance, &moves(protection, 200).with_objective(objective))?;
        let (value, summary) = (verify(&instance, &plan)?.value(objective), plan.summary());
        prop_assert_eq!(summary.objective(), Some(objective));
        if summary.optimal {
            prop_assert!(value <= optimum * (1.0 + 1e-9), "{value} is called optimal, but {optimum} is possible");
            prop_assert_eq!(summary.lower_bound, Some(value));
        }
    }

    #[test]
    fn the_other_measure_breaks_ties(
        instance in tiny(Variation::Counts).prop_filter("few", |instance| instance.connection_count() <= 2),
        protection in select(Protection::ALL),
        counts_wavelengths: bool,
        is_limited: bool,
    ) {
        let rank = |figures: &Figures| match counts_wavelengths {
            true => (figures.wavelengths, figures.wavelength_links),
            false => (figures.wavelength_links, figures.wavelengths),
        };
        let best = all_plans(&instance, protection).iter().map(rank).min();
        let instance = if is_limited { instance.with_network(instance.network().with_wavelengths(40)?)? } else { instance };
        let objective = if counts_wavelengths { Objective::Wavelengths } else { Objective::WavelengthLinks };
        let plan = Search::new().plan(&instance, &PlanOptions::new(protection).with_objective(objective))?;
        prop_assert_eq!(Some(rank(&verify(&instance, &plan)?)), best);
    }

    #[test]
    fn without_a_count_every_planner_uses_the_lowest_numbers(
        instance in whole_wavelengths().without(Variation::FewWavelengths).without(Variation::Unavailable).instances(),
        protection in select(Protection::ALL),
    ) {
        let options = moves(protection, 100);
        for planner in planners().iter().filter(|planner| planner.check_support(&instance, &options).is_ok()) {
            let plan = planner.plan(&instance, &options)?;
            let paths = plan.connections().iter().flat_map(Connection::lightpaths);
            let span = paths.map(|path| path.wavelength().index() + 1).max().unwrap_or(0);
            prop_assert_eq!(span, verify(&instance, &plan)?.wavelengths, "{}", planner.name());
        }
    }
}

#[test]
fn a_plan_of_equal_cost_gets_as_few_wavelengths_as_its_busiest_fibre_needs() {
    let instance = torus(4);
    let plan = Search::new().plan(&instance, &moves(Protection::Shared, 20_000)).unwrap();
    let lit: std::collections::BTreeSet<Channel> = plan
        .connections()
        .iter()
        .flat_map(Connection::lightpaths)
        .flat_map(|p| p.channels(instance.network()))
        .collect();
    let load = |fibre| lit.iter().filter(|channel| channel.fibre() == FibreId::new(fibre)).count();
    let busiest = (0..instance.network().fibre_count()).map(load).max().unwrap();
    assert!(plan.summary().wavelengths <= busiest + 1, "{} for {busiest}", plan.summary().wavelengths);

    // Shortest routes alone can be packed into the 8 wavelengths of the bisection, or nearly.
    let plan = Search::new().plan(&instance, &PlanOptions::new(Protection::None)).unwrap();
    assert!(plan.summary().optimal && plan.summary().wavelengths <= 9, "{:?}", plan.summary());
}

#[test]
fn costs_that_are_rounded_are_noted_and_prove_nothing_false() {
    for planner in planners().iter().filter(|planner| planner.supports(Feature::Protection(Protection::None)))
    {
        let plan = planner.plan(&bundle(&[1.3, 1.0, 1e9], 1), &PlanOptions::new(Protection::None)).unwrap();
        assert!(plan.summary().notes.contains_key("cost_rounding"), "{}", planner.name());
        assert!(plan.summary().cost == 1.0 || !plan.summary().optimal);
        let plan = planner.plan(&bundle(&[1.3, 1.0, 1e8], 1), &PlanOptions::new(Protection::None)).unwrap();
        assert!(!plan.summary().notes.contains_key("cost_rounding") && plan.summary().cost == 1.0);
    }
}

#[test]
fn greedy_takes_another_route_to_avoid_primary_sharing() {
    let options = PlanOptions::new(Protection::None).with_objective(Objective::MLPS);
    // A second path on a fibre costs 3 more, so it pays to take the link of cost 3, but not that of 5.
    for (costs, value) in [([1.0, 1.0], 2.0), ([1.0, 3.0], 4.0), ([1.0, 5.0], 5.0)] {
        let instance = bundle(&costs, 2);
        let plan = Greedy::new().plan(&instance, &options).unwrap();
        assert_eq!(plan.figures(&instance).value(Objective::MLPS), value);
    }
}

#[test]
fn a_dear_link_that_nothing_uses_changes_nothing() {
    let instance = torus(4);
    let with_spur = |cost| {
        let mut builder = instance.network().to_builder();
        let end = builder.add_node("spur");
        builder.add_link(Link::new("spur", NodeId::new(0), end).with_cost(cost));
        let spurred = instance.with_network(builder.build().unwrap()).unwrap();
        Search::new().plan(&spurred, &moves(Protection::Shared, 10_000)).unwrap().summary().cost
    };
    assert!(with_spur(1000.0) <= 1.01 * with_spur(1.0));
}

#[test]
fn a_stopped_run_still_plans_and_says_that_it_was_stopped() {
    let (instance, token) = (torus(3), CancelToken::new());
    token.cancel();
    for planner in planners() {
        let protection =
            if planner.name() == "colouring" { Protection::Dedicated } else { Protection::Shared };
        let options = PlanOptions::new(protection);
        assert_eq!(planner.plan(&instance, &moves(protection, 100)).unwrap().summary().stopped(), None);
        let plan =
            planner.plan(&instance, &options.with_budget(Budget::new().with_cancel(token.clone()))).unwrap();
        assert_eq!(verify(&instance, &plan).unwrap().blocked, 0, "{}", planner.name());
        assert_eq!(plan.summary().stopped(), Some(Stop::Cancelled), "{}", planner.name());
    }
    let no_time = PlanOptions::default().with_time_limit(Duration::ZERO);
    let cost = |planner: &dyn Planner, options| planner.plan(&instance, options).unwrap().summary().cost;
    assert!(cost(&Search::new(), &no_time) <= cost(&Greedy::new(), &PlanOptions::default()));
    assert_eq!(
        ThreeStage::new().plan(&instance, &no_time).unwrap().summary().stopped(),
        Some(Stop::TimeLimit)
    );
}

#[test]
fn a_router_is_not_blamed_for_the_time_that_ran_out() {
    /// Answers the first demand, and uses up every budget after that.
    struct Slow;
    impl PairRouter for Slow {
        fn pair(
            &self,
            query: &RouteQuery<'_>,
            scratch: &mut RoutingScratch,
            budget: &Budget,
        ) -> Result<RoutePair, RoutingError> {
            if query.to() == NodeId::new(1) && query.from() == NodeId::new(0) {
                return Suurballe::new().pair(query, scratch, budget);
            }
            std::thread::sleep(budget.remaining().unwrap() + Duration::from_millis(1));
            Err(RoutingError::NotFound)
        }
    }
    let options = PlanOptions::default().with_time_limit(Duration::ZERO).with_threads(1);
    let plan = Greedy::new().with_pair_router(Slow).plan(&torus(3), &options).unwrap();
    assert_eq!((plan.connections().len(), plan.summary().stopped()), (1, Some(Stop::TimeLimit)));
    assert!(plan.blocked().iter().all(|entry| entry.detail().contains("was stopped")));
}

#[test]
fn a_search_names_the_call_that_makes_it_groom_and_keeps_it() {
    let whole = bundle(&[1.0, 1.0], 1);
    let network = whole.network().to_builder().wavelength_capacity(4).build().unwrap();
    let instance = Instance::new(network, [whole.demands()[0].clone().with_rate(1).with_count(4)]).unwrap();
    let refusal = Search::new().plan(&instance, &PlanOptions::default()).unwrap_err().to_string();
    assert!(refusal.contains("with_accounting") && !refusal.ends_with("`search` can"), "{refusal}");
    let search = Search::new().with_accounting(Grooming::Mixed).with_start(Greedy::new());
    assert_eq!(search.plan(&instance, &PlanOptions::default()).unwrap().summary().wavelength_links, 2);
}
