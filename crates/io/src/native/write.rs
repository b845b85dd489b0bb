use lightpath_model::{
    Blocked, Connection, Demand, FailureId, Instance, Lightpath, Link, Network, Node, Plan, Position, Risk,
    Route, Summary,
};

use super::fields::{INSTANCE_FORMAT, PLAN_FORMAT};
use crate::json_writer::{Fields, Number, document};

/// An instance file, with one object on each line and without the fields that have their default.
/// It takes linear time. See the [crate] documentation for an example.
pub fn instance_to_json(instance: &Instance) -> String {
    let network = instance.network();
    document(|file| {
        file.put("format", INSTANCE_FORMAT)
            .put_some("name", instance.name())
            .put_some("wavelengths", network.wavelengths())
            .put_unless("wavelength_capacity", network.wavelength_capacity(), 1)
            .put_unless("bidirectional", network.is_bidirectional(), false)
            .put_unless("node_failures", network.has_node_failures(), false)
            .meta(instance.meta())
            .objects("nodes", network.nodes(), node)
            .objects("links", network.links(), |fields, item| link(fields, item, network));
        if !network.risks().is_empty() {
            file.objects("risks", network.risks(), |fields, item| risk(fields, item, network));
        }
        file.objects("demands", instance.demands(), |fields, item| demand(fields, item, network));
    })
}

/// A plan file, with one connection on each line. It takes linear time, and does not verify the plan.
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
    document(|file| {
        file.put("format", PLAN_FORMAT)
            .put("protection", plan.protection().name())
            .put_unless("best_effort", plan.is_best_effort(), false)
            .object("summary", |fields| summary(fields, plan.summary()))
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

fn node(fields: &mut Fields<'_>, node: &Node) {
    fields.put("id", node.name());
    match node.position() {
        Some(Position::Globe { lon, lat }) => fields.put("lon", Number(lon)).put("lat", Number(lat)),
        Some(Position::Plane { x, y }) => fields.put("x", Number(x)).put("y", Number(y)),
        _ => fields,
    }
    .put_unless("failure_weight", Number(node.failure_weight()), Number(1.0))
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
    fields.put_unless("failure_weight", Number(link.failure_weight()), Number(1.0)).meta(link.meta());
}

fn risk(fields: &mut Fields<'_>, risk: &Risk, network: &Network) {
    fields
        .put("id", risk.name())
        .list("links", risk.links().iter().map(|&link| network.link_name(link)))
        .put_some("ends", risk.ends())
        .put_unless("failure_weight", Number(risk.failure_weight()), Number(1.0))
        .meta(risk.meta());
}

fn demand(fields: &mut Fields<'_>, demand: &Demand, network: &Network) {
    fields
        .put("id", demand.name())
        .put("from", network.node_name(demand.from()))
        .put("to", network.node_name(demand.to()))
        .put("count", demand.count())
        .put_some("rate", demand.rate())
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
    fields.list("links", link_names(path.route(), network)).put("wavelength", path.wavelength().index());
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

fn summary(fields: &mut Fields<'_>, summary: &Summary) {
    const FIGURES: [&str; 5] = ["wavelength_links", "wavelengths", "cost", "lower_bound", "optimal"];
    fields
        .put("wavelength_links", summary.wavelength_links)
        .put("wavelengths", summary.wavelengths)
        .put("cost", Number(summary.cost))
        .put_some("lower_bound", summary.lower_bound.map(Number))
        .put_some("optimal", (summary.optimal || summary.lower_bound.is_some()).then_some(summary.optimal));
    for (key, note) in summary.notes.iter().filter(|(key, _)| !FIGURES.contains(&key.as_str())) {
        fields.put(key, note);
    }
}
