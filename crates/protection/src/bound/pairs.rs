//! What the exact pair router proves: the dedicated optimum, and that a demand cannot be served.

use lightpath_model::{Budget, Demand, Route};
use lightpath_routing::{
    Blame, Dijkstra, ExactRouter, PairRouter, PathRouter, RouteQuery, RoutingError, RoutingScratch,
};
use rayon::prelude::*;

use super::relaxation::{Backups, Relaxation, Traffic};

/// The cost of each connection's cheapest pair, or cheapest route if it may go without a backup, and
/// whether that is exact.
pub(super) fn dedicated_bound(relaxation: &Relaxation<'_>, budget: &Budget) -> (f64, bool) {
    let (network, budget) = (relaxation.network, budget.inner());
    // Weights may be rounded, so each counts for the least cost that one stands for on any link.
    let units = network
        .link_ids()
        .zip(network.links())
        .map(|(id, link)| link.cost() * relaxation.rounding.scale / f64::from(network.weight(id)));
    let unit = units.fold(f64::INFINITY, f64::min) * network.directions() as f64;
    let least_cost = |scratch: &mut RoutingScratch, traffic: &Traffic<'_>| {
        if budget.is_spent() {
            return (0.0, false);
        }
        let query = RouteQuery::for_demand(network, traffic.demand);
        let shapes = query.shapes().filter(|_| network.has_exact_weights());
        let query = if shapes.is_some() { query } else { query.at_any_length() };
        let cost_of = |route: &Route| match &shapes {
            Some(shapes) => shapes.least_cost(network, route).unwrap_or(0.0) * relaxation.rounding.scale,
            None => (route.weight(network) * traffic.narrowest) as f64 * unit,
        };
        let pair =
            traffic.is_fully_protected().then(|| ExactRouter::default().pair(&query, scratch, &budget));
        let (cost, is_exact) = match pair {
            Some(Ok(pair)) if pair.is_cheapest() => (cost_of(pair.working()) + cost_of(pair.backup()), true),
            _ => {
                let mut least = |query| Dijkstra.route(&query, scratch).map_or(0.0, |route| cost_of(&route));
                let working = least(query);
                let backup = if traffic.is_fully_protected() { least(query.for_a_backup()) } else { 0.0 };
                (working + backup, !traffic.is_protected() && working > 0.0)
            }
        };
        (traffic.count * traffic.rate * cost, is_exact)
    };
    let (costs, exact): (Vec<f64>, Vec<bool>) =
        relaxation.traffic.par_iter().map_init(RoutingScratch::new, least_cost).unzip();
    (costs.iter().sum(), network.has_exact_weights() && !exact.contains(&false))
}

/// Whether it is proven that none of the bounded plans serves this demand.
pub(super) fn is_hopeless(
    relaxation: &Relaxation<'_>,
    demand: &Demand,
    best_effort: bool,
    budget: &Budget,
) -> bool {
    let (query, mut scratch) = (RouteQuery::for_demand(relaxation.network, demand), RoutingScratch::new());
    let has_no_route = matches!(
        Dijkstra.route(&query, &mut scratch),
        Err(RoutingError::NoRoute | RoutingError::OutOfReach(_) | RoutingError::NoAllowedRoute(_))
    );
    if has_no_route || best_effort || relaxation.allowed_exposure(demand) > 0.0 {
        return has_no_route;
    }
    match ExactRouter::default().any_pair(&query, &mut scratch, &budget.inner()) {
        Err(RoutingError::OutOfReach(_) | RoutingError::NoAllowedRoute(_)) => {
            relaxation.backups != Backups::PerFailure
        }
        // Several backups can get round risks that no single one avoids.
        Err(RoutingError::NoDisjointPair(blame)) => {
            relaxation.backups != Backups::PerFailure || matches!(blame, Blame::Bridge(_) | Blame::Node(_))
        }
        _ => false,
    }
}
