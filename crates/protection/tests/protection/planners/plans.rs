//! What the planners promise, against brute force over routes.

use lightpath_model::generators::{Variation, config, simple_routes};
use lightpath_model::*;
use lightpath_protection::*;
use lightpath_wavelength::{Fit, Occupancy, WavelengthPolicy};
use proptest::prelude::*;
use proptest::sample::select;

use super::{torus, whole_wavelengths};

/// For each two routes of a demand: the failure weight that cuts both, and their cost.
fn all_pairs(network: &Network, demand: &Demand) -> Vec<(f64, f64)> {
    let routes = demand
        .routes()
        .map_or_else(|| simple_routes(network, demand.from(), demand.to()).collect(), <[_]>::to_vec);
    let pair = |a: &Route, b: &Route| {
        let mut hits = Vec::new();
        network.failures_hitting(a, &mut hits);
        let lost = hits.iter().filter(|&&hit| network.cuts(hit, b)).map(|&hit| network.failure_weight(hit));
        (lost.sum(), a.cost(network) + b.cost(network))
    };
    routes.iter().flat_map(|a| routes.iter().map(|b| pair(a, b))).collect()
}

fn quick(protection: Protection) -> PlanOptions {
    PlanOptions::new(protection).with_budget(Budget::new().with_iterations(300))
}

fn planners() -> [Box<dyn Planner>; 3] {
    [Box::new(Greedy::new()), Box::new(ThreeStage::new()), Box::new(Search::new())]
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn dedicated_greedy_is_the_optimum_with_plenty_of_wavelengths(
        instance in whole_wavelengths().without(Variation::FewWavelengths).without(Variation::Mcfp).instances(),
    ) {
        let network = instance.network();
        let cheapest = |demand: &Demand| {
            let disjoint = all_pairs(network, demand).into_iter().filter(|&(lost, _)| lost == 0.0);
            disjoint.map(|(_, cost)| cost * f64::from(demand.count())).min_by(f64::total_cmp)
        };
        let optimum = instance.demands().iter().filter_map(cheapest).sum::<f64>() * network.directions() as f64;
        let plan = Greedy::new().plan(&instance, &PlanOptions::new(Protection::Dedicated))?;
        prop_assert!((verify(&instance, &plan)?.cost - optimum).abs() <= 1e-9 * optimum);
    }

    #[test]
    fn best_effort_exposes_the_least_weight_that_one_backup_allows(
        instance in whole_wavelengths().without(Variation::FewWavelengths).instances(),
        protection in select(&[Protection::Dedicated, Protection::Shared][..]),
    ) {
        let network = instance.network();
        for planner in planners() {
            let plan = planner.plan(&instance, &quick(protection).with_best_effort(true))?;
            verify(&instance, &plan)?;
            prop_assert!(plan.blocked().iter().all(|entry| entry.reason() == BlockReason::NoRoute), "{plan:?}");
            for connection in plan.connections().iter().filter(|connection| connection.is_exposed(&instance)) {
                let pairs = all_pairs(network, instance.demand(connection.demand()).unwrap());
                let least = pairs.iter().map(|&(lost, _)| lost).fold(f64::INFINITY, f64::min);
                let lost: f64 = connection.unprotected().iter().map(|&failure| network.failure_weight(failure)).sum();
                prop_assert!((lost - least).abs() <= 1e-9 * least, "{} loses {lost}, not {least}", planner.name());
            }
        }
    }

    #[test]
    fn kept_connections_never_move(
        instance in whole_wavelengths().with_demands(2..=12).instances(),
        protection in select(&[Protection::Dedicated, Protection::Shared][..]),
        objective in select(Objective::ALL),
    ) {
        let earlier = ThreeStage::new().plan(&instance, &PlanOptions::new(protection).with_seed(9))?;
        let kept: Vec<_> = earlier.connections().iter().step_by(2).cloned().collect();
        let options = quick(protection).with_kept(Plan::new(&instance, protection, kept.clone(), vec![]));
        for planner in planners() {
            let objective = if planner.supports(Feature::Objective(objective)) { objective } else { Objective::default() };
            let plan = planner.plan(&instance, &options.clone().with_objective(objective))?;
            verify(&instance, &plan)?;
            prop_assert_eq!(&plan.connections()[..kept.len()], &kept[..]);
        }
    }
}

#[test]
fn new_demands_share_the_spare_channels_of_kept_ones() {
    let all = torus(3);
    let half = all.with_demands(all.demands()[..36].iter().cloned()).unwrap();
    let rest = all.with_demands(all.demands()[36..].iter().cloned()).unwrap();
    let plan = |instance, options: &PlanOptions| Greedy::new().plan(instance, options).unwrap();
    let (first, second) = (plan(&half, &PlanOptions::default()), plan(&rest, &PlanOptions::default()));
    let apart = first.summary().cost + second.summary().cost;
    assert!(plan(&all, &PlanOptions::default().with_kept(first)).summary().cost < apart);
}

#[test]
fn a_kept_plan_that_does_not_fit_is_refused() {
    let instance = torus(3);
    let plan = Greedy::new().plan(&instance, &PlanOptions::default()).unwrap();
    let options = PlanOptions::default().with_kept(plan);
    let narrow = instance.with_network(instance.network().with_wavelengths(2).unwrap()).unwrap();
    assert!(matches!(Search::new().plan(&narrow, &options), Err(PlanError::KeptPlan(_))));
    let dedicated = options.with_protection(Protection::Dedicated);
    assert!(matches!(Search::new().plan(&instance, &dedicated), Err(PlanError::KeptProtection { .. })));
}

#[test]
fn greedy_takes_other_routes_before_it_blocks() {
    // With one wavelength, each of a node's four links carries one lightpath.
    let instance = torus(3);
    let demand = Demand::new("d", NodeId::new(0), NodeId::new(1)).with_count(9);
    let instance = Instance::new(instance.network().with_wavelengths(1).unwrap(), [demand]).unwrap();
    for (protection, served) in [(Protection::None, 4), (Protection::Dedicated, 2), (Protection::Shared, 3)] {
        let plan = Greedy::new().plan(&instance, &PlanOptions::new(protection)).unwrap();
        assert_eq!(verify(&instance, &plan).unwrap().served, served, "{protection}");
        assert_eq!(plan.blocked()[0].reason(), BlockReason::NoWavelength);
    }
}

#[test]
fn mcfp_saves_capacity() {
    let strict = torus(4);
    let lenient =
        strict.with_demands(strict.demands().iter().map(|d| d.clone().with_mcfp(1.0 / 32.0))).unwrap();
    for planner in [&Greedy::new() as &dyn Planner, &Search::new()] {
        let cost = |instance| {
            verify(instance, &planner.plan(instance, &quick(Protection::Shared)).unwrap()).unwrap().cost
        };
        assert!(cost(&lenient) < 0.97 * cost(&strict), "{}", planner.name());
    }
}

#[test]
fn rerouting_improves_on_the_first_two_stages() {
    let instance = torus(4);
    let cost = |passes| {
        let options = PlanOptions::default().with_budget(Budget::new().with_iterations(passes));
        verify(&instance, &ThreeStage::new().plan(&instance, &options).unwrap()).unwrap().cost
    };
    assert!(cost(5) < 0.95 * cost(0));
}

#[test]
fn a_policy_that_ignores_the_candidates_gives_an_error() {
    struct AlwaysZero;
    impl WavelengthPolicy for AlwaysZero {
        fn choose(&self, _: &Fit, _: &Occupancy, _: &mut Random) -> Option<Wavelength> {
            Some(Wavelength::new(0))
        }
    }
    let error = Greedy::new().with_policy(AlwaysZero).plan(&torus(3), &PlanOptions::default()).unwrap_err();
    assert!(matches!(error, PlanError::Strategy { strategy, .. } if strategy.ends_with("AlwaysZero")));
}
