//! The cheapest block on a flexible grid, when taken slots can be had for the priority of their holders.
//!
//! A block pays each holder that it meets once. Along a route, a holder is new on a hop unless it has the same slot
//! on the hop before. Within a block, it is new on a slot unless it has the slot below. Both are comparisons of whole
//! rows of the table, so all blocks of a route are priced in a few vector instructions. The routes are drawn at
//! random, mostly short ones by the table's lengths.

use lightpath_model::{Hop, Lightpath, LinkSet, Network, NodeId, Random, Route, Shape};
use smallvec::SmallVec;

use super::eviction_search::{BARRED, LANES};
use super::table::Table;

/// A step that adds this length is a quarter as likely as one that adds none.
const DETOUR: f32 = 6.0;

/// Reusable scratch space, with a number for each lane.
#[derive(Clone, Default)]
pub(super) struct BlockBids {
    /// The priorities of the holders of each slot, and of those whose block starts there.
    holding: Vec<i16>,
    starting: Vec<i16>,
}

impl BlockBids {
    /// A route on one of its cheapest blocks, with the priorities that it must pay.
    pub(super) fn cheapest(
        &mut self,
        table: &Table,
        route: &Route,
        shape: Shape,
        random: &mut Random,
    ) -> Option<(Lightpath, i16)> {
        let lanes = table.blocks * LANES;
        let starts = (table.wavelengths.len() + 1).checked_sub(shape.slots())?;
        for row in [&mut self.holding, &mut self.starting] {
            row.clear();
            row.resize(lanes, 0);
        }
        let mut before: Option<&[i16]> = None;
        for fibre in route.fibres() {
            let [priorities, holders] = [&table.priorities, &table.holders]
                .map(|cells| &cells.as_flattened()[fibre.index() * lanes..][..lanes]);
            self.add_hop(priorities, holders, before);
            before = Some(holders);
        }
        let prices = &mut self.holding[..starts];
        for offset in 1..shape.slots() {
            for (price, more) in prices.iter_mut().zip(&self.starting[offset..]) {
                *price = price.saturating_add(*more);
            }
        }
        let least = prices.iter().copied().min().filter(|&least| least < BARRED)?;
        let ties = prices.iter().filter(|&&price| price == least).count();
        let (lane, _) =
            prices.iter().enumerate().filter(|&(_, &price)| price == least).nth(random.below(ties))?;
        Some((Lightpath::tuned(route.clone(), shape.at(table.wavelengths[lane])), least))
    }

    #[inline(always)]
    fn add_hop(&mut self, priorities: &[i16], holders: &[i16], before: Option<&[i16]>) {
        let (lanes, has_before) = (priorities.len(), before.is_some());
        let (holding, starting) = (&mut self.holding[..lanes], &mut self.starting[..lanes]);
        let (holders, before) = (&holders[..lanes], &before.unwrap_or(holders)[..lanes]);
        // Nobody holds a barred slot, so it is never paid for already.
        let due = |lane: usize| {
            priorities[lane]
                & -i16::from(!(has_before & (holders[lane] == before[lane]) & (holders[lane] != 0)))
        };
        holding[0] = holding[0].saturating_add(due(0));
        for lane in 1..lanes {
            let is_new = -i16::from((holders[lane] != holders[lane - 1]) | (holders[lane] == 0));
            holding[lane] = holding[lane].saturating_add(due(lane));
            starting[lane] = starting[lane].saturating_add(due(lane) & is_new);
        }
    }
}

/// A random walk to `to` of at most `longest`, by the table's lengths.
pub(super) fn draw_route(
    table: &Table,
    network: &Network,
    [from, to]: [NodeId; 2],
    avoided: &LinkSet,
    longest: i32,
    random: &mut Random,
) -> Option<Route> {
    let (remaining, mut route, mut here) = (table.remaining(to), Route::new(), from);
    let mut slack = longest - i32::from(remaining[from.index()]);
    let mut visited: SmallVec<[NodeId; 32]> = SmallVec::new();
    while here != to {
        visited.push(here);
        let (mut total, mut choice): (f32, Option<(&Hop, i32)>) = (0.0, None);
        for hop in network.hops_from(here) {
            let detour = i32::from(table.lengths[hop.fibre.index()]) + i32::from(remaining[hop.to.index()])
                - i32::from(remaining[here.index()]);
            if detour <= slack && !visited.contains(&hop.to) && !avoided.contains(hop.fibre.link()) {
                let odds = (1.0 + detour as f32 / DETOUR).powi(-2);
                total += odds;
                if random.unit() as f32 * total <= odds {
                    choice = Some((hop, detour));
                }
            }
        }
        let (hop, detour) = choice?;
        route.push(hop.fibre);
        (here, slack) = (hop.to, slack - detour);
    }
    Some(route)
}
