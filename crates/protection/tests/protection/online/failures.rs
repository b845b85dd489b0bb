//! Small cases of cuts and repairs. `runs` draws many more.

use lightpath_model::*;
use lightpath_protection::online::*;
use lightpath_protection::{Placement, PlacementError};

use super::{request, route, sketch};

fn link(live: &LiveNetwork, name: &str) -> Failure {
    Failure::Link(live.network().find_link(name).unwrap())
}

/// `AB` and `CD` on their own links, with backups that share the channel from `E` to `F`.
fn two_that_share() -> (LiveNetwork, [ConnectionId; 2]) {
    let network = sketch(6, "AB CD AE CE EF FB FD").wavelengths(2).build().unwrap();
    let mut live = LiveNetwork::new(&network, &LiveOptions::default()).unwrap();
    let ids = ["AB", "CD"].map(|letters| live.provision(&request(letters)).unwrap().id());
    assert_eq!(live.ledger().occupancy().wavelength_links(), 7);
    (live, ids)
}

#[test]
fn the_first_to_switch_keeps_a_shared_channel() {
    let (mut live, [ab, cd]) = two_that_share();
    let first = live.fail(link(&live, "CD")).unwrap();
    assert_eq!((first.switched, first.without_backup), (vec![cd], vec![ab, cd]));
    assert_eq!(live.fail(link(&live, "AB")).unwrap().lost, [(ab, LossCause::SpareTaken)]);
    assert!(matches!(live.reprotect(ab), Err(RecoveryError::Lost(_))));
    assert!(matches!(live.restore(cd), Err(RecoveryError::NotLost(_))));

    let repaired = live.repair(link(&live, "CD")).unwrap();
    assert_eq!((repaired.back, repaired.switched), (vec![cd], vec![ab]));
    assert!(live.repair(link(&live, "AB")).unwrap().without_backup.is_empty());
}

#[test]
fn a_connection_is_restored_without_a_backup_and_reprotected_after_the_repair() {
    let (mut live, [ab, cd]) = two_that_share();
    let both = [link(&live, "AB"), link(&live, "CD")];
    assert_eq!(live.fail_together(both).unwrap().lost, [(cd, LossCause::SpareTaken)]);
    let expected = route(live.network(), "CEFD");
    assert_eq!(live.restore(cd).unwrap().active_path().map(Lightpath::route), Some(&expected));
    assert!(matches!(live.reprotect(cd), Err(RecoveryError::NoRoom(_))));

    let repaired = live.repair_together(both).unwrap();
    assert_eq!((repaired.back, repaired.without_backup), (vec![ab], vec![cd]));
    assert!(live.snapshot().unwrap().1.is_best_effort());
    assert_eq!(live.reprotect(cd).unwrap().working().route(), &expected);
    assert!(live.without_backup().is_empty() && !live.snapshot().unwrap().1.is_best_effort());
}

#[test]
fn foreign_failures_wrong_notes_and_placements_on_a_cut_are_refused() {
    let (mut live, _) = two_that_share();
    let cut = link(&live, "AB");
    assert!(live.fail_together([cut, Failure::Risk(RiskId::new(0))]).is_err() && live.down().is_empty());
    live.fail(cut).unwrap();
    let over_the_cut = Placement::new(Lightpath::new(route(live.network(), "BA"), Wavelength::new(0)));
    let refusal = live.place(&request("BA").with_mcfp(1.0), over_the_cut).unwrap_err();
    assert!(matches!(refusal, ProvisionError::Misplaced(PlacementError::Ledger(_))));

    let (instance, mut plan) = live.snapshot().unwrap();
    let list = |numbers: &[i64]| Meta::List(numbers.iter().map(|&number| number.into()).collect());
    for (down, switched) in [
        ("link:XY", list(&[0, 0])),
        ("link:AB", list(&[1, 0])),
        ("link:AB", list(&[0, 1])),
        ("link:AB", list(&[-1, 0])),
    ] {
        let note = [
            ("down", vec![down.into()].into()),
            ("switched", vec![switched].into()),
            ("awaiting_backup", list(&[])),
        ];
        plan.summary_mut().notes.insert("outage".into(), Meta::map(note));
        assert!(matches!(
            LiveNetwork::from_plan(&instance, &plan, &LiveOptions::default()),
            Err(StartError::Outage(_))
        ));
    }
}
