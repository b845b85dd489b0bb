use lightpath_model::generators::config;
use lightpath_model::*;
use lightpath_protection::Placement;
use lightpath_protection::online::*;
use lightpath_routing::PathMatrix;
use proptest::prelude::*;
use proptest::sample::select;

use super::{demand, everything, network};

/// The live network's own check is the judge: it takes a start, and no other slot.
fn check_starts(live: &mut LiveNetwork, request: &Request, choices: &Choices) -> Result<(), TestCaseError> {
    for (position, choice) in choices.iter().enumerate() {
        let Some(first) = choice.starts.first() else { continue };
        let model = choices.placement(&live.admission(request)?, position, first).unwrap();
        for slot in (0..live.network().wavelength_limit().min(70)).map(Wavelength::new) {
            let mut working = model.working().clone();
            working.set_wavelength(slot);
            let mut moved = Placement::new(working);
            if let Some(backup) = model.backup() {
                moved = moved.with_backup(backup.clone(), model.protected());
            }
            let offered = choices.placement(&live.admission(request)?, position, slot);
            let id = live.place(request, moved.clone()).map(LiveConnection::id).ok();
            prop_assert_eq!(offered, id.map(|_| moved));
            if let Some(id) = id {
                live.release(id)?;
            }
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_choices_are_the_places_that_fit_and_hold_that_of_first_fit(
        instance in everything().instances(),
        protection in select(Protection::ALL),
    ) {
        let matrix = PathMatrix::dpm(instance.network(), 3, 2)?;
        let options = LiveOptions::new(protection).with_provisioner(FirstFit::new(matrix.clone()));
        let (mut live, mut choices) = (LiveNetwork::new(instance.network(), &options)?, Choices::new(matrix));
        for request in instance.demands().iter().map(Request::for_demand) {
            choices.measure(&live.admission(&request)?)?;
            check_starts(&mut live, &request, &choices)?;
            let Ok(proposal) = live.propose(&request) else { continue };
            let (position, choice) = choices.iter().enumerate().find(|(_, choice)| !choice.starts.is_empty()).unwrap();
            let lowest = choices.placement(&live.admission(&request)?, position, choice.starts.first().unwrap());
            prop_assert_eq!(lowest.as_ref(), Some(&proposal));
            live.place(&request, proposal)?;
        }
    }
}

#[test]
fn a_matrix_of_another_network_offers_nothing() {
    let [ours, theirs] = [1.0, 2.0].map(|length| network(&[("A", "B", length)], |_| ()));
    let mut live = LiveNetwork::new(&ours, &LiveOptions::default()).unwrap();
    let (request, mut choices) = (
        Request::for_demand(&demand(&ours, "A", "B")),
        Choices::new(PathMatrix::dpm(&theirs, 1, 0).unwrap()),
    );
    assert!(choices.measure(&live.admission(&request).unwrap()).is_err());
    assert_eq!(choices.iter().len(), 0);
}
