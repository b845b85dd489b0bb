use std::error::Error;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::sheet::{Cell, CellKind, Row, Sheet};
use crate::error::Result;
use crate::limits::{MAX_CELLS, MAX_SHEETS, MAX_UNPACKED_BYTES};
use crate::place::Spot;
use crate::warning::Warnings;
use crate::{ReadError, ReadErrorKind, WarningKind};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(crate) fn workbook(bytes: &[u8], warnings: &mut Warnings) -> Result<Vec<Sheet>> {
    check_unpacked_size(bytes)?;
    let mut book = Book::new(Cursor::new(bytes)).map_err(broken)?;
    if book.sheets_metadata().len() > MAX_SHEETS {
        return Err(ReadError::too_many("sheets", MAX_SHEETS));
    }
    let (mut sheets, mut room) = (Vec::new(), Room { cells: MAX_CELLS, bytes: MAX_UNPACKED_BYTES });
    for entry in book.sheets_metadata().to_vec().into_iter().filter(|entry| entry.typ == SheetType::WorkSheet)
    {
        if entry.visible != SheetVisible::Visible {
            warnings.add(
                WarningKind::Dropped,
                Spot::Unknown,
                format_args!("the hidden sheet \"{}\" is not read", entry.name),
            );
            continue;
        }
        let mut rows = rows(&mut book, &entry.name, &mut room)?;
        fill_merged(&mut book, &entry.name, &mut rows, &mut room)?;
        sheets.push(Sheet { name: Some(entry.name), separator: None, rows });
    }
    Ok(sheets)
}

fn broken(error: impl Error + Send + Sync + 'static) -> ReadError {
    let message = format!("the file is damaged or cut off, or is no xlsx workbook: {error}");
    ReadError::new(ReadErrorKind::Syntax, message).caused_by(error)
}

/// The sizes that an archive states may be false, so it is unpacked into nothing first.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let too_large = || ReadError::too_many("bytes in the unpacked workbook", MAX_UNPACKED_BYTES);
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let mut room = MAX_UNPACKED_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(broken)?;
        if part.size() > room {
            return Err(too_large());
        }
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(broken)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// What is left of the limits. Cells can repeat a shared string, so their text is counted again.
struct Room {
    cells: usize,
    bytes: usize,
}

impl Room {
    fn take(&mut self, cell: &Cell) -> Result<()> {
        self.cells = self.cells.checked_sub(1).ok_or_else(|| ReadError::too_many("cells", MAX_CELLS))?;
        let too_large = || ReadError::too_many("bytes in the cells", MAX_UNPACKED_BYTES);
        self.bytes = self.bytes.checked_sub(cell.text.len()).ok_or_else(too_large)?;
        Ok(())
    }
}

fn rows(book: &mut Book<'_>, name: &str, room: &mut Room) -> Result<Vec<Row>> {
    let mut reader = book.worksheet_cells_reader(name).map_err(broken)?;
    let mut rows: Vec<Row> = Vec::new();
    while let Some(entry) = reader.next_cell_with_formula_metadata().map_err(broken)? {
        let (number, column) = (entry.pos.0 as usize + 1, entry.pos.1 as usize);
        let Some(cell) = cell(column, &entry.value, entry.formula.is_some()) else { continue };
        room.take(&cell)?;
        match rows.last_mut() {
            Some(row)
                if row.number == number && row.cells.last().is_some_and(|last| last.column < column) =>
            {
                row.cells.push(cell);
            }
            Some(row) if row.number >= number => {
                return Err(Spot::Row(name, number).syntax("the cells are out of order"));
            }
            _ => rows.push(Row { number, cells: vec![cell] }),
        }
    }
    Ok(rows)
}

fn cell(column: usize, value: &DataRef<'_>, is_formula: bool) -> Option<Cell> {
    let unusable = |what| ("?".to_owned(), CellKind::Unusable(what));
    let (text, kind) = match value {
        DataRef::String(text) => return Cell::of_text(column, text),
        DataRef::SharedString(text) => return Cell::of_text(column, text),
        DataRef::Int(number) => (number.to_string(), CellKind::Number),
        DataRef::Float(number) => (number.to_string(), CellKind::Number),
        DataRef::Bool(flag) => (flag.to_string(), CellKind::Text),
        DataRef::Empty if is_formula => {
            unusable("a formula without its result; save the workbook from a spreadsheet program")
        }
        DataRef::Empty => return None,
        DataRef::Error(_) => unusable("the error of a formula"),
        _ => unusable("a date or a time; format the cell as text or as a number, and type it again"),
    };
    Some(Cell { column, text, kind })
}

/// A cell that is merged downwards, such as a duct beside its links, counts for each of its rows.
fn fill_merged(book: &mut Book<'_>, name: &str, rows: &mut [Row], room: &mut Room) -> Result<()> {
    for region in book.merge_cells_by_sheet_name(name).map_err(broken)? {
        let ([first, last], column) =
            ([region.start.0, region.end.0].map(|row| row as usize + 1), region.start.1 as usize);
        let Ok(top) = rows.binary_search_by_key(&first, |row| row.number) else { continue };
        let Some(cell) = rows[top].cell(column).cloned() else { continue };
        room.take(&cell)?;
        for row in rows[top + 1..].iter_mut().take_while(|row| row.number <= last) {
            room.take(&cell)?;
            if let Err(position) = row.cells.binary_search_by_key(&column, |cell| cell.column) {
                row.cells.insert(position, cell.clone());
            }
        }
    }
    Ok(())
}
