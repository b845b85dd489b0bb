//! Finds the least reach with which a query would have an answer.

use lightpath_model::{Budget, Network, Pool, Route, Shapes, Signal};

use super::branching::{Branching, Goal};
use crate::pair::shared_failures;
use crate::{RouteQuery, Shortfall, fixed};

/// The searches for a shorter answer, and the branches of each.
const ATTEMPTS: usize = 12;
const BRANCHES: u64 = 200;

impl Shortfall {
    /// Starts from `routes`, which would answer the query but for the reach.
    pub(super) fn measure(
        query: &RouteQuery<'_>,
        shapes: &Shapes,
        routes: &[&Route],
        budget: &Budget,
    ) -> Self {
        let mut shortfall = Self {
            needed_km: longest_leg(query.network(), routes),
            reach_km: shapes.furthest().reach_km(),
            is_least: false,
            is_pair: routes.len() > 1,
            has_regenerators: query.network().has_regenerators(),
        };
        if query.routes().is_some() {
            shortfall.shorten_among_fixed(query, budget);
        } else {
            shortfall.shorten(query, budget);
        }
        shortfall
    }

    /// Asks for something just shorter than the last answer, until there is nothing.
    fn shorten(&mut self, query: &RouteQuery<'_>, budget: &Budget) {
        let (network, budget) = (query.network(), budget.inner().with_iterations(BRANCHES));
        let shapes = Shapes::of(network, &Signal::default());
        let mut search = Branching::new(query, &shapes, true);
        for _ in 0..ATTEMPTS {
            (search.shapes, search.best) = (shapes.narrowest_with_reach(self.needed_km * (1.0 - 1e-8)), None);
            let is_complete = search.run(if self.is_pair { Goal::AnyPair } else { Goal::Route }, &budget);
            let Some(found) = &search.best else { return self.is_least = is_complete };
            self.needed_km = longest_leg(network, &[&found.routes[0], &found.routes[1]]);
        }
    }

    fn shorten_among_fixed(&mut self, query: &RouteQuery<'_>, budget: &Budget) {
        let (network, mut shared) = (query.network(), Vec::new());
        let mut routes: Vec<_> =
            fixed::open_routes(query).map(|route| (longest_leg(network, &[route]), route)).collect();
        routes.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (position, &(length, route)) in routes.iter().enumerate().take_while(|_| !budget.is_spent()) {
            let mut is_partner = |&(_, other): &(f64, &Route)| {
                shared_failures(network, route, other, &mut shared);
                shared.is_empty()
            };
            if !self.is_pair || routes[..position].iter().any(&mut is_partner) {
                return (self.needed_km, self.is_least) = (length, true);
            }
        }
    }
}

/// The longest segment of these routes, if they are regenerated wherever they can be.
fn longest_leg(network: &Network, routes: &[&Route]) -> f64 {
    let mut longest = 0.0_f64;
    for route in routes {
        let mut leg = 0.0;
        for (node, link) in route.nodes(network).zip(route.links()) {
            leg = network.length_km(link) + if network.pool(node) == Pool::NONE { leg } else { 0.0 };
            longest = longest.max(leg);
        }
    }
    longest
}
