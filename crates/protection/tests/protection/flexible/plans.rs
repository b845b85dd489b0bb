use lightpath_model::generators::{Generator, Variation, config, simple_routes};
use lightpath_model::*;
use lightpath_protection::*;
use lightpath_routing::{RoutePair, TwoStep};
use lightpath_wavelength::LastFit;
use proptest::prelude::*;
use proptest::sample::select;

use super::{demand, everything, network, with_pool};

fn search(instance: &Instance, protection: Protection) -> Plan {
    let options = PlanOptions::new(protection).with_budget(Budget::new().with_iterations(300));
    let plan = Search::new().plan(instance, &options).unwrap();
    verify(instance, &plan).unwrap();
    plan
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn every_combination_gives_a_valid_plan_with_a_valid_bound(
        instance in everything().instances(),
        protection in select(Protection::ALL),
        objective in select(Objective::ALL),
        best_effort: bool,
        has_strategies: bool,
    ) {
        let options = PlanOptions::new(protection).with_objective(objective).with_best_effort(best_effort);
        let options = options.with_threads(1).with_budget(Budget::new().with_iterations(150));
        let greedy = if has_strategies { Greedy::new().with_policy(LastFit).with_pair_router(TwoStep::new()) } else { Greedy::new() };
        let mut first = greedy.plan(&instance, &options)?;
        let second = Search::new().with_start(greedy).plan(&instance, &options)?;
        let [before, after] = [verify(&instance, &first)?, verify(&instance, &second)?];
        prop_assert!((after.blocked, after.value(objective)) <= (before.blocked, before.value(objective) * (1.0 + 1e-9)));

        let bound = add_lower_bound(&instance, &mut first, &options.with_budget(Budget::new().with_iterations(10)))?;
        verify(&instance, &first)?;
        prop_assert!(before.blocked > 0 || bound <= after.value(objective) * (1.0 + 1e-9), "{bound} {after:?}");
    }

    #[test]
    fn with_ample_spectrum_a_plan_that_shares_nothing_is_optimal(
        instance in Generator::new().with_all_extensions().without(Variation::Classes).with(Variation::Ducts)
            .with(Variation::Bidirectional).with(Variation::Costs).with(Variation::FixedRoutes).instances(),
        protection in select(&[Protection::None, Protection::Dedicated][..]),
    ) {
        let unlimited = |node: Node| if node.regenerators() == Pool::NONE { node } else { node.with_regenerators(Pool::Unlimited) };
        let instance = instance.with_network(instance.network().to_builder().map_nodes(unlimited).build()?)?;
        let network = instance.network();
        let least = instance.demands().iter().filter_map(|demand| {
            let (shapes, all) = (Shapes::of(network, demand.signal()), simple_routes(network, demand.from(), demand.to()));
            let routes = demand.routes().map_or_else(|| all.collect(), <[Route]>::to_vec);
            let lit: Vec<_> = routes.into_iter().filter_map(|r| Some((shapes.least_cost(network, &r)?, r))).collect();
            let pairs = lit.iter().flat_map(|a| lit.iter().map(move |b| (a, b)));
            let disjoint = pairs.filter(|(a, b)| RoutePair::new(a.1.clone(), b.1.clone()).shared_failures(network).is_empty());
            match protection {
                Protection::None => lit.iter().map(|route| route.0).reduce(f64::min),
                _ => disjoint.map(|(a, b)| a.0 + b.0).reduce(f64::min),
            }
        });
        let figures = verify(&instance, &Greedy::new().plan(&instance, &PlanOptions::new(protection))?)?;
        prop_assert_eq!(figures.served, least.clone().count());
        let least: f64 = least.sum();
        prop_assert!((figures.cost - least).abs() <= 1e-7 * least, "{} {least}", figures.cost);
    }
}

#[test]
fn other_planners_refuse_each_extension() {
    /// A planner that has never heard of format 2.
    struct Old;
    impl Planner for Old {
        fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
            self.check_support(instance, options)?;
            Greedy::new().plan(instance, options)
        }
    }
    let links = [("A", "B", 1.0), ("A", "B", 1.0)];
    let (plain, pooled) = (network(&links, |_| ()), network(&links, |b| with_pool(b, "A", Pool::Unlimited)));
    let one = demand(&plain, "A", "B");
    let cases = [
        (Extension::FlexibleGrid, &plain, one.clone().with_slots(2)),
        (Extension::Reach, &plain, one.clone().with_reach_km(5.0)),
        (Extension::Classes, &plain, one.clone().with_protection(Protection::Dedicated)),
        (Extension::Regenerators, &pooled, one),
    ];
    for (extension, network, demand) in cases {
        let instance = Instance::new(network.clone(), [demand]).unwrap();
        for planner in
            [&Old as &dyn Planner, &ThreeStage::new(), &ColouringPlanner::new(), &ColouringPlanner::jwa()]
        {
            let refusal = planner.plan(&instance, &PlanOptions::new(Protection::Dedicated)).unwrap_err();
            assert!(
                matches!(refusal, PlanError::Unsupported { feature, .. } if feature == Feature::Extension(extension))
            );
            assert!(!planner.supports(Feature::Extension(extension)));
        }
    }
}

#[test]
fn each_lightpath_takes_its_own_best_mode() {
    let network = network(&[("A", "B", 500.0), ("A", "C", 500.0), ("C", "B", 500.0)], |builder| {
        builder.add_mode(Mode::new("short", 400.0).with_slots(6).with_reach_km(600.0));
        builder.add_mode(Mode::new("long", 200.0).with_slots(6).with_reach_km(3000.0));
    });
    let instance = Instance::new(network.clone(), [demand(&network, "A", "B").with_gbps(400.0)]).unwrap();
    let plan = search(&instance, Protection::Shared);
    let modes =
        plan.connections()[0].lightpaths().map(|path| network.mode_name(path.tuning().mode().unwrap()));
    assert!(modes.eq(["short", "long"]));
    assert_eq!((plan.summary().cost, plan.summary().optimal), (30.0, true));
}

#[test]
fn it_regenerates_where_a_narrower_mode_pays_for_it() {
    for (cost, regenerators) in [(11.0, 1), (13.0, 0)] {
        let network = network(&[("A", "B", 500.0), ("B", "C", 500.0)], |builder| {
            builder.add_mode(Mode::new("short", 400.0).with_slots(6).with_reach_km(600.0));
            builder.add_mode(Mode::new("long", 200.0).with_slots(6));
            with_pool(builder.regenerator_cost(cost), "B", Pool::Unlimited);
        });
        let instance = Instance::new(network.clone(), [demand(&network, "A", "C").with_gbps(400.0)]).unwrap();
        assert_eq!(search(&instance, Protection::None).summary().regenerators, regenerators);
    }
}

#[test]
fn a_converter_joins_two_links_that_have_no_wavelength_in_common() {
    let network = network(&[("A", "B", 1.0), ("B", "C", 1.0)], |builder| {
        let mut lacking = (0..).map(Wavelength::new);
        builder.wavelengths(2).map_links(|link| link.with_unavailable(lacking.next()));
        with_pool(builder, "B", Pool::AtMost(1));
    });
    let instance = Instance::new(network.clone(), [demand(&network, "A", "C")]).unwrap();
    assert_eq!(search(&instance, Protection::None).summary().cost, 3.0);
}

#[test]
fn blocked_connections_name_the_reach_or_the_pool() {
    let links = [("A", "B", 900.0), ("B", "C", 800.0), ("A", "C", 2500.0)];
    let blocked = |pool, protection| {
        let network = network(&links, |builder| with_pool(builder.reach_km(1000.0), "B", pool));
        let instance = Instance::new(network.clone(), [demand(&network, "A", "C").with_count(3)]).unwrap();
        let entry = search(&instance, protection).blocked()[0].clone();
        (entry.count(), entry.reason(), entry.detail().to_owned())
    };
    let detail = "the shortest route is 1700 km long, and the reach is 1000 km";
    assert_eq!(blocked(Pool::NONE, Protection::None), (3, BlockReason::OutOfReach, detail.into()));
    let detail = "the shortest pair has a route of 2500 km, and the reach is 1000 km";
    assert_eq!(blocked(Pool::NONE, Protection::Shared), (3, BlockReason::OutOfReach, detail.into()));
    let detail = "the regenerators at node \"B\" are used up";
    assert_eq!(blocked(Pool::AtMost(2), Protection::None), (1, BlockReason::NoRegenerator, detail.into()));
}

#[test]
fn shared_backups_of_different_widths_overlap_in_part_across_a_word() {
    let links = [
        ("A", "B", 1.0),
        ("C", "D", 1.0),
        ("A", "C", 1.0),
        ("B", "D", 1.0),
        ("A", "X", 1.0),
        ("X", "B", 1.0),
    ];
    let network = network(&links, |builder| _ = builder.wavelengths(130).bidirectional(true));
    let demands = [demand(&network, "A", "B").with_slots(70), demand(&network, "C", "D").with_slots(45)];
    let instance = Instance::new(network, demands).unwrap();
    // Both backups take A-X-B, where the narrower lies within the wider.
    assert_eq!(
        search(&instance, Protection::Shared).summary().wavelength_links,
        2 * (70 + 45 + 2 * 70 + 2 * 45)
    );
}
