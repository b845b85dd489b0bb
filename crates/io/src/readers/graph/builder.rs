//! Collects a graph. The attributes of its edges become a table, and are read as a list of links is.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use lightpath_model::limits::{MAX_LINKS, MAX_WAVELENGTH_CAPACITY, MAX_WAVELENGTHS};
use lightpath_model::records;

use super::attribute::Attribute;
use super::record::Record;
use super::risk_lists::{ListedRisk, only_defines, risks_in};
use crate::columns::{Heading, Meaning, Sense, Subject};
use crate::draft::{Direction, Draft, Group, LinkDraft, NodeDraft};
use crate::error::Result;
use crate::limits::{MAX_ATTRIBUTES, MAX_CELLS};
use crate::options::Demands;
use crate::place::Spot;
use crate::purpose::Purpose;
use crate::table::{self, Cell, CellKind, Row, Sheet};
use crate::units::{is_blank, number};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError, ReadOptions, json};

pub(crate) struct Graph<'a, 'r> {
    pub(crate) draft: Draft<'a>,
    pub(crate) edges: Vec<LinkDraft<'a>>,
    /// The names of the edges' attributes, the column of each name, and a row for each edge.
    names: Vec<String>,
    columns: HashMap<String, usize>,
    rows: Vec<Row>,
    cell_count: usize,
    /// The attributes of nodes that are known to mean nothing for a plan.
    harmless: HashSet<String>,
    /// The graph's own attributes that hold others.
    nested: Vec<(String, Attribute<'a>, Spot<'a>)>,
    purpose: Purpose,
    pub(crate) options: &'r ReadOptions,
    pub(crate) warnings: &'r mut Warnings,
}

impl<'a, 'r> Graph<'a, 'r> {
    pub(crate) fn new(purpose: Purpose, options: &'r ReadOptions, warnings: &'r mut Warnings) -> Self {
        Self {
            draft: Draft::default(),
            edges: Vec::new(),
            names: Vec::new(),
            columns: HashMap::new(),
            rows: Vec::new(),
            cell_count: 0,
            harmless: HashSet::new(),
            nested: Vec::new(),
            purpose,
            options,
            warnings,
        }
    }

    pub(crate) fn add_node(&mut self, key: String, mut record: Record<'_, 'a>) -> Result<()> {
        record.restate(Subject::Node, self.options, self.warnings);
        let node = NodeDraft {
            key,
            label: record.take(&["label", "name"])?.map(Cow::into_owned),
            point: record.point()?,
            failure_weight: record.number(&["failureweight"])?,
            regenerators: record.pool()?,
            times: record.times()?,
            meta: record.meta()?,
            spot: record.spot,
            ..NodeDraft::default()
        };
        if let Some(status) = record.status()?.filter(|&status| self.options.leaves_out(status)) {
            self.draft.closed_sites.insert(node.key.clone(), status);
        }
        record.discard("id");
        for (name, value) in record.into_fields() {
            if self.harmless.contains(&*name) || is_blank(&value) {
                continue;
            }
            let doubt = match Heading::new(&name).meaning(Subject::Node) {
                Meaning::Doubtful(what, _) => Some(what),
                Meaning::Worded(
                    ColumnRole::Mttf | ColumnRole::Mttr | ColumnRole::FailureRate | ColumnRole::Availability,
                ) => Some("how each node fails, which a graph gives as `mttf_hours` and `mttr_hours`"),
                _ => None,
            };
            if let Some(what) = doubt.filter(|_| self.purpose == Purpose::Network) {
                return Err(ReadError::doubtful(&name, what, &[]).at(node.spot));
            }
            self.warnings.unused(name.split('.').next().unwrap_or(&name));
            self.harmless.insert(name.into_owned());
        }
        self.draft.add_node(node)
    }

    /// `name` is what the edge is called if no attribute names it.
    pub(crate) fn add_edge(
        &mut self,
        ends: [String; 2],
        direction: Direction,
        name: Option<&str>,
        mut record: Record<'_, 'a>,
    ) -> Result<()> {
        let is_free =
            |attribute: &&str| !self.options.stated(attribute).any(|stated| stated.role.fits(Subject::Link));
        let naming: Vec<&str> = ["id", "name"].into_iter().filter(is_free).collect();
        let name = record.take(&naming)?.map(Cow::into_owned).or(name.map(str::to_owned));
        let (meta, spot) = (record.meta()?, record.spot);
        // NetworkX numbers parallel edges by `key`.
        if is_free(&"key") {
            record.discard("key");
        }
        self.add_row(record)?;
        let edge = LinkDraft { name, ends, direction, meta, spot, ..LinkDraft::default() };
        spot.push(&mut self.edges, edge, "one-way links", 2 * MAX_LINKS)
    }

    /// A repeated attribute becomes one cell, with a value on each line.
    fn add_row(&mut self, record: Record<'_, 'a>) -> Result<()> {
        let (spot, mut values) = (record.spot, Vec::new());
        for (name, value) in record.into_fields() {
            if !self.columns.contains_key(&*name) {
                self.columns.insert(name.to_string(), self.names.len());
                spot.push(
                    &mut self.names,
                    name.to_string(),
                    "different attributes of edges",
                    MAX_ATTRIBUTES,
                )?;
            }
            values.push((self.columns[&*name], value));
        }
        values.sort_by_key(|&(column, _)| column);
        values.dedup();
        let mut cells = Vec::new();
        for repeated in values.chunk_by(|one, other| one.0 == other.0) {
            let text = repeated.iter().map(|(_, value)| &**value).collect::<Vec<_>>().join("\n");
            let kind = if number(&text).is_some() { CellKind::Number } else { CellKind::Text };
            cells.extend(Cell::of_text(repeated[0].0, &text).map(|cell| Cell { kind, ..cell }));
        }
        self.cell_count += cells.len();
        if self.cell_count > MAX_CELLS {
            return Err(ReadError::too_many("attributes of all edges", MAX_CELLS).at(spot));
        }
        self.rows.push(Row { number: self.rows.len() + 1, cells });
        Ok(())
    }

    /// For a format that lists no nodes.
    pub(crate) fn add_nodes_of_edges(&mut self) -> Result<()> {
        self.draft.respell_numbered_ends(&mut self.edges, self.warnings);
        let mut seen = HashSet::new();
        for edge in &self.edges {
            for key in edge.ends.iter().filter(|&end| seen.insert(end)) {
                self.draft.add_node(NodeDraft {
                    key: key.clone(),
                    spot: edge.spot,
                    ..NodeDraft::default()
                })?;
            }
        }
        Ok(())
    }

    /// Adds an attribute of the graph itself that holds others.
    pub(crate) fn add_nested(&mut self, name: &str, value: Attribute<'a>, spot: Spot<'a>) {
        self.nested.push((name.to_owned(), value, spot));
    }

    /// Reads the edges, and the graph's own attributes in `record`.
    pub(crate) fn finish(mut self, mut record: Record<'_, 'a>) -> Result<Draft<'a>> {
        if let Some(name) = record.take(&["name", "label", "network"]).unwrap_or_default() {
            self.draft.set_name(&name);
        }
        if self.purpose == Purpose::Network {
            let attributes =
                Sheet { rows: std::mem::take(&mut self.rows), expects_point: true, ..Sheet::default() };
            let edges = std::mem::take(&mut self.edges);
            table::add_edges(edges, &self.names, &attributes, &mut self.draft, self.options, self.warnings)?;
        }
        record.restate(Subject::Link, self.options, self.warnings);
        self.draft.wavelengths = record.whole(&["wavelengths"], MAX_WAVELENGTHS)?;
        if let Some(units) = record.whole(&["wavelengthcapacity"], MAX_WAVELENGTH_CAPACITY as usize)? {
            self.draft.settings.wavelength_capacity(units as u32);
        }
        self.draft
            .settings
            .bidirectional(record.flag("bidirectional")?)
            .node_failures(record.flag("nodefailures")?);
        self.read_optics(&mut record)?;
        let spot = record.spot;
        for (name, value) in record.into_fields().filter(|(_, value)| !is_blank(value)) {
            self.read_own(&name, &Attribute::Text(value), spot)?;
        }
        for (name, value, spot) in std::mem::take(&mut self.nested) {
            self.read_own(&name, &value, spot)?;
        }
        Ok(self.draft)
    }

    fn read_optics(&mut self, record: &mut Record<'_, 'a>) -> Result<()> {
        let (settings, spot) = (&mut self.draft.settings, record.spot);
        if let Some(text) = record.take(&["lightpathoptics"])? {
            json::parse(&text)
                .and_then(|file| records::read_optics(&file, settings))
                .map_err(|error| error.at(spot))?;
        }
        if let Some(reach_km) = record.number(&["reachkm"])? {
            settings.reach_km(reach_km);
        }
        Ok(())
    }

    /// Reads an attribute of the graph that has no usual name. Most only describe the file.
    fn read_own(&mut self, name: &str, value: &Attribute<'_>, spot: Spot<'a>) -> Result<()> {
        let heading = Heading::new(name);
        let is_own = |role| matches!(role, ColumnRole::Risks | ColumnRole::Ignore);
        let stated = self.options.stated(name).find(|stated| is_own(stated.role));
        if let Some(stated) = stated {
            self.warnings.note_applied(stated);
        }
        let meaning =
            stated.map_or_else(|| heading.meaning(Subject::Link), |stated| Meaning::Stated(stated.role));
        let count = value.text().and_then(number);
        let is_network = self.purpose == Purpose::Network;
        let is_traffic =
            heading.has_any(&[Sense::Traffic, Sense::Connections]) && !heading.has(Sense::Property);
        let lacks_traffic =
            self.draft.flows.is_empty() && (!is_network || self.options.demands == Demands::Own);
        match (meaning.role(), meaning) {
            (Some(ColumnRole::Ignore), _) => {}
            _ if value.is_empty() => {}
            (Some(ColumnRole::Risks), _) if !matches!(self.purpose, Purpose::Demands { .. }) => {
                self.read_risks(name, value, spot)?
            }
            (Some(ColumnRole::Wavelengths), _) if self.draft.wavelengths.is_none() && count.is_some() => {
                let mut record = Record::new(spot);
                record.add("wavelengths", value.text().unwrap_or_default())?;
                self.draft.wavelengths = record.whole(&["wavelengths"], MAX_WAVELENGTHS)?;
                if heading.says_channel() && self.options.slot_axis().is_flexible() {
                    let what = "channels, each of several slots; as `wavelengths` it counts slots";
                    return Err(ReadError::doubtful(name, what, &[ColumnRole::Wavelengths]).at(spot));
                }
            }
            (_, Meaning::Doubtful(what, roles))
                if is_network && count.is_some() && meaning == Meaning::MAYBE_CAPACITY =>
            {
                return Err(ReadError::doubtful(name, what, roles).at(spot));
            }
            _ if is_traffic && lacks_traffic && value.text().is_none() => {
                return Err(ReadError::doubtful(name, "traffic, in a shape that is not read", &[]).at(spot));
            }
            (None, Meaning::Other) if !is_traffic && (value.text().is_some() || name == "stats") => {}
            _ => self.warnings.unused(name),
        }
        Ok(())
    }

    fn read_risks(&mut self, name: &str, value: &Attribute<'_>, spot: Spot<'a>) -> Result<()> {
        let Some(risks) = risks_in(value) else {
            let edges_have_risks = self.draft.links.iter().any(|link| !link.risks.is_empty());
            if !only_defines(value) || (!edges_have_risks && value.text().is_none()) {
                return Err(
                    ReadError::doubtful(name, "shared risks, in a shape that is not read", &[]).at(spot)
                );
            }
            self.warnings.unused(name);
            return Ok(());
        };
        risks.into_iter().try_for_each(|risk| self.add_listed_risk(name, risk, spot))
    }

    fn add_listed_risk(&mut self, list_name: &str, risk: ListedRisk<'_>, spot: Spot<'a>) -> Result<()> {
        let mut record = Record::new(spot);
        for (name, value) in risk.details.into_iter().filter(|(_, value)| !value.is_empty()) {
            match value.text() {
                Some(text) => record.add(name, text)?,
                None => self.warnings.unused(name),
            }
        }
        let name = risk.name.unwrap_or_else(|| format!("{list_name}-{}", self.draft.groups.len() + 1));
        let (failure_weight, times) = (record.number(&["failureweight"])?, record.times()?);
        record.into_fields().for_each(|(name, _)| self.warnings.unused(&name));
        self.draft.add_group(Group { name, members: risk.members.into(), failure_weight, times, spot })
    }
}
