//! A route and a wavelength together.

use lightpath_model::{Channel, FibreId, Lightpath, LinkSet, NodeId, Random, Route};
use lightpath_wavelength::{LayeredQuery, LayeredSearch};
use smallvec::SmallVec;

use super::best_first::BestFirst;
use super::flexible::{BlockSearch, light_route};
use super::least_lit::fit_cheapest;
use super::prices::{FibrePrices, Priced, Prices, weight_below};
use super::task::PlacementTask;
use crate::ledger::Load;

/// The paths of a search on a flexible grid that are fitted exactly.
const PATHS_FITTED: usize = 3;
/// By how much that search may overstate a price, in typical blocks.
const SEARCH_SLACK: f32 = 0.2;

/// Finds the cheapest single lightpath in a ledger. It is reusable scratch space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Finder {
    /// The links that the next search keeps off.
    pub(crate) avoided: LinkSet,
    /// A route that the next search on a flexible grid tries first. It may be empty.
    pub(crate) hint: Route,
    layered: LayeredSearch,
    blocks: BlockSearch,
    best_first: BestFirst,
    fibre_prices: FibrePrices,
}

impl Finder {
    /// The cheapest lightpath for a load that is priced below `limit` and that `suits`. Among equals it
    /// takes the first with the fewest hops.
    pub(crate) fn cheapest<P: Prices>(
        &mut self,
        task: &PlacementTask<'_>,
        prices: &P,
        load: Load<'_>,
        limit: f64,
        random: &mut Random,
        mut suits: impl FnMut(&Lightpath) -> bool,
    ) -> Option<Priced<Lightpath>> {
        if limit <= 0.0 {
            return None;
        }
        if !task.is_plain {
            return self.cheapest_flexible(task, prices, load, limit, random, suits);
        }
        let (price_of, mut best) = (prices.pricer(task, load), None::<Priced<Lightpath>>);
        let mut compare = |path: Lightpath, weight: u64| {
            let price = price_of(&path, weight);
            let rank = (price, path.route().len());
            let wins = best.as_ref().is_none_or(|best| rank < (best.price, best.item.route().len()));
            if price < limit && wins && suits(&path) {
                best = Some(Priced { item: path, price });
            }
        };
        if let Some(routes) = task.routes {
            for route in routes.iter().filter(|route| self.is_open(route)) {
                if let Some(fitted) = fit_cheapest(task, route, load) {
                    compare(fitted.on(route), fitted.weight);
                }
            }
        } else if prices.by_fibre(task, load, random, &mut self.fibre_prices) {
            let path = self.by_price(task, load, limit, random)?;
            let weight = dark_weight(task, &path);
            compare(path, weight);
        } else {
            let weight = self.by_weight(task, load, weight_below(prices.weight_limit(task, load, limit))?)?;
            for path in self.layered.found().take(P::TIES_COMPARED) {
                compare(path, weight);
            }
        }
        best
    }

    #[inline(never)]
    fn cheapest_flexible(
        &mut self,
        task: &PlacementTask<'_>,
        prices: &impl Prices,
        load: Load<'_>,
        mut limit: f64,
        random: &mut Random,
        mut suits: impl FnMut(&Lightpath) -> bool,
    ) -> Option<Priced<Lightpath>> {
        let mut best = None;
        // It returns the new limit.
        let mut compare = |route: &Route, cuts: Option<&[NodeId]>, limit: f64| {
            let place = |fibres: &[FibreId], shape| prices.place_segment(task, fibres, shape, load, limit);
            let may_cut = |node| cuts.is_none_or(|cuts| cuts.contains(&node));
            match light_route(task, prices, route, load, may_cut, place) {
                Some(path) if path.price < limit && suits(&path.item) => best.insert(path).price,
                _ => limit,
            }
        };
        if let Some(routes) = task.routes {
            for route in routes.iter().filter(|route| self.is_open(route)) {
                limit = compare(route, None, limit);
            }
            return best;
        }
        let mut fitted: SmallVec<[_; 4]> = SmallVec::new();
        if !self.hint.is_empty() && self.is_open(&self.hint) && !task.network.has_regenerators() {
            limit = compare(&self.hint, None, limit);
            fitted.push((self.hint.clone(), SmallVec::new()));
        }
        prices.by_slot(task, load, random, &mut self.fibre_prices);
        self.fibre_prices.bar(self.avoided.iter().chain(task.allowance.barred_links(task.network)));
        let slot_prices = &self.fibre_prices;
        let slack = (slot_prices.noise + SEARCH_SLACK * slot_prices.typical)
            * task.shapes().narrowest().slots() as f32;
        self.blocks.start(task, prices, load, slot_prices, limit as f32 + slack);
        for _ in 0..PATHS_FITTED {
            if !self.blocks.advance(task, slot_prices, limit as f32 + slack) {
                break;
            }
            let found = self.blocks.found();
            if !fitted.contains(&found) {
                limit = compare(&found.0, Some(&found.1), limit);
                fitted.push(found);
            }
        }
        best
    }

    fn is_open(&self, route: &Route) -> bool {
        !route.links().any(|link| self.avoided.contains(link))
    }

    /// Runs the layered search for the lightpaths that light the least weight, and returns that weight.
    fn by_weight(&mut self, task: &PlacementTask<'_>, load: Load<'_>, most: u64) -> Option<u64> {
        let mut query = LayeredQuery::new(task.from, task.to)
            .avoiding(&self.avoided)
            .within(task.allowed)
            .with_distances(task.distances)
            .at_most(most);
        if task.prefers_high_wavelengths(load) {
            query = query.highest_first();
        }
        self.layered.run(task.occupancy, &task.ledger.sharing(load), &query)
    }

    fn by_price(
        &mut self,
        task: &PlacementTask<'_>,
        load: Load<'_>,
        limit: f64,
        random: &mut Random,
    ) -> Option<Lightpath> {
        self.fibre_prices.bar(self.avoided.iter());
        let limit = (limit as f32).next_up() + self.fibre_prices.noise;
        self.best_first.start(task, load, &self.fibre_prices, limit, 0);
        if !self.best_first.advance(task, &self.fibre_prices, limit) {
            return None;
        }
        self.best_first.lightpath(|choices| random.below(choices))
    }
}

/// The weight of the channels of a lightpath that are dark.
fn dark_weight(task: &PlacementTask<'_>, path: &Lightpath) -> u64 {
    let is_dark = |fibre: &&_| task.occupancy.is_free(Channel::new(**fibre, path.wavelength()));
    path.route()
        .fibres()
        .iter()
        .filter(is_dark)
        .map(|fibre| u64::from(task.network.weight(fibre.link())))
        .sum()
}
