//! The contract check, on our provisioners and on wrong ones.

use std::sync::atomic::{AtomicUsize, Ordering};

use lightpath_grooming::Grooming;
use lightpath_model::{FailureId, Lightpath, Route, Wavelength};
use lightpath_protection::online::contract::{check_provisioner, check_provisioner_with};
use lightpath_protection::online::*;
use lightpath_protection::{Load, Placement, PlacementError};
use lightpath_routing::KShortestPaths;

use super::{provisioners, request, sketch};

#[test]
fn our_provisioners_keep_their_contract_and_groom() {
    for position in 0..4 {
        let make = |network: &_| provisioners(network)[position].clone();
        check_provisioner(make).unwrap_or_else(|breach| panic!("{position}: {breach}"));
        for grooming in [Grooming::Mixed, Grooming::Segregated] {
            check_provisioner_with(grooming, make).unwrap_or_else(|breach| panic!("{position}: {breach}"));
        }
    }
}

#[derive(Clone, Copy)]
struct Custom(fn(&mut Admission<'_>, &Route) -> Option<Placement>);

impl Provisioner for Custom {
    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        let shortest = KShortestPaths::new(admission.query()).unwrap().next();
        Ok(shortest.and_then(|route| self.0(admission, &route)))
    }
}

const FORGETS_THE_BACKUP: Custom =
    Custom(|admission, route| admission.fit(route, Load::working(1)).map(Placement::new));
const IGNORES_THE_LEDGER: Custom = Custom(|admission, route| {
    let (sound, working) = (admission.complete(route)?, Lightpath::new(route.clone(), Wavelength::new(0)));
    Some(
        sound
            .backup()
            .into_iter()
            .fold(Placement::new(working), |p, b| p.with_backup(b.clone(), sound.protected())),
    )
});
const BACKS_UP_ON_ITSELF: Custom = Custom(|admission, route| {
    let (sound, backup) = (admission.complete(route)?, Lightpath::new(route.clone(), Wavelength::new(3)));
    Some(sound.clone().with_backup(backup, sound.protected()))
});
const INVENTS_A_FAILURE: Custom = Custom(|admission, route| {
    let sound = admission.complete(route)?;
    let failures = [sound.protected(), &[FailureId::new(9999)]].concat();
    Some(sound.clone().with_backup(sound.backup()?.clone(), &failures))
});
const RUNS_BACKWARDS: Custom =
    Custom(|_, route| Some(Placement::new(Lightpath::new(route.reversed(), Wavelength::new(1)))));

#[test]
fn one_built_from_public_items_passes() {
    check_provisioner_with(Grooming::default(), |_| Custom(|admission, route| admission.complete(route)))
        .unwrap();
}

#[test]
fn wrong_provisioners_are_caught() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let moody = Custom(|admission, route| {
        admission.complete(route).filter(|_| CALLS.fetch_add(1, Ordering::Relaxed) % 3 != 1)
    });
    for (provisioner, reason) in [
        (FORGETS_THE_BACKUP, "more than the `mcfp`"),
        (IGNORES_THE_LEDGER, "no room"),
        (RUNS_BACKWARDS, "no simple path"),
        (Custom(|_, _| None), "refuses every request"),
        (moody, "and then"),
    ] {
        let breach = check_provisioner(|_| provisioner).unwrap_err();
        assert!(breach.reason.contains(reason), "{breach}");
    }
}

#[test]
fn a_wrong_proposal_gives_its_fault_and_damages_nothing() {
    let network = sketch(3, "AB BC AC").wavelengths(4).build().unwrap();
    let mut live = LiveNetwork::new(&network, &LiveOptions::default()).unwrap();
    live.provision(&request("AB")).unwrap();
    let (instance, plan) = live.snapshot().unwrap();
    type Expectation = fn(&PlacementError) -> bool;
    let cases: [(Custom, Expectation); 5] = [
        (FORGETS_THE_BACKUP, |fault| matches!(fault, PlacementError::TooExposed(_))),
        (IGNORES_THE_LEDGER, |fault| matches!(fault, PlacementError::Ledger(_))),
        (BACKS_UP_ON_ITSELF, |fault| matches!(fault, PlacementError::BackupCut(_))),
        (INVENTS_A_FAILURE, |fault| matches!(fault, PlacementError::StrayFailure(_))),
        (RUNS_BACKWARDS, |fault| matches!(fault, PlacementError::Route(_))),
    ];
    for (provisioner, is_expected) in cases {
        let options = LiveOptions::default().with_provisioner(provisioner);
        let mut wrong = LiveNetwork::from_plan(&instance, &plan, &options).unwrap();
        let Err(ProvisionError::Strategy { source, .. }) = wrong.provision(&request("AB")) else { panic!() };
        assert!(source.downcast_ref().is_some_and(is_expected), "{source}");
        assert_eq!(wrong.ledger().occupancy(), live.ledger().occupancy());
        assert_eq!(wrong.snapshot().unwrap().1, plan);
    }
}
