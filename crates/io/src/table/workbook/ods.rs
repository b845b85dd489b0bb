//! OpenDocument spreadsheets.
//!
//! They are read here because `calamine` does not tell their merged cells, and a duct that is merged over
//! the rows of its links would be lost for all but the first.

use std::collections::HashSet;

use calamine::{DataRef, Dimensions};

use super::book::{DATE, FORMULA_ERROR, NO_RESULT, SheetCollector, cell_of, unusable};
use crate::ReadError;
use crate::error::Result;
use crate::limits::{MAX_COLUMNS, MAX_ROWS};
use crate::table::sheet::Cell;
use crate::units::number;
use crate::xml::Element;

pub(super) fn read(root: Element<'_, '_>, book: &mut SheetCollector<'_>) -> Result<()> {
    let is_hidden = |style: &Element<'_, '_>| {
        style.child("table-properties").is_some_and(|table| table.get_local("display") == Some("false"))
    };
    let styles = root.children("automatic-styles").flat_map(|styles| styles.children("style"));
    let hidden: HashSet<&str> =
        styles.filter(is_hidden).filter_map(|style| style.get_local("name")).collect();
    for table in root.need_child("body")?.need_child("spreadsheet")?.children("table") {
        let is_visible = table.get_local("style-name").is_none_or(|style| !hidden.contains(style));
        if book.start_sheet(table.get_local("name").unwrap_or_default(), is_visible)? {
            read_sheet(table, book)?;
        }
    }
    Ok(())
}

fn read_sheet(table: Element<'_, '_>, book: &mut SheetCollector<'_>) -> Result<()> {
    let (mut row, mut merged) = (0usize, Vec::new());
    for element in rows_of(table) {
        let mut cells = Vec::new();
        let mut column = 0usize;
        for entry in
            element.elements().filter(|entry| ["table-cell", "covered-table-cell"].contains(&entry.name()))
        {
            let end = column.saturating_add(count(entry, "number-columns-repeated"));
            if let Some(cell) = cell(entry, column).filter(|_| entry.name() == "table-cell") {
                if end > MAX_COLUMNS {
                    return Err(ReadError::too_many("columns", MAX_COLUMNS));
                }
                cells.push((cell, end));
                let last = row.saturating_add(count(entry, "number-rows-spanned") - 1).min(MAX_ROWS);
                if last > row {
                    merged.push(Dimensions::new((row as u32, column as u32), (last as u32, column as u32)));
                }
            }
            column = end;
        }
        // The empty rest of a sheet is one row that is repeated a million times.
        let end = row.saturating_add(count(element, "number-rows-repeated"));
        if !cells.is_empty() && end > MAX_ROWS {
            return Err(ReadError::too_many("rows", MAX_ROWS));
        }
        for row in (row..end).take_while(|_| !cells.is_empty()) {
            for (cell, end) in &cells {
                (cell.column..*end).try_for_each(|column| book.add(row, Cell { column, ..cell.clone() }))?;
            }
        }
        row = end;
    }
    book.fill_merged(&merged)
}

/// Its own rows, and not those of a chart's table inside it.
fn rows_of<'d, 'a>(table: Element<'d, 'a>) -> Vec<Element<'d, 'a>> {
    let rows = table.elements().flat_map(|element| match element.name() {
        "table-row" => vec![element],
        "table-rows" | "table-header-rows" | "table-row-group" => rows_of(element),
        _ => Vec::new(),
    });
    rows.collect()
}

fn count(element: Element<'_, '_>, attribute: &str) -> usize {
    element.get_local(attribute).and_then(|text| text.parse().ok()).unwrap_or(1).max(1)
}

fn cell(entry: Element<'_, '_>, column: usize) -> Option<Cell> {
    if entry.has_attribute_value("value-type", "error") {
        return unusable(column, FORMULA_ERROR);
    }
    match entry.get_local("value-type") {
        Some("float" | "percentage" | "currency") => match entry.get_local("value").and_then(number) {
            Some(value) => cell_of(column, &DataRef::Float(value), false),
            None => unusable(column, NO_RESULT),
        },
        Some("date") => unusable(column, DATE),
        Some("time") => cell_of(
            column,
            &DataRef::DurationIso(entry.get_local("time-value").unwrap_or_default().into()),
            false,
        ),
        Some("boolean") => Cell::of_text(column, entry.get_local("boolean-value")?),
        None if entry.get_local("formula").is_some() && entry.child("p").is_none() => {
            unusable(column, NO_RESULT)
        }
        _ => {
            let paragraphs: Vec<String> = entry.children("p").map(Element::office_text).collect();
            Cell::of_text(column, entry.get_local("string-value").unwrap_or(&paragraphs.join("\n")))
        }
    }
}
