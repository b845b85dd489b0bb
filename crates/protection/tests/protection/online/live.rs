//! Provisioning, releasing, and the way to a plan and back.

use lightpath_grooming::Grooming;
use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::*;
use lightpath_protection::online::*;
use lightpath_protection::{Greedy, PlanOptions, Planner};
use lightpath_routing::PathMatrix;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{provisioners, request, route, sketch};

fn triangle(wavelengths: usize) -> LiveNetwork {
    LiveNetwork::new(
        &sketch(3, "AB BC AC").wavelengths(wavelengths).build().unwrap(),
        &LiveOptions::default(),
    )
    .unwrap()
}

fn ids(live: &LiveNetwork) -> Vec<ConnectionId> {
    live.connections().map(LiveConnection::id).collect()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn every_state_verifies_and_resumes(
        instance in Generator::all_features().instances(),
        (protection, algorithm) in (select(Protection::ALL), 0..4usize),
        steps in vec((any::<Index>(), 0..4), 1..25),
    ) {
        let options = LiveOptions::new(protection).with_provisioner(provisioners(instance.network())[algorithm].clone());
        let options = if instance.needs_grooming() { options.with_accounting(Grooming::default()) } else { options };
        let mut live = LiveNetwork::new(instance.network(), &options)?;
        for (pick, step) in steps {
            let before = live.snapshot()?;
            match step {
                0 if !live.is_empty() => live.release(*pick.get(&ids(&live)))?,
                1 => {
                    let again = LiveNetwork::from_plan(&before.0, &before.1, &options)?;
                    prop_assert_eq!(again.ledger().occupancy(), live.ledger().occupancy());
                    prop_assert_eq!(&again.snapshot()?, &before);
                    live = again;
                }
                _ => if let Err(refusal) = live.provision(&Request::for_demand(pick.get(instance.demands()))) {
                    prop_assert!(refusal.block_reason().is_some(), "{refusal:?}");
                    prop_assert_eq!(live.snapshot()?, before);
                },
            }
            let (snapshot, plan) = live.snapshot()?;
            prop_assert!(!plan.is_best_effort());
            prop_assert_eq!(verify(&snapshot, &plan)?.wavelength_links, live.ledger().occupancy().wavelength_links());
        }
        ids(&live).into_iter().try_for_each(|id| live.release(id))?;
        prop_assert!(live.is_empty() && live.ledger().occupancy().wavelength_links() == 0);
    }

    #[test]
    fn layered_serves_in_an_empty_network_what_a_planner_serves(
        instance in Generator::all_features().without(Variation::FewWavelengths).without(Variation::Grooming).instances(),
        protection in select(Protection::ALL),
    ) {
        let plan = Greedy::new().plan(&instance, &PlanOptions::new(protection))?;
        for (id, demand) in instance.demand_ids().zip(instance.demands()).filter(|(_, demand)| demand.count() > 0) {
            let mut live = LiveNetwork::new(instance.network(), &LiveOptions::new(protection))?;
            let reason = live.provision(&Request::for_demand(demand)).err().and_then(|error| error.block_reason());
            prop_assert_eq!(reason, plan.blocked().iter().find(|blocked| blocked.demand() == id).map(Blocked::reason));
        }
    }

    #[test]
    fn it_starts_from_a_best_effort_plan(instance in Generator::all_features().without(Variation::Grooming).instances()) {
        let plan = Greedy::new().plan(&instance, &PlanOptions::default().with_best_effort(true))?;
        let mut live = LiveNetwork::from_plan(&instance, &plan, &LiveOptions::default())?;
        for (id, connection) in ids(&live).into_iter().zip(plan.connections()) {
            prop_assert!(live.find(instance.demand_name(connection.demand())).any(|found| found.id() == id));
            prop_assert_eq!(live.connection(id).map(LiveConnection::working), Some(connection.working()));
            let (snapshot, plan) = live.snapshot()?;
            verify(&snapshot, &plan)?;
            live.release(id)?;
        }
        prop_assert_eq!(live.ledger().occupancy().wavelength_links(), 0);
    }
}

#[test]
fn it_starts_from_a_failure_dependent_plan() {
    let network = sketch(5, "AB BC AD DB BE EC").wavelengths(2).build().unwrap();
    let path = |letters, wavelength| Lightpath::new(route(&network, letters), Wavelength::new(wavelength));
    let [ab, bc] = ["link:AB", "link:BC"].map(|name| network.find_failure(name).unwrap());
    let demand = Demand::new("far", NodeId::new(0), NodeId::new(2)).with_meta("gold".into());
    let instance = Instance::new(network.clone(), [demand]).unwrap();
    let connection = Connection::new(DemandId::new(0), path("ABC", 0))
        .with_backup(Backup::new(path("ADBC", 1)).with_only_for([ab]))
        .with_backup(path("ABEC", 1));
    let plan = Plan::new(&instance, Protection::Shared, vec![connection], vec![]);

    let mut live = LiveNetwork::from_plan(&instance, &plan, &LiveOptions::default()).unwrap();
    assert_eq!(live.snapshot().unwrap(), (instance.clone(), plan.clone()));
    let far = live.find("far").next().unwrap().clone();
    assert_eq!(
        [ab, bc].map(|failure| far.backup_under(failure)),
        [Some(&path("ADBC", 1)), Some(&path("ABEC", 1))]
    );
    live.provision(&request("DB")).unwrap();
    live.release(far.id()).unwrap();
    let (rest, rest_plan) = live.snapshot().unwrap();
    assert_eq!(verify(&rest, &rest_plan).unwrap().wavelength_links, 3);
    assert_eq!(live.ledger().occupancy().wavelength_links(), 3);

    let start = |plan, options| LiveNetwork::from_plan(&instance, plan, &options).unwrap_err();
    assert!(matches!(start(&plan, LiveOptions::new(Protection::Dedicated)), StartError::Protection { .. }));
    assert!(matches!(start(&rest_plan, LiveOptions::default()), StartError::InvalidPlan(_)));
    let foreign = Dpm::new(PathMatrix::dpm(triangle(1).network(), 1, 1).unwrap());
    assert!(matches!(
        start(&plan, LiveOptions::default().with_provisioner(foreign)),
        StartError::Unsupported(_)
    ));
}

#[test]
fn stale_repeated_and_foreign_ids_are_errors() {
    let (mut live, mut other) = (triangle(4), triangle(4));
    let [old, foreign] = [&mut live, &mut other].map(|live| live.provision(&request("AB")).unwrap().id());
    assert_eq!(live.release(foreign), Err(ReleaseError::NotLive(foreign)));
    live.release(old).unwrap();
    assert_eq!(live.release(old), Err(ReleaseError::NotLive(old)));
    let mut copy = live.clone();
    let [new, copied] = [&mut live, &mut copy].map(|live| live.provision(&request("BC")).unwrap().id());
    for id in [old, copied] {
        assert_eq!(live.release(id), Err(ReleaseError::NotLive(id)));
    }
    assert_eq!(ids(&live), [new]);
}

#[test]
fn names_and_ids_are_found_after_a_restart() {
    let mut live = triangle(8);
    let unnamed = live.provision(&request("AC")).unwrap().id();
    let twins = [(); 2].map(|()| live.provision(&request("AB").with_name("twin")).unwrap().id());
    assert!(matches!(live.provision(&request("BC").with_name("twin")), Err(ProvisionError::NameTaken(_))));
    let (instance, plan) = live.snapshot().unwrap();
    let mut again = LiveNetwork::from_plan(&instance, &plan, &LiveOptions::default()).unwrap();
    assert_eq!(again.find("twin").count(), 2);
    assert_eq!(
        again.find(&unnamed.to_string()).next().unwrap().working(),
        live.connection(unnamed).unwrap().working()
    );
    let newer = again.provision(&request("CA")).unwrap().id();
    assert_eq!(again.find(&newer.to_string()).count(), 0);

    twins.into_iter().try_for_each(|id| live.release(id)).unwrap();
    live.provision(&request("BC").with_name("twin")).unwrap();
    live.provision(&request("BA").with_name(unnamed.to_string())).unwrap();
    assert_eq!(live.snapshot().unwrap().0.demands().len(), 3);
}

#[test]
fn each_refusal_names_its_cause() {
    let network = sketch(5, "AB BC AC CD").wavelengths(1).wavelength_capacity(4).build().unwrap();
    for provisioner in provisioners(&network) {
        let mut live =
            LiveNetwork::new(&network, &LiveOptions::default().with_provisioner(provisioner)).unwrap();
        live.provision(&request("AB")).unwrap();
        let mut refusal = |request: Request| live.provision(&request).unwrap_err();
        assert!(matches!(refusal(request("AB")), ProvisionError::Busy));
        assert_eq!(refusal(request("AE")).block_reason(), Some(BlockReason::NoRoute));
        assert_eq!(refusal(request("AD")).block_reason(), Some(BlockReason::NoDisjointPair));
        assert!(refusal(request("AD")).to_string().contains("\"CD\""));
        assert!(matches!(refusal(request("BA").with_rate(2)), ProvisionError::NeedsGrooming));
        for invalid in [
            request("AA"),
            request("AZ"),
            request("BA").with_rate(0),
            request("BA").with_rate(5),
            request("BA").with_mcfp(f64::NAN),
            request("BA").with_mcfp(-0.1),
            request("BA").with_routes([]),
            request("BA").with_routes([route(&network, "BC")]),
            request("BA").with_name(""),
        ] {
            assert!(matches!(refusal(invalid.clone()), ProvisionError::InvalidRequest(_)), "{invalid:?}");
        }
    }
}

#[test]
fn small_connections_share_a_channel() {
    let network = sketch(3, "AB BC AC").wavelengths(1).wavelength_capacity(4).build().unwrap();
    for provisioner in provisioners(&network) {
        let options =
            LiveOptions::default().with_provisioner(provisioner).with_accounting(Grooming::default());
        let mut live = LiveNetwork::new(&network, &options).unwrap();
        let served = (0..6).filter(|_| live.provision(&request("AB").with_rate(1)).is_ok()).count();
        assert_eq!((served, live.ledger().occupancy().wavelength_links()), (4, 3));
    }
}
