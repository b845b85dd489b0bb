//! GNPy's topology: elements and one-way connections, with a chain of fibres and amplifiers for each link.

use std::borrow::Cow;
use std::collections::HashMap;

use lightpath_model::Position;
use lightpath_model::limits::MAX_CONNECTIONS;

use super::gnpy_services;
use crate::WarningKind;
use crate::draft::{Direction, Draft, LinkDraft, NodeDraft, Point};
use crate::error::Result;
use crate::json::{Object, Value};
use crate::place::Spot;
use crate::units::{km_per, to_millimetres};
use crate::warning::Warnings;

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

/// The YANG form of either file wraps it in one more object.
fn wrapped<'a>(file: &Object<'a>) -> Option<Value<'a>> {
    file.fields().find(|(key, _)| key.starts_with("gnpy-")).map(|(_, value)| value)
}

pub(super) fn is_it(file: &Object<'_>) -> bool {
    file.get("elements").or(file.get("path-request")).or(wrapped(file)).is_some()
}

/// The site in a name such as "roadm Brest" or "trx Brest".
pub(crate) fn site_name(uid: &str) -> &str {
    let is_kind = |word: &str| ["roadm", "trx"].iter().any(|kind| word.eq_ignore_ascii_case(kind));
    uid.split_once(' ').filter(|&(word, _)| is_kind(word)).map_or(uid, |(_, site)| site)
}

pub(super) fn read<'a>(file: Object<'a>, warnings: &mut Warnings) -> Result<Draft<'a>> {
    let file = wrapped(&file).map_or(Ok(file), Value::object)?;
    let mut draft = Draft::default();
    gnpy_services::read(&file, &mut draft.flows, warnings)?;
    if file.get("elements").is_none() {
        return Ok(draft);
    }
    if let Some(name) = file.filled("network_name") {
        draft.set_name(&name.spelling());
    }
    let mut elements = elements(&file)?;
    attach_transceivers(&mut elements, &mut draft, warnings);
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
        "each chain of fibres and amplifiers becomes a link that keeps its length alone",
    );
    Ok(draft)
}

fn elements<'a>(file: &Object<'a>) -> Result<Vec<Element<'a>>> {
    let (mut elements, mut positions) = (Vec::new(), HashMap::new());
    for value in file.items("elements", MAX_ENTRIES)? {
        let object = value.object()?.named_by("element", "uid");
        let element = element(&object)?;
        if positions.insert(element.uid.clone(), elements.len()).is_some() {
            return Err(object.need("uid")?.error("is a duplicate"));
        }
        elements.push(element);
    }
    for connection in file.need("connections")?.list(MAX_ENTRIES)? {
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
    let kind = match &*object.need("type")?.text()?.to_ascii_lowercase() {
        "roadm" => Kind::Node,
        "transceiver" => Kind::Transceiver,
        _ => Kind::Line,
    };
    let coordinate = |key| {
        let value = object.find(&["metadata", "location", key]).or_else(|| object.find(&["metadata", key]));
        value.map(Value::loose_number).transpose()
    };
    // GNPy fills in zeros for a site whose place it was not told.
    let place = if kind == Kind::Line { None } else { coordinate("longitude")?.zip(coordinate("latitude")?) };
    let point = place.map(|(lon, lat)| match place {
        Some((0.0, 0.0)) => Point::Unlabelled(lon, lat),
        _ => Point::Known(Position::Globe { lon, lat }),
    });
    let unit = object.find(&["params", "length_units"]);
    let km =
        unit.map_or(Ok(1.0), |unit| km_per(&unit.spelling()).ok_or_else(|| unit.must_be("\"km\" or \"m\"")))?;
    let length = |value: Value<'_>| match value.loose_number()? {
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
    for (index, host) in hosts.into_iter().enumerate() {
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
    while elements[here].kind == Kind::Line {
        let Element { uid, spot, next, .. } = &elements[here];
        if std::mem::replace(&mut is_used[here], true) || next.len() > 1 {
            return Err(spot.ambiguous(format_args!("chains part or meet at \"{uid}\", which is no ROADM")));
        }
        length_km = elements[here].length_km.map(|km| km + length_km.unwrap_or(0.0)).or(length_km);
        let Some(&next) = next.first() else { return Ok(None) };
        here = next;
    }
    Ok(Some(LinkDraft {
        ends: [node.uid.to_string(), elements[here].uid.to_string()],
        direction: Direction::OneWay,
        length_km: length_km.map(to_millimetres),
        spot: elements[first].spot,
        ..LinkDraft::default()
    }))
}
