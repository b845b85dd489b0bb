//! Finds the header of a sheet, below any titles, and tells what shape of table it starts.

use super::column::{Column, columns_of, has_role};
use super::grid::MatrixCells;
use super::headerless::HeaderlessList;
use super::list::List;
use super::modes::head_modes;
use super::risks::{mark_risks_and_links, only_describes};
use super::sheet::{Cell, Row, Sheet};
use crate::columns::{Heading, Sense, Subject};
use crate::error::Result;
use crate::purpose::Purpose;
use crate::text::plain;
use crate::{ColumnRole, ReadOptions};

const MOST_TITLE_ROWS: usize = 50;

pub(super) enum Layout<'s> {
    /// Links or demands, one on each row.
    Pairs(List<'s>),
    Nodes(List<'s>),
    /// Risks, each with its links.
    Risks(List<'s>),
    Modes(List<'s>),
    Matrix(MatrixCells<'s>),
    Headerless(HeaderlessList<'s>),
}

/// The positions of the rows that may be a header.
fn candidates(sheet: &Sheet) -> impl Iterator<Item = usize> {
    (0..sheet.rows.len()).filter(|&position| sheet.rows[position].cells.len() > 1).take(MOST_TITLE_ROWS)
}

impl<'s> Layout<'s> {
    pub(super) fn find(sheet: &'s Sheet, purpose: Purpose, options: &ReadOptions) -> Result<Option<Self>> {
        if let Some((_, layout)) = Self::headed(sheet, purpose, options) {
            return Ok(Some(layout));
        }
        if matches!(purpose, Purpose::Risks | Purpose::Modes) || names_risks(sheet) {
            return Ok(None);
        }
        Ok(match MatrixCells::bare(sheet, purpose) {
            Some(grid) => Some(Self::Matrix(grid)),
            None if sheet.is_alone || names_links(sheet) || names_demands(sheet) => {
                HeaderlessList::find(sheet, purpose != Purpose::Network || names_demands(sheet))?
                    .map(Self::Headerless)
            }
            None => None,
        })
    }

    /// The layout of a sheet that has a header, and the position of that.
    pub(super) fn headed(sheet: &'s Sheet, purpose: Purpose, options: &ReadOptions) -> Option<(usize, Self)> {
        if purpose == Purpose::Modes {
            return candidates(sheet).find_map(|position| {
                let columns = columns_of(&sheet.rows[position], options)?;
                let is_header = head_modes(&columns) && !is_prose(&sheet.rows[position]);
                is_header.then(|| (position, Self::Modes(List::headed(sheet, position, columns))))
            });
        }
        let known = candidates(sheet).find_map(|position| {
            let matrix =
                MatrixCells::labelled(sheet, position, purpose).filter(|_| purpose != Purpose::Risks);
            Some((position, matrix.map(Self::Matrix).or_else(|| Self::list(sheet, position, options))?))
        });
        let risks = || {
            candidates(sheet).find_map(|position| {
                let mut columns = columns_of(&sheet.rows[position], options)?;
                let is_expected = purpose == Purpose::Risks || names_risks(sheet);
                let is_risks =
                    mark_risks_and_links(&mut columns, is_expected) && !is_prose(&sheet.rows[position]);
                is_risks.then(|| (position, Self::Risks(List::headed(sheet, position, columns))))
            })
        };
        let is_traffic = matches!(purpose, Purpose::Demands { .. }) || names_demands(sheet);
        let oblong = || {
            let mut positions = (0..sheet.rows.len().min(MOST_TITLE_ROWS)).filter(|_| is_traffic);
            let found = positions
                .find_map(|position| Some((position, Self::Matrix(MatrixCells::oblong(sheet, position)?))));
            found.filter(|_| {
                !MatrixCells::bare(sheet, purpose).is_some_and(|grid| !grid.has_names() && grid.fits(purpose))
            })
        };
        known.or_else(risks).or_else(oblong)
    }

    fn list(sheet: &'s Sheet, position: usize, options: &ReadOptions) -> Option<Self> {
        let columns = columns_of(&sheet.rows[position], options)?;
        if [ColumnRole::From, ColumnRole::To].into_iter().all(|end| has_role(&columns, Subject::Link, end)) {
            let is_header = !is_first_link(&columns, &sheet.rows[position..]);
            return is_header.then(|| Self::Pairs(List::headed(sheet, position, columns)));
        }
        let has = |role| has_role(&columns, Subject::Node, role);
        let has_position = (has(ColumnRole::Longitude) && has(ColumnRole::Latitude))
            || (has(ColumnRole::X) && has(ColumnRole::Y));
        let has_facts = [
            ColumnRole::SiteType,
            ColumnRole::Regenerators,
            ColumnRole::Mttf,
            ColumnRole::Availability,
            ColumnRole::Status,
        ]
        .into_iter()
        .any(has)
            && Heading::new(sheet.title()).has_any(&[Sense::Site, Sense::Regenerator]);
        let is_nodes = (has_position || has_facts) && (has(ColumnRole::Id) || has(ColumnRole::Name));
        is_nodes.then(|| Self::Nodes(List::headed(sheet, position, columns)))
    }
}

fn is_prose(row: &Row) -> bool {
    row.is_comment() || row.cells.iter().any(|cell| cell.text.split_whitespace().count() > 8)
}

/// Whether a row such as `A,B` is a link between two nodes with those names, and no header.
fn is_first_link(columns: &[Column<'_>], rows: &[Row]) -> bool {
    let is_end = |column: &&Column<'_>| column.preset.is_some() && column.stated.is_empty();
    let ends: Vec<_> = columns.iter().filter(is_end).collect();
    let has_other_headings = columns.iter().filter(|column| !is_end(column)).any(|column| {
        [Subject::Link, Subject::Demand]
            .into_iter()
            .any(|subject| column.meaning_for(subject).role().is_some())
    });
    let others = || {
        rows[1..].iter().filter(|row| {
            !row.cells.iter().map(|cell| &cell.text).eq(rows[0].cells.iter().map(|cell| &cell.text))
        })
    };
    let is_node = |end: &&&Column<'_>| {
        others()
            .flat_map(|row| ends.iter().filter_map(|end| row.cell(end.index)))
            .any(|cell| cell.text == end.name)
    };
    let is_short = |end: &&Column<'_>| end.name.len() == 1 || end.name.ends_with(['1', '2']);
    let has_figure = rows[0].cells.iter().any(Cell::is_numeric);
    let named = if ends.iter().all(is_short) { ends.iter().take(2).filter(is_node).count() } else { 0 };
    !has_other_headings
        && (named == 2
            || (named == 1 && has_figure)
            || (has_figure && rows[0].cells.len() <= 3 && ends.len() == 2))
}

pub(super) fn names_demands(sheet: &Sheet) -> bool {
    let name = plain(sheet.title());
    ["demand", "traffic", "service", "request", "verkehr", "bedarf", "trafic"]
        .iter()
        .any(|word| name.contains(word))
}

pub(super) fn names_links(sheet: &Sheet) -> bool {
    let name = plain(sheet.title());
    ["link", "edge", "fibre", "fiber", "span", "topology"].iter().any(|word| name.contains(word))
}

pub(super) fn names_risks(sheet: &Sheet) -> bool {
    let name = Heading::new(sheet.title());
    name.has(Sense::Risk) && !name.describes()
}

/// Whether a sheet that has no known layout may still say which links share a risk.
pub(super) fn may_hold_risks(sheet: &Sheet, options: &ReadOptions) -> bool {
    let header = candidates(sheet).next().map(|position| &sheet.rows[position]);
    let columns =
        header.filter(|row| !is_prose(row)).and_then(|row| columns_of(row, options)).unwrap_or_default();
    (names_risks(sheet) || has_role(&columns, Subject::Risk, ColumnRole::Risks)) && !only_describes(&columns)
}
