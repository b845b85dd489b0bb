//! A demand's rules, against a list of all simple routes.

use lightpath::generators::{Generator, Variation, config, simple_routes};
use lightpath::online::{LiveNetwork, LiveOptions, Request};
use lightpath::protection::add_lower_bound;
use lightpath::*;
use proptest::prelude::*;
use proptest::sample::select;

/// The routes that the verifier takes for an unprotected connection under some rules, with their costs.
fn allowed_routes(instance: &Instance, demand: &Demand, rules: Rules) -> Vec<(Route, f64)> {
    let (network, demand) = (instance.network(), demand.clone().with_count(1).with_rules(rules));
    let (shapes, alone) =
        (Shapes::of(network, demand.signal()), instance.with_demands([demand.clone()]).unwrap());
    let with_cost = |route: Route| {
        let (_, path) = shapes.light(
            network,
            &route,
            |_, shape| Some((1.0, shape.at(Wavelength::new(0)))),
            |_| Some(1.0),
        )?;
        let plan =
            Plan::new(&alone, Protection::None, vec![Connection::new(DemandId::new(0), path)], Vec::new());
        let cost = shapes.least_cost(network, &route)?;
        verify(&alone, &plan).is_ok().then_some((route, cost))
    };
    simple_routes(network, demand.from(), demand.to()).filter_map(with_cost).collect()
}

/// Of one connection in the empty network, if it can be served.
fn least_cost(instance: &Instance, demand: &Demand, protection: Protection) -> Option<f64> {
    let workings = allowed_routes(instance, demand, demand.rules().clone());
    if protection == Protection::None {
        return workings.iter().map(|&(_, cost)| cost).reduce(f64::min);
    }
    let backups = allowed_routes(instance, demand, demand.rules().clone().with_via([]));
    let pairs = workings.iter().flat_map(|working| backups.iter().map(move |backup| (working, backup)));
    let apart = pairs.filter(|(working, backup)| {
        routing::RoutePair::new(working.0.clone(), backup.0.clone())
            .shared_failures(instance.network())
            .is_empty()
    });
    apart.map(|(working, backup)| working.1 + backup.1).reduce(f64::min)
}

/// With all the spectrum and the regenerators that any plan may want.
fn ample() -> impl Strategy<Value = Instance> {
    use Variation::*;
    let variations = [
        Bridges,
        ParallelLinks,
        Costs,
        Ducts,
        NodeFailures,
        Bidirectional,
        FixedRoutes,
        Modes,
        Reach,
        Regenerators,
        Rules,
    ];
    variations.into_iter().fold(Generator::new(), Generator::with).instances().prop_map(|instance| {
        let unlimited = |node: Node| match node.regenerators() {
            Pool::NONE => node,
            _ => node.with_regenerators(Pool::Unlimited),
        };
        instance.with_network(instance.network().to_builder().map_nodes(unlimited).build().unwrap()).unwrap()
    })
}

fn with_everything() -> Generator {
    Generator::all_features().with_all_extensions().with(Variation::Rules)
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn with_ample_spectrum_all_are_served_that_can_be_and_at_the_least_cost(instance in ample(), protection in select(Protection::ALL)) {
        let options = PlanOptions::new(protection);
        let mut plan = Algorithm::Greedy.plan(&instance, &options)?;
        add_lower_bound(&instance, &mut plan, &options)?;
        let costs: Vec<_> = instance.demands().iter().map(|demand| least_cost(&instance, demand, protection)).collect();
        let blocked: Vec<_> = plan.blocked().iter().map(|entry| entry.demand().index()).collect();
        prop_assert_eq!(blocked, Vec::from_iter((0..costs.len()).filter(|&demand| costs[demand].is_none())));
        for entry in plan.blocked() {
            let demand = &instance.demands()[entry.demand().index()];
            let is_for_its_rules = least_cost(&instance, &demand.clone().with_rules(Rules::new()), protection).is_some();
            prop_assert_eq!(entry.reason() == BlockReason::NoAllowedRoute, is_for_its_rules, "{:?}", entry);
        }
        let least: f64 = costs.iter().flatten().sum();
        prop_assert!(plan.summary().lower_bound.unwrap() <= least * (1.0 + 1e-9));
        // A tie may force a wider mode on the shorter path.
        let is_widened = !instance.network().modes().is_empty() && instance.demands().iter().any(|demand| demand.rules().same_wavelength());
        if protection == Protection::None || protection == Protection::Dedicated && !is_widened {
            prop_assert!((plan.summary().cost - least).abs() <= 1e-9 * least, "{} for {least}", plan.summary().cost);
        }
    }

    #[test]
    fn every_search_keeps_to_the_rules_and_its_file_to_the_plan(
        instance in with_everything().instances(),
        protection in select(Protection::ALL),
        objective in select(Objective::ALL),
        best_effort: bool,
    ) {
        let options = PlanOptions::new(protection).with_objective(objective).with_best_effort(best_effort);
        let options = options.with_budget(Budget::new().with_iterations(150));
        let mut plan = Algorithm::Search.plan(&instance, &options)?;
        add_lower_bound(&instance, &mut plan, &options)?;
        verify(&instance, &plan)?;
        let read = io::parse_instance(io::instance_to_json(&instance).as_bytes(), &io::ReadOptions::new())?;
        prop_assert_eq!(read.instance(), &instance);
        prop_assert_eq!(io::parse_plan(io::plan_to_json(&instance, &plan).as_bytes(), &instance)?.blocked().to_vec(), plan.blocked());
    }

    #[test]
    fn a_repair_and_some_moves_keep_to_the_rules((instance, kept) in with_everything().circuits()) {
        let options = PlanOptions::new(kept.protection()).with_budget(Budget::new().with_iterations(30));
        let repaired = Pipeline::new(Algorithm::Greedy).with_repair(true).run(&instance, &options.clone().with_kept(kept))?.plan;
        let faults = audit(&instance, &repaired.clone().into()).faults().to_vec();
        prop_assert!(faults.is_empty(), "{faults:?}");
        let moved = Pipeline::new(Algorithm::Greedy).with_moves(3).run(&instance, &options.with_kept(repaired))?.plan;
        verify(&instance, &moved)?;
    }

    #[test]
    fn an_empty_live_network_serves_what_can_be_served(instance in ample(), protection in select(Protection::ALL)) {
        for demand in instance.demands() {
            let mut live = LiveNetwork::new(instance.network(), &LiveOptions::new(protection))?;
            let is_served = live.provision(&Request::for_demand(demand)).is_ok();
            prop_assert_eq!(is_served, least_cost(&instance, demand, protection).is_some(), "{}", demand.name());
            let (served, plan) = live.snapshot()?;
            verify(&served, &plan)?;
            prop_assert!(served.demands().iter().all(|own| own.rules() == demand.rules()));
        }
    }
}

/// A ring of A, B, C and D with links of 100 km, and a demand from A to B.
fn ring(rules: Rules) -> Result<Instance, ModelError> {
    let mut builder = Network::builder();
    let nodes = ["A", "B", "C", "D"].map(|name| builder.add_node(name));
    for (position, name) in ["AB", "BC", "CD", "DA"].into_iter().enumerate() {
        builder.add_link(Link::new(name, nodes[position], nodes[(position + 1) % 4]).with_length_km(100.0));
    }
    Instance::new(builder.build()?, [Demand::new("d", nodes[0], nodes[1]).with_rules(rules)])
}

#[test]
fn the_verifier_and_the_audit_name_each_broken_rule() {
    let (plain, c) = (ring(Rules::new()).unwrap(), NodeId::new(2));
    let path = |links: &[usize], wavelength| {
        let route =
            Route::from_links(plain.network(), NodeId::new(0), links.iter().copied().map(LinkId::new));
        Lightpath::new(route.unwrap(), Wavelength::new(wavelength))
    };
    let connection = Connection::new(DemandId::new(0), path(&[0], 0)).with_backup(path(&[3, 2, 1], 1));
    let plan = Plan::new(&plain, Protection::Dedicated, vec![connection], Vec::new());
    verify(&ring(Rules::new().with_max_hops(3).with_max_km(300.0)).unwrap(), &plan).unwrap();
    for (rules, words) in [
        (Rules::new().with_avoid([Failure::Node(c)]), "does not avoid node:C"),
        (Rules::new().with_via([c]), "via node \"C\""),
        (Rules::new().with_max_hops(2), "3 hops"),
        (Rules::new().with_max_km(299.9), "300 km"),
        (Rules::new().with_same_wavelength(true), "`same_wavelength`"),
    ] {
        let instance = ring(rules).unwrap();
        assert!(verify(&instance, &plan).unwrap_err().to_string().contains(words), "{words}");
        assert!(audit(&instance, &plan.clone().into()).faults()[0].describe(&instance).contains(words));
    }
}

#[test]
fn a_blocked_demand_names_the_rule_to_blame() {
    let via_c = || Rules::new().with_via([NodeId::new(2)]);
    for (rules, protection, detail) in [
        (via_c().with_max_km(250.0), Protection::Dedicated, "no two routes that fail apart keep to `max_km`"),
        (via_c().with_max_hops(2), Protection::None, "no route keeps to `via` together with `max_hops`"),
    ] {
        let instance = ring(rules).unwrap();
        let plan = plan(&instance, &PlanOptions::new(protection)).unwrap();
        assert_eq!((plan.blocked()[0].detail(), plan.format_version(&instance)), (detail, 3));
    }
}

#[test]
fn a_rule_that_makes_no_sense_is_refused_and_so_is_a_planner_that_cannot_keep_it() {
    let c = NodeId::new(2);
    for (rules, words) in [
        (
            Rules::new().with_via([c]).with_avoid([Failure::Node(c)]),
            "`via` has node \"C\", which is also avoided",
        ),
        (Rules::new().with_via([NodeId::new(9)]), "`via` refers to node number 9"),
        (Rules::new().with_via([c; 17]), "the limit is 16"),
        (Rules::new().with_avoid([Failure::Risk(RiskId::new(0))]), "`avoid` refers to risk"),
        (Rules::new().with_max_hops(0), "`max_hops` is 0"),
        (Rules::new().with_max_km(f64::NAN), "`max_km` is NaN"),
    ] {
        let error = ring(rules).unwrap_err().to_string();
        assert!(error.starts_with("demand \"d\"") && error.contains(words), "{error}");
    }
    let instance = ring(Rules::new().with_max_hops(3)).unwrap();
    for &algorithm in
        Algorithm::ALL.iter().filter(|&&own| own != Algorithm::Greedy && own != Algorithm::Search)
    {
        let refusal = algorithm.plan(&instance, &PlanOptions::default());
        assert!(matches!(refusal, Err(PlanError::Unsupported { .. })), "{algorithm}");
    }
    let arrival = sim::Arrival::new(0.0, 1.0, Request::for_demand(&instance.demands()[0]));
    assert!(sim::Trace::new([arrival]).unwrap_err().to_string().contains("rules"));
}
