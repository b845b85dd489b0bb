//! The lower bounds, against brute force.

mod brute_force;

use std::sync::{Arc, Mutex};

use brute_force::{Choice, choices, least_value};
use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::*;
use lightpath_protection::{Greedy, PlanError, PlanOptions, Planner, Search, add_lower_bound, lower_bound};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// Up to `most` connections, each on its last choice of routes, and every lightpath on its own wavelength.
fn wasteful_plan(instance: &Instance, protection: Protection, best_effort: bool, most: usize) -> Plan {
    let network = instance.network();
    let is_open = |w: &Wavelength| network.links().iter().all(|link| !link.unavailable().contains(w));
    let mut wavelengths = (0..network.wavelength_limit()).map(Wavelength::new).filter(is_open);
    let (mut connections, mut blocked) = (Vec::new(), Vec::new());
    for (id, demand) in instance.demand_ids().zip(instance.demands()) {
        let choice = choices(network, demand, protection, best_effort).pop();
        for _ in 0..demand.count() {
            let mut light = |choice: &Choice| {
                let mut light = |route: &Route| Some(Lightpath::new(route.clone(), wavelengths.next()?));
                let connection =
                    Connection::new(id, light(&choice.working)?).with_unprotected(choice.lost.clone());
                choice.backup.iter().try_fold(connection, |with, route| Some(with.with_backup(light(route)?)))
            };
            match choice.as_ref().filter(|_| connections.len() < most).and_then(&mut light) {
                Some(connection) => connections.push(connection),
                None => blocked.push(Blocked::new(id, 1, BlockReason::NoDisjointPair)),
            }
        }
    }
    Plan::new(instance, protection, connections, blocked).with_best_effort(best_effort)
}

fn tiny() -> Generator {
    Generator::all_features().with_nodes(3..=5).with_demands(1..=4)
}

fn whole() -> Generator {
    tiny().with(Variation::WideCosts).without(Variation::Grooming)
}

/// Whether `a` exceeds `b` by rounding errors at most, in which no link's cost could hide.
fn is_no_more(instance: &Instance, a: f64, b: f64) -> bool {
    let cheapest = instance.network().links().iter().map(Link::cost).fold(f64::MAX, f64::min);
    a - b <= (1e-12 * b).min(cheapest / 2.0)
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    #[ignore = "slow"]
    fn slow_never_exceeds_the_optimum(
        instance in tiny().with(Variation::WideCosts).instances(),
        protection in select(Protection::ALL),
        objective in select([Objective::ALL, &[Objective::Mlps { weight: 0.4 }]].concat()),
        best_effort in proptest::bool::weighted(0.1),
        rounds in select(&[None, None, Some(1), Some(3)][..]),
    ) {
        // An `mcfp` multiplies the choices that brute force has to try.
        let most = if instance.demands().iter().any(|demand| demand.mcfp() > 0.0) { 2 } else { 3 };
        let mut plan = wasteful_plan(&instance, protection, best_effort, most);
        let options = PlanOptions::default().with_objective(objective).with_budget(Budget::new().with_iterations(rounds));
        let bound = add_lower_bound(&instance, &mut plan, &options).unwrap();
        let (value, optimum) = (plan.figures(&instance).value(objective), least_value(&instance, &plan, objective));
        prop_assert!(bound <= value && is_no_more(&instance, bound, optimum), "{bound} > {optimum}");
        prop_assert!(!plan.summary().optimal || bound == value, "{value} is called optimal beside {bound}");
        prop_assert!(bound > 0.0 || optimum < 1e-320, "there is no bound on {optimum}");
    }

    #[test]
    fn is_the_optimum_where_nothing_is_shared(
        instance in prop_oneof![
            whole().without(Variation::Mcfp).instances(),
            // Where very many failures could be left unprotected, the bound leaves all of them so.
            whole().without(Variation::Ducts).without(Variation::FixedRoutes).instances(),
        ],
        protection in select(&[Protection::None, Protection::Dedicated][..]),
    ) {
        let plan = wasteful_plan(&instance, protection, false, 2);
        let bound = lower_bound(&instance, &plan, &PlanOptions::default()).unwrap();
        let optimum = least_value(&instance, &plan, Objective::WavelengthLinks);
        prop_assert!((bound - optimum).abs() <= 1e-9 * optimum, "{bound} is not {optimum}");
    }
}

/// A ring in which every node sends `count` connections to the next.
fn ring(nodes: usize, count: u32) -> Instance {
    let mut builder = Network::builder();
    let ids: Vec<_> = (0..nodes).map(|node| builder.add_node(node.to_string())).collect();
    let ends = |node: usize| (node.to_string(), ids[node], ids[(node + 1) % nodes]);
    for (name, from, to) in (0..nodes).map(ends) {
        builder.add_link(Link::new(name, from, to));
    }
    let demands = (0..nodes).map(ends).map(|(name, from, to)| Demand::new(name, from, to).with_count(count));
    Instance::new(builder.build().unwrap(), demands).unwrap()
}

#[test]
fn finds_what_a_ring_needs() {
    // Each link carries its own demand one way, and any one other's backups the other way.
    let instance = ring(6, 5);
    for (protection, objective, expected) in [
        (Protection::Shared, Objective::WavelengthLinks, 60.0),
        (Protection::Shared, Objective::Wavelengths, 5.0),
        (Protection::Shared, Objective::MLPS, 60.0 + 3.0 * 24.0),
        (Protection::Dedicated, Objective::Wavelengths, 25.0),
        (Protection::None, Objective::Wavelengths, 5.0),
    ] {
        let plan = wasteful_plan(&instance, protection, false, usize::MAX);
        let bound = lower_bound(&instance, &plan, &PlanOptions::default().with_objective(objective));
        assert_eq!(bound.unwrap(), expected, "{protection} {objective}");
    }
}

#[test]
fn a_sliver_of_traffic_lights_whole_channels() {
    // Every node needs a channel out on both of its links, however little it sends. Shares of a
    // wavelength alone would prove a single channel.
    let whole = ring(6, 1);
    let network = whole.network().to_builder().wavelength_capacity(48).build().unwrap();
    let instance =
        Instance::new(network, whole.demands().iter().map(|demand| demand.clone().with_rate(1))).unwrap();
    let plan = wasteful_plan(&instance, Protection::Shared, false, usize::MAX);
    let bound = lower_bound(&instance, &plan, &PlanOptions::default()).unwrap();
    assert!((6.0..=12.0).contains(&bound), "{bound}");
}

#[test]
fn a_plan_that_blocks_without_need_is_not_optimal() {
    let instance = ring(4, 1);
    for (served, optimal) in [(4, true), (3, false)] {
        let mut plan = wasteful_plan(&instance, Protection::Dedicated, false, served);
        add_lower_bound(&instance, &mut plan, &PlanOptions::default()).unwrap();
        assert_eq!(plan.summary().lower_bound, Some(plan.summary().cost));
        assert_eq!(plan.summary().optimal, optimal);
    }
}

#[test]
fn a_demand_behind_a_bridge_does_not_spoil_the_proof() {
    let ring = ring(4, 1);
    let mut builder = ring.network().to_builder();
    let spur = builder.add_node("spur");
    builder.add_link(Link::new("bridge", NodeId::new(0), spur));
    let demands = ring.demands().iter().cloned().chain([Demand::new("far", NodeId::new(1), spur)]);
    let instance = Instance::new(builder.build().unwrap(), demands).unwrap();
    let mut plan = wasteful_plan(&instance, Protection::Dedicated, false, usize::MAX);
    add_lower_bound(&instance, &mut plan, &PlanOptions::default()).unwrap();
    assert_eq!((plan.blocked().len(), plan.summary().optimal), (1, true));
}

#[test]
fn the_claims_for_another_objective_go() {
    let instance = ring(4, 2);
    let mut plan = wasteful_plan(&instance, Protection::Dedicated, false, usize::MAX);
    add_lower_bound(&instance, &mut plan, &PlanOptions::default()).unwrap();
    assert_eq!((plan.summary().lower_bound, plan.summary().optimal), (Some(32.0), true));

    let fewest = PlanOptions::default().with_objective(Objective::Wavelengths);
    assert_eq!(add_lower_bound(&instance, &mut plan, &fewest).unwrap(), 6.0);
    let summary = plan.summary();
    assert_eq!((summary.lower_bound, summary.optimal), (Some(6.0), false));
    assert_eq!(summary.objective(), Some(Objective::Wavelengths));
}

/// One unprotected connection over two hops of parallel links, on the last link of each.
fn on_last_links(first_hop: &[f64], second_hop: &[f64]) -> (Instance, Plan) {
    let mut builder = Network::builder();
    let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
    let last_links = [(a, b, first_hop), (b, c, second_hop)].map(|(from, to, costs)| {
        let link =
            |&cost: &f64| builder.add_link(Link::new(format!("{from} {cost}"), from, to).with_cost(cost));
        costs.iter().map(link).collect::<Vec<_>>()[costs.len() - 1]
    });
    let instance = Instance::new(builder.build().unwrap(), [Demand::new("d", a, c)]).unwrap();
    let path =
        Lightpath::new(Route::from_links(instance.network(), a, last_links).unwrap(), Wavelength::new(0));
    let plan = Plan::new(&instance, Protection::None, vec![Connection::new(DemandId::new(0), path)], vec![]);
    (instance, plan)
}

#[test]
fn a_dear_link_hides_no_cheap_one() {
    for (dear, second_hop, optimal) in [
        (1e9, [1.3, 1.0], true),
        (1e9, [1.0, 1.3], false),
        (1e11, [1.0, 2.0], false),
        (1e15, [1.0, 2.0], false),
    ] {
        let (instance, mut plan) = on_last_links(&[dear], &second_hop);
        let bound = add_lower_bound(&instance, &mut plan, &PlanOptions::default()).unwrap();
        assert_eq!(plan.summary().optimal, optimal, "{dear} {second_hop:?}");
        assert!((dear * (1.0 - 1e-11)..=dear + 1.0).contains(&bound));
    }
}

/// A grid with a demand between many of its node pairs, too large for exact pricing in every round.
fn grid(side: usize) -> Instance {
    let mut builder = Network::builder();
    let ids: Vec<_> = (0..side * side).map(|node| builder.add_node(node.to_string())).collect();
    for node in 0..ids.len() {
        let right = ((node + 1) % side != 0).then_some(node + 1);
        for other in right.into_iter().chain([node + side]).filter(|&other| other < ids.len()) {
            builder.add_link(Link::new(format!("{node}-{other}"), ids[node], ids[other]));
        }
    }
    let pairs =
        ids.iter().flat_map(|&from| ids.iter().map(move |&to| (from, to))).filter(|(from, to)| from != to);
    let demands = pairs.step_by(23).map(|(from, to)| Demand::new(format!("{from}>{to}"), from, to));
    Instance::new(builder.build().unwrap(), demands).unwrap()
}

#[test]
#[ignore = "slow"]
fn slow_a_large_bound_ends_with_its_work_whatever_the_limit_on_steps() {
    let instance = grid(9);
    let plan = Greedy::new().plan(&instance, &PlanOptions::default()).unwrap();
    let many_steps =
        PlanOptions::default().with_budget(Budget::new().with_iterations(1 << 40)).with_threads(3);
    let bound = lower_bound(&instance, &plan, &many_steps).unwrap();
    assert_eq!(bound, lower_bound(&instance, &plan, &PlanOptions::default().with_threads(1)).unwrap());

    let unprotected = Greedy::new().plan(&instance, &PlanOptions::new(Protection::None)).unwrap();
    assert!((1.08 * unprotected.summary().cost..plan.summary().cost).contains(&bound), "{bound}");
}

#[test]
fn does_not_depend_on_the_threads() {
    let instances =
        Generator::new().with(Variation::Costs).with_nodes(6..=6).with_demands(25..=25).instances();
    let instance = instances.new_tree(&mut TestRunner::new(config(1))).unwrap().current();
    let plan = wasteful_plan(&instance, Protection::Shared, false, usize::MAX);
    let options = PlanOptions::default().with_budget(Budget::new().with_iterations(5));
    let [one, three] =
        [1, 3].map(|threads| lower_bound(&instance, &plan, &options.clone().with_threads(threads)));
    assert_eq!(one.unwrap(), three.unwrap());
}

#[test]
fn reports_progress_and_stops_when_cancelled() {
    let instance = ring(8, 3);
    let plan = wasteful_plan(&instance, Protection::Shared, false, usize::MAX);
    let (token, heard) = (CancelToken::new(), Arc::new(Mutex::new(Vec::new())));
    let listener = {
        let (token, heard) = (token.clone(), Arc::clone(&heard));
        move |progress: &Progress| {
            heard.lock().unwrap().push(progress.best);
            token.cancel();
        }
    };
    let options =
        PlanOptions::default().with_budget(Budget::new().with_cancel(token).with_progress(listener));
    let bound = lower_bound(&instance, &plan, &options).unwrap();
    assert_eq!(*heard.lock().unwrap(), [Some(bound)]);
}

#[test]
fn refuses_a_plan_of_another_instance_and_a_weight_out_of_range() {
    let plan = wasteful_plan(&ring(8, 1), Protection::Shared, false, usize::MAX);
    let foreign = lower_bound(&ring(4, 1), &plan, &PlanOptions::default());
    assert!(matches!(foreign, Err(PlanError::Unverified(_))));
    let options = PlanOptions::default().with_objective(Objective::Mlps { weight: f64::NAN });
    assert!(matches!(lower_bound(&ring(8, 1), &plan, &options), Err(PlanError::InvalidOption { .. })));
}

#[test]
fn best_effort_spares_only_the_backups_of_exposed_demands() {
    let ring = ring(4, 1);
    let mut builder = ring.network().to_builder();
    let (hub, leaf) = (NodeId::new(0), builder.add_node("leaf"));
    builder.add_link(Link::new("bridge", hub, leaf));
    let demands = ring.demands().iter().cloned().chain([Demand::new("exposed", hub, leaf)]);
    let with_leaf = Instance::new(builder.build().unwrap(), demands).unwrap();

    // Each demand of the ring takes all its four links, and the one over the bridge takes that alone.
    let options = PlanOptions::new(Protection::Dedicated).with_best_effort(true);
    for (instance, bound, is_optimal) in [(ring, 16.0, true), (with_leaf, 17.0, false)] {
        let mut plan = Greedy::new().plan(&instance, &options).unwrap();
        assert_eq!(add_lower_bound(&instance, &mut plan, &options).unwrap(), bound);
        assert_eq!(plan.summary().optimal, is_optimal);
        assert_eq!(Search::new().plan(&instance, &options).unwrap().summary().optimal, is_optimal);
    }
}
