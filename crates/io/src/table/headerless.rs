//! Lists without a header: two nodes on each row, perhaps a figure, and perhaps counts above them.

use std::collections::{BTreeSet, HashSet};

use lightpath_model::limits::MAX_NODES;

use super::column::{Column, has_role, mark_ends};
use super::list::{Dialect, List};
use super::number::states_bit_rate;
use super::sheet::{Cell, Row, Sheet};
use super::spaced::words_of;
use crate::columns::{Meaning, Subject, find_ends};
use crate::error::Result;
use crate::units::number;
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, WarningKind};

/// The rows that may stand above the counts.
const MOST_TITLES: usize = 20;
/// The comments in which a header is looked for.
const MOST_COMMENTS: usize = 200;

pub(super) struct HeaderlessList<'s> {
    pub(super) sheet: &'s Sheet,
    /// The rows above the list: titles, comments and counts.
    above: &'s [Row],
    /// With any comments among them.
    rows: &'s [Row],
    /// In the min-RWA form, the requests that follow the arcs.
    requests: Option<&'s [Row]>,
    /// The number of nodes, if it is stated.
    node_count: Option<usize>,
}

fn data(rows: &[Row]) -> impl DoubleEndedIterator<Item = &Row> + Clone {
    rows.iter().filter(|row| !row.is_comment())
}

fn whole(cell: &Cell) -> Option<usize> {
    number(&cell.text)
        .filter(|number| number.fract() == 0.0 && (0.0..1e9).contains(number))
        .map(|n| n as usize)
}

fn wholes(row: &Row) -> Option<Vec<usize>> {
    row.cells.iter().map(whole).collect()
}

fn nodes_of(rows: &[Row]) -> HashSet<&str> {
    data(rows).flat_map(|row| row.cells.iter().take(2)).map(|cell| &*cell.text).collect()
}

/// Whether each node is a number up to `count`.
fn are_numbered(rows: &[Row], count: usize) -> bool {
    data(rows)
        .flat_map(|row| row.cells.iter().take(2))
        .all(|cell| whole(cell).is_some_and(|node| node <= count))
}

impl<'s> HeaderlessList<'s> {
    /// `None` if the sheet is no such list, or may have a header that is not understood.
    pub(super) fn find(sheet: &'s Sheet, is_of_demands: bool) -> Result<Option<Self>> {
        let Some(start) = first_row(sheet) else { return Ok(None) };
        let (above, rows) = sheet.rows.split_at(start);
        let mut list = Self { sheet, above, rows, requests: None, node_count: None };
        list.take_counts()?;
        Ok(list.is_data(is_of_demands).then_some(list))
    }

    /// Takes `N`, `M`, `N M` or `N arcs requests` from the top, and checks the list against them.
    fn take_counts(&mut self) -> Result<()> {
        let (mut counts, mut taken) = (Vec::new(), 0);
        let width = data(self.rows).next_back().map_or(0, |row| row.cells.len());
        for (position, row) in self.rows.iter().enumerate().filter(|(_, row)| !row.is_comment()) {
            let Some(numbers) = wholes(row).filter(|numbers| counts.len() + numbers.len() <= 3) else {
                break;
            };
            let rest = &self.rows[position + 1..];
            // A row as wide as the others is counts only if they are exactly right.
            let counts_the_rest = || {
                let rows = data(rest).count();
                let has_rows = numbers[1] == rows || numbers[1..].iter().sum::<usize>() == rows;
                has_rows && are_numbered(rest, numbers[0]) && nodes_of(rest).len() == numbers[0]
            };
            let is_narrow = numbers.len() == 1 || (counts.is_empty() && numbers.len() != width);
            if !(is_narrow || (counts.is_empty() && counts_the_rest())) {
                break;
            }
            counts.extend(numbers);
            taken = position + 1;
        }
        let Some(first) = self.rows[..taken].iter().find(|row| !row.is_comment()) else { return Ok(()) };
        let rest = &self.rows[taken..];
        let rows = data(rest).count();
        if rows == 0 {
            return Ok(());
        }
        (self.above, self.rows) = (&self.sheet.rows[..self.above.len() + taken], rest);
        let nodes = nodes_of(rest).len();
        match counts[..] {
            [count] if count == nodes || count == rows => {}
            [count] if count > nodes && are_numbered(rest, count) && width > 1 && count < rows => {
                self.node_count = Some(count)
            }
            [count, links] if count >= nodes && (links == rows || 2 * links == rows) => {
                self.node_count = Some(count)
            }
            [count, arcs, requests] if count >= nodes && arcs + requests == rows && arcs > 0 => {
                let ends = rest
                    .iter()
                    .enumerate()
                    .filter(|(_, row)| !row.is_comment())
                    .map(|(position, _)| position + 1);
                let (arcs, requests) = rest.split_at(ends.take(arcs).last().unwrap_or(0));
                (self.rows, self.requests, self.node_count) = (arcs, Some(requests), Some(count));
            }
            _ => {
                let counts: Vec<_> = counts.iter().map(usize::to_string).collect();
                return Err(self.sheet.spot(first).ambiguous(format_args!(
                    "the list starts with `{}`, which is neither a link like the others nor the counts \
                     of the {nodes} nodes and {rows} rows that follow; it may be cut off",
                    counts.join(" ")
                )));
            }
        }
        Ok(())
    }

    /// Whether the first row is like the others, and so no header. In a network, a link's nodes have other
    /// links too. A heading that is taken for a demand's node will not be found in the network.
    fn is_data(&self, is_of_demands: bool) -> bool {
        let mut rows = data(self.rows);
        let Some(first) = rows.next().filter(|row| row.cells.len() >= 2) else { return false };
        let is_figure = |cell: &Cell| cell.is_amount() || states_bit_rate(cell);
        let heads_figures = |cell: &Cell| {
            let mut below = rows.clone().filter_map(|row| row.cell(cell.column)).peekable();
            !is_figure(cell) && !cell.is_no_amount() && below.peek().is_some() && below.all(is_figure)
        };
        let is_named_again = |cell: &Cell| {
            let mut others = rows.clone().flat_map(|row| row.cells.iter().take(3));
            !cell.is_number() && others.any(|other| other.text == cell.text)
        };
        let has_figure = first.cells.len() == 3 && is_figure(&first.cells[2]);
        !first.cells.iter().skip(2).take(20).any(heads_figures)
            && (first.cells.iter().take(2).all(Cell::is_number)
                || first.cells.iter().take(3).any(is_named_again)
                || (has_figure && (is_of_demands || rows.clone().next().is_none())))
    }

    /// The names of numbered nodes in their order, with those that a count has but no link.
    pub(super) fn numbered_nodes(&self, list: &List<'_>) -> Option<Vec<String>> {
        let ends = [ColumnRole::From, ColumnRole::To].map(Meaning::Usual);
        let has_ends_first =
            list.columns.iter().zip(ends).all(|(column, end)| column.meaning_for(Subject::Link) == end);
        if !has_ends_first || list.is_stated(ColumnRole::From) {
            return None;
        }
        let names = nodes_of(self.rows);
        let mut numbers: BTreeSet<usize> = BTreeSet::new();
        for name in names {
            numbers.insert(name.parse().ok().filter(|number: &usize| number.to_string() == name)?);
        }
        if let Some(count) = self.node_count.filter(|&count| count <= MAX_NODES) {
            let first =
                usize::from(!numbers.contains(&0) && (self.requests.is_none() || numbers.contains(&count)));
            if numbers.last().is_some_and(|&last| last < first + count) {
                numbers.extend(first..first + count);
            }
        }
        Some(numbers.iter().map(usize::to_string).collect())
    }

    /// The list of links or of demands, and the requests that follow it in the min-RWA form.
    pub(super) fn lists(
        &self,
        subject: Subject,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<(List<'s>, Option<List<'s>>)> {
        for row in data(self.above).filter(|row| wholes(row).is_none()) {
            warnings.add(WarningKind::Dropped, self.sheet.spot(row), "a title above the list is not used");
        }
        let is_as_wide =
            |row: &&Row| data(self.rows).next().is_some_and(|first| first.cells.len() == row.cells.len());
        if let Some(row) = data(self.above).next_back().filter(is_as_wide).filter(|row| wholes(row).is_some())
        {
            warnings.add(
                WarningKind::Assumed,
                self.sheet.spot(row),
                "this row is read as counts, and not as a link",
            );
        }
        let Some(requests) = self.requests else {
            return Ok((self.list(self.rows, subject, options)?, None));
        };
        let of_min_rwa = |list| List { dialect: Dialect::MinRwa, ..list };
        let arcs = of_min_rwa(self.list(self.rows, Subject::Link, options)?);
        let has_requests = data(requests).next().is_some();
        let requests = has_requests.then(|| self.list(requests, Subject::Demand, options)).transpose()?;
        Ok((arcs, requests.map(of_min_rwa)))
    }

    fn list(&self, rows: &'s [Row], subject: Subject, options: &ReadOptions) -> Result<List<'s>> {
        let first = data(rows).next().unwrap_or(&self.sheet.rows[0]);
        let places = |row: &'s Row| row.cells.iter().map(|cell| cell.column);
        if let Some(row) = data(rows).find(|row| !places(row).eq(places(first))) {
            return Err(self.sheet.spot(row).ambiguous(format_args!(
                "the cells of this row do not line up with the {} of the first; without a header all \
                 rows must be alike, and a name that holds the separator needs quotes",
                first.cells.len()
            )));
        }
        let columns = self
            .columns_in_a_comment(first, options)
            .unwrap_or_else(|| by_position(rows, first, subject, options));
        let list = List::new(self.sheet, columns, rows, self.sheet.spot(first));

        if !list.is_stated(ColumnRole::From) {
            check_loops(&list, subject)?;
        }
        Ok(list)
    }

    /// The headings in a comment such as `# from to km`.
    fn columns_in_a_comment(&self, first: &Row, options: &ReadOptions) -> Option<Vec<Column<'s>>> {
        let leading = self.rows.iter().take_while(|row| row.is_comment());
        for comment in self.above.iter().chain(leading).filter(|row| row.is_comment()).take(MOST_COMMENTS) {
            let text = comment.cells[0].text.trim_start_matches(['#', '%', '/']);
            let names = words_of(text.split_once(':').map_or(text, |(_, headings)| headings));
            if names.len() == first.cells.len() {
                let column = |(cell, name): (&Cell, _)| Column::new(cell.column, name, options);
                let mut columns: Vec<_> = first.cells.iter().zip(names).map(column).collect();
                mark_ends(&mut columns);
                if has_role(&columns, Subject::Link, ColumnRole::From) {
                    return Some(columns);
                }
            }
        }
        None
    }
}

/// Rows from a node to itself show that the first two columns may not be the ends.
fn check_loops(list: &List<'_>, subject: Subject) -> Result<()> {
    let rows = || data(list.body);
    let loops = rows().filter(|row| row.cells.len() > 2 && row.cells[0].text == row.cells[1].text).count();
    let follows = |(row, next): (&Row, &Row)| {
        whole(&row.cells[0]).is_some_and(|number| Some(number + 1) == whole(&next.cells[0]))
    };
    if loops > 0 && rows().zip(rows().skip(1)).all(follows) {
        return Err(list
            .doubt("the first column may number the rows; say which hold the ends, as in from=2 and to=3"));
    }
    if subject == Subject::Link && 5 * loops > rows().count() {
        return Err(list.doubt("many rows lead from a node to itself, so this may be no list of links, nor one square matrix; if it is a list, say from=1 and to=2"));
    }
    Ok(())
}

/// The first row that is no title.
fn first_row(sheet: &Sheet) -> Option<usize> {
    let width = data(&sheet.rows).next_back()?.cells.len();
    // Split at its spaces, a title has another width than the list, and no word of a header or of a link.
    let is_title = |row: &Row, below: &[Row]| {
        let words: HashSet<&str> =
            row.cells.iter().filter(|cell| !cell.is_number()).map(|cell| &*cell.text).collect();
        let mut links = data(below).filter(|row| row.cells.len() == width);
        sheet.is_spaced()
            && row.cells.len() != width
            && !row.cells[0].is_number()
            && find_ends(words.iter().copied()).is_none()
            && !links.any(|link| link.cells.iter().any(|cell| words.contains(&*cell.text)))
    };
    let rows = sheet.rows.iter().enumerate().filter(|(_, row)| !row.is_comment());
    let mut starts = rows.take(MOST_TITLES).filter(|&(position, row)| {
        let is_one_word = row.cells.len() == 1 && whole(&row.cells[0]).is_none();
        !is_one_word && !is_title(row, &sheet.rows[position + 1..])
    });
    starts.next().map(|(position, _)| position)
}

/// The first two columns are the ends, and a third of figures is a length or the traffic.
fn by_position<'s>(rows: &[Row], first: &Row, subject: Subject, options: &ReadOptions) -> Vec<Column<'s>> {
    let (figure, others): (_, &[ColumnRole]) = match subject {
        Subject::Demand => (ColumnRole::Traffic, &[ColumnRole::Traffic, ColumnRole::Count, ColumnRole::Id]),
        _ => (
            ColumnRole::Length,
            &[ColumnRole::Length, ColumnRole::Cost, ColumnRole::Risks, ColumnRole::Wavelengths],
        ),
    };
    let is_figure = |cell: &Cell| cell.is_amount() || cell.is_no_amount() || states_bit_rate(cell);
    let has_figures = data(rows).all(|row| row.cells.get(2).is_some_and(is_figure));
    let mut columns = Vec::new();
    for (position, cell) in first.cells.iter().enumerate().take(1000) {
        let number = (position + 1).to_string();
        let mut column = Column::new(cell.column, format!("column {number}"), options);
        column.stated.extend(options.stated(&number));
        column.preset = Some(match position {
            0 => Meaning::Usual(ColumnRole::From),
            1 => Meaning::Usual(ColumnRole::To),
            2 if has_figures => Meaning::Usual(figure),
            _ => Meaning::Doubtful("anything, as the list has no header", others),
        });
        columns.push(column);
    }
    columns
}
