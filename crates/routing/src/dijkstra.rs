use lightpath_model::Route;

use crate::rules::under_rules;
use crate::{PathRouter, RouteQuery, RoutingError, RoutingScratch, fixed, reach};

/// The cheapest route, in `O(m log n)` for `m` links and `n` nodes, or `O(m)` if all links cost the same.
///
/// For a query with a [reach](RouteQuery::carrying) or [rules](RouteQuery::keeping_to) it is the cheapest that
/// keeps to them, which may take longer.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_routing::{Dijkstra, PathRouter, RouteQuery, RoutingScratch};
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// builder.add_link(Link::new("dear", a, b).with_cost(3.0));
/// let cheap = builder.add_link(Link::new("cheap", a, b));
/// let network = builder.build()?;
///
/// let route = Dijkstra.route(&RouteQuery::new(&network, a, b), &mut RoutingScratch::new())?;
/// assert!(route.links().eq([cheap]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dijkstra;

impl PathRouter for Dijkstra {
    fn name(&self) -> &str {
        "dijkstra"
    }

    fn route(&self, query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Result<Route, RoutingError> {
        under_rules(query, scratch, false, Self::cheapest)
    }
}

impl Dijkstra {
    #[inline]
    fn cheapest(query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Result<Route, RoutingError> {
        query.check()?;
        let route = if query.routes().is_some() {
            fixed::open_routes(query).min_by_key(|route| route.weight(query.network())).cloned()
        } else {
            scratch.tree.grow(query.network(), query.to(), Some(query.from()), |f| !query.avoids(f.link()));
            scratch.tree.route_from(query.from())
        };
        let route = route.ok_or(RoutingError::NoRoute)?;
        match query.limiting_shapes() {
            Some(shapes) => reach::route(query, &shapes, route),
            None => Ok(route),
        }
    }
}
