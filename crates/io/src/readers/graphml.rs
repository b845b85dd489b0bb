use std::collections::HashMap;

use lightpath_model::{LinkId, records};

use super::graph::{Graph, Record, flag};
use crate::draft::{Direction, Draft};
use crate::error::Result;
use crate::xml::Element;
use crate::{WarningKind, json};

/// The declared attributes.
struct Keys<'d> {
    names: HashMap<&'d str, &'d str>,
    /// The key's id, the elements that it is for, and its default value.
    defaults: Vec<(&'d str, &'d str, String)>,
}

pub(super) fn read<'a>(root: Element<'_, 'a>, mut builder: Graph<'a, '_>) -> Result<Draft<'a>> {
    let graph = root.need_child("graph")?;
    if let Some(second) = root.children("graph").nth(1) {
        return Err(second.spot().ambiguous("the file holds a second graph"));
    }
    let keys = Keys::new(root)?;
    for node in graph.descendants("node") {
        if node.child("graph").is_some() {
            builder.warnings.add(
                WarningKind::Assumed,
                node.spot(),
                "a group of nodes is read as a node beside its members",
            );
        }
        builder.add_node(node.need("id")?.to_owned(), keys.record(node)?)?;
    }
    for edge in graph.descendants("edge") {
        let by_default = graph.get("edgedefault") == Some("directed");
        let is_directed =
            edge.get("directed").map_or(Ok(by_default), |text| flag("directed", text, edge.spot()))?;
        let ends = [edge.need("source")?, edge.need("target")?].map(str::to_owned);
        builder.add_edge(ends, Direction::of(is_directed), edge.get("id"), keys.record(edge)?)?;
    }
    for hyperedge in graph.descendants("hyperedge") {
        builder.warnings.add(WarningKind::Dropped, hyperedge.spot(), "a hyperedge is dropped");
    }
    let mut record = keys.record(graph)?;
    let risks = record.take(&["lightpathrisks"])?;
    let mut draft = builder.finish(record)?;
    if let Some(risks) = risks {
        let names =
            draft.links.iter().enumerate().filter_map(|(i, link)| Some((link.name.clone()?, LinkId::new(i))));
        let risks = json::parse(&risks).and_then(|file| records::read_risks(&file, &names.collect()));
        for risk in risks.map_err(|error| error.at(graph.spot()))? {
            draft.add_risk(risk, graph.spot())?;
        }
    }
    Ok(draft)
}

impl<'d> Keys<'d> {
    fn new(root: Element<'d, '_>) -> Result<Self> {
        // Each default is looked at for every node and edge.
        const MAX_DEFAULTS: usize = 100;
        let mut keys = Self { names: HashMap::new(), defaults: Vec::new() };
        for key in root.children("key") {
            let id = key.need("id")?;
            keys.names.insert(id, key.get("attr.name").or(key.get("yfiles.type")).unwrap_or(id));
            if let Some(default) = key.child("default").map(Element::text).filter(|text| !text.is_empty()) {
                let entry = (id, key.get("for").unwrap_or("all"), default);
                key.spot().push(&mut keys.defaults, entry, "keys with a default", MAX_DEFAULTS)?;
            }
        }
        Ok(keys)
    }

    fn record<'t, 'a>(&'t self, element: Element<'d, 'a>) -> Result<Record<'t, 'a>> {
        let mut record = Record::new(element.spot());
        let mut given = Vec::new();
        for data in element.children("data") {
            let key = data.need("key")?;
            given.push(key);
            match self.names.get(key).copied().unwrap_or(key) {
                "nodegraphics" => add_drawing(data, &mut record)?,
                name => record.add(name, data.text())?,
            }
        }
        for (key, domain, value) in &self.defaults {
            if [element.name(), "all"].contains(domain) && !given.contains(key) {
                record.add(self.names[key], value.as_str())?;
            }
        }
        Ok(record)
    }
}

/// yEd keeps a node's label and place in its drawing.
fn add_drawing(data: Element<'_, '_>, record: &mut Record<'_, '_>) -> Result<()> {
    if let Some(label) = data.descendants("NodeLabel").next() {
        record.add("name", label.text())?;
    }
    if let Some(geometry) = data.descendants("Geometry").next() {
        for axis in ["x", "y"] {
            record.add(format!("graphics {axis}"), geometry.get(axis).unwrap_or_default().to_owned())?;
        }
    }
    Ok(())
}
