//! The states and moves of `anneal`, for one request.

use lightpath_model::{FailureId, Random};
use lightpath_routing::Candidates;

use super::matrix::{Cost, backup_route, first_backup, first_working, most_exposure};
use super::room_by_failure::RoomByFailure;
use crate::placing::{Fitted, Placement, PlacementTask, fit_cheapest, fit_sharing};

/// A cell of the matrix, with the failures that it leaves unprotected.
#[derive(Clone, Debug)]
struct State {
    row: usize,
    column: usize,
    unprotected: Vec<FailureId>,
    backup: Option<Fitted>,
    cost: Cost,
}

impl Default for State {
    fn default() -> Self {
        Self { row: 0, column: 0, unprotected: Vec::new(), backup: None, cost: Cost::INFEASIBLE }
    }
}

impl State {
    #[inline]
    fn copy(&mut self, other: &Self) {
        (self.row, self.column, self.backup, self.cost) = (other.row, other.column, other.backup, other.cost);
        self.unprotected.clone_from(&other.unprotected);
    }
}

/// A working route of the matrix.
#[derive(Clone, Copy, Debug)]
struct Row {
    working: Option<Fitted>,
    needs_backup: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    rows: Vec<Row>,
    rooms: RoomByFailure,
    protected: Vec<FailureId>,
    current: State,
    next: State,
    best: State,
}

#[derive(Clone, Copy)]
enum Move {
    /// To another working route or backup route.
    Route,
    /// This failure goes into the unprotected set, or out of it.
    Toggle(FailureId),
}

pub(super) struct Walk<'a, 'm> {
    task: &'a PlacementTask<'a>,
    memory: &'m mut Memory,
    candidates: &'m Candidates,
}

impl<'a, 'm> Walk<'a, 'm> {
    /// Begins at the choice of first fit, if there is a working route with a wavelength.
    pub(super) fn start(
        task: &'a PlacementTask<'a>,
        memory: &'m mut Memory,
        candidates: &'m Candidates,
    ) -> Option<Self> {
        let (row, _) = first_working(task, candidates)?;
        memory.rooms.clear();
        memory.rows.clear();
        memory.rows.extend(candidates.working().iter().enumerate().map(|(row, route)| Row {
            working: fit_cheapest(task, route, task.working_load()),
            needs_backup: task.needs_backup(candidates.failures(row)),
        }));
        let backup = if memory.rows[row].needs_backup { first_backup(task, candidates, row) } else { None };
        (memory.next.row, memory.next.column) = (row, backup.map_or(0, |(column, _)| column));
        memory.next.unprotected.clear();
        let mut walk = Self { task, memory, candidates };
        walk.price(u64::MAX);
        walk.memory.best.cost = Cost::INFEASIBLE;
        walk.accept();
        Some(walk)
    }

    /// A cost that no state beats.
    pub(super) fn floor(&self) -> Cost {
        let mut least = Cost::INFEASIBLE;
        for (row, Row { working, .. }) in self.memory.rows.iter().enumerate() {
            if let Some(Fitted { weight, .. }) = working.filter(|working| working.weight <= least.weight) {
                let cost = Cost { weight, exposure: most_exposure(self.task, self.candidates.failures(row)) };
                least = if cost.beats(least) { cost } else { least };
            }
        }
        least
    }

    #[inline]
    pub(super) fn best_cost(&self) -> Cost {
        self.memory.best.cost
    }

    #[inline]
    pub(super) fn step(&mut self, random: &mut Random, temperature: f64, typical_weight: f64) {
        let Some(step) = self.draw_neighbour(random) else { return };
        let now = self.memory.current.cost;
        if now.weight == u64::MAX {
            // All infeasible states cost the same, so the walk roams among them.
            self.price_after(step, u64::MAX);
            return self.accept();
        }
        // Metropolis' rule, with the tolerated rise drawn first so that it can cut the pricing short.
        let tolerated = temperature * random.exponential();
        self.price_after(step, now.weight.saturating_add(((tolerated + 1.0) * typical_weight) as u64));
        let next = self.memory.next.cost;
        let rise = (next.weight as f64 - now.weight as f64) / typical_weight
            + (now.exposure - next.exposure) / self.task.network.total_failure_weight();
        if next.weight != u64::MAX && rise <= tolerated {
            self.accept();
        }
    }

    /// Makes one of the three moves, if the current state allows it.
    #[inline]
    fn draw_neighbour(&mut self, random: &mut Random) -> Option<Move> {
        let Memory { rows, current, next, .. } = &mut *self.memory;
        let other = |random: &mut Random, now: usize, count: usize| {
            let drawn = random.below(count.saturating_sub(1));
            (count > 1).then_some(drawn + usize::from(drawn >= now))
        };
        next.copy(current);
        match random.below(3) {
            0 => {
                next.row = other(random, current.row, rows.len())?;
                rows[next.row].working?;
                next.column = current.column.min(self.candidates.backups(next.row).len().saturating_sub(1));
                next.unprotected.clear();
            }
            _ if !rows[current.row].needs_backup => return None,
            1 => next.column = other(random, current.column, self.candidates.backups(current.row).len())?,
            _ => {
                let failure = *random.pick(self.candidates.failures(current.row))?;
                match next.unprotected.binary_search(&failure) {
                    Ok(position) => drop(next.unprotected.remove(position)),
                    Err(position) => next.unprotected.insert(position, failure),
                }
                let fits = self.task.network.exposure_to(&next.unprotected) <= self.task.exposure;
                return fits.then_some(Move::Toggle(failure));
            }
        }
        Some(Move::Route)
    }

    /// A new route gets the best wavelength for its backup. A toggle keeps the one that it has.
    #[inline]
    fn price_after(&mut self, step: Move, limit: u64) {
        let Move::Toggle(failure) = step else { return self.price(limit) };
        let (task, state) = (self.task, &mut self.memory.next);
        let Some(backup) = state.backup else { return };
        let Some(route) = backup_route(self.candidates, state.row, state.column) else { return };
        if state.unprotected.contains(&failure)
            || self.memory.rooms.serves(task, route, backup.wavelength, failure)
        {
            state.cost.exposure = task.network.exposure_to(&state.unprotected);
        } else {
            (state.cost, state.backup) = (Cost::INFEASIBLE, None);
        }
    }

    /// Gives the next state its cost, which is infeasible if it lights more than `limit`.
    #[inline]
    fn price(&mut self, limit: u64) {
        let (task, state) = (self.task, &mut self.memory.next);
        (state.cost, state.backup) = (Cost::INFEASIBLE, None);
        let Row { working: Some(working), needs_backup } = self.memory.rows[state.row] else { return };
        let Some(limit) = limit.checked_sub(working.weight) else { return };
        let hits = self.candidates.failures(state.row);
        if !needs_backup {
            state.cost = Cost { weight: working.weight, exposure: most_exposure(task, hits) };
            return;
        }
        let Some(route) = backup_route(self.candidates, state.row, state.column) else { return };
        let protected = &mut self.memory.protected;
        protected.clear();
        protected.extend(hits.iter().filter(|hit| !state.unprotected.contains(hit)));
        state.backup = fit_sharing(task, &self.memory.rooms.sharing(task, protected, 0.0), route, limit);
        if let Some(backup) = state.backup {
            let exposure = task.network.exposure_to(&state.unprotected);
            state.cost = Cost { weight: working.weight + backup.weight, exposure };
        }
    }

    #[inline]
    fn accept(&mut self) {
        let Memory { current, next, best, .. } = &mut *self.memory;
        std::mem::swap(current, next);
        if current.cost.beats(best.cost) {
            best.copy(current);
        }
    }

    pub(super) fn best(self) -> Option<Placement> {
        let best = &self.memory.best;
        if best.cost.weight == u64::MAX {
            return None;
        }
        let placement =
            Placement::new(self.memory.rows[best.row].working?.on(&self.candidates.working()[best.row]));
        let Some(backup) = best.backup else { return Some(placement) };
        let route = backup_route(self.candidates, best.row, best.column)?;
        let (hits, protected) = (self.candidates.failures(best.row), &mut self.memory.protected);
        protected.clear();
        protected.extend(hits.iter().filter(|hit| !best.unprotected.contains(hit)));
        Some(placement.with_backup(backup.on(route), protected))
    }
}
