//! Text with spaces or tabs between its cells, any number of them.

use std::borrow::Cow;

use super::sheet::{Cell, Row, is_comment};
use crate::lists::top_level_parts;
use crate::units::{gbps_per, km_per, number};

/// The words of a line up to any comment. What stands in quotes or brackets is one word, and so is a
/// number or a heading with its unit.
pub(crate) fn words_of(line: &str) -> Vec<Cow<'_, str>> {
    let mut words: Vec<Cow<'_, str>> = Vec::new();
    for part in top_level_parts(line, char::is_whitespace).into_iter().take_while(|part| !is_comment(part)) {
        let part = part.trim_end_matches([',', ';']);
        let is_unit = || part.len() > 1 && km_per(part).or(gbps_per(part)).is_some();
        let follows_figure = words.len() > 2 && words.last().is_some_and(|last| number(last).is_some());
        match words.last_mut() {
            _ if part.is_empty() => {}
            Some(last) if (part.starts_with(['(', '[']) || follows_figure) && is_unit() => {
                *last = format!("{last} {part}").into();
            }
            _ => words.push(unquoted(part).into()),
        }
    }
    words
}

fn unquoted(word: &str) -> &str {
    ['"', '\''].into_iter().find_map(|quote| word.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(word)
}

/// The rows that have any cells. A comment is one cell.
pub(super) fn rows(text: &str) -> impl Iterator<Item = Row> {
    let rows = text.lines().enumerate().map(|(index, line)| {
        let words = if is_comment(line) { vec![line.into()] } else { words_of(line) };
        let cells = words.iter().enumerate().filter_map(|(column, word)| match number(word) {
            // NumPy writes node 1 as 1.000000e+00.
            Some(value) if word.contains("e+") => Cell::of_text(column, &value.to_string()),
            _ => Cell::of_text(column, word),
        });
        Row { number: index + 1, cells: cells.collect() }
    });
    rows.filter(|row| !row.cells.is_empty())
}
