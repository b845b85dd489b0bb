//! One row of a list.

use super::column::Column;
use super::number::Notation;
use super::sheet::{Cell, Row};
use crate::ColumnRole;
use crate::error::Result;
use crate::place::Spot;
use crate::units::{is_blank, km_per};

pub(super) struct Entry<'s> {
    pub(super) spot: Spot<'s>,
    pub(super) row: &'s Row,
    pub(super) notation: Notation,
}

impl<'s> Entry<'s> {
    /// Its cell in a column, unless that says "nothing".
    pub(super) fn filled(&self, column: &Column<'_>) -> Option<&'s Cell> {
        self.row.cell(column.index).filter(|cell| !is_blank(&cell.text))
    }

    pub(super) fn text(&self, column: Option<&Column<'_>>) -> Result<Option<&'s str>> {
        column
            .and_then(|column| Some(self.row.cell(column.index)?.usable(&column.name, self.spot)))
            .transpose()
    }

    pub(super) fn need(&self, column: Option<&Column<'_>>) -> Result<&'s str> {
        let name = column.map_or("", |column| &column.name);
        self.text(column)?.ok_or_else(|| self.spot.error(format_args!("`{name}` is empty")))
    }

    /// What `read` makes of its cell in a column of words, which must be `wanted`.
    pub(super) fn word<T>(
        &self,
        column: Option<&Column<'_>>,
        wanted: &str,
        read: impl Fn(&Cell) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some((column, cell)) = column.and_then(|column| Some((column, self.filled(column)?))) else {
            return Ok(None);
        };
        let refused =
            || self.spot.error(format_args!("`{}` is \"{}\", but must be {wanted}", column.name, cell.text));
        read(cell).map(Some).ok_or_else(refused)
    }

    /// The number in a column, and the factor of its unit: the cell's own, or else the column's.
    pub(super) fn quantity(&self, column: &Column<'_>) -> Result<Option<(f64, Option<f64>)>> {
        let Some(cell) = self.filled(column) else { return Ok(None) };
        let unit_of: fn(&str) -> _ = if column.is(ColumnRole::Length) { km_per } else { |_| None };
        let (number, own_unit) = self.notation.number(cell, &column.name, self.spot, unit_of)?;
        Ok(Some((number, own_unit.or(column.unit))))
    }

    pub(super) fn number(&self, column: Option<&Column<'_>>) -> Result<Option<f64>> {
        let Some(column) = column else { return Ok(None) };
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
