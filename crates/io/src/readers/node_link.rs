//! NetworkX's node-link JSON, with TopoHub's demands.

use std::collections::HashSet;
use std::rc::Rc;

use lightpath_model::limits::{MAX_LINKS, MAX_NODES};

use super::record::Record;
use crate::WarningKind;
use crate::draft::{Direction, Draft};
use crate::error::Result;
use crate::json::{Object, Owner, Value};
use crate::limits::MAX_ATTRIBUTES;
use crate::place::Spot;
use crate::traffic::{Flow, Volume};
use crate::warning::Warnings;

pub(super) fn is_it(file: &Object<'_>) -> bool {
    let has = |key| file.get(key).is_some();
    let first_link = || file.items("links", usize::MAX).ok()?.next()?.object().ok();
    has("nodes")
        && (["edges", "directed", "multigraph", "graph"].into_iter().any(has)
            || first_link().is_some_and(|link| link.get("source").is_some()))
}

pub(super) fn read<'a>(file: &Object<'a>, warnings: &mut Warnings) -> Result<Draft<'a>> {
    let nodes = file.need("nodes")?.list(MAX_NODES)?;
    let edges = match (file.get("links"), file.get("edges")) {
        (Some(_), Some(edges)) => {
            return Err(edges.spot().ambiguous("the file has both `links` and `edges`"));
        }
        (Some(links), None) => links,
        _ => file.need("edges")?,
    };
    let direction = Direction::of(file.filled("directed").map_or(Ok(false), Value::flag)?);
    let mut draft = Draft::default();
    for (index, node) in nodes.enumerate() {
        let node = node.owned_by(Owner::Numbered("node", index)).object()?;
        let key = node.filled("id").or(node.filled("name")).map_or(index.to_string(), key);
        draft.add_node(record(&node, &["id"])?.into_node(key, warnings)?)?;
    }
    for (index, edge) in edges.list(2 * MAX_LINKS)?.enumerate() {
        let edge = edge.owned_by(Owner::Numbered("edge", index)).object()?;
        let ends = [edge.need("source")?, edge.need("target")?].map(key);
        draft.add_link(record(&edge, &["source", "target"])?.into_link(ends, direction, warnings)?)?;
    }
    resolve_positions(&mut draft, warnings);
    if let Some(graph) = file.get("graph").and_then(|graph| graph.object().ok()) {
        record(&graph, &["demands"])?.describe(&mut draft, warnings)?;
        if let Some(demands) = graph.filled("demands") {
            add_demands(demands, &mut draft, warnings)?;
        }
    }
    for (name, _) in file.fields() {
        if !["nodes", "links", "edges", "directed", "multigraph", "graph"].contains(&&*name) {
            warnings.unused(&name);
        }
    }
    Ok(draft)
}

/// Any value can be a node's id, such as the pair `[0, 1]` in a grid.
fn key(value: Value<'_>) -> String {
    value.text().map_or_else(|_| value.raw().split_whitespace().collect(), Into::into)
}

fn record<'a>(object: &Object<'a>, except: &[&str]) -> Result<Record<'a, 'a>> {
    let mut record = Record::new(object.spot());
    for (name, value) in
        object.fields().filter(|(name, value)| !except.contains(&&**name) && !value.is_null())
    {
        let is_list = value.raw().starts_with('[') && !["id", "name", "label"].contains(&&*name);
        match is_list.then(|| value.list(MAX_ATTRIBUTES - 1).ok()).flatten() {
            Some(mut items) => items.try_for_each(|item| record.add(name.clone(), item.spelling()))?,
            None => record.add(name, value.spelling())?,
        }
    }
    Ok(record)
}

/// NetworkX 1 and D3 give an edge's ends as positions in the list of nodes.
fn resolve_positions(draft: &mut Draft<'_>, warnings: &mut Warnings) {
    let keys: HashSet<&str> = draft.nodes.iter().map(|node| node.key.as_str()).collect();
    let ends = || draft.links.iter().flat_map(|link| &link.ends);
    let node_at = |end: &str| draft.nodes.get(end.parse::<usize>().ok()?);
    // With even one end that is an id, the others are more likely mistakes than positions.
    if ends().next().is_none() || ends().any(|end| keys.contains(end.as_str()) || node_at(end).is_none()) {
        return;
    }
    warnings.add(
        WarningKind::Assumed,
        Spot::Unknown,
        "`source` and `target` are read as positions in `nodes`",
    );
    let aliases = draft.nodes.iter().enumerate().map(|(index, node)| (index.to_string(), node.key.clone()));
    draft.aliases.extend(aliases);
}

/// Traffic by the ids of its two nodes: `{"0": {"1": 6.0}}`.
fn add_demands<'a>(demands: Value<'a>, draft: &mut Draft<'a>, warnings: &mut Warnings) -> Result<()> {
    if !demands.raw().starts_with('{') {
        warnings.unused("demands");
        return Ok(());
    }
    for (from, row) in demands.object()?.fields() {
        let from: Rc<str> = from.into();
        for (to, amount) in row.object()?.fields().filter(|(_, amount)| !amount.is_null()) {
            let volume = Volume::Unitless(amount.loose_number()?);
            draft.flows.add(Flow::new([from.clone(), to.into()], volume, amount.spot()))?;
        }
    }
    Ok(())
}
