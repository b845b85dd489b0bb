//! How much a bound may do, and how much of that is left.

use std::time::{Duration, Instant};

use lightpath_model::Budget;

/// The work of a bound with no time limit: a few seconds.
pub(super) const DEFAULT_WORK: u64 = 1 << 28;

/// *Work* is counted in steps of some nanoseconds, so that no result depends on the clock.
#[derive(Clone, Debug)]
pub(super) struct Effort {
    /// Started. A step is a proof.
    pub(super) budget: Budget,
    /// The value of a plan, at which the bound can stop.
    pub(super) target: f64,
    /// `None` if only time is limited.
    most_work: Option<u64>,
    work: u64,
    time: Option<Duration>,
}

/// A moment of a run, from which to measure the speed of what follows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    work: u64,
    time: Option<Instant>,
}

impl Effort {
    pub(super) fn new(budget: Budget, most_work: Option<u64>, target: f64) -> Self {
        Self { time: budget.remaining(), budget, target, most_work, work: 0 }
    }

    /// The limit on work, or the default where there is none.
    pub(super) fn nominal_work(&self) -> u64 {
        self.most_work.unwrap_or(DEFAULT_WORK)
    }

    pub(super) fn has_room_for(&self, work: u64) -> bool {
        self.most_work.is_none_or(|most| self.work.saturating_add(work) <= most)
    }

    pub(super) fn add_work(&mut self, work: u64) {
        self.work = self.work.saturating_add(work);
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { work: self.work, time: self.time.map(|_| Instant::now()) }
    }

    pub(super) fn work_since(&self, mark: Mark) -> u64 {
        self.work - mark.work
    }

    /// The work that is left, if it goes on at the speed that it has had since `mark`.
    pub(super) fn work_left(&self, mark: Mark) -> u64 {
        match (self.most_work, mark.time.zip(self.budget.remaining())) {
            (Some(most), _) => most.saturating_sub(self.work),
            (None, Some((then, left))) => {
                (self.work_since(mark) as f64 * left.div_duration_f64(then.elapsed())) as u64
            }
            (None, None) => u64::MAX,
        }
    }

    /// The share that is used up, from 0 to 1.
    pub(super) fn used(&self) -> f64 {
        match (self.most_work, self.time.zip(self.budget.remaining())) {
            _ if self.budget.is_spent() => 1.0,
            (Some(most), _) => (self.work as f64 / most as f64).min(1.0),
            (None, Some((all, left))) => 1.0 - left.div_duration_f64(all),
            (None, None) => 0.0,
        }
    }
}
