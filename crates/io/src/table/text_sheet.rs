//! From text to a sheet.

use super::row_count::{check_link_count, check_mode_count};
use super::separator::{SPACES, delimiter_of_a_header, empty_sheet, rows, separator_of_the_rows};
use super::sheet::Sheet;
use crate::error::Result;
use crate::limits::{MAX_CELLS, MAX_COLUMNS, MAX_ROWS};
use crate::place::Spot;
use crate::purpose::Purpose;
use crate::{ReadError, ReadOptions};

pub(crate) fn text_sheet(text: &str, purpose: Purpose, options: &ReadOptions) -> Result<Sheet> {
    let headed = stated_separator(text).or_else(|| delimiter_of_a_header(text, purpose, options));
    let separator = headed.unwrap_or_else(|| separator_of_the_rows(text));
    let row_count = check_size(text, separator)?;
    match purpose {
        Purpose::Network => check_link_count(text, row_count, separator, options)?,
        Purpose::Modes => check_mode_count(text, separator)?,
        Purpose::Demands { .. } | Purpose::Risks => {}
    }
    let mut sheet = empty_sheet(separator);
    // Programs write lists without a header, and programs write a decimal point.
    sheet.expects_point |= separator == '\t' && headed.is_none();
    sheet.rows = rows(text, separator).collect::<Result<_>>()?;
    Ok(sheet)
}

/// The sign in a first line such as `sep=;`.
pub(super) fn stated_separator(text: &str) -> Option<char> {
    text.trim_start().lines().next()?.trim_matches('"').strip_prefix("sep=")?.chars().next()
}

/// The sheet of a text whose separator is known.
pub(super) fn separated(text: &str, separator: char) -> Result<Sheet> {
    check_size(text, separator)?;
    Ok(Sheet { rows: rows(text, separator).collect::<Result<_>>()?, ..empty_sheet(separator) })
}

/// The rows of `[[0, 1], [1, 0]]`, `[(0, 1), (1, 0)]` or `[0 1; 1 0]`, one on each line, if the text is
/// such an array.
pub(crate) fn bracketed_numbers(text: &str) -> Option<String> {
    let inside = text.trim().trim_end_matches(';').strip_prefix('[')?.strip_suffix(']')?;
    let is_sign = |letter: char| letter.is_whitespace() || "[](),;".contains(letter);
    let is_entry = |word: &str| word.parse::<f64>().is_ok() || ["null", "None"].contains(&word);
    let mut words = inside.split(is_sign).filter(|word| !word.is_empty()).peekable();
    if words.peek().is_none() || !words.all(is_entry) {
        return None;
    }
    let row_end = [']', ')', ';'].into_iter().find(|&end| inside.contains(end)).unwrap_or('\n');
    Some(
        inside
            .chars()
            .map(|letter| {
                if letter == row_end {
                    '\n'
                } else if is_sign(letter) {
                    ' '
                } else {
                    letter
                }
            })
            .collect(),
    )
}

/// Counts before anything is stored, and returns the rows. A quoted separator or line end counts too.
fn check_size(text: &str, separator: char) -> Result<usize> {
    let (mut rows, mut cells) = (0, 0);
    let is_separator = |letter: char| letter == separator || (separator == SPACES && letter.is_whitespace());
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.is_empty()) {
        let mut parts = line.split(is_separator).filter(|part| separator != SPACES || !part.is_empty());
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
    Ok(rows)
}
