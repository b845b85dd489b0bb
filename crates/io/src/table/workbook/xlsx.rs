use std::io::Cursor;

use calamine::{Reader, Xlsx};

use super::book::{SheetCollector, broken, cell_of};
use crate::error::Result;

pub(super) fn read(bytes: &[u8], book: &mut SheetCollector<'_>) -> Result<()> {
    let mut file = Xlsx::new(Cursor::new(bytes)).map_err(broken)?;
    for entry in file.sheets_metadata().to_vec() {
        if !book.start_listed_sheet(&entry)? {
            continue;
        }
        let mut reader = file.worksheet_cells_reader(&entry.name).map_err(broken)?;
        while let Some(found) = reader.next_cell_with_formula_metadata().map_err(broken)? {
            if let Some(cell) = cell_of(found.pos.1 as usize, &found.value, found.formula.is_some()) {
                book.add(found.pos.0 as usize, cell)?;
            }
        }
        drop(reader);
        book.fill_merged(&file.merge_cells_by_sheet_name(&entry.name).map_err(broken)?)?;
    }
    Ok(())
}
