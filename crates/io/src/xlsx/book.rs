//! Tables as sheets, each with a frozen header and a filter.

use std::borrow::Cow;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError};

/// What a sheet holds below its header, and a cell in UTF-16 units.
const MOST_ROWS: usize = 1_048_575;
const LONGEST_TEXT: usize = 32_767;
const CUT_SHORT: &str = "… (cut short: a cell holds no more)";
/// Column widths, in characters. A heading shares its cell with the filter's button.
const WIDEST: usize = 70;
const BUTTON: usize = 4;

pub(super) type Written<T = ()> = Result<T, XlsxError>;

#[derive(Clone)]
pub(super) enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    Number(f64),
    /// A number, and the format that it is shown in.
    Shown(f64, &'static str),
}

impl Cell<'_> {
    pub(super) fn availability(share: f64) -> Self {
        Self::Shown(share, "0.00000000")
    }

    pub(super) fn percentage(share: f64) -> Self {
        Self::Shown(share, "0.0%")
    }

    /// Kilometres or minutes.
    pub(super) fn measure(value: f64) -> Self {
        Self::Shown(value, "#,##0.00")
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<usize> for Cell<'_> {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// A column's heading, and its cell in the row of an item.
pub(super) struct Column<'a, T> {
    heading: &'static str,
    cell: Box<dyn Fn(&T) -> Cell<'a> + 'a>,
}

impl<'a, T> Column<'a, T> {
    pub(super) fn new<C: Into<Cell<'a>>>(heading: &'static str, cell: impl Fn(&T) -> C + 'a) -> Self {
        Self { heading, cell: Box::new(move |item| cell(item).into()) }
    }
}

pub(super) struct WorkbookWriter {
    workbook: Workbook,
    most_rows: usize,
}

impl WorkbookWriter {
    pub(super) fn new() -> Written<Self> {
        let mut workbook = Workbook::new();
        // The clock would make each file differ from the last.
        workbook.set_properties(
            &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
        );
        Ok(Self { workbook, most_rows: MOST_ROWS })
    }

    /// Adds a sheet with a row for each item, and further sheets if they are too many for one.
    pub(super) fn add<T>(&mut self, name: &str, columns: &[Column<'_, T>], items: &[T]) -> Written {
        for part in 0..items.len().div_ceil(self.most_rows).max(1) {
            let rest = &items[part * self.most_rows..];
            let sheet = self.workbook.add_worksheet();
            sheet.set_name(if part == 0 { name.to_owned() } else { format!("{name} {}", part + 1) })?;
            fill(sheet, columns, &rest[..rest.len().min(self.most_rows)])?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Written<Vec<u8>> {
        self.workbook.save_to_buffer()
    }
}

fn fill<T>(sheet: &mut Worksheet, columns: &[Column<'_, T>], items: &[T]) -> Written {
    let heading = Format::new().set_bold().set_background_color(0xEEF1F4).set_align(FormatAlign::Left);
    for (position, column) in (0..).zip(columns) {
        sheet.write_string_with_format(0, position, column.heading, &heading)?;
        let mut width = column.heading.len() + BUTTON;
        for (row, item) in (1..).zip(items) {
            width = width.max(write(sheet, row, position, (column.cell)(item))? + 1);
        }
        sheet.set_column_width(position, width.min(WIDEST) as f64)?;
    }
    sheet.set_freeze_panes(1, 0)?.autofilter(0, 0, items.len() as u32, columns.len() as u16 - 1)?;
    Ok(())
}

/// Returns the characters that it needs.
fn write(sheet: &mut Worksheet, row: u32, column: u16, cell: Cell<'_>) -> Written<usize> {
    match cell {
        Cell::Empty => Ok(0),
        Cell::Number(number) => sheet.write_number(row, column, number).map(|_| 0),
        Cell::Shown(number, format) => {
            let format = Format::new().set_num_format(format);
            sheet.write_number_with_format(row, column, number, &format).map(|_| 12)
        }
        Cell::Text(text) => {
            let text = within_limit(&text);
            // Text is never evaluated. The prefix keeps it so when somebody edits the cell.
            if text.trim_start().starts_with(['=', '+', '-', '@']) {
                sheet.write_string_with_format(row, column, &*text, &Format::new().set_quote_prefix())?;
            } else {
                sheet.write_string(row, column, &*text)?;
            }
            Ok(text.chars().count())
        }
    }
}

fn within_limit(text: &str) -> Cow<'_, str> {
    if text.encode_utf16().count() <= LONGEST_TEXT {
        return text.into();
    }
    let mut units = CUT_SHORT.len();
    let kept = text.chars().take_while(|character| {
        units += character.len_utf16();
        units <= LONGEST_TEXT
    });
    kept.chain(CUT_SHORT.chars()).collect()
}

#[cfg(test)]
mod tests {
    use calamine::{Reader, Xlsx};

    use super::*;

    #[test]
    fn rows_past_the_limit_go_on_in_further_sheets() {
        let mut book = WorkbookWriter { most_rows: 2, ..WorkbookWriter::new().unwrap() };
        book.add("Rows", &[Column::new("Number", |&number: &usize| number)], &[1, 2, 3, 4, 5]).unwrap();
        let sheets = Xlsx::new(std::io::Cursor::new(book.finish().unwrap())).unwrap().worksheets();
        let in_short = sheets.iter().map(|(name, cells)| {
            format!("{name}: {}", cells.rows().map(|row| row[0].to_string()).collect::<Vec<_>>().join(" "))
        });
        assert!(in_short.eq(["Rows: Number 1 2", "Rows 2: Number 3 4", "Rows 3: Number 5"]));
    }
}
