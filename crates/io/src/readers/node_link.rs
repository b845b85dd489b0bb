//! Node-link JSON, as NetworkX and Flex Net Sim write it, with TopoHub's demands.

use std::borrow::Cow;
use std::collections::HashSet;
use std::rc::Rc;

use lightpath_model::limits::{MAX_LINKS, MAX_NODES};
use lightpath_model::records::Source;

use super::graph::{Attribute, Graph, Record};
use crate::columns::find_ends;
use crate::draft::{Direction, Draft};
use crate::error::Result;
use crate::json::{Object, Value, loose_number};
use crate::limits::MAX_ELEMENTS;
use crate::place::Spot;
use crate::traffic::{Flow, Volume};
use crate::{ColumnRole, WarningKind};

pub(super) fn is_it(file: &Object<'_>) -> bool {
    let has = |key| file.get(key).is_some();
    let first_link = || file.items("links", usize::MAX).ok()?.next()?.object().ok();
    has("nodes")
        && (["edges", "directed", "multigraph", "graph"].into_iter().any(has)
            || first_link().is_some_and(|link| link.get("ends").is_none()))
}

/// A file that `is_list_of_risks` needs no nodes and edges.
pub(super) fn read<'a>(
    file: &Object<'a>,
    is_list_of_risks: bool,
    mut graph: Graph<'a, '_>,
) -> Result<Draft<'a>> {
    if !is_list_of_risks {
        for (index, node) in file.need("nodes")?.list(MAX_NODES)?.enumerate() {
            let node = node.numbered("node", index);
            if !node.raw().starts_with('{') {
                graph.add_node(key(node), Record::new(node.spot()))?;
                continue;
            }
            let node = node.object()?;
            let key = node.filled("id").or(node.filled("name")).map_or(index.to_string(), key);
            graph.add_node(key, record(&node, &["id"])?)?;
        }
        add_edges(file, &mut graph)?;
        resolve_positions(&mut graph);
    }
    let inner = file.get("graph").and_then(|graph| graph.object().ok());
    let mut own = Record::new(inner.as_ref().unwrap_or(file).spot());
    let is_read = |name: &str| ["nodes", "links", "edges", "directed", "multigraph", "graph"].contains(&name);
    // A name beside the lists names the file, and not the graph.
    let outer =
        file.fields().filter(|(name, _)| !is_read(name) && !["name", "label", "network"].contains(&&**name));
    for (name, value) in inner.iter().flat_map(Object::fields).chain(outer) {
        let is_matrix =
            name == "demands" && value.raw().starts_with('{') && graph.options.stated(&name).next().is_none();
        if is_matrix {
            add_demands(value, &mut graph)?;
            continue;
        }
        match attribute(value)? {
            Attribute::Text(text) => own.add(name, text)?,
            nested => graph.add_nested(&name, nested, value.spot()),
        }
    }
    graph.finish(own)
}

fn add_edges<'a>(file: &Object<'a>, graph: &mut Graph<'a, '_>) -> Result<()> {
    let edges = match (file.get("links"), file.get("edges")) {
        (Some(_), Some(edges)) => {
            return Err(edges.spot().ambiguous("the file has both `links` and `edges`"));
        }
        (Some(links), None) => links,
        _ => file.need("edges")?,
    };
    let is_directed = file.filled("directed").map(Value::flag).transpose()?;
    for (index, edge) in edges.list(2 * MAX_LINKS)?.enumerate() {
        let edge = edge.numbered("edge", index).object()?;
        let [(from, first), (to, second)] = ends(&edge, graph)?;
        // NetworkX means two-way where it does not say. Other programs may list each way.
        let unstated =
            if [&*from, &*to] == ["source", "target"] { Direction::TwoWay } else { Direction::Unstated };
        let direction = is_directed.map_or(unstated, Direction::of);
        graph.add_edge([first, second].map(key), direction, None, record(&edge, &[&from, &to])?)?;
    }
    Ok(())
}

/// The name and the value of an edge's two ends.
fn ends<'a>(edge: &Object<'a>, graph: &mut Graph<'a, '_>) -> Result<[Field<'a>; 2]> {
    let mut stated = |role| {
        edge.fields().find(|(name, _)| {
            let found = graph.options.stated(name).find(|stated| stated.role == role);
            found.inspect(|&stated| graph.warnings.note_applied(stated)).is_some()
        })
    };
    if let (Some(from), Some(to)) = (stated(ColumnRole::From), stated(ColumnRole::To)) {
        return Ok([from, to]);
    }
    let fields: Vec<Field<'a>> = edge.fields().collect();
    let is_usual = edge.get("source").is_some() && edge.get("target").is_some();
    match (!is_usual).then(|| find_ends(fields.iter().map(|(name, _)| &**name))).flatten() {
        Some(positions) => Ok(positions.map(|found| fields[found[0]].clone())),
        None => Ok([("source".into(), edge.need("source")?), ("target".into(), edge.need("target")?)]),
    }
}

type Field<'a> = (Cow<'a, str>, Value<'a>);

/// Any value can be a node's id, such as the pair `[0, 1]` in a grid.
fn key(value: Value<'_>) -> String {
    match value.raw() {
        raw if raw.starts_with('"') => value.spelling().into(),
        _ if value.is_infinite() => "Infinity".to_owned(),
        raw => raw.split_whitespace().collect(),
    }
}

fn record<'a>(object: &Object<'a>, except: &[&str]) -> Result<Record<'a, 'a>> {
    let mut record = Record::new(object.spot());
    for (name, value) in
        object.fields().filter(|(name, value)| !except.contains(&&**name) && !value.is_null())
    {
        match &*name {
            "id" | "name" | "label" => record.add(name, value.spelling())?,
            _ => record.add_nested(name, attribute(value)?)?,
        }
    }
    Ok(record)
}

fn attribute(value: Value<'_>) -> Result<Attribute<'_>> {
    Ok(match value.raw().as_bytes().first() {
        Some(b'[') => Attribute::List(value.list(MAX_ELEMENTS)?.map(attribute).collect::<Result<_>>()?),
        Some(b'{') => {
            let object = value.object()?;
            let parts = object.fields().map(|(name, part)| Ok((name, attribute(part)?)));
            Attribute::Block(parts.collect::<Result<_>>()?)
        }
        _ if value.is_null() || value.is_infinite() => Attribute::List(Vec::new()),
        _ => Attribute::Text(value.spelling()),
    })
}

/// NetworkX 1 and D3 give an edge's ends as positions in the list of nodes.
fn resolve_positions(graph: &mut Graph<'_, '_>) {
    let nodes = &graph.draft.nodes;
    let keys: HashSet<&str> = nodes.iter().map(|node| node.key.as_str()).collect();
    let ends = || graph.edges.iter().flat_map(|edge| &edge.ends);
    let node_at = |end: &str| nodes.get(end.parse::<usize>().ok()?);
    // With even one end that is an id, the others are more likely mistakes than positions.
    if ends().next().is_none() || ends().any(|end| keys.contains(end.as_str()) || node_at(end).is_none()) {
        return;
    }
    graph.warnings.add(
        WarningKind::Assumed,
        Spot::Unknown,
        "the edges' ends are read as positions in `nodes`",
    );
    let aliases = nodes.iter().enumerate().map(|(index, node)| (index.to_string(), node.key.clone()));
    graph.draft.aliases.extend(aliases);
}

/// Traffic by the ids of its two nodes: `{"0": {"1": 6.0}}`.
fn add_demands<'a>(demands: Value<'a>, graph: &mut Graph<'a, '_>) -> Result<()> {
    graph.draft.flows.is_matrix = true;
    for (from, row) in demands.object()?.fields() {
        let from: Rc<str> = from.into();
        for (to, amount) in row.object()?.fields() {
            if amount.is_null() {
                graph.warnings.add(
                    WarningKind::Dropped,
                    amount.spot(),
                    "a demand whose traffic is empty is dropped",
                );
                continue;
            }
            let volume = Volume::Unitless(loose_number(amount)?);
            graph.draft.flows.add(Flow::new([from.clone(), to.into()], volume, amount.spot()))?;
        }
    }
    Ok(())
}
