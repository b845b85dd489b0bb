//! Which rows make up one circuit.

use std::collections::{BTreeMap, HashMap};

use lightpath_model::Protection;
use lightpath_model::limits::MAX_CONNECTIONS;

use super::cells::Entry;
use super::column::Column;
use super::headings::Field;
use super::piece::Piece;
use crate::Setting;
use crate::error::Result;
use crate::terms::{PATH_ROLE_WORDS, protection_named, yes_or_no};

/// The pieces of each path of a circuit, by its rank, and by a count of the paths that share one.
pub(super) type Pieces<'t> = BTreeMap<(usize, usize), Vec<Piece<'t>>>;

#[derive(Default)]
pub(super) struct Groups<'t> {
    all: Vec<(Option<&'t str>, Pieces<'t>)>,
    /// The circuits with each id. There are several if it has several working paths.
    by_id: HashMap<&'t str, Vec<usize>>,
    /// The circuit of the row before, and the rank of its path.
    last: Option<(usize, usize)>,
}

impl<'t> Groups<'t> {
    pub(super) fn start_table(&mut self) {
        self.last = None;
    }

    pub(super) fn add(&mut self, entry: Entry<'t>) -> Result<()> {
        let header = &entry.table.header;
        let name = entry.text(if header.has(Field::Id) { Field::Id } else { Field::Name }, 0)?;
        let id = entry.text(Field::Position, 0)?.or(name);
        let (rank, sequence) = (self.rank_of(entry, id)?, entry.number(Field::Sequence)?);
        let is_in_pieces = header.has(Field::Sequence) || header.has_a_hop_on_each_row();
        let found = self.circuit_of(id, rank, sequence, is_in_pieces);
        let group = found.unwrap_or(self.all.len());
        if found.is_none() {
            entry.spot.push(&mut self.all, (name, Pieces::new()), "circuits", MAX_CONNECTIONS)?;
            id.into_iter().for_each(|id| self.by_id.entry(id).or_default().push(group));
        }
        self.last = Some((group, rank));
        let pieces = &mut self.all[group].1;
        let count = if is_in_pieces { 0 } else { paths_of_rank(pieces, rank) };
        pieces.entry((rank, count)).or_default().push(Piece { entry, column_rank: rank, sequence });
        for other in ranks_with_a_route(entry).into_iter().filter(|&other| other > rank) {
            pieces.entry((other, 0)).or_default().push(Piece { entry, column_rank: other, sequence });
        }
        Ok(())
    }

    /// The circuits, of which those that another names as its backup have become that.
    pub(super) fn finish(mut self) -> Result<Vec<(Option<&'t str>, Pieces<'t>)>> {
        for group in 0..self.all.len() {
            let Some(entry) = self.all[group].1.values().flatten().next().map(|piece| piece.entry) else {
                continue;
            };
            let Some(id) = entry.text(Field::BackupId, 0)? else { continue };
            let backup =
                self.by_id.get(id).and_then(|groups| groups.first()).filter(|&&other| other != group);
            let Some(path) = backup.and_then(|&other| self.all[other].1.remove(&(0, 0))) else {
                let message =
                    format_args!("the backup \"{id}\" is no circuit of its own, or backs up another already");
                return Err(entry.spot.error(message).settled_by(Setting::Columns));
            };
            let pieces = &mut self.all[group].1;
            pieces.insert((1, paths_of_rank(pieces, 1)), path);
        }
        Ok(self.all)
    }

    /// The earlier circuit that a row belongs to.
    fn circuit_of(
        &self,
        id: Option<&str>,
        rank: usize,
        sequence: Option<f64>,
        is_in_pieces: bool,
    ) -> Option<usize> {
        let before = self.last.map(|(group, _)| group);
        let candidates = id.map_or(before.as_slice(), |id| self.by_id.get(id).map_or(&[], Vec::as_slice));
        let lacks_it = |&group: &usize| !self.all[group].1.contains_key(&(rank, 0));
        let latest = candidates.last().copied();
        match (is_in_pieces, id) {
            (true, Some(_)) => latest,
            // Under an id that is written once, a circuit goes on until the next is named.
            (true, None) => latest.filter(|&group| {
                self.all[group].0.is_some() || rank > 0 || goes_on(&self.all[group].1, sequence)
            }),
            (false, _) if rank == 0 => latest.filter(lacks_it),
            (false, _) => {
                candidates.get(candidates.partition_point(|group| !lacks_it(group))).copied().or(latest)
            }
        }
    }

    /// 0 for a row of a working path, and backups from 1.
    fn rank_of(&self, entry: Entry<'_>, id: Option<&str>) -> Result<usize> {
        let header = &entry.table.header;
        let Some(column) = header.column(Field::Role, 0) else {
            return Ok(header.rank.unwrap_or(usize::from(self.is_second_of_a_pair(entry, id)?)));
        };
        // A role too may be written once for all hops of its path.
        let goes_on = |&(group, _): &(usize, usize)| {
            header.has_a_hop_on_each_row()
                && column.names_working_paths()
                && (id.is_none() || id == self.all[group].0)
        };
        let stated = entry.word(Field::Role, PATH_ROLE_WORDS, |text| column.rank_in(text))?;
        let rank = stated.or_else(|| self.last.filter(goes_on).map(|(_, rank)| rank)).unwrap_or(0);
        let number = entry.word(Field::BackupNumber, "a whole number", |text| text.parse::<usize>().ok())?;
        Ok(number.filter(|_| rank > 0).unwrap_or(rank).min(MAX_CONNECTIONS))
    }

    /// Whether a row is called protected, and a whole route with its id has no backup yet.
    fn is_second_of_a_pair(&self, entry: Entry<'_>, id: Option<&str>) -> Result<bool> {
        let header = &entry.table.header;
        let Some(&earlier) = id.and_then(|id| self.by_id.get(id)?.last()) else { return Ok(false) };
        let class = entry.text(Field::Protection, 0)?.and_then(protection_named);
        let has_whole_routes = !header.has(Field::Sequence) && !header.has_a_hop_on_each_row();
        Ok(class.is_some_and(|class| class != Some(Protection::None))
            && has_whole_routes
            && !header.has_backup_routes()
            && self.all[earlier].1.len() == 1)
    }
}

fn paths_of_rank(pieces: &Pieces<'_>, rank: usize) -> usize {
    pieces.range((rank, 0)..(rank + 1, 0)).next_back().map_or(0, |(&(_, count), _)| count + 1)
}

/// Those of the paths that have a column of their own, and a route in this row. They are in ascending order.
fn ranks_with_a_route(entry: Entry<'_>) -> Vec<usize> {
    let is_no_route = |text: &str| {
        yes_or_no(text) == Some(false)
            || protection_named(text) == Some(Some(Protection::None))
            || ["tbd", "tba", "tbc"].iter().any(|open| text.eq_ignore_ascii_case(open))
    };
    let has_route = |column: &&Column<'_>| {
        let cell = entry.row.cell(column.index);
        column.tells_the_way() && cell.is_some_and(|cell| !cell.is_no_amount() && !is_no_route(&cell.text))
    };
    let mut ranks: Vec<usize> =
        entry.table.header.columns.iter().filter(has_route).filter_map(|column| column.rank).collect();
    ranks.sort_unstable();
    ranks.dedup();
    ranks
}

/// Whether a row of a working path has a later place than all before it.
fn goes_on(pieces: &Pieces<'_>, sequence: Option<f64>) -> bool {
    let last = pieces.get(&(0, 0)).and_then(|pieces| pieces.last());
    pieces.len() == 1 && last.is_some_and(|last| last.sequence < sequence)
}
