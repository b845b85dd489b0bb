//! From text to a sheet: which separator it has, and whether it is too large to store.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};

use lightpath_model::limits::MAX_LINKS;

use super::column::Column;
use super::layout::Layout;
use super::sheet::{Cell, Row, Sheet, is_comment};
use super::tables::subject_of;
use super::{csv, spaced};
use crate::columns::Subject;
use crate::error::Result;
use crate::limits::{MAX_CELLS, MAX_COLUMNS, MAX_ROWS};
use crate::place::Spot;
use crate::purpose::Purpose;
use crate::{ColumnRole, ReadError, ReadOptions};

const DELIMITERS: [char; 4] = ['|', '\t', ';', ','];
/// Stands for any run of spaces and tabs.
const SPACES: char = ' ';

pub(crate) fn text_sheet(text: &str, purpose: Purpose, options: &ReadOptions) -> Result<Sheet> {
    let stated =
        text.trim_start().lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
    let stated = stated.and_then(|rest| rest.chars().next());
    let headed = stated.or_else(|| delimiter_of_a_header(text, purpose, options));
    let separator = headed.unwrap_or_else(|| separator_of_the_rows(text));
    let row_count = check_size(text, separator)?;
    if purpose == Purpose::Network && row_count > MAX_LINKS {
        check_link_count(text, separator, options)?;
    }
    let mut sheet = empty_sheet(separator);
    sheet.expects_point |= separator == '\t' && headed.is_none();
    sheet.rows = rows(text, separator).collect::<Result<_>>()?;
    Ok(sheet)
}

/// The rows of `[[0, 1], [1, 0]]` or `[0 1; 1 0]`, one on each line, if the text is such an array.
pub(crate) fn bracketed_numbers(text: &str) -> Option<String> {
    let inside = text.trim().trim_end_matches(';').strip_prefix('[')?.strip_suffix(']')?;
    let is_sign = |letter: char| letter.is_whitespace() || "[],;".contains(letter);
    let is_entry = |word: &str| word.parse::<f64>().is_ok() || ["null", "None"].contains(&word);
    let mut words = inside.split(is_sign).filter(|word| !word.is_empty()).peekable();
    if words.peek().is_none() || !words.all(is_entry) {
        return None;
    }
    let row_end = [']', ';'].into_iter().find(|&end| inside.contains(end)).unwrap_or('\n');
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

fn empty_sheet(separator: char) -> Sheet {
    let expects_point = [',', SPACES].contains(&separator);
    Sheet { separator: Some(separator), expects_point, is_alone: true, ..Sheet::default() }
}

fn rows(text: &str, separator: char) -> Box<dyn Iterator<Item = Result<Row>> + '_> {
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
fn sample(text: &str, separator: char) -> Sheet {
    Sheet { rows: rows(start(text), separator).map_while(Result::ok).collect(), ..empty_sheet(separator) }
}

/// The delimiter under which the text has the widest header.
fn delimiter_of_a_header(text: &str, purpose: Purpose, options: &ReadOptions) -> Option<char> {
    let merit = |delimiter: char| {
        let sheet = sample(text, delimiter);
        let (header, _) = Layout::headed(&sheet, purpose, options)?;
        // A comment may list the columns with commas, above rows that have none.
        let is_comment = sheet.rows[header].is_comment()
            && sheet.rows[header + 1..].iter().all(|row| row.cells.len() == 1);
        (!is_comment).then(|| (sheet.rows[header].cells.len(), start(text).matches(delimiter).count()))
    };
    let merits = DELIMITERS.into_iter().filter_map(|delimiter| Some((merit(delimiter)?, delimiter)));
    merits.max_by_key(|&(merit, _)| merit).map(|(_, delimiter)| delimiter)
}

/// The first delimiter that most rows have, or else spaces.
fn separator_of_the_rows(text: &str) -> char {
    let lines = start(text)
        .lines()
        .map(|line| line.split(" #").next().unwrap_or(line).trim_end_matches([' ', '\t']))
        .filter(|line| !line.is_empty() && !is_comment(line));
    let lines: Vec<&str> = lines.collect();
    let parts_most_rows = |&delimiter: &char| {
        let parted = lines.iter().filter(|line| {
            line.trim_end_matches([';', '|']).contains(delimiter) || line.starts_with(delimiter)
        });
        // One or two counts may stand above a short list.
        let counts = lines.iter().take(2).filter(|line| line.trim().parse::<usize>().is_ok()).count();
        2 * parted.count() > lines.len() - counts && !is_within_cells(&lines, text, delimiter)
    };
    DELIMITERS.into_iter().find(parts_most_rows).unwrap_or(SPACES)
}

/// Whether commas are decimal marks or inside lists, or tabs only line up what spaces part too.
fn is_within_cells(lines: &[&str], text: &str, delimiter: char) -> bool {
    let sheet = sample(text, delimiter);
    let rows: Vec<&Row> = sheet.rows.iter().filter(|row| !row.is_comment() && row.cells.len() > 1).collect();
    if delimiter == '\t' {
        let is_two_numbers = |cell: &Cell| cell.is_numeric() && cell.text.contains(' ');
        let width = rows.first().map_or(0, |row| row.cells.len());
        let is_ragged = rows
            .iter()
            .all(|row| row.cells.len() == width && row.cells.iter().all(|cell| !cell.text.contains(' ')))
            && rows.iter().any(|row| {
                row.cells[1].column != rows[0].cells[1].column
                    || row.cells[width - 1].column != rows[0].cells[width - 1].column
            })
            && rows.iter().all(|row| row.cells[0].column == rows[0].cells[0].column);
        return is_ragged
            || rows
                .iter()
                .any(|row| is_two_numbers(&row.cells[0]) || (width == 2 && is_two_numbers(&row.cells[1])));
    }
    lines.iter().filter(|line| line.contains(delimiter)).all(|line| {
        let words = spaced::words_of(line);
        let is_bound = |word: &str| {
            word.starts_with(['[', '{', '(']) || word.replacen(',', ".", 1).parse::<f64>().is_ok()
        };
        let before = line.split(delimiter).next().unwrap_or(line);
        before.split_whitespace().count() > 2
            && words.iter().filter(|word| word.contains(delimiter)).all(|word| is_bound(word))
            && words.iter().any(|word| word.contains(delimiter))
    })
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

/// Refuses a list with too many links while its rows go by, before any is stored.
///
/// The count is never too high: rows with one name count once, and so do a row and its opposite.
fn check_link_count(text: &str, separator: char, options: &ReadOptions) -> Result<()> {
    let sample = sample(text, separator);
    let (ends, names): (Vec<usize>, Vec<usize>) = match Layout::headed(&sample, Purpose::Network, options) {
        Some((_, Layout::Pairs(list))) if subject_of(&list) != Some(Subject::Demand) => {
            let having = |roles: [ColumnRole; 2]| {
                let role_of = |column: &Column<'_>| column.meaning_for(Subject::Link).role();
                let columns = list
                    .columns
                    .iter()
                    .filter(|column| role_of(column).is_some_and(|role| roles.contains(&role)));
                columns.map(|column| column.index).collect()
            };
            (having([ColumnRole::From, ColumnRole::To]), having([ColumnRole::Id, ColumnRole::Name]))
        }
        Some(_) => return Ok(()),
        None => (vec![0, 1], Vec::new()),
    };
    let mut data = sample.rows.iter().filter(|row| !row.is_comment());
    let is_min_rwa = data
        .next()
        .zip(data.next_back())
        .is_some_and(|(first, last)| first.cells.len() == 3 && last.cells.len() == 2);
    let (&[from, to], false) = (&ends[..], is_min_rwa) else { return Ok(()) };
    let hasher = RandomState::new();
    let (mut named, mut by_pair, mut links) = (HashSet::new(), HashMap::<u64, [u32; 2]>::new(), 0);
    for row in rows(text, separator) {
        let row = row?;
        let Some((from, to)) =
            row.cell(from).zip(row.cell(to)).filter(|(from, to)| from.text != to.text && !row.is_comment())
        else {
            continue;
        };
        let is_back = from.text > to.text;
        let pair = hasher.hash_one(if is_back { [&to.text, &from.text] } else { [&from.text, &to.text] });
        let own_names = names.iter().filter_map(|&index| row.cell(index));
        if own_names.filter(|name| !named.insert(hasher.hash_one((pair, name.column, &name.text)))).count()
            > 0
        {
            continue;
        }
        let counts = by_pair.entry(pair).or_default();
        counts[usize::from(is_back)] += 1;
        links += usize::from(counts[usize::from(is_back)] > counts[usize::from(!is_back)]);
        // The header, titles and a row of totals are among the rows.
        if links > MAX_LINKS + 100 {
            return Err(ReadError::too_many("links", MAX_LINKS).at(Spot::Line(row.number)));
        }
    }
    Ok(())
}
