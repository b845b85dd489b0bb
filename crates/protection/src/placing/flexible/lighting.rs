//! Cut points, modes and blocks for a given route.

use lightpath_model::{FibreId, Lightpath, NodeId, Route, Segment, Shape, Tuning};

use super::blocks::{FittingBlocks, cheapest_block};
use crate::ledger::Load;
use crate::placing::least_lit::Fitted;
use crate::placing::prices::{Priced, Prices};
use crate::placing::task::PlacementTask;

/// The cheapest way to light a route, regenerated only at nodes that pass `may_cut`. `place` gives some fibres
/// their block of a shape.
#[inline(always)]
pub(crate) fn light_route(
    task: &PlacementTask<'_>,
    prices: &impl Prices,
    route: &Route,
    load: Load<'_>,
    may_cut: impl Fn(NodeId) -> bool,
    mut place: impl FnMut(&[FibreId], Shape) -> Option<Priced<Tuning>>,
) -> Option<Priced<Lightpath>> {
    if !task.allows(route, load) {
        return None;
    }
    let segment = |fibres: &[FibreId], shape| place(fibres, shape).map(|block| (block.price, block.item));
    let regenerator = |node| may_cut(node).then(|| regenerator_price(task, prices, node, load))?;
    let (price, item) = task.shapes().light(task.network, route, segment, regenerator)?;
    Some(Priced { item, price })
}

/// The way to light a route that takes the least weight and the fewest regenerators, with no other price.
#[inline(always)]
pub(crate) fn light_cheapest(task: &PlacementTask<'_>, route: &Route, load: Load<'_>) -> Option<Lightpath> {
    light_by(task, route, load, |fibres, slots| cheapest_block(task, fibres, slots, load))
}

/// The same, where `fit` gives some fibres their block of so many slots.
#[inline(always)]
pub(crate) fn light_by(
    task: &PlacementTask<'_>,
    route: &Route,
    load: Load<'_>,
    mut fit: impl FnMut(&[FibreId], usize) -> Option<Fitted>,
) -> Option<Lightpath> {
    if !task.allows(route, load) {
        return None;
    }
    let segment = |fibres: &[FibreId], shape: Shape| {
        let fitted = fit(fibres, shape.slots())?;
        Some((fitted.weight as f64 * task.network.directions() as f64, shape.at(fitted.wavelength)))
    };
    let regenerator =
        |node| Some(f64::from(task.added_regenerators(node, load)?) * task.regenerator_weight());
    Some(task.shapes().light(task.network, route, segment, regenerator)?.1)
}

/// The weight that a segment lights, if there is room for it.
pub(crate) fn lit_weight(task: &PlacementTask<'_>, segment: Segment<'_>, load: Load<'_>) -> Option<u64> {
    let (first, slots) = (segment.tuning().wavelength(), segment.tuning().range());
    let mut blocks = FittingBlocks::new(slots.len());
    blocks.measure(task, segment.fibres(), load, slots.start / 64..slots.end.div_ceil(64));
    let lit = |(hop, link)| blocks.dark_slots(hop, first) as u64 * u64::from(task.network.weight(link));
    blocks.starts().any(|start| start == first).then(|| segment.links().enumerate().map(lit).sum())
}

/// The price of a lightpath's regenerators, if there is room for them.
pub(crate) fn regenerators_price(
    task: &PlacementTask<'_>,
    prices: &impl Prices,
    path: &Lightpath,
    load: Load<'_>,
) -> Option<f64> {
    path.regenerators(task.network).map(|node| regenerator_price(task, prices, node, load)).sum()
}

#[inline]
pub(super) fn regenerator_price(
    task: &PlacementTask<'_>,
    prices: &impl Prices,
    node: NodeId,
    load: Load<'_>,
) -> Option<f64> {
    Some(prices.regenerator_price(task, node, load, task.added_regenerators(node, load)?))
}
