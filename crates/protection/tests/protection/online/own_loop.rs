//! Provisioners with state, and a user's strategies inside `layered`.

use std::sync::{Arc, Mutex};

use lightpath_model::*;
use lightpath_protection::online::contract::check_stateful_provisioner;
use lightpath_protection::online::*;
use lightpath_protection::{Placement, WholeWavelengths};
use lightpath_routing::{KShortestPaths, PairRouter, RoutePair, RouteQuery, RoutingError, RoutingScratch};
use lightpath_wavelength::{Fit, LastFit, Occupancy, WavelengthPolicy};

use super::{request, route, sketch};

/// Takes the second shortest route while it has an odd number of connections.
#[derive(Clone, Default)]
struct Alternating {
    live: usize,
    heard: Arc<Mutex<Vec<&'static str>>>,
}

impl StatefulProvisioner for Alternating {
    fn propose(&mut self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        self.heard.lock().unwrap().push("propose");
        let route = KShortestPaths::new(admission.query()).into_iter().flatten().nth(self.live % 2);
        Ok(route.and_then(|route| admission.complete(&route)))
    }

    fn admitted(&mut self, _: &LiveConnection) {
        self.heard.lock().unwrap().push("admitted");
        self.live += 1;
    }

    fn released(&mut self, _: &LiveConnection) {
        self.heard.lock().unwrap().push("released");
        self.live -= 1;
    }
}

#[test]
fn each_live_network_has_its_own_state_and_hears_of_real_events_alone() {
    let (network, provisioner) =
        (sketch(3, "AB BC AC").wavelengths(1).build().unwrap(), Alternating::default());
    let options = LiveOptions::new(Protection::None).with_stateful_provisioner(provisioner.clone());
    let hops = |live: &mut LiveNetwork| live.provision(&request("AB")).unwrap().working().route().len();
    let mut live = LiveNetwork::new(&network, &options).unwrap();
    assert_eq!((hops(&mut live), hops(&mut live.clone()), hops(&mut live)), (1, 2, 2));
    assert_eq!(hops(&mut LiveNetwork::new(&network, &options).unwrap()), 1);

    provisioner.heard.lock().unwrap().clear();
    assert!(matches!(live.provision(&request("AB")), Err(ProvisionError::Busy)));
    let first = live.connections().next().unwrap().id();
    live.release(first).unwrap();
    assert_eq!(*provisioner.heard.lock().unwrap(), ["propose", "released"]);
    check_stateful_provisioner(WholeWavelengths, |_| Alternating::default()).unwrap();
}

#[test]
fn the_question_about_the_empty_network_is_marked_and_asked_once() {
    struct Never(Arc<Mutex<Vec<bool>>>);
    impl Provisioner for Never {
        fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
            self.0.lock().unwrap().push(admission.is_hypothetical());
            Ok(None)
        }
    }
    let asked = Arc::default();
    let options = LiveOptions::default().with_provisioner(Never(Arc::clone(&asked)));
    let mut live = LiveNetwork::new(&sketch(3, "AB BC AC").build().unwrap(), &options).unwrap();
    for letters in ["AB", "AB", "BC"] {
        assert!(matches!(live.provision(&request(letters)), Err(ProvisionError::NotFound)));
    }
    assert_eq!(*asked.lock().unwrap(), [false, true, false, false, true]);
}

#[test]
fn layered_takes_a_policy_and_a_pair_router() {
    struct Given(Route, Route);
    impl PairRouter for Given {
        fn pair(
            &self,
            _: &RouteQuery<'_>,
            _: &mut RoutingScratch,
            _: &Budget,
        ) -> Result<RoutePair, RoutingError> {
            Ok(RoutePair::new(self.0.clone(), self.1.clone()))
        }
    }
    struct Stubborn;
    impl WavelengthPolicy for Stubborn {
        fn choose(&self, _: &Fit, _: &Occupancy, _: &mut Random) -> Option<Wavelength> {
            None
        }
    }
    // Three routes of equal cost join A and E.
    let network = sketch(5, "AB BE AC CE AD DE").wavelengths(8).build().unwrap();
    let provision = |options: LiveOptions| {
        LiveNetwork::new(&network, &options).unwrap().provision(&request("AE")).cloned()
    };
    for [working, backup] in
        [["ABE", "ADE"], ["ADE", "ACE"], ["ACE", "ABE"]].map(|pair| pair.map(|r| route(&network, r)))
    {
        let router = Given(working.clone(), backup.clone());
        let connection =
            provision(LiveOptions::default().with_policy(LastFit).with_pair_router(router)).unwrap();
        assert_eq!(connection.working(), &Lightpath::new(working, Wavelength::new(7)));
        assert_eq!(connection.backups().next().map(Lightpath::route), Some(&backup));
    }
    let twice = Given(route(&network, "ABE"), route(&network, "ABE"));
    for options in
        [LiveOptions::default().with_pair_router(twice), LiveOptions::default().with_policy(Stubborn)]
    {
        assert!(matches!(provision(options), Err(ProvisionError::Strategy { .. })));
    }
}

#[test]
fn without_a_count_a_backup_takes_a_low_wavelength_and_no_link_is_no_panic() {
    let mut live =
        LiveNetwork::new(&sketch(3, "AB BC AC").build().unwrap(), &LiveOptions::default()).unwrap();
    assert_eq!(live.provision(&request("AB")).unwrap().backups().next().unwrap().wavelength().index(), 0);

    let mut builder = Network::builder();
    let _ = ["A", "B"].map(|name| builder.add_node(name));
    let network = builder.wavelengths(96).build().unwrap();
    for provisioner in super::provisioners(&network) {
        let mut live =
            LiveNetwork::new(&network, &LiveOptions::default().with_provisioner(provisioner)).unwrap();
        assert_eq!(live.provision(&request("AB")).unwrap_err().block_reason(), Some(BlockReason::NoRoute));
    }
}
