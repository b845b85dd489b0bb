//! Lengths, modes, reach and pools, in sizes that make each of them matter on a few hops.

use super::Variation;
use super::pick::Pick;
use crate::{Mode, NetworkBuilder, Pool};

const LENGTHS_KM: &[f64] = &[100.0, 100.0, 200.0, 50.0, 300.0, 0.1, 450.0];
pub(super) const REACHES_KM: &[f64] = &[1000.0, 600.0, 400.0, 300.0, 200.0];
const POOLS: &[Pool] = &[Pool::Unlimited, Pool::Unlimited, Pool::NONE, Pool::AtMost(1), Pool::AtMost(2)];

/// The choices for a whole network, and those that its links and nodes take in turn.
#[derive(Clone, Debug)]
pub(super) struct Optics {
    pub(super) network: [Pick; 4],
    pub(super) elements: [Pick; 11],
}

impl Optics {
    pub(super) fn apply(&self, builder: &mut NetworkBuilder, has: impl Fn(Variation) -> bool) {
        let [guard, reach, modes, cost] = self.network;
        let mut picks = self.elements.into_iter().cycle();
        let mut next = || picks.next().unwrap_or(guard);
        if has(Variation::Modes) || has(Variation::Reach) {
            builder.map_links(|link| link.with_length_km(next().of(LENGTHS_KM)));
        }
        if has(Variation::Reach) && reach.below(4) > 0 {
            builder.reach_km(next().of(REACHES_KM));
        }
        if has(Variation::Widths) {
            builder.guard_slots(guard.of(&[0, 0, 1]));
        }
        if has(Variation::Modes) {
            let all = [
                Mode::new("far", 100.0).with_slots(2).with_reach_km(700.0),
                Mode::new("near", 200.0).with_reach_km(200.0),
                Mode::new("middle", 150.0).with_reach_km(400.0),
                Mode::new("anywhere", 50.0),
            ];
            for mode in all.into_iter().take(1 + modes.below(4)) {
                builder.add_mode(mode);
            }
        }
        if has(Variation::Regenerators) {
            builder.map_nodes(|node| node.with_regenerators(next().of(POOLS)));
            builder.regenerator_cost(cost.of(&[1.0, 0.0, 0.5, 3.0, 20.0]));
        }
    }
}
