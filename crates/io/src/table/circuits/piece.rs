//! What one row has of one path.

use lightpath_model::NodeId;

use super::cells::Entry;
use super::column::Column;
use super::headings::Field;
use crate::Setting;
use crate::circuit_draft::{Leg, Reading};
use crate::error::Result;
use crate::terms::yes_or_no;
use crate::writers::unguarded;

pub(super) struct Piece<'t> {
    pub(super) entry: Entry<'t>,
    /// That of the columns that it is read from.
    pub(super) column_rank: usize,
    pub(super) sequence: Option<f64>,
}

/// A route, or a part of one.
pub(super) struct RoutePiece {
    pub(super) text: String,
    /// Or what is wrong, and the nodes at its ends as far as they are known.
    pub(super) legs: Result<Vec<Leg>, (String, [Option<NodeId>; 2])>,
    /// The nodes that it marks as regenerators.
    pub(super) regenerators: Vec<NodeId>,
    /// It names one node and no more, as in a table with a row for each.
    pub(super) lone_node: Option<NodeId>,
}

impl RoutePiece {
    pub(super) fn ends(&self) -> [Option<NodeId>; 2] {
        match &self.legs {
            Ok(legs) => {
                let start = Leg::start_of(legs);
                [start, legs.iter().fold(start, |here, leg| leg.beyond(here?))]
            }
            Err((_, ends)) => *ends,
        }
    }
}

impl Piece<'_> {
    pub(super) fn route(&self) -> Result<RoutePiece> {
        let (entry, rank, table) = (self.entry, self.column_rank, self.entry.table);
        let [start, end] = if table.header.has(Field::HopFrom) {
            [Field::HopFrom, Field::HopTo]
        } else {
            [Field::From, Field::To]
        };
        let [from, to] = [entry.text(start, rank)?, entry.text(end, rank)?];
        let written = self.written(Reading::Links)?.or(self.written(Reading::Nodes)?);
        let between = self.nodes_between()?;
        let is_missing = written.is_none() && between.is_empty() && !self.may_be_one_hop();
        let (text, reading) = written.unwrap_or_else(|| {
            let mut words: Vec<&str> = from.into_iter().chain(between).chain(to).collect();
            words.dedup();
            (words.join(" > "), Reading::Nodes)
        });
        let (text, regenerators) = table.names.without_remarks(text, [from, to]);
        let [from, to] = [from, to].map(|end| table.names.node(end?));
        let mut legs = if is_missing {
            Err(("it has no route".to_owned(), [from, to]))
        } else {
            table.names.legs(&text, reading)
        };
        if let (Ok([leg]), Some(from)) = (legs.as_deref_mut(), from)
            && !leg.is_directed
            && let Some(beyond) = leg.beyond(from)
        {
            *leg = Leg::between([from, beyond], leg.link);
        }
        Ok(RoutePiece {
            lone_node: table.names.node(&text).filter(|_| reading == Reading::Nodes),
            text,
            legs,
            regenerators,
        })
    }

    /// The cell with its route. A route for every path is no backup's, where that has a column of its own.
    fn written(&self, reading: Reading) -> Result<Option<(String, Reading)>> {
        let (rank, columns) = (self.column_rank, &self.entry.table.header.columns);
        let has_own = columns.iter().any(|column| column.tells_the_way() && column.rank == Some(rank));
        let found = self.entry.cell(Field::Route(Some(reading)), rank)?;
        let usable = found.filter(|(column, _)| !has_own || column.rank.is_some() || rank == 0);
        Ok(usable.map(|(_, cell)| (unguarded(&cell.text).to_owned(), reading)))
    }

    /// The cells of `Via` and of the stops.
    fn nodes_between(&self) -> Result<Vec<&str>> {
        let (entry, header) = (self.entry, &self.entry.table.header);
        let rank_of_stops = if header.has(Field::Role) { 0 } else { self.column_rank };
        let is_stop =
            |column: &&Column<'_>| column.field == Field::Stop && column.rank.unwrap_or(0) == rank_of_stops;
        let stops = header.columns.iter().filter(is_stop).filter_map(|column| entry.row.cell(column.index));
        let stops = stops.filter(|cell| !cell.is_no_amount()).map(|cell| &*cell.text);
        let is_direct =
            |text: &str| text.eq_ignore_ascii_case("direct") && entry.table.names.node(text).is_none();
        let via = entry.text(Field::Via, self.column_rank)?.filter(|text| !is_direct(text));
        Ok(via.into_iter().chain(stops).collect())
    }

    /// Whether its ends are enough. In a table of whole routes they say nothing of the way between.
    fn may_be_one_hop(&self) -> bool {
        let header = &self.entry.table.header;
        header.has(Field::Via) || header.has_a_hop_on_each_row()
    }

    /// Its length, if the column is about its path.
    pub(super) fn length_km(&self) -> Option<f64> {
        let (rank, header) = (self.column_rank, &self.entry.table.header);
        let column = header.column(Field::Length, rank)?;
        self.entry.length_km(rank).filter(|_| column.rank.is_some() || rank == 0 || header.has(Field::Role))
    }

    /// On the row of a hop, "yes" means one at its far end.
    pub(super) fn regenerators(&self, legs: &[Leg]) -> Result<Vec<NodeId>> {
        let (entry, rank) = (self.entry, self.column_rank);
        let Some((column, _)) = entry.cell(Field::Regenerators, rank)? else { return Ok(Vec::new()) };
        let text = entry.text(Field::Regenerators, rank)?.unwrap_or_default();
        Ok(match (entry.table.names.nodes(text), yes_or_no(text), legs) {
            (Ok(nodes), ..) => nodes,
            (_, Some(false), _) => Vec::new(),
            (_, Some(true), [leg]) if leg.is_directed => vec![leg.ends[1]],
            (Err(word), ..) => {
                let message = format_args!(
                    "`{}` is \"{text}\", but must name nodes, and \"{word}\" is none",
                    column.name
                );
                return Err(entry.spot.error(message).settled_by(Setting::Columns));
            }
        })
    }
}
