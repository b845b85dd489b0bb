use lightpath_model::generators::config;
use lightpath_model::*;
use lightpath_protection::online::*;
use lightpath_protection::{Placement, PlanOptions};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{demand, everything, network};

fn options() -> PlanOptions {
    PlanOptions::default().with_threads(1).with_budget(Budget::new().with_iterations(200))
}

/// Applies the moves, and checks by their channels that each new working path is free while all old ones are lit.
fn apply_all(live: &mut LiveNetwork, moves: &[Move]) -> Result<Figures, TestCaseError> {
    let network = live.network().clone();
    for next in moves {
        let new = next.to().working();
        let is_kept = live.connection(next.id()).unwrap().working() == new;
        let lit: Vec<Channel> = live.connections().flat_map(|c| c.working().channels(&network)).collect();
        prop_assert!(is_kept || !new.channels(&network).any(|channel| lit.contains(&channel)));
        live.apply(next)?;
    }
    let (instance, plan) = live.snapshot()?;
    Ok(verify(&instance, &plan)?)
}

/// One link of 8 slots, on which slots 2 and 5 are in use.
fn fragmented() -> (LiveNetwork, Request) {
    let network = network(&[("A", "B", 1.0)], |builder| _ = builder.wavelengths(8));
    let (mut live, request) = (
        LiveNetwork::new(&network, &LiveOptions::new(Protection::None)).unwrap(),
        Request::for_demand(&demand(&network, "A", "B")),
    );
    for slot in [2, 5] {
        live.place(
            &request,
            Placement::new(Lightpath::new(Route::from_iter([FibreId::new(0)]), Wavelength::new(slot))),
        )
        .unwrap();
    }
    (live, request)
}

#[test]
fn it_makes_room_for_a_request_exactly_if_there_is_any() {
    let (mut live, request) = fragmented();
    let [fits, too_wide] = [6, 7].map(|slots| request.clone().with_slots(slots));
    assert!(matches!(live.provision(&fits), Err(ProvisionError::Busy)));
    assert_eq!(live.defragment_for(&too_wide, &options()).unwrap(), None);
    assert!(live.clone().replan_for(&too_wide, &options()).unwrap().is_none());
    assert!(live.clone().replan_for(&fits, &options()).unwrap().is_some());

    let Clearance { moves, placement: place, .. } = live.defragment_for(&fits, &options()).unwrap().unwrap();
    apply_all(&mut live, &moves).unwrap();
    live.place(&fits, place).unwrap();
    assert_eq!(live.ledger().occupancy().spectrum_use(), 0.5);
}

#[test]
fn a_move_onto_its_own_slots_or_during_a_failure_is_refused() {
    let (mut live, request) = fragmented();
    let at = |slot| {
        Placement::new(Lightpath::tuned(
            Route::from_iter([FibreId::new(0)]),
            Tuning::new(Wavelength::new(slot), 2),
        ))
    };
    let first = live.connections().next().unwrap().id();
    live.release(first).unwrap();
    let id = live.place(&request.with_slots(2), at(0)).unwrap().id();
    assert!(matches!(live.apply(&Move::new(id, at(1))), Err(MoveError::Misplaced(_))));
    live.apply(&Move::new(id, at(2))).unwrap();
    assert_eq!(live.ledger().occupancy().fragmentation(), 0.6 / 2.0);
    live.fail(Failure::Link(LinkId::new(0))).unwrap();
    assert!(matches!(live.defragment(&options()), Err(MoveError::Outage)));
}

#[test]
fn defragmenting_never_breaks_a_connection_and_often_gains() {
    let gains = std::cell::Cell::new(0);
    let cases = (everything().instances(), select(Protection::ALL), vec(any::<Index>(), 4..16));
    proptest!(config(120), |((instance, protection, picks) in cases)| {
        let mut live = LiveNetwork::new(instance.network(), &LiveOptions::new(protection))?;
        let requests: Vec<_> = picks.iter().map(|pick| Request::for_demand(pick.get(instance.demands()))).collect();
        let ids: Vec<_> = requests.iter().filter_map(|request| Some(live.provision(request).ok()?.id())).collect();
        ids.iter().step_by(3).try_for_each(|&id| live.release(id))?;

        let (before, moves) = (apply_all(&mut live, &[])?, live.defragment(&options())?);
        let after = apply_all(&mut live.clone(), &moves)?;
        prop_assert!(after.served == before.served && after.cost <= before.cost * (1.0 + 1e-6));
        gains.set(gains.get() + usize::from(!moves.is_empty()));

        if let Some(Clearance { moves, placement: place, .. }) = live.defragment_for(&requests[0], &options())? {
            let mut live = live.clone();
            apply_all(&mut live, &moves)?;
            live.place(&requests[0], place)?;
        }
        let is_served = live.replan_for(&requests[0], &options())?.is_some();
        prop_assert_eq!(apply_all(&mut live, &[])?.served, before.served + usize::from(is_served));
    });
    assert!(gains.get() > 25, "{}", gains.get());
}
