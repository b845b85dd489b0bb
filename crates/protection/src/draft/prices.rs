use lightpath_model::{FailureId, FibreId, Lightpath, Network, NodeId, Random, Segment, Shape, Tuning};

use super::state::Draft;
use super::tolls::Tolls;
use crate::ledger::{Load, Role};
use crate::placing::{FibrePrices, PlacementTask, Priced, Prices, cheapest_block};

/// What a working path that spreads pays on a link with the mean load, as a share of its weight.
const SPREADING: f64 = 0.07;
/// What a hop costs in a search that has no tolls, in typical slots, so that a backup does not wander for nothing.
const HOP_SHARE: f64 = 0.02;

/// The prices of planning, in units of link weight: what a lightpath lights in all directions, plus the
/// ledger's strain, the draft's tolls, and the price of primary sharing.
#[derive(Clone, Copy)]
pub(crate) struct DraftPrices<'a, 'p> {
    pub(super) draft: &'a Draft<'p>,
    /// The toll that the backup is assumed to pay at least, which tightens the searches.
    pub(super) least_backup_toll: f64,
    pub(crate) spreads: bool,
}

/// What a working path pays on a fibre beyond what it lights.
///
/// Spare capacity follows the failures that cut the most working paths. So before there are tolls to
/// go by, a working path that `spreads` pays by the square of a link's load over the mean.
struct Surcharge<'a> {
    network: &'a Network,
    tolls: Option<&'a Tolls>,
    loads: &'a [u32],
    per_square: f64,
    sharing_price: f64,
    slots: f64,
}

impl Surcharge<'_> {
    #[inline(always)]
    fn on(&self, fibre: FibreId) -> f64 {
        let toll = self.tolls.map_or(0.0, |tolls| tolls.on_working_fibre(fibre));
        let (load, back) = (self.loads[fibre.index()], self.loads[fibre.reversed().index()]);
        let crowding =
            self.per_square * f64::from(load + back).powi(2) * f64::from(self.network.weight(fibre.link()));
        (f64::from(toll) + crowding) * self.slots + if load > 0 { self.sharing_price } else { 0.0 }
    }

    #[inline]
    fn along(&self, fibres: &[FibreId]) -> f64 {
        fibres.iter().map(|&fibre| self.on(fibre)).sum()
    }
}

impl DraftPrices<'_, '_> {
    #[inline]
    fn working_surcharge(&self, slots: f64) -> Surcharge<'_> {
        let (network, (loads, mean)) = (self.draft.network(), self.draft.working_loads());
        let directions = network.directions() as f64;
        Surcharge {
            network,
            tolls: self.draft.tolls.as_deref(),
            loads,
            per_square: if self.spreads {
                SPREADING * directions / f64::from(4.0 * mean * mean)
            } else {
                0.0
            },
            sharing_price: self.draft.problem.sharing_price * directions,
            slots,
        }
    }

    /// Prices at which a dark channel costs its weight, and any channel a surcharge.
    fn weights_and(&self, surcharge: impl Fn(FibreId) -> f64, prices: &mut FibrePrices) {
        let (problem, network) = (self.draft.problem, self.draft.network());
        let fibres = (0..network.fibre_count()).map(FibreId::new);
        let weight = |fibre: FibreId| network.weight(fibre.link()) as f32 * network.directions() as f32;
        prices.to_use.clear();
        prices.to_use.extend(fibres.clone().map(|fibre| surcharge(fibre) as f32));
        prices.to_light.clear();
        prices.to_light.extend(fibres.map(weight));
        prices.least_to_light = network.directions() as f32;
        (prices.typical, prices.noise) = (problem.slot_price() as f32, 0.0);
    }
}

impl Prices for DraftPrices<'_, '_> {
    const EXPOSURES_TRIED: usize = 2;
    const TIES_COMPARED: usize = 12;

    #[inline]
    fn pricer(&self, task: &PlacementTask<'_>, load: Load<'_>) -> impl Fn(&Lightpath, u64) -> f64 {
        move |path, weight| {
            let surcharge = match (load.role(), &self.draft.tolls) {
                (Role::Working, _) => self.working_surcharge(1.0).along(path.route().fibres()),
                (Role::Shared(failures), Some(tolls)) => {
                    tolls.on_backup_fibres(path.route().fibres(), failures)
                }
                (_, Some(tolls)) => tolls.on_steady_fibres(path.route().fibres()),
                _ => 0.0,
            };
            weight as f64 * task.network.directions() as f64
                + task.ledger.added_strain(path, load)
                + surcharge
        }
    }

    #[inline]
    fn weight_limit(&self, task: &PlacementTask<'_>, load: Load<'_>, limit: f64) -> f64 {
        let tolls = self.draft.tolls.as_ref().filter(|_| !matches!(load.role(), Role::Shared(_)));
        let per_weight = 1.0 + tolls.map_or(0.0, |tolls| tolls.least_working_rate());
        (limit - self.least_backup_toll) / (per_weight * task.network.directions() as f64)
    }

    fn pressure(&self, _: &PlacementTask<'_>, _: FailureId, random: &mut Random) -> f64 {
        random.unit()
    }

    fn by_fibre(
        &self,
        task: &PlacementTask<'_>,
        load: Load<'_>,
        random: &mut Random,
        prices: &mut FibrePrices,
    ) -> bool {
        match (load.role(), &self.draft.tolls) {
            (Role::Shared(failures), Some(tolls)) if tolls.steers_backups => {
                tolls.backup_prices(failures, random, prices);
            }
            (Role::Working, tolls)
                if self.draft.problem.sharing_price > 0.0 || self.spreads || tolls.is_some() =>
            {
                let slots = task.shapes().narrowest().slots() as f64;
                let surcharge = self.working_surcharge(slots);
                self.weights_and(|fibre| surcharge.on(fibre) * slots.recip(), prices);
            }
            _ => return false,
        }
        true
    }

    fn by_slot(
        &self,
        task: &PlacementTask<'_>,
        load: Load<'_>,
        random: &mut Random,
        prices: &mut FibrePrices,
    ) {
        if !self.by_fibre(task, load, random, prices) {
            let per_hop = HOP_SHARE * self.draft.problem.slot_price();
            self.weights_and(|_| per_hop, prices);
            prices.noise = (per_hop * task.network.node_count().min(32) as f64) as f32;
        }
    }

    #[inline]
    fn segment_price(
        &self,
        task: &PlacementTask<'_>,
        segment: Segment<'_>,
        load: Load<'_>,
        weight: u64,
    ) -> f64 {
        let (fibres, slots) = (segment.fibres(), segment.tuning().slots() as f64);
        if task.network.wavelength_capacity() > 1 {
            return self.pricer(task, load)(&Lightpath::from_segments([segment]), weight);
        }
        let surcharge = match (load.role(), &self.draft.tolls) {
            (Role::Working, _) => self.working_surcharge(slots).along(fibres),
            (Role::Shared(failures), Some(tolls)) => tolls.on_backup_fibres(fibres, failures) * slots,
            (_, Some(tolls)) => tolls.on_steady_fibres(fibres) * slots,
            _ => 0.0,
        };
        weight as f64 * task.network.directions() as f64 + surcharge
    }

    #[inline]
    fn regenerator_price(&self, _: &PlacementTask<'_>, node: NodeId, load: Load<'_>, added: u8) -> f64 {
        let toll = self.draft.tolls.as_ref().map_or(0.0, |tolls| tolls.on_regenerator(node, load.role()));
        f64::from(added) * self.draft.problem.regenerator_weight + toll
    }

    #[inline]
    fn place_segment(
        &self,
        task: &PlacementTask<'_>,
        fibres: &[FibreId],
        shape: Shape,
        load: Load<'_>,
        _: f64,
    ) -> Option<Priced<Tuning>> {
        let fitted = cheapest_block(task, fibres, shape.slots(), load)?;
        let block = shape.at(fitted.wavelength);
        Some(Priced {
            item: block,
            price: self.segment_price(task, Segment::new(fibres, block), load, fitted.weight),
        })
    }
}
