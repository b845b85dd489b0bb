//! One row of a list.

use lightpath_model::limits::MAX_WAVELENGTHS;

use super::column::{Column, unit_reader};
use super::number::Notation;
use super::sheet::{Cell, Row};
use crate::error::Result;
use crate::optics::Width;
use crate::place::Spot;
use crate::text::plain;
use crate::units::{is_blank, to_millimetres};
use crate::warning::Warnings;
use crate::{Setting, WarningKind};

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

    /// A column that the list has, with its cell if that is filled.
    pub(super) fn cell_in<'c, 'n>(
        &self,
        column: Option<&'c Column<'n>>,
    ) -> Option<(&'c Column<'n>, &'s Cell)> {
        Some((column?, self.filled(column?)?))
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
        let Some((column, cell)) = self.cell_in(column) else {
            return Ok(None);
        };
        let refused =
            || self.spot.error(format_args!("`{}` is \"{}\", but must be {wanted}", column.name, cell.text));
        read(cell).map(Some).ok_or_else(refused)
    }

    /// The number in a column, and the factor of its unit: the cell's own, or else the column's.
    pub(super) fn quantity(&self, column: &Column<'_>) -> Result<Option<(f64, Option<f64>)>> {
        let Some(cell) = self.filled(column) else { return Ok(None) };
        let unit_of = column.meaning.role().and_then(unit_reader).unwrap_or(|_| None);
        let (number, own_unit) = self.notation.number(cell, &column.name, self.spot, unit_of)?;
        Ok(Some((number, own_unit.or(column.unit))))
    }

    pub(super) fn number(&self, column: Option<&Column<'_>>) -> Result<Option<f64>> {
        let Some(column) = column else { return Ok(None) };
        Ok(self.quantity(column)?.map(|(number, _)| number))
    }

    pub(super) fn width(&self, column: Option<&Column<'_>>) -> Result<Option<Width>> {
        match column.map(|column| self.quantity(column)).transpose()?.flatten() {
            Some((ghz, Some(_))) => Ok(Some(Width::Ghz(ghz))),
            _ => Ok(self.whole(column, MAX_WAVELENGTHS)?.map(|slots| Width::Slots(slots as usize))),
        }
    }

    pub(super) fn reach_km(
        &self,
        column: Option<&Column<'_>>,
        warnings: &mut Warnings,
    ) -> Result<Option<f64>> {
        // A reach that is not known is not endless.
        if let (Some(column), Some(text)) = (column, self.text(column)?)
            && ["na", "nan", "null"].contains(&&*plain(text))
        {
            let message = format_args!(
                "`{}` is \"{text}\", but must be a length, or else empty or `unlimited`",
                column.name
            );
            return Err(self.spot.error(message).settled_by(Setting::Columns));
        }
        let is_limit = |column: &&Column<'_>| self.filled(column).is_some_and(|cell| !cell.is_unlimited());
        let Some(column) = column.filter(is_limit) else { return Ok(None) };
        let Some((length, unit)) = self.quantity(column)? else { return Ok(None) };
        if unit.is_none() && !column.is_stated() {
            let message = format_args!("`{}` has no unit, and is read as kilometres", column.name);
            warnings.once(WarningKind::Assumed, self.spot, message).settled_by(Setting::Columns);
        }
        Ok(Some(to_millimetres(length * unit.unwrap_or(1.0))))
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
