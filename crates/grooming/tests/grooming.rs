//! The grooming ledger against the verifier, and the planners on it.

use std::collections::BTreeSet;

use lightpath_grooming::Grooming;
use lightpath_model::generators::{Generator, config, simple_routes};
use lightpath_model::*;
use lightpath_protection::contract::check_planner;
use lightpath_protection::*;
use proptest::prelude::*;
use proptest::sample::select;

/// A connection on random routes, which leaves unprotected whatever cuts both.
fn random_connection(instance: &Instance, random: &mut Random) -> Option<Connection> {
    let (network, id) = (instance.network(), DemandId::new(random.below(instance.demands().len())));
    let demand = instance.demand(id)?;
    let routes = demand
        .routes()
        .map_or_else(|| simple_routes(network, demand.from(), demand.to()).collect(), <[_]>::to_vec);
    let mut path = || Some(Lightpath::new(random.pick(&routes)?.clone(), Wavelength::new(random.below(2))));
    let (working, backup, mut hits) = (path()?, path()?, Vec::new());
    network.failures_hitting(working.route(), &mut hits);
    let lost: Vec<_> = hits.iter().copied().filter(|&hit| network.cuts(hit, backup.route())).collect();
    let connection = Connection::new(id, working).with_unprotected(lost.clone());
    Some(if lost == hits { connection } else { connection.with_backup(backup) })
}

/// The lit channels, if the verifier finds nothing wrong but the number of connections.
fn judge(instance: &Instance, protection: Protection, connections: &[Connection]) -> Option<usize> {
    let plan = Plan::new(instance, protection, connections.to_vec(), vec![]).with_best_effort(true);
    let is_harmless =
        |error: InvalidPlan| error.violations().iter().all(|v| matches!(v, Violation::Count { .. }));
    verify(instance, &plan).map_or_else(is_harmless, |_| true).then(|| plan.summary().wavelength_links)
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_ledger_accepts_just_what_the_verifier_does(
        instance in Generator::all_features().instances(),
        protection in select(&[Protection::Dedicated, Protection::Shared][..]),
        seed: u64,
    ) {
        let (network, mut random) = (instance.network(), Random::new(seed));
        let (mut ledger, mut live) = (Grooming::Mixed.ledger(network), Vec::new());
        let rate = |connection: &Connection| instance.demands()[connection.demand().index()].rate_in(network);
        for step in 0..80 {
            if step >= 40 || random.chance(0.25) {
                if !live.is_empty() {
                    let gone = live.swap_remove(random.below(live.len()));
                    ledger.release_connection(&gone, rate(&gone), protection)?;
                }
            } else if let Some(connection) = random_connection(&instance, &mut random) {
                let held = ledger.hold_connection(&connection, rate(&connection), protection).is_ok();
                live.push(connection);
                prop_assert_eq!(held, judge(&instance, protection, &live).is_some());
                live.truncate(live.len() - usize::from(!held));
            }
            prop_assert_eq!(Some(ledger.occupancy().wavelength_links()), judge(&instance, protection, &live));
        }
        prop_assert!(live.is_empty() && ledger.strain().abs() < 1e-3);
    }

    #[test]
    fn segregation_keeps_working_paths_and_backups_apart(
        instance in Generator::all_features().with_demands(1..=14).instances(),
        protection in select(&[Protection::Dedicated, Protection::Shared][..]),
    ) {
        let options = PlanOptions::new(protection).with_budget(Budget::new().with_iterations(200));
        let plan = Search::new().with_accounting(Grooming::Segregated).plan(&instance, &options)?;
        verify(&instance, &plan)?;
        let working: BTreeSet<_> = plan.connections().iter().flat_map(|c| c.working().channels(instance.network())).collect();
        let backups = plan.connections().iter().flat_map(Connection::backups);
        prop_assert!(backups.flat_map(|b| b.lightpath().channels(instance.network())).all(|c| !working.contains(&c)));
    }
}

#[test]
fn a_channel_reserves_the_largest_load_of_any_one_failure() {
    // Four half-wavelength connections over three parallel links. Spread over two of them, they need one
    // spare channel when multiplexed, and two when not.
    let mut builder = Network::builder();
    let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    ["0", "1", "2"].into_iter().for_each(|name| _ = builder.add_link(Link::new(name, a, b)));
    let network = builder.wavelength_capacity(48).build().unwrap();
    let instance = Instance::new(network, [Demand::new("d", a, b).with_rate(24).with_count(4)]).unwrap();
    let search = Search::new().with_accounting(Grooming::Mixed);
    for (protection, channels) in [(Protection::None, 2), (Protection::Shared, 3), (Protection::Dedicated, 4)]
    {
        let plan = search.plan(&instance, &PlanOptions::new(protection)).unwrap();
        assert_eq!(verify(&instance, &plan).unwrap().wavelength_links, channels, "{protection}");
    }
    // Only one working path has to double up.
    let plan = search.plan(&instance, &PlanOptions::default().with_objective(Objective::MLPS)).unwrap();
    assert_eq!(verify(&instance, &plan).unwrap().value(Objective::MLPS), 3.0 + 3.0);
    let whole = Search::new().plan(&instance, &PlanOptions::default());
    assert!(matches!(whole, Err(PlanError::Unsupported { feature: Feature::Grooming, .. })));
}

#[test]
fn grooming_planners_keep_the_planner_contract() {
    check_planner(&Greedy::new().with_accounting(Grooming::Mixed)).unwrap();
}
