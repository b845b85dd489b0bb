//! Connections in service: where each was, and where it is now.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use lightpath_model::{
    Connection, Demand, DemandId, FailureId, Lightpath, LinkId, LinkSet, Network, Protection, Random, Route,
    Tuning,
};
use lightpath_routing::{Dijkstra, PathRouter, RouteQuery};

use crate::draft::{ConnectionIndex, Draft, Inserter, Problem, Terms, Worker};
use crate::error::PlanError;
use crate::grace::GracePeriod;
use crate::ledger::Accounting;
use crate::placing::{FirstRoutes, Routers};

/// The ledger holds each connection where it is now, so every state keeps the capacity rule.
pub(super) struct Rework<'p> {
    pub(super) draft: Draft<'p>,
    worker: Worker,
    was: &'p [Connection],
    now: Vec<Option<Connection>>,
    /// For each fibre, the connections on it with their blocks.
    users: Vec<Vec<(u32, Tuning)>>,
    /// The cheapest routes in the empty network. Most connections stay, so a demand is routed when it is asked for.
    first_routes: HashMap<DemandId, Option<Rc<FirstRoutes>>>,
    grace: GracePeriod,
    was_hurried: bool,
}

impl<'p> Rework<'p> {
    /// None of the connections is held yet.
    pub(super) fn new(
        problem: &'p Problem<'p>,
        accounting: &dyn Accounting,
        was: &'p [Connection],
    ) -> Result<Self, PlanError> {
        Ok(Self {
            draft: Draft::new(problem, accounting)?,
            worker: Worker::new(Random::new(problem.options.seed())),
            was,
            now: vec![None; was.len()],
            users: vec![Vec::new(); problem.network.fibre_count()],
            first_routes: HashMap::new(),
            grace: GracePeriod::after(&problem.budget),
            was_hurried: false,
        })
    }

    pub(super) fn problem(&self) -> &'p Problem<'p> {
        self.draft.problem
    }

    pub(super) fn network(&self) -> &'p Network {
        self.draft.network()
    }

    pub(super) fn random(&mut self) -> &mut Random {
        &mut self.worker.random
    }

    pub(super) fn positions(&self) -> Range<usize> {
        0..self.was.len()
    }

    pub(super) fn demand(&self, position: usize) -> &'p Demand {
        self.problem().demand(ConnectionIndex::new(position))
    }

    pub(super) fn protection(&self, position: usize) -> Protection {
        self.problem().protection(ConnectionIndex::new(position))
    }

    pub(super) fn was(&self, position: usize) -> &'p Connection {
        &self.was[position]
    }

    pub(super) fn now(&self, position: usize) -> Option<&Connection> {
        self.now[position].as_ref()
    }

    pub(super) fn is_changed(&self, position: usize) -> bool {
        self.now(position).is_none_or(|now| !now.lightpaths().eq(self.was[position].lightpaths()))
    }

    pub(super) fn is_interrupted(&self, position: usize) -> bool {
        self.now(position).is_none_or(|now| now.working() != self.was[position].working())
    }

    /// Whether it misses its `mcfp`.
    pub(super) fn is_exposed(&self, connection: &Connection) -> bool {
        connection.is_exposed(self.problem().instance)
    }

    /// Whether time ran out before a demand was routed.
    pub(super) fn was_hurried(&self) -> bool {
        self.was_hurried
    }

    pub(super) fn into_connections(self) -> Vec<Connection> {
        self.now.into_iter().flatten().collect()
    }

    /// Holds a connection that is nowhere now, and returns whether there was room.
    pub(super) fn hold(&mut self, position: usize, connection: &Connection) -> bool {
        debug_assert!(self.now[position].is_none());
        let has_room = self.draft.hold_kept(connection).is_ok();
        if has_room {
            self.note(position, connection.clone());
        }
        has_room
    }

    /// Takes a connection out, and returns where it was until now.
    pub(super) fn release(&mut self, position: usize) -> Result<Option<Connection>, PlanError> {
        let connection = self.forget(position);
        connection.iter().try_for_each(|connection| self.draft.release_kept(connection))?;
        Ok(connection)
    }

    /// Puts connections where they have all been at one time, which has room for them.
    pub(super) fn restore(&mut self, places: Vec<(usize, Option<Connection>)>) -> Result<(), PlanError> {
        for &(position, _) in &places {
            self.release(position)?;
        }
        for (position, place) in places {
            if let Some(connection) = place {
                self.draft.hold_kept(&connection)?;
                self.note(position, connection);
            }
        }
        Ok(())
    }

    /// Moves a connection without a break in service, and returns whether there was room for that.
    pub(super) fn move_to(&mut self, position: usize, new: &Connection) -> bool {
        let has_room = self.now[position].as_ref().is_some_and(|old| self.draft.move_kept(old, new).is_ok());
        if has_room {
            self.forget(position);
            self.note(position, new.clone());
        }
        has_room
    }

    fn note(&mut self, position: usize, connection: Connection) {
        let network = self.network();
        for (fibre, block) in connection.lightpaths().flat_map(|path| path.lit_fibres(network)) {
            self.users[fibre.index()].push((position as u32, block));
        }
        self.now[position] = Some(connection);
    }

    fn forget(&mut self, position: usize) -> Option<Connection> {
        let (network, connection) = (self.network(), self.now[position].take()?);
        for (fibre, _) in connection.lightpaths().flat_map(|path| path.lit_fibres(network)) {
            let users = &mut self.users[fibre.index()];
            // Those that move have mostly moved before, and so stand near the end.
            if let Some(place) = users.iter().rposition(|&(user, _)| user as usize == position) {
                users.swap_remove(place);
            }
        }
        Some(connection)
    }

    /// The connections on a link, once for each lightpath and fibre.
    pub(super) fn users_on(&self, link: LinkId) -> impl Iterator<Item = usize> {
        link.fibres().into_iter().flat_map(|fibre| &self.users[fibre.index()]).map(|&(user, _)| user as usize)
    }

    /// The connections that have a channel of this lightpath, in ascending order.
    pub(super) fn users_of(&self, path: &Lightpath) -> Vec<usize> {
        let mut found = Vec::new();
        for (fibre, block) in path.lit_fibres(self.network()) {
            let on_block = self.users[fibre.index()].iter().filter(|(_, taken)| taken.overlaps(block));
            found.extend(on_block.map(|&(user, _)| user as usize));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The cheapest place among the offers for a connection, beside all that is held. Its backup need not serve
    /// the `unavoidable` failures.
    pub(super) fn find(
        &mut self,
        position: usize,
        unavoidable: &[FailureId],
        offer: impl FnOnce(&mut Inserter<'_, 'p>),
    ) -> Result<Option<Connection>, PlanError> {
        let (network, was) = (self.network(), self.was(position));
        let terms = Terms { unavoidable: Some(unavoidable), ..Terms::default() };
        let found =
            self.draft.find_place(&mut self.worker, ConnectionIndex::new(position), terms, |inserter| {
                // No renumbering follows that would bring backups down from the top of an endless spectrum.
                inserter.completion.task.spare_on_top = network.wavelengths().is_some();
                offer(inserter);
            })?;
        let protection = self.protection(position);
        Ok(found.map(|found| {
            found.item.to_connection(network, was.demand(), protection).with_meta(was.meta().clone())
        }))
    }

    /// As [`find`](Self::find), for a working path alone.
    pub(super) fn find_working(
        &mut self,
        position: usize,
        offer: impl FnOnce(&mut Inserter<'_, 'p>),
    ) -> Result<Option<Lightpath>, PlanError> {
        let found = self.find(position, &[], |inserter| {
            inserter.completion.task.protection = Protection::None;
            offer(inserter);
        })?;
        Ok(found.map(|found| found.working().clone()))
    }

    /// The least exposed routes of a connection in the empty network, if it has any.
    pub(super) fn first_routes(&mut self, position: usize) -> Option<Rc<FirstRoutes>> {
        let (demand, protection) = (self.demand(position), self.protection(position));
        let query = RouteQuery::for_demand(self.network(), demand);
        let exposure = self.network().allowed_exposure(demand.mcfp());
        let route = || {
            let routers = Routers { best_effort: true, ..Routers::default() };
            let scratch = &mut self.worker.scratch.routing;
            let answer = self
                .grace
                .route(|budget| routers.first_routes(&query, protection, exposure, scratch, budget));
            self.was_hurried |= answer.is_none();
            answer?.ok().map(Rc::new)
        };
        self.first_routes.entry(self.was[position].demand()).or_insert_with(route).clone()
    }

    /// A working route that none of these failures cuts.
    pub(super) fn route_round(&mut self, position: usize, failures: &[FailureId]) -> Option<Route> {
        self.cheapest_round(RouteQuery::for_demand(self.network(), self.demand(position)), failures)
    }

    /// The same for a backup.
    pub(super) fn backup_round(&mut self, position: usize, failures: &[FailureId]) -> Option<Route> {
        self.cheapest_round(
            RouteQuery::for_demand(self.network(), self.demand(position)).for_a_backup(),
            failures,
        )
    }

    fn cheapest_round(&mut self, query: RouteQuery<'_>, failures: &[FailureId]) -> Option<Route> {
        let mut cut = LinkSet::new();
        cut.insert_cut_by(self.network(), failures);
        Dijkstra.route(&query.avoiding(&cut), &mut self.worker.scratch.routing).ok()
    }

    /// The failures of a working route that a backup must leave out, in ascending order. It serves the likeliest first.
    pub(super) fn unavoidable(&mut self, position: usize, working: &Route) -> Vec<FailureId> {
        let (network, mut hits) = (self.network(), Vec::new());
        network.failures_hitting(working, &mut hits);
        if self.protection(position) == Protection::None || self.backup_round(position, &hits).is_some() {
            return Vec::new();
        }
        hits.sort_by(|&a, &b| network.failure_weight(b).total_cmp(&network.failure_weight(a)));
        let (mut served, mut unavoidable) = (Vec::new(), Vec::new());
        for failure in hits {
            served.push(failure);
            if self.backup_round(position, &served).is_none() {
                unavoidable.extend(served.pop());
            }
        }
        unavoidable.sort_unstable();
        unavoidable
    }
}
