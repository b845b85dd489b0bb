//! Settles what each column of a list holds, from the options, its heading and its cells.

use super::column::{Column, unit_reader};
use super::list::{Dialect, List};
use super::number::states_bit_rate;
use super::sheet::Cell;
use super::sizes::settle_sizes;
use crate::columns::{Heading, Meaning, Sense, Subject};
use crate::error::Result;
use crate::terms::protection_named;
use crate::units::{gbps_per, is_blank, km_per};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError};

impl List<'_> {
    /// Gives each column its meaning and its unit.
    ///
    /// A column that is left without a role gets a warning, or stops the reading if it is in doubt.
    pub(super) fn interpret(&mut self, subject: Subject, warnings: &mut Warnings) -> Result<()> {
        for column in &mut self.columns {
            column.meaning = column.meaning_for(subject);
            column.unit = column.meaning.role().and_then(|role| column.heading.unit(role));
            if let Some(stated) = column.stated_for(subject) {
                warnings.note_applied(stated);
            }
        }
        self.take_units_row()?;
        for column in self.columns.iter_mut().filter(|column| !column.is_stated()) {
            column.meaning = in_the_light_of_cells(column, subject);
        }
        self.yield_to_stated_columns();
        if subject == Subject::Demand {
            settle_sizes(&mut self.columns, warnings, self.spot);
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

    fn take_units_row(&mut self) -> Result<()> {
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

fn in_the_light_of_cells(column: &Column<'_>, subject: Subject) -> Meaning {
    let has_amounts = column.samples.iter().any(|cell| cell.is_amount() || states_bit_rate(cell));
    let is_unit = |cell: &Cell| {
        if subject == Subject::Link { km_per(&cell.text) } else { gbps_per(&cell.text) }.is_some()
    };
    match column.meaning {
        Meaning::Worded(ColumnRole::Unit) if !column.samples.iter().any(|cell| is_unit(cell)) => {
            Meaning::Other
        }
        Meaning::Worded(ColumnRole::TwoWay) if !column.all_cells(|cell| cell.is_two_way().is_some()) => {
            Meaning::Other
        }
        Meaning::Usual(ColumnRole::Risks) | Meaning::Worded(ColumnRole::Risks) => of_risks(column),
        Meaning::Usual(ColumnRole::Rate) if !column.samples.iter().all(|cell| cell.is_number()) => {
            Meaning::Usual(ColumnRole::Traffic)
        }
        Meaning::Worded(ColumnRole::Traffic) if subject == Subject::Link => Meaning::MAYBE_CAPACITY,
        Meaning::Worded(ColumnRole::Mttf | ColumnRole::Mttr) if !has_amounts => Meaning::Other,
        // "Protection" may also head routes, or the names of other services.
        Meaning::Worded(ColumnRole::Protection)
            if column.all_cells(|cell| protection_named(&cell.text).is_none()) =>
        {
            Meaning::Other
        }
        Meaning::Worded(ColumnRole::Slots) if subject == Subject::Demand && !has_amounts => Meaning::Other,
        Meaning::Worded(ColumnRole::Length) if !column.all_cells(Cell::is_amount) => Meaning::Other,
        Meaning::Worded(ColumnRole::Count) if column.heading.gbps_each.is_some() => column.meaning,
        Meaning::Worded(ColumnRole::Count) if column.all_cells(states_bit_rate) => {
            Meaning::Worded(ColumnRole::Traffic)
        }
        Meaning::Worded(ColumnRole::Traffic | ColumnRole::Count) if !has_amounts && column.unit.is_none() => {
            Meaning::Other
        }
        Meaning::Worded(ColumnRole::Wavelengths) if !column.all_cells(Cell::is_number) => {
            Meaning::MAYBE_CAPACITY
        }
        // "Used channels: 12" may be twelve of them, or number 12.
        Meaning::Worded(ColumnRole::Unavailable)
            if column.heading.has(Sense::Occupied)
                && column.all_cells(|cell| cell.text.parse::<f64>().is_ok()) =>
        {
            Meaning::MAYBE_IN_USE
        }
        Meaning::Other if subject == Subject::Link && column.preset.is_none() && names_risks(column) => {
            Meaning::MAYBE_RISKS
        }
        doubt if doubt == Meaning::MAYBE_SIZE && !has_amounts => Meaning::Other,
        Meaning::Doubtful(..) if column.all_cells(|cell| is_among(cell, NO)) => Meaning::Other,
        meaning => meaning,
    }
}

const NO: &str = "no false nein non";
const YES_OR_GRADE: &str = "yes true ja oui si sí high medium low";
const MARKS: &str = "0 1 y n x";

fn is_among(cell: &Cell, words: &str) -> bool {
    words.split(' ').any(|word| cell.text.eq_ignore_ascii_case(word))
}

/// A column may say whether there is a risk, or how great it is, without saying which links share it.
fn of_risks(column: &Column<'_>) -> Meaning {
    // Under "SRLG" or "Duct no.", a 1 is an id. Under "In shared trench" it is a mark.
    let has_ids = !column.is_worded()
        || column.heading.has_any(&[Sense::Identifier, Sense::Number])
        || ["item", "value", "list"].iter().any(|word| column.heading.has_word(word));
    let is_no_name = |cell: &Cell| {
        let is_share = cell.text.ends_with('%')
            || (cell.text.starts_with("0.") && cell.text != "0.0" && cell.is_number());
        is_among(cell, NO) || is_among(cell, YES_OR_GRADE) || is_share || (!has_ids && is_among(cell, MARKS))
    };
    if column.all_cells(|cell| is_among(cell, NO)) {
        Meaning::Other
    } else if column.all_cells(is_no_name) {
        Meaning::MAYBE_RISKS
    } else {
        column.meaning
    }
}

/// Whether the cells read like "Duct 7", whatever their heading.
fn names_risks(column: &Column<'_>) -> bool {
    const LOOKED_AT: usize = 20;
    let is_risk = |cell: &&Cell| {
        cell.text.contains(|letter: char| letter.is_ascii_digit()) && {
            let words = Heading::new(&cell.text);
            words.has(Sense::Risk) && words.has_only(&[Sense::Risk, Sense::Sharing])
        }
    };
    column.samples.iter().take(LOOKED_AT).any(is_risk)
}
