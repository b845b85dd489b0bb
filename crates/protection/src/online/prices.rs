//! What a new lightpath costs a live network, in units of link weight.
//!
//! On a fixed grid that is the `congestion` of the channels that it lights. A block on a flexible grid also pays
//! for the free slots that it leaves beside it, for its distance from its end of the spectrum, and for the
//! `fragmentation` that it causes.

use lightpath_model::{
    Channel, FailureId, FibreId, Lightpath, NodeId, Pool, Random, Segment, Shape, Tuning, Wavelength,
};
use lightpath_wavelength::Chunk;
use smallvec::SmallVec;

use super::congestion::Congestion;
use super::fragmentation::Fragmentation;
use crate::ledger::{Load, Role};
use crate::placing::{FibrePrices, FittingBlocks, PlacementTask, Priced, Prices, cheapest_block};

/// The share of a spare channel's price that each failure pays to claim it. It is small, so that it mostly
/// decides ties.
const CLAIM: f64 = 0.01;
/// In typical channels: the price of a free slot next to a block on one fibre, of each slot between the block
/// and its end of the spectrum, and of a unit of fragmentation.
const FREE_NEIGHBOUR: f64 = 0.6;
const DISTANCE: f64 = 0.01;
const FRAGMENTATION: f64 = 30.0;
/// What the last regenerator of a pool costs beyond its own price, in typical blocks.
const LAST_REGENERATOR: f64 = 8.0;
/// A regenerator costs at least this share of a typical block, so that a free one is not taken for nothing.
const LEAST_REGENERATOR: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct LivePrices<'a> {
    pub(super) congestion: &'a Congestion,
    pub(super) fragmentation: Option<&'a Fragmentation>,
}

/// Fragmentation takes the most time, so it is counted for this many blocks of a route at most.
const BLOCKS_COMPARED: usize = 4;

impl LivePrices<'_> {
    /// The share of a lit channel's price that a load pays to join it.
    #[inline]
    fn claim(&self, task: &PlacementTask<'_>, load: Load<'_>) -> f64 {
        let Role::Shared(failures) = load.role() else { return 1.0 };
        let claim = |&failure| CLAIM * (1.0 + 2.0 * self.congestion.busyness(task, failure));
        failures.iter().map(claim).sum::<f64>().min(1.0)
    }

    /// What the channels of a block cost. `dark_slots` are those that it lights on a hop.
    #[inline(always)]
    fn channels_price(
        &self,
        task: &PlacementTask<'_>,
        fibres: &[FibreId],
        slots: usize,
        claim: f64,
        dark_slots: impl Fn(usize) -> usize,
    ) -> f64 {
        let on_hop = |(hop, &fibre): (usize, &FibreId)| {
            let dark = dark_slots(hop) as f64;
            f64::from(self.congestion.slot_price(task, fibre)) * (dark + claim * (slots as f64 - dark))
        };
        fibres.iter().enumerate().map(on_hop).sum()
    }

    /// What its place in the spectrum adds, without the fragmentation. `lit` are the fibres where it lights any slot.
    #[inline(always)]
    fn place_price(&self, task: &PlacementTask<'_>, lit: &[FibreId], block: Tuning, load: Load<'_>) -> f64 {
        let slots = block.range();
        let distance = match task.prefers_high_wavelengths(load) {
            true => task.network.wavelength_limit() - slots.end,
            false => slots.start,
        };
        let free_on = |slot: usize| {
            let free = task.occupancy.free_everywhere(Chunk::of(Wavelength::new(slot)).0);
            lit.iter()
                .map(|fibre| free.get(fibre.index()).map_or(0, |word| word >> (slot % 64) & 1) as u32)
                .sum::<u32>()
        };
        let free_neighbours = free_on(slots.start.wrapping_sub(1)) + free_on(slots.end);
        self.congestion.typical_weight()
            * (DISTANCE * f64::from(distance as u32) + FREE_NEIGHBOUR * f64::from(free_neighbours))
    }

    /// What its fragmentation adds, or anything from `limit` on.
    #[inline(always)]
    fn fragmentation_price(&self, lit: &[FibreId], block: Tuning, limit: f64) -> f64 {
        let Some(fragmentation) = self.fragmentation else { return 0.0 };
        let unit = self.congestion.typical_weight() * FRAGMENTATION;
        unit * f64::from(fragmentation.loss(
            &fragmentation.neighbours(lit),
            block,
            (limit / unit) as f32 * 1.0001,
        ))
    }
}

/// The fibres on which a block lights any slot.
#[inline(always)]
fn lit_fibres(fibres: &[FibreId], dark_slots: impl Fn(usize) -> usize) -> SmallVec<[FibreId; 12]> {
    fibres.iter().enumerate().filter(|&(hop, _)| dark_slots(hop) > 0).map(|(_, &fibre)| fibre).collect()
}

/// Whether the place of a block in the spectrum has a price: it is scarce, and not groomed.
#[inline]
pub(super) fn prices_places(task: &PlacementTask<'_>) -> bool {
    task.network.wavelengths().is_some() && task.network.wavelength_capacity() == 1
}

impl Prices for LivePrices<'_> {
    const EXPOSURES_TRIED: usize = 4;
    const TIES_COMPARED: usize = 8;

    /// In full for the channels that a lightpath lights, and for the lit ones, the part that it takes of them.
    #[inline]
    fn pricer(&self, task: &PlacementTask<'_>, load: Load<'_>) -> impl Fn(&Lightpath, u64) -> f64 {
        let joining = self.congestion.share() * self.claim(task, load);
        move |path, _| {
            let price_on = |&fibre: &FibreId| {
                let is_dark = task.occupancy.is_free(Channel::new(fibre, path.wavelength()));
                self.congestion.price(fibre) * if is_dark { 1.0 } else { joining }
            };
            path.route().fibres().iter().map(price_on).sum()
        }
    }

    #[inline]
    fn weight_limit(&self, task: &PlacementTask<'_>, _: Load<'_>, limit: f64) -> f64 {
        if task.is_plain { self.congestion.weight_limit(limit) } else { limit }
    }

    #[inline]
    fn pressure(&self, task: &PlacementTask<'_>, failure: FailureId, _: &mut Random) -> f64 {
        self.congestion.busyness(task, failure)
    }

    fn by_slot(&self, task: &PlacementTask<'_>, load: Load<'_>, _: &mut Random, prices: &mut FibrePrices) {
        let joining = (self.congestion.share() * self.claim(task, load)) as f32;
        let fibres = (0..task.network.fibre_count()).map(FibreId::new);
        prices.to_light.clear();
        prices.to_light.extend(fibres.map(|fibre| self.congestion.slot_price(task, fibre)));
        prices.to_use.clear();
        prices.to_use.extend(prices.to_light.iter().map(|price| price * joining));
        for price in &mut prices.to_light {
            *price *= 1.0 - joining;
        }
        prices.least_to_light = 1.0 - joining;
        (prices.typical, prices.noise) = (self.congestion.typical_weight() as f32, 0.0);
    }

    fn segment_price(&self, task: &PlacementTask<'_>, segment: Segment<'_>, load: Load<'_>, _: u64) -> f64 {
        let (fibres, block) = (segment.fibres(), segment.tuning());
        let dark_slots = |hop: usize| {
            block
                .wavelengths()
                .filter(|&slot| task.occupancy.is_free(Channel::new(fibres[hop], slot)))
                .count()
        };
        let joining = self.congestion.share() * self.claim(task, load);
        let channels = self.channels_price(task, fibres, block.slots(), joining, dark_slots);
        if !prices_places(task) {
            return channels;
        }
        let lit = lit_fibres(fibres, dark_slots);
        channels
            + self.place_price(task, &lit, block, load)
            + self.fragmentation_price(&lit, block, f64::INFINITY)
    }

    #[inline]
    fn regenerator_price(&self, task: &PlacementTask<'_>, node: NodeId, _: Load<'_>, added: u8) -> f64 {
        let block = self.congestion.typical_weight() * task.shapes().narrowest().slots() as f64;
        let in_use = match task.network.pool(node) {
            Pool::AtMost(most) => ((task.ledger.regenerators_at(node) + 1) as f64 / f64::from(most)).min(1.0),
            _ => 0.0,
        };
        let own = task.regenerator_weight() / task.network.directions() as f64;
        f64::from(added) * (own + block * LAST_REGENERATOR * in_use.powi(4)) + block * LEAST_REGENERATOR
    }

    #[inline(always)]
    fn place_segment(
        &self,
        task: &PlacementTask<'_>,
        fibres: &[FibreId],
        shape: Shape,
        load: Load<'_>,
        mut limit: f64,
    ) -> Option<Priced<Tuning>> {
        if !prices_places(task) {
            let block = shape.at(cheapest_block(task, fibres, shape.slots(), load)?.wavelength);
            return Some(Priced {
                item: block,
                price: self.segment_price(task, Segment::new(fibres, block), load, 0),
            });
        }
        let (slots, claim, shares) =
            (shape.slots(), self.claim(task, load), matches!(load.role(), Role::Shared(_)));
        let least = self.channels_price(task, fibres, slots, claim, |_| 0);
        if least >= limit {
            return None;
        }
        let mut room = FittingBlocks::new(slots);
        room.measure(task, fibres, load, 0..usize::MAX);
        if room.is_empty() {
            return None;
        }
        let mut blocks: SmallVec<[(f64, Wavelength); 16]> = SmallVec::new();
        room.corners().for_each(|first| {
            let price = if shares {
                let dark_slots = |hop| room.dark_slots(hop, first);
                let channels = self.channels_price(task, fibres, slots, claim, dark_slots);
                if channels >= limit {
                    channels
                } else {
                    channels + self.place_price(task, &lit_fibres(fibres, dark_slots), shape.at(first), load)
                }
            } else {
                least + self.place_price(task, fibres, shape.at(first), load)
            };
            if price < limit {
                blocks.push((price, first));
            }
        });
        blocks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut best = None;
        for &(price, first) in blocks.iter().take(BLOCKS_COMPARED) {
            if price >= limit {
                break;
            }
            let lit = shares.then(|| lit_fibres(fibres, |hop| room.dark_slots(hop, first)));
            let price = price
                + self.fragmentation_price(lit.as_deref().unwrap_or(fibres), shape.at(first), limit - price);
            if price < limit {
                (best, limit) = (Some(Priced { item: shape.at(first), price }), price);
            }
        }
        best
    }
}
