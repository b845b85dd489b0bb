//! Lets a connection that has fared badly push others aside.
//!
//! An attempt takes a changed connection out with those that are on a place that it would like, mends it first and
//! them after, and is undone if the `Outcome` is worse. The places are its old lightpaths, or a random block on routes
//! that would protect it. If it has all that it can hope for, its neighbours are other changed ones, for the cost.

use lightpath_model::{Connection, Lightpath, Pool, Protection, Route, Tuning, Wavelength};

use super::diagnosis::Keep;
use super::mending::Mender;
use crate::draft::ConnectionIndex;
use crate::error::PlanError;
use crate::replanning::attempts::Attempts;

/// The blocks that are drawn for a route, of which the one with the fewest users is cleared.
const BLOCKS_DRAWN: usize = 3;
/// The connections that are drawn for an attempt, of which the one that has lost the most gets it.
const TARGETS_DRAWN: usize = 4;
const MOST_EVICTED: usize = 12;
/// The chance that an attempt for one that is down or exposed makes room for yet another that it evicts.
const CHAIN_SHARE: f64 = 0.4;
/// The share of the attempts in which all get a working path before any gets a backup.
const SERVE_FIRST_SHARE: f64 = 0.3;

/// What some connections have suffered. The fields count in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Outcome {
    down: usize,
    exposed: usize,
    interrupted: usize,
    changed: usize,
    /// Changed and exposed ones that have no backup at all.
    bare: usize,
}

pub(super) fn improve(mender: &mut Mender<'_, '_>) -> Result<(), PlanError> {
    let is_hurt = |mender: &Mender<'_, '_>, position| {
        mender.rework.is_changed(position) || mender.loss(position) > Loss::Nothing
    };
    let mut hurt: Vec<usize> =
        mender.rework.positions().filter(|&position| is_hurt(mender, position)).collect();
    let mut attempts = Attempts::new(mender.rework.problem(), hurt.len());
    // The few that are down or exposed would seldom be drawn, so they come first.
    let mut urgent = hurt.clone();
    urgent.retain(|&position| mender.loss(position) >= Loss::Protection);
    urgent.sort_by_key(|&position| mender.loss(position));
    while !hurt.is_empty() && attempts.next("repairing") {
        let drawn = [(); TARGETS_DRAWN].map(|()| hurt[mender.rework.random().below(hurt.len())]);
        let rivals = if mender.rework.random().chance(0.5) { &drawn[..] } else { &drawn[..1] };
        let worst = rivals.iter().copied().max_by_key(|&position| mender.loss(position));
        let Some(target) = urgent.pop().or(worst) else { break };
        for position in mender.attempt(target, &drawn)? {
            match (hurt.binary_search(&position), is_hurt(mender, position)) {
                (Err(place), true) => hurt.insert(place, position),
                (Ok(place), false) => _ = hurt.remove(place),
                _ => {}
            }
        }
    }
    Ok(())
}

/// The most that a connection has lost to others, beyond what it had to give up by itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Loss {
    Nothing,
    Backup,
    WorkingPath,
    Protection,
    Service,
}

impl Mender<'_, '_> {
    fn loss(&self, position: usize) -> Loss {
        let diagnosis = &self.diagnoses[position];
        match self.rework.now(position) {
            None => Loss::Service,
            Some(now) if self.rework.is_exposed(now) && !diagnosis.is_doomed => Loss::Protection,
            _ if self.rework.is_interrupted(position) && diagnosis.keep > Keep::Nothing => Loss::WorkingPath,
            _ if self.rework.is_changed(position) && diagnosis.keep == Keep::All => Loss::Backup,
            _ => Loss::Nothing,
        }
    }

    fn outcome(&self, positions: &[usize]) -> (Outcome, f64) {
        let mut outcome = Outcome::default();
        for &position in positions {
            let (now, is_changed) = (self.rework.now(position), self.rework.is_changed(position));
            let exposed = now.filter(|now| self.rework.is_exposed(now));
            outcome.down += usize::from(now.is_none());
            outcome.exposed += usize::from(exposed.is_some());
            outcome.interrupted += usize::from(self.rework.is_interrupted(position));
            outcome.changed += usize::from(is_changed);
            outcome.bare += usize::from(is_changed && exposed.is_some_and(|now| now.backups().is_empty()));
        }
        (outcome, self.rework.draft.score().value)
    }

    /// Makes one attempt, and returns the connections that it may have changed.
    fn attempt(&mut self, target: usize, drawn: &[usize]) -> Result<Vec<usize>, PlanError> {
        let mut group = self.neighbours(target);
        if self.loss(target) >= Loss::Protection {
            // The room that is made may serve two, and whoever is pushed aside may have to push in turn.
            for &other in drawn.iter().filter(|&&other| other != target) {
                group.extend((self.loss(other) >= Loss::Protection).then_some(other));
            }
            while let Some(&pushed) = self.rework.random().pick(&group)
                && self.rework.random().chance(CHAIN_SHARE)
            {
                group.extend(self.in_the_way_of(pushed));
            }
        }
        group.retain(|&position| position != target);
        group.sort_unstable();
        group.dedup();
        self.rework.random().shuffle(&mut group);
        group.truncate(MOST_EVICTED);
        group.insert(0, target);
        let before = self.outcome(&group);
        let mut places: Vec<(usize, Option<Connection>)> = Vec::new();
        for &position in &group {
            places.push((position, self.rework.release(position)?));
        }
        self.mend_in_turn(&group)?;
        if self.outcome(&group) > before {
            self.rework.restore(places)?;
            group.clear();
        }
        Ok(group)
    }

    /// The first has the first choice, though mostly not of the others' old working paths.
    fn mend_in_turn(&mut self, group: &[usize]) -> Result<(), PlanError> {
        if self.rework.random().chance(SERVE_FIRST_SHARE) {
            let keeps_old_paths = self.rework.random().chance(0.6);
            group.iter().try_for_each(|&position| self.serve(position, keeps_old_paths))?;
        } else {
            for &position in group {
                let working = self.diagnoses[position].working.clone();
                if let Some(working) = working.filter(|_| self.rework.random().chance(0.8)) {
                    self.hold_alone(position, working);
                }
            }
        }
        group.iter().try_for_each(|&position| self.mend(position))
    }

    /// Those whose places a connection may need.
    fn neighbours(&mut self, target: usize) -> Vec<usize> {
        let (network, demand) = (self.rework.network(), self.rework.demand(target));
        let old = self.rework.was(target).lightpaths().filter(|path| path.is_sound(network, demand));
        let loss = self.loss(target);
        if loss == Loss::Nothing {
            return self.changed_neighbours(target);
        }
        let mut neighbours = Vec::new();
        let goes_back = loss == Loss::Backup || self.rework.random().chance(0.5);
        if goes_back {
            let paths = if loss == Loss::Backup || self.rework.random().chance(0.5) { usize::MAX } else { 1 };
            for path in old.take(paths) {
                neighbours.extend(self.rework.users_of(path));
                neighbours.extend(self.regenerated_on(path.route()));
            }
        }
        if !goes_back || self.rework.random().chance(0.5) {
            // Whoever is pushed aside needs room in turn.
            let pushed =
                self.rework.random().pick(&neighbours).copied().filter(|_| loss <= Loss::WorkingPath);
            neighbours.extend(self.in_the_way_of(pushed.unwrap_or(target)));
        }
        neighbours
    }

    /// Those on some place that would serve a connection.
    fn in_the_way_of(&mut self, position: usize) -> Vec<usize> {
        let mut others = Vec::new();
        for route in self.wished_routes(position) {
            others.extend(self.users_of_a_block(position, &route));
            others.extend(self.regenerated_on(&route));
        }
        others
    }

    /// Up to two changed connections on a link of this one.
    fn changed_neighbours(&mut self, target: usize) -> Vec<usize> {
        let paths = self.rework.now(target).into_iter().flat_map(Connection::lightpaths);
        let links: Vec<_> = paths.flat_map(|path| path.route().links()).collect();
        let Some(&link) = self.rework.random().pick(&links) else { return Vec::new() };
        let mut others: Vec<_> = self.rework.users_on(link).collect();
        self.rework.random().shuffle(&mut others);
        let count = self.rework.random().below(3);
        others.into_iter().filter(|&other| self.rework.is_changed(other)).take(count).collect()
    }

    /// A backup route for its old working path, or else a pair of routes.
    fn wished_routes(&mut self, position: usize) -> Vec<Route> {
        let (network, mut hits) = (self.rework.network(), Vec::new());
        if let Some(working) = &self.diagnoses[position].working
            && self.rework.protection(position) != Protection::None
            && self.rework.random().chance(0.5)
        {
            network.failures_hitting(working.route(), &mut hits);
            return Vec::from_iter(self.rework.backup_round(position, &hits));
        }
        // A detour round some failure brings other routes into play than the cheapest.
        if self.rework.random().chance(0.3) {
            let failure =
                network.failure_ids().nth(self.rework.random().below(network.failure_count().max(1)));
            let Some(route) = self.rework.route_round(position, failure.as_slice()) else {
                return Vec::new();
            };
            network.failures_hitting(&route, &mut hits);
            return [Some(route), self.rework.backup_round(position, &hits)].into_iter().flatten().collect();
        }
        let routes = self.rework.first_routes(position);
        routes
            .iter()
            .flat_map(|routes| std::iter::once(&routes.working).chain(&routes.backup))
            .cloned()
            .collect()
    }

    fn users_of_a_block(&mut self, position: usize, route: &Route) -> Vec<usize> {
        let (network, shapes) =
            (self.rework.network(), self.rework.problem().shapes(ConnectionIndex::new(position)));
        let slots = shapes.for_fibres(network, route.fibres()).unwrap_or(shapes.furthest()).slots();
        let starts = network.wavelength_limit().saturating_sub(slots) + 1;
        let users = [(); BLOCKS_DRAWN].map(|()| {
            let block = Tuning::new(Wavelength::new(self.rework.random().below(starts)), slots);
            self.rework.users_of(&Lightpath::tuned(route.clone(), block))
        });
        users.into_iter().min_by_key(|users| (users.is_empty(), users.len())).unwrap_or_default()
    }

    /// One of the connections that take from a limited pool along a route.
    fn regenerated_on(&mut self, route: &Route) -> Option<usize> {
        let network = self.rework.network();
        let is_limited = |&node: &_| ![Pool::NONE, Pool::Unlimited].contains(&network.pool(node));
        let nodes: Vec<_> = route.nodes(network).filter(is_limited).collect();
        let &node = self.rework.random().pick(&nodes)?;
        let is_there =
            |now: &Connection| now.lightpaths().any(|path| path.regenerators(network).any(|at| at == node));
        let passing = network.hops_from(node).iter().flat_map(|hop| self.rework.users_on(hop.fibre.link()));
        let users: Vec<_> = passing.filter(|&other| self.rework.now(other).is_some_and(is_there)).collect();
        self.rework.random().pick(&users).copied()
    }
}
