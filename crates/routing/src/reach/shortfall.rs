//! How far the reach falls short of what a query needs.

use std::fmt;

use lightpath_model::{Budget, Network, Pool, Route, Shapes, Signal};

use super::branching::{Branching, Goal};
use crate::pair::shared_failures;
use crate::{RouteQuery, fixed};

/// The searches for a shorter answer, and the branches of each.
const ATTEMPTS: usize = 12;
const BRANCHES: u64 = 200;

/// The figures behind [`RoutingError::OutOfReach`](crate::RoutingError::OutOfReach).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shortfall {
    needed_km: f64,
    reach_km: f64,
    is_least: bool,
    is_pair: bool,
    has_regenerators: bool,
}

/// No length is NaN.
impl Eq for Shortfall {}

impl Shortfall {
    /// A reach that would do: the longest segment of the shortest route or pair that was found.
    pub fn needed_km(&self) -> f64 {
        self.needed_km
    }

    /// Whether it is proven that no shorter reach would.
    pub fn is_least(&self) -> bool {
        self.is_least
    }

    /// The longest reach that the signal has in any mode.
    pub fn reach_km(&self) -> f64 {
        self.reach_km
    }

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
        let unlimited = Shapes::of(network, &Signal::default()).without_reach();
        let mut search = Branching::new(query, &unlimited, true);
        for _ in 0..ATTEMPTS {
            (search.longest_km, search.best) = (self.needed_km * (1.0 - 1e-8), None);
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

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = if self.is_pair { "pair" } else { "route" };
        let found = if self.is_least { "" } else { " that was found" };
        // Rounded up, so that it never reads as the reach itself.
        let (needed, reach) = ((self.needed_km * 100.0 * (1.0 - 1e-12)).ceil() / 100.0, self.reach_km);
        match (self.has_regenerators, self.is_pair) {
            (true, _) => write!(f, "the best {what}{found} goes {needed} km without a regenerator")?,
            (false, true) => write!(f, "the shortest pair{found} has a route of {needed} km")?,
            (false, false) => write!(f, "the shortest route{found} is {needed} km long")?,
        }
        write!(f, ", and the reach is {reach} km")
    }
}
