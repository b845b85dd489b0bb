use lightpath_model::Protection;
use lightpath_routing::PairRouter;

use crate::draft::Inserter;
use crate::tune;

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

/// The share of the insertions that ask the user's pair router. It takes far longer than a random route.
const ROUTER_SHARE: f64 = 0.25;

/// The built-in insertion: the former working route, and a random short one or the pair of a user's router.
pub(super) fn offer_short_routes(inserter: &mut Inserter<'_, '_>, pair_router: Option<&dyn PairRouter>) {
    let (need, want) = (inserter.need(), inserter.completion.want);
    if let Some(router) = pair_router
        && want.protection != Protection::None
        && inserter.random().chance(ROUTER_SHARE)
    {
        inserter.completion.offer_routed(router, want.query());
    }
    // Where a groomed connection can ride along matters more than the length of its route.
    if want.grooms() && inserter.random().chance(0.8) && inserter.offer_cheapest_working() {
        return;
    }
    let is_crowded = inserter.draft().tolls.as_ref().is_some_and(|tolls| tolls.steers_working_paths);
    if is_crowded && inserter.random().chance(tune!("WS", 0.1)) && inserter.offer_cheapest_working() {
        return;
    }
    let previous = inserter.previous().map_or(&need.working, |placement| placement.working().route());
    let drawn = if inserter.random().chance(tune!("ALT", 1.0)) {
        inserter.draw_route(tune!("AV", 3.0)).filter(|route| route != previous)
    } else {
        None
    };
    // The first of two equal offers wins, so the order decides whether the plan drifts.
    let mut routes = [drawn.as_ref(), Some(previous)];
    inserter.random().shuffle(&mut routes);
    for route in routes.into_iter().flatten() {
        inserter.completion.offer_route(route);
    }
    if inserter.completion.lacked_wavelength() {
        inserter.offer_cheapest_working();
    }
    if let Some(backup) = &need.backup
        && !inserter.is_placed()
        && inserter.previous().is_none()
    {
        inserter.completion.offer_route(backup);
    }
}
