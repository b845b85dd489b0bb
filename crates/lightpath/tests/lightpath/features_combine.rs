//! Every feature at once, across every algorithm and protection.

use lightpath::generators::{Generator, config};
use lightpath::grooming::Grooming;
use lightpath::protection::lower_bound;
use lightpath::*;
use proptest::prelude::*;
use proptest::sample::select;

proptest! {
    #![proptest_config(config(200))]

    #[test]
    #[ignore = "slow"]
    fn slow_each_run_gives_a_valid_plan_or_a_typed_refusal(
        instance in Generator::all_features().with_nodes(3..=6).with_demands(1..=5).instances(),
        protection in select(Protection::ALL),
        objective in select(Objective::ALL),
        grooming in select(Grooming::ALL),
        best_effort in proptest::bool::weighted(0.3),
        keeps in proptest::bool::weighted(0.3),
        seed: u64,
    ) {
        let mut options = PlanOptions::new(protection).with_best_effort(best_effort);
        let mut kept = Vec::new();
        if keeps {
            let earlier = Algorithm::Greedy.plan_groomed(&instance, &options, grooming)?;
            kept.extend(earlier.connections().iter().step_by(2).cloned());
            options = options.with_kept(Plan::new(&instance, protection, kept.clone(), vec![]));
        }
        let options = options.with_objective(objective).with_seed(seed).with_budget(Budget::new().with_iterations(50));
        for &algorithm in Algorithm::ALL {
            match algorithm.plan_groomed(&instance, &options, grooming) {
                Ok(plan) => {
                    let value = verify(&instance, &plan)?.value(objective);
                    prop_assert_eq!(plan.protection(), protection);
                    prop_assert!(kept.iter().all(|connection| plan.connections().contains(connection)), "{algorithm}");
                    prop_assert!(lower_bound(&instance, &plan, &options)? <= value * (1.0 + 1e-9), "{algorithm}");
                }
                Err(PlanError::Unsupported { feature, .. }) => {
                    prop_assert!(algorithm != Algorithm::Search && !algorithm.supports(feature), "{algorithm}: {feature}");
                }
                Err(error) => prop_assert!(false, "{algorithm}: {error:?}"),
            }
        }
    }
}
