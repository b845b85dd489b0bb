//! The rules that one connection must keep by itself.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::ConnectionFault;
use super::rules::{role_faults, route_faults};
use super::segment::segment_faults;
use crate::{Connection, Demand, Failure, FailureId, Instance, Lightpath, Network, Plan, Pool, Protection};

/// Checks a connection's lightpaths, and returns its demand.
pub(super) fn check_lightpaths<'a>(
    instance: &'a Instance,
    plan: &Plan,
    connection: &Connection,
) -> Result<&'a Demand, ConnectionFault> {
    let demand = instance.demand(connection.demand()).ok_or(ConnectionFault::UnknownDemand)?;
    connection.lightpaths().try_for_each(|path| check_lightpath(instance.network(), demand, path))?;
    if demand.protection().unwrap_or(plan.protection()) == Protection::None
        && !connection.backups().is_empty()
    {
        return Err(ConnectionFault::UnexpectedBackup);
    }
    role_faults(instance.network(), demand.rules(), connection).into_iter().next().map_or(Ok(demand), Err)
}

impl Lightpath {
    /// Whether it keeps every rule that one lightpath of this demand must keep by itself.
    #[doc(hidden)]
    pub fn is_sound(&self, network: &Network, demand: &Demand) -> bool {
        check_lightpath(network, demand, self).is_ok()
    }
}

fn check_lightpath(network: &Network, demand: &Demand, path: &Lightpath) -> Result<(), ConnectionFault> {
    if path.wavelength().index() >= network.wavelength_limit() {
        return Err(ConnectionFault::WavelengthOutOfRange(path.wavelength()));
    }
    path.route().check(network, demand.from(), demand.to()).map_err(ConnectionFault::BrokenRoute)?;
    lightpath_faults(network, demand, path, &mut ControlFlow::Break).break_value().map_or(Ok(()), Err)
}

/// Tells `report` each fault of a lightpath whose route is sound, until it has heard enough.
pub(crate) fn lightpath_faults<B>(
    network: &Network,
    demand: &Demand,
    path: &Lightpath,
    report: &mut impl FnMut(ConnectionFault) -> ControlFlow<B>,
) -> ControlFlow<B> {
    if demand.routes().is_some_and(|allowed| !allowed.contains(path.route())) {
        report(ConnectionFault::RouteNotAllowed)?;
    }
    route_faults(network, demand.rules(), path, report)?;
    for segment in path.segments() {
        segment_faults(network, demand, segment, report)?;
    }
    for node in path.regenerators(network).filter(|&node| network.pool(node) == Pool::NONE) {
        report(ConnectionFault::NoPool(node))?;
    }
    ControlFlow::Continue(())
}

/// The first failure that a connection lists, and must not.
pub(crate) fn listing_fault(
    network: &Network,
    connection: &Connection,
    hits_working_path: impl Fn(&FailureId) -> bool,
) -> Option<ConnectionFault> {
    if let Some(&failure) = connection.unprotected().iter().find(|failure| !hits_working_path(failure)) {
        return Some(ConnectionFault::HarmlessFailureListed(failure));
    }
    let mut served = connection.backups().iter().flat_map(|backup| backup.only_for().unwrap_or_default());
    served.find(|&&failure| network.failure(failure).is_none()).copied().map(ConnectionFault::UnknownFailure)
}

/// Plays each failure that hits the working path, and tells `switch` which backup then takes over.
pub(super) fn play_failures(
    network: &Network,
    plan: &Plan,
    demand: &Demand,
    connection: &Connection,
    mut switch: impl FnMut(FailureId, usize),
) -> Result<(), ConnectionFault> {
    // Worked out here and not by `Network::failures_hitting`, on which the planners rely.
    let own_ends = [demand.from(), demand.to()].map(|node| Some(Failure::Node(node)));
    let failures_of = |path: &Lightpath| -> BTreeSet<FailureId> {
        let all = path.route().links().flat_map(|link| network.failures_on(link)).copied();
        all.filter(|&failure| !own_ends.contains(&network.failure(failure))).collect()
    };
    let hits = failures_of(connection.working());
    if let Some(fault) = listing_fault(network, connection, |failure| hits.contains(failure)) {
        return Err(fault);
    }
    if demand.protection().unwrap_or(plan.protection()) == Protection::None {
        return Ok(());
    }

    let backup_hits: Vec<_> =
        connection.backups().iter().map(|backup| failures_of(backup.lightpath())).collect();
    let mut lost = 0.0;
    for failure in hits {
        if connection.unprotected().binary_search(&failure).is_ok() {
            lost += network.failure_weight(failure);
            continue;
        }
        let backup = connection.backups().iter().position(|backup| backup.serves(failure));
        let backup = backup.ok_or(ConnectionFault::NoBackup(failure))?;
        if backup_hits[backup].contains(&failure) {
            return Err(ConnectionFault::BackupCut(failure));
        }
        switch(failure, backup);
    }
    if network.misses_mcfp(lost, demand.mcfp()) && !plan.is_best_effort() {
        return Err(ConnectionFault::TooExposed(lost / network.total_failure_weight()));
    }
    Ok(())
}
