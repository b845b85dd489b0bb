//! A few moves that improve a valid plan, one for each connection.
//!
//! **Method.** The state is a list of steps, each of which had room when it was taken. It is first filled by the step
//! that gains the most, again and again. Then an attempt takes a few steps out, replays the later ones, and fills the
//! list anew. It may *clear* a channel or a wavelength first, whose users gain nothing until the last has left. The
//! attempt stands if the plan is no worse. If steps are left over, the moves of `LiveNetwork::defragment` are tried too.
//!
//! **Why it is right.** Every step is taken in the ledger, before the old place is broken, in the order of the list.

use std::collections::HashMap;
use std::sync::Arc;

use lightpath_model::{Connection, Lightpath, Plan, Protection, Tuning, Wavelength};

use super::attempts::Attempts;
use super::rework::{Rework, overlap};
use crate::error::PlanError;
use crate::ledger::Accounting;
use crate::online::{LiveNetwork, LiveOptions};

/// Steps are taken out from among so many of the last, which bounds what is replayed.
const STEPS_IN_PLAY: usize = 48;
const MOST_TAKEN_OUT: usize = 3;
/// A free step is offered to so many connections, each the most promising of a few that are drawn.
const CANDIDATES: usize = 4;
const DRAWN_FOR_EACH: usize = 6;
/// The share of the attempts that clear something.
const CLEARING_SHARE: f64 = 0.4;
/// The share of a time limit that the search of `defragment` gets.
const DEFRAGMENTING_SHARE: f64 = 0.4;

type Step = (usize, Connection);

/// Moves up to `most` connections of `plan`, and returns their positions in the order of the work.
pub(super) fn best_steps(
    rework: &mut Rework<'_>,
    most: usize,
    plan: &Plan,
    accounting: Option<Arc<dyn Accounting>>,
) -> Result<Vec<usize>, PlanError> {
    rework.restore(
        rework.positions().map(|position| (position, Some(rework.was(position).clone()))).collect(),
    )?;
    let movable: Vec<usize> =
        rework.positions().filter(|&position| !rework.is_exposed(rework.was(position))).collect();
    let most = most.min(movable.len());
    if most == 0 {
        return Ok(Vec::new());
    }
    if rework.problem().counts_wavelengths() {
        rework.draft.allow_only_used();
    }
    let promises = vec![0.0; rework.positions().len()];
    let mut way = Way { rework, movable, most, steps: Vec::new(), promises };
    way.descend()?;
    if way.steps.len() < most {
        way.try_defragmenting(plan, accounting)?;
    }
    let mut attempts = Attempts::new(way.rework.problem(), most);
    while attempts.next("moving") {
        way.attempt()?;
    }
    way.drop_idle_steps()?;
    Ok(way.steps.into_iter().map(|(position, _)| position).collect())
}

struct Way<'r, 'p> {
    rework: &'r mut Rework<'p>,
    movable: Vec<usize>,
    most: usize,
    steps: Vec<Step>,
    /// What each connection's best step gained when it was last looked at.
    promises: Vec<f64>,
}

impl Way<'_, '_> {
    /// The objective's value, and the weight of what is lit, which steers where that value is flat.
    fn score(&self) -> [f64; 2] {
        [self.rework.draft.score().value, self.rework.draft.weight()]
    }

    /// Takes a step if its connection has had none, and there is room.
    fn take(&mut self, (position, place): Step) -> bool {
        let (network, old) = (self.rework.network(), self.rework.was(position));
        // A groomed channel may have room for both, but one transponder cannot light it twice.
        let is_apart = old.working() == place.working() || !overlap(network, old.working(), place.working());
        let is_taken = self.steps.len() < self.most
            && is_apart
            && !self.rework.is_changed(position)
            && !place.lightpaths().eq(old.lightpaths())
            && self.rework.move_to(position, &place);
        self.steps.extend(is_taken.then_some((position, place)));
        is_taken
    }

    /// Undoes all steps but the first few, and returns them.
    fn rewind(&mut self, kept: usize) -> Result<Vec<Step>, PlanError> {
        let undone = self.steps.split_off(kept);
        let old = undone.iter().map(|&(position, _)| (position, Some(self.rework.was(position).clone())));
        self.rework.restore(old.collect())?;
        Ok(undone)
    }

    /// Goes back to a list that was taken before, and that has the first few steps of this one.
    fn go_back(&mut self, kept: usize, steps: Vec<Step>) -> Result<(), PlanError> {
        self.rewind(kept)?;
        steps.into_iter().for_each(|step| _ = self.take(step));
        Ok(())
    }

    /// The step of a connection that gains the most, with its gain, which may be negative.
    fn best_step(&mut self, position: usize) -> Result<Option<(f64, Step)>, PlanError> {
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
        // A dedicated backup that still serves need not be lit anew.
        let with_old_backup =
            found.as_ref().zip(old.backups().first()).filter(|_| is_dedicated).and_then(|(found, backup)| {
                let (network, mut hits) = (self.rework.network(), Vec::new());
                network.failures_hitting(working.route(), &mut hits);
                let path = backup.lightpath();
                let weight = |path| self.rework.problem().whole_weight(path);
                let is_as_good =
                    found.backups().first().is_some_and(|new| weight(path) <= weight(new.lightpath()));
                (is_as_good
                    && !hits.iter().any(|&failure| network.cuts(failure, path.route()))
                    && working != old.working())
                .then(|| found.clone().without_backups().with_unprotected([]).with_backup(path.clone()))
            });
        Ok(with_old_backup.or(found))
    }

    /// Fills the list with the steps that gain the most. A gain is looked at again before it is taken.
    fn descend(&mut self) -> Result<(), PlanError> {
        let budget = &self.rework.problem().budget;
        loop {
            let taken = self.steps.len();
            let mut queue = Vec::new();
            for position in self.movable.clone() {
                if budget.is_spent() && !queue.is_empty() || self.steps.len() == self.most {
                    break;
                }
                queue.extend(
                    self.best_step(position)?
                        .filter(|&(gain, _)| gain > 0.0)
                        .map(|(gain, _)| (gain, position)),
                );
            }
            queue.sort_by(|a, b| a.0.total_cmp(&b.0));
            while let Some((_, position)) = queue.pop().filter(|_| self.steps.len() < self.most) {
                match self.best_step(position)?.filter(|&(gain, _)| gain > 0.0) {
                    Some((gain, _)) if queue.last().is_some_and(|&(next, _)| next > gain) => {
                        queue.insert(queue.partition_point(|&(other, _)| other < gain), (gain, position));
                    }
                    Some((_, step)) => _ = self.take(step),
                    None => {}
                }
            }
            if self.steps.len() == taken || budget.is_spent() {
                return Ok(());
            }
        }
    }

    fn attempt(&mut self) -> Result<(), PlanError> {
        let (before, count) = (self.score(), self.steps.len());
        let in_play = count.min(STEPS_IN_PLAY);
        let is_full = count == self.most;
        let cleared = if self.rework.random().chance(CLEARING_SHARE) { self.users_to_clear() } else { None };
        let needed = cleared
            .as_ref()
            .map_or(usize::from(is_full), |(_, users)| (count + users.len()).saturating_sub(self.most));
        let mut out: Vec<usize> = (count - in_play..count).collect();
        self.rework.random().shuffle(&mut out);
        out.truncate(needed.max(self.rework.random().below(MOST_TAKEN_OUT + 1)));
        let kept = out.iter().copied().min().unwrap_or(count);
        let undone = self.rewind(kept)?;
        let mut freed = Vec::new();
        for (number, step) in (kept..).zip(&undone) {
            if out.contains(&number) || !self.take(step.clone()) {
                freed.push(step.0);
            }
        }
        if let Some((block, users)) = cleared {
            self.clear(block, &users)?;
        }
        self.refill(freed)?;
        let is_worse = (self.score(), self.steps.len()) > (before, count);
        if is_worse { self.go_back(kept, undone) } else { Ok(()) }
    }

    /// A lit block of few users: on one link, or for the fewest wavelengths everywhere.
    fn users_to_clear(&mut self) -> Option<(Tuning, Vec<usize>)> {
        let drawn = [(); DRAWN_FOR_EACH].map(|()| {
            let &position = self.rework.random().pick(&self.movable)?;
            let paths: Vec<_> = self.rework.now(position)?.lightpaths().cloned().collect();
            let path = self.rework.random().pick(&paths)?;
            let hop = self.rework.random().below(path.route().len());
            let block = path.tuning_on(hop);
            if !self.rework.problem().counts_wavelengths() {
                let channel = Lightpath::tuned([path.route().fibres()[hop]].into_iter().collect(), block);
                return Some((block, self.rework.users_of(&channel))).filter(|(_, users)| users.len() > 1);
            }
            let slot = Tuning::from(Wavelength::new(
                block.range().start + self.rework.random().below(block.slots()),
            ));
            let is_on = |now: &Connection| {
                now.lightpaths().flat_map(Lightpath::segments).any(|own| own.tuning().overlaps(slot))
            };
            Some((
                slot,
                self.rework.positions().filter(|&other| self.rework.now(other).is_some_and(is_on)).collect(),
            ))
        });
        let can_leave = |users: &[usize]| users.iter().all(|user| self.movable.binary_search(user).is_ok());
        let clearable =
            drawn.into_iter().flatten().filter(|(_, users)| users.len() <= self.most && can_leave(users));
        clearable.min_by_key(|(_, users)| users.len())
    }

    /// Moves the users off a block, whatever each gains.
    fn clear(&mut self, block: Tuning, users: &[usize]) -> Result<(), PlanError> {
        let allowed = self.rework.draft.allowed.clone();
        block.wavelengths().for_each(|slot| self.rework.draft.allowed.remove(slot));
        for &user in users {
            let Some((_, step)) = self.best_step(user)? else { break };
            self.take(step);
        }
        self.rework.draft.allowed = allowed;
        Ok(())
    }

    /// Offers the free steps to the connections that have just lost theirs, and to a few others.
    fn refill(&mut self, mut candidates: Vec<usize>) -> Result<(), PlanError> {
        candidates.retain(|_| self.rework.random().chance(0.5));
        for _ in 0..CANDIDATES {
            let drawn =
                [(); DRAWN_FOR_EACH].map(|()| self.movable[self.rework.random().below(self.movable.len())]);
            let waiting = drawn.into_iter().filter(|&position| !self.rework.is_changed(position));
            candidates.extend(waiting.max_by(|&a, &b| self.promises[a].total_cmp(&self.promises[b])));
        }
        candidates.sort_by(|&a, &b| self.promises[b].total_cmp(&self.promises[a]));
        if self.rework.random().chance(0.3) {
            self.rework.random().shuffle(&mut candidates);
        }
        for position in candidates {
            if self.steps.len() < self.most
                && let Some((_, step)) = self.best_step(position)?.filter(|&(gain, _)| gain > 0.0)
            {
                self.take(step);
            }
        }
        Ok(())
    }

    /// Takes the steps of a full search in place of its own, as far as each can be taken at once, if that ends better.
    fn try_defragmenting(
        &mut self,
        plan: &Plan,
        accounting: Option<Arc<dyn Accounting>>,
    ) -> Result<(), PlanError> {
        let mut waiting = self.places_of_a_full_search(plan, accounting).unwrap_or_default();
        let (before, own) = (self.score(), self.rewind(0)?);
        let (mut least, mut worth_taking) = (self.score(), 0);
        loop {
            let taken = self.steps.len();
            waiting.retain(|step| {
                let is_taken = self.take(step.clone());
                if self.score() < least {
                    (least, worth_taking) = (self.score(), self.steps.len());
                }
                !is_taken
            });
            if self.steps.len() == taken {
                break;
            }
        }
        self.rewind(worth_taking)?;
        self.descend()?;
        if self.score() < before { Ok(()) } else { self.go_back(0, own) }
    }

    /// Where `defragment` leaves the connections that it moves. There are none if no live network can hold the plan.
    fn places_of_a_full_search(
        &self,
        plan: &Plan,
        accounting: Option<Arc<dyn Accounting>>,
    ) -> Option<Vec<Step>> {
        let (problem, mut live_options) = (self.rework.problem(), LiveOptions::new(plan.protection()));
        live_options.accounting = accounting;
        let live = LiveNetwork::from_plan(problem.instance, plan, &live_options).ok()?;
        let mut budget = problem.budget.inner().with_iterations(problem.budget.iterations());
        if let Some(left) = problem.budget.remaining() {
            budget = budget.with_time_limit(left.mul_f64(DEFRAGMENTING_SHARE));
        }
        let moves = live.defragment(&problem.options.clone().with_budget(budget)).ok()?;
        let positions: HashMap<_, _> =
            live.connections().map(|connection| connection.id()).zip(0..).collect();
        let last_moves: HashMap<_, _> = moves.iter().map(|next| next.id()).zip(0..).collect();
        let steps = moves.iter().enumerate().filter(|(number, next)| last_moves[&next.id()] == *number).map(
            |(_, next)| {
                let position = positions[&next.id()];
                let was = self.rework.was(position);
                let place =
                    next.to().to_connection(problem.network, was.demand(), self.rework.protection(position));
                (position, place.with_meta(was.meta().clone()))
            },
        );
        Some(steps.filter(|(_, place)| !self.rework.is_exposed(place)).collect())
    }

    /// Takes out each step without which the objective is no worse, since every step is work.
    fn drop_idle_steps(&mut self) -> Result<(), PlanError> {
        let [value, _] = self.score();
        for number in (self.steps.len().saturating_sub(8 * STEPS_IN_PLAY)..self.steps.len()).rev() {
            if number >= self.steps.len() {
                continue;
            }
            let undone = self.rewind(number)?;
            undone[1..].iter().for_each(|step| _ = self.take(step.clone()));
            if self.score()[0] > value {
                self.go_back(number, undone)?;
            }
        }
        Ok(())
    }
}
