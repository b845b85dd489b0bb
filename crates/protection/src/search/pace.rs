use std::time::{Duration, Instant};

use lightpath_model::Budget;
use lightpath_model::limits::MAX_CONNECTIONS;

/// The chains meet this often in a run.
const EPOCHS: u32 = 128;
/// Each chain has a copy of the draft, so this caps their memory.
const MOST_COPIED_SLOTS: usize = 2 * MAX_CONNECTIONS;
const LONGEST_EPOCH: Duration = Duration::from_millis(250);

/// How far a search is through its budget. It counts moves, and looks at the clock only under a time limit.
#[derive(Debug)]
pub(super) struct Pace<'a> {
    budget: &'a Budget,
    moves: Option<u64>,
    moves_made: u64,
    clock: Option<(Instant, Duration)>,
}

/// What one chain may do before the chains meet again.
#[derive(Clone, Copy, Debug)]
pub(super) struct Epoch<'a> {
    budget: &'a Budget,
    moves: u64,
    until: Option<Instant>,
}

impl<'a> Pace<'a> {
    /// `default_moves` applies if the budget limits neither iterations nor time.
    pub(super) fn new(budget: &'a Budget, default_moves: u64) -> Self {
        let clock = budget.remaining().map(|remaining| (Instant::now(), remaining));
        let moves = budget.iterations().or(clock.is_none().then_some(default_moves));
        Self { budget, moves, moves_made: 0, clock }
    }

    /// The chains to run for work that divides into `parts`. Without a time limit the result must not
    /// depend on the threads, so neither does this.
    pub(super) fn chains(&self, parts: usize, slots: usize) -> usize {
        let wanted = if self.clock.is_some() { rayon::current_num_threads() } else { parts.clamp(2, 16) };
        wanted.min(MOST_COPIED_SLOTS / slots.max(1))
    }

    /// The share of the budget that is used, 1 once the search must stop.
    pub(super) fn fraction(&self) -> f64 {
        if self.budget.is_spent() {
            return 1.0;
        }
        let by_moves =
            self.moves.map(|moves| if moves == 0 { 1.0 } else { self.moves_made as f64 / moves as f64 });
        let by_time = self.clock.map(|(start, total)| start.elapsed().as_secs_f64() / total.as_secs_f64());
        by_moves.into_iter().chain(by_time).fold(0.0, f64::max).min(1.0)
    }

    /// The moves of the whole run: the limit, or what the speed so far promises.
    pub(super) fn expected_moves(&self) -> f64 {
        let by_speed = self.clock.map(|_| self.moves_made as f64 / self.fraction().max(1e-9));
        self.moves.map(|moves| moves as f64).into_iter().chain(by_speed).fold(f64::INFINITY, f64::min)
    }

    pub(super) fn epoch(&self, chains: usize) -> Epoch<'a> {
        let share = |moves: u64| moves.div_ceil(u64::from(EPOCHS) * chains as u64).min(1 << 18);
        let until = self.clock.map(|(_, total)| Instant::now() + (total / EPOCHS).min(LONGEST_EPOCH));
        Epoch { budget: self.budget, moves: self.moves.map_or(u64::MAX, share), until }
    }

    pub(super) fn count(&mut self, moves: u64) {
        self.moves_made = self.moves_made.saturating_add(moves.max(1));
    }
}

impl Epoch<'_> {
    pub(super) fn times(self, factor: u64) -> Self {
        Self { moves: self.moves.saturating_mul(factor), ..self }
    }

    pub(super) fn at_most(self, moves: u64) -> Self {
        Self { moves: self.moves.min(moves), ..self }
    }

    #[inline]
    pub(super) fn is_over(&self, moves_made: u64) -> bool {
        moves_made >= self.moves
            || moves_made % 32 == 31
                && (self.budget.is_spent() || self.until.is_some_and(|until| Instant::now() >= until))
    }
}
