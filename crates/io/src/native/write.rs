use lightpath_model::{
    Blocked, Connection, Demand, FailureId, Instance, Lightpath, Link, Mode, Network, Node, Plan, Position,
    Risk, Route, Segment, Summary,
};

use super::fields::{INSTANCE_FORMAT, PLAN_FORMAT, format_name};
use crate::json_writer::{Fields, Number, document};

/// An instance file, with one object on each line and without the fields that have their default.
/// It has the lowest version that holds the instance, and takes linear time. See
/// the [crate] documentation for an example.
pub fn instance_to_json(instance: &Instance) -> String {
    let network = instance.network();
    document(|file| {
        file.put("format", format_name(INSTANCE_FORMAT, instance.format_version()))
            .put_some("name", instance.name())
            .put_some("wavelengths", network.wavelengths())
            .put_unless("wavelength_capacity", network.wavelength_capacity(), 1)
            .put_unless("bidirectional", network.is_bidirectional(), false)
            .put_unless("node_failures", network.has_node_failures(), false);
        optics(file, network);
        file.meta(instance.meta()).objects("nodes", network.nodes(), node).objects(
            "links",
            network.links(),
            |fields, item| link(fields, item, network),
        );
        if !network.risks().is_empty() {
            file.objects("risks", network.risks(), |fields, item| risk(fields, item, network));
        }
        file.objects("demands", instance.demands(), |fields, item| demand(fields, item, network));
    })
}

/// A plan file of the lowest version that holds the plan, with one connection on each line. It takes linear
/// time, and does not verify the plan.
///
/// ```
/// use lightpath_model::{Instance, Network, Plan, Protection};
///
/// let instance = Instance::new(Network::builder().build()?, [])?;
/// let plan = Plan::new(&instance, Protection::Shared, vec![], vec![]);
/// let file = lightpath_io::plan_to_json(&instance, &plan);
/// assert_eq!(lightpath_io::parse_plan(file.as_bytes(), &instance)?, plan);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plan_to_json(instance: &Instance, plan: &Plan) -> String {
    let version = plan.format_version(instance);
    document(|file| {
        file.put("format", format_name(PLAN_FORMAT, version))
            .put("protection", plan.protection().name())
            .put_unless("best_effort", plan.is_best_effort(), false)
            .object("summary", |fields| summary(fields, plan.summary(), version))
            .meta(plan.meta())
            .objects("connections", plan.connections(), |fields, item| connection(fields, item, instance))
            .objects("blocked", plan.blocked(), |fields, item| blocked(fields, item, instance));
    })
}

/// An object with the `risks` of an instance file alone.
pub(crate) fn risks_to_json(network: &Network) -> String {
    document(|file| {
        file.objects("risks", network.risks(), |fields, item| risk(fields, item, network));
    })
}

/// An object with the fields of an instance file about modes, the grid, reach and regenerators, if it has any.
pub(crate) fn optics_to_json(network: &Network) -> Option<String> {
    let json = document(|file| optics(file, network));
    json.contains('"').then_some(json)
}

fn optics(file: &mut Fields<'_>, network: &Network) {
    if let Some(grid) = network.grid() {
        file.object("grid", |fields| {
            fields.put("first_thz", Number(grid.first_thz())).put("slot_ghz", Number(grid.slot_ghz()));
        });
    }
    if !network.modes().is_empty() {
        file.objects("modes", network.modes(), mode);
    }
    file.put_unless("guard_slots", network.guard_slots(), 0)
        .put_some("reach_km", network.reach_km().map(Number))
        .put_unless("regenerator_cost", Number(network.regenerator_cost()), Number(1.0));
}

fn mode(fields: &mut Fields<'_>, mode: &Mode) {
    fields
        .put("id", mode.name())
        .put("gbps", Number(mode.gbps()))
        .put("slots", mode.slots())
        .put_some("reach_km", mode.reach_km().map(Number))
        .meta(mode.meta());
}

fn node(fields: &mut Fields<'_>, node: &Node) {
    fields.put("id", node.name());
    match node.position() {
        Some(Position::Globe { lon, lat }) => fields.put("lon", Number(lon)).put("lat", Number(lat)),
        Some(Position::Plane { x, y }) => fields.put("x", Number(x)).put("y", Number(y)),
        _ => fields,
    }
    .pool(node.regenerators())
    .put_unless("failure_weight", Number(node.failure_weight()), Number(1.0))
    .times(node.mttf_hours(), node.mttr_hours())
    .meta(node.meta());
}

fn link(fields: &mut Fields<'_>, link: &Link, network: &Network) {
    fields
        .put("id", link.name())
        .list("ends", link.ends().map(|end| network.node_name(end)))
        .put_unless("cost", Number(link.cost()), Number(1.0))
        .put_some("length_km", link.length_km().map(Number));
    if !link.unavailable().is_empty() {
        fields.list("unavailable", link.unavailable().iter().map(|wavelength| wavelength.index()));
    }
    fields
        .put_unless("failure_weight", Number(link.failure_weight()), Number(1.0))
        .times(link.mttf_hours(), link.mttr_hours())
        .meta(link.meta());
}

fn risk(fields: &mut Fields<'_>, risk: &Risk, network: &Network) {
    fields
        .put("id", risk.name())
        .list("links", risk.links().iter().map(|&link| network.link_name(link)))
        .put_some("ends", risk.ends())
        .put_unless("failure_weight", Number(risk.failure_weight()), Number(1.0))
        .times(risk.mttf_hours(), risk.mttr_hours())
        .meta(risk.meta());
}

fn demand(fields: &mut Fields<'_>, demand: &Demand, network: &Network) {
    fields
        .put("id", demand.name())
        .put("from", network.node_name(demand.from()))
        .put("to", network.node_name(demand.to()))
        .put("count", demand.count())
        .put_some("rate", demand.rate())
        .put_some("gbps", demand.gbps().map(Number))
        .put_some("slots", demand.slots())
        .put_some("reach_km", demand.reach_km().map(Number))
        .put_some("protection", demand.protection().map(|protection| protection.name()))
        .put_unless("mcfp", Number(demand.mcfp()), Number(0.0));
    if let Some(routes) = demand.routes() {
        fields.list("routes", routes.iter().map(|route| link_names(route, network).collect::<Vec<_>>()));
    }
    fields.meta(demand.meta());
}

fn link_names<'a>(route: &'a Route, network: &'a Network) -> impl Iterator<Item = &'a str> {
    route.links().map(|link| network.link_name(link))
}

fn lightpath(fields: &mut Fields<'_>, path: &Lightpath, network: &Network) {
    if path.is_regenerated() {
        fields.objects("segments", path.segments(), |fields, part| segment(fields, part, network));
    } else {
        segment(fields, Segment::new(path.route().fibres(), path.tuning()), network);
    }
}

fn segment(fields: &mut Fields<'_>, segment: Segment<'_>, network: &Network) {
    let tuning = segment.tuning();
    fields
        .list("links", segment.links().map(|link| network.link_name(link)))
        .put("wavelength", tuning.wavelength().index())
        .put_unless("slots", tuning.slots(), 1)
        .put_some("mode", tuning.mode().map(|mode| network.mode_name(mode)));
}

fn failures(fields: &mut Fields<'_>, key: &str, failures: &[FailureId], network: &Network) {
    fields.list(key, failures.iter().map(|&failure| network.failure_name(failure)));
}

fn connection(fields: &mut Fields<'_>, connection: &Connection, instance: &Instance) {
    let network = instance.network();
    fields
        .put("demand", instance.demand_name(connection.demand()))
        .object("working", |fields| lightpath(fields, connection.working(), network))
        .objects("backups", connection.backups(), |fields, backup| {
            lightpath(fields, backup.lightpath(), network);
            if let Some(only_for) = backup.only_for() {
                failures(fields, "only_for", only_for, network);
            }
        });
    if !connection.unprotected().is_empty() {
        failures(fields, "unprotected", connection.unprotected(), network);
    }
    fields.meta(connection.meta());
}

fn blocked(fields: &mut Fields<'_>, entry: &Blocked, instance: &Instance) {
    fields
        .put("demand", instance.demand_name(entry.demand()))
        .put("count", entry.count())
        .put("reason", entry.reason().name())
        .put("detail", entry.detail());
}

fn summary(fields: &mut Fields<'_>, summary: &Summary, version: u32) {
    const FIGURES: [&str; 5] = ["wavelength_links", "wavelengths", "cost", "lower_bound", "optimal"];
    // In format 1 the name is free for a note.
    let counts_regenerators = version > 1 || summary.regenerators > 0;
    let is_figure = |key: &str| FIGURES.contains(&key) || (counts_regenerators && key == "regenerators");
    fields
        .put("wavelength_links", summary.wavelength_links)
        .put("wavelengths", summary.wavelengths)
        .put_unless("regenerators", summary.regenerators, 0)
        .put("cost", Number(summary.cost))
        .put_some("lower_bound", summary.lower_bound.map(Number))
        .put_some("optimal", (summary.optimal || summary.lower_bound.is_some()).then_some(summary.optimal));
    for (key, note) in summary.notes.iter().filter(|(key, _)| !is_figure(key)) {
        fields.put(key, note);
    }
}
