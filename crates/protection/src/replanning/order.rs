//! An order in which each move finds its new place free.
//!
//! It makes every move that can be made, again and again. When none can, the rest wait for each other in a
//! circle, or for themselves. Then the connection that is most in the way is *parked*: it moves to a place that
//! nobody is bound for. That ends its part in every circle, so nobody is parked twice. If nobody can be parked,
//! the way ends there.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use lightpath_model::Channel;

use super::target::Target;
use crate::online::{LiveNetwork, Move, MoveError};

/// Makes as many of the target's moves in `live` as it can, and returns them in their order. After each it asks
/// whether that many are enough.
pub(super) fn in_order(
    live: &mut LiveNetwork,
    target: &Target,
    mut are_enough: impl FnMut(&LiveNetwork, usize) -> bool,
) -> Result<Vec<Move>, MoveError> {
    let (mut waiting, mut made): (Vec<&Move>, Vec<Move>) = (target.moves.iter().collect(), Vec::new());
    while !waiting.is_empty() {
        let before = made.len();
        for next in std::mem::take(&mut waiting) {
            if live.apply(next).is_err() {
                waiting.push(next);
                continue;
            }
            made.push(next.clone());
            if are_enough(live, made.len()) {
                return Ok(made);
            }
        }
        if made.len() == before {
            let Some(parking) = park(live, &waiting, target)? else { break };
            made.push(parking);
            if are_enough(live, made.len()) {
                break;
            }
        }
    }
    Ok(made)
}

/// Moves one of the waiting connections off the channels that are wanted.
fn park(live: &mut LiveNetwork, waiting: &[&Move], target: &Target) -> Result<Option<Move>, MoveError> {
    let network = live.network().clone();
    let places = waiting.iter().map(|next| next.to()).chain(&target.newcomer);
    let wanted: BTreeSet<Channel> =
        places.flat_map(|place| place.lightpaths()).flat_map(|path| path.channels(&network)).collect();
    let mut in_the_way = Vec::new();
    for connection in waiting.iter().filter_map(|next| live.connection(next.id())) {
        let paths = connection.backups().chain([connection.working()]);
        let channels =
            paths.flat_map(|path| path.channels(&network)).filter(|channel| wanted.contains(channel)).count();
        if channels > 0 {
            in_the_way.push((channels, connection.id(), connection.request().clone()));
        }
    }
    in_the_way.sort_by_key(|&(channels, ..)| Reverse(channels));
    for (_, id, request) in in_the_way {
        let parking = live.propose_off(&request, wanted.iter().copied())?.map(|place| Move::new(id, place));
        if let Some(parking) = parking
            && live.apply(&parking).is_ok()
        {
            return Ok(Some(parking));
        }
    }
    Ok(None)
}
