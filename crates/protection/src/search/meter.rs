use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lightpath_model::limits::MAX_CONNECTIONS;
use lightpath_model::{Budget, Progress};

/// Each chain has a copy of the draft, so this caps their memory.
const MOST_COPIED_CONNECTIONS: usize = 2 * MAX_CONNECTIONS;
/// Every chain takes in the moves of all others, so beyond this many there is little to gain.
const MOST_CHAINS: usize = 16;
/// Without a time limit, a chain is added for each of this many connections, from 2 to 8.
const CONNECTIONS_PER_CHAIN: usize = 1500;
/// A phase reports its progress this often.
const REPORTS: f64 = 128.0;

/// How far a search, or one of its phases, is through its budget. It counts moves, and looks at the clock
/// only under a time limit.
#[derive(Debug)]
pub(super) struct BudgetMeter<'a> {
    budget: &'a Budget,
    moves: Option<u64>,
    moves_made: u64,
    clock: Option<Clock>,
    next_report: f64,
    /// The best value of the search, while a phase works on a plan that does not count yet.
    standing_best: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Clock {
    start: Instant,
    length: Duration,
}

/// What each chain may do before the chains meet again.
#[derive(Debug)]
pub(super) struct Round<'a> {
    budget: &'a Budget,
    moves: u64,
    clock: Option<Clock>,
    /// Under a time limit, the first chain to finish calls the others in, so that none stands idle.
    is_called_in: AtomicBool,
}

impl<'a> BudgetMeter<'a> {
    /// `default_moves` applies if the budget limits neither iterations nor time.
    pub(super) fn new(budget: &'a Budget, default_moves: u64) -> Self {
        let clock = budget.remaining().map(Clock::start);
        let moves = budget.iterations().or(clock.is_none().then_some(default_moves));
        Self { budget, moves, moves_made: 0, clock, next_report: 0.0, standing_best: None }
    }

    /// Runs a phase on a `share` of what is left, and on `most_moves` at most. What it leaves stays here.
    pub(super) fn phase<T>(&mut self, share: f64, most_moves: u64, run: impl FnOnce(&mut Self) -> T) -> T {
        let by_share = self.moves_left().map(|moves| (moves as f64 * share) as u64);
        let moves = by_share.into_iter().chain((most_moves < u64::MAX).then_some(most_moves)).min();
        let clock = self.clock.map(|clock| Clock::start(clock.left().mul_f64(share)));
        let mut phase =
            Self { budget: self.budget, moves, moves_made: 0, clock, next_report: 0.0, standing_best: None };
        let outcome = run(&mut phase);
        self.moves_made = self.moves_made.saturating_add(phase.moves_made);
        outcome
    }

    /// The chains to run. Without a time limit the result must not depend on the threads, so neither does this.
    pub(super) fn chains(&self, connections: usize) -> usize {
        let wanted = match self.clock {
            Some(_) => rayon::current_num_threads().min(MOST_CHAINS),
            None => (connections / CONNECTIONS_PER_CHAIN).clamp(2, 8),
        };
        wanted.min(MOST_COPIED_CONNECTIONS / connections.max(1))
    }

    /// The share that is used, 1 once it must stop.
    pub(super) fn fraction(&self) -> f64 {
        if self.budget.is_spent() {
            return 1.0;
        }
        let by_moves =
            self.moves.map(|moves| if moves == 0 { 1.0 } else { self.moves_made as f64 / moves as f64 });
        let by_time = self.clock.map(Clock::fraction);
        by_moves.into_iter().chain(by_time).fold(0.0, f64::max).min(1.0)
    }

    pub(super) fn is_over(&self) -> bool {
        self.fraction() >= 1.0
    }

    pub(super) fn moves_made(&self) -> u64 {
        self.moves_made
    }

    /// All its moves: the limit, or what the speed so far promises.
    pub(super) fn expected_moves(&self) -> f64 {
        let by_speed = self.clock.map(|_| self.moves_made as f64 / self.fraction().max(1e-9));
        self.moves.map(|moves| moves as f64).into_iter().chain(by_speed).fold(f64::INFINITY, f64::min)
    }

    /// A round of up to `moves` moves for each of `chains` chains.
    pub(super) fn round(&self, chains: usize, moves: u64) -> Round<'a> {
        let left = self.moves_left().map_or(u64::MAX, |left| left.div_ceil(chains as u64));
        Round {
            budget: self.budget,
            moves: moves.min(left),
            clock: self.clock,
            is_called_in: AtomicBool::new(false),
        }
    }

    /// Counts a round. One without a move counts too, so that every phase ends.
    pub(super) fn count(&mut self, moves: u64) {
        self.moves_made = self.moves_made.saturating_add(moves.max(1));
    }

    /// Makes it report this value, whatever the phase finds.
    pub(super) fn reporting_only(&mut self, best: f64) -> &mut Self {
        self.standing_best = Some(best);
        self
    }

    /// Tells the listener, if it is time to.
    pub(super) fn report(&mut self, stage: &'static str, best: f64) {
        let fraction = self.fraction();
        if fraction >= self.next_report {
            self.next_report = fraction + 1.0 / REPORTS;
            self.budget.report(&Progress::new(stage, fraction).with_best(self.standing_best.unwrap_or(best)));
        }
    }

    fn moves_left(&self) -> Option<u64> {
        self.moves.map(|moves| moves.saturating_sub(self.moves_made))
    }
}

impl Clock {
    /// A limit of more than a century counts as one, which keeps the arithmetic in range.
    fn start(length: Duration) -> Self {
        Self { start: Instant::now(), length: length.min(Duration::from_secs(1 << 32)) }
    }

    fn left(self) -> Duration {
        self.length.saturating_sub(self.start.elapsed())
    }

    fn fraction(self) -> f64 {
        if self.length.is_zero() { 1.0 } else { self.start.elapsed().div_duration_f64(self.length) }
    }
}

impl Round<'_> {
    /// The same round, counted in steps of which `per_move` make a move.
    pub(super) fn in_steps(self, per_move: u64) -> Self {
        Self { moves: self.moves.saturating_mul(per_move), ..self }
    }

    #[inline]
    pub(super) fn is_over(&self, moves_made: u64) -> bool {
        let is_late = || self.budget.is_cancelled() || self.clock.is_some_and(|clock| clock.left().is_zero());
        moves_made >= self.moves
            || self.is_called_in.load(Ordering::Relaxed)
            || moves_made % 32 == 31 && is_late()
    }

    /// Says that a chain has finished.
    pub(super) fn leave(&self) {
        self.is_called_in.store(self.clock.is_some(), Ordering::Relaxed);
    }
}
