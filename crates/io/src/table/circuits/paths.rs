//! From the pieces of one path to its draft.

use std::collections::BTreeMap;

use lightpath_model::NodeId;

use super::headings::Field;
use super::piece::{Piece, RoutePiece};
use crate::circuit_draft::{Clues, Leg, PathDraft, Spectrum, Stretch};
use crate::error::Result;
use crate::warning::Warnings;

pub(super) fn path<'t>(pieces: &[Piece<'t>], warnings: &mut Warnings) -> Result<PathDraft<'t>> {
    let mut pieces: Vec<&Piece<'t>> = pieces.iter().collect();
    pieces.sort_by(|a, b| a.sequence.unwrap_or(0.0).total_cmp(&b.sequence.unwrap_or(0.0)));
    let (first, header) = (pieces[0].entry, &pieces[0].entry.table.header);
    let mut path =
        PathDraft { spot: first.spot, only_for: first.failures(Field::OnlyFor)?, ..PathDraft::default() };
    let mut routes = pieces.iter().map(|piece| piece.route()).collect::<Result<Vec<_>>>()?;
    path.text = routes.iter().map(|route| &*route.text).collect::<Vec<_>>().join(", ");
    if routes.len() > 1 && routes.iter().all(|route| route.lone_node.is_some()) {
        join_lone_nodes(&mut routes);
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
        let regenerators = [piece.regenerators(&legs)?, route.regenerators].concat();
        let mut stretches = entry.stretches(rank, warnings)?;
        let legs_each = match stretches.len() {
            1 => Some(legs.len()),
            count if count == legs.len() && (regenerators.len() + 1 != count || !is_alone) => Some(1),
            _ => None,
        };
        for stretch in &mut stretches {
            (stretch.legs, stretch.is_regenerated_before) = (legs_each, header.is_ours());
        }
        path.clues.length_km = path.clues.length_km.zip(piece.length_km()).map(|(sum, length)| sum + length);
        if let Some(risks) = entry.risks()? {
            path.clues.risks.get_or_insert_default().extend(risks);
        }
        path.regenerators.extend(regenerators);
        path.stretches.extend(stretches);
        path.legs.extend(legs);
    }
    carry_the_light_on(&mut path.stretches);
    Ok(path)
}

/// A hop that says nothing of its spectrum is lit like the one before it, or at the start like the first that does.
fn carry_the_light_on(stretches: &mut [Stretch<'_>]) {
    let is_stated = |stretch: &Stretch<'_>| !matches!(stretch.spectrum, Spectrum::Unknown);
    let Some(mut latest) = stretches.iter().position(is_stated) else { return };
    for position in 0..stretches.len() {
        if is_stated(&stretches[position]) {
            latest = position;
        } else {
            stretches[position] = Stretch { legs: stretches[position].legs, ..stretches[latest].clone() };
        }
    }
}

/// In a table with a row for each node, a row stands for the hop to the next.
fn join_lone_nodes(routes: &mut [RoutePiece]) {
    let nodes: Vec<NodeId> = routes.iter().filter_map(|route| route.lone_node).collect();
    let mut hops = nodes.windows(2).map(|pair| Leg::between([pair[0], pair[1]], None));
    routes.iter_mut().for_each(|route| route.legs = Ok(Vec::from_iter(hops.next())));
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

/// Where one list names the regenerators of all paths of a circuit, leaves each path its own. One that lies on none of
/// them stays, to be refused.
pub(super) fn share_out_regenerators(paths: &mut [PathDraft<'_>]) {
    let is_on = |path: &PathDraft<'_>, node: &NodeId| path.legs.iter().any(|leg| leg.ends.contains(node));
    for position in 0..paths.len() {
        let is_anothers = |node: &NodeId| {
            !is_on(&paths[position], node)
                && paths.iter().any(|other| other.flaw.is_some() || is_on(other, node))
        };
        paths[position].regenerators =
            paths[position].regenerators.iter().copied().filter(|node| !is_anothers(node)).collect();
    }
}
