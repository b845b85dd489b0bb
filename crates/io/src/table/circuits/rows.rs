//! From rows to circuits.

use lightpath_model::NodeId;

use super::cells::{Entry, Table};
use super::groups::{Groups, Pieces};
use super::header::{Header, is_repeat};
use super::headings::Field;
use super::paths::{path, share_out_regenerators};
use super::piece::Piece;
use crate::circuit_draft::{Circuit, CircuitDraft, Gazetteer, Lighting, PathDraft, WaysOut};
use crate::error::Result;
use crate::table::sheet::Cell;
use crate::terms::{
    PROTECTION_WORDS, STATUS_WORDS, Status, is_yet_to_cease, path_rank_named, protection_named, status_in,
};
use crate::units::is_blank;
use crate::warning::Warnings;
use crate::{ReadError, ReadOptions, Setting, WarningKind};

pub(super) fn circuits(
    headers: Vec<Header<'_>>,
    names: &Gazetteer<'_>,
    lighting: &mut Lighting<'_>,
) -> Result<Vec<Circuit>> {
    let network = lighting.instance.network();
    let mut tables = Vec::new();
    for mut header in headers {
        header.settle(names, network.grid().is_some(), lighting.warnings)?;
        tables.push(Table::new(header, network, names, lighting.options)?);
    }
    let mut groups = Groups::default();
    for table in &tables {
        groups.start_table();
        for row in table.header.body {
            let entry = Entry { table, row, spot: table.header.sheet.spot(row) };
            if is_data(entry, lighting.warnings)? {
                groups.add(entry)?;
            }
        }
    }
    let (mut circuits, mut ways_out) = (Vec::new(), WaysOut::default());
    // Our own files have one row for both directions.
    let may_list_both_ways = !tables.iter().any(|table| table.header.is_ours());
    for (name, pieces) in groups.finish()? {
        let Some(draft) = draft(name, &pieces, lighting.options, lighting.warnings)? else { continue };
        let spot = draft.spot;
        let mut circuit = lighting.circuit(draft)?;
        if !(may_list_both_ways
            && name.is_some()
            && ways_out.has_mirror_of(&mut circuit, name, lighting, spot))
        {
            circuits.push(circuit);
        }
    }
    Ok(circuits)
}

fn is_data(entry: Entry<'_>, warnings: &mut Warnings) -> Result<bool> {
    let (header, cells) = (&entry.table.header, &entry.row.cells);
    if is_repeat(entry.row, header.row) || cells.iter().all(|cell| is_blank(&cell.text)) {
        return Ok(false);
    }
    let is_total = cells[0].is_total() && cells[1..].iter().all(Cell::is_numeric);
    let (names, first) = (entry.table.names, &cells[0]);
    let is_a_hop = || {
        header.columns.iter().any(|column| column.index == first.column && column.tells_the_way())
            && (first.column > header.columns[0].index
                || names.link(&first.text).is_some()
                || names.node(&first.text).is_some())
    };
    if is_total && !header.is_ours() || cells.len() == 1 && header.columns.len() > 1 && !is_a_hop() {
        warnings.add(WarningKind::Dropped, entry.spot, "a title, a comment or a row of totals is not used");
        return Ok(false);
    }
    let width = header.columns.last().map_or(0, |column| column.index);
    match cells.last().filter(|cell| cell.column > width && header.sheet.separator.is_some()) {
        Some(cell) => Err(entry.spot.ambiguous(format_args!(
            "\"{}\" is beyond the last column; a cell that holds the separator needs quotes",
            cell.text
        ))),
        None => Ok(true),
    }
}

/// `None` for a circuit that is out of service.
fn draft<'t>(
    name: Option<&str>,
    pieces: &Pieces<'t>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Option<CircuitDraft<'t>>> {
    let entries = || pieces.values().flatten().map(|piece| piece.entry);
    let Some(first) = entries().next() else { return Ok(None) };
    let called = name.map_or("a circuit".to_owned(), |name| format!("circuit \"{name}\""));
    let mut draft =
        CircuitDraft { name: name.map(str::to_owned), spot: first.spot, ..CircuitDraft::default() };
    for entry in entries() {
        let protection = entry.word(Field::Protection, PROTECTION_WORDS, protection_named)?;
        (draft.is_called_protected, draft.protection) = (
            draft.is_called_protected || protection == Some(None),
            draft.protection.or(protection.flatten()),
        );
        (draft.gbps, draft.rate) = (draft.gbps.or(entry.gbps()?), draft.rate.or(entry.rate()?));
        entry.word(Field::Count, "1, since each circuit has a place of its own", |text| {
            (text.parse() == Ok(1.0)).then_some(())
        })?;
    }
    draft.unprotected =
        first.failures(Field::Unprotected)?.or(first.table.header.has(Field::Unprotected).then(Vec::new));
    let statuses = pieces.values().map(|pieces| status_of(&pieces[0])).collect::<Result<Vec<_>>>()?;
    let has_ceased = |status: Status| status == Status::Decommissioned && options.leaves_out(status);
    if statuses.iter().copied().all(has_ceased) {
        let message = format_args!("{called} has ceased, and its channels count as free");
        warnings.add(WarningKind::Dropped, first.spot, message).settled_by(Setting::IncludedStatuses);
        return Ok(None);
    }
    if statuses[0] == Status::Planned {
        warnings.add(
            WarningKind::Assumed,
            first.spot,
            format_args!("{called} is planned, and holds its channels as if it were lit"),
        );
    }
    if !pieces.contains_key(&(0, 0)) {
        draft.paths.push(PathDraft {
            spot: first.spot,
            flaw: Some("the table has no row for it".to_owned()),
            ..PathDraft::default()
        });
    }
    for ((&(rank, _), pieces), status) in pieces.iter().zip(statuses) {
        if rank == 0 || !has_ceased(status) {
            draft.paths.push(path(pieces, warnings)?);
        }
    }
    let header = &first.table.header;
    if !header.has(Field::Role)
        && header.column(Field::Regenerators, 0).is_some_and(|column| column.rank.is_none())
    {
        share_out_regenerators(&mut draft.paths);
    }
    draft.ends = stated_ends(pieces)?;
    Ok(Some(draft))
}

/// That of the path that starts with this piece.
fn status_of(piece: &Piece<'_>) -> Result<Status> {
    let (entry, rank) = (piece.entry, piece.column_rank);
    let marked =
        entry.table.header.column(Field::Status, rank).and_then(|column| column.heading.marked_status());
    // A backup's row may call it "standby" while the circuit is up.
    let read = |text: &str| match is_yet_to_cease(text) {
        true => Some(Status::InService),
        false => status_in(text, marked).or(path_rank_named(text).map(|_| Status::InService)),
    };
    Ok(entry.word_of(Field::Status, rank, STATUS_WORDS, read)?.unwrap_or(Status::InService))
}

/// The circuit's ends, unless the columns for them hold those of hops.
fn stated_ends(pieces: &Pieces<'_>) -> Result<[Option<NodeId>; 2]> {
    let Some(working) = pieces.values().next() else { return Ok([None; 2]) };
    let ends_of = |piece: &Piece<'_>| {
        Ok::<_, ReadError>(
            [piece.entry.node(Field::From)?, piece.entry.node(Field::To)?].map(|end| end?.ok()),
        )
    };
    let (header, first) = (&working[0].entry.table.header, ends_of(&working[0])?);
    let are_alike =
        working.iter().all(|piece| ends_of(piece).is_ok_and(|ends| ends == first || ends == [None; 2]));
    let are_of_hops = !header.has_routes() && !header.has(Field::HopFrom) && !header.has(Field::Via);
    Ok(if are_alike && !are_of_hops { first } else { [None; 2] })
}
