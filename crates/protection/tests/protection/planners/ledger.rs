use lightpath_model::generators::config;
use lightpath_model::*;
use lightpath_protection::*;
use lightpath_wavelength::{Chunk, Sharing};
use proptest::prelude::*;
use proptest::sample::select;

use super::whole_wavelengths;

/// Holds and releases the connections in a random order, with the summary of a plan as the judge.
fn churn(instance: &Instance, plan: &Plan, seed: u64) -> Result<(), TestCaseError> {
    let (network, protection) = (instance.network(), plan.protection());
    let (mut ledger, mut random) = (SpareLedger::new(network), Random::new(seed));
    let mut events: Vec<usize> = (0..4 * plan.connections().len()).map(|event| event / 4).collect();
    random.shuffle(&mut events);
    let mut held = vec![false; plan.connections().len()];
    for index in events {
        let (connection, books): (_, &mut dyn Ledger) = (&plan.connections()[index], &mut ledger);
        held[index] = !held[index];
        if held[index] {
            books.hold_connection(connection, 1, protection)?;
            let before = ledger.clone();
            prop_assert!(
                (&mut ledger as &mut dyn Ledger).hold_connection(connection, 1, protection).is_err()
            );
            prop_assert!(ledger == before, "a refusal changed the ledger");
        } else {
            books.release_connection(connection, 1, protection)?;
        }
        let live = plan.connections().iter().zip(&held).filter(|(_, held)| **held).map(|(c, _)| c.clone());
        let expected = Plan::new(instance, protection, live.collect(), vec![]).summary().wavelength_links;
        prop_assert_eq!(ledger.occupancy().wavelength_links(), expected);
    }
    prop_assert!(ledger == SpareLedger::new(network));
    Ok(())
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn holding_and_releasing_in_any_order_ends_empty(
        instance in whole_wavelengths().with_demands(1..=15).instances(),
        protection in select(Protection::ALL),
        seed: u64,
    ) {
        churn(&instance, &Greedy::new().plan(&instance, &PlanOptions::new(protection))?, seed)?;
    }
}

#[test]
fn the_sparse_rows_of_a_large_network_answer_like_a_list_of_backups() {
    let network = super::torus(17).network().with_wavelengths(3).unwrap();
    let (mut ledger, mut random) = (SpareLedger::new(&network), Random::new(1));
    let mut backups: Vec<(Lightpath, [FailureId; 1])> = Vec::new();
    for _ in 0..4000 {
        let route = Route::from_iter([FibreId::new(random.below(network.fibre_count()))]);
        // Failure 0 gets enough claims for its row to turn dense.
        let failures = [FailureId::new(if random.chance(0.5) { 0 } else { random.below(12) })];
        let backup = (Lightpath::new(route, Wavelength::new(random.below(3))), failures);
        let load = Load::backup(1, Protection::Shared, &failures);
        match backups.iter().position(|other| *other == backup) {
            Some(position) => ledger.release(&backups.swap_remove(position).0, load).unwrap(),
            None => {
                ledger.hold(&backup.0, load).unwrap();
                backups.push(backup);
            }
        }
    }
    for failures in network.failure_ids().take(12).map(|failure| [failure]) {
        let (mut spare, mut claimed) = (vec![0; network.fibre_count()], vec![0; network.fibre_count()]);
        for (path, served) in &backups {
            let (fibre, bit) = (path.route().fibres()[0].index(), Chunk::of(path.wavelength()).1);
            spare[fibre] |= bit;
            claimed[fibre] |= if *served == failures { bit } else { 0 };
        }
        let expected: Vec<u64> = spare.iter().zip(claimed).map(|(spare, claimed)| spare & !claimed).collect();
        let sharing = (&ledger as &dyn Ledger).sharing(Load::backup(1, Protection::Shared, &failures));
        let (mut everywhere, mut along) = (vec![0; expected.len()], vec![0; expected.len()]);
        sharing.shared_everywhere(Chunk::default(), &mut everywhere);
        sharing.shared_along(
            Chunk::default(),
            &(0..expected.len()).map(FibreId::new).collect::<Vec<_>>(),
            &mut along,
        );
        assert_eq!((&everywhere, &along), (&expected, &expected));
    }
}

#[test]
fn unsound_loads_and_foreign_channels_are_refused() {
    let network = super::torus(3).network().clone();
    let mut ledger = SpareLedger::new(&network);
    let path = |fibres: [usize; 2]| {
        Lightpath::new(fibres.map(FibreId::new).into_iter().collect(), Wavelength::new(0))
    };
    for failures in [&[][..], &[1, 1], &[2, 1], &[999]] {
        let failures: Vec<_> = failures.iter().copied().map(FailureId::new).collect();
        let load = Load::backup(1, Protection::Shared, &failures);
        assert_eq!(ledger.hold(&path([0, 4]), load), Err(LedgerError::InvalidLoad));
    }
    assert!(matches!(ledger.hold(&path([0, 999]), Load::working(1)), Err(LedgerError::NoRoom(_))));
    assert!(matches!(ledger.hold(&path([0, 0]), Load::working(1)), Err(LedgerError::NoRoom(_))));
    assert!(matches!(ledger.release(&path([0, 4]), Load::working(1)), Err(LedgerError::NotHeld(_))));
    assert!(ledger == SpareLedger::new(&network));
}
