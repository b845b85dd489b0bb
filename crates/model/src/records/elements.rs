//! Nodes, links and risks.

use std::collections::HashMap;

use super::data::{Data, unless};
use super::optics::{read_pool, write_pool};
use super::table::record;
use super::value::{Object, Source, Value};
use crate::limits::{MAX_CONNECTIONS, MAX_LINKS, MAX_RISKS};
use crate::{Link, LinkId, Network, Node, NodeId, Position, Risk, Wavelength};

record! {
    pub(super) struct NodeRecord;
    fn write(node: &'a Node);
    fn read(node: Node, value);

    id(Required, Text) = node.name();
    lon(Nullable, Number) = on_the_globe(node).map(|[lon, _]| lon);
    lat(Nullable, Number) = on_the_globe(node).map(|[_, lat]| lat);
    x(Nullable, Number) = on_a_plane(node).map(|[x, _]| x);
    y(Nullable, Number) = on_a_plane(node).map(|[_, y]| y);
    regenerators(Nullable, Pool, since 2) = write_pool(node.regenerators())
        => node.with_regenerators(read_pool(value)?);
    failure_weight(Optional, Number) = unless(node.failure_weight(), 1.0)
        => node.with_failure_weight(value.number()?);
    mttf_hours(Nullable, Number, since 2) = node.mttf_hours() => node.with_mttf_hours(value.number()?);
    mttr_hours(Nullable, Number, since 2) = node.mttr_hours() => node.with_mttr_hours(value.number()?);
    meta(Optional, Meta) = node.meta() => node.with_meta(value.meta()?);
}

fn on_the_globe(node: &Node) -> Option<[f64; 2]> {
    if let Position::Globe { lon, lat } = node.position()? { Some([lon, lat]) } else { None }
}

fn on_a_plane(node: &Node) -> Option<[f64; 2]> {
    if let Position::Plane { x, y } = node.position()? { Some([x, y]) } else { None }
}

pub(super) fn read_node<S: Source>(object: &Object<'_, S>) -> Result<Node, S::Error> {
    object.allow(NodeRecord::LAYOUT)?;
    let node = NodeRecord::read(object, Node::new(object.need("id")?.text()?))?;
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

record! {
    pub(super) struct LinkRecord;
    fn write(link: &'a Link, network: &'a Network);
    fn read(link: Link, value, wavelengths: usize);

    id(Required, Text) = link.name();
    ends(Required, TextPair) = Data::list(link.ends(), |end| network.node_name(end));
    cost(Optional, Number) = unless(link.cost(), 1.0) => link.with_cost(value.number()?);
    length_km(Nullable, Number) = link.length_km() => link.with_length_km(value.number()?);
    unavailable(Optional, List(&U16)) = Data::filled_list(link.unavailable(), |slot| slot.index())
        => link.with_unavailable(read_wavelengths(value, wavelengths)?);
    failure_weight(Optional, Number) = unless(link.failure_weight(), 1.0)
        => link.with_failure_weight(value.number()?);
    mttf_hours(Nullable, Number, since 2) = link.mttf_hours() => link.with_mttf_hours(value.number()?);
    mttr_hours(Nullable, Number, since 2) = link.mttr_hours() => link.with_mttr_hours(value.number()?);
    meta(Optional, Meta) = link.meta() => link.with_meta(value.meta()?);
}

pub(super) fn read_link<S: Source>(
    object: &Object<'_, S>,
    nodes: &HashMap<String, NodeId>,
    wavelengths: usize,
) -> Result<Link, S::Error> {
    object.allow(LinkRecord::LAYOUT)?;
    let [a, b] = object.need("ends")?.pair()?.map(|end| end.id("node", |name| nodes.get(name).copied()));
    LinkRecord::read(object, Link::new(object.need("id")?.text()?, a?, b?), wavelengths)
}

fn read_wavelengths<S: Source>(list: Value<'_, S>, count: usize) -> Result<Vec<Wavelength>, S::Error> {
    list.list(MAX_CONNECTIONS)?.map(|value| value.whole(0, count - 1).map(Wavelength::new)).collect()
}

record! {
    pub(super) struct RiskRecord;
    fn write(risk: &'a Risk, network: &'a Network);
    fn read(risk: Risk, value);

    id(Required, Text) = risk.name();
    links(Required, List(&Text)) = Data::list(risk.links(), |&link| network.link_name(link));
    ends(Nullable, TextPair) = risk.ends().map(Data::Pair) => {
        let [a, b] = value.pair()?;
        risk.with_ends(a.text()?, b.text()?)
    };
    failure_weight(Optional, Number) = unless(risk.failure_weight(), 1.0)
        => risk.with_failure_weight(value.number()?);
    mttf_hours(Nullable, Number, since 2) = risk.mttf_hours() => risk.with_mttf_hours(value.number()?);
    mttr_hours(Nullable, Number, since 2) = risk.mttr_hours() => risk.with_mttr_hours(value.number()?);
    meta(Optional, Meta) = risk.meta() => risk.with_meta(value.meta()?);
}

/// The `risks` of a file, over the links of these names.
pub fn read_risks<S: Source>(
    file: &Object<'_, S>,
    links: &HashMap<String, LinkId>,
) -> Result<Vec<Risk>, S::Error> {
    let read = |(index, value): (usize, Value<'_, S>)| {
        let object = value.item("risk", index)?;
        object.allow(RiskRecord::LAYOUT)?;
        let members = object.need("links")?.list(MAX_LINKS)?;
        let members = members.map(|link| link.id("link", |name| links.get(name).copied()));
        let risk = Risk::new(object.need("id")?.text()?, members.collect::<Result<Vec<_>, _>>()?);
        RiskRecord::read(&object, risk)
    };
    file.items("risks", MAX_RISKS)?.enumerate().map(read).collect()
}
