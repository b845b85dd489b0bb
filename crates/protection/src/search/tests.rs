use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::{Protection, Random};
use proptest::prelude::*;
use proptest::sample::select;

use super::chain::{Chain, Stage};
use super::planner::Search;
use crate::draft::Draft;
use crate::ledger::Load;
use crate::options::PlanOptions;

/// All that a ledger tells: the lit channels, and what a backup for each failure could share.
fn state(draft: &Draft<'_>) -> impl PartialEq + use<> {
    let (ledger, network) = (draft.ledger(), draft.network());
    let mut sharable = Vec::new();
    for failures in network.failure_ids().map(|failure| [failure]) {
        for chunk in ledger.occupancy().chunks() {
            let mut shared = vec![0; network.fibre_count()];
            ledger.shared_everywhere(Load::backup(1, Protection::Shared, &failures), chunk, &mut shared);
            sharable.push(shared);
        }
    }
    (ledger.occupancy().clone(), sharable, draft.placements().to_vec(), draft.score())
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn undoing_a_move_restores_the_ledger_exactly(
        instance in Generator::all_features().without(Variation::Grooming).with_demands(5..=14).instances(),
        protection in select(Protection::ALL),
    ) {
        let (search, options) = (Search::new(), PlanOptions::new(protection));
        let instance = instance.with_network(instance.network().with_wavelengths(instance.network().wavelength_limit().min(70))?)?;
        let problem = search.start.problem(&instance, &options)?;
        let mut chain = Chain::new(search.start.draft(&problem)?.0, Random::new(0), false);
        // Below zero, even a move that only puts everything back is undone.
        for temperature in [0.5, -0.1].into_iter().cycle().take(if problem.demands.is_empty() { 0 } else { 40 }) {
            let before = state(&chain.draft);
            let stage = Stage { temperature, tolls: None, is_frugal: false, goal: None };
            prop_assert!(chain.step(search.operators(), &stage)? || state(&chain.draft) == before);
        }
    }
}
