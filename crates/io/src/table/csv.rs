//! Text with a separator between its cells.
//!
//! It is split here because the `csv` crate takes an unclosed quote, or a space before a quote, in a way
//! that loses rows without an error.

use super::layout::Layout;
use super::sheet::{Cell, Row, Sheet};
use crate::ReadError;
use crate::error::Result;
use crate::limits::{MAX_CELLS, MAX_COLUMNS, MAX_ROWS};
use crate::place::Spot;
use crate::purpose::Purpose;

const SEPARATORS: [char; 4] = ['|', '\t', ';', ','];

pub(crate) fn csv(text: &str, purpose: Purpose) -> Result<Sheet> {
    let stated =
        text.trim_start().lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
    let separator =
        stated.and_then(|rest| rest.chars().next()).unwrap_or_else(|| guess_separator(text, purpose));
    check_size(text, separator)?;
    let mut sheet = Sheet { separator: Some(separator), ..Sheet::default() };
    Splitter { rest: text, line: 1, separator }.fill(&mut sheet.rows)?;
    Ok(sheet)
}

/// Counts before anything is stored. A quoted separator or line end counts too.
fn check_size(text: &str, separator: char) -> Result<()> {
    let (mut rows, mut cells) = (0, 0);
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.is_empty()) {
        let mut parts = line.split(separator);
        rows += 1;
        cells += parts.by_ref().take(MAX_COLUMNS).filter(|part| !part.is_empty()).count();
        let (what, limit) = match parts.next() {
            Some(_) => ("columns", MAX_COLUMNS),
            None if rows > MAX_ROWS => ("rows", MAX_ROWS),
            None if cells > MAX_CELLS => ("cells", MAX_CELLS),
            None => continue,
        };
        return Err(ReadError::too_many(what, limit).at(Spot::Line(index + 1)));
    }
    Ok(())
}

/// The separator under which the start of the text has the widest header.
fn guess_separator(text: &str, purpose: Purpose) -> char {
    let start = &text[..text.floor_char_boundary(1 << 16)];
    let merit = |&separator: &char| {
        let mut sheet = Sheet::default();
        // An error shows again when the whole text is split.
        let _ = Splitter { rest: start, line: 1, separator }.fill(&mut sheet.rows);
        let width = Layout::find(&sheet, purpose).map(|(header, _)| sheet.rows[header].cells.len());
        (width, start.matches(separator).count())
    };
    SEPARATORS.into_iter().max_by_key(merit).unwrap_or(',')
}

struct Splitter<'a> {
    rest: &'a str,
    line: usize,
    separator: char,
}

impl Splitter<'_> {
    fn fill(mut self, rows: &mut Vec<Row>) -> Result<()> {
        while !self.rest.is_empty() {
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
            if !row.cells.is_empty() {
                row.cells.shrink_to_fit();
                rows.push(row);
            }
        }
        Ok(())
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
