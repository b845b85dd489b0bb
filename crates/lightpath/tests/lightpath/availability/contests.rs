//! Sets of failures, and the estimate, against the rules written out.

use std::collections::BTreeSet;

use lightpath::generators::{Generator, Variation, config};
use lightpath::*;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::plans::{cases, every_feature};
use super::rules::{Fates, Rules, fates};
use super::{availability, down_share, failures, hours};

/// With these, most plans have contests for groomed channels, or for regenerators.
fn pooled() -> [Generator; 2] {
    [Variation::Grooming, Variation::Regenerators]
        .map(|pool| Generator::new().with(pool).with(Variation::Counts))
}

fn any_case(down: f64) -> impl Strategy<Value = (Instance, Plan)> {
    let [groomed, regenerated] = pooled();
    prop_oneof![cases(every_feature(), down), cases(groomed, down), cases(regenerated, down)]
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn failures_together_and_in_turn_follow_the_rules((instance, plan) in any_case(0.1), seed: u64) {
        let (rules, analysis) = (Rules::new(&instance, &plan), FailureAnalysis::new(&instance, &plan)?);
        let (network, mut random) = (instance.network(), Random::new(seed));
        let mut ids: Vec<_> = network.failure_ids().collect();
        for _ in 0..10 {
            random.shuffle(&mut ids);
            let order = &ids[..1 + random.below(3)];
            let (mut down, mut in_turn) = (BTreeSet::new(), Fates::new());
            for &id in order {
                down.insert(id);
                in_turn = rules.play(&down, &in_turn);
            }
            let failures = order.iter().filter_map(|&id| network.failure(id));
            prop_assert_eq!(fates(&analysis.impact_in_turn(failures.clone())), in_turn);
            prop_assert_eq!(fates(&analysis.impact_together(failures)), rules.play(&down, &Fates::new()));
        }
    }

    /// Failures are so rare here that three at a time do not show.
    #[test]
    fn the_estimate_is_that_of_all_ordered_pairs((instance, plan) in any_case(1e-5)) {
        let (network, analysis) = (instance.network(), FailureAnalysis::new(&instance, &plan)?);
        let mut contested = vec![0.0; plan.connections().len()];
        for first in failures(network) {
            for second in failures(network).into_iter().filter(|&second| second != first) {
                let [first_repair, second_repair] = [first, second].map(|failure| hours(network, failure)[1]);
                let both_down = down_share(network, first) * down_share(network, second);
                for loss in analysis.impact_in_turn([first, second]).lost {
                    if loss.cause == LossCause::SpareTaken {
                        contested[loss.connection] += both_down * first_repair / (first_repair + second_repair);
                    }
                }
            }
        }
        for (figures, expected) in availability(&instance, &plan).connections().iter().zip(contested) {
            let found = figures.high - figures.estimate;
            prop_assert!((found - expected).abs() <= 2e-3 * expected + 1e-14, "{found:e}, not {expected:e}");
        }
    }
}

#[test]
fn the_random_plans_have_what_they_are_meant_to_test() {
    let mut runner = TestRunner::deterministic();
    for generator in pooled() {
        let strategy = cases(generator, 0.1);
        let (mut several_backups, mut unprotected, mut own_rivals) = (0, 0, 0);
        for _ in 0..30 {
            let (instance, plan) = strategy.new_tree(&mut runner).unwrap().current();
            let rules = Rules::new(&instance, &plan);
            for (number, connection) in plan.connections().iter().enumerate() {
                several_backups += usize::from(connection.backups().len() > 1);
                unprotected += usize::from(!connection.unprotected().is_empty());
                let hits = rules.cutting(number, connection.working());
                own_rivals += (0..connection.backups().len())
                    .filter(|&b| !rules.rivals(number, b).is_disjoint(&hits))
                    .count();
            }
        }
        assert!(
            several_backups.min(unprotected).min(own_rivals) >= 10,
            "{several_backups} {unprotected} {own_rivals}"
        );
    }
}
