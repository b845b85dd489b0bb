//! The filled cells of a CSV file or of one sheet of a workbook.

use unicode_normalization::UnicodeNormalization;

use crate::error::Result;
use crate::place::Spot;
use crate::text::plain;

#[derive(Default)]
pub(crate) struct Sheet {
    /// `None` for CSV.
    pub(super) name: Option<String>,
    /// `None` for a workbook.
    pub(super) separator: Option<char>,
    /// None is empty.
    pub(super) rows: Vec<Row>,
}

pub(super) struct Row {
    /// Its line or row, counted from 1.
    pub(super) number: usize,
    /// In the order of their columns.
    pub(super) cells: Vec<Cell>,
}

#[derive(Clone)]
pub(super) struct Cell {
    pub(super) column: usize,
    pub(super) text: String,
    pub(super) kind: CellKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CellKind {
    Text,
    /// A workbook's number, whose text has a decimal point.
    Number,
    /// Something that is neither a name nor a number, such as "a date".
    Unusable(&'static str),
}

impl Sheet {
    pub(super) fn spot(&self, row: &Row) -> Spot<'_> {
        self.name.as_deref().map_or(Spot::Line(row.number), |name| Spot::Row(name, row.number))
    }
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| &self.cells[index])
    }
}

impl Cell {
    /// A cell of text, unless that is all spaces.
    pub(super) fn of_text(column: usize, text: &str) -> Option<Self> {
        let is_invisible = |letter: char| letter.is_whitespace() || matches!(letter, '\u{200B}' | '\u{FEFF}');
        let text = text.trim_matches(is_invisible);
        let text =
            if text.is_ascii() { text.to_owned() } else { text.replace('\u{A0}', " ").nfc().collect() };
        (!text.is_empty()).then_some(Self { column, text, kind: CellKind::Text })
    }

    /// Its text, if it can be used under the heading `field`.
    pub(super) fn usable(&self, field: &str, spot: Spot<'_>) -> Result<&str> {
        match self.kind {
            CellKind::Unusable(what) => Err(spot.error(format_args!("`{field}` holds {what}"))),
            _ => Ok(&self.text),
        }
    }

    pub(super) fn is_numeric(&self) -> bool {
        self.text.contains(|letter: char| letter.is_ascii_digit())
            && self.text.chars().all(|letter| letter.is_ascii_digit() || "+-., '".contains(letter))
    }

    pub(super) fn is_total(&self) -> bool {
        self.text.len() < 20
            && ["total", "totals", "sum", "subtotal", "grandtotal"].contains(&&*plain(&self.text))
    }
}
