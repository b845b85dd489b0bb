//! From a draft to its plan.

use lightpath_model::{BlockReason, Blocked, Connection, NodeId, Plan, Random};

use super::index::ConnectionIndex;
use super::inserter::{Inserter, Terms, Worker};
use super::state::Draft;
use crate::error::PlanError;
use crate::grace::{stop_of, untried};
use crate::ledger::LedgerError;
use crate::placing::GivenBackup;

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
        for connection in self.connections() {
            self.protect_what_is_free(connection)?;
        }
        let mut connections: Vec<Connection> = problem.kept().to_vec();
        let mut blocked = problem.unrouted.clone();
        let all_connections: Vec<ConnectionIndex> = self.connections().collect();
        for of_demand in
            all_connections.chunk_by(|a, b| problem.demands[a.index()] == problem.demands[b.index()])
        {
            let (demand, protection) =
                (problem.demands[of_demand[0].index()], problem.protection(of_demand[0]));
            let placed = of_demand.iter().filter_map(|&connection| self.placement(connection));
            let missing = (of_demand.len() - placed.clone().count()) as u32;
            connections
                .extend(placed.map(|placement| placement.to_connection(problem.network, demand, protection)));
            if missing > 0 {
                blocked.push(match ending {
                    Ending::Unfinished => untried(demand, missing),
                    _ => self.blocked(of_demand[0], missing)?,
                });
            }
        }
        blocked.sort_by_key(Blocked::demand);

        let best_effort = problem.options.is_best_effort() && problem.options.protects_any(problem.instance);
        let plan = Plan::new(problem.instance, problem.options.protection(), connections, blocked);
        let mut plan = problem.options.finish(problem.network, plan.with_best_effort(best_effort));
        if ending != Ending::Done || problem.was_cut_short {
            plan.summary_mut().set_stopped(stop_of(&problem.budget));
        }
        Ok(plan)
    }

    /// The entry for `count` connections like this one that found no room.
    fn blocked(&self, connection: ConnectionIndex, count: u32) -> Result<Blocked, PlanError> {
        let (network, demand) = (self.network(), self.problem.demands[connection.index()]);
        let narrowest = self.problem.shapes(connection).narrowest().slots();
        let (reason, detail) = if narrowest > network.wavelength_limit() {
            (
                BlockReason::NoWavelength,
                format!("it is wider than the {} slots of a fibre", network.wavelength_limit()),
            )
        } else if let Some(node) = self.pool_in_the_way(connection)? {
            (
                BlockReason::NoRegenerator,
                format!("the regenerators at node \"{}\" are used up", network.node_name(node)),
            )
        } else {
            let what = if self.problem.shapes(connection).furthest().slots() > 1 {
                "block of slots"
            } else {
                "wavelength"
            };
            (BlockReason::NoWavelength, format!("no {what} is free along any route that was tried"))
        };
        Ok(Blocked::new(demand, count, reason).with_detail(detail))
    }

    /// A node whose pool is too small for the place that a connection would get if none were.
    fn pool_in_the_way(&self, connection: ConnectionIndex) -> Result<Option<NodeId>, PlanError> {
        if !self.network().has_limited_pools() {
            return Ok(None);
        }
        let offer = |inserter: &mut Inserter<'_, '_>| {
            let first_routes = inserter.first_routes();
            let backup = first_routes.backup.as_ref().map(|route| GivenBackup { route, policy: None });
            _ = inserter.completion.offer_pair(&first_routes.working, backup)
                || inserter.offer_cheapest_working();
        };
        let terms = Terms { ignores_pools: true, ..Terms::default() };
        let found = self.find_place(&mut Worker::new(Random::new(0)), connection, terms, offer)?;
        Ok(found.and_then(|found| found.item.pool_in_the_way(&self.task(connection, &[]))))
    }

    /// Lets a backup serve the unprotected failures that it can serve on the channels that it has.
    fn protect_what_is_free(&mut self, connection: ConnectionIndex) -> Result<(), LedgerError> {
        let network = self.network();
        let Some(placement) =
            self.placement(connection).filter(|_| self.problem.first_routes(connection).exposure > 0.0)
        else {
            return Ok(());
        };
        let Some(backup) = placement.backup().cloned() else { return Ok(()) };
        let mut servable = placement.unprotected(network);
        servable.retain(|&failure| !network.cuts(failure, backup.route()));
        for failure in servable {
            let Some(old) = self.remove(connection)? else { break };
            let mut protected = old.protected().to_vec();
            protected.insert(protected.partition_point(|&other| other < failure), failure);
            if self.insert(connection, old.clone().with_backup(backup.clone(), &protected)).is_err() {
                self.insert(connection, old)?;
            }
        }
        Ok(())
    }
}
