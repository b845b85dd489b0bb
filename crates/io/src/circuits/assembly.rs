//! Circuits that have their demands, as a plan and as all that a plan cannot hold.

use lightpath_model::{Backup, Circuits, Connection, DemandId, Instance, Plan, Protection};

use super::filling::with_failures;
use super::in_service::InService;
use crate::ReadOptions;
use crate::circuit_draft::Circuit;
use crate::diff::{NamedConnection, NamedPlan};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Table,
    PlanFile { protection: Protection, is_best_effort: bool },
}

/// A circuit and its demand, if it has one.
pub(super) type Matched = (Circuit, Option<DemandId>);

pub(super) fn assembled(
    instance: &Instance,
    circuits: &[Matched],
    origin: Origin,
    protection: Option<Protection>,
    options: &ReadOptions,
) -> InService {
    let placed: Vec<_> =
        circuits.iter().filter_map(|(circuit, demand)| Some((circuit, (*demand)?))).collect();
    let has_protected = placed.iter().any(|(circuit, _)| circuit.is_protected);
    let usual = if has_protected { Protection::Shared } else { Protection::None };
    let plan = plan_of(instance, &placed, origin, protection.unwrap_or(usual));
    let mut named = NamedPlan::new(instance, &plan);
    let line_rate = options.line_rate.unwrap_or(ReadOptions::DEFAULT_LINE_RATE);
    let gbps = |&(circuit, demand): &(&Circuit, DemandId)| {
        let units = instance.demands()[demand.index()].rate_in(instance.network());
        let share = f64::from(units) / f64::from(instance.network().wavelength_capacity());
        Some(circuit.gbps.unwrap_or(line_rate * share))
    };
    let mut whole = Circuits::from(plan).with_gbps(placed.iter().map(gbps));
    for (position, (circuit, _)) in placed.iter().enumerate() {
        show_unlaid(circuit, &mut named.connections[position]);
        for (rank, path) in circuit.paths.iter().enumerate() {
            if let Err(unlaid) = &path.laid {
                whole = whole.with_broken(position, rank.checked_sub(1), &unlaid.detail);
            }
        }
    }
    for (circuit, _) in circuits.iter().filter(|(_, demand)| demand.is_none()) {
        let name = circuit.name.as_deref().unwrap_or("?");
        let mut shown = NamedConnection::new(instance, &connection(circuit, DemandId::default()));
        name.clone_into(&mut shown.demand);
        show_unlaid(circuit, &mut shown);
        named.connections.push(shown);
        let unlaid = circuit.paths.iter().find_map(|path| path.laid.as_ref().err());
        whole = match origin {
            Origin::Table => {
                whole.with_stray(name, unlaid.map_or("it ends where it starts", |unlaid| &unlaid.detail))
            }
            Origin::PlanFile { .. } => whole.with_ceased(name),
        };
    }
    let lacks_gbps = |&(circuit, demand): &(&Circuit, DemandId)| {
        circuit.gbps.or(instance.demands()[demand.index()].gbps()).is_none()
    };
    let assumes_gbps = options.line_rate.is_none() && placed.iter().any(lacks_gbps);
    let is_plan_file = origin != Origin::Table;
    InService { circuits: whole, named, protection, assumes_gbps, is_plan_file, path: None }
}

fn plan_of(
    instance: &Instance,
    placed: &[(&Circuit, DemandId)],
    origin: Origin,
    protection: Protection,
) -> Plan {
    let connections = placed.iter().map(|&(circuit, id)| match circuit.unprotected {
        None if circuit.is_protected => {
            with_failures(instance.network(), &instance.demands()[id.index()], connection(circuit, id))
        }
        _ => connection(circuit, id),
    });
    let plan = Plan::new(instance, protection, connections.collect(), Vec::new());
    let is_best_effort = match origin {
        Origin::PlanFile { is_best_effort, .. } => is_best_effort,
        Origin::Table => plan.figures(instance).exposed > 0,
    };
    plan.with_best_effort(is_best_effort)
}

/// A path that cannot be laid has no links in it.
fn connection(circuit: &Circuit, demand: DemandId) -> Connection {
    let mut paths = circuit
        .paths
        .iter()
        .map(|path| (path.laid.as_ref().ok().cloned().unwrap_or_default(), &path.only_for));
    let mut connection = Connection::new(demand, paths.next().map(|(path, _)| path).unwrap_or_default());
    for (path, only_for) in paths {
        connection = connection.with_backup(match only_for {
            Some(failures) => Backup::new(path).with_only_for(failures.iter().copied()),
            None => Backup::new(path),
        });
    }
    connection.with_unprotected(circuit.unprotected.iter().flatten().copied()).with_meta(circuit.meta.clone())
}

fn show_unlaid(circuit: &Circuit, named: &mut NamedConnection) {
    for (path, shown) in
        circuit.paths.iter().zip(std::iter::once(&mut named.working).chain(&mut named.backups))
    {
        if let Err(unlaid) = &path.laid {
            shown.clone_from(&unlaid.as_written);
        }
    }
}
