use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::layout::{is_amount, is_empty_amount};
use super::number::Notation;
use super::sheet::{Cell, Sheet};
use crate::error::Result;
use crate::text::folded;
use crate::traffic::{Flow, Flows, Volume};
use crate::units::gbps_per;
use crate::warning::Warnings;
use crate::{ReadOptions, WarningKind};

/// Reads the traffic of a matrix whose header is the row at `header`, with its rows' nodes in `labels`.
pub(super) fn read<'s>(
    sheet: &'s Sheet,
    [header, labels]: [usize; 2],
    flows: &mut Flows<'s>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let (above, body) = sheet.rows.split_at(header + 1);
    let (header, titles) = (&above[header], &above[..header]);
    let row_names: HashSet<_> =
        body.iter().filter_map(|row| row.cell(labels)).map(|cell| folded(&cell.text)).collect();
    let mut holds_amounts = HashMap::new();
    for cell in body.iter().flat_map(|row| &row.cells) {
        *holds_amounts.entry(cell.column).or_default() |= is_amount(cell);
    }
    let (mut targets, mut seen) = (HashMap::new(), HashSet::new());
    for cell in header.cells.iter().filter(|cell| cell.column > labels) {
        let (name, spot) = (cell.usable("the header", sheet.spot(header))?, sheet.spot(header));
        if !seen.insert(name) {
            return Err(spot.ambiguous(format_args!("the matrix has two columns for \"{name}\"")));
        }
        let is_remark = holds_amounts.get(&cell.column) == Some(&false) && !row_names.contains(&folded(name));
        let is_node = !is_remark && !cell.is_total();
        if !is_node {
            warnings.unused(name);
        }
        targets.insert(cell.column, is_node.then(|| Rc::<str>::from(name)));
    }
    let captions =
        titles.iter().flat_map(|row| &row.cells).chain(header.cell(labels)).map(|cell| &*cell.text);
    let unit = captions.rev().chain(sheet.name.as_deref()).find_map(unit_in);
    let is_filled = |cell: &&Cell| cell.column > labels && !is_empty_amount(cell);
    let notation = Notation::of(sheet, body.iter().flat_map(|row| &row.cells).filter(is_filled), options);

    seen.clear();
    for row in body {
        let spot = sheet.spot(row);
        let label = row.cell(labels).ok_or_else(|| spot.error("this row of the matrix names no node"))?;
        if label.is_total() {
            warnings.add(WarningKind::Dropped, spot, "a row of totals is not used");
            continue;
        }
        let name = label.usable("the row's node", spot)?;
        if !seen.insert(name) {
            return Err(spot.ambiguous(format_args!("the matrix has two rows for \"{name}\"")));
        }
        let from = Rc::<str>::from(name);
        for cell in row.cells.iter().filter(is_filled) {
            let stray =
                || spot.ambiguous(format_args!("\"{}\" is in a column that names no node", cell.text));
            let Some(to) = targets.get(&cell.column).ok_or_else(stray)? else { continue };
            let (amount, own_unit) = notation.number(cell, to, spot, gbps_per)?;
            flows.add(Flow::new([from.clone(), to.clone()], Volume::new(amount, own_unit.or(unit)), spot))?;
        }
    }
    Ok(())
}

/// The unit in a caption such as "Traffic (Gbit/s)".
fn unit_in(caption: &str) -> Option<f64> {
    let words = caption.split(|letter: char| !letter.is_alphanumeric() && letter != '/');
    words
        .filter(|word| word.starts_with(['k', 'K', 'm', 'M', 'g', 'G', 't', 'T']) && word.len() > 2)
        .find_map(gbps_per)
}
