//! Finds the header of a sheet, below any titles, and tells what sort of table it starts.

use std::collections::HashSet;

use super::header::{Column, Meaning, columns};
use super::sheet::{Cell, Row, Sheet};
use crate::purpose::Purpose;
use crate::text::{folded, plain};
use crate::units::is_blank;

pub(super) enum Layout<'s> {
    /// Links or demands, one on each row.
    Pairs(Vec<Column<'s>>),
    Nodes(Vec<Column<'s>>),
    /// Traffic from the node of each row to that of each column. The rows' nodes are in this column.
    Matrix(usize),
}

impl<'s> Layout<'s> {
    /// The position of the header among the sheet's rows, and the layout.
    pub(super) fn find(sheet: &'s Sheet, purpose: Purpose) -> Option<(usize, Self)> {
        const MOST_TITLE_ROWS: usize = 50;
        let is_comment = |row: &Row| row.cells.len() == 1;
        let candidates =
            || (0..sheet.rows.len()).filter(|&index| !is_comment(&sheet.rows[index])).take(MOST_TITLE_ROWS);
        let matrix =
            |index: usize, is_square| Some(Self::Matrix(label_column(&sheet.rows[index..], is_square)?));
        let known = candidates()
            .find_map(|index| Some((index, matrix(index, true).or_else(|| Self::list(&sheet.rows[index]))?)));
        let is_traffic = purpose == Purpose::Demands || sheet.name.as_deref().is_some_and(names_demands);
        known.or_else(|| {
            (0..sheet.rows.len().min(MOST_TITLE_ROWS))
                .filter(|_| is_traffic)
                .find_map(|index| Some((index, matrix(index, false)?)))
        })
    }

    fn list(row: &'s Row) -> Option<Self> {
        let columns = columns(row)?;
        let has = |meaning| columns.iter().any(|column| column.meaning == meaning);
        let has_position =
            (has(Meaning::Longitude) && has(Meaning::Latitude)) || (has(Meaning::X) && has(Meaning::Y));
        if has(Meaning::From) {
            Some(Self::Pairs(columns))
        } else {
            (has_position && (has(Meaning::Id) || has(Meaning::Name))).then_some(Self::Nodes(columns))
        }
    }
}

pub(super) fn names_demands(sheet_name: &str) -> bool {
    let name = plain(sheet_name);
    ["demand", "traffic", "service", "request"].iter().any(|word| name.contains(word))
}

pub(super) fn names_links(sheet_name: &str) -> bool {
    let name = plain(sheet_name);
    ["link", "edge", "fibre", "fiber", "span", "topology"].iter().any(|word| name.contains(word))
}

/// The column of the rows' labels, if `rows` start with the header of a matrix. In a square one, a label
/// is also the name of a column; any other needs a corner that is empty or says "from" and "to".
fn label_column(rows: &[Row], is_square: bool) -> Option<usize> {
    let [header, first, ..] = rows else { return None };
    let (label, amounts) = first.cells.split_first()?;
    let corner = header.cell(label.column);
    if header.cells[0].column < label.column || corner.is_some_and(Cell::is_numeric) {
        return None;
    }
    let is_matrix = if is_square {
        let key = |cell: &Cell| folded(&cell.text[..cell.text.floor_char_boundary(100)]);
        let labels: HashSet<_> =
            rows[1..].iter().take(100).filter_map(|row| row.cell(label.column)).map(key).collect();
        let names = header.cells.iter().filter(|cell| cell.column > label.column);
        let shared: Vec<_> = names.clone().filter(|name| labels.contains(&key(name))).collect();
        let names = names.count();
        names >= 2
            && 2 * shared.len() > labels.len().min(names)
            && shared.iter().filter_map(|name| first.cell(name.column)).all(is_amount)
    } else {
        let is_corner =
            |name: String| (name.contains("from") && name.contains("to")) || name.contains("destination");
        !amounts.is_empty()
            && amounts.iter().all(|cell| is_amount(cell) && header.cell(cell.column).is_some())
            && corner.is_none_or(|cell| is_corner(plain(&cell.text)))
    };
    is_matrix.then_some(label.column)
}

/// Whether a cell of a matrix is meant as an amount, or as none.
pub(super) fn is_amount(cell: &Cell) -> bool {
    cell.text.starts_with(|c: char| c.is_ascii_digit() || "+-.,".contains(c)) || is_empty_amount(cell)
}

pub(super) fn is_empty_amount(cell: &Cell) -> bool {
    is_blank(&cell.text) || cell.text.eq_ignore_ascii_case("x")
}
