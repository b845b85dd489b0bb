//! A live network under cuts and repairs, against `FailureAnalysis` and a count of what each channel carries.

use std::collections::HashMap;

use lightpath_grooming::Grooming;
use lightpath_model::generators::{Generator, config};
use lightpath_model::*;
use lightpath_protection::online::*;
use lightpath_protection::{Placement, PlacementError};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestCaseResult;

use crate::{provisioners, request, route, sketch};

#[derive(Clone, Copy, Debug)]
enum Step {
    Provision,
    Place,
    Release,
    Fail,
    Repair,
    Reprotect,
    Restore,
    Restart,
}

const STEPS: &[Step] = {
    use Step::*;
    &[
        Provision, Provision, Provision, Place, Place, Release, Fail, Fail, Repair, Reprotect, Reprotect,
        Restore, Restart,
    ]
};

fn every_failure(network: &Network) -> Vec<Failure> {
    let planned = network.failure_ids().filter_map(|id| network.failure(id));
    planned
        .filter(|failure| !matches!(failure, Failure::Node(_)))
        .chain(network.node_ids().map(Failure::Node))
        .collect()
}

fn is_down(live: &LiveNetwork, link: LinkId) -> bool {
    let network = live.network();
    live.down().iter().any(|&failure| match failure {
        Failure::Link(failed) => failed == link,
        Failure::Risk(risk) => network.risk(risk).unwrap().links().contains(&link),
        Failure::Node(node) => network.link(link).unwrap().ends().contains(&node),
        _ => unreachable!(),
    })
}

fn is_cut(live: &LiveNetwork, path: &Lightpath) -> bool {
    path.route().links().any(|link| is_down(live, link))
}

fn ids_where(live: &LiveNetwork, wanted: impl Fn(ConnectionState) -> bool) -> Vec<ConnectionId> {
    live.connections().filter(|connection| wanted(connection.state())).map(LiveConnection::id).collect()
}

fn is_lost(state: ConnectionState) -> bool {
    matches!(state, ConnectionState::Lost(_))
}

/// What holds in every state.
fn check_state(live: &LiveNetwork) -> TestCaseResult {
    let (network, mut carried) = (live.network(), HashMap::<Channel, u32>::new());
    for connection in live.connections() {
        prop_assert_eq!(connection.state() == ConnectionState::Working, !is_cut(live, connection.working()));
        prop_assert!(connection.active_path().is_none_or(|carrier| !is_cut(live, carrier)));
        let in_use = connection.active_path().filter(|_| connection.state() == ConnectionState::Switched);
        for channel in
            [connection.working()].into_iter().chain(in_use).flat_map(|path| path.channels(network))
        {
            *carried.entry(channel).or_default() += connection.request().rate_in(network);
        }
        if let ([failure], ConnectionState::Lost(cause)) = (live.down(), connection.state())
            && network.failure_id(*failure).is_some()
        {
            prop_assert!(
                cause == LossCause::EndNode || connection.failure_probability() != Some(0.0),
                "{cause:?}"
            );
        }
    }
    prop_assert!(carried.values().all(|&units| units <= network.wavelength_capacity()));
    let (instance, plan) = live.snapshot()?;
    prop_assert_eq!(verify(&instance, &plan)?.wavelength_links, live.ledger().occupancy().wavelength_links());
    Ok(())
}

/// Fails something, and compares the first failure of an outage with the analysis of the plan before it.
fn fail(live: &mut LiveNetwork, failure: Failure) -> TestCaseResult {
    let (instance, plan) = live.snapshot()?;
    let (was_whole, ids) = (live.down().is_empty(), ids_where(live, |_| true));
    let changes = live.fail(failure)?;
    if was_whole {
        let impact = FailureAnalysis::new(&instance, &plan)?.impact(failure);
        let switched: Vec<_> = impact.switched.iter().map(|switch| ids[switch.connection]).collect();
        let lost: Vec<_> = impact.lost.iter().map(|loss| (ids[loss.connection], loss.cause)).collect();
        prop_assert_eq!((&changes.switched, &changes.lost), (&switched, &lost));
        prop_assert!(
            changes.back.is_empty() && switched.iter().all(|id| changes.without_backup.contains(id))
        );
    }
    Ok(())
}

/// A new or moved connection keeps off what is down, and a new one off the spare channels in use too.
fn check_new(live: &LiveNetwork, id: ConnectionId) -> TestCaseResult {
    let new = live.connection(id).unwrap();
    prop_assert!(!is_cut(live, new.working()) && !new.backups().any(|backup| is_cut(live, backup)));
    let switched = live.connections().filter(|other| other.state() == ConnectionState::Switched);
    let in_use: Vec<Channel> =
        switched.flat_map(|other| other.active_path().unwrap().channels(live.network())).collect();
    let takes_one = new.backups().flat_map(|path| path.channels(live.network())).any(|c| in_use.contains(&c));
    prop_assert!(live.protection() != Protection::Shared || !takes_one);
    Ok(())
}

fn play(
    live: &mut LiveNetwork,
    instance: &Instance,
    options: &LiveOptions,
    step: Step,
    pick: Index,
) -> TestCaseResult {
    let before = live.snapshot()?;
    let request = Request::for_demand(pick.get(instance.demands()));
    let among = |ids: Vec<ConnectionId>| (!ids.is_empty()).then(|| *pick.get(&ids));
    match step {
        Step::Provision => match live.provision(&request).map(LiveConnection::id) {
            Ok(id) => check_new(live, id)?,
            Err(refusal) => prop_assert!(refusal.block_reason().is_some() && live.snapshot()? == before),
        },
        Step::Place => {
            // A placement made with no regard to the outage is taken only if it keeps off it.
            let mut whole = live.clone();
            whole.repair_together(live.down().to_vec())?;
            let Ok(placement) = whole.propose(&request) else { return Ok(()) };
            match live.place(&request, placement).map(LiveConnection::id) {
                Ok(id) => check_new(live, id)?,
                Err(_) => prop_assert!(!live.down().is_empty() && live.snapshot()? == before),
            }
        }
        Step::Release => among(ids_where(live, |_| true)).map_or(Ok(()), |id| live.release(id))?,
        Step::Fail => fail(live, *pick.get(&every_failure(instance.network())))?,
        Step::Repair if live.down().is_empty() => {}
        Step::Repair => {
            let away = ids_where(live, |state| state != ConnectionState::Working);
            let changes = live.repair(*pick.get(live.down()))?;
            let is_back =
                |id: &ConnectionId| live.connection(*id).unwrap().state() == ConnectionState::Working;
            prop_assert_eq!(changes.back, away.into_iter().filter(is_back).collect::<Vec<_>>());
        }
        Step::Reprotect | Step::Restore => {
            let restores = matches!(step, Step::Restore);
            let Some(id) = among(if restores { ids_where(live, is_lost) } else { live.without_backup() })
            else {
                return Ok(());
            };
            match if restores { live.restore(id) } else { live.reprotect(id) }.map(LiveConnection::state) {
                Ok(ConnectionState::Working) => {
                    check_new(live, id)?;
                    prop_assert!(restores || !live.without_backup().contains(&id));
                }
                Ok(state) => prop_assert!(restores && state == ConnectionState::Switched),
                Err(error) => prop_assert!(
                    matches!(error, RecoveryError::NoRoom(_)) && live.snapshot()? == before,
                    "{error:?}"
                ),
            }
        }
        Step::Restart => {
            let again = LiveNetwork::from_plan(&before.0, &before.1, options)?;
            prop_assert!(again.down() == live.down() && again.snapshot()? == before);
            prop_assert!(
                again
                    .connections()
                    .map(LiveConnection::active_path)
                    .eq(live.connections().map(LiveConnection::active_path))
            );
            prop_assert_eq!(again.without_backup().len(), live.without_backup().len());
            *live = again;
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn any_run_of_calls_keeps_every_channel_within_its_capacity(
        instance in Generator::all_features().instances(),
        protection in select(&[Protection::None, Protection::Dedicated, Protection::Shared, Protection::Shared][..]),
        (algorithm, wavelengths) in (select(&[0, 1, 2, 3, 3][..]), select(&[2, 3, 6, 70][..])),
        steps in vec((select(STEPS), any::<Index>()), 1..50),
    ) {
        let instance = instance.with_network(instance.network().with_wavelengths(wavelengths)?)?;
        let options = LiveOptions::new(protection).with_provisioner(provisioners(instance.network())[algorithm].clone());
        let options = if instance.needs_grooming() { options.with_accounting(Grooming::default()) } else { options };
        let mut live = LiveNetwork::new(instance.network(), &options)?;
        for (step, pick) in steps {
            play(&mut live, &instance, &options, step, pick)?;
            check_state(&live)?;
        }
        live.repair_together(live.down().to_vec())?;
        check_state(&live)?;
        prop_assert_eq!(ids_where(&live, |state| state == ConnectionState::Working).len(), live.len());
        prop_assert!(!live.snapshot()?.1.is_best_effort() || !live.without_backup().is_empty());
    }
}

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
