use lightpath_model::{Protection, Route};

use crate::online::admission::{Admission, Proposal};
use crate::online::congestion::Congestion;
use crate::online::error::ProvisionError;
use crate::online::provisioner::{Provisioner, StatefulProvisioner};
use crate::placing::{BestFirst, Completion, FibrePrices, Placement};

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

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        Lister::default().propose(admission)
    }

    fn stateful(&self) -> Option<Box<dyn StatefulProvisioner>> {
        Some(Box::new(Lister::default()))
    }
}

/// The scratch space in which one live network lists working routes.
#[derive(Clone, Default)]
struct Lister {
    search: BestFirst,
    prices: FibrePrices,
    /// A groomed route comes up once for each set of channels that it can share.
    offered: Vec<Route>,
}

impl StatefulProvisioner for Lister {
    fn name(&self) -> &str {
        "layered"
    }

    fn propose(&mut self, admission: &mut Admission<'_>) -> Proposal {
        let (query, setting) = (admission.query(), admission.setting);
        let found = admission.cheapest_offer(&[], |completion| {
            if let Some(router) =
                setting.pair_router.as_deref().filter(|_| setting.protection != Protection::None)
            {
                completion.offer_routed(router, query);
            }
            match query.routes() {
                Some(routes) => {
                    for route in routes {
                        completion.offer_route(route);
                    }
                }
                None => self.offer_open_routes(completion),
            }
        });
        Ok(found.or_else(|| admission.try_hard()))
    }

    fn could_serve(&mut self, admission: &mut Admission<'_>) -> Result<bool, ProvisionError> {
        Ok(self.propose(admission)?.is_some())
    }
}

impl Lister {
    /// Offers the working routes that have a wavelength now, from the cheapest, until none can win.
    fn offer_open_routes(&mut self, completion: &mut Completion<'_, &Congestion>) {
        let want = completion.want;
        // A search costs more in a large network, and its next routes differ less.
        let most = ((1 << 13) / want.network.fibre_count().max(1)).clamp(4, MOST_ROUTES);
        completion.prices.of_working_paths(&want, &mut self.prices);
        self.search.start(&want, want.working_load(), &self.prices, f32::INFINITY, most as u16);
        self.offered.clear();
        for tried in 0..most {
            let limit = completion.price_to_beat() - completion.prices.least_gain();
            let is_enough = tried >= ROUTES_COMPARED && completion.is_placed();
            if is_enough || !self.search.advance(&want, &self.prices, limit as f32) {
                break;
            }
            let route = self.search.route();
            if !self.offered.contains(&route) {
                completion.offer_route(&route);
                self.offered.extend(want.grooms().then_some(route));
            }
        }
    }
}
