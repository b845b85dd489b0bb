//! The filled cells of a CSV file or of one sheet of a workbook.

use unicode_normalization::UnicodeNormalization;

use crate::error::Result;
use crate::place::Spot;
use crate::terms::yes_or_no;
use crate::text::plain;
use crate::units::{is_blank, number};

#[derive(Default)]
pub(crate) struct Sheet {
    /// `None` for CSV.
    pub(crate) name: Option<String>,
    /// `None` for a workbook.
    pub(crate) separator: Option<char>,
    /// Whether `1.234` is a little more than one where nothing says otherwise.
    pub(crate) expects_point: bool,
    /// The file has no other sheet.
    pub(crate) is_alone: bool,
    /// None is empty, unless it holds the attributes of an edge.
    pub(crate) rows: Vec<Row>,
}

pub(crate) struct Row {
    /// Its line or row, counted from 1.
    pub(crate) number: usize,
    /// In the order of their columns.
    pub(crate) cells: Vec<Cell>,
}

#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) column: usize,
    pub(crate) text: String,
    pub(crate) kind: CellKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellKind {
    Text,
    /// A workbook's number, whose text has a decimal point.
    Number,
    /// Something that is neither a name nor a number, such as "a date".
    Unusable(&'static str),
}

impl Sheet {
    pub(super) fn title(&self) -> &str {
        self.name.as_deref().unwrap_or_default()
    }

    pub(crate) fn is_spaced(&self) -> bool {
        self.separator == Some(' ')
    }

    pub(super) fn spot(&self, row: &Row) -> Spot<'_> {
        self.name.as_deref().map_or(Spot::Line(row.number), |name| Spot::Row(name, row.number))
    }
}

impl Row {
    pub(super) fn is_comment(&self) -> bool {
        self.cells.first().is_some_and(|cell| is_comment(&cell.text))
    }

    pub(super) fn cell(&self, column: usize) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| &self.cells[index])
    }
}

impl Cell {
    /// A cell of text, unless that is all spaces.
    pub(crate) fn of_text(column: usize, text: &str) -> Option<Self> {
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

    /// As [`is_numeric`](Self::is_numeric), or with an exponent.
    pub(super) fn is_number(&self) -> bool {
        self.is_numeric() || number(&self.text).is_some()
    }

    /// Whether it starts as a number does. A unit may follow.
    pub(super) fn is_amount(&self) -> bool {
        self.text.starts_with(|letter: char| letter.is_ascii_digit() || "+-.,".contains(letter))
    }

    pub(super) fn is_no_amount(&self) -> bool {
        is_blank(&self.text) || self.text.eq_ignore_ascii_case("x")
    }

    fn is_infinite(&self) -> bool {
        self.text == "∞" || (!self.text.contains(['e', 'E']) && self.text.parse().is_ok_and(f64::is_infinite))
    }

    /// Whether a column of limits has it for "no limit".
    pub(super) fn is_unlimited(&self) -> bool {
        self.is_infinite() || ["unlimited", "any", "nolimit"].contains(&&*plain(&self.text))
    }

    /// Whether a matrix has it for "no link".
    pub(super) fn is_nothing(&self) -> bool {
        self.is_no_amount() || self.is_infinite() || number(&self.text.replace(',', ".")) == Some(0.0)
    }

    pub(super) fn is_matrix_entry(&self) -> bool {
        self.is_amount() || self.is_nothing()
    }

    /// Whether it says that a demand runs both ways, if it says either.
    pub(super) fn is_two_way(&self) -> Option<bool> {
        match &*plain(&self.text) {
            "both" | "bothways" | "bi" | "bidi" | "bidir" | "bidirectional" | "bidirektional"
            | "bidirectionnel" | "bidireccional" | "twoway" | "2way" | "duplex" | "fullduplex" | "beide" => {
                Some(true)
            }
            "uni" | "unidir" | "unidirectional" | "unidirektional" | "unidirectionnel" | "unidireccional"
            | "oneway" | "1way" | "simplex" => Some(false),
            _ => yes_or_no(&self.text),
        }
    }

    pub(super) fn is_total(&self) -> bool {
        self.text.len() < 20
            && ["total", "totals", "sum", "subtotal", "grandtotal"].contains(&&*plain(&self.text))
    }
}

pub(crate) fn is_comment(line: &str) -> bool {
    ["#", "%", "//"].iter().any(|start| line.trim_start().starts_with(start))
}
