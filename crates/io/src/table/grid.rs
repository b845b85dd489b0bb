//! The shape of a matrix: which rows and columns stand for which nodes.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::sheet::{Cell, Row, Sheet};
use crate::WarningKind;
use crate::error::Result;
use crate::place::Spot;
use crate::purpose::Purpose;
use crate::text::{folded, plain};
use crate::units::number;
use crate::warning::Warnings;

pub(super) struct MatrixCells<'s> {
    pub(super) sheet: &'s Sheet,
    /// The rows above the first node's, which may hold titles.
    above: &'s [Row],
    body: &'s [Row],
    labels: Labels<'s>,
}

enum Labels<'s> {
    /// The last row above has the columns' nodes, `shift` columns too far left. This column has the rows'.
    Both { column: usize, shift: usize },
    /// Row and column `i` are one node, which has the name at `i` if there are any.
    Square { left: usize, size: usize, names: Vec<&'s Cell> },
}

/// The nodes of a matrix, and its cells that say anything.
#[derive(Default)]
pub(super) struct Entries<'s> {
    pub(super) nodes: Vec<(Rc<str>, Spot<'s>)>,
    pub(super) cells: Vec<Crossing<'s>>,
    /// The positions of the nodes that have a row but no column, or the reverse.
    pub(super) one_sided: Vec<usize>,
}

pub(super) struct Crossing<'s> {
    /// Positions among the nodes.
    pub(super) ends: [usize; 2],
    pub(super) cell: &'s Cell,
    pub(super) row: &'s Row,
}

impl<'s> MatrixCells<'s> {
    /// The matrix below the header at `position`, if some of its rows' labels are names of its columns.
    pub(super) fn labelled(sheet: &'s Sheet, position: usize, purpose: Purpose) -> Option<Self> {
        let [header, body @ ..] = &sheet.rows[position..] else { return None };
        let first = body.first()?;
        let column = first.cells[0].column;
        let key = |cell: &Cell| folded(&cell.text[..cell.text.floor_char_boundary(100)]);
        let labels: HashSet<_> = body.iter().take(100).filter_map(|row| row.cell(column)).map(key).collect();
        // R and pandas write no corner, so that the header starts above the labels.
        let lacks_corner = header.cells[0].column == column
            && header.cells.len() + 1 == first.cells.len()
            && header.cells.len() == body.len()
            && header.cells.iter().take(100).all(|name| labels.contains(&key(name)));
        let shift = usize::from(lacks_corner);
        let corner = header.cell(column).filter(|_| !lacks_corner);
        if header.cells[0].column < column || corner.is_some_and(Cell::is_number) {
            return None;
        }
        let names: Vec<_> = header.cells.iter().filter(|cell| cell.column + shift > column).collect();
        let shared: Vec<_> = names.iter().filter(|name| labels.contains(&key(name))).collect();
        let is_matrix = names.len() >= 2
            && 2 * shared.len() > labels.len().min(names.len())
            && shared.iter().filter_map(|name| first.cell(name.column + shift)).all(Cell::is_matrix_entry);
        // In `P,Q,40` above `Q,R,50`, a label is above a column too.
        let is_two_links = labels.len() < 2 && corner.is_some() && names.iter().any(|name| name.is_number());
        let is_other = || {
            (is_two_links && purpose == Purpose::Network) || has_amounts_for_labels(sheet, &names, purpose)
        };
        (is_matrix && !is_other()).then(|| Self::below(sheet, position + 1, Labels::Both { column, shift }))
    }

    /// A matrix whose rows and columns have different nodes. Its corner is empty, or says "from" and "to".
    pub(super) fn oblong(sheet: &'s Sheet, position: usize) -> Option<Self> {
        let [header, first, ..] = &sheet.rows[position..] else { return None };
        let (label, amounts) = first.cells.split_first()?;
        let is_corner =
            |name: String| (name.contains("from") && name.contains("to")) || name.contains("destination");
        let is_matrix = header.cells[0].column >= label.column
            && !amounts.is_empty()
            && amounts.iter().all(|cell| cell.is_matrix_entry() && header.cell(cell.column).is_some())
            && header.cell(label.column).is_none_or(|cell| is_corner(plain(&cell.text)));
        is_matrix.then(|| Self::below(sheet, position + 1, Labels::Both { column: label.column, shift: 0 }))
    }

    /// A square of numbers at the end of the sheet, with names along one side at most.
    pub(super) fn bare(sheet: &'s Sheet, purpose: Purpose) -> Option<Self> {
        let is_filled = |row: &Row| row.cells.iter().skip(1).all(Cell::is_matrix_entry) && !row.is_comment();
        let end = sheet.rows.iter().rposition(|row| !row.is_comment())? + 1;
        let first = sheet.rows[..end].iter().rposition(|row| !is_filled(row)).map_or(0, |above| above + 1);
        // The rows before the square may be a title, counts and the columns' names.
        (first..end.min(first + 4)).find_map(|start| {
            let body = &sheet.rows[start..end];
            let labels = square(body, start.checked_sub(1).map(|above| &sheet.rows[above]), purpose)?;
            let has_names = matches!(&labels, Labels::Square { names, .. } if !names.is_empty());
            let skipped = &sheet.rows[first..start.saturating_sub(usize::from(has_names)).max(first)];
            let is_count =
                |row: &Row| row.cells.len() <= 2 && number(&row.cells[0].text) == Some(body.len() as f64);
            let is_title = |row: &Row| is_count(row) || !row.cells[0].is_matrix_entry();
            skipped.iter().all(is_title).then(|| Self { sheet, above: &sheet.rows[..start], body, labels })
        })
    }

    fn below(sheet: &'s Sheet, start: usize, labels: Labels<'s>) -> Self {
        let (above, body) = sheet.rows.split_at(start);
        Self { sheet, above, body, labels }
    }

    pub(super) fn has_names(&self) -> bool {
        !matches!(&self.labels, Labels::Square { names, .. } if names.is_empty())
    }

    /// Whether it has a row for each node of the network that it is read for.
    pub(super) fn fits(&self, purpose: Purpose) -> bool {
        matches!(self.labels, Labels::Square { size, .. } if purpose == Purpose::Demands { nodes: size })
    }

    pub(super) fn spot(&self) -> Spot<'s> {
        self.sheet.spot(&self.body[0])
    }

    /// The texts that may say what it holds, the nearest first: its corner, its titles, its sheet's name.
    pub(super) fn captions(&self) -> Vec<&'s str> {
        let mut captions: Vec<&Cell> = Vec::new();
        let mut titles = self.above;
        match (&self.labels, self.above.split_last()) {
            (&Labels::Both { column, shift }, Some((header, rest))) => {
                captions.extend(header.cell(column).filter(|_| shift == 0));
                titles = rest;
            }
            (Labels::Square { names, .. }, Some((header, rest)))
                if names.first().is_some_and(|&name| std::ptr::eq(name, &header.cells[0])) =>
            {
                titles = rest;
            }
            _ => {}
        }
        captions.extend(titles.iter().flat_map(|row| &row.cells).rev());
        captions.into_iter().map(|cell| &*cell.text).chain(self.sheet.name.as_deref()).collect()
    }

    pub(super) fn entries(&self, warnings: &mut Warnings) -> Result<Entries<'s>> {
        match self.labels {
            Labels::Both { column, shift } => self.labelled_entries(column, shift, warnings),
            Labels::Square { left, size, ref names } => {
                let mut entries = Entries::default();
                for position in 0..size {
                    let name = names.get(position).map_or(position.to_string(), |cell| cell.text.clone());
                    entries.nodes.push((name.into(), self.spot()));
                }
                for (position, row) in self.body.iter().enumerate() {
                    let cells = row.cells.iter().filter(|cell| cell.column >= left);
                    entries.cells.extend(cells.map(|cell| Crossing {
                        ends: [position, cell.column - left],
                        cell,
                        row,
                    }));
                }
                Ok(entries)
            }
        }
    }

    fn labelled_entries(&self, labels: usize, shift: usize, warnings: &mut Warnings) -> Result<Entries<'s>> {
        let mut entries = Entries::default();
        let (mut by_name, mut by_spelling, mut rows) = (HashMap::new(), HashMap::new(), Vec::new());
        for row in self.body.iter().filter(|row| row.cells.len() > 1 || !row.is_comment()) {
            let spot = self.sheet.spot(row);
            let label = row.cell(labels).ok_or_else(|| spot.error("this row of the matrix names no node"))?;
            if label.is_total() {
                warnings.add(WarningKind::Dropped, spot, "a row of totals is not used");
                continue;
            }
            let name = label.usable("the row's node", spot)?;
            if by_name.insert(name, rows.len()).is_some() {
                return Err(spot.ambiguous(format_args!("the matrix has two rows for \"{name}\"")));
            }
            by_spelling.entry(folded(name)).or_insert(rows.len());
            entries.nodes.push((name.into(), spot));
            rows.push(row);
        }

        let mut holds_amounts = HashMap::new();
        for cell in self.body.iter().flat_map(|row| &row.cells) {
            *holds_amounts.entry(cell.column).or_default() |= cell.is_matrix_entry();
        }
        let header = &self.above[self.above.len() - 1];
        let (mut targets, mut seen, spot) = (HashMap::new(), HashSet::new(), self.sheet.spot(header));
        for cell in header.cells.iter().filter(|cell| cell.column + shift > labels) {
            let name = cell.usable("the header", spot)?;
            if !seen.insert(name) {
                return Err(spot.ambiguous(format_args!("the matrix has two columns for \"{name}\"")));
            }
            let mut node = by_name.get(name).or_else(|| by_spelling.get(&folded(name))).copied();
            if cell.is_total()
                || (node.is_none() && holds_amounts.get(&(cell.column + shift)) == Some(&false))
            {
                warnings.unused(name);
            } else if node.is_none() {
                node = Some(entries.nodes.len());
                entries.nodes.push((name.into(), spot));
            }
            targets.insert(cell.column + shift, node);
        }

        let with_column: HashSet<usize> = targets.values().flatten().copied().collect();
        let is_one_sided = |node: &usize| *node >= rows.len() || !with_column.contains(node);
        entries.one_sided = (0..entries.nodes.len()).filter(is_one_sided).collect();

        for (from, row) in rows.into_iter().enumerate() {
            for cell in row.cells.iter().filter(|cell| cell.column > labels) {
                match targets.get(&cell.column) {
                    Some(&Some(to)) => entries.cells.push(Crossing { ends: [from, to], cell, row }),
                    None if !cell.is_no_amount() => {
                        let message = format_args!("\"{}\" is in a column that names no node", cell.text);
                        return Err(self.sheet.spot(row).ambiguous(message));
                    }
                    _ => {}
                }
            }
        }
        Ok(entries)
    }
}

/// A symmetric matrix without labels looks as if its first row and column were labels, if its corner is
/// no number. But numbers that name nodes are whole and rise, and their corner is unlike the diagonal.
fn has_amounts_for_labels(sheet: &Sheet, names: &[&Cell], purpose: Purpose) -> bool {
    let numbers: Vec<f64> = names.iter().map(|cell| number(&cell.text).unwrap_or(f64::NAN)).collect();
    if !names.iter().all(|cell| cell.is_number() || cell.is_nothing())
        || (numbers.len() > 2 && is_counting(&numbers))
    {
        return false;
    }
    let may_be_names =
        numbers.iter().all(|number| number.fract() == 0.0) && numbers.is_sorted_by(|a, b| a < b);
    if purpose == Purpose::Network && !may_be_names {
        return true;
    }
    let Some(grid) = MatrixCells::bare(sheet, purpose).filter(|grid| !grid.has_names()) else { return false };
    let Labels::Square { left, .. } = grid.labels else { return false };
    let diagonal: HashSet<_> =
        grid.body.iter().zip(left..).map(|(row, column)| row.cell(column).map(|cell| &cell.text)).collect();
    (diagonal.len() == 1 || !may_be_names) && (purpose == Purpose::Network || grid.fits(purpose))
}

/// Whether they are 0, 1, 2 and so on, or start with 1.
fn is_counting(numbers: &[f64]) -> bool {
    numbers.first().is_some_and(|&first| first == 0.0 || first == 1.0)
        && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

/// The labels of `rows`, if they are a square matrix. A short list of links is square too, but its
/// diagonal is not empty.
fn square<'s>(rows: &'s [Row], above: Option<&'s Row>, purpose: Purpose) -> Option<Labels<'s>> {
    let firsts = || rows.iter().map(|row| &row.cells[0]);
    let right = rows.iter().filter_map(|row| row.cells.last()).map(|cell| cell.column).max()?;
    let leftmost = firsts().map(|cell| cell.column).min()?;
    let has_row_names = firsts().all(|cell| cell.column == leftmost && !cell.is_matrix_entry());
    if !has_row_names && !firsts().all(Cell::is_matrix_entry) {
        return None;
    }
    // An upper triangle with a blank diagonal has no cell in its first column, and none in its last row.
    let is_upper =
        !has_row_names && firsts().enumerate().all(|(position, cell)| cell.column >= leftmost + position);
    let lacks_last_row = is_upper && leftmost > 0 && !rows[0].cells[0].is_nothing();
    let size = rows.len() + usize::from(lacks_last_row);
    let left = leftmost + usize::from(has_row_names) - usize::from(lacks_last_row);
    if rows.len() < 2 || right + 1 != left + size {
        return None;
    }
    let at = |row: usize, column: usize| rows.get(row)?.cell(left + column);
    let has_empty_diagonal = (0..size).all(|position| at(position, position).is_none_or(Cell::is_nothing));
    let text_at = |row, column| at(row, column).map(|cell| &cell.text);
    let is_symmetric =
        || (0..size).all(|row| (0..row).all(|column| text_at(row, column) == text_at(column, row)));
    let fits_the_network = purpose == Purpose::Demands { nodes: size } && size > 3;
    let has_even_diagonal = (0..size).all(|position| text_at(position, position) == text_at(0, 0));
    if !(has_empty_diagonal
        || fits_the_network
        || ((size > 3 || (size == 3 && has_even_diagonal)) && is_symmetric()))
    {
        return None;
    }
    let is_header = |row: &&Row| {
        let numbers: Option<Vec<f64>> = row.cells.iter().map(|cell| number(&cell.text)).collect();
        let is_aligned = row.cells.len() == size && row.cells[0].column == left && !row.is_comment();
        is_aligned && numbers.is_none_or(|numbers| is_counting(&numbers) && size > 2)
    };
    let names = match above.filter(is_header) {
        _ if has_row_names => firsts().collect(),
        Some(header) => header.cells.iter().collect(),
        None => Vec::new(),
    };
    Some(Labels::Square { left, size, names })
}
