//! A table with one thing on each row.

use std::collections::HashMap;

use super::column::Column;
use super::entry::Entry;
use super::number::Notation;
use super::sheet::{Cell, Row, Sheet};
use crate::error::Result;
use crate::place::Spot;
use crate::text::plain;
use crate::units::is_blank;
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError, ReadOptions, Setting, WarningKind};

/// The cells of a column that are looked at to tell what it holds.
const MOST_SAMPLES: usize = 500;

pub(super) struct List<'s> {
    pub(super) sheet: &'s Sheet,
    pub(super) columns: Vec<Column<'s>>,
    pub(super) body: &'s [Row],
    pub(super) header: Option<&'s Row>,
    pub(super) dialect: Dialect,
    /// Of its header, or else of its first row.
    pub(super) spot: Spot<'s>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Plain,
    /// One of GNPy's sheets, or a copy of it.
    Gnpy,
    /// The attributes of a graph's edges.
    Attributes,
    /// The arcs or the requests of the min-RWA benchmark.
    MinRwa,
}

impl<'s> List<'s> {
    pub(super) fn new(
        sheet: &'s Sheet,
        mut columns: Vec<Column<'s>>,
        body: &'s [Row],
        spot: Spot<'s>,
    ) -> Self {
        let mut by_index: HashMap<usize, &mut Column<'s>> =
            columns.iter_mut().map(|column| (column.index, column)).collect();
        let is_last = |row: &Row| body.len() > 1 && body.last().is_some_and(|last| last.number == row.number);
        let is_total = |row: &Row| {
            row.cells.iter().any(Cell::is_total)
                && (row.cells.len() <= 2 || (is_last(row) && row.cells[0].is_total()))
        };
        let rows = body.iter().filter(|row| !is_total(row));
        for cell in rows.flat_map(|row| &row.cells).filter(|cell| !is_blank(&cell.text)) {
            if let Some(column) = by_index.get_mut(&cell.column)
                && column.samples.len() < MOST_SAMPLES
                && cell.text != column.name
            {
                column.samples.push(cell);
            }
        }
        Self { sheet, columns, body, header: None, dialect: Dialect::Plain, spot }
    }

    /// The list below the row at `position`.
    pub(super) fn headed(sheet: &'s Sheet, position: usize, columns: Vec<Column<'s>>) -> Self {
        let header = &sheet.rows[position];
        let count = |name: &str| header.cells.iter().filter(|cell| plain(&cell.text) == name).count();
        let is_gnpy_links = count("nodea") == 1 && count("nodez") == 1 && count("distancekm") == 2;
        let is_gnpy_services = count("routeid") == 1 && count("pathbandwidth") == 1;
        Self {
            header: Some(header),
            dialect: if is_gnpy_links || is_gnpy_services { Dialect::Gnpy } else { Dialect::Plain },
            ..Self::new(sheet, columns, &sheet.rows[position + 1..], sheet.spot(header))
        }
    }

    pub(super) fn all(&self, role: ColumnRole) -> impl Iterator<Item = &Column<'s>> + Clone {
        self.columns.iter().filter(move |column| column.is(role))
    }

    /// Whether the options give one of its columns this role.
    pub(super) fn is_stated(&self, role: ColumnRole) -> bool {
        self.columns.iter().flat_map(|column| &column.stated).any(|stated| stated.role == role)
    }

    /// The one column with this role.
    pub(super) fn column(&self, role: ColumnRole) -> Result<Option<&Column<'s>>> {
        self.only(self.all(role), role)
    }

    pub(super) fn only<'c>(
        &self,
        mut columns: impl Iterator<Item = &'c Column<'s>>,
        role: ColumnRole,
    ) -> Result<Option<&'c Column<'s>>> {
        match (columns.next(), columns.next()) {
            (Some(first), Some(second)) => Err(self.doubt(format_args!(
                "the columns `{0}` and `{1}` mean the same; remove one, or choose as in {role}=\"{0}\"",
                first.name, second.name
            ))),
            (column, _) => Ok(column),
        }
    }

    pub(super) fn doubt(&self, message: impl std::fmt::Display) -> ReadError {
        self.spot.ambiguous(message).settled_by(Setting::Columns)
    }

    /// The column of ids, or else that of names.
    pub(super) fn name_column(&self) -> Result<Option<&Column<'s>>> {
        self.column(ColumnRole::Id)?.map_or_else(|| self.column(ColumnRole::Name), |column| Ok(Some(column)))
    }

    pub(super) fn notation(&self, options: &ReadOptions) -> Notation {
        let holds_numbers = |column: &&Column<'_>| column.meaning.role().is_some_and(ColumnRole::is_numeric);
        let numeric: Vec<usize> =
            self.columns.iter().filter(holds_numbers).map(|column| column.index).collect();
        let cells = self.body.iter().flat_map(|row| &row.cells).filter(|cell| numeric.contains(&cell.column));
        Notation::of(self.sheet, cells, options)
    }

    /// The rows of data.
    pub(super) fn entries(&self, options: &ReadOptions, warnings: &mut Warnings) -> Result<Vec<Entry<'s>>> {
        self.check_header()?;
        let (notation, mut entries) = (self.notation(options), Vec::new());
        for row in self.body {
            let is_data = match self.header {
                Some(header) => self.is_data(row, header, warnings)?,
                None => !row.is_comment(),
            };
            if is_data {
                entries.push(Entry { spot: self.sheet.spot(row), row, notation });
            }
        }
        Ok(entries)
    }

    fn ends(&self) -> impl Iterator<Item = &Column<'s>> + Clone {
        self.all(ColumnRole::From).chain(self.all(ColumnRole::To))
    }

    fn check_header(&self) -> Result<()> {
        let Some(header) = self.header else { return Ok(()) };
        let widest = self.body.iter().map(|row| row.cells.len()).max();
        if self.sheet.is_spaced() && widest.is_some_and(|widest| widest < header.cells.len()) {
            return Err(self
                .spot
                .ambiguous("the header has more words than any row has cells; quote each heading"));
        }
        // "A,B" on the first line may as well be a link.
        let ends: Vec<_> = self.ends().collect();
        let has_others =
            self.columns.iter().filter(|column| column.meaning.role().is_some()).count() > ends.len();
        let is_heading = |cell: &&Cell| cell.text.len() == 1 && ends.iter().any(|end| end.name == cell.text);
        let mut nodes = self.body.iter().flat_map(|row| ends.iter().filter_map(|end| row.cell(end.index)));
        match nodes.find(is_heading) {
            Some(cell) if !has_others && !ends[0].is_stated() => Err(self.spot.ambiguous(format_args!(
                "\"{}\" is both a heading and a node; start the table with a header such as `from,to`",
                cell.text
            ))),
            _ => Ok(()),
        }
    }

    fn is_data(&self, row: &Row, header: &Row, warnings: &mut Warnings) -> Result<bool> {
        let spot = self.sheet.spot(row);
        let is_total = match self.ends().next() {
            Some(_) => {
                self.ends().any(|end| row.cell(end.index).is_none()) && row.cells.iter().any(Cell::is_total)
            }
            None => row.cells[0].is_total() && self.body.last().is_some_and(|last| last.number == row.number),
        };
        if is_total || (row.cells.len() == 1 && row.is_comment()) {
            warnings.add(WarningKind::Dropped, spot, "a comment or a row of totals is not used");
            return Ok(false);
        }
        let repeats_heading = |end: &Column<'_>| {
            row.cell(end.index)
                .is_some_and(|cell| cell.text.len() > 1 && cell.text.eq_ignore_ascii_case(&end.name))
        };
        if self.ends().any(repeats_heading) {
            if row.cells.iter().map(|cell| &cell.text).eq(header.cells.iter().map(|cell| &cell.text)) {
                return Ok(false);
            }
            if !row.cells.iter().any(Cell::is_numeric) {
                return Err(spot.ambiguous("a second table starts here; give each its own sheet or file"));
            }
        }
        let width = self.columns.last().map_or(0, |column| column.index);
        let has_no_column =
            |cell: &&Cell| self.columns.binary_search_by_key(&cell.column, |c| c.index).is_err();
        for cell in row.cells.iter().filter(has_no_column) {
            let text = &cell.text;
            if self.sheet.separator.is_some() && cell.column > width {
                return Err(spot.ambiguous(format_args!(
                    "\"{text}\" is beyond the last column; a cell that holds the separator needs quotes"
                )));
            }
            let message = format_args!("\"{text}\" is in a column without a heading, and is not used");
            warnings.add(WarningKind::Dropped, spot, message);
        }
        Ok(true)
    }

    /// Gives the cells without a heading to the right of a column with this role the same role, as
    /// people go on with a list in the next cells.
    pub(super) fn widen(&mut self, role: ColumnRole, options: &ReadOptions) {
        const MOST_ADDED: usize = 1000;
        let Some(last) = self.columns.last().filter(|last| last.is(role)) else { return };
        let (name, meaning, index) = (last.name.clone(), last.meaning, last.index);
        let width = self.body.iter().filter_map(|row| row.cells.last()).map(|cell| cell.column).max();
        for index in (index + 1..=width.unwrap_or(0)).take(MOST_ADDED) {
            self.columns.push(Column { meaning, ..Column::new(index, name.clone(), options) });
        }
    }
}
