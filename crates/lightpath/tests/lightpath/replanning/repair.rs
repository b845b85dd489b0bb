use lightpath::generators::{Generator, Variation, config};
use lightpath::protection::Replanner;
use lightpath::*;
use proptest::prelude::*;
use proptest::sample::select;

use super::exhaustive::least_disturbance;

fn repaired(instance: &Instance, kept: &Plan, options: &PlanOptions) -> Result<Plan, PlanError> {
    let options = options.clone().with_protection(kept.protection()).with_kept(kept.clone());
    Ok(Pipeline::new(Algorithm::Greedy).with_repair(true).run(instance, &options)?.plan)
}

/// The same circuits on so many wavelengths.
fn squeezed(instance: &Instance, wavelengths: usize) -> Instance {
    instance.with_network(instance.network().with_wavelengths(wavelengths).unwrap()).unwrap()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn a_repair_is_valid_and_counts_its_changes(
        (instance, kept) in Generator::all_features().with_all_extensions().circuits(),
        objective in select(Objective::ALL),
    ) {
        let options = PlanOptions::default().with_objective(objective).with_budget(Budget::new().with_iterations(60));
        let plan = repaired(&instance, &kept, &options)?;
        let figures = verify(&instance, &plan)?;
        prop_assert_eq!(plan.is_best_effort(), figures.exposed > 0);
        prop_assert_eq!(&plan, &repaired(&instance, &kept, &options.clone().with_threads(1))?);

        let same = |key: fn(&Connection) -> Vec<&Lightpath>| {
            let mut left: Vec<_> = plan.connections().iter().map(|now| (now.demand(), key(now))).collect();
            let mut find = |was: &&Connection| {
                left.iter().position(|now| *now == (was.demand(), key(was))).map(|place| left.swap_remove(place)).is_some()
            };
            kept.connections().iter().filter(|was| find(was)).count()
        };
        let (disturbance, all) = (plan.summary().disturbance().unwrap(), kept.connections().len());
        // Two connections of one demand may take each other's places, which only a count by name overlooks.
        let are_single = instance.demands().iter().all(|demand| demand.count() == 1);
        for (claimed, counted) in [
            (disturbance.changed, all - same(|connection| connection.lightpaths().collect())),
            (disturbance.interrupted, all - same(|connection| vec![connection.working()])),
        ] {
            prop_assert!(claimed == counted || claimed > counted && !are_single, "{claimed} for {counted}");
        }
    }

    #[test]
    fn a_valid_plan_is_left_as_it_is(instance in Generator::all_features().with_all_extensions().instances(), protection in select(Protection::ALL)) {
        let kept = Algorithm::Greedy.plan(&instance, &PlanOptions::new(protection))?;
        let plan = repaired(&instance, &kept, &PlanOptions::default())?;
        prop_assert_eq!(&plan.connections()[..kept.connections().len()], kept.connections());
        prop_assert_eq!(plan.summary().disturbance(), Some(Disturbance::default()));
    }

    #[test]
    fn no_list_of_places_disturbs_less(
        (instance, kept) in Generator::new().with(Variation::Ducts).with(Variation::Bridges).with(Variation::Bidirectional).with_nodes(3..=5).with_demands(1..=4).circuits(),
        wavelengths in 1..=4usize,
    ) {
        let instance = squeezed(&instance, wavelengths);
        prop_assume!(instance.network().fibre_count() * wavelengths <= 128);
        let plan = Replanner::new().repair(&instance, &PlanOptions::new(kept.protection()).with_kept(kept.clone()))?;
        let (figures, disturbance) = (plan.figures(&instance), plan.summary().disturbance().unwrap());
        let outcome = [kept.connections().len() - figures.served, figures.exposed, disturbance.interrupted, disturbance.changed];
        prop_assert_eq!(outcome, least_disturbance(&instance, &kept));
    }
}

/// A ring of A, B and C, with D on a spur.
fn spur() -> Instance {
    let mut builder = Network::builder();
    let [a, b, c, d] = ["A", "B", "C", "D"].map(|name| builder.add_node(name));
    for (name, from, to) in [("AB", a, b), ("BC", b, c), ("CA", c, a), ("CD", c, d)] {
        builder.add_link(Link::new(name, from, to));
    }
    Instance::new(builder.build().unwrap(), [Demand::new("lit", a, d), Demand::new("new", b, d)]).unwrap()
}

#[test]
fn what_is_lit_stays_exposed_where_a_new_connection_is_blocked() {
    let instance = spur();
    let both = Algorithm::Greedy.plan(&instance, &PlanOptions::new(Protection::None)).unwrap();
    let kept = Plan::new(&instance, Protection::Shared, both.connections()[..1].to_vec(), vec![]);
    let plan = repaired(&instance, &kept, &PlanOptions::default()).unwrap();
    assert_eq!(
        (plan.connections()[0].working(), plan.is_best_effort()),
        (kept.connections()[0].working(), true)
    );
    assert_eq!(
        (plan.blocked()[0].demand().index(), plan.blocked()[0].reason()),
        (1, BlockReason::NoDisjointPair)
    );
    assert_eq!(
        repaired(&instance, &kept, &PlanOptions::default().with_best_effort(true))
            .unwrap()
            .connections()
            .len(),
        2
    );
}

#[test]
fn of_too_many_connections_the_broken_one_is_released() {
    let instance = spur();
    let sound = Algorithm::Greedy
        .plan(&instance, &PlanOptions::new(Protection::None))
        .unwrap()
        .connections()
        .to_vec();
    let broken = Connection::new(DemandId::new(0), Lightpath::default());
    let kept = Plan::new(&instance, Protection::None, [vec![broken], sound.clone()].concat(), vec![]);
    let plan = repaired(&instance, &kept, &PlanOptions::default()).unwrap();
    assert_eq!(
        (plan.connections(), plan.summary().disturbance()),
        (&sound[..], Some(Disturbance::default()))
    );
}

#[test]
fn a_repair_needs_a_kept_plan_and_a_planner_that_keeps() {
    let (instance, repairing) = (spur(), |algorithm| Pipeline::new(algorithm).with_repair(true));
    let options = PlanOptions::default().with_kept(Plan::new(&instance, Protection::Shared, vec![], vec![]));
    let refusal = |pipeline: Pipeline, options| pipeline.run(&instance, options).unwrap_err().to_string();
    let plain = PlanOptions::default();
    assert!(refusal(repairing(Algorithm::Greedy), &plain).contains("the kept plan is absent"));
    assert!(refusal(repairing(Algorithm::Greedy).with_moves(3), &options).contains("the number of moves"));
    assert!(refusal(repairing("ilp3".parse().unwrap()), &options).contains("a kept plan"));
}
