//! GNPy's topology: elements and one-way connections, with a chain of fibres and amplifiers for each link.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use lightpath_model::Position;
use lightpath_model::limits::MAX_CONNECTIONS;

use super::gnpy_services;
use crate::draft::{Direction, Draft, LinkDraft, NodeDraft, Point, Span};
use crate::error::Result;
use crate::json::{Object, Value, loose_number};
use crate::place::Spot;
use crate::units::{is_blank, km_per, to_millimetres};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, WarningKind};

const MAX_ENTRIES: usize = MAX_CONNECTIONS;

struct Element<'a> {
    uid: Cow<'a, str>,
    kind: Kind,
    point: Option<Point>,
    length_km: Option<f64>,
    next: Vec<usize>,
    spot: Spot<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Node,
    Transceiver,
    /// A fibre, an amplifier or a splice.
    Line,
}

/// A name of YANG without its module, such as "Roadm" for "gnpy-network-topology:Roadm".
fn local(name: &str) -> &str {
    name.split_once(':').filter(|(module, _)| module.starts_with("gnpy")).map_or(name, |(_, local)| local)
}

/// The field with this name, with or without a module before it.
fn field<'a>(object: &Object<'a>, name: &str) -> Option<Value<'a>> {
    object.fields().find(|(key, _)| local(key) == name).map(|(_, value)| value)
}

/// The YANG form wraps the topology or the requests in an object, and the API wraps both in one more.
fn unwrapped(file: Object<'_>) -> Result<Vec<Object<'_>>> {
    let is_wrapper =
        |key: &str| key.starts_with("gnpy-") || ["topology", "service", "services"].contains(&key);
    let mut objects = Vec::new();
    for (_, value) in file.fields().filter(|(key, value)| is_wrapper(key) && value.raw().starts_with('{')) {
        objects.extend(unwrapped(value.object()?)?);
    }
    objects.push(file);
    Ok(objects)
}

pub(super) fn is_it(file: &Object<'_>) -> bool {
    file.fields().any(|(key, _)| key == "elements" || key == "path-request" || key.starts_with("gnpy-"))
}

/// The cable in a name such as "fiber (A → B)-F061" or "fiber (A → B)-F061_(1/2)", as GNPy makes them.
fn cable(uid: &str) -> Option<&str> {
    let cable = uid.strip_prefix("fiber")?.split_once(")-")?.1;
    let cable = cable.split_once("_(").map_or(cable, |(cable, _)| cable).trim();
    (!is_blank(cable)).then_some(cable)
}

/// The site in a name such as "roadm Brest" or "trx Brest".
pub(crate) fn site_name(uid: &str) -> &str {
    let is_kind = |word: &str| ["roadm", "trx"].iter().any(|kind| word.eq_ignore_ascii_case(kind));
    uid.split_once(' ').filter(|&(word, _)| is_kind(word)).map_or(uid, |(_, site)| site)
}

pub(super) fn read<'a>(
    file: Object<'a>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Draft<'a>> {
    let (objects, mut draft) = (unwrapped(file)?, Draft::default());
    for object in &objects {
        gnpy_services::read(object, &mut draft.flows, warnings)?;
    }
    let mut topologies = objects.iter().filter(|object| field(object, "elements").is_some());
    if let Some(topology) = topologies.next() {
        add_topology(topology, &mut draft, warnings)?;
    }
    if let Some(second) = topologies.next() {
        return Err(second.spot().ambiguous("the file holds a second topology"));
    }
    draft.drops_lone_risks = true;
    if let Some(stated) = options.stated("cable").find(|stated| stated.role == ColumnRole::Ignore) {
        warnings.note_applied(stated);
        for link in &mut draft.links {
            link.risks.clear();
        }
    }
    Ok(draft)
}

fn add_topology<'a>(file: &Object<'a>, draft: &mut Draft<'a>, warnings: &mut Warnings) -> Result<()> {
    if let Some(name) = file.filled("network_name") {
        draft.set_name(&name.spelling());
    }
    let mut elements = elements(file)?;
    attach_transceivers(&mut elements, draft, warnings);
    let mut is_used = vec![false; elements.len()];
    for node in elements.iter().filter(|element| element.kind == Kind::Node) {
        let (key, label) = (node.uid.to_string(), Some(site_name(&node.uid).to_owned()));
        draft.add_node(NodeDraft {
            key,
            label,
            point: node.point,
            spot: node.spot,
            ..NodeDraft::default()
        })?;
        for &first in node.next.iter().filter(|&&first| elements[first].kind != Kind::Transceiver) {
            match follow(node, first, &elements, &mut is_used)? {
                Some(link) => draft.add_link(link)?,
                None => {
                    let message = format_args!(
                        "the chain from \"{}\" reaches no node, and is dropped",
                        elements[first].uid
                    );
                    warnings.add(WarningKind::Dropped, elements[first].spot, message);
                }
            }
        }
    }
    for (element, _) in
        elements.iter().zip(is_used).filter(|(element, is_used)| element.kind == Kind::Line && !is_used)
    {
        warnings.add(
            WarningKind::Dropped,
            element.spot,
            format_args!("no node leads to \"{}\", which is dropped", element.uid),
        );
    }
    warnings.add(
        WarningKind::Dropped,
        Spot::Unknown,
        "each chain of fibres and amplifiers becomes a link that keeps its length and its cables alone",
    );
    Ok(())
}

fn elements<'a>(file: &Object<'a>) -> Result<Vec<Element<'a>>> {
    let (mut elements, mut positions) = (Vec::new(), HashMap::new());
    let list = |name| field(file, name).map_or_else(|| file.need(name), Ok)?.list(MAX_ENTRIES);
    for value in list("elements")? {
        let object = value.object()?.named_by("element", "uid");
        let element = element(&object)?;
        if positions.insert(element.uid.clone(), elements.len()).is_some() {
            return Err(object.need("uid")?.error("is a duplicate"));
        }
        elements.push(element);
    }
    for connection in list("connections")? {
        let connection = connection.object()?;
        let end = |key| {
            let value = connection.need(key)?;
            let uid = value.spelling();
            positions
                .get(&uid)
                .copied()
                .ok_or_else(|| value.error(format_args!("names the unknown element \"{uid}\"")))
        };
        elements[end("from_node")?].next.push(end("to_node")?);
    }
    for element in &mut elements {
        element.next.sort_unstable();
        element.next.dedup();
    }
    Ok(elements)
}

fn element<'a>(object: &Object<'a>) -> Result<Element<'a>> {
    let kind = match local(&object.need("type")?.text()?.to_ascii_lowercase()) {
        "roadm" => Kind::Node,
        "transceiver" => Kind::Transceiver,
        _ => Kind::Line,
    };
    let coordinate = |key| {
        let value = object.find(&["metadata", "location", key]).or_else(|| object.find(&["metadata", key]));
        value.map(loose_number).transpose()
    };
    // GNPy fills in zeros for a site whose place it was not told.
    let place = if kind == Kind::Line { None } else { coordinate("longitude")?.zip(coordinate("latitude")?) };
    let point = place.map(|(lon, lat)| match place {
        Some((0.0, 0.0)) => Point::Unlabelled(lon, lat),
        _ => Point::Known(Position::Globe { lon, lat }),
    });
    let unit = object.find(&["params", "length_units"]);
    let km = unit.map_or(Ok(1.0), |unit| {
        km_per(local(&unit.spelling())).ok_or_else(|| unit.must_be("\"km\" or \"m\""))
    })?;
    let length = |value: Value<'_>| match loose_number(value)? {
        length if length < 0.0 => Err(value.must_be("at least 0")),
        length => Ok(length * km),
    };
    let length_km = object.find(&["params", "length"]).map(length).transpose()?;
    Ok(Element {
        uid: object.need("uid")?.spelling(),
        kind,
        point,
        length_km,
        next: Vec::new(),
        spot: object.spot(),
    })
}

/// Makes each transceiver another name for its ROADM, or a node where it has none.
fn attach_transceivers(elements: &mut [Element<'_>], draft: &mut Draft<'_>, warnings: &mut Warnings) {
    let mut hosts = vec![None; elements.len()];
    for (from, to) in
        elements.iter().enumerate().flat_map(|(from, element)| element.next.iter().map(move |&to| (from, to)))
    {
        for (guest, host) in [(from, to), (to, from)] {
            if (elements[guest].kind, elements[host].kind) == (Kind::Transceiver, Kind::Node)
                && *hosts[guest].get_or_insert(host) != host
            {
                let message = format_args!(
                    "\"{}\" is on several ROADMs, and counts as on the first",
                    elements[guest].uid
                );
                warnings.add(WarningKind::Assumed, elements[guest].spot, message);
            }
        }
    }
    let transceivers = draft.gnpy_transceivers.insert(HashMap::new());
    for (index, host) in hosts.into_iter().enumerate() {
        if elements[index].kind == Kind::Transceiver {
            let node = &elements[host.unwrap_or(index)].uid;
            transceivers.entry(node.to_string()).or_insert_with(|| elements[index].uid.to_string());
        }
        match host {
            Some(host) => {
                draft.aliases.push((elements[index].uid.to_string(), elements[host].uid.to_string()))
            }
            None if elements[index].kind == Kind::Transceiver => elements[index].kind = Kind::Node,
            None => {}
        }
    }
}

/// The link that leaves `node` by the element `first`, if its chain reaches a node.
fn follow<'a>(
    node: &Element<'a>,
    first: usize,
    elements: &[Element<'a>],
    is_used: &mut [bool],
) -> Result<Option<LinkDraft<'a>>> {
    let (mut here, mut length_km) = (first, None);
    let (mut cables, mut fibres) = (BTreeSet::new(), Vec::new());
    while elements[here].kind == Kind::Line {
        let Element { uid, spot, next, .. } = &elements[here];
        if std::mem::replace(&mut is_used[here], true) || next.len() > 1 {
            return Err(spot.ambiguous(format_args!("chains part or meet at \"{uid}\", which is no ROADM")));
        }
        length_km = elements[here].length_km.map(|km| km + length_km.unwrap_or(0.0)).or(length_km);
        cables.extend(cable(uid).map(str::to_owned));
        fibres.extend(elements[here].length_km.map(|km| Span { name: uid.to_string(), km }));
        let Some(&next) = next.first() else { return Ok(None) };
        here = next;
    }
    Ok(Some(LinkDraft {
        ends: [node.uid.to_string(), elements[here].uid.to_string()],
        shortest_span: fibres.iter().min_by(|one, other| one.km.total_cmp(&other.km)).cloned(),
        aliases: fibres.into_iter().map(|fibre| fibre.name).collect(),
        risks: cables.into_iter().collect(),
        direction: Direction::OneWay,
        length_km: length_km.map(to_millimetres),
        spot: elements[first].spot,
        ..LinkDraft::default()
    }))
}
