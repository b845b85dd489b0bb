//! Moves a plan on a flexible grid to the lowest slots.
//!
//! Blocks that overlap, on whatever fibres, tie their slots into a *stack*. Moving a stack as a whole changes no
//! load and no figure. From the lowest, each stack goes down as far as it can: onto no other stack, and no slot
//! that one of its links lacks. Its own place always stays open to it.

use std::ops::Range;

use crate::{Connection, LinkId, Network, Tuning, Wavelength, WavelengthMask};

struct Stack {
    slots: Range<usize>,
    /// Its blocks on links that lack some slots.
    near_gaps: Vec<(LinkId, Tuning)>,
}

/// The new number of each slot, for the stacks that have no `pinned` slot.
pub(super) fn lowest_places(
    network: &Network,
    connections: &[Connection],
    pinned: &WavelengthMask,
) -> Vec<Option<Wavelength>> {
    let is_pinned = |stack: &Stack| stack.slots.clone().any(|slot| pinned.contains(Wavelength::new(slot)));
    let (fixed, movable): (Vec<Stack>, Vec<Stack>) =
        stacks(network, connections).into_iter().partition(is_pinned);
    let mut taken = pinned.clone();
    taken.extend(fixed.into_iter().flat_map(|stack| stack.slots).map(Wavelength::new));
    let mut numbers = vec![None; network.wavelength_limit()];
    for stack in movable.iter().filter(|stack| stack.slots.end <= network.wavelength_limit()) {
        let drop = (0..=stack.slots.start).rev().find(|&drop| stack.can_drop(drop, network, &taken));
        for slot in stack.slots.clone() {
            let number = Wavelength::new(slot - drop.unwrap_or(0));
            numbers[slot] = Some(number);
            taken.insert(number);
        }
    }
    numbers
}

/// In ascending order.
fn stacks(network: &Network, connections: &[Connection]) -> Vec<Stack> {
    let paths = connections.iter().flat_map(Connection::lightpaths);
    let mut segments: Vec<_> = paths.flat_map(|path| path.segments()).collect();
    segments.sort_unstable_by_key(|segment| segment.tuning().wavelength());
    let mut stacks: Vec<Stack> = Vec::new();
    for segment in segments {
        let (tuning, slots) = (segment.tuning(), segment.tuning().range());
        let has_gaps = |link: &LinkId| network.link(*link).is_some_and(|link| !link.unavailable().is_empty());
        let near_gaps = segment.links().filter(has_gaps).map(|link| (link, tuning));
        match stacks.last_mut().filter(|stack| slots.start < stack.slots.end) {
            Some(stack) => {
                stack.slots.end = stack.slots.end.max(slots.end);
                stack.near_gaps.extend(near_gaps);
            }
            None => stacks.push(Stack { slots, near_gaps: near_gaps.collect() }),
        }
    }
    stacks
}

impl Stack {
    fn can_drop(&self, drop: usize, network: &Network, taken: &WavelengthMask) -> bool {
        let meets_gap = |&(link, tuning): &(LinkId, Tuning)| {
            let lowered = tuning.at(Wavelength::new(tuning.wavelength().index() - drop));
            network.links()[link.index()].first_unavailable(lowered).is_some()
        };
        !self.slots.clone().any(|slot| taken.contains(Wavelength::new(slot - drop)))
            && !self.near_gaps.iter().any(meets_gap)
    }
}
