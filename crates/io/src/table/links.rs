//! The links in a list. The edges of a graph come here too, as a list of their attributes.

use lightpath_model::limits::MAX_WAVELENGTHS;

use super::column::Column;
use super::entry::Entry;
use super::fibres::Fibres;
use super::list::{Dialect, List};
use super::risk_columns::risks_by_entry;
use super::sheet::Sheet;
use super::times::TimeColumns;
use crate::columns::{Meaning, Subject};
use crate::draft::{Direction, Draft, LinkDraft};
use crate::error::Result;
use crate::place::Spot;
use crate::spectrum::{SlotAxis, SpectrumColumn, SpectrumContext};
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
    list.interpret(Subject::Link, warnings)?;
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
    complete(&list, &entries, links, draft, options, warnings)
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
    list.interpret(Subject::Link, warnings)?;
    let notation = list.notation(options);
    let entries: Vec<_> = edges
        .iter()
        .zip(&attributes.rows)
        .map(|(edge, row)| Entry { spot: edge.spot, row, notation })
        .collect();
    complete(&list, &entries, edges, draft, options, warnings)
}

/// The Topology Zoo's fields describe the service on a link, and limit no wavelengths.
fn is_the_zoos(name: &str) -> bool {
    let fields = ["Speed", "Label", "Note", "Type", "Status", "Bandwidth"];
    name.strip_prefix("Link").is_some_and(|rest| fields.iter().any(|field| rest.starts_with(field)))
}

/// Gives each of the `links` what its entry says, and adds it to the draft.
fn complete<'a>(
    list: &List<'_>,
    entries: &[Entry<'_>],
    mut links: Vec<LinkDraft<'a>>,
    draft: &mut Draft<'a>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let figures = FigureColumns::new(list, entries, options, warnings)?;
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

/// The columns of a link's figures. Only a graph or GNPy may have several for one figure.
struct FigureColumns<'l, 's> {
    list: &'l List<'s>,
    lengths: Vec<&'l Column<'s>>,
    costs: Vec<&'l Column<'s>>,
    weights: Vec<&'l Column<'s>>,
    wavelengths: Option<&'l Column<'s>>,
    unavailable: Vec<(&'l Column<'s>, SpectrumColumn)>,
    unit: Option<&'l Column<'s>>,
    times: TimeColumns<'l, 's>,
    line_rate: f64,
}

impl<'l, 's> FigureColumns<'l, 's> {
    fn new(
        list: &'l List<'s>,
        entries: &[Entry<'_>],
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let (worded, mut lengths): (Vec<_>, Vec<_>) =
            list.all(ColumnRole::Length).partition(|column| column.is_worded());
        match worded[..] {
            [only] if lengths.is_empty() => lengths.push(only),
            _ => {
                for column in worded {
                    warnings.unused(&column.name);
                }
            }
        }
        let [mut costs, weights] =
            [ColumnRole::Cost, ColumnRole::FailureWeight].map(|role| list.all(role).collect::<Vec<_>>());
        if list.dialect == Dialect::Plain {
            list.only(lengths.iter().copied(), ColumnRole::Length)?;
            list.column(ColumnRole::Cost)?;
            list.column(ColumnRole::FailureWeight)?;
        }
        lengths.sort_by_key(|column| column.unit.is_none());
        costs.sort_by_key(|column| (plain(&column.name) != "cost", column.name != "cost"));
        let wavelengths = list.column(ColumnRole::Wavelengths)?;
        let line_rate = options.line_rate.unwrap_or(ReadOptions::DEFAULT_LINE_RATE);
        let axis = SlotAxis {
            grid: options.optics.grid,
            wavelengths: options.wavelengths,
            has_modes: options.modes.is_some(),
        };
        let decimal_mark = list.notation(options).decimal_mark();
        let context = SpectrumContext { axis, numbers: options.channel_numbers, decimal_mark };
        let mut unavailable = Vec::new();
        for column in list.all(ColumnRole::Unavailable) {
            let cells = entries.iter().filter_map(|entry| Some(&*entry.filled(column)?.text));
            unavailable.push((column, SpectrumColumn::new(&column.name, cells, context, list.spot)?));
        }
        let unit = list.column(ColumnRole::Unit)?;
        let times = TimeColumns::new(list, warnings);
        Ok(Self { list, lengths, costs, weights, wavelengths, unavailable, unit, times, line_rate })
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
        link.times = self.times.read(entry, warnings)?;
        link.wavelengths = self.wavelength_count(entry)?;
        for (column, spectrum) in &self.unavailable {
            let cell = entry.text(Some(column))?.unwrap_or_default();
            link.unavailable.extend(spectrum.slots(cell, entry.spot, warnings)?);
        }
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

    fn wavelength_count(&self, entry: &Entry<'_>) -> Result<Option<usize>> {
        let Some(gbps) = self.wavelengths.and_then(|column| column.unit) else {
            let count = entry.whole(self.wavelengths, MAX_WAVELENGTHS);
            return Ok(count
                .map_err(|error| error.settled_by(Setting::Columns))?
                .map(|count| count as usize));
        };
        // A capacity in Gbit/s holds as many wavelengths as fit into it whole.
        let fitting = |capacity: f64| (capacity * gbps / self.line_rate * (1.0 + 1e-12)) as usize;
        Ok(entry.number(self.wavelengths)?.map(|capacity| fitting(capacity).min(MAX_WAVELENGTHS)))
    }
}
