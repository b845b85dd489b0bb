mod backups;
mod prices;
mod routes;

use backups::{Best, Bidding, Tools};
use lightpath_model::Route;
use prices::Prices;
use routes::OpenRoutes;

use super::admission::{Ask, Scratch};
use super::cache::RouteCache;
use super::{Admission, ProvisionError, Provisioner};
use crate::Placement;
use crate::completion::Finder;

/// The working routes to try once one has a placement.
const ROUTES_COMPARED: usize = 8;
/// The working routes to try before a refusal, in a small network.
const MOST_ROUTES: usize = 48;

/// `layered`, the default provisioner. It needs no matrix, and steers away from fibres that fill up.
///
/// A new channel costs its link's cost, times a factor that grows steeply with the share of the fibre that
/// is in use. It lists the working routes that have a wavelength now, from the cheapest. For each it tries
/// a few sets of unprotected failures, the busiest first, and finds a backup over all routes and
/// wavelengths with the layered search. It stops when no further working route can win.
///
/// A request takes one shortest-path search and a bounded number of layered searches.
/// [`LiveNetwork`](super::LiveNetwork) has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layered {}

impl Layered {
    /// The provisioner, which serves any network.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Provisioner for Layered {
    fn name(&self) -> &str {
        "layered"
    }

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        let (ask, Scratch { finder, routes: cache, layered, .. }) = (admission.ask, &mut *admission.scratch);
        let (mut bidding, open, route) = layered.bidding(ask, finder);
        if let Some(routes) = ask.request.routes() {
            routes.iter().for_each(|route| bidding.offer(route, &[]));
        } else {
            // A search costs more in a large network, and its next routes differ less.
            let most = ((1 << 13) / ask.network.fibre_count().max(1)).clamp(4, MOST_ROUTES);
            open.start(ask, bidding.prices, most as u16);
            for tried in 0..most {
                let is_enough = tried >= ROUTES_COMPARED && bidding.best.placement.is_some();
                if is_enough || !open.next(ask, bidding.prices, bidding.best.price, route) {
                    break;
                }
                bidding.offer(route, &[]);
            }
        }
        if bidding.best.placement.is_none() {
            try_harder(&mut bidding, cache);
        }
        Ok(bidding.best.placement)
    }
}

/// Tries the working routes that the list can miss: one on a rare wavelength, and those of the exact pair,
/// which no trap or unavoidable failure rules out.
#[cold]
fn try_harder(bidding: &mut Bidding<'_, '_>, cache: &mut RouteCache) {
    let ask = bidding.ask;
    let Some((shortest, _)) = bidding.finder.working(ask.ledger, &ask.want(), f64::INFINITY) else { return };
    let Ok(need) = cache.need(ask) else { return };
    for route in [shortest.route(), &need.working].into_iter().chain(&need.backup) {
        bidding.offer(route, &need.unavoidable);
    }
}

/// The best placement on a given working route.
pub(super) fn complete(ask: &Ask<'_>, scratch: &mut Scratch, route: &Route) -> Option<Placement> {
    let (mut bidding, ..) = scratch.layered.bidding(ask, &mut scratch.finder);
    bidding.offer(route, &[]);
    if bidding.best.placement.is_none() && ask.exposure > 0.0 {
        let need = scratch.routes.need(ask).ok().filter(|need| !need.unavoidable.is_empty())?;
        bidding.offer(route, &need.unavoidable);
    }
    bidding.best.placement
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    prices: Prices,
    is_priced: bool,
    open: OpenRoutes,
    tools: Tools,
    route: Route,
}

impl Memory {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.is_priced = false;
    }

    fn bidding<'a, 'm>(
        &'m mut self,
        ask: &'a Ask<'a>,
        finder: &'m mut Finder,
    ) -> (Bidding<'a, 'm>, &'m mut OpenRoutes, &'m mut Route) {
        if !std::mem::replace(&mut self.is_priced, true) {
            self.prices.measure(ask);
        }
        let bidding = Bidding { ask, prices: &self.prices, finder, tools: &mut self.tools, best: Best::NONE };
        (bidding, &mut self.open, &mut self.route)
    }
}
