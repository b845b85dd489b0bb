//! From the pieces of one path to its draft.

use std::collections::BTreeMap;

use lightpath_model::NodeId;

use super::cells::Entry;
use super::header::Column;
use super::headings::Field;
use crate::circuit_draft::{Clues, Leg, PathDraft, Reading};
use crate::error::Result;
use crate::table::sheet::Cell;
use crate::terms::yes_or_no;
use crate::warning::Warnings;
use crate::writers::unguarded;
use crate::{ReadError, Setting};

/// What one row has of one path.
pub(super) struct Piece<'t> {
    pub(super) entry: Entry<'t>,
    /// That of the columns that it is read from.
    pub(super) column_rank: usize,
    pub(super) sequence: Option<f64>,
}

pub(super) fn path<'t>(pieces: &[Piece<'t>], warnings: &mut Warnings) -> Result<PathDraft<'t>> {
    let mut pieces: Vec<&Piece<'t>> = pieces.iter().collect();
    pieces.sort_by(|a, b| a.sequence.unwrap_or(0.0).total_cmp(&b.sequence.unwrap_or(0.0)));
    let (first, header) = (pieces[0].entry, &pieces[0].entry.table.header);
    let mut path =
        PathDraft { spot: first.spot, only_for: first.failures(Field::OnlyFor)?, ..PathDraft::default() };
    let mut routes = pieces.iter().map(|piece| piece.route()).collect::<Result<Vec<_>>>()?;
    path.text = routes.iter().map(|route| &*route.text).collect::<Vec<_>>().join(", ");
    if routes.len() > 1 && routes.iter().all(|route| route.lone_node.is_some()) {
        let nodes: Vec<NodeId> = routes.iter().filter_map(|route| route.lone_node).collect();
        for (position, route) in routes.iter_mut().enumerate() {
            route.legs = Ok(Vec::from_iter(
                nodes.get(position + 1).map(|&next| Leg::between([nodes[position], next], None)),
            ));
        }
    }
    let mut parts: Vec<_> = pieces.into_iter().zip(routes).collect();
    if !header.has(Field::Sequence) {
        put_in_a_row(&mut parts);
    }
    path.named_ends = [parts[0].1.ends()[0], parts[parts.len() - 1].1.ends()[1]];
    let is_alone = parts.len() == 1;
    path.clues = Clues { length_km: Some(0.0), risks: None };
    for (piece, route) in parts {
        let (entry, rank) = (piece.entry, piece.column_rank);
        let legs = route.legs.unwrap_or_else(|(flaw, _)| {
            path.flaw.get_or_insert(flaw);
            Vec::new()
        });
        let regenerators = piece.regenerators(&legs)?;
        let mut stretches = entry.stretches(rank, warnings)?;
        let legs_each = match stretches.len() {
            1 => Some(legs.len()),
            count if count == legs.len() && (regenerators.len() + 1 != count || !is_alone) => Some(1),
            _ => None,
        };
        for stretch in &mut stretches {
            (stretch.legs, stretch.is_regenerated_before) = (legs_each, header.is_ours());
        }
        let is_of_this_path = header
            .column(Field::Length, rank)
            .is_some_and(|column| column.rank.is_some() || rank == 0 || header.has(Field::Role));
        let length = entry.length_km(rank).filter(|_| is_of_this_path);
        path.clues.length_km = path.clues.length_km.zip(length).map(|(sum, length)| sum + length);
        if let Some(risks) = entry.risks()? {
            path.clues.risks.get_or_insert_default().extend(risks);
        }
        path.regenerators.extend(regenerators);
        path.stretches.extend(stretches);
        path.legs.extend(legs);
    }
    Ok(path)
}

/// Hops without numbers may stand in any order. If they make one chain from the first row's end, they get its order.
fn put_in_a_row(parts: &mut Vec<(&Piece<'_>, RoutePiece)>) {
    let Some(hops) = parts
        .iter()
        .map(|(_, route)| route.legs.as_ref().ok().filter(|legs| legs.len() == 1).map(|legs| legs[0]))
        .collect::<Option<Vec<Leg>>>()
    else {
        return;
    };
    let mut at_node: BTreeMap<NodeId, Vec<usize>> = BTreeMap::new();
    for (position, hop) in hops.iter().enumerate() {
        hop.ends.iter().for_each(|&node| at_node.entry(node).or_default().push(position));
    }
    let loose_ends = at_node.iter().filter(|(_, there)| there.len() == 1);
    let start = loose_ends.min_by_key(|&(&node, there)| {
        (!hops[there[0]].is_directed || hops[there[0]].ends[0] != node, there[0])
    });
    let (Some(mut here), mut places) = (start.map(|(&node, _)| node), vec![None; hops.len()]) else { return };
    for place in 0..hops.len() {
        let Some(&next) = at_node[&here].iter().find(|&&hop| places[hop].is_none()) else { return };
        (places[next], here) = (Some(place), hops[next].beyond(here).unwrap_or(here));
    }
    let mut placed: Vec<_> = places.into_iter().zip(parts.drain(..)).collect();
    placed.sort_by_key(|&(place, _)| place);
    parts.extend(placed.into_iter().map(|(_, part)| part));
}

/// A route, or a part of one.
struct RoutePiece {
    text: String,
    /// Or what is wrong, and the nodes at its ends as far as they are known.
    legs: Result<Vec<Leg>, (String, [Option<NodeId>; 2])>,
    /// It names one node and no more, as in a table with a row for each.
    lone_node: Option<NodeId>,
}

impl RoutePiece {
    fn ends(&self) -> [Option<NodeId>; 2] {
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
    fn route(&self) -> Result<RoutePiece> {
        let (entry, rank, names) = (self.entry, self.column_rank, self.entry.table.names);
        let header = &entry.table.header;
        let [as_links, as_nodes] = [Reading::Links, Reading::Nodes].map(|reading| {
            // A route for every path is no backup's, where that has a column of its own.
            let has_own = header.columns.iter().any(|column| {
                matches!(column.field, Field::Route(_) | Field::Via | Field::Stop)
                    && column.rank == Some(rank)
            });
            let is_usable =
                |(column, _): &(&Column<'_>, &Cell)| !has_own || column.rank.is_some() || rank == 0;
            Ok::<_, ReadError>(
                entry
                    .cell(Field::Route(Some(reading)), rank)?
                    .filter(is_usable)
                    .map(|(_, cell)| (unguarded(&cell.text).to_owned(), reading)),
            )
        });
        let hop = if header.has(Field::HopFrom) {
            [Field::HopFrom, Field::HopTo]
        } else {
            [Field::From, Field::To]
        };
        let [from, to] = [entry.text(hop[0], rank)?, entry.text(hop[1], rank)?];
        let stops = header.columns.iter().filter(|column| {
            column.field == Field::Stop
                && column.rank.unwrap_or(0) == if header.has(Field::Role) { 0 } else { rank }
        });
        let stops: Vec<&str> = stops
            .filter_map(|column| entry.row.cell(column.index))
            .filter(|cell| !cell.is_no_amount())
            .map(|cell| &*cell.text)
            .collect();
        let by_ends = || {
            let via = entry.text(Field::Via, rank).ok().flatten().into_iter().chain(stops.iter().copied());
            let mut words: Vec<&str> = from.into_iter().chain(via).chain(to).collect();
            words.dedup();
            (words.join(" > "), Reading::Nodes)
        };
        let written = as_links?.or(as_nodes?);
        // Without its route, a row of a table that has routes says nothing of the way between its ends.
        let is_missing = written.is_none()
            && stops.is_empty()
            && !header.has(Field::Via)
            && header.has_routes()
            && !header.has(Field::HopFrom)
            && !header.has_a_hop_on_each_row();
        let (text, reading) = written.unwrap_or_else(by_ends);
        let mut legs = names.legs(&text, reading);
        if is_missing {
            legs = Err(("it has no route".to_owned(), [from, to].map(|end| names.node(end?))));
        }
        if let (Ok([leg]), Some(from)) = (legs.as_deref_mut(), from.and_then(|name| names.node(name)))
            && !leg.is_directed
            && let Some(beyond) = leg.beyond(from)
        {
            *leg = Leg::between([from, beyond], leg.link);
        }
        Ok(RoutePiece { lone_node: names.node(&text).filter(|_| reading == Reading::Nodes), text, legs })
    }

    /// On the row of a hop, "yes" means one at its far end.
    fn regenerators(&self, legs: &[Leg]) -> Result<Vec<NodeId>> {
        let (entry, rank) = (self.entry, self.column_rank);
        let Some((column, _)) = entry.cell(Field::Regenerators, rank)? else { return Ok(Vec::new()) };
        let text = entry.text(Field::Regenerators, rank)?.unwrap_or_default();
        let nodes = match (entry.table.names.nodes(text), yes_or_no(text), legs) {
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
        };
        // One list for both paths names the regenerators of each.
        let is_for_all = column.rank.is_none() && !entry.table.header.has(Field::Role);
        Ok(nodes
            .into_iter()
            .filter(|node| !is_for_all || legs.iter().any(|leg| leg.ends.contains(node)))
            .collect())
    }
}
