//! Targets for availability.

use lightpath::generators::config;
use lightpath::*;
use proptest::prelude::*;

use super::plans::{cases, every_feature};

/// Two nodes, and links between them with these costs, which are down for these shares of the time.
fn bundle(links: &[(f64, f64)], demand: impl Fn(Demand) -> Demand) -> Instance {
    let mut builder = Network::builder();
    let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    for (number, &(cost, down)) in links.iter().enumerate() {
        let link = Link::new(format!("L{number}"), a, b).with_cost(cost);
        builder.add_link(link.with_mttf_hours(1.0 - down).with_mttr_hours(down));
    }
    Instance::new(builder.build().unwrap(), [demand(Demand::new("d", a, b))]).unwrap()
}

/// `None` if the target is met, and else the class, the millionths of the time down, and whether it is rerouted.
fn advice(
    instance: &Instance,
    protection: Protection,
    target: f64,
) -> Option<Option<(Protection, f64, bool)>> {
    let plan = Algorithm::Greedy.plan(instance, &PlanOptions::new(protection)).unwrap();
    let missing = target_misses(instance, &plan, FailureDefaults::new(), target).unwrap();
    let in_short =
        |remedy: Remedy| (remedy.protection, ((1.0 - remedy.low) * 1e6).round(), remedy.needs_new_routes);
    missing.first().map(|miss| miss.remedy.map(in_short))
}

#[test]
fn a_higher_target_takes_a_stronger_class() {
    let instance = bundle(&[(1.0, 0.1), (2.0, 0.2), (3.0, 0.01), (4.0, 0.02)], |demand| demand);
    let advice = |target| advice(&instance, Protection::None, target);
    assert_eq!(advice(0.89), None);
    assert_eq!(advice(0.98), Some(Some((Protection::None, 10_000.0, true))));
    // Shared with all, it is down while L2 and any other link are: 0.01 × (1 - 0.9 × 0.8 × 0.98).
    assert_eq!(advice(0.995), Some(Some((Protection::Shared, 2944.0, true))));
    assert_eq!(advice(0.999), Some(Some((Protection::Dedicated, 200.0, true))));
    assert_eq!(advice(0.9999), Some(None));
}

#[test]
fn other_routes_keep_to_the_fixed_ones() {
    let routes = [0, 1].map(|link| Route::from_iter([LinkId::new(link).fibres()[0]]));
    let instance =
        bundle(&[(1.0, 0.1), (2.0, 0.2), (3.0, 0.01)], |demand| demand.with_routes(routes.clone()));
    assert_eq!(
        advice(&instance, Protection::None, 0.9795),
        Some(Some((Protection::Dedicated, 20_000.0, true)))
    );
    assert_eq!(advice(&instance, Protection::None, 0.985), Some(None));
}

#[test]
fn a_shared_connection_meets_its_remedy_once_it_has_that_class() {
    let sample = samples::nsfnet();
    let network = sample.network().to_builder().map_links(|link| link.with_length_km(100.0)).build().unwrap();
    let instance = sample.with_network(network).unwrap();
    let plan = Algorithm::Greedy.plan(&instance, &PlanOptions::default()).unwrap();
    let (target, before) = (0.999_999, super::availability(&instance, &plan));
    let missing = target_misses(&instance, &plan, FailureDefaults::new(), target).unwrap();
    let below: Vec<_> = (0..182).filter(|&number| before.connections()[number].low < target).collect();
    assert!(missing.iter().map(|miss| miss.connection).eq(below));

    let on_own_routes: Vec<_> =
        missing.iter().filter(|s| s.remedy.is_some_and(|r| !r.needs_new_routes)).collect();
    assert!(on_own_routes.len() > 10);
    for miss in on_own_routes {
        let (connection, remedy) = (&plan.connections()[miss.connection], miss.remedy.unwrap());
        let alone = instance.with_demands([instance.demands()[connection.demand().index()].clone()]).unwrap();
        let own_plan = Plan::new(
            &alone,
            remedy.protection,
            vec![connection.clone().with_demand(DemandId::new(0))],
            vec![],
        );
        assert_eq!(remedy.protection, Protection::Dedicated);
        assert!(super::availability(&alone, &own_plan).connections()[0].low >= target);
    }
    for bad in [-0.1, 99.999, f64::NAN] {
        assert!(matches!(
            target_misses(&instance, &plan, FailureDefaults::new(), bad),
            Err(TargetError::OutOfRange(_))
        ));
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn any_plan_can_be_held_against_a_target((instance, plan) in cases(every_feature(), 0.01), target in 0.95..1.0) {
        let availability = super::availability(&instance, &plan);
        let below = availability.connections().iter().enumerate().filter(|(_, figures)| figures.low < target);
        let missing = target_misses(&instance, &plan, FailureDefaults::new(), target)?;
        prop_assert!(missing.iter().map(|miss| miss.connection).eq(below.map(|(number, _)| number)));
        for miss in missing {
            let own_routes_do = availability.connections()[miss.connection].low_as(Protection::Dedicated) >= target;
            prop_assert!(miss.remedy.map_or(!own_routes_do, |remedy| remedy.low >= target), "{miss:?}");
        }
    }
}
