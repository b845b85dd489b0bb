use std::sync::Arc;

use lightpath_model::{Extension, Protection, Route};
use lightpath_routing::{Candidates, PathMatrix};

use crate::online::admission::{Admission, Proposal};
use crate::online::error::ProvisionError;
use crate::online::fragmentation::Fragmentation;
use crate::online::prices::{LivePrices, prices_places};
use crate::online::provisioner::{Provisioner, StatefulProvisioner};
use crate::online::route_lists::routes_to_try;
use crate::online::state::LiveConnection;
use crate::placing::{BestFirst, Completion, FibrePrices, Placement};

/// The working routes to try once one has a placement.
const ROUTES_COMPARED: usize = 8;

/// `layered`, the default provisioner. It needs no matrix, and steers away from fibres that fill up.
///
/// A new channel costs its link's cost, times a factor that grows steeply with the share of the fibre that
/// is in use. It lists the working routes that have a wavelength now, from the cheapest. For each it tries
/// a few sets of unprotected failures, the busiest first, and finds a backup over all routes and
/// wavelengths with the layered search. It stops when no further working route can win.
///
/// On a flexible grid it goes through up to 50 short routes, and takes the block that does the least harm: to
/// fibres that fill up, to the runs of free slots beside it, and to the places that are left for other node pairs
/// on their first routes. It learns the pairs and their widths from the requests that are served.
///
/// [`LiveOptions`](crate::online::LiveOptions) can give it a wavelength policy and a pair router.
///
/// A request takes one shortest-path search and a bounded number of layered searches.
/// [`LiveNetwork`](crate::online::LiveNetwork) has an example.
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

    fn honours(&self, extension: Extension) -> bool {
        use Extension::*;
        matches!(extension, FlexibleGrid | Reach | Classes | Regenerators | Rules)
    }

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        LayeredState::default().propose(admission)
    }

    fn stateful(&self) -> Option<Box<dyn StatefulProvisioner>> {
        Some(Box::new(LayeredState::default()))
    }
}

/// The scratch space in which one live network lists working routes.
#[derive(Clone, Default)]
struct LayeredState {
    search: BestFirst,
    prices: FibrePrices,
    /// A groomed route comes up once for each set of channels that it can share.
    offered: Vec<Route>,
    /// Whether it has served a request on a flexible grid. From then on one of a single slot is placed as a block too.
    has_blocks: bool,
    listed: Option<Arc<PathMatrix>>,
    fragmentation: Fragmentation,
}

impl StatefulProvisioner for LayeredState {
    fn name(&self) -> &str {
        "layered"
    }

    fn propose(&mut self, admission: &mut Admission<'_>) -> Proposal {
        admission.task.is_plain &= !self.has_blocks;
        let found = if admission.task.is_plain {
            offer(admission, None, |completion| self.offer_open_routes(completion))
        } else {
            self.offer_blocks(admission)?
        };
        Ok(found.or_else(|| admission.try_hard()))
    }

    fn admitted(&mut self, connection: &LiveConnection) {
        self.has_blocks |= !connection.working().is_plain();
        if self.has_blocks || self.listed.is_some() {
            self.fragmentation.note(connection.request());
        }
    }

    fn could_serve(&mut self, admission: &mut Admission<'_>) -> Result<bool, ProvisionError> {
        Ok(self.propose(admission)?.is_some())
    }
}

/// The cheapest of the offers of a user's router, and of the request's fixed routes or else of `any_route`.
#[inline]
fn offer(
    admission: &mut Admission<'_>,
    fragmentation: Option<&Fragmentation>,
    any_route: impl FnOnce(&mut Completion<'_, LivePrices<'_>>),
) -> Option<Placement> {
    let query = admission.query();
    let router =
        admission.config.pair_router.as_deref().filter(|_| admission.protection() != Protection::None);
    admission.cheapest_offer(&[], fragmentation, |completion| {
        if let Some(router) = router {
            completion.offer_routed(router, query);
        }
        let Some(routes) = query.routes() else { return any_route(completion) };
        for route in routes {
            completion.offer_route(route);
        }
    })
}

/// Offers routes that come from the lightest, as long as they can win.
fn offer_listed(completion: &mut Completion<'_, LivePrices<'_>>, routes: &Candidates) {
    let (task, mut compared) = (completion.task, 0);
    let narrowest = task.shapes().narrowest();
    for (route, weight) in routes.weighed() {
        let (weight, limit) = (weight as f64, completion.price_to_beat());
        if weight * narrowest.slots() as f64 >= limit || compared >= ROUTES_COMPARED {
            break;
        }
        let shape = if task.network.has_regenerators() {
            Some(narrowest)
        } else {
            task.shapes().for_fibres(task.network, route.fibres())
        };
        if shape.is_some_and(|shape| weight * (shape.slots() as f64) < limit) {
            completion.offer_route(route);
            compared += usize::from(task.protection != Protection::None && completion.is_placed());
        }
    }
}

impl LayeredState {
    fn offer_blocks(&mut self, admission: &mut Admission<'_>) -> Proposal {
        let (task, failed) = (&admission.task, |error| ProvisionError::strategy("layered", error));
        let listed = match &self.listed {
            Some(listed) => listed,
            None => self.listed.insert(admission.config.route_lists.of(task.network).map_err(failed)?),
        };
        let counts_fragmentation = prices_places(task) && !admission.is_hypothetical;
        if counts_fragmentation {
            let first_route = |[from, to]: [_; 2]| listed.between(from, to).ok()?.working().first().cloned();
            self.fragmentation.update(task.occupancy, first_route);
        }
        let routes = listed.between(task.from, task.to).map_err(failed)?;
        let fragmentation = counts_fragmentation.then_some(&self.fragmentation);
        Ok(offer(admission, fragmentation, |completion| offer_listed(completion, routes)))
    }

    /// Offers the working routes that have a wavelength now, from the cheapest, until none can win.
    fn offer_open_routes(&mut self, completion: &mut Completion<'_, LivePrices<'_>>) {
        let task = completion.task;
        let most = routes_to_try(task.network);
        completion.prices.congestion.of_working_paths(&task, &mut self.prices);
        self.search.start(&task, task.working_load(), &self.prices, f32::INFINITY, most as u16);
        self.offered.clear();
        for tried in 0..most {
            let limit = completion.price_to_beat() - completion.prices.congestion.least_gain();
            let is_enough = tried >= ROUTES_COMPARED && completion.is_placed();
            if is_enough || !self.search.advance(&task, &self.prices, limit as f32) {
                break;
            }
            let route = self.search.route();
            if !self.offered.contains(&route) {
                completion.offer_route(&route);
                self.offered.extend(task.grooms().then_some(route));
            }
        }
    }
}
