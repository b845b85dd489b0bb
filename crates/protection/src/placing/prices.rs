use lightpath_model::{FailureId, FibreId, Lightpath, LinkId, NodeId, Random, Segment, Shape, Tuning};

use super::task::PlacementTask;
use crate::ledger::Load;

/// What a caller minimises when it places a connection.
pub(crate) trait Prices {
    /// The sets of unprotected failures to try for each working route.
    const EXPOSURES_TRIED: usize;
    /// The lightpaths that light equally much and are compared by price.
    const TIES_COMPARED: usize;

    /// What gives the price of a lightpath with this load, from the weight that it lights one way.
    fn pricer(&self, task: &PlacementTask<'_>, load: Load<'_>) -> impl Fn(&Lightpath, u64) -> f64;

    /// A weight that a lightpath with this load must light less than, to be worth a look below `limit`.
    fn weight_limit(&self, task: &PlacementTask<'_>, load: Load<'_>, limit: f64) -> f64;

    /// Of the failures that may stay unprotected, those with the most pressure are left out first.
    fn pressure(&self, task: &PlacementTask<'_>, failure: FailureId, random: &mut Random) -> f64;

    /// Writes each fibre's prices for this load, if they are to steer the route, and says whether it did.
    /// Otherwise the route lights the least weight, and prices only decide among such routes.
    fn by_fibre(
        &self,
        task: &PlacementTask<'_>,
        load: Load<'_>,
        random: &mut Random,
        prices: &mut FibrePrices,
    ) -> bool {
        let _ = (task, load, random, prices);
        false
    }

    /// Writes the prices of one slot on each fibre, for the search on a flexible grid.
    fn by_slot(
        &self,
        task: &PlacementTask<'_>,
        load: Load<'_>,
        random: &mut Random,
        prices: &mut FibrePrices,
    );

    /// The price of one segment, which lights `weight` one way.
    fn segment_price(
        &self,
        task: &PlacementTask<'_>,
        segment: Segment<'_>,
        load: Load<'_>,
        weight: u64,
    ) -> f64;

    /// The price of regenerating at a node, where that adds so many regenerators.
    fn regenerator_price(&self, task: &PlacementTask<'_>, node: NodeId, load: Load<'_>, added: u8) -> f64;

    /// The best block of a shape on some fibres. It need not return one that is priced at `limit` or more.
    fn place_segment(
        &self,
        task: &PlacementTask<'_>,
        fibres: &[FibreId],
        shape: Shape,
        load: Load<'_>,
        limit: f64,
    ) -> Option<Priced<Tuning>>;
}

/// What one lightpath pays on each fibre. Single precision is enough to steer by.
#[derive(Clone, Debug, Default)]
pub(crate) struct FibrePrices {
    /// For any channel. Infinity bars the fibre.
    pub(crate) to_use: Vec<f32>,
    /// On top of that, for a channel that was dark.
    pub(crate) to_light: Vec<f32>,
    /// No fibre's `to_light` is below this.
    pub(crate) least_to_light: f32,
    /// The price of lighting a typical channel.
    pub(crate) typical: f32,
    /// What these prices may add up to beyond the true ones, by chance put into them.
    pub(crate) noise: f32,
}

impl FibrePrices {
    #[inline]
    pub(super) fn bar(&mut self, links: impl Iterator<Item = LinkId>) {
        for fibre in links.flat_map(LinkId::fibres) {
            self.to_use[fibre.index()] = f32::INFINITY;
        }
    }
}

/// Something with its price.
#[derive(Clone, Debug)]
pub(crate) struct Priced<T> {
    pub(crate) item: T,
    pub(crate) price: f64,
}

/// The median of some link weights, or 1. Unlike their mean, it is not moved by a few very dear links.
pub(crate) fn typical_weight(weights: impl Iterator<Item = u32>) -> f64 {
    let mut weights: Vec<u32> = weights.collect();
    let middle = weights.len() / 2;
    if weights.is_empty() { 1.0 } else { f64::from(*weights.select_nth_unstable(middle).1) }
}

/// The most whole weight below `limit`, if there is any.
#[inline]
pub(super) fn weight_below(limit: f64) -> Option<u64> {
    let whole = limit as u64;
    (limit > 0.0).then(|| whole - u64::from(whole as f64 == limit))
}
