//! The links in a list. The edges of a graph come here too, as a list of their attributes.

use super::column::Column;
use super::entry::Entry;
use super::fibres::Fibres;
use super::link_spectrum::read_spectrum;
use super::list::{Dialect, List};
use super::risk_columns::risks_by_entry;
use super::sheet::Sheet;
use super::statuses::links_in_service;
use super::times::TimeColumns;
use crate::columns::{Meaning, Sense, Subject};
use crate::draft::{Direction, Draft, LinkDraft};
use crate::error::Result;
use crate::place::Spot;
use crate::text::plain;
use crate::units::{km_per, to_millimetres};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, Setting, WarningKind};

/// What GNPy takes for a fibre whose length is blank.
const GNPY_DEFAULT_KM: f64 = 80.0;

pub(super) fn add_links<'s>(
    mut list: List<'s>,
    draft: &mut Draft<'s>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    list.interpret(Subject::Link, options, warnings)?;
    let (from, to) = (list.column(ColumnRole::From)?, list.column(ColumnRole::To)?);
    let entries = list.entries(options, warnings)?;
    if entries.is_empty() {
        return Err(list.spot.error("the list of links has a header, but no rows"));
    }
    let direction = match list.dialect {
        Dialect::Gnpy => Direction::TwoWay,
        Dialect::MinRwa => Direction::OneWay,
        Dialect::Plain | Dialect::Attributes => Direction::Unstated,
    };
    let mut links = Vec::new();
    for entry in &entries {
        let ends = [entry.need(from)?, entry.need(to)?].map(str::to_owned);
        links.push(LinkDraft { ends, direction, spot: entry.spot, ..LinkDraft::default() });
    }
    complete(&list, entries, links, draft, options, warnings)
}

/// Adds the `edges` of a graph. Each has a row of `attributes`, whose columns have these `names`.
pub(crate) fn add_edges<'a>(
    edges: Vec<LinkDraft<'a>>,
    names: &[String],
    attributes: &Sheet,
    draft: &mut Draft<'a>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let mut columns: Vec<_> =
        names.iter().enumerate().map(|(index, name)| Column::new(index, &**name, options)).collect();
    for column in &mut columns {
        if let Some((outermost, _)) = column.name.split_once('.') {
            column.stated.extend(options.stated(outermost));
        }
        if is_the_zoos(&column.name) {
            column.preset = Some(Meaning::Other);
        }
    }
    let spot = edges.first().map_or(Spot::Unknown, |edge| edge.spot);
    let mut list =
        List { dialect: Dialect::Attributes, ..List::new(attributes, columns, &attributes.rows, spot) };
    list.interpret(Subject::Link, options, warnings)?;
    let notation = list.notation(options);
    let entries: Vec<_> = edges
        .iter()
        .zip(&attributes.rows)
        .map(|(edge, row)| Entry { spot: edge.spot, row, notation })
        .collect();
    complete(&list, entries, edges, draft, options, warnings)
}

/// The Topology Zoo's fields describe the service on a link, and limit no wavelengths.
fn is_the_zoos(name: &str) -> bool {
    let fields = ["Speed", "Label", "Note", "Type", "Status", "Bandwidth"];
    name.strip_prefix("Link").is_some_and(|rest| fields.iter().any(|field| rest.starts_with(field)))
}

/// Gives each of the `links` what its entry says, and adds it to the draft.
fn complete<'a>(
    list: &List<'_>,
    entries: Vec<Entry<'_>>,
    mut links: Vec<LinkDraft<'a>>,
    draft: &mut Draft<'a>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    draft.respell_numbered_ends(&mut links, warnings);
    let (entries, mut links) = links_in_service(list, entries, links, draft, options, warnings)?;
    let entries = &entries[..];
    let figures = FigureColumns::new(list, warnings)?;
    read_spectrum(list, entries, &mut links, options, warnings)?;
    let risks = risks_by_entry(list, entries, &links, options, warnings)?;
    for ((entry, link), risks) in entries.iter().zip(&mut links).zip(risks) {
        figures.read(entry, link, warnings)?;
        link.risks = risks;
        if list.dialect != Dialect::Attributes {
            link.risks.sort_unstable();
        }
    }
    if let Some(column) = figures.costs.first()
        && links.iter().any(|link| link.cost.is_some())
        && links.iter().all(|link| link.cost.is_none_or(|cost| cost == 0.0))
    {
        let message = format_args!("`{}` is 0 throughout, and counts as absent", column.name);
        warnings.add(WarningKind::Dropped, list.spot, message).settled_by(Setting::Costs);
        for link in &mut links {
            link.cost = None;
        }
    }
    let mut fibres = Fibres::new(list, entries, &links, warnings)?;
    for (entry, link) in entries.iter().zip(links) {
        fibres.add(entry, link, draft, warnings)?;
    }
    Ok(())
}

/// The columns with a usual heading, or else the likeliest of the others.
fn length_columns<'l, 's>(list: &'l List<'s>, warnings: &mut Warnings) -> Result<Vec<&'l Column<'s>>> {
    let (mut worded, mut lengths): (Vec<_>, Vec<_>) =
        list.all(ColumnRole::Length).partition(|column| column.is_worded());
    // Light goes the length of the fibre, which is more than that of its duct or of a straight line.
    let rank = |column: &&Column<'_>| {
        let heading = &column.heading;
        let is_of_light = heading.has(Sense::Link) || heading.has_any_word(&["optical", "otdr", "measured"]);
        (!heading.is_plainly_a_length(), !is_of_light, heading.has(Sense::Risk))
    };
    worded.sort_by_key(rank);
    if lengths.is_empty() && !worded.is_empty() {
        let best = rank(&worded[0]);
        lengths.extend(list.only(worded.extract_if(.., |column| rank(column) == best), ColumnRole::Length)?);
    }
    for column in lengths.iter().filter(|column| column.is_worded() && !column.heading.is_plainly_a_length())
    {
        let message = format_args!("`{}` is read as the length of each link", column.name);
        warnings.add(WarningKind::Assumed, list.spot, message).settled_by(Setting::Columns);
    }
    for column in worded {
        warnings.unused(&column.name);
    }
    Ok(lengths)
}

/// The columns of a link's figures. Only a graph or GNPy may have several for one figure.
struct FigureColumns<'l, 's> {
    list: &'l List<'s>,
    lengths: Vec<&'l Column<'s>>,
    costs: Vec<&'l Column<'s>>,
    weights: Vec<&'l Column<'s>>,
    unit: Option<&'l Column<'s>>,
    times: TimeColumns<'l, 's>,
}

impl<'l, 's> FigureColumns<'l, 's> {
    fn new(list: &'l List<'s>, warnings: &mut Warnings) -> Result<Self> {
        let mut lengths = length_columns(list, warnings)?;
        let [mut costs, weights] =
            [ColumnRole::Cost, ColumnRole::FailureWeight].map(|role| list.all(role).collect::<Vec<_>>());
        if list.dialect == Dialect::Plain {
            list.only(lengths.iter().copied(), ColumnRole::Length)?;
            list.column(ColumnRole::Cost)?;
            list.column(ColumnRole::FailureWeight)?;
        }
        lengths.sort_by_key(|column| column.unit.is_none());
        costs.sort_by_key(|column| (plain(&column.name) != "cost", column.name != "cost"));
        let (unit, times) = (list.column(ColumnRole::Unit)?, TimeColumns::new(list, warnings));
        Ok(Self { list, lengths, costs, weights, unit, times })
    }

    fn read(&self, entry: &Entry<'_>, link: &mut LinkDraft<'_>, warnings: &mut Warnings) -> Result<()> {
        let first_filled = |columns: &[&'l Column<'s>]| {
            columns.iter().copied().find(|column| entry.filled(column).is_some())
        };
        link.length_km = match (self.list.dialect, first_filled(&self.lengths)) {
            (Dialect::Gnpy, _) => self.longer_direction(entry, warnings)?,
            (_, Some(column)) => self.length(entry, column, warnings)?,
            (_, None) => None,
        };
        link.cost = entry.number(first_filled(&self.costs))?;
        link.failure_weight = entry.number(first_filled(&self.weights))?;
        link.times = self.times.read_along(link.length_km, entry, warnings)?;
        link.fails_by_length = self.times.go_by_length();
        Ok(())
    }

    fn length(&self, entry: &Entry<'_>, column: &Column<'_>, warnings: &mut Warnings) -> Result<Option<f64>> {
        let Some((length, unit)) = entry.quantity(column)? else { return Ok(None) };
        let unit = entry.word(self.unit, "km, m or miles", |cell| km_per(&cell.text))?.or(unit);
        if unit.is_none() && !column.is_stated() {
            let message =
                format_args!("`{}` has no unit, and is read as a length in kilometres", column.name);
            warnings.once(WarningKind::Assumed, self.list.spot, message).settled_by(Setting::Columns);
        }
        Ok(Some(unit.filter(|&km| km != 1.0).map_or(length, |km| to_millimetres(length * km))))
    }

    /// GNPy has a length for the fibre to the east, and one for that to the west if it differs.
    fn longer_direction(&self, entry: &Entry<'_>, warnings: &mut Warnings) -> Result<Option<f64>> {
        let mut lengths = Vec::new();
        for column in &self.lengths {
            lengths.extend(self.length(entry, column, warnings)?);
        }
        match lengths[..] {
            [] if !self.lengths.is_empty() => {
                let message =
                    format_args!("a fibre without a length is {GNPY_DEFAULT_KM} km long, as in GNPy");
                warnings.add(WarningKind::Assumed, entry.spot, message);
                lengths.push(GNPY_DEFAULT_KM);
            }
            [east, west] if east != west => {
                let message =
                    format_args!("a link has the length {east} one way and {west} back; the larger counts");
                warnings.add(WarningKind::Assumed, entry.spot, message);
            }
            _ => {}
        }
        Ok(lengths.into_iter().reduce(f64::max))
    }
}
