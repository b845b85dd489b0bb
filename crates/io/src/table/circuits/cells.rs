//! The cells of one row of circuits.

use std::collections::BTreeSet;

use lightpath_model::limits::{MAX_WAVELENGTH_CAPACITY, MAX_WAVELENGTHS};
use lightpath_model::{FailureId, ModeId, Network, NodeId};

use super::column::Column;
use super::header::Header;
use super::headings::Field;
use crate::circuit_draft::{Gazetteer, Spectrum, Stretch};
use crate::error::Result;
use crate::place::Spot;
use crate::spectrum::{CircuitSpectrum, SlotAxis, SpectrumContext};
use crate::table::number::Notation;
use crate::table::sheet::{Cell, Row};
use crate::text::folded;
use crate::traffic::Volume;
use crate::units::{ghz_per, is_blank, km_per};
use crate::warning::Warnings;
use crate::writers::unguarded;
use crate::{ChannelNumbers, ColumnRole, ReadOptions, Setting, WarningKind};

/// A table whose columns are settled.
pub(super) struct Table<'s> {
    pub(super) header: Header<'s>,
    pub(super) network: &'s Network,
    pub(super) names: &'s Gazetteer<'s>,
    notation: Notation,
    /// By the index of their column.
    spectra: Vec<(usize, CircuitSpectrum)>,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'t> {
    pub(super) table: &'t Table<'t>,
    pub(super) row: &'t Row,
    pub(super) spot: Spot<'t>,
}

/// The signs between the figures of a path's segments.
const ARROWS: [char; 2] = ['>', '→'];
const LIST_SIGN: &str = " | ";
const MOST_PIECES_OF_A_NAME: usize = 8;

impl<'s> Table<'s> {
    pub(super) fn new(
        header: Header<'s>,
        network: &'s Network,
        names: &'s Gazetteer<'s>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let cells_of = |column: &Column<'_>| {
            let (index, name) = (column.index, column.name.to_owned());
            header.body.iter().filter_map(move |row| row.cell(index)).filter(move |cell| cell.text != name)
        };
        let is_numeric = |column: &&Column<'_>| {
            matches!(column.field, Field::Gbps | Field::Length | Field::Width | Field::Spectrum)
        };
        let notation =
            Notation::of(header.sheet, header.columns.iter().filter(is_numeric).flat_map(cells_of), options);
        let numbers = if header.is_ours() { Some(ChannelNumbers::FromZero) } else { options.channel_numbers };
        let context =
            SpectrumContext { axis: SlotAxis::of(network), numbers, decimal_mark: notation.decimal_mark() };
        let mut spectra = Vec::new();
        for column in
            header.columns.iter().filter(|column| matches!(column.field, Field::Spectrum | Field::FirstSlots))
        {
            let cells = cells_of(column).flat_map(|cell| parts_of(&cell.text));
            spectra.push((
                column.index,
                CircuitSpectrum::new(column.name, cells, context, header.sheet.spot(header.row))?,
            ));
        }
        Ok(Self { header, network, names, notation, spectra })
    }
}

/// What a cell has for each segment.
fn parts_of(text: &str) -> impl Iterator<Item = &str> + Clone {
    unguarded(text).split(ARROWS).map(|part| part.trim_end_matches(['-', '=']).trim())
}

/// What `find` knows of the names in one of our lists. A name may hold the sign between them.
fn listed<T>(text: &str, find: impl Fn(&str) -> Option<T>) -> Vec<T> {
    let (pieces, mut found) = (Vec::from_iter(text.split(LIST_SIGN)), Vec::new());
    let mut rest = &pieces[..];
    while !rest.is_empty() {
        let of_first = |count: usize| Some((find(&rest[..count].join(LIST_SIGN))?, count));
        let (item, count) = (1..=rest.len().min(MOST_PIECES_OF_A_NAME)).find_map(of_first).unzip();
        found.extend(item);
        rest = &rest[count.unwrap_or(1)..];
    }
    found
}

impl<'t> Entry<'t> {
    /// The column with a field for the path of a rank, and its cell unless that says nothing. A path's own column comes first.
    pub(super) fn cell(self, field: Field, rank: usize) -> Result<Option<(&'t Column<'t>, &'t Cell)>> {
        let header = &self.table.header;
        let for_all = header.columns.iter().find(|column| column.field == field && column.rank.is_none());
        // In our own files a name may be any text.
        let is_name = header.is_ours()
            && matches!(
                field,
                Field::Id | Field::From | Field::To | Field::Route(_) | Field::Mode | Field::Regenerators
            );
        let says_none = |cell: &Cell| {
            matches!(field, Field::Protection | Field::OnlyFor) && cell.text.eq_ignore_ascii_case("none")
        };
        let filled = |column: &'t Column<'t>| {
            let cell = self
                .row
                .cell(column.index)
                .filter(|cell| is_name || says_none(cell) || !is_blank(&cell.text))?;
            Some(cell.usable(column.name, self.spot).map(|_| (column, cell)))
        };
        header.column(field, rank).into_iter().chain(for_all).find_map(filled).transpose()
    }

    pub(super) fn text(self, field: Field, rank: usize) -> Result<Option<&'t str>> {
        Ok(self.cell(field, rank)?.map(|(_, cell)| unguarded(&cell.text)))
    }

    /// What `read` makes of a cell, which must be `wanted`.
    pub(super) fn word<T>(
        self,
        field: Field,
        wanted: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        self.word_of(field, 0, wanted, read)
    }

    /// The same for the path of a rank.
    pub(super) fn word_of<T>(
        self,
        field: Field,
        rank: usize,
        wanted: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some((column, cell)) = self.cell(field, rank)? else { return Ok(None) };
        let refused =
            || self.spot.error(format_args!("`{}` is \"{}\", but must be {wanted}", column.name, cell.text));
        read(&cell.text).map(Some).ok_or_else(|| refused().settled_by(Setting::Columns))
    }

    pub(super) fn number(self, field: Field) -> Result<Option<f64>> {
        let Some((column, cell)) = self.cell(field, 0)? else { return Ok(None) };
        Ok(Some(self.table.notation.number(cell, column.name, self.spot, |_| None)?.0))
    }

    pub(super) fn rate(self) -> Result<Option<u32>> {
        let is_rate = |units: &u32| (1..=MAX_WAVELENGTH_CAPACITY).contains(units);
        self.word(Field::Rate, "the units of a wavelength", |text| text.parse().ok().filter(is_rate))
    }

    pub(super) fn gbps(self) -> Result<Option<f64>> {
        let Some((column, cell)) = self.cell(Field::Gbps, 0)? else { return Ok(None) };
        let services =
            self.table.notation.traffic(cell, column.name, self.spot, column.heading.gbps().or(Some(1.0)))?;
        let gbps = services
            .iter()
            .map(|&(count, volume)| if let Volume::Gbps(gbps) = volume { count * gbps } else { 0.0 });
        Ok(Some(gbps.sum()).filter(|&gbps: &f64| gbps > 0.0))
    }

    /// It only tells parallel links apart, so one that cannot be read is none.
    pub(super) fn length_km(self, rank: usize) -> Option<f64> {
        let (column, cell) = self.cell(Field::Length, rank).ok()??;
        let (length, unit) = self.table.notation.number(cell, column.name, self.spot, km_per).ok()?;
        Some(length * unit.or(column.heading.unit(ColumnRole::Length)).unwrap_or(1.0))
    }

    pub(super) fn risks(self) -> Result<Option<BTreeSet<String>>> {
        let network = self.table.network;
        let known = |name: &str| network.find_risk(name).map(|_| name.to_owned());
        // One that has gone tells nothing.
        let names = listed(self.text(Field::Risks, 0)?.unwrap_or_default(), known);
        Ok(self.table.header.has(Field::Risks).then(|| names.into_iter().collect()))
    }

    /// The node in a cell, or the name that is none.
    pub(super) fn node(self, field: Field) -> Result<Option<Result<NodeId, &'t str>>> {
        Ok(self.text(field, 0)?.map(|name| self.table.names.node(name).ok_or(name)))
    }

    /// The failures in a list. Those that have gone with their links are left out.
    pub(super) fn failures(self, field: Field) -> Result<Option<Vec<FailureId>>> {
        Ok(self.text(field, 0)?.map(|text| listed(text, |name| self.table.network.find_failure(name))))
    }

    /// How the path of a rank is lit: one stretch for all of it, or one for each segment or hop.
    pub(super) fn stretches(self, rank: usize, warnings: &mut Warnings) -> Result<Vec<Stretch<'t>>> {
        let (spectra, widths, modes) = (self.spectra(rank)?, self.widths(rank)?, self.modes(rank, warnings)?);
        let count = spectra.len().max(widths.len()).max(modes.len()).max(1);
        if [spectra.len(), widths.len(), modes.len()].iter().any(|&given| given > 1 && given != count) {
            return Err(self
                .spot
                .error("the spectrum, the width and the mode are given for different numbers of segments"));
        }
        let stretch = |position: usize| Stretch {
            legs: None,
            is_regenerated_before: false,
            spectrum: spectra.get(position).or(spectra.first()).cloned().unwrap_or(Spectrum::Unknown),
            slots: widths.get(position).or(widths.first()).copied(),
            mode: modes.get(position).or(modes.first()).copied(),
        };
        Ok((0..count).map(stretch).collect())
    }

    fn spectra(self, rank: usize) -> Result<Vec<Spectrum<'t>>> {
        let mut found = self.cell(Field::FirstSlots, rank)?.or(self.cell(Field::Spectrum, rank)?);
        if found.is_none() && self.table.header.column(Field::Spectrum, rank).is_none() {
            // A backup without a column of its own is on the working path's wavelength.
            found = self.cell(Field::Spectrum, 0)?;
        }
        let reader =
            found.and_then(|(column, _)| self.table.spectra.iter().find(|(index, _)| *index == column.index));
        let Some(((_, cell), (_, reader))) = found.zip(reader) else { return Ok(Vec::new()) };
        let written = |text: String| Spectrum::Written(reader, text, self.spot);
        Ok(match self.text(Field::SpectrumEnd, rank)? {
            Some(end) => vec![written(format!("{} - {end}", cell.text))],
            None => parts_of(&cell.text).map(|part| written(part.to_owned())).collect(),
        })
    }

    fn widths(self, rank: usize) -> Result<Vec<usize>> {
        let Some((column, cell)) = self.cell(Field::Width, rank)?.or(self.cell(Field::M, rank)?) else {
            return Ok(Vec::new());
        };
        let axis = SlotAxis::of(self.table.network);
        let width = |part: &str| {
            let part = Cell { text: part.to_owned(), ..*cell };
            let (amount, unit) = self.table.notation.number(&part, column.name, self.spot, ghz_per)?;
            let slots = match unit.or(column.heading.unit(ColumnRole::Slots)) {
                _ if amount <= 0.0 => None,
                // Where a slot has no width, every channel is one.
                Some(ghz) => Some(axis.slots_for_ghz(amount * ghz).unwrap_or(1)),
                None if amount.fract() != 0.0 => None,
                None if column.field == Field::M => Some(axis.slots_for_m(amount as u32).unwrap_or(1)),
                None => Some(amount as usize),
            };
            let message =
                || format!("`{}` is \"{}\", but must be a width in slots or in GHz", column.name, cell.text);
            slots.filter(|&slots| slots <= MAX_WAVELENGTHS).ok_or_else(|| self.spot.error(message()))
        };
        parts_of(&cell.text).map(width).collect()
    }

    fn modes(self, rank: usize, warnings: &mut Warnings) -> Result<Vec<ModeId>> {
        let (network, Some((column, cell))) = (self.table.network, self.cell(Field::Mode, rank)?) else {
            return Ok(Vec::new());
        };
        if network.modes().is_empty() {
            let message = format_args!("`{}` is not used, since the network has no modes", column.name);
            warnings.once(WarningKind::Dropped, self.spot, message).settled_by(Setting::Modes);
            return Ok(Vec::new());
        }
        let alike = |name: &str| network.modes().iter().position(|mode| folded(mode.name()) == folded(name));
        let mode = |name: &str| network.find_mode(name).or_else(|| alike(name).map(ModeId::new));
        let text = unguarded(&cell.text);
        let modes = mode(text).map(|mode| vec![mode]).or_else(|| parts_of(text).map(mode).collect());
        let message = || format!("`{}` is \"{text}\", but the network has no such mode", column.name);
        modes.ok_or_else(|| self.spot.error(message()).settled_by(Setting::Modes))
    }
}
