//! A table with a header and one thing on each row.

use std::mem::discriminant;

use super::header::{Column, Meaning};
use super::number::Notation;
use super::sheet::{Cell, Row, Sheet};
use crate::error::Result;
use crate::place::Spot;
use crate::text::plain;
use crate::units::{gbps_per, is_blank, km_per};
use crate::warning::Warnings;
use crate::{ReadOptions, WarningKind};

pub(super) struct List<'s> {
    pub(super) sheet: &'s Sheet,
    pub(super) columns: Vec<Column<'s>>,
    header: &'s Row,
    body: &'s [Row],
}

/// One row of a list.
pub(super) struct Entry<'s> {
    pub(super) spot: Spot<'s>,
    row: &'s Row,
    notation: Notation,
}

impl<'s> List<'s> {
    pub(super) fn new(sheet: &'s Sheet, header: usize, columns: Vec<Column<'s>>) -> Result<Self> {
        let mut list = Self { sheet, columns, header: &sheet.rows[header], body: &sheet.rows[header + 1..] };
        list.take_units_row()?;
        // "Demand" heads either names or amounts.
        let is_name = |cell: &Cell| cell.text.starts_with(char::is_alphabetic) && !is_blank(&cell.text);
        for column in list.columns.iter_mut().filter(|column| plain(column.name) == "demand") {
            if list.body.iter().filter_map(|row| row.cell(column.index)).all(is_name) {
                column.meaning = Meaning::Id;
            }
        }
        Ok(list)
    }

    pub(super) fn spot(&self) -> Spot<'s> {
        self.sheet.spot(self.header)
    }

    fn take_units_row(&mut self) -> Result<()> {
        let Some((row, rest)) = self.body.split_first() else { return Ok(()) };
        let filled = |column: &Column<'_>| row.cell(column.index).filter(|cell| !is_blank(&cell.text));
        let names_something = |column: &Column<'_>| {
            matches!(column.meaning, Meaning::From | Meaning::To | Meaning::Id | Meaning::Name)
                && filled(column).is_some()
        };
        if self.columns.iter().any(names_something) || row.cells.iter().any(Cell::is_numeric) {
            return Ok(());
        }
        for column in &mut self.columns {
            let Some(text) = filled(column).map(|cell| &cell.text) else { continue };
            let (stated, found) = match &mut column.meaning {
                Meaning::Length(unit) => (unit, km_per(text)),
                Meaning::Traffic(unit) => (unit, gbps_per(text)),
                _ => continue,
            };
            if found.is_none() || stated.is_some_and(|stated| Some(stated) != found) {
                return Err(self
                    .sheet
                    .spot(row)
                    .ambiguous(format_args!("\"{text}\" is no unit for `{}`", column.name)));
            }
            *stated = found;
        }
        self.body = rest;
        Ok(())
    }

    /// The one column with this meaning, whatever its unit.
    pub(super) fn column(&self, meaning: Meaning) -> Result<Option<&Column<'s>>> {
        let mut found =
            self.columns.iter().filter(|column| discriminant(&column.meaning) == discriminant(&meaning));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Err(self.spot().ambiguous(format_args!(
                "the columns `{}` and `{}` mean the same; rename or remove one",
                first.name, second.name
            ))),
            (column, _) => Ok(column),
        }
    }

    /// The column of ids, or else that of names.
    pub(super) fn name_column(&self) -> Result<Option<&Column<'s>>> {
        self.column(Meaning::Id)?.map_or_else(|| self.column(Meaning::Name), |column| Ok(Some(column)))
    }

    /// The rows of data. `numeric` and `textual` are the columns in use; the others get a warning.
    pub(super) fn entries(
        &self,
        numeric: &[Option<&Column<'s>>],
        textual: &[Option<&Column<'s>>],
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<Vec<Entry<'s>>> {
        let is_used = |column: &&Column<'_>| {
            numeric.iter().chain(textual).flatten().any(|used| used.index == column.index)
        };
        self.columns.iter().filter(|column| !is_used(column)).for_each(|column| warnings.unused(column.name));
        self.check_header()?;
        let numbers = self
            .body
            .iter()
            .flat_map(|row| numeric.iter().flatten().filter_map(|column| row.cell(column.index)));
        let notation = Notation::of(self.sheet, numbers, options);
        let mut entries = Vec::new();
        for row in self.body {
            if self.is_data(row, warnings)? {
                entries.push(Entry { spot: self.sheet.spot(row), row, notation });
            }
        }
        Ok(entries)
    }

    fn ends(&self) -> impl Iterator<Item = &Column<'s>> + Clone {
        self.columns.iter().filter(|column| matches!(column.meaning, Meaning::From | Meaning::To))
    }

    /// "A,B" on the first line may as well be a link.
    fn check_header(&self) -> Result<()> {
        let has_others =
            self.columns.iter().any(|c| !matches!(c.meaning, Meaning::From | Meaning::To | Meaning::Other));
        let ends: Vec<_> = self.ends().collect();
        let is_heading = |cell: &&Cell| cell.text.len() == 1 && ends.iter().any(|end| end.name == cell.text);
        match self
            .body
            .iter()
            .flat_map(|row| ends.iter().filter_map(|end| row.cell(end.index)))
            .find(is_heading)
        {
            Some(cell) if !has_others => Err(self.spot().ambiguous(format_args!(
                "\"{}\" is both a heading and a node; start the table with a header such as `from,to`",
                cell.text
            ))),
            _ => Ok(()),
        }
    }

    fn is_data(&self, row: &Row, warnings: &mut Warnings) -> Result<bool> {
        let (spot, first) = (self.sheet.spot(row), &row.cells[0]);
        let lacks_an_end = self.ends().any(|end| row.cell(end.index).is_none());
        if (lacks_an_end && row.cells.iter().any(Cell::is_total))
            || (row.cells.len() == 1 && first.text.starts_with('#'))
        {
            warnings.add(WarningKind::Dropped, spot, "a comment or a row of totals is not used");
            return Ok(false);
        }
        if self.ends().any(|end| {
            row.cell(end.index)
                .is_some_and(|cell| cell.text.len() > 1 && cell.text.eq_ignore_ascii_case(end.name))
        }) {
            let is_repeat =
                row.cells.iter().map(|cell| &cell.text).eq(self.header.cells.iter().map(|cell| &cell.text));
            if is_repeat {
                return Ok(false);
            }
            if !row.cells.iter().any(Cell::is_numeric) {
                return Err(spot.ambiguous("a second table starts here; give each its own sheet or file"));
            }
        }
        let width = self.header.cells.last().map_or(0, |cell| cell.column);
        for cell in row.cells.iter().filter(|cell| self.header.cell(cell.column).is_none()) {
            let text = &cell.text;
            if self.sheet.separator.is_some() && cell.column > width {
                return Err(spot.ambiguous(format_args!(
                    "\"{text}\" is beyond the last column; a cell that holds the separator needs quotes"
                )));
            }
            warnings.add(
                WarningKind::Dropped,
                spot,
                format_args!("\"{text}\" is in a column without a heading, and is not used"),
            );
        }
        Ok(true)
    }
}

impl<'s> Entry<'s> {
    pub(super) fn text(&self, column: Option<&Column<'_>>) -> Result<Option<&'s str>> {
        column
            .and_then(|column| Some(self.row.cell(column.index)?.usable(column.name, self.spot)))
            .transpose()
    }

    pub(super) fn need(&self, column: Option<&Column<'_>>) -> Result<&'s str> {
        let name = column.map_or("", |column| column.name);
        self.text(column)?.ok_or_else(|| self.spot.error(format_args!("`{name}` is empty")))
    }

    /// The number in a column, and the factor of its unit: the cell's own, or else the column's.
    pub(super) fn quantity(&self, column: Option<&Column<'_>>) -> Result<Option<(f64, Option<f64>)>> {
        let Some(column) = column else { return Ok(None) };
        let Some(cell) = self.row.cell(column.index).filter(|cell| !is_blank(&cell.text)) else {
            return Ok(None);
        };
        let (unit_of, unit): (fn(&str) -> _, _) = match column.meaning {
            Meaning::Length(unit) => (km_per, unit),
            Meaning::Traffic(unit) => (gbps_per, unit),
            _ => (|_| None, None),
        };
        let (number, own_unit) = self.notation.number(cell, column.name, self.spot, unit_of)?;
        Ok(Some((number, own_unit.or(unit))))
    }

    pub(super) fn number(&self, column: Option<&Column<'_>>) -> Result<Option<f64>> {
        Ok(self.quantity(column)?.map(|(number, _)| number))
    }

    pub(super) fn whole(&self, column: Option<&Column<'_>>, most: usize) -> Result<Option<u32>> {
        match (self.number(column)?, column) {
            (Some(number), Some(Column { name, .. }))
                if number.fract() != 0.0 || !(0.0..=most as f64).contains(&number) =>
            {
                let text = self.need(column)?;
                Err(self.spot.error(format_args!(
                    "`{name}` is \"{text}\", but must be a whole number from 0 to {most}"
                )))
            }
            (number, _) => Ok(number.map(|number| number as u32)),
        }
    }
}
