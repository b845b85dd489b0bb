//! What the exact pair router proves: the dedicated optimum, and that a demand cannot be served.

use lightpath_model::{Budget, Demand};
use lightpath_routing::{
    Blame, Dijkstra, ExactRouter, PairRouter, PathRouter, RouteQuery, RoutingError, RoutingScratch,
};
use rayon::prelude::*;

use super::relaxation::{Backups, Relaxation, Traffic};

/// The cost of each connection's cheapest pair, or cheapest route if it may go without a backup, and
/// whether that is exact.
pub(super) fn dedicated_bound(relaxation: &Relaxation<'_>, budget: &Budget) -> (f64, bool) {
    let (network, budget) = (relaxation.network, budget.inner());
    let least_weight = |scratch: &mut RoutingScratch, traffic: &Traffic<'_>| {
        if budget.is_spent() {
            return (0.0, false);
        }
        let query = RouteQuery::for_demand(network, traffic.demand);
        let pair =
            traffic.is_fully_protected().then(|| ExactRouter::default().pair(&query, scratch, &budget));
        let (weight, is_exact) = match pair {
            Some(Ok(pair)) if pair.is_cheapest() => (pair.weight(network), true),
            _ => {
                let shortest = Dijkstra.route(&query, scratch).map_or(0, |route| route.weight(network));
                (if traffic.is_fully_protected() { 2 * shortest } else { shortest }, !traffic.is_protected())
            }
        };
        (traffic.count * traffic.rate * weight as f64, is_exact)
    };
    let (weights, exact): (Vec<f64>, Vec<bool>) =
        relaxation.traffic.par_iter().map_init(RoutingScratch::new, least_weight).unzip();
    // Weights may be rounded, so each counts for the least cost that one stands for on any link.
    let units = network
        .link_ids()
        .zip(network.links())
        .map(|(id, link)| link.cost() * relaxation.rounding.scale / f64::from(network.weight(id)));
    let unit = units.fold(f64::INFINITY, f64::min) * network.directions() as f64;
    (weights.iter().sum::<f64>() * unit, network.has_exact_weights() && !exact.contains(&false))
}

/// Whether it is proven that none of the bounded plans serves this demand.
pub(super) fn is_hopeless(relaxation: &Relaxation<'_>, demand: &Demand, budget: &Budget) -> bool {
    let (query, mut scratch) = (RouteQuery::for_demand(relaxation.network, demand), RoutingScratch::new());
    if relaxation.allowed_exposure(demand) > 0.0 {
        return Dijkstra.route(&query, &mut scratch) == Err(RoutingError::NoRoute);
    }
    match ExactRouter::default().pair(&query, &mut scratch, &budget.inner()) {
        Err(RoutingError::NoRoute) => true,
        // Several backups can get round risks that no single one avoids.
        Err(RoutingError::NoDisjointPair(blame)) => {
            relaxation.backups != Backups::PerFailure || matches!(blame, Blame::Bridge(_) | Blame::Node(_))
        }
        _ => false,
    }
}
