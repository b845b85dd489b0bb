//! Text with a separator between its cells.
//!
//! It is split here because the `csv` crate takes an unclosed quote, or a space before a quote, in a way
//! that loses rows without an error.

use super::sheet::{Cell, Row};
use crate::error::Result;
use crate::place::Spot;

/// The rows that have any cells, up to the first error.
pub(super) fn rows(text: &str, separator: char) -> impl Iterator<Item = Result<Row>> {
    let mut splitter = Splitter { rest: text, line: 1, separator };
    let rows = std::iter::from_fn(move || {
        (!splitter.rest.is_empty()).then(|| splitter.row().inspect_err(|_| splitter.rest = ""))
    });
    rows.filter(|row| !row.as_ref().is_ok_and(|row| row.cells.is_empty()))
}

struct Splitter<'a> {
    rest: &'a str,
    line: usize,
    separator: char,
}

impl Splitter<'_> {
    fn row(&mut self) -> Result<Row> {
        let mut row = Row { number: self.line, cells: Vec::new() };
        for column in 0.. {
            row.cells.extend(self.cell(column)?);
            let mut letters = self.rest.chars();
            let is_last = letters.next() != Some(self.separator);
            self.rest = letters.as_str();
            if is_last {
                break;
            }
        }
        self.line += 1;
        row.cells.shrink_to_fit();
        Ok(row)
    }

    /// Reads up to the next separator or line end.
    fn cell(&mut self, column: usize) -> Result<Option<Cell>> {
        let separator = self.separator;
        let start =
            self.rest.trim_start_matches(|letter| letter != separator && matches!(letter, ' ' | '\t'));
        let Some(mut rest) = start.strip_prefix('"') else {
            let text;
            (text, self.rest) = start.split_at(start.find([separator, '\n']).unwrap_or(start.len()));
            return Ok(Cell::of_text(column, text));
        };
        let (mut text, spot) = (String::new(), Spot::Line(self.line));
        loop {
            let (part, after) = rest.split_once('"').ok_or_else(|| spot.syntax("a quote is never closed"))?;
            text.push_str(part);
            rest = after;
            let Some(after) = rest.strip_prefix('"') else { break };
            text.push('"');
            rest = after;
        }
        let tail;
        (tail, self.rest) = rest.split_at(rest.find([separator, '\n']).unwrap_or(rest.len()));
        let line_ends = text.matches('\n').count();
        if line_ends > 0 && !tail.trim().is_empty() {
            return Err(spot.syntax("a quote is not closed in its own cell"));
        }
        self.line += line_ends;
        Ok(Cell::of_text(column, &(text + tail)))
    }
}
