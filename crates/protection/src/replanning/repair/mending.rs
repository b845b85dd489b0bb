//! The least disturbing place for one connection, beside all others.

use std::cmp::Reverse;

use lightpath_model::{Connection, Lightpath, Protection, Wavelength};

use super::diagnosis::{Diagnosis, Keep};
use crate::error::PlanError;
use crate::planners::offer_first_routes;
use crate::replanning::rework::Rework;

/// How often a working path that was only meant to keep a connection in service gets a random block, and how often it
/// is protected where it is.
const SHIFTING_SHARE: f64 = 0.5;
const STAYING_SHARE: f64 = 0.7;

pub(super) struct Mender<'r, 'p> {
    pub(super) rework: &'r mut Rework<'p>,
    pub(super) diagnoses: Vec<Diagnosis>,
}

impl Mender<'_, '_> {
    /// Holds what each connection keeps, and returns those for which the ledger had no room, in ascending order.
    pub(super) fn hold_what_stays(&mut self, keeps: &[Keep]) -> Vec<usize> {
        let mut refused = Vec::new();
        for (position, keep) in keeps.iter().enumerate() {
            let has_room = match (keep, &self.diagnoses[position].unchanged) {
                (Keep::All, Some(unchanged)) => self.rework.hold(position, unchanged),
                (Keep::Nothing, _) => true,
                _ => self.hold_old_working_path(position),
            };
            refused.extend((!has_room).then_some(position));
        }
        refused
    }

    /// Gives a place to each connection that is not whole where it was.
    pub(super) fn mend_the_rest(&mut self) -> Result<(), PlanError> {
        let is_whole = |mender: &Self, position: usize| {
            let diagnosis = &mender.diagnoses[position];
            diagnosis.keep == Keep::All && mender.rework.now(position) == diagnosis.unchanged.as_ref()
        };
        let mut waiting: Vec<_> =
            self.rework.positions().filter(|&position| !is_whole(self, position)).collect();
        // Before any new lightpath takes its place, each old one gets its chance to stay.
        for &position in &waiting {
            if self.rework.now(position).is_none() {
                self.hold_old_working_path(position);
            }
        }
        let mut to_mend = Vec::new();
        for position in waiting.drain(..) {
            let alone = self.rework.release(position)?;
            if !self.hold_unchanged(position, self.diagnoses[position].is_doomed)? {
                self.rework.restore(vec![(position, alone)])?;
                to_mend.push(position);
            }
        }
        // Those that are down come first, and then the long ones, whose backups others can share.
        let hops = |position| self.rework.was(position).working().route().len();
        to_mend.sort_by_key(|&position| (self.rework.now(position).is_some(), Reverse(hops(position))));
        to_mend.into_iter().try_for_each(|position| self.mend(position))
    }

    /// Gives a connection the first of these places that is free: its old one, its old working path with a new backup,
    /// any that protects it, and then the same three exposed.
    pub(super) fn mend(&mut self, position: usize) -> Result<(), PlanError> {
        let latest = self.rework.release(position)?;
        let Diagnosis { is_doomed, working, .. } = &self.diagnoses[position];
        let (is_doomed, old_working) = (*is_doomed, working.clone());
        if self.hold_unchanged(position, is_doomed)? {
            return Ok(());
        }
        let on_old_path =
            old_working.map(|path| self.with_best_backup(position, &path)).transpose()?.flatten();
        if let Some(place) = &on_old_path
            && (is_doomed || !self.rework.is_exposed(place))
            && self.rework.hold(position, place)
        {
            return Ok(());
        }
        if let Some(latest) = &latest
            && latest.working() != self.rework.was(position).working()
            && self.rework.random().chance(STAYING_SHARE)
            && let Some(place) = self.with_best_backup(position, latest.working())?
            && !self.rework.is_exposed(&place)
            && self.rework.hold(position, &place)
        {
            return Ok(());
        }
        let elsewhere = self.on_any_routes(position)?;
        if elsewhere
            .as_ref()
            .is_some_and(|place| !self.rework.is_exposed(place) && self.rework.hold(position, place))
            || self.hold_unchanged(position, true)?
            || on_old_path.is_some_and(|place| self.rework.hold(position, &place))
            || self.hold_old_working_path(position)
            || elsewhere.is_some_and(|place| self.rework.hold(position, &place))
        {
            return Ok(());
        }
        let working = match latest.filter(|latest| self.fits_alone(position, latest.working())) {
            Some(latest) => Some(latest.working().clone()),
            None => self.any_working_path(position)?,
        };
        if let Some(working) = working {
            let place = self.with_best_backup(position, &working)?;
            _ = place.is_some_and(|place| self.rework.hold(position, &place))
                || self.hold_alone(position, working);
        }
        Ok(())
    }

    /// Keeps a connection that is nowhere now in service, with no backup. An old working path may be so long that it
    /// leaves no room for others.
    pub(super) fn serve(&mut self, position: usize, tries_old_path: bool) -> Result<(), PlanError> {
        if !(tries_old_path && self.hold_old_working_path(position))
            && let Some(working) = self.any_working_path(position)?
        {
            let shifted = self.on_a_random_block(&working);
            _ = shifted.is_some_and(|path| self.hold_alone(position, path))
                || self.hold_alone(position, working);
        }
        Ok(())
    }

    /// Now and then, since the lowest free block may be the one that another connection needs.
    fn on_a_random_block(&mut self, path: &Lightpath) -> Option<Lightpath> {
        let (network, tuning) = (self.rework.network(), path.tuning());
        let starts = network.wavelengths()?.checked_sub(tuning.slots())? + 1;
        let first = Wavelength::new(self.rework.random().below(starts));
        let shifted = Lightpath::tuned(path.route().clone(), tuning.at(first));
        (!path.is_regenerated() && self.rework.random().chance(SHIFTING_SHARE)).then_some(shifted)
    }

    /// Holds all its old lightpaths. Shared backups give up the failures for which they have no room, as far as its
    /// `mcfp` allows, or wholly if it `may_be_exposed`.
    fn hold_unchanged(&mut self, position: usize, may_be_exposed: bool) -> Result<bool, PlanError> {
        let (rework, Some(unchanged)) = (&mut *self.rework, &self.diagnoses[position].unchanged) else {
            return Ok(false);
        };
        if !may_be_exposed && rework.is_exposed(unchanged) {
            return Ok(false);
        }
        if rework.hold(position, unchanged) {
            return Ok(true);
        }
        let has_slack = may_be_exposed || rework.demand(position).mcfp() > 0.0;
        if !has_slack || rework.protection(position) != Protection::Shared {
            return Ok(false);
        }
        let (mut hits, mut lost) = (Vec::new(), unchanged.unprotected().to_vec());
        rework.network().failures_hitting(unchanged.working().route(), &mut hits);
        for &failure in hits.iter().filter(|&&failure| unchanged.backup_under(failure).is_some()) {
            let for_it_alone =
                unchanged.clone().with_unprotected(hits.iter().copied().filter(|&other| other != failure));
            lost.extend((!rework.hold(position, &for_it_alone)).then_some(failure));
            rework.release(position)?;
        }
        let lessened = unchanged.clone().with_unprotected(lost);
        Ok((may_be_exposed || !rework.is_exposed(&lessened)) && rework.hold(position, &lessened))
    }

    fn hold_old_working_path(&mut self, position: usize) -> bool {
        self.diagnoses[position].working.clone().is_some_and(|working| self.hold_alone(position, working))
    }

    pub(super) fn hold_alone(&mut self, position: usize, working: Lightpath) -> bool {
        let alone = self.alone(position, working);
        self.rework.hold(position, &alone)
    }

    fn fits_alone(&mut self, position: usize, working: &Lightpath) -> bool {
        let alone = self.alone(position, working.clone());
        let draft = &mut self.rework.draft;
        draft.hold_kept(&alone).is_ok() && draft.release_kept(&alone).is_ok()
    }

    fn alone(&self, position: usize, working: Lightpath) -> Connection {
        let (was, mut hits) = (self.rework.was(position), Vec::new());
        if self.rework.protection(position) != Protection::None {
            self.rework.network().failures_hitting(working.route(), &mut hits);
        }
        Connection::new(was.demand(), working).with_unprotected(hits).with_meta(was.meta().clone())
    }

    /// This working path, with the cheapest backup for all failures that one can get round.
    fn with_best_backup(
        &mut self,
        position: usize,
        working: &Lightpath,
    ) -> Result<Option<Connection>, PlanError> {
        let unavoidable = self.rework.unavoidable(position, working.route());
        self.rework.find(position, &unavoidable, |inserter| _ = inserter.completion.offer_lightpath(working))
    }

    /// Its least exposed place. A backup that is left may be carrying the traffic, so that is offered as the working path.
    fn on_any_routes(&mut self, position: usize) -> Result<Option<Connection>, PlanError> {
        let Some(routes) = self.rework.first_routes(position) else { return Ok(None) };
        let (network, demand) = (self.rework.network(), self.rework.demand(position));
        let backups =
            self.rework.was(position).lightpaths().skip(1).filter(|path| path.is_sound(network, demand));
        self.rework.find(position, &routes.unavoidable, |inserter| {
            backups.for_each(|path| _ = inserter.completion.offer_lightpath(path));
            offer_first_routes(inserter, &routes, false);
        })
    }

    fn any_working_path(&mut self, position: usize) -> Result<Option<Lightpath>, PlanError> {
        let shortest = self.rework.route_round(position, &[]);
        self.rework.find_working(position, |inserter| {
            _ = shortest.is_some_and(|route| inserter.completion.offer_route(&route))
                || inserter.offer_cheapest_working();
        })
    }
}
