//! What a new lightpath costs a live network, in units of link weight.
//!
//! On a fixed grid that is the `congestion` of the channels that it lights. A block on a flexible grid also pays
//! for the free slots that it leaves beside it, for its distance from its end of the spectrum, and for the
//! `fragmentation` that it causes.

use lightpath_model::{
    Channel, FailureId, FibreId, Lightpath, NodeId, Pool, Random, Segment, Shape, Tuning, Wavelength,
};
use smallvec::SmallVec;

use super::congestion::Congestion;
use super::fragmentation::Fragmentation;
use crate::ledger::{Load, Role};
use crate::placing::{FibrePrices, Priced, Prices, Room, Want, cheapest_block};

/// The share of a spare channel's price that each failure pays to claim it. It is small, so that it mostly
/// decides ties.
const CLAIM: f64 = 0.01;
/// In typical channels: the price of a free slot next to a block on one fibre, of each slot between the block
/// and its end of the spectrum, and of a unit of fragmentation.
const FREE_NEIGHBOUR: f64 = 1.0;
const DISTANCE: f64 = 0.02;
const FRAGMENTATION: f64 = 10.0;
/// What the last regenerator of a pool costs beyond its own price, in typical blocks.
const LAST_REGENERATOR: f64 = 8.0;
/// A regenerator costs at least this share of a typical block, so that a free one is not taken for nothing.
const LEAST_REGENERATOR: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct LivePrices<'a> {
    pub(super) congestion: &'a Congestion,
    pub(super) fragmentation: Option<&'a Fragmentation>,
}

/// One hop of a segment, before it has a block.
#[derive(Clone, Copy)]
struct PricedHop {
    fibre: FibreId,
    slot_price: f64,
}

impl LivePrices<'_> {
    /// The share of a lit channel's price that a load pays to join it.
    #[inline]
    fn claim(&self, want: &Want<'_>, load: Load<'_>) -> f64 {
        let Role::Shared(failures) = load.role() else { return 1.0 };
        let claim = |&failure| CLAIM * (1.0 + 2.0 * self.congestion.busyness(want, failure));
        failures.iter().map(claim).sum::<f64>().min(1.0)
    }

    #[inline(always)]
    fn hops(&self, want: &Want<'_>, fibres: &[FibreId]) -> SmallVec<[PricedHop; 12]> {
        let mut hops = SmallVec::new();
        for &fibre in fibres {
            hops.push(PricedHop { fibre, slot_price: self.congestion.slot_price(want, fibre).into() });
        }
        hops
    }

    /// A block's price, or anything from `limit` on. `dark_slots` are those that it lights on a hop.
    #[inline(always)]
    fn block_price(
        &self,
        want: &Want<'_>,
        hops: &[PricedHop],
        block: Tuning,
        load: Load<'_>,
        claim: f64,
        dark_slots: impl Fn(usize) -> usize,
        limit: f64,
    ) -> f64 {
        let (slots, typical) = (block.range(), self.congestion.typical_weight());
        let distance = match want.prefers_high_wavelengths(load) {
            true => want.network.wavelength_limit() - slots.end,
            false => slots.start,
        };
        let (mut price, mut lights_any) = (typical * DISTANCE * distance as f64, false);
        for (position, hop) in hops.iter().enumerate() {
            let dark = dark_slots(position);
            price += hop.slot_price * (dark as f64 + claim * (slots.len() - dark) as f64);
            if dark > 0 {
                let is_free = |slot| want.occupancy.is_free(Channel::new(hop.fibre, Wavelength::new(slot)));
                let free_sides =
                    u8::from(is_free(slots.start.wrapping_sub(1))) + u8::from(is_free(slots.end));
                price += typical * FREE_NEIGHBOUR * f64::from(free_sides);
                lights_any = true;
            }
        }
        let Some(fragmentation) = self.fragmentation.filter(|_| price < limit && lights_any) else {
            return price;
        };
        let lit = hops.iter().enumerate().filter(|&(position, _)| dark_slots(position) > 0);
        let (neighbours, unit) =
            (fragmentation.neighbours(lit.map(|(_, hop)| hop.fibre)), typical * FRAGMENTATION);
        price
            + unit
                * f64::from(fragmentation.loss(
                    &neighbours,
                    block,
                    (((limit - price) / unit) as f32).next_up(),
                ))
    }
}

/// Whether the place of a block in the spectrum has a price: it is scarce, and not groomed.
#[inline]
pub(super) fn prices_places(want: &Want<'_>) -> bool {
    want.network.wavelengths().is_some() && want.network.wavelength_capacity() == 1
}

impl Prices for LivePrices<'_> {
    const EXPOSURES_TRIED: usize = 4;
    const TIES_COMPARED: usize = 8;

    /// In full for the channels that a lightpath lights, and for the lit ones, the part that it takes of them.
    #[inline]
    fn pricer(&self, want: &Want<'_>, load: Load<'_>) -> impl Fn(&Lightpath, u64) -> f64 {
        let joining = self.congestion.share() * self.claim(want, load);
        move |path, _| {
            let price_on = |&fibre: &FibreId| {
                let is_dark = want.occupancy.is_free(Channel::new(fibre, path.wavelength()));
                self.congestion.price(fibre) * if is_dark { 1.0 } else { joining }
            };
            path.route().fibres().iter().map(price_on).sum()
        }
    }

    #[inline]
    fn weight_limit(&self, want: &Want<'_>, _: Load<'_>, limit: f64) -> f64 {
        if want.is_plain { self.congestion.weight_limit(limit) } else { limit }
    }

    #[inline]
    fn pressure(&self, want: &Want<'_>, failure: FailureId, _: &mut Random) -> f64 {
        self.congestion.busyness(want, failure)
    }

    fn by_slot(&self, want: &Want<'_>, load: Load<'_>, _: &mut Random, prices: &mut FibrePrices) {
        let joining = (self.congestion.share() * self.claim(want, load)) as f32;
        let fibres = (0..want.network.fibre_count()).map(FibreId::new);
        prices.to_light.clear();
        prices.to_light.extend(fibres.map(|fibre| self.congestion.slot_price(want, fibre)));
        prices.to_use.clear();
        prices.to_use.extend(prices.to_light.iter().map(|price| price * joining));
        for price in &mut prices.to_light {
            *price *= 1.0 - joining;
        }
        prices.least_to_light = 1.0 - joining;
        (prices.typical, prices.noise) = (self.congestion.typical_weight() as f32, 0.0);
    }

    fn segment_price(&self, want: &Want<'_>, segment: Segment<'_>, load: Load<'_>, _: u64) -> f64 {
        let (hops, block) = (self.hops(want, segment.fibres()), segment.tuning());
        let dark_slots = |hop: usize| {
            block
                .wavelengths()
                .filter(|&slot| want.occupancy.is_free(Channel::new(hops[hop].fibre, slot)))
                .count()
        };
        let joining = self.congestion.share() * self.claim(want, load);
        if prices_places(want) {
            return self.block_price(want, &hops, block, load, joining, dark_slots, f64::INFINITY);
        }
        let lit = |dark: usize| dark as f64 + joining * (block.slots() - dark) as f64;
        hops.iter().enumerate().map(|(position, hop)| hop.slot_price * lit(dark_slots(position))).sum()
    }

    #[inline]
    fn regenerator_price(&self, want: &Want<'_>, node: NodeId, _: Load<'_>, added: u8) -> f64 {
        let block = self.congestion.typical_weight() * want.shapes.narrowest().slots() as f64;
        let in_use = match want.network.pool(node) {
            Pool::AtMost(most) => ((want.ledger.regenerators_at(node) + 1) as f64 / f64::from(most)).min(1.0),
            _ => 0.0,
        };
        let own = want.regenerator_weight() / want.network.directions() as f64;
        f64::from(added) * (own + block * LAST_REGENERATOR * in_use.powi(4)) + block * LEAST_REGENERATOR
    }

    #[inline]
    fn place_segment(
        &self,
        want: &Want<'_>,
        fibres: &[FibreId],
        shape: Shape,
        load: Load<'_>,
        mut limit: f64,
    ) -> Option<Priced<Tuning>> {
        if !prices_places(want) {
            let block = shape.at(cheapest_block(want, fibres, shape.slots(), load)?.wavelength);
            return Some(Priced {
                item: block,
                price: self.segment_price(want, Segment::new(fibres, block), load, 0),
            });
        }
        let (hops, claim) = (self.hops(want, fibres), self.claim(want, load));
        if hops.iter().map(|hop| hop.slot_price).sum::<f64>() * claim * shape.slots() as f64 >= limit {
            return None;
        }
        let (room, mut best) = (Room::along(want, fibres, shape.slots(), load, 0..usize::MAX), None);
        let shares = matches!(load.role(), Role::Shared(_));
        for first in room.corners() {
            let dark_slots = |hop| if shares { room.dark_slots(hop, first) } else { shape.slots() };
            let price = self.block_price(want, &hops, shape.at(first), load, claim, dark_slots, limit);
            if price < limit {
                (best, limit) = (Some(Priced { item: shape.at(first), price }), price);
            }
        }
        best
    }
}
