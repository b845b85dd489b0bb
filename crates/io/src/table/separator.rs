//! Which sign parts the cells of a text.
//!
//! A delimiter under which a header is understood is surely the right one. Without such a header it is the
//! first that most rows have, and failing that, spaces.

use super::layout::Layout;
use super::sheet::{Cell, Row, Sheet, is_comment};
use super::{csv, spaced};
use crate::ReadOptions;
use crate::error::Result;
use crate::purpose::Purpose;

const DELIMITERS: [char; 4] = ['|', '\t', ';', ','];
/// Stands for any run of spaces and tabs.
pub(super) const SPACES: char = ' ';

pub(super) fn empty_sheet(separator: char) -> Sheet {
    let expects_point = [',', SPACES].contains(&separator);
    Sheet { separator: Some(separator), expects_point, is_alone: true, ..Sheet::default() }
}

pub(super) fn rows(text: &str, separator: char) -> Box<dyn Iterator<Item = Result<Row>> + '_> {
    match separator {
        SPACES => Box::new(spaced::rows(text).map(Ok)),
        _ => Box::new(csv::rows(text, separator)),
    }
}

/// The first whole lines, of which there are two at least unless they are very long.
fn start(text: &str) -> &str {
    let start = &text[..text.floor_char_boundary(1 << 16)];
    match start.rsplit_once('\n') {
        Some((lines, _)) if start.len() < text.len() && lines.contains('\n') => lines,
        _ => start,
    }
}

/// The start of the text as a sheet. An error shows again when the whole text is split.
pub(super) fn sample(text: &str, separator: char) -> Sheet {
    Sheet { rows: rows(start(text), separator).map_while(Result::ok).collect(), ..empty_sheet(separator) }
}

/// The delimiter under which the text has the widest header.
pub(super) fn delimiter_of_a_header(text: &str, purpose: Purpose, options: &ReadOptions) -> Option<char> {
    let merit = |delimiter: char| {
        let sheet = sample(text, delimiter);
        let (position, _) = Layout::headed(&sheet, purpose, options)?;
        let (header, body) = sheet.rows[position..].split_first()?;
        // Above rows with spaces, a comment may list the columns with commas, and a header with tabs.
        let parts_no_row = body.iter().all(|row| row.cells.len() == 1 || row.is_comment());
        let is_alone = parts_no_row && (header.is_comment() || (delimiter == '\t' && !body.is_empty()));
        (!is_alone).then(|| (header.cells.len(), start(text).matches(delimiter).count()))
    };
    let merits = DELIMITERS.into_iter().filter_map(|delimiter| Some((merit(delimiter)?, delimiter)));
    merits.max_by_key(|&(merit, _)| merit).map(|(_, delimiter)| delimiter)
}

pub(super) fn separator_of_the_rows(text: &str) -> char {
    let lines: Vec<&str> = start(text).lines().filter_map(data_of).collect();
    let is_separator = |&delimiter: &char| {
        let parted: Vec<&str> = lines.iter().copied().filter(|line| line.contains(delimiter)).collect();
        match delimiter {
            _ if 2 * parted.len() <= lines.len() => false,
            '\t' => !tabs_only_align(&sample(text, delimiter)),
            _ => !parted.iter().all(|line| is_inside_a_word(line, delimiter)),
        }
    };
    DELIMITERS.into_iter().find(is_separator).unwrap_or(SPACES)
}

/// A line without its comment and any `;` at its end, unless nothing but a count is left.
fn data_of(line: &str) -> Option<&str> {
    let data = line.split(" #").next().unwrap_or(line).trim_end_matches([' ', '\t', ';']);
    let is_count = data.trim_start_matches(' ').bytes().all(|byte| byte.is_ascii_digit());
    (!is_count && !is_comment(data)).then_some(data)
}

/// Whether the delimiter is a decimal comma or inside a list, behind two nodes with a space between them.
fn is_inside_a_word(line: &str, delimiter: char) -> bool {
    let is_one_thing =
        |word: &str| word.starts_with(['[', '{', '(']) || word.replacen(',', ".", 1).parse::<f64>().is_ok();
    let words = spaced::words_of(line);
    let mut holders = words.iter().enumerate().filter(|(_, word)| word.contains(delimiter)).peekable();
    holders.peek().is_some() && holders.all(|(position, word)| position >= 2 && is_one_thing(word))
}

/// Whether spaces part cells too, or several tabs stand for one.
fn tabs_only_align(sheet: &Sheet) -> bool {
    let rows: Vec<&Row> = sheet.rows.iter().filter(|row| !row.is_comment() && row.cells.len() > 1).collect();
    let Some(first) = rows.first() else { return false };
    let is_two_numbers = |cell: &Cell| cell.is_numeric() && cell.text.contains(' ');
    let has_spaced_ends = rows.iter().any(|row| row.cells[..2].iter().any(is_two_numbers));
    // A matrix with blanks has gaps too, but its rows differ in their first cell or their number of cells.
    let is_like_the_first = |row: &&Row| {
        row.cells.len() == first.cells.len()
            && row.cells[0].column == first.cells[0].column
            && row.cells.iter().all(|cell| !cell.text.contains(' '))
    };
    let is_shifted =
        |row: &&Row| row.cells.iter().zip(&first.cells).any(|(own, above)| own.column != above.column);
    has_spaced_ends || (rows.iter().all(is_like_the_first) && rows.iter().any(is_shifted))
}
