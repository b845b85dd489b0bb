//! Random runs of calls on a live network, against `FailureAnalysis` and a count of all that is on.
//!
//! The networks are crowded first, and most failures are aimed at working paths. So several are down at once, and
//! backups contest their spare channels and regenerators.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use lightpath_grooming::Grooming;
use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::*;
use lightpath_protection::Placement;
use lightpath_protection::online::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestCaseResult;

use super::provisioners;

#[derive(Clone, Copy, Debug)]
enum Call {
    Provision,
    Place,
    Move,
    Release,
    ReleaseLost,
    Fail,
    CutWorking,
    CutTwo,
    Repair,
    Reprotect,
    Restore,
    Restart,
}

fn calls() -> impl Strategy<Value = Vec<(Call, Index)>> {
    use Call::*;
    let crowding = vec((Just(Provision), any::<Index>()), 0..10);
    let choices = [
        Provision,
        Provision,
        Provision,
        Place,
        Move,
        Release,
        ReleaseLost,
        Fail,
        CutWorking,
        CutWorking,
        CutTwo,
        Repair,
        Repair,
        Reprotect,
        Reprotect,
        Restore,
        Restore,
        Restart,
    ];
    (crowding, vec((select(choices.to_vec()), any::<Index>()), 1..60))
        .prop_map(|(first, rest)| [first, rest].concat())
}

/// Short links from `A` to `C`, and long ways round that need the few regenerators of `B`.
fn bottlenecks() -> impl Strategy<Value = Instance> {
    (2..5usize, 1..3usize, 1..4u32, vec(prop::option::weighted(0.2, select(Protection::ALL)), 4)).prop_map(
        |(short, long, pool, classes)| {
            let mut builder = Network::builder();
            let [a, c] = ["A", "C"].map(|name| builder.add_node(name));
            let b = builder.add_node(Node::new("B").with_regenerators(Pool::AtMost(pool)));
            let mut link =
                |name: String, from, to, km| builder.add_link(Link::new(name, from, to).with_length_km(km));
            let direct: Vec<_> = (0..short).map(|n| link(format!("AC{n}"), a, c, 100.0)).collect();
            let round: Vec<_> = (0..long)
                .map(|n| [link(format!("AB{n}"), a, b, 900.0), link(format!("BC{n}"), b, c, 900.0)])
                .collect();
            let network = builder.reach_km(1000.0).build().unwrap();
            let route = |links: &[LinkId]| Route::from_links(&network, a, links.iter().copied()).unwrap();
            let over = |(n, (link, class)): (usize, (LinkId, Option<Protection>))| {
                let routes = round.iter().map(|links| route(links)).chain([route(&[link])]);
                Demand::new(n.to_string(), a, c).with_routes(routes).with_protection(class)
            };
            Instance::new(network.clone(), direct.into_iter().zip(classes).enumerate().map(over)).unwrap()
        },
    )
}

/// Proposes as another provisioner does, and keeps the lightpaths that it has heard to be in service.
#[derive(Clone)]
struct Listener {
    inner: Arc<dyn Provisioner>,
    heard: Arc<Mutex<Heard>>,
}

#[derive(Default)]
struct Heard {
    working: HashMap<ConnectionId, Lightpath>,
    releases: usize,
}

impl StatefulProvisioner for Listener {
    fn honours(&self, extension: Extension) -> bool {
        self.inner.honours(extension)
    }

    fn propose(&mut self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        self.inner.propose(admission)
    }

    fn admitted(&mut self, connection: &LiveConnection) {
        let earlier =
            self.heard.lock().unwrap().working.insert(connection.id(), connection.working().clone());
        assert_eq!(earlier, None);
    }

    fn released(&mut self, connection: &LiveConnection) {
        let mut heard = self.heard.lock().unwrap();
        heard.releases += 1;
        assert_eq!(heard.working.remove(&connection.id()).as_ref(), Some(connection.working()));
    }
}

struct Run {
    instance: Instance,
    options: LiveOptions,
    live: LiveNetwork,
    heard: Arc<Mutex<Heard>>,
    /// The failures since the network was whole, as long as nothing else has happened.
    failures_in_turn: Option<Vec<Failure>>,
}

fn every_failure(network: &Network) -> Vec<Failure> {
    let planned = network.failure_ids().filter_map(|id| network.failure(id));
    planned
        .filter(|failure| !matches!(failure, Failure::Node(_)))
        .chain(network.node_ids().map(Failure::Node))
        .collect()
}

fn is_cut(live: &LiveNetwork, path: &Lightpath) -> bool {
    let network = live.network();
    let takes_down = |failure: Failure, link: LinkId| match failure {
        Failure::Link(failed) => failed == link,
        Failure::Risk(risk) => network.risk(risk).unwrap().links().contains(&link),
        Failure::Node(node) => network.link(link).unwrap().ends().contains(&node),
        _ => unreachable!(),
    };
    path.route().links().any(|link| live.down().iter().any(|&failure| takes_down(failure, link)))
}

fn ids_where(live: &LiveNetwork, wanted: impl Fn(ConnectionState) -> bool) -> Vec<ConnectionId> {
    live.connections().filter(|connection| wanted(connection.state())).map(LiveConnection::id).collect()
}

fn is_lost(state: ConnectionState) -> bool {
    matches!(state, ConnectionState::Lost(_))
}

/// The working path even if it is cut, the dedicated backups, and a shared one that is in use.
fn paths_that_are_on(connection: &LiveConnection) -> Vec<&Lightpath> {
    let backups: Vec<_> = match (connection.protection(), connection.state()) {
        (Protection::Shared, ConnectionState::Switched) => connection.active_path().into_iter().collect(),
        (Protection::Shared, _) => Vec::new(),
        _ => connection.backups().collect(),
    };
    [vec![connection.working()], backups].concat()
}

impl Run {
    fn play(
        instance: Instance,
        protection: Protection,
        algorithm: usize,
        calls: Vec<(Call, Index)>,
    ) -> TestCaseResult {
        let heard = Arc::<Mutex<Heard>>::default();
        let listener =
            Listener { inner: provisioners(instance.network())[algorithm].clone(), heard: heard.clone() };
        let mut options = LiveOptions::new(protection).with_stateful_provisioner(listener);
        if instance.needs_grooming() {
            options = options.with_accounting(Grooming::default());
        }
        let live = LiveNetwork::new(instance.network(), &options)?;
        let mut run = Self { instance, options, live, heard, failures_in_turn: Some(Vec::new()) };
        for (call, pick) in calls {
            run.call(call, pick)?;
            run.check_state()?;
        }

        run.live.repair_together(run.live.down().to_vec())?;
        run.check_state()?;
        let live = &mut run.live;
        let ids = ids_where(live, |state| state == ConnectionState::Working);
        prop_assert_eq!(ids.len(), live.len());
        prop_assert!(!live.snapshot()?.1.is_best_effort() || !live.without_backup().is_empty());
        ids.into_iter().try_for_each(|id| live.release(id))?;
        prop_assert_eq!((live.ledger().regenerators(), live.ledger().occupancy().wavelength_links()), (0, 0));
        Ok(())
    }

    fn call(&mut self, call: Call, pick: Index) -> TestCaseResult {
        let in_turn = self.failures_in_turn.take().or_else(|| self.live.down().is_empty().then(Vec::new));
        let among = |ids: Vec<ConnectionId>| (!ids.is_empty()).then(|| *pick.get(&ids));
        let (any, lost) = (among(ids_where(&self.live, |_| true)), among(ids_where(&self.live, is_lost)));
        let working =
            self.live.connections().filter(|connection| connection.state() == ConnectionState::Working);
        let targets: Vec<_> = working.flat_map(|c| c.working().route().links().map(Failure::Link)).collect();
        let request = Request::for_demand(pick.get(self.instance.demands()));
        match call {
            Call::Provision => self.provision(&request),
            Call::Place => self.place(&request),
            Call::Move => any.map_or(Ok(()), |id| self.move_elsewhere(id)),
            Call::Release => Ok(any.map_or(Ok(()), |id| self.live.release(id))?),
            Call::ReleaseLost => Ok(lost.map_or(Ok(()), |id| self.live.release(id))?),
            Call::Fail => self.fail(*pick.get(&every_failure(self.instance.network())), in_turn),
            Call::CutWorking | Call::CutTwo if targets.is_empty() => Ok(()),
            Call::CutWorking => self.fail(*pick.get(&targets), in_turn),
            Call::CutTwo => Ok(self.live.fail_together([targets[0], *pick.get(&targets)]).map(drop)?),
            Call::Repair if self.live.down().is_empty() => Ok(()),
            Call::Repair => self.repair(*pick.get(self.live.down())),
            Call::Reprotect => among(self.live.without_backup()).map_or(Ok(()), |id| self.recover(id, false)),
            Call::Restore => lost.map_or(Ok(()), |id| self.recover(id, true)),
            Call::Restart => self.restart(),
        }
    }

    fn provision(&mut self, request: &Request) -> TestCaseResult {
        let before = self.live.snapshot()?;
        match self.live.provision(request).map(LiveConnection::id) {
            Ok(id) => self.check_new(id)?,
            Err(refusal) => prop_assert!(
                refusal.block_reason().is_some() && self.live.snapshot()? == before,
                "{refusal:?}"
            ),
        }
        Ok(())
    }

    /// A placement that is made with no regard to the outage.
    fn propose_blindly(&self, request: &Request) -> Option<Placement> {
        let mut whole = self.live.clone();
        whole.repair_together(self.live.down().to_vec()).ok()?;
        whole.propose(request).ok()
    }

    fn place(&mut self, request: &Request) -> TestCaseResult {
        let (Some(placement), before) = (self.propose_blindly(request), self.live.snapshot()?) else {
            return Ok(());
        };
        match self.live.place(request, placement).map(LiveConnection::id) {
            Ok(id) => self.check_new(id)?,
            Err(_) => prop_assert!(!self.live.down().is_empty() && self.live.snapshot()? == before),
        }
        Ok(())
    }

    fn move_elsewhere(&mut self, id: ConnectionId) -> TestCaseResult {
        let (request, before) = (self.live.connection(id).unwrap().request(), self.live.snapshot()?);
        let Some(placement) = self.propose_blindly(request) else { return Ok(()) };
        match self.live.apply(&Move::new(id, placement)) {
            Ok(()) => self.check_new(id)?,
            Err(_) => prop_assert!(self.live.snapshot()? == before),
        }
        Ok(())
    }

    /// Compares with the analysis of the plan, if only failures have happened since the network was whole.
    fn fail(&mut self, failure: Failure, earlier: Option<Vec<Failure>>) -> TestCaseResult {
        let changes = self.live.fail(failure)?;
        prop_assert!(
            changes.back.is_empty() && changes.switched.iter().all(|id| changes.without_backup.contains(id))
        );
        let Some(earlier) = earlier else { return Ok(()) };
        let ((instance, plan), ids) = (self.live.snapshot()?, ids_where(&self.live, |_| true));
        let failures = self.failures_in_turn.insert([&earlier[..], &[failure]].concat());
        let impact = FailureAnalysis::new(&instance, &plan)?.impact_in_turn(failures.iter().copied());
        let switched: Vec<_> = impact.switched.iter().map(|switch| ids[switch.connection]).collect();
        let lost: Vec<_> = impact.lost.iter().map(|loss| (ids[loss.connection], loss.cause)).collect();
        prop_assert_eq!(&ids_where(&self.live, |state| state == ConnectionState::Switched), &switched);
        prop_assert_eq!(ids_where(&self.live, is_lost).len(), lost.len());
        for &(id, cause) in &lost {
            prop_assert_eq!(self.live.connection(id).unwrap().state(), ConnectionState::Lost(cause));
        }
        prop_assert!(!earlier.is_empty() || (changes.switched, changes.lost) == (switched, lost));
        Ok(())
    }

    fn repair(&mut self, failure: Failure) -> TestCaseResult {
        let mut away = ids_where(&self.live, |state| state != ConnectionState::Working);
        let changes = self.live.repair(failure)?;
        away.retain(|&id| self.live.connection(id).unwrap().state() == ConnectionState::Working);
        prop_assert_eq!(changes.back, away);
        Ok(())
    }

    fn recover(&mut self, id: ConnectionId, restores: bool) -> TestCaseResult {
        let (before, releases) = (self.live.snapshot()?, self.heard.lock().unwrap().releases);
        match if restores { self.live.restore(id) } else { self.live.reprotect(id) }
            .map(LiveConnection::state)
        {
            Ok(ConnectionState::Working) => {
                self.check_new(id)?;
                prop_assert!(restores || !self.live.without_backup().contains(&id));
            }
            Ok(state) => prop_assert!(restores && state == ConnectionState::Switched),
            Err(error) => {
                prop_assert!(
                    matches!(error, RecoveryError::NoRoom(_)) && self.live.snapshot()? == before,
                    "{error:?}"
                );
                prop_assert_eq!(self.heard.lock().unwrap().releases, releases);
            }
        }
        Ok(())
    }

    fn restart(&mut self) -> TestCaseResult {
        let (instance, plan) = self.live.snapshot()?;
        self.heard.lock().unwrap().working.clear();
        let again = LiveNetwork::from_plan(&instance, &plan, &self.options)?;
        prop_assert!(again.down() == self.live.down() && again.snapshot()? == (instance, plan));
        let whereabouts =
            |connection: &LiveConnection| (connection.state(), connection.active_path().cloned());
        prop_assert!(again.connections().map(whereabouts).eq(self.live.connections().map(whereabouts)));
        prop_assert_eq!(again.without_backup().len(), self.live.without_backup().len());
        prop_assert_eq!(again.ledger().regenerators(), self.live.ledger().regenerators());
        self.live = again;
        Ok(())
    }

    /// A new or moved connection keeps off what is down, and its backup off the spare channels in use.
    fn check_new(&self, id: ConnectionId) -> TestCaseResult {
        let (live, new) = (&self.live, self.live.connection(id).unwrap());
        prop_assert!(!is_cut(live, new.working()) && !new.backups().any(|backup| is_cut(live, backup)));
        let is_on_spare = |other: &&LiveConnection| {
            other.state() == ConnectionState::Switched && other.protection() == Protection::Shared
        };
        let carriers = live.connections().filter(is_on_spare).filter_map(LiveConnection::active_path);
        let in_use: Vec<Channel> = carriers.flat_map(|path| path.channels(live.network())).collect();
        prop_assert!(
            !new.backups().flat_map(|path| path.channels(live.network())).any(|c| in_use.contains(&c))
        );
        Ok(())
    }

    /// What holds in every state.
    fn check_state(&self) -> TestCaseResult {
        let (live, network) = (&self.live, self.live.network());
        let (mut units, mut regenerators) = (HashMap::<Channel, u32>::new(), HashMap::<NodeId, usize>::new());
        for connection in live.connections() {
            prop_assert_eq!(
                connection.state() == ConnectionState::Working,
                !is_cut(live, connection.working())
            );
            prop_assert!(connection.active_path().is_none_or(|carrier| !is_cut(live, carrier)));
            for path in paths_that_are_on(connection) {
                for channel in path.channels(network) {
                    *units.entry(channel).or_default() += connection.request().rate_in(network);
                }
                path.regenerators(network).for_each(|node| *regenerators.entry(node).or_default() += 1);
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
        prop_assert!(
            units.values().all(|&units| units <= network.wavelength_capacity()),
            "a channel is overbooked"
        );
        prop_assert!(
            regenerators.iter().all(|(&node, &count)| network.pool(node).holds(count)),
            "a pool is overbooked"
        );

        let working = live.connections().map(|connection| (connection.id(), connection.working().clone()));
        prop_assert!(
            self.heard.lock().unwrap().working == working.collect(),
            "the provisioner has lost track"
        );
        let (instance, plan) = live.snapshot()?;
        let (figures, ledger) = (verify(&instance, &plan)?, live.ledger());
        prop_assert_eq!(
            (figures.wavelength_links, figures.regenerators),
            (ledger.occupancy().wavelength_links(), ledger.regenerators())
        );
        Ok(())
    }
}

const PROTECTIONS: &[Protection] =
    &[Protection::None, Protection::Dedicated, Protection::Shared, Protection::Shared];

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn on_a_fixed_grid(
        instance in Generator::all_features().instances(),
        protection in select(PROTECTIONS),
        (algorithm, wavelengths) in (select(&[0, 1, 2, 3, 3][..]), select(&[2, 3, 6, 70][..])),
        calls in calls(),
    ) {
        let instance = instance.with_network(instance.network().with_wavelengths(wavelengths)?)?;
        Run::play(instance, protection, algorithm, calls)?;
    }

    #[test]
    fn with_every_extension(
        instance in Generator::all_features().with_all_extensions().without(Variation::Grooming).instances(),
        protection in select(PROTECTIONS),
        algorithm in select(&[0, 3, 3][..]),
        calls in calls(),
    ) {
        Run::play(instance, protection, algorithm, calls)?;
    }

    #[test]
    fn with_rules(
        instance in Generator::all_features().with_all_extensions().with(Variation::Rules).without(Variation::Grooming).instances(),
        protection in select(PROTECTIONS),
        calls in calls(),
    ) {
        Run::play(instance, protection, 3, calls)?;
    }

    #[test]
    fn through_a_small_pool(instance in bottlenecks(), algorithm in select(&[0, 3][..]), calls in calls()) {
        Run::play(instance, Protection::Shared, algorithm, calls)?;
    }
}
