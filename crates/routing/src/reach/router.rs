//! From the answer that ignores the limits and the stops to the one that keeps to them.

use lightpath_model::{Budget, Route, Shapes};

use super::branching::{Branching, Goal};
use crate::Shortfall;
use crate::{RoutePair, RouteQuery, RoutingError, RuleBlame, fixed};

/// Fixed routes are compared by whole numbers, of which the dearest is this.
const DEAREST_FIXED: f64 = (1u64 << 50) as f64;

/// Which pair is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    Any,
    Cheapest,
    LeastExposed,
}

/// The cheapest route that can be lit. `plain` is the cheapest of all.
pub(crate) fn route(query: &RouteQuery<'_>, shapes: &Shapes, plain: Route) -> Result<Route, RoutingError> {
    let budget = Budget::new();
    let refusal = || proof(query, shapes, &[&plain], &budget);
    if query.routes().is_some() {
        let mut routes = fixed_by_cost(query, shapes).into_iter().map(|(_, route)| route);
        return routes.find(|route| query.passes_stops(route)).cloned().ok_or_else(refusal);
    }
    if is_lit_at_best(query, shapes, &plain) && query.passes_stops(&plain) {
        return Ok(plain);
    }
    let mut search = Branching::new(query, shapes, false);
    let is_complete = search.run(Goal::Route, &budget);
    match search.best {
        Some(found) => Ok(found.routes[0].clone()),
        None if is_complete => Err(refusal()),
        None => Err(RoutingError::NotFound),
    }
}

/// The best pair that can be lit. `plain` is the best of all pairs.
pub(crate) fn pair(
    query: &RouteQuery<'_>,
    shapes: &Shapes,
    plain: RoutePair,
    aim: Aim,
    budget: &Budget,
) -> Result<RoutePair, RoutingError> {
    let plain = if query.passes_stops(plain.working()) {
        plain
    } else {
        RoutePair::new(plain.backup().clone(), plain.working().clone()).with_cheapest(plain.is_cheapest())
    };
    let (network, routes, budget) = (query.network(), [plain.working(), plain.backup()], budget.started());
    let passes_stops = query.passes_stops(routes[0]);
    if passes_stops && routes.iter().all(|route| is_lit_at_best(query, shapes, route)) {
        return Ok(plain);
    }
    // Where two routes may be the same, one is all that it takes.
    let needed = if aim == Aim::LeastExposed { &routes[..1] } else { &routes[..] };
    let refusal = || proof(query, shapes, needed, &budget);
    if query.routes().is_some() {
        let pair = fixed::least_exposed_among(
            network,
            &fixed_by_cost(query, shapes),
            |route| query.passes_stops(route),
            &budget,
        )
        .ok_or_else(refusal)?;
        return match aim == Aim::LeastExposed || pair.shared_failures(network).is_empty() {
            true => Ok(pair),
            false if pair.is_cheapest() => Err(refusal()),
            false => Err(RoutingError::NotFound),
        };
    }

    let goal = match aim {
        Aim::Any => Goal::AnyPair,
        Aim::Cheapest => Goal::CheapestPair,
        Aim::LeastExposed => Goal::LeastExposed,
    };
    let mut search = Branching::new(query, shapes, false);
    if passes_stops && let [Some(first), Some(second)] = routes.map(|route| shapes.least_cost(network, route))
    {
        search.offer(goal, routes, [first, second]);
    }
    if plain.is_cheapest() && network.has_exact_weights() && aim != Aim::LeastExposed {
        let slots = shapes.narrowest().slots() * network.directions();
        search.floor = (routes[0].cost(network) + routes[1].cost(network)) * slots as f64;
    }
    let is_complete = search.run(goal, &budget);
    match search.best.map(|found| found.routes) {
        Some([working, backup]) => Ok(RoutePair::new(working, backup).with_cheapest(is_complete)),
        None if is_complete => Err(refusal()),
        None => Err(RoutingError::NotFound),
    }
}

/// Why a search that has run to its end found nothing. `needed` would answer the query but for its limits.
fn proof(query: &RouteQuery<'_>, shapes: &Shapes, needed: &[&Route], budget: &Budget) -> RoutingError {
    match query.rules() {
        // `under_rules` finds out whom to blame.
        Some(_) => RoutingError::NoAllowedRoute(RuleBlame::default()),
        None => RoutingError::OutOfReach(Shortfall::measure(query, shapes, needed, budget)),
    }
}

/// Whether a route takes the narrowest shape and no regenerator, so that none of more weight can be cheaper.
fn is_lit_at_best(query: &RouteQuery<'_>, shapes: &Shapes, route: &Route) -> bool {
    shapes.for_fibres(query.network(), route.fibres()) == Some(shapes.narrowest())
}

/// The open fixed routes that can be lit, from the cheapest.
fn fixed_by_cost<'a>(query: &RouteQuery<'a>, shapes: &Shapes) -> Vec<(u64, &'a Route)> {
    let cost = |(_, route)| Some((shapes.least_cost(query.network(), route)?, route));
    let routes: Vec<(f64, &Route)> = fixed::by_weight(query).into_iter().filter_map(cost).collect();
    let dearest = routes.iter().map(|&(cost, _)| cost).fold(0.0, f64::max);
    let mut routes: Vec<_> =
        routes.into_iter().map(|(cost, route)| ((cost / dearest * DEAREST_FIXED) as u64, route)).collect();
    routes.sort_by_key(|&(cost, _)| cost);
    routes
}
