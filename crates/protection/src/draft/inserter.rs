use lightpath_model::{Demand, FailureId, Lightpath, Protection, Random, Route};
use lightpath_routing::RouteQuery;
use lightpath_wavelength::WavelengthPolicy;

use super::problem::Need;
use super::{Draft, Slot};
use crate::completion::{Finder, Want};
use crate::{Load, Placement, PlanError};

/// The scratch space and the random generator of one thread of work.
#[derive(Clone, Debug)]
pub(crate) struct Tools {
    pub(crate) finder: Finder,
    pub(crate) random: Random,
    pub(crate) hits: Vec<FailureId>,
    protected: Vec<FailureId>,
}

impl Tools {
    pub(crate) fn new(random: Random) -> Self {
        Self { finder: Finder::default(), random, hits: Vec::new(), protected: Vec::new() }
    }
}

/// The terms on which a connection is placed.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub(crate) previous: Option<&'a Placement>,
    /// For the working path's wavelength; without one it takes the cheapest.
    pub(crate) policy: Option<&'a dyn WavelengthPolicy>,
    /// What an offer must cost less than.
    pub(crate) limit: f64,
    /// The toll that a backup is assumed to pay at least, which tightens the search for it.
    pub(crate) least_backup_toll: f64,
}

impl Default for Terms<'_> {
    fn default() -> Self {
        Self { previous: None, policy: None, limit: f64::INFINITY, least_backup_toll: 0.0 }
    }
}

/// The search for one connection's place, handed to an [`Insertion`](crate::Insertion) operator.
///
/// The operator makes offers, and the cheapest valid one wins. An offer that is no valid way to serve the
/// demand is turned down, so no operator can damage a plan.
pub struct Inserter<'a, 'p> {
    draft: &'a mut Draft<'p>,
    tools: &'a mut Tools,
    slot: Slot,
    demand: &'p Demand,
    need: &'p Need,
    distances: &'a [u64],
    terms: Terms<'a>,
    best: Option<Placement>,
    lacked_wavelength: bool,
    fault: Option<PlanError>,
}

impl std::fmt::Debug for Inserter<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Inserter").field("slot", &self.slot).field("best", &self.best).finish_non_exhaustive()
    }
}

/// The inputs of a [`Finder`], borrowed field by field so that the tools stay free.
macro_rules! want {
    ($inserter:ident) => {
        Want {
            from: $inserter.demand.from(),
            to: $inserter.demand.to(),
            rate: $inserter.demand.rate_in($inserter.draft.network()),
            protection: $inserter.draft.problem.protection,
            routes: $inserter.demand.routes(),
            distances: $inserter.distances,
            allowed: &$inserter.draft.allowed,
        }
    };
}

impl<'p> Draft<'p> {
    /// Lets `offer` make offers for an empty slot, fills the slot with the best, and returns its price.
    pub(crate) fn place(
        &mut self,
        tools: &mut Tools,
        slot: Slot,
        terms: Terms<'_>,
        offer: impl FnOnce(&mut Inserter<'_, 'p>),
    ) -> Result<Option<f64>, PlanError> {
        let problem = self.problem;
        let (demand, need) = (problem.demand(slot), problem.need(slot));
        let distances = &problem.distances.to(demand.to());
        let mut inserter = Inserter {
            draft: self,
            tools,
            slot,
            demand,
            need,
            distances,
            terms,
            best: None,
            lacked_wavelength: false,
            fault: None,
        };
        offer(&mut inserter);
        let Inserter { best, fault, terms: Terms { limit: price, .. }, .. } = inserter;
        fault.map_or(Ok(()), Err)?;
        let Some(placement) = best else { return Ok(None) };
        self.insert(slot, placement)?;
        Ok(Some(price))
    }
}

impl<'a, 'p> Inserter<'a, 'p> {
    /// The state of the search, without this connection.
    pub fn draft(&self) -> &Draft<'p> {
        self.draft
    }

    /// The demand to serve.
    pub fn demand(&self) -> &'p Demand {
        self.demand
    }

    /// Where the connection ran before it was taken out.
    pub fn previous(&self) -> Option<&'a Placement> {
        self.terms.previous
    }

    /// The generator to draw all chance from.
    pub fn random(&mut self) -> &mut Random {
        &mut self.tools.random
    }

    /// Whether an offer was accepted so far.
    pub fn is_placed(&self) -> bool {
        self.best.is_some()
    }

    /// Offers a working route, to be completed with the cheapest wavelengths and backup. It returns
    /// whether that is the best offer so far.
    pub fn offer_route(&mut self, working: &Route) -> bool {
        let query = RouteQuery::for_demand(self.draft.network(), self.demand);
        query.check_route(working).is_ok() && self.offer_trusted(working)
    }

    /// Offers a whole placement. It returns whether that is the best offer so far.
    pub fn offer_placement(&mut self, placement: Placement) -> bool {
        let (problem, rate) = (self.draft.problem, self.rate());
        let query = RouteQuery::for_demand(problem.network, self.demand);
        if placement.check(&query, problem.protection, self.need.exposure, &mut self.tools.hits).is_err()
            || !placement.lightpaths().all(|path| self.draft.allowed.contains(path.wavelength()))
        {
            return false;
        }
        let ledger = &mut *self.draft.ledger;
        let level = |ledger: &dyn crate::Ledger| ledger.occupancy().lit_weight() as f64 + ledger.strain();
        let before = level(ledger);
        if placement.hold(ledger, rate, problem.protection).is_err() {
            return false;
        }
        let price = level(ledger) - before;
        self.fault = placement
            .release(ledger, rate, problem.protection)
            .err()
            .map(PlanError::from)
            .or(self.fault.take());
        let toll = self.draft.guide.as_ref().map_or(0.0, |guide| guide.toll(problem.network, &placement));
        let price = price + toll + self.sharing_price(placement.working().route());
        price < self.terms.limit && self.accept(placement, price)
    }

    /// Offers the working lightpath that is cheapest by itself, over all routes and wavelengths.
    pub fn offer_cheapest_working(&mut self) -> bool {
        let found = self.tools.finder.working(&*self.draft.ledger, &want!(self), self.terms.limit);
        found.is_some_and(|(path, _)| self.offer_trusted(path.route()))
    }

    pub(crate) fn need(&self) -> &'p Need {
        self.need
    }

    pub(crate) fn distances(&self) -> &'a [u64] {
        self.distances
    }

    /// The weight that a working route must stay below to have a chance.
    pub(crate) fn weight_limit(&self) -> f64 {
        let per_weight = (1.0 + self.working_toll(1.0)) * self.draft.network().directions() as f64;
        if self.may_groom() {
            f64::INFINITY
        } else {
            (self.terms.limit - self.terms.least_backup_toll) / per_weight
        }
    }

    /// Whether a working route was turned down for want of a wavelength.
    pub(crate) fn lacked_wavelength(&self) -> bool {
        self.lacked_wavelength
    }

    pub(crate) fn may_groom(&self) -> bool {
        self.rate() < self.draft.network().wavelength_capacity()
    }

    /// [`offer_route`](Self::offer_route) for a route that is known to be allowed.
    pub(crate) fn offer_trusted(&mut self, route: &Route) -> bool {
        self.offer_routes(route, None)
    }

    /// Offers a working route with a given backup route, or else with the cheapest one.
    pub(crate) fn offer_routes(
        &mut self,
        route: &Route,
        backup: Option<(&Route, Option<&dyn WavelengthPolicy>)>,
    ) -> bool {
        let network = self.draft.network();
        if route.weight(network) as f64 >= self.weight_limit() {
            return false;
        }
        let Some((working, price)) = self.fit(route, Load::working(self.rate()), self.terms.policy) else {
            self.lacked_wavelength = true;
            return false;
        };
        let price = price + self.working_toll(price) + self.sharing_price(route);
        if price >= self.terms.limit {
            return false;
        }
        if self.draft.problem.protection == Protection::None {
            return self.accept(Placement::new(working), price);
        }
        network.failures_hitting(route, &mut self.tools.hits);
        let mut protected = std::mem::take(&mut self.tools.protected);
        let mut accepted = false;
        // A given backup route protects all that it can. A free one gets a few random sets to leave out.
        let draws = if backup.is_none() && self.demand.mcfp() > 0.0 { 2 } else { 1 };
        for _ in 0..draws {
            protected.clone_from(&self.tools.hits);
            let mcfp = if backup.is_none() { self.demand.mcfp() } else { 0.0 };
            self.need.leave_unprotected(network, mcfp, &mut protected, &mut self.tools.random);
            accepted |= price < self.terms.limit && self.complete(&working, price, &protected, backup);
        }
        self.tools.protected = protected;
        accepted
    }

    fn complete(
        &mut self,
        working: &Lightpath,
        price: f64,
        protected: &[FailureId],
        given: Option<(&Route, Option<&dyn WavelengthPolicy>)>,
    ) -> bool {
        if protected.is_empty() {
            return self.accept(Placement::new(working.clone()), price);
        }
        // The backup may use links of the working path that it does not protect, but not its channels.
        let may_overlap = protected.len() < self.tools.hits.len();
        let load = Load::working(self.rate());
        if may_overlap && self.draft.ledger.hold(working, load).is_err() {
            return false;
        }
        let backup = match given {
            Some((route, policy)) => {
                self.fit(route, Load::backup(self.rate(), self.draft.problem.protection, protected), policy)
            }
            None => {
                let (ledger, limit) = (&*self.draft.ledger, self.terms.limit - price);
                let (finder, least_toll) = (&mut self.tools.finder, self.terms.least_backup_toll);
                match &self.draft.guide {
                    Some(guide) => {
                        let toll = |route: &Route| guide.backup_toll(route, protected);
                        finder.tolled_backup(ledger, &want!(self), protected, limit - least_toll, toll)
                    }
                    None => finder.backup(ledger, &want!(self), protected, limit),
                }
            }
        };
        if may_overlap && let Err(error) = self.draft.ledger.release(working, load) {
            self.fault = Some(error.into());
        }
        backup.is_some_and(|(backup, backup_price)| {
            let price = price + backup_price;
            price < self.terms.limit
                && self.accept(Placement::new(working.clone()).with_backup(backup, protected), price)
        })
    }

    /// A wavelength for a route: the policy's choice, or else the cheapest.
    fn fit(
        &mut self,
        route: &Route,
        load: Load<'_>,
        policy: Option<&dyn WavelengthPolicy>,
    ) -> Option<(Lightpath, f64)> {
        let ledger = &*self.draft.ledger;
        let Some(policy) = policy else {
            return self.tools.finder.on_route(ledger, &want!(self), route, load);
        };
        let fit = self.tools.finder.fit.measure(ledger.occupancy(), &ledger.sharing(load), route);
        fit.restrict(&self.draft.allowed);
        let choice = policy.choose(fit, ledger.occupancy(), &mut self.tools.random);
        if !choice.map_or(fit.candidates().is_empty(), |wavelength| fit.candidates().contains(wavelength)) {
            let problem = format!("it chose {choice:?} among the candidates {:?}", fit.candidates());
            self.fault = Some(PlanError::strategy(policy.name(), problem));
            return None;
        }
        let path = Lightpath::new(route.clone(), choice?);
        let weight = fit.new_weight(path.wavelength()) * self.draft.network().directions() as u64;
        let price = weight as f64 + ledger.added_strain(&path, load);
        Some((path, price))
    }

    fn working_toll(&self, weight: f64) -> f64 {
        self.draft.guide.as_ref().map_or(0.0, |guide| guide.working_toll(weight))
    }

    fn sharing_price(&self, working: &Route) -> f64 {
        if self.draft.problem.sharing_price == 0.0 {
            return 0.0;
        }
        let busy =
            working.fibres().iter().filter(|fibre| self.draft.working_paths[fibre.index()] > 0).count();
        self.draft.problem.sharing_price * (busy * self.draft.network().directions()) as f64
    }

    #[inline]
    fn rate(&self) -> u32 {
        self.demand.rate_in(self.draft.network())
    }

    fn accept(&mut self, placement: Placement, price: f64) -> bool {
        (self.best, self.terms.limit) = (Some(placement), price);
        true
    }
}
