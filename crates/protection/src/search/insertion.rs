use lightpath_model::{Hop, NodeId, Route};
use smallvec::SmallVec;

use crate::Inserter;

/// Proposes places for a connection that a [`Search`](crate::Search) has taken out.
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

/// A step that adds `n` links of average cost is `(1 + n × this)²` times less likely than one that adds none.
const DETOUR_AVERSION: f64 = 3.0;

/// The built-in insertion: the former working route, and random short ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShortRoutes;

impl Insertion for ShortRoutes {
    fn offer(&self, inserter: &mut Inserter<'_, '_>) {
        let need = inserter.need();
        let previous = inserter.previous().map_or(&need.working, |placement| placement.working().route());
        // Where a groomed connection can ride along matters more than the length of its route.
        if inserter.may_groom() && inserter.random().chance(0.8) && inserter.offer_cheapest_working() {
            return;
        }
        let drawn = draw_route(inserter).filter(|route| route != previous);
        // The first of two equal offers wins, so the order decides whether the plan drifts.
        let mut routes = [drawn.as_ref(), Some(previous)];
        inserter.random().shuffle(&mut routes);
        routes.into_iter().flatten().for_each(|route| _ = inserter.offer_trusted(route));
        if inserter.lacked_wavelength() {
            inserter.offer_cheapest_working();
        }
        if !inserter.is_placed() && inserter.previous().is_none() {
            need.backup.iter().for_each(|route| _ = inserter.offer_trusted(route));
        }
    }
}

/// One of the demand's fixed routes, or a random walk to its target that makes a detour now and then.
fn draw_route(inserter: &mut Inserter<'_, '_>) -> Option<Route> {
    let demand = inserter.demand();
    if let Some(routes) = demand.routes() {
        return inserter.random().pick(routes).cloned();
    }
    let (problem, distances) = (inserter.draft().problem, inserter.distances());
    let mut slack = inserter.weight_limit() - distances[demand.from().index()] as f64;
    let (mut route, mut here) = (Route::new(), demand.from());
    let mut visited: SmallVec<[NodeId; 32]> = SmallVec::new();
    let per_weight = DETOUR_AVERSION / problem.mean_weight;
    while here != demand.to() {
        visited.push(here);
        let (mut total, mut choice): (f64, Option<(&Hop, f64)>) = (0.0, None);
        for hop in problem.network.hops_from(here) {
            let detour = (u64::from(hop.weight) + distances[hop.to.index()] - distances[here.index()]) as f64;
            if detour < slack && !visited.contains(&hop.to) {
                let aversion = 1.0 + detour * per_weight;
                let odds = 1.0 / (aversion * aversion);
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
