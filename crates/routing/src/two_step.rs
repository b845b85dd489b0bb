use lightpath_model::{Budget, FibreId, Route};

use crate::disjoint::has_shared_risk;
use crate::queue::MAX_WEIGHT;
use crate::{
    Bhandari, Dijkstra, ExactRouter, PairRouter, PathRouter, RoutePair, RouteQuery, RoutingError,
    RoutingScratch, fixed,
};

/// What the busiest fibre costs on top of its link's weight, as a multiple of that.
const SURCHARGE: u64 = 2;
/// Steps in which the surcharge rises.
const STEPS: u64 = 256;

/// The cheapest route when busy fibres cost more, in `O(m log n)`.
///
/// A fibre costs its link's weight times `1 + 2 (load / peak)⁴`, where `peak` is the highest of the
/// query's [loads](RouteQuery::with_loads). So routes stay short, and bend only round the fibres that
/// decide how many wavelengths are needed. Without loads it is [`Dijkstra`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LoadAware;

impl PathRouter for LoadAware {
    fn name(&self) -> &str {
        "load-aware"
    }

    fn route(&self, query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Result<Route, RoutingError> {
        let (network, peak) = (query.network(), query.peak_load());
        if peak == 0 {
            return Dijkstra.route(query, scratch);
        }
        query.check_without_reach()?;
        let heaviest = match network.has_uniform_weights() {
            true => 1,
            false => network.link_ids().map(|link| network.weight(link)).max().unwrap_or(1),
        };
        // Prices are whole numbers, shifted down where the dearest would not fit the queue.
        let divisor = (u64::from(heaviest) * STEPS * (1 + SURCHARGE)).div_ceil(MAX_WEIGHT);
        let (shift, scale) = (divisor.next_power_of_two().ilog2(), 1.0 / peak as f32);
        let price = |fibre: FibreId, weight: u64| {
            let share = query.load(fibre) as f32 * scale;
            let surcharge = ((share * share) * (share * share) * (STEPS * SURCHARGE) as f32) as u32;
            ((weight * (STEPS + u64::from(surcharge))) >> shift).max(1)
        };
        let route = if query.routes().is_some() {
            let total = |route: &&Route| -> u64 {
                route.fibres().iter().map(|&fibre| price(fibre, network.weight(fibre.link()).into())).sum()
            };
            fixed::open_routes(query).min_by_key(total).cloned()
        } else {
            let price = |fibre: FibreId, weight| (!query.avoids(fibre.link())).then(|| price(fibre, weight));
            scratch.tree.grow_by(network, query.to(), Some(query.from()), price, |_| 0);
            scratch.tree.route_from(query.from())
        };
        route.ok_or(RoutingError::NoRoute)
    }
}

/// Xin and Rouskas' two-step routing: one route, and then another that avoids all that fails with it.
///
/// It takes two searches of its path router, by default [`LoadAware`]. When the first route leaves no
/// second, it falls back on [`Bhandari`], or on [`ExactRouter`] if a risk holds several links. So it
/// finds a pair whenever they do, though not always the cheapest.
///
/// ```
/// use lightpath_model::{Budget, Link, Network};
/// use lightpath_routing::{PairRouter, RouteQuery, RoutingScratch, TwoStep};
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let [_, second, third] = ["1", "2", "3"].map(|name| builder.add_link(Link::new(name, a, b)));
/// let network = builder.build()?;
///
/// let query = RouteQuery::new(&network, a, b).with_loads(&[9, 0, 2, 0, 5, 0]);
/// let pair = TwoStep::new().pair(&query, &mut RoutingScratch::new(), &Budget::new())?;
/// assert!(pair.working().links().eq([second]) && pair.backup().links().eq([third]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TwoStep<R = LoadAware> {
    router: R,
}

impl TwoStep {
    /// Two steps of [`LoadAware`].
    pub fn new() -> Self {
        Self::default()
    }
}

impl<R: PathRouter> TwoStep<R> {
    /// Takes each step with this router.
    pub fn with_path_router<S: PathRouter>(self, router: S) -> TwoStep<S> {
        TwoStep { router }
    }

    fn step(&self, query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Result<Route, RoutingError> {
        let route = self.router.route(query, scratch)?;
        query.check_route(&route)?;
        Ok(route)
    }

    fn steps(&self, query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Result<RoutePair, RoutingError> {
        let (network, first) = (query.network(), self.step(query, scratch)?);
        let mut barred = std::mem::take(&mut scratch.barred);
        barred.clear();
        if let Some(avoided) = query.avoided() {
            barred.extend(avoided.iter());
        }
        network.failures_hitting(&first, &mut scratch.failures);
        barred.insert_cut_by(network, &scratch.failures);
        let second = self.step(&query.avoiding(&barred), scratch);
        scratch.barred = barred;
        Ok(RoutePair::ordered(network, first, second?))
    }
}

impl<R: PathRouter> PairRouter for TwoStep<R> {
    fn name(&self) -> &str {
        "two-step"
    }

    fn pair(
        &self,
        query: &RouteQuery<'_>,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<RoutePair, RoutingError> {
        query.check_without_reach()?;
        match self.steps(query, scratch) {
            Err(error) if error.block_reason().is_some() => match has_shared_risk(query.network()) {
                true => ExactRouter::default().pair(query, scratch, budget),
                false => Bhandari::new().pair(query, scratch, budget),
            },
            answer => answer,
        }
    }
}
