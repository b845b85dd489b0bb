//! The sheet of figures, assumptions and warnings.

use lightpath_model::{Audit, Availability, Connection, Instance, Meta, Plan};

use super::book::{Cell, Column, WorkbookWriter, Written};
use crate::handover::Findings;

type Line<'a> = (&'static str, Cell<'a>);

pub(super) fn add(
    book: &mut WorkbookWriter,
    instance: &Instance,
    plan: &Plan,
    audit: Option<&Audit>,
    findings: &Findings,
) -> Written {
    let mut lines = about(instance, plan);
    lines.extend(audit.into_iter().flat_map(verdict));
    lines.extend(figures(instance, plan));
    match &findings.availability {
        Ok(availability) => lines.extend(downtime(availability)),
        Err(error) => lines.push(("No availability", error.to_string().into())),
    }
    lines.extend(findings.assumptions.iter().map(|text| ("Assumed", text.as_str().into())));
    lines.extend(findings.warnings.iter().map(|text| ("Warning", text.as_str().into())));
    lines.retain(|(_, cell)| !matches!(cell, Cell::Empty));
    let columns = [
        Column::new("Item", |line: &Line<'_>| line.0),
        Column::new("Value", |line: &Line<'_>| line.1.clone()),
    ];
    book.add("Summary", &columns, &lines)
}

fn about<'a>(instance: &'a Instance, plan: &'a Plan) -> Vec<Line<'a>> {
    let (network, summary) = (instance.network(), plan.summary());
    let yes = |holds: bool| Cell::from(holds.then_some("yes"));
    let algorithm = match summary.notes.get("algorithm") {
        Some(Meta::Text(name)) => Some(name.as_str()),
        _ => None,
    };
    vec![
        ("Network", instance.name().into()),
        ("Nodes", network.node_count().into()),
        ("Links", network.link_count().into()),
        ("Risks", network.risks().len().into()),
        ("Node failures", yes(network.has_node_failures())),
        ("Bidirectional", yes(network.is_bidirectional())),
        ("Protection", plan.protection().name().into()),
        ("Best effort", yes(plan.is_best_effort())),
        ("Algorithm", algorithm.into()),
        ("Objective", summary.objective().map(|objective| objective.name()).into()),
        ("Proven optimal", yes(summary.optimal)),
        ("Stopped early", summary.stopped().map(|stop| stop.name()).into()),
    ]
}

fn verdict<'a>(audit: &Audit) -> [Line<'a>; 4] {
    [
        ("Protected circuits dropped", audit.dropped().into()),
        ("Circuits contested", audit.contested().into()),
        ("Clashes", audit.clashes().len().into()),
        ("Faults", audit.faults().len().into()),
    ]
}

fn figures(instance: &Instance, plan: &Plan) -> Vec<Line<'static>> {
    let (network, figures) = (instance.network(), plan.figures(instance));
    let paths = plan.connections().iter().flat_map(Connection::lightpaths);
    let lengths = paths.map(|path| network.length_along(path.route().fibres()));
    let longest = lengths.reduce(f64::max).filter(|_| network.has_lengths());
    let disturbance = plan.summary().disturbance();
    let regenerators = |count: usize| Cell::from(network.has_regenerators().then_some(count));
    vec![
        ("Connections served", figures.served.into()),
        ("Connections blocked", figures.blocked.into()),
        ("Connections exposed", figures.exposed.into()),
        ("Connections changed", disturbance.map(|counts| counts.changed).into()),
        ("Connections interrupted", disturbance.map(|counts| counts.interrupted).into()),
        ("Wavelength-links", figures.wavelength_links.into()),
        ("Working wavelength-links", figures.working_wavelength_links.into()),
        ("Spare wavelength-links", figures.spare_wavelength_links.into()),
        ("Wavelengths in use", figures.wavelengths.into()),
        ("Wavelengths on a fibre", network.wavelengths().into()),
        ("Regenerators", regenerators(figures.regenerators)),
        ("Spare regenerators", regenerators(figures.spare_regenerators)),
        ("Cost", figures.cost.into()),
        ("Lower bound", plan.summary().lower_bound.into()),
        ("Longest route (km)", longest.map(Cell::measure).into()),
    ]
}

fn downtime(availability: &Availability) -> Vec<Line<'static>> {
    let connections = availability.connections();
    let lowest = connections.iter().map(|figures| figures.low).reduce(f64::min);
    let minutes = || connections.iter().map(|figures| figures.minutes_a_year());
    let mean = minutes().reduce(|sum, minutes| sum + minutes).map(|sum| sum / connections.len() as f64);
    vec![
        ("Lowest availability", lowest.map(Cell::availability).into()),
        ("Mean minutes down a year", mean.map(Cell::measure).into()),
        ("Most minutes down a year", minutes().reduce(f64::max).map(Cell::measure).into()),
    ]
}
