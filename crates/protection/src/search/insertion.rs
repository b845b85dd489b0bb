use lightpath_model::{Hop, NodeId, Protection, Route};
use lightpath_routing::PairRouter;
use smallvec::SmallVec;

use crate::draft::Inserter;

/// Proposes places for a connection that a [`Search`](crate::Search) has taken out.
///
/// The contract: offer only routes that the demand may take, and draw all chance from [`Inserter::random`].
///
/// ```
/// use lightpath_protection::{Inserter, Insertion, Search};
///
/// /// Makes the former backup the working path.
/// struct Swap;
///
/// impl Insertion for Swap {
///     fn offer(&self, inserter: &mut Inserter<'_, '_>) {
///         if let Some(backup) = inserter.previous().and_then(|placement| placement.backup()) {
///             inserter.offer_route(backup.route());
///         }
///     }
/// }
///
/// let search = Search::new().with_insertion(Swap, 0.1);
/// ```
pub trait Insertion: Send + Sync {
    /// Makes offers to the inserter. If none is accepted, the search undoes the move.
    fn offer(&self, inserter: &mut Inserter<'_, '_>);
}

/// The share of groomed insertions that look for a ride on any route. The rest try short routes, which open channels.
const RIDING_SHARE: f64 = 0.8;
/// A step that adds `n` typical links is `(1 + n × this)²` times less likely than one that adds none.
const DETOUR_AVERSION: f64 = 3.0;
/// The share of the insertions that ask the user's pair router. It takes far longer than a random route.
const ROUTER_SHARE: f64 = 0.25;
/// The shares that try a random working route beside the former, and that look for a way round crowded fibres.
const DRAWING_SHARE: f64 = 0.7;
const DETOUR_SHARE: f64 = 0.1;
/// The share that searches for the cheapest working path where lengths matter.
const REACH_SHARE: f64 = 0.1;

/// The built-in insertion: the former working route, and a random short one or the pair of a user's router.
pub(super) fn offer_short_routes(inserter: &mut Inserter<'_, '_>, pair_router: Option<&dyn PairRouter>) {
    let (first_routes, task) = (inserter.first_routes(), inserter.completion.task);
    if let Some(router) = pair_router
        && task.protection != Protection::None
        && inserter.random().chance(ROUTER_SHARE)
    {
        inserter.completion.offer_routed(router, task.query());
    }
    // Where a groomed connection can ride along matters more than the length of its route.
    if task.grooms() && inserter.random().chance(RIDING_SHARE) && inserter.offer_cheapest_working() {
        return;
    }
    let is_crowded = inserter.draft().tolls.as_ref().is_some_and(|tolls| tolls.steers_working_paths);
    if is_crowded && inserter.random().chance(DETOUR_SHARE) && inserter.offer_cheapest_working() {
        return;
    }
    let previous = inserter.previous().map_or(&first_routes.working, |placement| placement.working().route());
    let draws = inserter.previous().is_none() || inserter.random().chance(DRAWING_SHARE);
    let drawn = draws.then(|| draw_route(inserter)).flatten().filter(|route| route != previous);
    // The first of two equal offers wins, so the order decides whether the plan drifts.
    let mut routes = [drawn.as_ref(), Some(previous)];
    inserter.random().shuffle(&mut routes);
    for route in routes.into_iter().flatten() {
        inserter.completion.offer_route(route);
    }
    // A random walk knows nothing of lengths, and seldom finds the route that a narrower mode reaches over.
    let looks_further = task.shapes().are_limited() && inserter.random().chance(REACH_SHARE);
    if inserter.completion.lacked_wavelength() || looks_further {
        inserter.offer_cheapest_working();
    }
    if let Some(backup) = &first_routes.backup
        && !inserter.is_placed()
        && inserter.previous().is_none()
    {
        inserter.completion.offer_route(backup);
    }
}

/// One of the demand's fixed routes, or a random walk to its target that makes a detour now and then.
fn draw_route(inserter: &mut Inserter<'_, '_>) -> Option<Route> {
    let task = inserter.completion.task;
    if let Some(routes) = task.routes {
        return inserter.random().pick(routes).cloned();
    }
    let distances = task.distances;
    let mut slack = inserter.completion.working_weight_limit() - distances[task.from.index()] as f64;
    let (mut route, mut here) = (Route::new(), task.from);
    let mut visited: SmallVec<[NodeId; 32]> = SmallVec::new();
    let per_weight = DETOUR_AVERSION / inserter.draft().problem.typical_weight;
    while here != task.to {
        visited.push(here);
        let (mut total, mut choice): (f64, Option<(&Hop, f64)>) = (0.0, None);
        for hop in task.network.hops_from(here) {
            let detour = (u64::from(hop.weight) + distances[hop.to.index()] - distances[here.index()]) as f64;
            if detour < slack && !visited.contains(&hop.to) {
                let odds = (1.0 + detour * per_weight).powi(-2);
                total += odds;
                if inserter.random().unit() * total < odds {
                    choice = Some((hop, detour));
                }
            }
        }
        let (hop, detour) = choice?;
        route.push(hop.fibre);
        (here, slack) = (hop.to, slack - detour);
    }
    Some(route)
}
