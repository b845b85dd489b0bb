use std::collections::HashMap;

use lightpath_model::limits::*;
use lightpath_model::{
    Demand, Instance, ItemKind, Link, LinkId, ModelError, Network, Node, NodeId, Pool, Position, Problem,
    Risk, Wavelength,
};

use super::fields::{INSTANCE_FORMAT, item, look_up, number_or, optional_number, route, version_of, word};
use super::optics::{optics, pool, signal};
use crate::error::{Result, model_error};
use crate::json::{Object, Value};
use crate::{ReadError, Setting};

const FIELDS: &[&str] = &[
    "format",
    "name",
    "wavelengths",
    "wavelength_capacity",
    "bidirectional",
    "node_failures",
    "grid",
    "modes",
    "guard_slots",
    "reach_km",
    "regenerator_cost",
    "nodes",
    "links",
    "risks",
    "demands",
    "meta",
];

const DEMAND_FIELDS: &[&str] = &[
    "id",
    "from",
    "to",
    "count",
    "rate",
    "gbps",
    "slots",
    "reach_km",
    "protection",
    "mcfp",
    "routes",
    "meta",
];

/// The instance of a file, over its [`network`] as the options have changed that.
pub(crate) fn instance(file: &Object<'_>, network: Network) -> Result<Instance> {
    let instance = with_demands(file, network)?.with_meta(file.meta()?);
    Ok(match file.filled("name") {
        Some(name) => instance.with_name(name.text()?),
        None => instance,
    })
}

/// The demands of a file over another file's network.
pub(crate) fn demands(file: &Object<'_>, network: &Network) -> Result<Instance> {
    check_fields(file)?;
    with_demands(file, network.clone())
}

/// The risks of a file over another file's network.
pub(crate) fn risks_over(file: &Object<'_>, network: &Network) -> Result<Vec<Risk>> {
    check_fields(file)?;
    risks(file, &network.link_ids().map(|id| (network.link_name(id).to_owned(), id)).collect())
}

fn check_fields(file: &Object<'_>) -> Result<()> {
    // People edit files by hand, so every field is read under either version.
    version_of(file.need("format")?, INSTANCE_FORMAT)?;
    file.allow(FIELDS)
}

fn with_demands(file: &Object<'_>, network: Network) -> Result<Instance> {
    let demands = file.items("demands", MAX_CONNECTIONS)?.enumerate();
    let demands = demands.map(|(index, value)| demand(&item(value, "demand", index)?, &network));
    let demands = demands.collect::<Result<Vec<_>>>()?;
    Instance::new(network, demands).map_err(|error| locate(file, error))
}

pub(crate) fn risks(file: &Object<'_>, links: &HashMap<String, LinkId>) -> Result<Vec<Risk>> {
    let risks = file.items("risks", MAX_RISKS)?.enumerate();
    risks.map(|(index, value)| risk(&item(value, "risk", index)?, links)).collect()
}

pub(crate) fn network(file: &Object<'_>) -> Result<Network> {
    check_fields(file)?;
    let nodes = file.need("nodes")?.list(MAX_NODES)?;
    let links = file.need("links")?.list(MAX_LINKS)?;
    let mut builder = Network::builder();
    let wavelengths = file.filled("wavelengths").map(|value| value.whole(1, MAX_WAVELENGTHS)).transpose()?;
    builder
        .wavelengths(wavelengths)
        .wavelength_capacity(file.get("wavelength_capacity").map_or(Ok(1), units)?)
        .bidirectional(file.get("bidirectional").map_or(Ok(false), Value::flag)?)
        .node_failures(file.get("node_failures").map_or(Ok(false), Value::flag)?);
    optics(file, &mut builder)?;

    let mut node_ids = HashMap::with_capacity(nodes.len());
    for (index, value) in nodes.enumerate() {
        let object = item(value, "node", index)?;
        register(&mut node_ids, &object, builder.add_node(node(&object)?))?;
    }
    let mut link_ids = HashMap::with_capacity(links.len());
    for (index, value) in links.enumerate() {
        let object = item(value, "link", index)?;
        let link = link(&object, &node_ids, wavelengths.unwrap_or(MAX_WAVELENGTHS))?;
        register(&mut link_ids, &object, builder.add_link(link))?;
    }
    for risk in risks(file, &link_ids)? {
        builder.add_risk(risk);
    }
    builder.build().map_err(|error| locate(file, error))
}

/// Refuses a repeated id here, before it shows as an unknown name elsewhere.
fn register<T>(ids: &mut HashMap<String, T>, object: &Object<'_>, id: T) -> Result<()> {
    let name = object.need("id")?;
    ids.insert(name.text()?.into_owned(), id).map_or(Ok(()), |_| Err(name.error("is a duplicate")))
}

fn units(value: Value<'_>) -> Result<u32> {
    Ok(value.whole(1, MAX_WAVELENGTH_CAPACITY as usize)? as u32)
}

fn node(object: &Object<'_>) -> Result<Node> {
    object.allow(&[
        "id",
        "lon",
        "lat",
        "x",
        "y",
        "regenerators",
        "failure_weight",
        "mttf_hours",
        "mttr_hours",
        "meta",
    ])?;
    let node = Node::new(object.need("id")?.text()?)
        .with_regenerators(object.filled("regenerators").map_or(Ok(Pool::NONE), pool)?)
        .with_failure_weight(number_or(object, "failure_weight", 1.0)?)
        .with_mttf_hours(optional_number(object, "mttf_hours")?)
        .with_mttr_hours(optional_number(object, "mttr_hours")?)
        .with_meta(object.meta()?);
    let coordinates = |first, second| match (object.filled(first), object.filled(second)) {
        (Some(a), Some(b)) => Ok(Some((a.number()?, b.number()?))),
        (Some(half), None) => Err(half.error(format_args!("is given without `{second}`"))),
        (None, Some(half)) => Err(half.error(format_args!("is given without `{first}`"))),
        (None, None) => Ok(None),
    };
    Ok(match (coordinates("lon", "lat")?, coordinates("x", "y")?) {
        (Some((lon, lat)), None) => node.with_position(Position::Globe { lon, lat }),
        (None, Some((x, y))) => node.with_position(Position::Plane { x, y }),
        (None, None) => node,
        _ => return Err(object.need("x")?.error("and `y` are given beside `lon` and `lat`; keep one pair")),
    })
}

fn link(object: &Object<'_>, nodes: &HashMap<String, NodeId>, wavelengths: usize) -> Result<Link> {
    object.allow(&[
        "id",
        "ends",
        "cost",
        "length_km",
        "unavailable",
        "failure_weight",
        "mttf_hours",
        "mttr_hours",
        "meta",
    ])?;
    let [a, b] =
        object.need("ends")?.pair()?.map(|end| look_up(end, "node", |name| nodes.get(name).copied()));
    let unavailable = object.items("unavailable", MAX_CONNECTIONS)?;
    let unavailable = unavailable.map(|value| value.whole(0, wavelengths - 1).map(Wavelength::new));
    let link = Link::new(object.need("id")?.text()?, a?, b?)
        .with_cost(number_or(object, "cost", 1.0)?)
        .with_unavailable(unavailable.collect::<Result<Vec<_>>>()?)
        .with_failure_weight(number_or(object, "failure_weight", 1.0)?)
        .with_mttf_hours(optional_number(object, "mttf_hours")?)
        .with_mttr_hours(optional_number(object, "mttr_hours")?)
        .with_meta(object.meta()?);
    Ok(match object.filled("length_km") {
        Some(length) => link.with_length_km(length.number()?),
        None => link,
    })
}

fn risk(object: &Object<'_>, links: &HashMap<String, LinkId>) -> Result<Risk> {
    object.allow(&["id", "links", "ends", "failure_weight", "mttf_hours", "mttr_hours", "meta"])?;
    let members = object.need("links")?.list(MAX_LINKS)?;
    let members = members.map(|link| look_up(link, "link", |name| links.get(name).copied()));
    let risk = Risk::new(object.need("id")?.text()?, members.collect::<Result<Vec<_>>>()?)
        .with_failure_weight(number_or(object, "failure_weight", 1.0)?)
        .with_mttf_hours(optional_number(object, "mttf_hours")?)
        .with_mttr_hours(optional_number(object, "mttr_hours")?)
        .with_meta(object.meta()?);
    Ok(match object.filled("ends").map(Value::pair).transpose()? {
        Some([a, b]) => risk.with_ends(a.text()?, b.text()?),
        None => risk,
    })
}

fn demand(object: &Object<'_>, network: &Network) -> Result<Demand> {
    object.allow(DEMAND_FIELDS)?;
    let end = |key| look_up(object.need(key)?, "node", |name| network.find_node(name));
    let mut demand = Demand::new(object.need("id")?.text()?, end("from")?, end("to")?)
        .with_count(object.get("count").map_or(Ok(1), |count| count.whole(0, MAX_CONNECTIONS))? as u32)
        .with_mcfp(number_or(object, "mcfp", 0.0)?)
        .with_signal(signal(object)?)
        .with_protection(object.filled("protection").map(word).transpose()?)
        .with_meta(object.meta()?);
    if let Some(rate) = object.filled("rate") {
        demand = demand.with_rate(rate.whole(1, network.wavelength_capacity() as usize)? as u32);
    }
    if let Some(routes) = object.filled("routes") {
        let routes = routes.list(MAX_CONNECTIONS)?.map(|links| route(links, network, demand.from()));
        let routes = routes.collect::<Result<Vec<_>>>()?;
        demand = demand.with_routes(routes);
    }
    Ok(demand)
}

/// Adds the line of the field that the model refused.
fn locate(file: &Object<'_>, error: ModelError) -> ReadError {
    let spot = || {
        let Some(item) = &error.item else {
            return Some(file.get(error.field).or(file.find(&["grid", error.field]))?.spot());
        };
        let list = match item.kind {
            ItemKind::Node => "nodes",
            ItemKind::Link => "links",
            ItemKind::Risk => "risks",
            ItemKind::Mode => "modes",
            _ => "demands",
        };
        let object = file.items(list, usize::MAX).ok()?.nth(item.index)?.object().ok()?;
        Some(object.get(error.field).map_or(object.spot(), Value::spot))
    };
    let spot = spot().unwrap_or_default();
    let lacks_modes = error.field == "gbps" && matches!(error.problem, Problem::Needs(_));
    let error = model_error(error).at(spot);
    if lacks_modes { error.settled_by(Setting::Modes) } else { error }
}
