//! What the page's script reads. Objects refer to each other by position.

use lightpath_model::{
    Audit, Availability, Connection, Failure, FailureAnalysis, FailureId, Instance, Lightpath, LossCause,
    Meta, Objective, Plan, RiskId, Segment,
};
use serde::Serialize;
use serde_json::{Value, json};

use super::layout::Layout;
use crate::handover::Findings;

/// The causes of loss, by the script's names for them.
const CAUSES: [(&str, LossCause); 4] = [
    ("endNode", LossCause::EndNode),
    ("unprotected", LossCause::Unprotected),
    ("backupCut", LossCause::BackupCut),
    ("spareTaken", LossCause::SpareTaken),
];

#[derive(Serialize)]
struct Data<'a> {
    #[serde(flatten)]
    network: Value,
    summary: Value,
    demands: Vec<DemandData<'a>>,
    connections: Vec<ConnectionData>,
    blocked: Vec<Value>,
    /// For each link, then each risk, then each node.
    impacts: Vec<ImpactData>,
    causes: [(&'static str, &'static str); 4],
    /// For each node that has any: the node, its working regenerators and its spare ones.
    regenerators: Vec<[usize; 3]>,
    /// For each connection, its minutes down a year at worst, by the estimate and at best.
    downtimes: Option<Vec<[f32; 3]>>,
    /// Why there are none.
    no_downtimes: Option<String>,
    warnings: &'a [String],
    assumptions: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    audit: Option<Value>,
}

/// Its name, ends, rate, bit rate and protection.
type DemandData<'a> = (&'a str, usize, usize, u32, Option<f64>, &'static str);

#[derive(Serialize)]
struct ConnectionData {
    demand: usize,
    /// The working lightpath, then the backups. Each is a list of segments: the first slot, the width, the
    /// mode counted from 1 or else 0, and then the fibres.
    paths: Vec<Vec<Vec<usize>>>,
    /// For each backup the failures that it is limited to.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    only_for: Vec<Option<Vec<usize>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unprotected: Vec<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    exposed: bool,
}

#[derive(Serialize)]
struct ImpactData {
    cut: Vec<usize>,
    /// Pairs, end to end, of a connection and its backup.
    switched: Vec<usize>,
    /// Pairs, end to end, of a connection and its cause.
    lost: Vec<usize>,
}

pub(super) fn to_json(
    instance: &Instance,
    plan: &Plan,
    analysis: &FailureAnalysis<'_>,
    audit: Option<&Audit>,
    findings: &Findings,
) -> String {
    let network = instance.network();
    let failures = (network.link_ids().map(Failure::Link))
        .chain((0..network.risks().len()).map(|index| Failure::Risk(RiskId::new(index))))
        .chain(network.node_ids().map(Failure::Node));
    let demands = instance.demand_ids().zip(instance.demands()).map(|(id, demand)| {
        let (from, to, protection) =
            (demand.from().index(), demand.to().index(), plan.protection_of(instance, id));
        (demand.name(), from, to, demand.rate_in(network), demand.gbps(), protection.name())
    });
    let blocked = plan.blocked().iter().map(|entry| {
        let (demand, reason) = (entry.demand().index(), entry.reason().name());
        json!({"demand": demand, "count": entry.count(), "reason": reason, "detail": entry.detail()})
    });
    let data = Data {
        network: network_data(instance, analysis),
        summary: summary(instance, plan),
        demands: demands.collect(),
        connections: plan
            .connections()
            .iter()
            .map(|connection| connection_data(instance, connection))
            .collect(),
        blocked: blocked.collect(),
        impacts: failures.map(|failure| impact(analysis, failure)).collect(),
        causes: CAUSES.map(|(name, cause)| (name, cause.description())),
        regenerators: plan
            .regenerators(instance)
            .iter()
            .map(|at| [at.node.index(), at.working, at.spare])
            .collect(),
        downtimes: findings.availability.as_ref().ok().map(downtimes),
        no_downtimes: findings.availability.as_ref().err().map(ToString::to_string),
        warnings: &findings.warnings,
        assumptions: &findings.assumptions,
        audit: audit.map(audit_data),
    };
    serde_json::to_string(&data).expect("every key is text")
}

fn audit_data(audit: &Audit) -> Value {
    let (instance, network) = (audit.instance(), audit.instance().network());
    let positions =
        |failures: &[FailureId]| failures.iter().map(|failure| failure.index()).collect::<Value>();
    let worst = audit.worst_failures().into_iter().map(|found| {
        json!({"failure": found.failure.index(), "dropped": found.dropped.len(), "gbps": found.dropped_gbps,
               "contested": found.contested.len()})
    });
    let at_risk = audit.connections().iter().enumerate().filter(|(_, found)| {
        found.is_protected && !found.dropped_by.is_empty() || !found.contested_in.is_empty()
    });
    let at_risk = at_risk.map(|(connection, found)| {
        json!({"connection": connection, "dropped_by": positions(&found.dropped_by), "contested_in": positions(&found.contested_in)})
    });
    let clashes = audit.clashes().iter().map(|clash| {
        let paths = clash.paths.map(|path| (path.connection, path.role()));
        json!({"paths": paths, "channel": network.channel_name(clash.channel)})
    });
    let faults = audit.faults().iter().map(|fault| {
        json!({"connection": fault.path().map(|path| path.connection), "demand": audit.demand_name_of(fault),
               "kind": fault.kind(), "detail": fault.describe(instance)})
    });
    json!({"worst": worst.collect::<Value>(), "at_risk": at_risk.collect::<Value>(),
           "clashes": clashes.collect::<Value>(), "faults": faults.collect::<Value>()})
}

fn downtimes(availability: &Availability) -> Vec<[f32; 3]> {
    let shares =
        availability.connections().iter().map(|figures| [figures.low, figures.estimate, figures.high]);
    shares.map(|shares| shares.map(|share| Availability::minutes_a_year(share) as f32)).collect()
}

fn network_data(instance: &Instance, analysis: &FailureAnalysis<'_>) -> Value {
    let network = instance.network();
    let layout = Layout::of(network);
    let nodes = network.nodes().iter().zip(&layout.points).map(|(node, point)| {
        let [x, y] = point.map(|value| (value * 1e6).round() / 1e6);
        json!({"name": node.name(), "x": x, "y": y})
    });
    let links = network.link_ids().zip(network.links()).map(|(id, link)| {
        let load = analysis.link_load(id);
        let unavailable: Vec<_> = link.unavailable().iter().map(|wavelength| wavelength.index()).collect();
        json!({"name": link.name(), "ends": link.ends().map(|node| node.index()), "km": link.length_km(),
               "working": load.working, "spare": load.spare, "unavailable": unavailable})
    });
    let risks = network.risks().iter().map(|risk| json!({"name": risk.name(), "ends": risk.ends()}));
    json!({
        "name": instance.name(),
        "nodes": nodes.collect::<Value>(),
        "links": links.collect::<Value>(),
        "risks": risks.collect::<Value>(),
        "guessed_positions": layout.guessed,
        "wavelengths": network.wavelengths(),
        "modes": network.modes().iter().map(|mode| mode.name()).collect::<Value>(),
        "grid": network.grid().map(|grid| json!({"first_thz": grid.first_thz(), "slot_ghz": grid.slot_ghz()})),
        "capacity": network.wavelength_capacity(),
        "bidirectional": network.is_bidirectional(),
        "node_failures": network.has_node_failures(),
    })
}

fn summary(instance: &Instance, plan: &Plan) -> Value {
    let (figures, notes) = (plan.figures(instance), &plan.summary().notes);
    let text = |key| match notes.get(key) {
        Some(Meta::Text(text)) => Some(text.as_str()),
        _ => None,
    };
    let objective = match (text("objective").and_then(|name| name.parse().ok()), notes.get("mlps_weight")) {
        (Some(Objective::Mlps { .. }), Some(&Meta::Number(weight))) => Objective::Mlps { weight },
        (objective, _) => objective.unwrap_or_default(),
    };
    json!({
        "protection": plan.protection().name(),
        "best_effort": plan.is_best_effort(),
        "algorithm": text("algorithm"),
        "objective": objective.name(),
        "value": figures.value(objective),
        "lower_bound": plan.summary().lower_bound,
        "optimal": plan.summary().optimal,
        "served": figures.served,
        "blocked": figures.blocked,
        "exposed": figures.exposed,
        "working": figures.working_wavelength_links,
        "spare": figures.spare_wavelength_links,
        "wavelengths": figures.wavelengths,
        "cost": figures.cost,
        "regenerators": figures.regenerators,
        "spare_regenerators": figures.spare_regenerators,
    })
}

fn connection_data(instance: &Instance, connection: &Connection) -> ConnectionData {
    let segment = |segment: Segment<'_>| {
        let (tuning, fibres) = (segment.tuning(), segment.fibres().iter().map(|fibre| fibre.index()));
        let mode = tuning.mode().map_or(0, |mode| mode.index() + 1);
        [tuning.wavelength().index(), tuning.slots(), mode].into_iter().chain(fibres).collect()
    };
    let path = |path: &Lightpath| path.segments().map(segment).collect();
    let positions = |failures: &[FailureId]| failures.iter().map(|failure| failure.index()).collect();
    let only_for: Vec<_> =
        connection.backups().iter().map(|backup| backup.only_for().map(positions)).collect();
    ConnectionData {
        demand: connection.demand().index(),
        paths: connection.lightpaths().map(path).collect(),
        only_for: if only_for.iter().any(Option::is_some) { only_for } else { Vec::new() },
        unprotected: positions(connection.unprotected()),
        exposed: connection.is_exposed(instance),
    }
}

fn impact(analysis: &FailureAnalysis<'_>, failure: Failure) -> ImpactData {
    let impact = analysis.impact(failure);
    let position = |cause| CAUSES.iter().position(|&(_, known)| known == cause).unwrap_or(CAUSES.len());
    ImpactData {
        cut: impact.cut.iter().map(|link| link.index()).collect(),
        switched: impact.switched.iter().flat_map(|switch| [switch.connection, switch.backup]).collect(),
        lost: impact.lost.iter().flat_map(|loss| [loss.connection, position(loss.cause)]).collect(),
    }
}
