use std::fmt;
use std::sync::Arc;

use lightpath_model::{
    Allowance, Extension, FailureId, Lightpath, LinkSet, Network, NodeId, Protection, Random, Route, Shapes,
    WavelengthMask,
};
use lightpath_routing::{PairRouter, RouteQuery};
use lightpath_wavelength::WavelengthPolicy;

use super::cache::FirstRoutesCache;
use super::congestion::Congestion;
use super::error::{ProvisionError, Unhonoured};
use super::fragmentation::Fragmentation;
use super::prices::LivePrices;
use super::request::Request;
use super::route_lists::RouteLists;
use crate::ledger::{Accounting, Ledger, Load};
use crate::placing::{
    Completion, FirstRoutes, GivenBackup, Placement, PlacementTask, PlacingScratch, StrategyFault,
    fit_lightpath,
};

pub(super) type Proposal = Result<Option<Placement>, ProvisionError>;

/// What is the same for every request of a live network.
#[derive(Clone)]
pub(super) struct LiveConfig {
    pub(super) network: Network,
    pub(super) protection: Protection,
    pub(super) all_wavelengths: WavelengthMask,
    pub(super) policy: Option<Arc<dyn WavelengthPolicy>>,
    pub(super) pair_router: Option<Arc<dyn PairRouter>>,
    pub(super) accounting: Arc<dyn Accounting>,
    pub(super) route_lists: RouteLists,
    /// The extensions that the provisioner or the accounting does not honour.
    pub(super) unhonoured: Vec<Unhonoured>,
}

impl LiveConfig {
    #[inline]
    pub(super) fn protection_of(&self, request: &Request) -> Protection {
        request.protection().unwrap_or(self.protection)
    }

    /// Checks that all that a request needs is honoured.
    #[inline]
    pub(super) fn check_honoured(&self, request: &Request) -> Result<(), Unhonoured> {
        if self.unhonoured.is_empty()
            || request.signal().is_default() && request.protection().is_none() && !request.has_rules()
        {
            return Ok(());
        }
        let class = request.protection().map(|_| Extension::Classes);
        let rules = request.has_rules().then_some(Extension::Rules);
        self.check_extensions(Extension::needed_by(&self.network, request.signal()).chain(class).chain(rules))
    }

    pub(super) fn check_extensions(
        &self,
        mut needed: impl Iterator<Item = Extension>,
    ) -> Result<(), Unhonoured> {
        let refusal =
            needed.find_map(|needed| self.unhonoured.iter().find(|refusal| refusal.extension == needed));
        refusal.cloned().map_or(Ok(()), Err)
    }
}

/// The scratch space behind the searches of an admission.
#[derive(Debug, Default)]
pub(super) struct AdmissionScratch {
    pub(super) placing: PlacingScratch,
    pub(super) first_routes: FirstRoutesCache,
    congestion: Congestion,
}

/// One request, a view of the live network, and the searches that the built-in provisioners use.
///
/// A [`Provisioner`](super::Provisioner) is handed one, and any caller gets one from
/// [`LiveNetwork::admission`](super::LiveNetwork::admission). Nothing that it does changes the network.
pub struct Admission<'a> {
    pub(super) task: PlacementTask<'a>,
    pub(super) request: &'a Request,
    pub(super) config: &'a LiveConfig,
    pub(super) scratch: &'a mut AdmissionScratch,
    pub(super) random: &'a mut Random,
    pub(super) down: Option<&'a LinkSet>,
    pub(super) is_hypothetical: bool,
    /// The first fault of a user's strategy in a search that cannot return it.
    pub(super) fault: Option<Box<StrategyFault>>,
    is_measured: bool,
}

impl<'a> Admission<'a> {
    #[inline]
    pub(super) fn new(
        config: &'a LiveConfig,
        ledger: &'a dyn Ledger,
        request: &'a Request,
        allowance: &'a Allowance,
        scratch: &'a mut AdmissionScratch,
        random: &'a mut Random,
    ) -> Self {
        let network = &config.network;
        let task = PlacementTask {
            network,
            ledger,
            occupancy: ledger.occupancy(),
            allowed: &config.all_wavelengths,
            from: request.from(),
            to: request.to(),
            routes: request.routes(),
            rate: request.rate_in(network),
            allowance,
            is_plain: allowance.is_plain(),
            beside: None,
            ignores_pools: false,
            protection: config.protection_of(request),
            exposure: network.allowed_exposure(request.mcfp()),
            // Without a count, the top is a wavelength that no real fibre has.
            spare_on_top: network.wavelengths().is_some(),
            distances: &[],
        };
        Self {
            task,
            request,
            config,
            scratch,
            random,
            down: None,
            is_hypothetical: false,
            fault: None,
            is_measured: false,
        }
    }

    /// The request, which has passed [`Request::check`].
    pub fn request(&self) -> &'a Request {
        self.request
    }

    /// The network.
    pub fn network(&self) -> &'a Network {
        self.task.network
    }

    /// Who holds which channel. The channels of links that are down, and spare channels that are in use,
    /// show as lit and cannot be shared.
    pub fn ledger(&self) -> &'a dyn Ledger {
        self.task.ledger
    }

    /// How the connection is to be protected.
    pub fn protection(&self) -> Protection {
        self.task.protection
    }

    /// The widths and modes that can carry the request, each with its reach.
    pub fn shapes(&self) -> &'a Shapes {
        self.task.shapes()
    }

    /// The routes that the request allows and that are not down, for a router. It says nothing of a reach or
    /// of rules, unless you add the request's by [`RouteQuery::carrying`] and [`RouteQuery::keeping_to`].
    #[inline]
    pub fn query(&self) -> RouteQuery<'a> {
        self.down.map_or(self.task.query(), |down| self.task.query().avoiding(down))
    }

    /// The generator to draw all chance from.
    pub fn random(&mut self) -> &mut Random {
        self.random
    }

    /// Whether this is no real request, but the question whether the empty network could serve one that
    /// was refused. Nothing is placed, whatever the answer.
    pub fn is_hypothetical(&self) -> bool {
        self.is_hypothetical
    }

    /// Completes a working route as [`Layered`](super::Layered) does: with a wavelength, a backup on any
    /// route if it needs one, and the failures to leave unprotected.
    ///
    /// It returns `None` if the request does not allow the route, or there is no room.
    pub fn complete(&mut self, working: &Route) -> Option<Placement> {
        self.query().check_route(working).ok()?;
        self.complete_by(|completion| _ = completion.offer_route(working))
    }

    /// The wavelength on which a route lights the least for a working path or a backup, if any has room. On a
    /// flexible grid it comes with its modes and its cheapest regenerators.
    pub fn fit(&mut self, route: &Route, load: Load<'_>) -> Option<Lightpath> {
        self.query().check_route(route).ok()?;
        fit_lightpath(&self.task, route, load)
    }

    /// The working lightpath that lights the least, over all routes and wavelengths.
    pub fn cheapest_working(&mut self) -> Option<Lightpath> {
        self.completion(None).cheapest_working(&LinkSet::new())
    }

    /// Tries the working routes that no list of short ones is sure to have: one on a rare wavelength, and
    /// those of the exact pair, which no trap or unavoidable failure rules out.
    pub(super) fn try_hard(&mut self) -> Option<Placement> {
        let cheapest = self.cheapest_working();
        // Only the search on a flexible grid can miss a lightpath.
        if cheapest.is_none() && self.task.is_plain {
            return None;
        }
        let first_routes = self.first_routes()?;
        self.cheapest_offer(&first_routes.unavoidable, None, |completion| {
            for route in cheapest
                .iter()
                .map(Lightpath::route)
                .chain([&first_routes.working])
                .chain(&first_routes.backup)
            {
                completion.offer_route(route);
            }
            if let Some(route) =
                first_routes.backup.as_ref().filter(|_| !completion.is_placed() && !completion.task.is_plain)
            {
                completion.offer_pair(&first_routes.working, Some(GivenBackup { route, policy: None }));
            }
        })
    }

    /// A node whose pool is too small for the place that the request would get if none were.
    pub(super) fn pool_in_the_way(&mut self) -> Option<NodeId> {
        self.task.ignores_pools = true;
        self.try_hard()?.pool_in_the_way(&self.task)
    }

    /// The cheapest of some offers. If none has a place, they are made again without protecting the
    /// failures that no backup gets round.
    pub(super) fn complete_by(
        &mut self,
        offer: impl Fn(&mut Completion<'_, LivePrices<'_>>),
    ) -> Option<Placement> {
        self.cheapest_offer(&[], None, &offer).or_else(|| {
            let first_routes = (self.task.exposure > 0.0).then(|| self.first_routes())??;
            (!first_routes.unavoidable.is_empty())
                .then(|| self.cheapest_offer(&first_routes.unavoidable, None, &offer))?
        })
    }

    #[inline]
    pub(super) fn cheapest_offer(
        &mut self,
        unavoidable: &[FailureId],
        fragmentation: Option<&Fragmentation>,
        offer: impl FnOnce(&mut Completion<'_, LivePrices<'_>>),
    ) -> Option<Placement> {
        let mut completion = self.completion(fragmentation);
        completion.unavoidable = unavoidable;
        offer(&mut completion);
        match completion.finish() {
            Ok(best) => best.map(|best| best.item),
            Err(fault) => {
                self.fault.get_or_insert(Box::new(fault));
                None
            }
        }
    }

    /// The fault of a user's strategy that a search has met, if any has.
    #[inline]
    pub(super) fn check_strategies(&mut self) -> Result<(), ProvisionError> {
        self.fault.take().map_or(Ok(()), |fault| Err(ProvisionError::from_fault(*fault)))
    }

    fn first_routes(&mut self) -> Option<Arc<FirstRoutes>> {
        self.scratch.first_routes.of(self.request, &self.task).ok()
    }

    #[inline]
    fn completion<'c>(
        &'c mut self,
        fragmentation: Option<&'c Fragmentation>,
    ) -> Completion<'c, LivePrices<'c>> {
        let AdmissionScratch { placing, congestion, .. } = &mut *self.scratch;
        if !std::mem::replace(&mut self.is_measured, true) {
            congestion.measure(&self.task);
        }
        let mut completion =
            Completion::new(self.task, LivePrices { congestion, fragmentation }, placing, self.random);
        completion.policy = self.config.policy.as_deref();
        completion
    }
}

impl fmt::Debug for Admission<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Admission").field("request", self.request).finish_non_exhaustive()
    }
}
