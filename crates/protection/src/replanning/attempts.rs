//! How long a repair, or a search for a few moves, goes on.

use lightpath_model::Progress;

use crate::draft::Problem;

/// The attempts that a search makes for each connection that it may change, if the budget sets no number and no time.
const ATTEMPTS_EACH: u64 = 200;
/// Attempts times fibres. It keeps a large repair below the time of planning afresh.
const DEFAULT_WORK: u64 = 1_000_000;

/// Counts the attempts of a search against the budget.
pub(super) struct Attempts<'p> {
    problem: &'p Problem<'p>,
    most: u64,
    made: u64,
}

impl<'p> Attempts<'p> {
    /// For a search that may change so many connections. With a time limit it goes on until a hundred times the usual
    /// number is spent.
    pub(super) fn new(problem: &'p Problem<'p>, connections: usize) -> Self {
        let usual = ATTEMPTS_EACH.saturating_mul(connections as u64);
        let by_default = match problem.budget.remaining() {
            Some(_) => usual.saturating_mul(100),
            None => usual.min(DEFAULT_WORK / (problem.network.fibre_count() as u64 + 64)),
        };
        Self { problem, most: problem.budget.iterations().unwrap_or(by_default), made: 0 }
    }

    /// Counts one more, if the budget has room for it.
    pub(super) fn next(&mut self, stage: &'static str) -> bool {
        if self.made.is_multiple_of(256) {
            let budget = &self.problem.budget;
            budget.report(&Progress::new(stage, self.made as f64 / self.most.max(1) as f64));
        }
        self.made += 1;
        self.made <= self.most && !self.problem.budget.is_spent()
    }
}
