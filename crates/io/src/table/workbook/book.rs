//! Collects the cells of a workbook of any format, within the limits.

use std::error::Error;

use calamine::{DataRef, Dimensions, SheetType, SheetVisible};

use crate::error::Result;
use crate::limits::{MAX_CELLS, MAX_SHEETS, MAX_UNPACKED_BYTES};
use crate::place::Spot;
use crate::table::sheet::{Cell, CellKind, Row, Sheet};
use crate::units::hours_in;
use crate::warning::Warnings;
use crate::{ReadError, ReadErrorKind, WarningKind};

pub(super) const NO_RESULT: &str =
    "a formula without its result; save the workbook from a spreadsheet program";
pub(super) const FORMULA_ERROR: &str = "the error of a formula";
pub(super) const DATE: &str = "a date or a time; format the cell as text or as a number, and type it again";

pub(super) struct SheetCollector<'w> {
    sheets: Vec<Sheet>,
    /// Hidden ones too.
    sheets_seen: usize,
    /// What is left of the limits. Cells can repeat a shared string, so their text is counted again.
    cells_left: usize,
    bytes_left: usize,
    warnings: &'w mut Warnings,
}

pub(super) fn broken(error: impl Error + Send + Sync + 'static) -> ReadError {
    let message = format!("the file is damaged or cut off, or is no xlsx or ods workbook: {error}");
    ReadError::new(ReadErrorKind::Syntax, message).caused_by(error)
}

impl<'w> SheetCollector<'w> {
    pub(super) fn new(warnings: &'w mut Warnings) -> Self {
        Self {
            sheets: Vec::new(),
            sheets_seen: 0,
            cells_left: MAX_CELLS,
            bytes_left: MAX_UNPACKED_BYTES,
            warnings,
        }
    }

    pub(super) fn into_sheets(mut self) -> Vec<Sheet> {
        if let [only] =
            &mut self.sheets.iter_mut().filter(|sheet| !sheet.rows.is_empty()).collect::<Vec<_>>()[..]
        {
            only.is_alone = true;
        }
        self.sheets
    }

    /// Starts a sheet, and tells whether it is to be read.
    pub(super) fn start_sheet(&mut self, name: &str, is_visible: bool) -> Result<bool> {
        self.sheets_seen += 1;
        if self.sheets_seen > MAX_SHEETS {
            return Err(ReadError::too_many("sheets", MAX_SHEETS));
        }
        if is_visible {
            self.sheets.push(Sheet { name: Some(name.to_owned()), ..Sheet::default() });
        } else {
            let message = format_args!("the hidden sheet \"{name}\" is not read");
            self.warnings.add(WarningKind::Dropped, Spot::Unknown, message);
        }
        Ok(is_visible)
    }

    /// As [`start_sheet`](Self::start_sheet). Charts and macros are passed over.
    pub(super) fn start_listed_sheet(&mut self, entry: &calamine::Sheet) -> Result<bool> {
        Ok(entry.typ == SheetType::WorkSheet
            && self.start_sheet(&entry.name, entry.visible == SheetVisible::Visible)?)
    }

    fn count(&mut self, cell: &Cell) -> Result<()> {
        self.cells_left =
            self.cells_left.checked_sub(1).ok_or_else(|| ReadError::too_many("cells", MAX_CELLS))?;
        let too_large = || ReadError::too_many("bytes in the cells", MAX_UNPACKED_BYTES);
        self.bytes_left = self.bytes_left.checked_sub(cell.text.len()).ok_or_else(too_large)?;
        Ok(())
    }

    /// Adds a cell to the latest sheet, behind all others. Rows count from 0.
    pub(super) fn add(&mut self, row: usize, cell: Cell) -> Result<()> {
        self.count(&cell)?;
        let (number, Some(sheet)) = (row + 1, self.sheets.last_mut()) else { return Ok(()) };
        match sheet.rows.last_mut() {
            Some(row)
                if row.number == number && row.cells.last().is_some_and(|last| last.column < cell.column) =>
            {
                row.cells.push(cell);
            }
            Some(row) if row.number >= number => {
                return Err(Spot::Row(sheet.title(), number).syntax("the cells are out of order"));
            }
            _ => sheet.rows.push(Row { number, cells: vec![cell] }),
        }
        Ok(())
    }

    /// A cell that is merged downwards, such as a duct beside its links, counts for each of its rows.
    pub(super) fn fill_merged(&mut self, regions: &[Dimensions]) -> Result<()> {
        let Some(mut sheet) = self.sheets.pop() else { return Ok(()) };
        for region in regions {
            let [first, last] = [region.start.0, region.end.0].map(|row| row as usize + 1);
            let column = region.start.1 as usize;
            let Ok(top) = sheet.rows.binary_search_by_key(&first, |row| row.number) else { continue };
            let Some(cell) = sheet.rows[top].cell(column).cloned() else { continue };
            self.count(&cell)?;
            for row in sheet.rows[top + 1..].iter_mut().take_while(|row| row.number <= last) {
                self.count(&cell)?;
                if let Err(position) = row.cells.binary_search_by_key(&column, |cell| cell.column) {
                    row.cells.insert(position, cell.clone());
                }
            }
        }
        self.sheets.push(sheet);
        Ok(())
    }
}

pub(super) fn unusable(column: usize, what: &'static str) -> Option<Cell> {
    Some(Cell { column, text: "?".to_owned(), kind: CellKind::Unusable(what) })
}

pub(super) fn cell_of(column: usize, value: &DataRef<'_>, is_formula: bool) -> Option<Cell> {
    let number = |text: String| Some(Cell { column, text, kind: CellKind::Number });
    match value {
        DataRef::String(text) => Cell::of_text(column, text),
        DataRef::SharedString(text) => Cell::of_text(column, text),
        DataRef::Int(value) => number(value.to_string()),
        DataRef::Float(value) => number(value.to_string()),
        DataRef::Bool(flag) => Cell::of_text(column, &flag.to_string()),
        DataRef::Empty if is_formula => unusable(column, NO_RESULT),
        DataRef::Empty => None,
        DataRef::Error(_) => unusable(column, FORMULA_ERROR),
        // A time of day, or a duration, counts its days from 0.
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 366.0 => {
            duration(column, time.as_f64() * 24.0)
        }
        DataRef::DurationIso(text) => {
            hours_in(text).map_or(unusable(column, DATE), |hours| duration(column, hours))
        }
        _ => unusable(column, DATE),
    }
}

/// Only a column of times can use it, as a spreadsheet also makes a time of `1:1`.
fn duration(column: usize, hours: f64) -> Option<Cell> {
    let seconds = (hours * 3600.0).round();
    let text = format!(
        "{}:{:02}:{:02}",
        (seconds / 3600.0).floor(),
        (seconds / 60.0).floor() % 60.0,
        seconds % 60.0
    );
    Some(Cell { column, text, kind: CellKind::Unusable(DATE) })
}
