//! Settles what each column of a list holds, from the options, its heading and its cells.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::column::{Column, unit_reader};
use super::evidence::in_the_light_of_cells;
use super::list::{Dialect, List};
use super::sheet::{Cell, CellKind};
use super::sizes::settle_sizes;
use crate::columns::{Heading, Meaning, Sense, Subject};
use crate::error::Result;
use crate::place::Spot;
use crate::terms::protection_named;
use crate::units::{gbps_per, is_blank};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError, ReadOptions, Setting, WarningKind};

impl List<'_> {
    /// Gives each column its meaning and its unit.
    ///
    /// A column that is left without a role gets a warning, or stops the reading if it is in doubt.
    pub(super) fn interpret(
        &mut self,
        subject: Subject,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<()> {
        for column in &mut self.columns {
            column.meaning = column.meaning_for(subject);
            column.unit = column.meaning.role().and_then(|role| column.heading.unit(role));
            if let Some(stated) = column.stated_for(subject) {
                warnings.note_applied(stated);
            }
        }
        self.take_units_row(subject)?;
        for column in self.columns.iter_mut().filter(|column| !column.is_stated()) {
            column.meaning = in_the_light_of_cells(column, subject, options.channel_numbers.is_some());
        }
        self.yield_to_stated_columns();
        if subject == Subject::Demand {
            settle_protection(&mut self.columns, warnings, self.spot);
            settle_sizes(&mut self.columns, options, warnings, self.spot);
        } else if subject == Subject::Link {
            settle_link_names(&mut self.columns);
            settle_spacing(&mut self.columns);
        }
        for column in self.columns.iter().filter(|column| column.meaning.role().is_none()) {
            match column.meaning {
                Meaning::Doubtful(what, roles) if !column.samples.is_empty() => {
                    return Err(ReadError::doubtful(&column.name, what, roles).at(self.spot));
                }
                _ if self.dialect == Dialect::Attributes => warnings.unused(outermost(&column.name)),
                _ => warnings.unused(&column.name),
            }
        }
        Ok(())
    }

    fn take_units_row(&mut self, subject: Subject) -> Result<()> {
        let Some((row, rest)) = self.body.split_first().filter(|_| self.header.is_some()) else {
            return Ok(());
        };
        let filled = |column: &Column<'_>| row.cell(column.index).filter(|cell| !is_blank(&cell.text));
        let naming = [ColumnRole::From, ColumnRole::To, ColumnRole::Id, ColumnRole::Name, ColumnRole::Links];
        let names_something =
            |column: &Column<'_>| naming.iter().any(|&role| column.is(role)) && filled(column).is_some();
        if self.columns.iter().any(names_something) || row.cells.iter().any(Cell::is_numeric) {
            return Ok(());
        }
        for column in &mut self.columns {
            let Some(cell) = filled(column) else { continue };
            column.samples.retain(|&sample| !std::ptr::eq(sample, cell));
            let (text, name) = (&cell.text, &column.name);
            let found = match column.meaning.role() {
                Some(ColumnRole::Slots) if Heading::new(text).has(Sense::Slots) => continue,
                Some(role) if unit_reader(role).is_some() => {
                    unit_reader(role).and_then(|unit_of| unit_of(text))
                }
                Some(ColumnRole::Traffic) => gbps_per(text),
                _ => {
                    // The unit may be all that tells what the column holds.
                    if let Some(gbps) = gbps_per(text).filter(|_| !column.is_stated()) {
                        (column.meaning, column.unit) = (Meaning::Worded(ColumnRole::Traffic), Some(gbps));
                    } else {
                        column.add_unit(text, subject);
                    }
                    continue;
                }
            };
            if found.is_none() || column.unit.is_some_and(|unit| Some(unit) != found) {
                return Err(self
                    .sheet
                    .spot(row)
                    .ambiguous(format_args!("\"{text}\" is no unit for `{name}`")));
            }
            column.unit = found;
        }
        self.body = rest;
        Ok(())
    }

    fn yield_to_stated_columns(&mut self) {
        let stated = self.columns.iter().filter(|column| column.is_stated());
        let taken: Vec<_> =
            stated.filter_map(|column| column.meaning.role()).filter(|role| !role.repeats()).collect();
        for column in self.columns.iter_mut().filter(|column| !column.is_stated()) {
            if taken.iter().any(|&role| column.is(role)) {
                column.meaning = Meaning::Other;
            }
        }
    }
}

/// "srlg" for the nested attribute "srlg.id".
fn outermost(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

/// A heading such as "Circuit ID" names the links if nothing else does, and no two rows have the same.
fn settle_link_names(columns: &mut [Column<'_>]) {
    if columns.iter().any(|column| matches!(column.meaning, Meaning::Stated(ColumnRole::Id))) {
        return;
    }
    let names_rows = |column: &&mut Column<'_>| {
        let mut seen = HashSet::new();
        let is_unread = column.meaning == Meaning::Other && column.preset.is_none();
        is_unread
            && column.heading.names_a_lease()
            && !numbers_the_rows(column)
            && column
                .samples
                .iter()
                .all(|cell| seen.insert(&cell.text) && !matches!(cell.kind, CellKind::Unusable(_)))
    };
    // The fullest comes first, and then that of a circuit.
    let rank = |column: &&mut Column<'_>| {
        (Reverse(column.samples.len()), !column.heading.mentions(&["circuit", "cid"]))
    };
    if let Some(column) = columns.iter_mut().filter(names_rows).min_by_key(rank) {
        column.meaning = Meaning::Worded(ColumnRole::Id);
    }
}

/// Such numbers change when the rows are sorted anew. An empty column passes too.
fn numbers_the_rows(column: &Column<'_>) -> bool {
    let are_in_order = column.samples.iter().zip(1..).all(|(cell, row)| cell.text.parse() == Ok(row));
    are_in_order && (column.samples.is_empty() || column.heading.has(Sense::Number))
}

/// A column with cells such as "1+1" is the protection if all of them are, and is of no account beside another that is.
fn settle_protection(columns: &mut [Column<'_>], warnings: &mut Warnings, spot: Spot<'_>) {
    let mut has_one = columns.iter().any(|column| column.is(ColumnRole::Protection));
    for column in columns.iter_mut().filter(|column| column.meaning == Meaning::MAYBE_PROTECTION) {
        if has_one {
            column.meaning = Meaning::Other;
        } else if column.all_cells(|cell| protection_named(&cell.text).is_some()) {
            let message =
                format_args!("`{}` is read as the protection, as its cells name schemes", column.name);
            warnings.add(WarningKind::Assumed, spot, message).settled_by(Setting::Columns);
            (column.meaning, has_one) = (Meaning::Worded(ColumnRole::Protection), true);
        }
    }
}

/// The spacing of channels matters only to the columns that count or list them.
fn settle_spacing(columns: &mut [Column<'_>]) {
    let users = [ColumnRole::Wavelengths, ColumnRole::Unavailable, ColumnRole::Available, ColumnRole::Band];
    if !columns.iter().any(|column| users.iter().any(|&role| column.is(role))) {
        for column in columns.iter_mut().filter(|column| column.is(ColumnRole::Spacing)) {
            column.meaning = Meaning::Other;
        }
    }
}
