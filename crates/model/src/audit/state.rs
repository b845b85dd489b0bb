//! The part of the circuits that can be played, and the faults that each connection has by itself.

use std::collections::HashMap;
use std::ops::ControlFlow;

use super::circuits::Circuits;
use super::findings::{Fault, PathPosition};
use crate::limits::MAX_WAVELENGTHS;
use crate::verify::{lightpath_faults, listing_fault, role_faults};
use crate::{Connection, ConnectionFault, Demand, Instance, Lightpath, Network, Plan, Protection};

/// A plan in which each lightpath is a simple path between its demand's ends, or else has no links.
pub(super) struct State {
    pub(super) plan: Plan,
    /// Where each of its connections stands among the circuits.
    pub(super) origins: Vec<usize>,
    pub(super) faults: Vec<Fault>,
}

impl State {
    pub(super) fn of(instance: &Instance, circuits: &Circuits) -> Self {
        let (given, network) = (circuits.plan(), instance.network());
        let details: HashMap<_, _> = circuits
            .broken()
            .iter()
            .map(|broken| ((broken.path.connection, broken.path.backup), &*broken.detail))
            .collect();
        let (mut connections, mut origins, mut faults) = (Vec::new(), Vec::new(), Vec::new());
        for (origin, connection) in given.connections().iter().enumerate() {
            let Some(demand) = instance.demand(connection.demand()) else {
                faults.push(Fault::Ceased { demand: format!("number {}", connection.demand()) });
                continue;
            };
            let mut playable = connection.clone();
            for (rank, lightpath) in playable.lightpaths_mut().enumerate() {
                let path = PathPosition { connection: connections.len(), backup: rank.checked_sub(1) };
                let detail = details.get(&(origin, path.backup)).copied();
                if !examine(network, demand, lightpath, path, detail, &mut faults) {
                    *lightpath = Lightpath::default();
                }
            }
            let is_protected = given.protection_of(instance, connection.demand()) != Protection::None;
            let of_roles = role_faults(network, demand.rules(), &playable);
            for fault in fault_of_the_whole(network, &playable, is_protected).into_iter().chain(of_roles) {
                let path = PathPosition { connection: connections.len(), backup: None };
                faults.push(Fault::Rule { path, fault });
            }
            if !is_protected {
                playable = playable.without_backups();
            }
            connections.push(playable);
            origins.push(origin);
        }
        faults.extend(surplus(instance, &connections));
        faults.extend(circuits.ceased().iter().map(|demand| Fault::Ceased { demand: demand.clone() }));
        let stray = |(name, detail): (&str, &str)| Fault::Stray {
            demand: name.to_owned(),
            detail: detail.to_owned(),
        };
        faults.extend(circuits.strays().map(stray));
        let plan = Plan::new(instance, given.protection(), connections, Vec::new());
        Self { plan: plan.with_best_effort(given.is_best_effort()), origins, faults }
    }
}

/// Lists the faults of a lightpath, and returns whether it lies on the network, with whatever faults.
fn examine(
    network: &Network,
    demand: &Demand,
    lightpath: &Lightpath,
    path: PathPosition,
    detail: Option<&str>,
    faults: &mut Vec<Fault>,
) -> bool {
    if let Err(error) = lightpath.route().check(network, demand.from(), demand.to()) {
        faults.push(Fault::Broken { path, detail: detail.map_or_else(|| error.to_string(), str::to_owned) });
        return false;
    }
    let known = faults.len();
    let _ = lightpath_faults(network, demand, lightpath, &mut |fault| {
        let found = Fault::Rule { path, fault };
        if !faults[known..].contains(&found) {
            faults.push(found);
        }
        ControlFlow::<()>::Continue(())
    });
    lightpath.segments().all(|segment| {
        !segment.fibres().is_empty()
            && segment.tuning().slots() > 0
            && segment.tuning().range().end <= MAX_WAVELENGTHS
    })
}

fn fault_of_the_whole(
    network: &Network,
    connection: &Connection,
    is_protected: bool,
) -> Option<ConnectionFault> {
    if !is_protected && !connection.backups().is_empty() {
        return Some(ConnectionFault::UnexpectedBackup);
    }
    let working = connection.working().route();
    let mut hits = Vec::new();
    if !connection.unprotected().is_empty() {
        network.failures_hitting(working, &mut hits);
    }
    listing_fault(network, connection, |failure| working.is_empty() || hits.binary_search(failure).is_ok())
}

fn surplus(instance: &Instance, connections: &[Connection]) -> Vec<Fault> {
    let mut counts = vec![0; instance.demands().len()];
    for connection in connections {
        counts[connection.demand().index()] += 1;
    }
    let by_demand = instance.demand_ids().zip(counts);
    let too_many = by_demand.filter(|&(id, served)| served > instance.demands()[id.index()].count() as usize);
    too_many.map(|(demand, served)| Fault::Surplus { demand, served }).collect()
}
