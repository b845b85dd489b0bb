use std::sync::Arc;

use lightpath_model::{FailureId, Network, Random};
use lightpath_routing::{Candidates, PathMatrix};

use super::admission::{Ask, Offer, Scratch};
use super::dpm::Cost;
use super::first_fit::{first_backup, first_working};
use super::{Admission, ProvisionError, Provisioner, StartError};
use crate::Placement;

const MAX_MOVES: f64 = 1e8;

/// `anneal`: step B.2 of Monti, Tacca and Fumagalli.
///
/// From the choice of [`FirstFit`](super::FirstFit) it makes three kinds of move, each as often: another
/// working route, another backup route, and one failure in or out of the unprotected set. The cost is the
/// new channels, in units of the mean link cost, plus the excess reliability.
///
/// The default schedule is the paper's, 1,800 moves of `O(failures × hops)` word operations for each band.
/// It stops early once nothing in the matrix can beat its best.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_protection::online::{Anneal, LiveNetwork, LiveOptions, Request};
/// use lightpath_routing::PathMatrix;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let _ = ["0", "1", "2"].map(|name| builder.add_link(Link::new(name, a, b)));
/// let network = builder.build()?;
/// let anneal = Anneal::new(PathMatrix::linear(&network, 60)?).with_schedule(50, 25.0, 1.0, 0.9)?;
/// let mut live = LiveNetwork::new(&network, &LiveOptions::default().with_provisioner(anneal))?;
/// live.provision(&Request::new(a, b))?;
/// assert_eq!(live.provision(&Request::new(a, b))?.shared_hops(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Anneal {
    matrix: Arc<PathMatrix>,
    mean_weight: f64,
    repeats: u32,
    start: f64,
    end: f64,
    factor: f64,
}

impl Anneal {
    /// Chooses within this matrix, with 100 repeats and a temperature from 6 down to 1 by a factor of 0.9.
    pub fn new(matrix: impl Into<Arc<PathMatrix>>) -> Self {
        let matrix = matrix.into();
        let network = matrix.network();
        let total: f64 = network.link_ids().map(|link| f64::from(network.weight(link))).sum();
        let mean_weight = total / network.link_count().max(1) as f64;
        Self { matrix, mean_weight, repeats: 100, start: 6.0, end: 1.0, factor: 0.9 }
    }

    /// Makes `repeats` moves at each temperature, from `start` down to `end` by `factor`.
    ///
    /// # Errors
    /// Unless `start ≥ end > 0`, `0 < factor < 1`, and the schedule has from 1 to 10⁸ moves.
    pub fn with_schedule(self, repeats: u32, start: f64, end: f64, factor: f64) -> Result<Self, StartError> {
        let check = |holds: bool, option, value: f64, allowed| {
            holds.then_some(()).ok_or(StartError::InvalidOption { option, value: value.to_string(), allowed })
        };
        check(end.is_normal() && end > 0.0, "the final temperature", end, "a positive number")?;
        check(start.is_finite() && start >= end, "the first temperature", start, "at least the final one")?;
        check(factor > 0.0 && factor < 1.0, "the cooling factor", factor, "between 0 and 1")?;
        let moves = f64::from(repeats) * (((end.ln() - start.ln()) / factor.ln()).floor() + 1.0);
        check((1.0..=MAX_MOVES).contains(&moves), "the number of moves", moves, "from 1 to 1e8")?;
        Ok(Self { repeats, start, end, factor, ..self })
    }

    fn run(&self, walk: &mut Walk<'_, '_>, random: &mut Random) {
        let floor = walk.floor();
        let mut temperature = self.start;
        while temperature >= self.end {
            for _ in 0..self.repeats {
                if !floor.beats(walk.memory.best.cost) {
                    return;
                }
                walk.step(random, temperature, self.mean_weight);
            }
            temperature *= self.factor;
        }
    }
}

impl Provisioner for Anneal {
    fn name(&self) -> &str {
        "anneal"
    }

    fn supports(&self, network: &Network) -> bool {
        self.matrix.network() == network
    }

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        admission.choose_in(self.name(), &self.matrix, |Admission { ask, random, scratch }, candidates| {
            let mut memory = std::mem::take(&mut scratch.anneal);
            let placement = Walk::start(ask, scratch, &mut memory, candidates).and_then(|mut walk| {
                self.run(&mut walk, random);
                walk.best()
            });
            scratch.anneal = memory;
            Ok(placement)
        })
    }
}

/// A cell of the matrix, with the failures that it leaves unprotected.
#[derive(Clone, Debug)]
struct State {
    row: usize,
    column: usize,
    unprotected: Vec<FailureId>,
    backup: Option<Offer>,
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

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    /// The wavelength of each working route, and whether it needs a backup.
    rows: Vec<(Option<Offer>, bool)>,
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

struct Walk<'a, 'm> {
    ask: &'a Ask<'a>,
    scratch: &'m mut Scratch,
    memory: &'m mut Memory,
    candidates: &'m Candidates,
}

impl<'a, 'm> Walk<'a, 'm> {
    fn start(
        ask: &'a Ask<'a>,
        scratch: &'m mut Scratch,
        memory: &'m mut Memory,
        candidates: &'m Candidates,
    ) -> Option<Self> {
        let (row, _) = first_working(ask, scratch, candidates)?;
        memory.rows.clear();
        memory.rows.extend(candidates.working().iter().enumerate().map(|(row, route)| {
            (ask.working(&mut scratch.finder, route), ask.needs_backup(candidates.failures(row)))
        }));
        let backup = if memory.rows[row].1 { first_backup(ask, scratch, candidates, row) } else { None };
        (memory.next.row, memory.next.column) = (row, backup.map_or(0, |(column, _)| column));
        memory.next.unprotected.clear();
        let mut walk = Self { ask, scratch, memory, candidates };
        walk.price(u64::MAX);
        walk.memory.best.cost = Cost::INFEASIBLE;
        walk.accept();
        Some(walk)
    }

    /// A cost that no state beats.
    fn floor(&self) -> Cost {
        let open = self.memory.rows.iter().enumerate().filter_map(|(row, (offer, _))| Some((row, (*offer)?)));
        open.fold(Cost::INFEASIBLE, |least, (row, Offer { weight, .. })| {
            if weight > least.weight {
                return least;
            }
            let cost = Cost { weight, exposure: self.ask.most_exposure(self.candidates.failures(row)) };
            if cost.beats(least) { cost } else { least }
        })
    }

    #[inline]
    fn step(&mut self, random: &mut Random, temperature: f64, mean_weight: f64) {
        let Some(step) = self.draw_neighbour(random) else { return };
        let now = self.memory.current.cost;
        if now.weight == u64::MAX {
            // All infeasible states cost the same, so the walk roams among them.
            self.price_after(step, u64::MAX);
            return self.accept();
        }
        // Metropolis' rule, with the tolerated rise drawn first so that it can cut the pricing short.
        let tolerated = temperature * random.exponential();
        self.price_after(step, now.weight.saturating_add(((tolerated + 1.0) * mean_weight) as u64));
        let next = self.memory.next.cost;
        let rise = (next.weight as f64 - now.weight as f64) / mean_weight
            + (now.exposure - next.exposure) / self.ask.network.total_failure_weight();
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
                rows[next.row].0?;
                next.column = current.column.min(self.candidates.backups(next.row).len().saturating_sub(1));
                next.unprotected.clear();
            }
            _ if !rows[current.row].1 => return None,
            1 => next.column = other(random, current.column, self.candidates.backups(current.row).len())?,
            _ => {
                let failure = *random.pick(self.candidates.failures(current.row))?;
                match next.unprotected.binary_search(&failure) {
                    Ok(position) => drop(next.unprotected.remove(position)),
                    Err(position) => next.unprotected.insert(position, failure),
                }
                let fits = self.ask.failure_weight(&next.unprotected) <= self.ask.exposure;
                return fits.then_some(Move::Toggle(failure));
            }
        }
        Some(Move::Route)
    }

    /// A new route gets the best wavelength for its backup. A toggle keeps the one that it has.
    #[inline]
    fn price_after(&mut self, step: Move, limit: u64) {
        let Move::Toggle(failure) = step else { return self.price(limit) };
        let (ask, state) = (self.ask, &mut self.memory.next);
        let Some(backup) = state.backup else { return };
        let route = &self.candidates.routes()[self.candidates.backups(state.row)[state.column] as usize];
        if state.unprotected.contains(&failure)
            || self.scratch.rooms.serves(ask, route, backup.wavelength, failure)
        {
            state.cost.exposure = ask.failure_weight(&state.unprotected);
        } else {
            (state.cost, state.backup) = (Cost::INFEASIBLE, None);
        }
    }

    /// Gives the next state its cost, which is infeasible if it lights more than `limit`.
    #[inline]
    fn price(&mut self, limit: u64) {
        let (ask, state) = (self.ask, &mut self.memory.next);
        (state.cost, state.backup) = (Cost::INFEASIBLE, None);
        let (Some(working), needs_backup) = self.memory.rows[state.row] else { return };
        let Some(limit) = limit.checked_sub(working.weight) else { return };
        let hits = self.candidates.failures(state.row);
        if !needs_backup {
            state.cost = Cost { weight: working.weight, exposure: ask.most_exposure(hits) };
            return;
        }
        let Some(&backup) = self.candidates.backups(state.row).get(state.column) else { return };
        let (route, protected) = (&self.candidates.routes()[backup as usize], &mut self.scratch.failures);
        protected.clear();
        protected.extend(hits.iter().filter(|hit| !state.unprotected.contains(hit)));
        state.backup = self.scratch.rooms.cheapest(ask, route, protected, 0.0, limit);
        if let Some(backup) = state.backup {
            let exposure = ask.failure_weight(&state.unprotected);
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

    fn best(self) -> Option<Placement> {
        let best = &self.memory.best;
        if best.cost.weight == u64::MAX {
            return None;
        }
        let placement =
            Placement::new(self.memory.rows[best.row].0?.on(&self.candidates.working()[best.row]));
        let Some(backup) = best.backup else { return Some(placement) };
        let route = &self.candidates.routes()[self.candidates.backups(best.row)[best.column] as usize];
        let (hits, protected) = (self.candidates.failures(best.row), &mut self.scratch.failures);
        protected.clear();
        protected.extend(hits.iter().filter(|hit| !best.unprotected.contains(hit)));
        Some(placement.with_backup(backup.on(route), protected))
    }
}
