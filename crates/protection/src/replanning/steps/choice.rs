//! The best step of one connection.

use lightpath_model::{Connection, Lightpath, Protection};

use super::{Step, Way};
use crate::error::PlanError;

impl Way<'_, '_> {
    /// The step of a connection that gains the most, with its gain, which may be negative.
    pub(super) fn best_step(&mut self, position: usize) -> Result<Option<(f64, Step)>, PlanError> {
        let (kept, before, mut best) = (self.steps.len(), self.rework.draft.weight(), None);
        if self.rework.is_changed(position) {
            return Ok(None);
        }
        for working in self.working_paths(position)? {
            let Some(place) = self.completed(position, &working)? else { continue };
            if self.take((position, place)) {
                let gain = before - self.rework.draft.weight();
                let step = self.rewind(kept)?.pop();
                if best.as_ref().is_none_or(|&(most, _)| gain > most) {
                    best = step.map(|step| (gain, step));
                }
            }
        }
        self.promises[position] = best.as_ref().map_or(0.0, |&(gain, _)| gain);
        Ok(best)
    }

    /// Its own working path, which spares it a switch-over, and others that have room beside all that it holds.
    fn working_paths(&mut self, position: usize) -> Result<Vec<Lightpath>, PlanError> {
        let (old, first_routes) = (self.rework.was(position), self.rework.first_routes(position));
        let mut paths = vec![old.working().clone()];
        paths.extend(self.rework.find_working(position, |inserter| _ = inserter.offer_cheapest_working())?);
        let mut routes: Vec<_> = old.lightpaths().map(|path| path.route().clone()).take(2).collect();
        routes.extend(
            first_routes
                .iter()
                .flat_map(|routes| [Some(&routes.working), routes.backup.as_ref()])
                .flatten()
                .cloned(),
        );
        let mut hits = Vec::new();
        self.rework.network().failures_hitting(old.working().route(), &mut hits);
        let avoided = self.rework.random().pick(&hits).copied();
        routes.extend(self.rework.route_round(position, avoided.as_slice()));
        for route in routes {
            if paths[1..].iter().all(|path| *path.route() != route) {
                paths.extend(
                    self.rework
                        .find_working(position, |inserter| _ = inserter.completion.offer_route(&route))?,
                );
            }
        }
        Ok(paths)
    }

    /// A working path with the cheapest backup that has room beside what is still lit while the step is taken.
    fn completed(&mut self, position: usize, working: &Lightpath) -> Result<Option<Connection>, PlanError> {
        let old = self.rework.was(position);
        let is_dedicated = self.rework.protection(position) == Protection::Dedicated;
        let mut still_lit = Vec::from_iter((working != old.working()).then(|| old.working()));
        still_lit.extend(old.lightpaths().skip(1).filter(|_| is_dedicated));
        let still_lit: Vec<_> =
            still_lit.into_iter().map(|path| Connection::new(old.demand(), path.clone())).collect();
        self.rework.release(position)?;
        let held: Vec<_> = still_lit.iter().filter(|lit| self.rework.draft.hold_kept(lit).is_ok()).collect();
        let found =
            self.rework.find(position, &[], |inserter| _ = inserter.completion.offer_lightpath(working))?;
        held.into_iter().try_for_each(|lit| self.rework.draft.release_kept(lit))?;
        self.rework.restore(vec![(position, Some(old.clone()))])?;
        let keeps_its_backup = |found: &Connection| is_dedicated && self.old_backup_will_do(old, found);
        Ok(found.map(|found| match old.backups().first().filter(|_| keeps_its_backup(&found)) {
            Some(backup) => {
                found.without_backups().with_unprotected([]).with_backup(backup.lightpath().clone())
            }
            None => found,
        }))
    }

    /// Whether the old backup serves a new working path as cheaply as the new one, and so need not be lit anew.
    fn old_backup_will_do(&self, old: &Connection, new: &Connection) -> bool {
        let (Some(own), Some(other)) = (old.backups().first(), new.backups().first()) else { return false };
        let (network, mut hits) = (self.rework.network(), Vec::new());
        network.failures_hitting(new.working().route(), &mut hits);
        let [own_weight, other_weight] =
            [own, other].map(|backup| self.rework.problem().whole_weight(backup.lightpath()));
        own_weight <= other_weight
            && new.working() != old.working()
            && self.rework.problem().instance.demands()[old.demand().index()]
                .rules()
                .allow_backup(new.working(), own.lightpath())
            && !hits.iter().any(|&failure| network.cuts(failure, own.lightpath().route()))
    }
}
