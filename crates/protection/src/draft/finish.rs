//! From a draft to its plan.

use lightpath_model::{BlockReason, Blocked, Connection, Plan, Protection};

use super::slot::Slot;
use super::state::Draft;
use crate::error::PlanError;
use crate::grace::{stop_of, untried};
use crate::ledger::LedgerError;

/// How far a planner came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Done,
    /// It tried every connection, but was stopped before it had done its best.
    Hurried,
    /// It was stopped before it had tried every connection.
    Unfinished,
}

impl Draft<'_> {
    /// The plan of the kept and the placed connections.
    pub(crate) fn into_plan(mut self, ending: Ending) -> Result<Plan, PlanError> {
        let problem = self.problem;
        for slot in self.slots() {
            self.protect_what_is_free(slot)?;
        }
        let mut connections: Vec<Connection> = problem.kept().to_vec();
        let mut blocked = problem.unrouted.clone();
        let mut placements = self.placements().iter();
        for slots in problem.slots.chunk_by(|a, b| a == b) {
            let (demand, before) = (slots[0], connections.len());
            let placed = placements.by_ref().take(slots.len()).flatten();
            connections.extend(placed.map(|p| p.to_connection(problem.network, demand, problem.protection)));
            match (slots.len() - (connections.len() - before)) as u32 {
                0 => {}
                missing if ending == Ending::Unfinished => blocked.push(untried(demand, missing)),
                missing => blocked.push(
                    Blocked::new(demand, missing, BlockReason::NoWavelength)
                        .with_detail("no wavelength is free along any route that was tried"),
                ),
            }
        }
        blocked.sort_by_key(Blocked::demand);

        let best_effort = problem.options.is_best_effort() && problem.protection != Protection::None;
        let plan = Plan::new(problem.instance, problem.protection, connections, blocked);
        let mut plan = problem.options.finish(problem.network, plan.with_best_effort(best_effort));
        if ending != Ending::Done || problem.was_cut_short {
            plan.summary_mut().set_stopped(stop_of(&problem.budget));
        }
        Ok(plan)
    }

    /// Lets a backup serve the unprotected failures that it can serve on the channels that it has.
    fn protect_what_is_free(&mut self, slot: Slot) -> Result<(), LedgerError> {
        let network = self.network();
        let Some(placement) = self.placement(slot).filter(|_| self.problem.need(slot).exposure > 0.0) else {
            return Ok(());
        };
        let Some(backup) = placement.backup().cloned() else { return Ok(()) };
        let mut servable = placement.unprotected(network);
        servable.retain(|&failure| !network.cuts(failure, backup.route()));
        for failure in servable {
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
