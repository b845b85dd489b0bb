//! Routing for queries that allow a list of routes alone.

use lightpath_model::{Budget, FailureId, Network, Route};

use crate::pair::shared_failures;
use crate::{Blame, RoutePair, RouteQuery, RoutingError};

/// The fixed routes that take no avoided link.
pub(crate) fn open_routes<'a>(query: &RouteQuery<'a>) -> impl Iterator<Item = &'a Route> {
    query.routes().unwrap_or_default().iter().filter(|route| query.is_open(route))
}

/// The open routes, each once, from the cheapest; equal ones stay in their order.
pub(crate) fn by_weight<'a>(query: &RouteQuery<'a>) -> Vec<(u64, &'a Route)> {
    let mut seen = std::collections::BTreeSet::new();
    let distinct = open_routes(query).filter(|&route| seen.insert(route));
    let mut routes: Vec<_> = distinct.map(|route| (route.weight(query.network()), route)).collect();
    routes.sort_by_key(|&(weight, _)| weight);
    routes
}

/// The cheapest disjoint pair of fixed routes.
pub(crate) fn pair(query: &RouteQuery<'_>, budget: &Budget) -> Result<RoutePair, RoutingError> {
    let pair = least_exposed(query, budget)?;
    match pair.shared_failures(query.network()) {
        shared if shared.is_empty() => Ok(pair),
        shared if pair.is_cheapest() => Err(RoutingError::NoDisjointPair(Blame::FixedRoutes(shared))),
        _ => Err(RoutingError::NotFound),
    }
}

/// The pair of fixed routes that shares the least failure weight, and then costs the least.
pub(crate) fn least_exposed(query: &RouteQuery<'_>, budget: &Budget) -> Result<RoutePair, RoutingError> {
    least_exposed_among(query.network(), &by_weight(query), |_| true, &budget.started())
        .ok_or(RoutingError::NoRoute)
}

/// The same among these routes, which come with their costs and from the cheapest. One of the two `may_work`.
pub(crate) fn least_exposed_among(
    network: &Network,
    routes: &[(u64, &Route)],
    may_work: impl Fn(&Route) -> bool,
    budget: &Budget,
) -> Option<RoutePair> {
    let &(_, cheapest) = routes.iter().find(|(_, route)| may_work(route))?;
    let (mut best, mut best_score) = ([cheapest; 2], Score::WORST);
    let (mut shared, mut complete) = (Vec::new(), true);
    for (index, &(first_weight, first)) in routes.iter().enumerate() {
        if index > 0 && budget.is_spent() {
            complete = false;
            break;
        }
        for &(second_weight, second) in &routes[index..] {
            let weight = first_weight + second_weight;
            if best_score.exposure == 0.0 && weight >= best_score.weight {
                break;
            }
            shared_failures(network, first, second, &mut shared);
            let score = Score { exposure: exposure(network, &shared), weight };
            if score.beats(best_score)
                && let Some(pair) =
                    [[first, second], [second, first]].into_iter().find(|pair| may_work(pair[0]))
            {
                (best, best_score) = (pair, score);
            }
        }
    }
    Some(RoutePair::new(best[0].clone(), best[1].clone()).with_cheapest(complete))
}

pub(crate) fn exposure(network: &Network, failures: &[FailureId]) -> f64 {
    network.exposure_to(failures)
}

/// How good a pair is: first by the weight of its shared failures, then by that of its links.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Score {
    pub(crate) exposure: f64,
    pub(crate) weight: u64,
}

impl Score {
    pub(crate) const WORST: Self = Self { exposure: f64::MAX, weight: u64::MAX };

    pub(crate) fn beats(self, other: Self) -> bool {
        // Equal sums of different failures' weights differ by their rounding.
        let tied = (self.exposure - other.exposure).abs() <= 1e-12 * self.exposure;
        if tied { self.weight < other.weight } else { self.exposure < other.exposure }
    }
}
