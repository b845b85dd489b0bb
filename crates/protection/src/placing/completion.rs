//! From a working route to a whole placement.
//!
//! Each route that is offered gets a wavelength. If its failures are more than the connection may leave
//! unprotected, a few sets of them are left out in turn, and each time the finder looks for a backup that
//! serves the rest. Every search is limited by the cheapest placement so far.

use lightpath_model::{
    Budget, Channel, FailureId, FibreId, Lightpath, LinkSet, Protection, Random, Route, WavelengthMask,
};
use lightpath_routing::{PairRouter, RouteQuery, RoutingScratch};
use lightpath_wavelength::WavelengthPolicy;

use super::finder::Finder;
use super::fitting::{Choice, Fitter, StrategyFault};
use super::flexible::{slots_to_tie_on, tie};
use super::placement::{Placement, PlacementError};
use super::prices::{Priced, Prices};
use super::task::PlacementTask;
use crate::ledger::{Load, Role};

/// The scratch space of one thread of work.
#[derive(Clone, Debug, Default)]
pub(crate) struct PlacingScratch {
    pub(crate) fitter: Fitter,
    pub(crate) finder: Finder,
    /// The failures that hit the working route in hand.
    pub(crate) hits: Vec<FailureId>,
    /// Those that may stay unprotected, with their pressure, from the highest.
    optional: Vec<(f64, FailureId)>,
    /// Those that the backup is to serve.
    protected: Vec<FailureId>,
    other_wavelengths: WavelengthMask,
    loads: Vec<u32>,
    pub(crate) routing: RoutingScratch,
}

/// A route that a backup must take, and who chooses its wavelength.
#[derive(Clone, Copy)]
pub(crate) struct GivenBackup<'a> {
    pub(crate) route: &'a Route,
    pub(crate) policy: Option<&'a dyn WavelengthPolicy>,
}

/// The offers for one connection, and the cheapest placement that they have led to.
pub(crate) struct Completion<'a, P> {
    pub(crate) task: PlacementTask<'a>,
    pub(crate) prices: P,
    pub(crate) random: &'a mut Random,
    /// For the working path's wavelength; without one it takes the cheapest.
    pub(crate) policy: Option<&'a dyn WavelengthPolicy>,
    /// Failures that stay unprotected wherever they hit, since no backup gets round them.
    pub(crate) unavoidable: &'a [FailureId],
    /// A route on which a backup is likely to do well.
    pub(crate) likely_backup: Option<&'a Route>,
    /// What a placement must be priced below.
    pub(crate) limit: f64,
    scratch: &'a mut PlacingScratch,
    best: Option<Priced<Placement>>,
    /// Whether the working lightpath in hand must keep its wavelength.
    is_pinned: bool,
    lacked_wavelength: bool,
    fault: Option<StrategyFault>,
}

impl<'a, P: Prices> Completion<'a, P> {
    #[inline]
    pub(crate) fn new(
        task: PlacementTask<'a>,
        prices: P,
        scratch: &'a mut PlacingScratch,
        random: &'a mut Random,
    ) -> Self {
        Self {
            task,
            prices,
            random,
            policy: None,
            unavoidable: &[],
            likely_backup: None,
            limit: f64::INFINITY,
            scratch,
            best: None,
            is_pinned: false,
            lacked_wavelength: false,
            fault: None,
        }
    }

    /// The cheapest placement that was offered.
    #[inline]
    pub(crate) fn finish(self) -> Result<Option<Priced<Placement>>, StrategyFault> {
        self.fault.map_or(Ok(self.best), Err)
    }

    #[inline]
    pub(crate) fn is_placed(&self) -> bool {
        self.best.is_some()
    }

    /// Whether a working route was turned down for want of a wavelength.
    pub(crate) fn lacked_wavelength(&self) -> bool {
        self.lacked_wavelength
    }

    /// What the next placement must be priced below to win.
    #[inline]
    pub(crate) fn price_to_beat(&self) -> f64 {
        self.best.as_ref().map_or(self.limit, |best| best.price)
    }

    /// The weight that a working route must stay below to have a chance.
    #[inline]
    pub(crate) fn working_weight_limit(&self) -> f64 {
        if self.task.grooms() {
            return f64::INFINITY;
        }
        let limit = self.prices.weight_limit(&self.task, self.task.working_load(), self.price_to_beat());
        if self.task.is_plain { limit } else { limit / self.task.shapes().narrowest().slots() as f64 }
    }

    /// The cheapest working lightpath by itself, over all routes that keep off `avoided`.
    pub(crate) fn cheapest_working(&mut self, avoided: &LinkSet) -> Option<Lightpath> {
        let (load, limit, finder) =
            (self.task.working_load(), self.price_to_beat(), &mut self.scratch.finder);
        finder.hint.clear();
        finder.avoided.clear();
        finder.avoided.extend(avoided.iter());
        Some(finder.cheapest(&self.task, &self.prices, load, limit, self.random, |_| true)?.item)
    }

    /// Offers a working route that the connection may take, with the cheapest backup. Like every offer, it
    /// returns whether that is the best so far.
    pub(crate) fn offer_route(&mut self, route: &Route) -> bool {
        self.fit_working(route).is_some_and(|working| self.protect(&working, None))
    }

    /// Offers a working route with a backup route, which serves all failures but the unavoidable ones.
    pub(crate) fn offer_pair(&mut self, route: &Route, backup: Option<GivenBackup<'_>>) -> bool {
        self.fit_working(route).is_some_and(|working| self.protect(&working, backup))
    }

    /// Offers a working lightpath on its own wavelength, with the cheapest backup.
    pub(crate) fn offer_lightpath(&mut self, path: &Lightpath) -> bool {
        let (task, load) = (&self.task, self.task.working_load());
        let working =
            Fitter::price(task, &self.prices, path, load).filter(|_| task.allows(path.route(), load));
        self.is_pinned = true;
        working.is_some_and(|working| self.protect(&working, None))
    }

    /// Offers a working lightpath that has its room already, with the cheapest backup.
    pub(crate) fn offer_in_service(&mut self, path: &Lightpath) -> bool {
        self.is_pinned = true;
        self.protect(&Priced { item: path.clone(), price: 0.0 }, None)
    }

    /// Offers the pair that a router finds for `query` under the loads of the moment: as it is, and then
    /// its working route with the cheapest backup.
    pub(crate) fn offer_routed(&mut self, router: &dyn PairRouter, query: RouteQuery<'_>) -> bool {
        let PlacingScratch { loads, routing, .. } = &mut *self.scratch;
        let fibres = (0..self.task.network.fibre_count()).map(FibreId::new);
        loads.clear();
        loads.extend(fibres.map(|fibre| self.task.occupancy.load(fibre) as u32));
        let query = query.with_loads(loads);
        match router.pair(&query, routing, &Budget::new()).and_then(|pair| pair.check(&query).map(|()| pair))
        {
            Ok(pair) => {
                let (working, backup) = pair.into_routes();
                let as_routed = self.offer_pair(&working, Some(GivenBackup { route: &backup, policy: None }));
                self.offer_route(&working) || as_routed
            }
            Err(refusal) if refusal.block_reason().is_some() => false,
            Err(error) => {
                self.fault = Some(StrategyFault { strategy: router.name().to_owned(), source: error.into() });
                false
            }
        }
    }

    /// Offers a whole placement, of which nothing is taken on trust. Lack of room is no error.
    pub(crate) fn offer_placement(&mut self, placement: Placement) -> Result<bool, PlacementError> {
        let task = self.task;
        placement.check(
            &task.query(),
            task.allowance,
            task.protection,
            task.exposure,
            &mut self.scratch.hits,
        )?;
        let mut price = 0.0;
        for (path, load) in placement.loads(task.rate, task.protection) {
            load.check(task.network)?;
            let beside = (load.role() != Role::Working).then(|| placement.working());
            let is_clash = beside.is_some_and(|working| clashes(&task, working, path, load));
            match Fitter::price(&PlacementTask { beside, ..task }, &self.prices, path, load) {
                Some(priced) if !is_clash => price += priced.price,
                _ => return Ok(false),
            }
        }
        Ok(self.accept(price, |_| placement))
    }

    fn fit_working(&mut self, route: &Route) -> Option<Priced<Lightpath>> {
        self.is_pinned = false;
        if route.weight(self.task.network) as f64 >= self.working_weight_limit() {
            return None;
        }
        let choice = Choice { limit: self.price_to_beat(), policy: self.policy, random: self.random };
        let task = &self.task;
        let lit = self.scratch.fitter.light(task, &self.prices, route, task.working_load(), choice);
        let lit = lit.map_err(|fault| self.fault = Some(fault)).ok()?;
        if lit.is_none() {
            let is_within_reach = || task.shapes().for_fibres(task.network, route.fibres()).is_some();
            self.lacked_wavelength |= task.network.has_regenerators() || is_within_reach();
        }
        lit
    }

    /// Gives a working lightpath the backup that it needs, if it needs one.
    fn protect(&mut self, working: &Priced<Lightpath>, given: Option<GivenBackup<'_>>) -> bool {
        let (task, PlacingScratch { hits, protected, .. }) = (&self.task, &mut *self.scratch);
        if working.price >= self.best.as_ref().map_or(self.limit, |best| best.price) {
            return false;
        }
        protected.clear();
        if task.protection != Protection::None {
            task.network.failures_hitting(working.item.route(), hits);
            protected.extend(hits.iter().filter(|hit| !self.unavoidable.contains(hit)));
        }
        if protected.is_empty() || given.is_none() && !task.needs_backup(hits) {
            return self.accept(working.price, |_| Placement::new(working.item.clone()));
        }
        if given.is_some() || task.exposure == 0.0 {
            return self.add_backup(working, given);
        }

        let spendable = self.list_optional_failures();
        let (mut first, mut accepted) = (0, false);
        for _ in 0..P::EXPOSURES_TRIED {
            first += self.leave_out(first, spendable);
            accepted |= self.add_backup(working, None);
            if first >= self.scratch.optional.len() {
                break;
            }
        }
        accepted
    }

    /// Lists the hits that may stay unprotected, and returns the weight that they may have together.
    fn list_optional_failures(&mut self) -> f64 {
        let (task, PlacingScratch { hits, optional, protected, .. }) = (&self.task, &mut *self.scratch);
        let weight = |failure: &FailureId| task.network.failure_weight(*failure);
        let lost: f64 = hits.iter().filter(|hit| self.unavoidable.contains(hit)).map(weight).sum();
        let spendable = task.exposure - lost;
        optional.clear();
        for &failure in protected.iter().filter(|failure| weight(failure) <= spendable) {
            optional.push((self.prices.pressure(task, failure, self.random), failure));
        }
        optional.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        spendable
    }

    /// Protects all hits but the optional ones from `first` on, as far as a weight of `spendable` goes. It
    /// returns how many it leaves out.
    fn leave_out(&mut self, first: usize, mut spendable: f64) -> usize {
        let PlacingScratch { hits, optional, protected, .. } = &mut *self.scratch;
        protected.clear();
        protected.extend(hits.iter().filter(|hit| !self.unavoidable.contains(hit)));
        let avoidable = protected.len();
        for &(_, failure) in optional[first..].iter().chain(&optional[..first]) {
            let weight = self.task.network.failure_weight(failure);
            if weight <= spendable && protected.len() > 1 {
                spendable -= weight;
                protected.retain(|&other| other != failure);
            }
        }
        avoidable - protected.len()
    }

    /// Completes a working lightpath with a backup that serves the protected failures.
    fn add_backup(&mut self, working: &Priced<Lightpath>, given: Option<GivenBackup<'_>>) -> bool {
        let task = self.task;
        let tied;
        let (working, backup) = if task.is_tied() {
            let Some([retuned, backup]) = self.tied_backup(working, given) else { return false };
            tied = retuned;
            (&tied, backup)
        } else {
            let Some(backup) = self.any_backup(&task, working, given) else { return false };
            (working, backup)
        };
        if self.task.protection == Protection::Dedicated && self.task.exposure > 0.0 {
            // It is always on, so it serves for nothing every failure that misses it.
            let PlacingScratch { hits, protected, .. } = &mut *self.scratch;
            protected.clear();
            protected.extend(hits.iter().filter(|&&hit| !self.task.network.cuts(hit, backup.item.route())));
        }
        self.accept(working.price + backup.price, |protected| {
            Placement::new(working.item.clone()).with_backup(backup.item, protected)
        })
    }

    #[inline(always)]
    fn any_backup(
        &mut self,
        task: &PlacementTask<'_>,
        working: &Priced<Lightpath>,
        given: Option<GivenBackup<'_>>,
    ) -> Option<Priced<Lightpath>> {
        match given {
            Some(given) => self.fit_backup(task, &working.item, given),
            None => self.find_backup(task, &working.item, self.price_to_beat() - working.price),
        }
    }

    /// The working path and a backup on one wavelength. On the slots that the working path can take, the cheapest
    /// backup gives the cheapest two. Only a regenerated backup may need others too.
    #[inline(never)]
    fn tied_backup(
        &mut self,
        working: &Priced<Lightpath>,
        given: Option<GivenBackup<'_>>,
    ) -> Option<[Priced<Lightpath>; 2]> {
        let (task, slots) = (self.task, slots_to_tie_on(&self.task, &working.item, self.is_pinned));
        let searches = [
            Some(PlacementTask { allowed: &slots, ..task }),
            task.network.has_regenerators().then_some(task),
        ];
        searches.iter().flatten().find_map(|search| {
            let backup = self.any_backup(search, working, given)?;
            let load = task.backup_load(&self.scratch.protected);
            let [retuned, backup] = tie(&task, [&working.item, &backup.item], load, self.is_pinned)?;
            let beside = PlacementTask { beside: Some(&retuned), ..task };
            let backup = Fitter::price(&beside, &self.prices, &backup, load)
                .filter(|_| !clashes(&task, &retuned, &backup, load))?;
            let working = match retuned == working.item {
                true => working.clone(),
                false => Fitter::price(&task, &self.prices, &retuned, task.working_load())?,
            };
            Some([working, backup])
        })
    }

    fn fit_backup(
        &mut self,
        task: &PlacementTask<'_>,
        working: &Lightpath,
        given: GivenBackup<'_>,
    ) -> Option<Priced<Lightpath>> {
        let PlacingScratch { fitter, protected, other_wavelengths, .. } = &mut *self.scratch;
        let (task, load) = (PlacementTask { beside: Some(working), ..*task }, task.backup_load(protected));
        let mut light = |task: &PlacementTask<'_>| {
            let choice = Choice { policy: given.policy, random: self.random, limit: f64::INFINITY };
            let lit = fitter.light(task, &self.prices, given.route, load, choice);
            lit.map_err(|fault| self.fault = Some(fault)).ok().flatten()
        };
        let backup = light(&task)?;
        if clashes(&task, working, &backup.item, load) {
            return light(&off_wavelength(task, working, other_wavelengths));
        }
        Some(backup)
    }

    fn find_backup(
        &mut self,
        task: &PlacementTask<'_>,
        working: &Lightpath,
        limit: f64,
    ) -> Option<Priced<Lightpath>> {
        let PlacingScratch { finder, protected, other_wavelengths, .. } = &mut *self.scratch;
        let task =
            if working.is_regenerated() { &PlacementTask { beside: Some(working), ..*task } } else { task };
        finder.hint.clear();
        if let Some(route) = self.likely_backup.filter(|_| !task.is_plain) {
            finder.hint.clone_from(route);
        }
        let (prices, load) = (&self.prices, task.backup_load(protected));
        finder.avoided.clear();
        finder.avoided.insert_cut_by(task.network, protected);
        if task.is_tied() {
            finder.avoided.extend(working.route().links());
        }
        let mut clashed = false;
        let found = finder.cheapest(task, prices, load, limit, self.random, |backup| {
            let clash = clashes(task, working, backup, load);
            clashed |= clash;
            !clash
        });
        if found.is_some() || !clashed {
            return found;
        }
        // The best backups meet the working path. Another wavelength keeps them apart, or else another route.
        let elsewhere = off_wavelength(*task, working, other_wavelengths);
        let found = finder.cheapest(&elsewhere, prices, load, limit, self.random, |_| true);
        finder.avoided.extend(working.route().links());
        let limit = found.as_ref().map_or(limit, |found| found.price);
        finder.cheapest(task, prices, load, limit, self.random, |_| true).or(found)
    }

    /// Keeps a placement if it is the cheapest so far. It is made, from the protected failures, only then.
    #[inline]
    fn accept(&mut self, price: f64, placement: impl FnOnce(&[FailureId]) -> Placement) -> bool {
        let wins = price < self.price_to_beat();
        if wins {
            self.best = Some(Priced { item: placement(&self.scratch.protected), price });
        }
        wins
    }
}

/// Whether a backup takes a channel of its own working path that has no room for both. A backup may run
/// along the links that it does not protect, and the ledger does not hold the working path yet.
#[inline]
fn clashes(task: &PlacementTask<'_>, working: &Lightpath, backup: &Lightpath, load: Load<'_>) -> bool {
    let may_meet =
        working.tuning().overlaps(backup.tuning()) || working.is_regenerated() || backup.is_regenerated();
    may_meet
        && backup.lit_fibres(task.network).any(|(fibre, block)| {
            working.lit_fibres(task.network).any(|(other, taken)| other == fibre && taken.overlaps(block))
                && !task.ledger.has_room_for_both(
                    Channel::new(fibre, block.wavelength()),
                    task.working_load(),
                    load,
                )
        })
}

/// The same task, on any wavelength but those of `working`.
fn off_wavelength<'a>(
    task: PlacementTask<'a>,
    working: &Lightpath,
    scratch: &'a mut WavelengthMask,
) -> PlacementTask<'a> {
    if scratch.width() != task.allowed.width() {
        *scratch = WavelengthMask::empty(task.allowed.width());
    }
    scratch.clear();
    scratch.union_with(task.allowed);
    for slot in working.segments().flat_map(|segment| segment.tuning().wavelengths()) {
        scratch.remove(slot);
    }
    PlacementTask { allowed: scratch, ..task }
}
