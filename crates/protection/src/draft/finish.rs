use lightpath_model::{BlockReason, Blocked, Connection, Plan, Protection};

use super::{Draft, Slot};
use crate::{LedgerError, PlanError};

impl Draft<'_> {
    /// The plan of the kept and the placed connections. `was_tried` tells an empty slot that found no
    /// wavelength from one that the budget did not reach.
    pub(crate) fn into_plan(mut self, was_tried: bool) -> Result<Plan, PlanError> {
        let problem = self.problem;
        self.slots().try_for_each(|slot| self.protect_what_is_free(slot))?;
        let mut connections: Vec<Connection> = problem.kept().to_vec();
        let mut blocked = problem.unroutable.clone();
        let (reason, detail) = match was_tried {
            true => (BlockReason::NoWavelength, "no wavelength is free along any route that was tried"),
            false => (BlockReason::NotFound, "the run was stopped before every connection was tried"),
        };
        let mut placements = self.placements.iter();
        for slots in problem.slots.chunk_by(|a, b| a == b) {
            let before = connections.len();
            let placed = placements.by_ref().take(slots.len()).flatten();
            connections
                .extend(placed.map(|p| p.to_connection(problem.network, slots[0], problem.protection)));
            let missing = slots.len() - (connections.len() - before);
            blocked.extend(
                (missing > 0).then(|| Blocked::new(slots[0], missing as u32, reason).with_detail(detail)),
            );
        }
        blocked.sort_by_key(Blocked::demand);
        let best_effort = problem.options.is_best_effort() && problem.protection != Protection::None;
        Ok(Plan::new(problem.instance, problem.protection, connections, blocked)
            .with_best_effort(best_effort))
    }

    /// Lets a backup serve the unprotected failures that it can serve on the channels that it has.
    fn protect_what_is_free(&mut self, slot: Slot) -> Result<(), LedgerError> {
        let network = self.network();
        let Some(placement) = self.placement(slot).filter(|_| self.problem.need(slot).exposure > 0.0) else {
            return Ok(());
        };
        let Some(backup) = placement.backup().cloned() else { return Ok(()) };
        for failure in
            placement.unprotected(network).into_iter().filter(|&f| !network.cuts(f, backup.route()))
        {
            let Some(old) = self.remove(slot)? else { break };
            let mut protected = old.protected().to_vec();
            protected.insert(protected.partition_point(|&other| other < failure), failure);
            if self.insert(slot, old.clone().with_backup(backup.clone(), &protected)).is_err() {
                self.insert(slot, old)?;
            }
        }
        Ok(())
    }
}
