//! Refuses a list with too many links or modes while its rows go by, before any is stored.
//!
//! The count of links is never too high: rows with one name count once, and so do a row and its opposite.
//! Only hashes are kept, and a collision can only lower the count.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};

use lightpath_model::limits::{MAX_LINKS, MAX_MODES};

use super::layout::Layout;
use super::list::List;
use super::separator::{rows, sample};
use super::sheet::Sheet;
use super::subject::subject_of;
use crate::columns::Subject;
use crate::error::Result;
use crate::place::Spot;
use crate::purpose::Purpose;
use crate::{ColumnRole, ReadError, ReadOptions};

/// Titles, a header and a row of totals look like entries here.
const SLACK: usize = 100;

pub(super) fn check_mode_count(text: &str, separator: char) -> Result<()> {
    let rows = rows(text, separator).map_while(Result::ok);
    let mut modes = rows.filter(|row| !row.cells.is_empty() && !row.is_comment());
    match modes.nth(MAX_MODES + SLACK) {
        Some(row) => Err(ReadError::too_many("modes", MAX_MODES).at(Spot::Line(row.number))),
        None => Ok(()),
    }
}

pub(super) fn check_link_count(
    text: &str,
    row_count: usize,
    separator: char,
    options: &ReadOptions,
) -> Result<()> {
    if row_count <= MAX_LINKS {
        return Ok(());
    }
    let Some(LinkColumns { from, to, names }) = LinkColumns::of(&sample(text, separator), options) else {
        return Ok(());
    };
    let hasher = RandomState::new();
    let (mut named, mut rows_each_way, mut links) = (HashSet::new(), HashMap::<u64, [u32; 2]>::new(), 0);
    for row in rows(text, separator) {
        let row = row?;
        let (Some(from), Some(to)) = (row.cell(from), row.cell(to)) else { continue };
        let (from, to) = (&from.text, &to.text);
        let pair = hasher.hash_one([from.min(to), from.max(to)]);
        let mut is_new = from != to && !row.is_comment();
        for name in names.iter().filter_map(|&index| row.cell(index)) {
            is_new &= named.insert(hasher.hash_one((pair, name.column, &name.text)));
        }
        if is_new {
            let (counts, way) = (rows_each_way.entry(pair).or_default(), usize::from(from > to));
            counts[way] += 1;
            links += usize::from(counts[way] > counts[1 - way]);
        }
        if links > MAX_LINKS + SLACK {
            return Err(ReadError::too_many("links", MAX_LINKS).at(Spot::Line(row.number)));
        }
    }
    Ok(())
}

struct LinkColumns {
    from: usize,
    to: usize,
    names: Vec<usize>,
}

impl LinkColumns {
    /// `None` unless every row of the sheet is meant as a link.
    fn of(sheet: &Sheet, options: &ReadOptions) -> Option<Self> {
        match Layout::headed(sheet, Purpose::Network, options) {
            Some((_, Layout::Pairs(list))) if subject_of(&list) != Some(Subject::Demand) => Some(Self {
                from: having(&list, ColumnRole::From).next()?,
                to: having(&list, ColumnRole::To).next()?,
                names: having(&list, ColumnRole::Id).chain(having(&list, ColumnRole::Name)).collect(),
            }),
            Some(_) => None,
            None => {
                let mut widths = sheet.rows.iter().filter(|row| !row.is_comment()).map(|row| row.cells.len());
                let has_requests = [widths.next(), widths.next_back()] == [Some(3), Some(2)];
                (!has_requests && options.columns.is_empty()).then_some(Self {
                    from: 0,
                    to: 1,
                    names: Vec::new(),
                })
            }
        }
    }
}

fn having(list: &List<'_>, role: ColumnRole) -> impl Iterator<Item = usize> {
    let columns =
        list.columns.iter().filter(move |column| column.meaning_for(Subject::Link).role() == Some(role));
    columns.map(|column| column.index)
}
