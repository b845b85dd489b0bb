//! Everything that is wrong with the circuits in service.
//!
//! It keeps the verifier's rules, and counts with the verifier's loads. Where that stops at a connection's first
//! fault, the audit sets aside only the lightpaths that cannot be laid, and plays every failure against the rest.

mod circuits;
mod findings;
mod state;

use std::cmp::Reverse;

pub use circuits::{BrokenPath, Circuits};
pub use findings::{Clash, ConnectionAudit, FailureAudit, Fault, PathPosition};
use state::State;

use crate::verify::{Carriers, Loads, Pools};
use crate::{FailureAnalysis, FailureId, Instance, Plan, Protection};

/// Lists all that is wrong with circuits, where [`verify`](crate::verify) only rejects them. It takes about as long.
///
/// ```
/// use lightpath_model::*;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let [north, south] = ["north", "south"].map(|name| builder.add_link(Link::new(name, a, b)));
/// builder.add_risk(Risk::new("bridge", [north, south]));
/// let network = builder.build()?;
/// let over = |link| Route::from_links(&network, a, [link]).map(|route| Lightpath::new(route, Wavelength::new(0)));
/// let connection = Connection::new(DemandId::new(0), over(north)?).with_backup(over(south)?);
/// let instance = Instance::new(network, [Demand::new("d", a, b)])?;
/// let plan = Plan::new(&instance, Protection::Dedicated, vec![connection], vec![]);
///
/// let worst = &audit(&instance, &plan.into()).worst_failures()[0];
/// assert_eq!((&*instance.network().failure_name(worst.failure), &*worst.dropped), ("risk:bridge", &[0][..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn audit(instance: &Instance, circuits: &Circuits) -> Audit {
    let State { plan, origins, mut faults } = State::of(instance, circuits);
    let mut play = Play::new(instance, &plan);
    let mut connections: Vec<_> = origins
        .iter()
        .enumerate()
        .map(|(position, &origin)| {
            let found = play.add(position);
            ConnectionAudit { gbps: found.gbps.or(circuits.gbps(origin)), ..found }
        })
        .collect();
    let Play { carriers, pools, paths, regenerated, .. } = play;
    let loads = Loads::new(carriers);
    loads.for_each_contest(|carrier, failure| {
        connections[paths[carrier].connection].contested_in.push(failure)
    });
    for (carrier, failure) in regenerated {
        let PathPosition { connection, backup } = paths[carrier];
        let backups = plan.connections()[connection].backups();
        if backup.is_some_and(|backup| pools.runs_short(backups[backup].lightpath(), failure)) {
            let contested_in = &mut connections[connection].contested_in;
            if let Err(position) = contested_in.binary_search(&failure) {
                contested_in.insert(position, failure);
            }
        }
    }
    faults.extend(pools.shortages().map(|(node, needed)| Fault::Regenerators { node, needed }));
    let clashes = loads.clashes(Audit::MOST_CLASHES).into_iter();
    let clashes =
        clashes.map(|(pair, channel)| Clash { paths: pair.map(|carrier| paths[carrier]), channel }).collect();
    Audit { instance: instance.clone(), plan, connections, clashes, faults }
}

/// What [`audit`] has found. Connections are named by their position in its [`plan`](Self::plan).
#[derive(Clone, Debug, PartialEq)]
pub struct Audit {
    instance: Instance,
    plan: Plan,
    connections: Vec<ConnectionAudit>,
    clashes: Vec<Clash>,
    faults: Vec<Fault>,
}

impl Audit {
    /// The list of clashes ends here, since every two lightpaths may clash.
    pub const MOST_CLASHES: usize = 100_000;

    /// The instance that was audited.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The circuits whose demands the instance has, in their order. A lightpath that cannot be laid has no links.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// One for each connection.
    pub fn connections(&self) -> &[ConnectionAudit] {
        &self.connections
    }

    /// The clashes, in the order of their first lightpath.
    pub fn clashes(&self) -> &[Clash] {
        &self.clashes
    }

    /// All else that is wrong.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The name of a connection's demand, or `?` if there is no such connection.
    pub fn demand_name(&self, connection: usize) -> &str {
        self.plan.connections().get(connection).map_or("?", |found| self.instance.demand_name(found.demand()))
    }

    /// The name of the demand that a fault is about, if it is about one.
    pub fn demand_name_of<'a>(&'a self, fault: &'a Fault) -> Option<&'a str> {
        match fault {
            Fault::Surplus { demand, .. } => Some(self.instance.demand_name(*demand)),
            Fault::Ceased { demand } | Fault::Stray { demand, .. } => Some(demand),
            _ => fault.path().map(|path| self.demand_name(path.connection)),
        }
    }

    /// Whether every protected connection survives every single failure, and there is no clash and no fault.
    pub fn is_clean(&self) -> bool {
        self.clashes.is_empty() && self.faults.is_empty() && self.dropped() == 0 && self.contested() == 0
    }

    /// The number of protected connections that some failure drops.
    pub fn dropped(&self) -> usize {
        self.connections.iter().filter(|found| found.is_protected && !found.dropped_by.is_empty()).count()
    }

    /// The number of those that some failure contests.
    pub fn contested(&self) -> usize {
        self.connections.iter().filter(|found| !found.contested_in.is_empty()).count()
    }

    /// The failures that drop or contest a protected connection, from the one that drops the most.
    pub fn worst_failures(&self) -> Vec<FailureAudit> {
        let blank = |failure| FailureAudit {
            failure,
            dropped: Vec::new(),
            dropped_gbps: 0.0,
            contested: Vec::new(),
            unprotected: 0,
        };
        let mut failures: Vec<_> = self.instance.network().failure_ids().map(blank).collect();
        for (position, found) in self.connections.iter().enumerate() {
            for failure in &found.dropped_by {
                let failure = &mut failures[failure.index()];
                if found.is_protected {
                    failure.dropped.push(position);
                    failure.dropped_gbps += found.gbps.unwrap_or(0.0);
                } else {
                    failure.unprotected += 1;
                }
            }
            for failure in &found.contested_in {
                failures[failure.index()].contested.push(position);
            }
        }
        failures.retain(|found| !found.dropped.is_empty() || !found.contested.is_empty());
        failures.sort_by_key(|found| Reverse(found.contested.len()));
        failures.sort_by(|a, b| {
            b.dropped.len().cmp(&a.dropped.len()).then(b.dropped_gbps.total_cmp(&a.dropped_gbps))
        });
        failures
    }

    /// What any failures do to the circuits as they are. One whose working path cannot be laid is never hit, and has
    /// an availability of 0. Lightpaths that clash both count as running.
    pub fn analysis(&self) -> FailureAnalysis<'_> {
        FailureAnalysis::unverified(&self.instance, &self.plan, self.contested() > 0)
    }
}

/// The lightpaths that are laid, and when each is on.
struct Play<'a> {
    instance: &'a Instance,
    plan: &'a Plan,
    carriers: Carriers<'a>,
    pools: Pools<'a>,
    /// By carrier.
    paths: Vec<PathPosition>,
    /// The shared backups with regenerators, each with a failure that switches it on.
    regenerated: Vec<(usize, FailureId)>,
    hits: Vec<FailureId>,
}

impl<'a> Play<'a> {
    fn new(instance: &'a Instance, plan: &'a Plan) -> Self {
        let (carriers, pools) = (Carriers::new(instance.network()), Pools::new(instance.network()));
        Self { instance, plan, carriers, pools, paths: Vec::new(), regenerated: Vec::new(), hits: Vec::new() }
    }

    /// Adds a connection's loads, and returns all that is found of it but its contests.
    fn add(&mut self, position: usize) -> ConnectionAudit {
        let (network, connection) = (self.instance.network(), &self.plan.connections()[position]);
        let demand = &self.instance.demands()[connection.demand().index()];
        let protection = self.plan.protection_of(self.instance, connection.demand());
        let first_backup = self.paths.len() + 1;
        for (rank, path) in connection.lightpaths().enumerate() {
            let is_always_on = rank == 0 || protection == Protection::Dedicated;
            if is_always_on {
                self.pools.take(path, None);
            }
            self.carriers.add(position, path, demand.rate_in(network), is_always_on);
            self.paths.push(PathPosition { connection: position, backup: rank.checked_sub(1) });
        }
        let mut dropped_by = Vec::new();
        network.failures_hitting(connection.working().route(), &mut self.hits);
        for &failure in &self.hits {
            match connection.whole_backup_under(network, failure) {
                None => dropped_by.push(failure),
                Some(backup) if protection == Protection::Shared => {
                    let path = connection.backups()[backup].lightpath();
                    self.carriers.switch_on(failure, first_backup + backup);
                    self.pools.take(path, Some(failure));
                    self.regenerated
                        .extend(path.is_regenerated().then_some((first_backup + backup, failure)));
                }
                Some(_) => {}
            }
        }
        let is_protected = protection != Protection::None;
        ConnectionAudit { is_protected, gbps: demand.gbps(), dropped_by, contested_in: Vec::new() }
    }
}
