//! From rows to circuits.

use std::collections::{BTreeMap, HashMap};

use lightpath_model::NodeId;
use lightpath_model::limits::MAX_CONNECTIONS;

use super::cells::{Entry, Table};
use super::column::Column;
use super::header::Header;
use super::headings::Field;
use super::paths::{path, share_out_regenerators};
use super::piece::Piece;
use crate::circuit_draft::{Circuit, CircuitDraft, Gazetteer, Lighting, PathDraft};
use crate::error::Result;
use crate::table::sheet::Cell;
use crate::terms::{
    PATH_ROLE_WORDS, PROTECTION_WORDS, STATUS_WORDS, Status, path_rank_named, protection_named, status_in,
    yes_or_no,
};
use crate::warning::Warnings;
use crate::{ReadError, ReadOptions, Setting, WarningKind};

/// The pieces of each path of a circuit, by its rank, and by a count of the paths that share one.
type Pieces<'t> = BTreeMap<(usize, usize), Vec<Piece<'t>>>;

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
        groups.last = None;
        for row in table.header.body {
            let entry = Entry { table, row, spot: table.header.sheet.spot(row) };
            if is_data(entry, lighting.warnings)? {
                groups.add(entry)?;
            }
        }
    }
    let mut circuits = Vec::new();
    for (name, pieces) in groups.all {
        if let Some(draft) = draft(name, &pieces, lighting.options, lighting.warnings)? {
            circuits.push(lighting.circuit(draft)?);
        }
    }
    Ok(circuits)
}

fn is_data(entry: Entry<'_>, warnings: &mut Warnings) -> Result<bool> {
    let (header, cells) = (&entry.table.header, &entry.row.cells);
    if cells.iter().map(|cell| &cell.text).eq(header.row.cells.iter().map(|cell| &cell.text)) {
        return Ok(false);
    }
    let is_total = cells[0].is_total() && cells[1..].iter().all(Cell::is_numeric);
    if !header.is_ours() && (is_total || cells.len() == 1 && header.columns.len() > 1) {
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

/// The rows of each circuit.
#[derive(Default)]
struct Groups<'t> {
    all: Vec<(Option<&'t str>, Pieces<'t>)>,
    /// The circuits with each id. There are several if it has several working paths.
    by_id: HashMap<&'t str, Vec<usize>>,
    /// That of the row before.
    last: Option<usize>,
}

impl<'t> Groups<'t> {
    fn add(&mut self, entry: Entry<'t>) -> Result<()> {
        let header = &entry.table.header;
        let name = entry.text(if header.has(Field::Id) { Field::Id } else { Field::Name }, 0)?;
        let (rank, sequence) = (rank_of(entry)?, entry.number(Field::Sequence)?);
        let is_in_pieces = header.has(Field::Sequence) || header.has_a_hop_on_each_row();
        let id = entry.text(Field::Position, 0)?.or(name);
        let candidates = id.map_or(self.last.as_slice(), |id| self.by_id.get(id).map_or(&[], Vec::as_slice));
        let lacks_it = |&group: &usize| !self.all[group].1.contains_key(&(rank, 0));
        let latest = candidates.last().copied();
        let found = match (is_in_pieces, id) {
            (true, Some(_)) => latest,
            // Under an id that is written once, a circuit goes on until the next is named.
            (true, None) => latest.filter(|&group| {
                self.all[group].0.is_some() || rank > 0 || goes_on(&self.all[group].1, sequence)
            }),
            (false, _) if rank == 0 => latest.filter(lacks_it),
            (false, _) => {
                candidates.get(candidates.partition_point(|group| !lacks_it(group))).copied().or(latest)
            }
        };
        let group = found.unwrap_or(self.all.len());
        if found.is_none() {
            entry.spot.push(&mut self.all, (name, Pieces::new()), "circuits", MAX_CONNECTIONS)?;
            id.into_iter().for_each(|id| self.by_id.entry(id).or_default().push(group));
        }
        self.last = Some(group);
        let pieces = &mut self.all[group].1;
        let alike =
            pieces.range((rank, 0)..(rank + 1, 0)).next_back().map_or(0, |(&(_, count), _)| count + 1);
        let count = if is_in_pieces { 0 } else { alike };
        pieces.entry((rank, count)).or_default().push(Piece { entry, column_rank: rank, sequence });
        let has_own_route = |column: &&Column<'_>| {
            column.tells_the_way()
                && entry
                    .row
                    .cell(column.index)
                    .is_some_and(|cell| !cell.is_no_amount() && yes_or_no(&cell.text) != Some(false))
        };
        let mut ranks: Vec<usize> =
            header.columns.iter().filter(has_own_route).filter_map(|column| column.rank).collect();
        ranks.sort_unstable();
        ranks.dedup();
        for other in ranks.into_iter().filter(|&other| other > rank) {
            pieces.entry((other, 0)).or_default().push(Piece { entry, column_rank: other, sequence });
        }
        Ok(())
    }
}

/// Whether a row of a working path has a later place than all before it.
fn goes_on(pieces: &Pieces<'_>, sequence: Option<f64>) -> bool {
    let last = pieces.get(&(0, 0)).and_then(|pieces| pieces.last());
    pieces.len() == 1 && last.is_some_and(|last| last.sequence < sequence)
}

/// 0 for a row of a working path, and backups from 1.
fn rank_of(entry: Entry<'_>) -> Result<usize> {
    let by_word = |text: &str| {
        path_rank_named(text).or(yes_or_no(text).map(usize::from).filter(|_| text.parse::<f64>().is_err()))
    };
    let rank = entry.word(Field::Role, PATH_ROLE_WORDS, by_word)?.unwrap_or(0);
    let number = entry.word(Field::BackupNumber, "a whole number", |text| text.parse::<usize>().ok())?;
    Ok(number.filter(|_| rank > 0).unwrap_or(rank).min(MAX_CONNECTIONS))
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
    let mut statuses = Vec::new();
    for pieces in pieces.values() {
        // A backup's row may call it "standby" or "down" while the circuit is up.
        let is_role = |text: &str| path_rank_named(text).map(|_| Status::InService);
        let marked = pieces[0]
            .entry
            .table
            .header
            .column(Field::Status, 0)
            .and_then(|column| column.heading.marked_status());
        let status = pieces[0]
            .entry
            .word(Field::Status, STATUS_WORDS, |text| status_in(text, marked).or(is_role(text)))?;
        statuses.push(status.unwrap_or(Status::InService));
    }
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
