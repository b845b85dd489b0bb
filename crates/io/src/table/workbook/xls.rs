//! Excel's binary workbooks, up to 2003.

use std::fmt::Display;
use std::io::Cursor;
use std::panic;

use calamine::{Data, DataRef, Reader, Xls, XlsError, XlsOptions};

use super::book::{SheetCollector, cell_of};
use crate::error::Result;
use crate::limits::MAX_CELLS;
use crate::{ReadError, ReadErrorKind};

pub(super) fn read(bytes: &[u8], book: &mut SheetCollector<'_>) -> Result<()> {
    let mut options = XlsOptions::default();
    options.max_cells = MAX_CELLS;
    // `calamine` parses the whole file here, and panics at some records that are cut short.
    let opened = panic::catch_unwind(move || Xls::new_with_options(Cursor::new(bytes), options));
    let mut file = opened.map_err(|_| damaged("a record is broken"))?.map_err(refused)?;
    for entry in file.sheets_metadata().to_vec() {
        if !book.start_listed_sheet(&entry)? {
            continue;
        }
        let range = file.worksheet_range(&entry.name).map_err(refused)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            if let Some(cell) = cell_of(left as usize + column, &borrowed(value), false) {
                book.add(top as usize + row, cell)?;
            }
        }
        book.fill_merged(&file.merge_cells_by_sheet_name(&entry.name).map_err(refused)?)?;
    }
    Ok(())
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::String(text) => DataRef::SharedString(text),
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::Bool(flag) => DataRef::Bool(*flag),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
        Data::DateTime(time) => DataRef::DateTime(*time),
        Data::DateTimeIso(text) => DataRef::DateTimeIso(text.clone()),
        Data::DurationIso(text) => DataRef::DurationIso(text.clone()),
    }
}

fn refused(error: XlsError) -> ReadError {
    if matches!(error, XlsError::CellLimitExceeded { .. }) {
        return ReadError::too_many("cells", MAX_CELLS);
    }
    damaged(&error).caused_by(error)
}

fn damaged(cause: impl Display) -> ReadError {
    let problem = "this Office file is damaged or encrypted, or is no workbook; save it as xlsx or CSV";
    ReadError::new(ReadErrorKind::Syntax, format_args!("{problem}: {cause}"))
}
