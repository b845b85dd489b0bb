use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

type Listener = Arc<dyn Fn(&Progress) + Send + Sync>;

/// How much work an algorithm may do, and who hears about its progress.
///
/// The default sets no limit, so each algorithm does what suits its input. A result depends on the
/// clock only if a time limit or a deadline is set.
///
/// ```
/// use std::time::Duration;
/// use lightpath_model::{Budget, CancelToken};
///
/// let token = CancelToken::new();
/// let budget = Budget::new().with_time_limit(Duration::from_secs(10)).with_cancel(token.clone());
/// token.cancel();
/// assert!(budget.started().is_spent());
/// ```
#[derive(Clone, Default)]
pub struct Budget {
    iterations: Option<u64>,
    time_limit: Option<Duration>,
    deadline: Option<Instant>,
    cancel: Option<CancelToken>,
    listener: Option<Listener>,
}

impl Budget {
    /// No limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Limits the steps, or with `None` lifts that limit. Each algorithm says what its step is.
    #[must_use]
    pub fn with_iterations(mut self, iterations: impl Into<Option<u64>>) -> Self {
        self.iterations = iterations.into();
        self
    }

    /// Limits the time, counted from the start of each run that gets this budget.
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Sets a moment at which to stop. An earlier deadline stays.
    #[must_use]
    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(self.deadline.map_or(deadline, |earlier| earlier.min(deadline)));
        self
    }

    /// Stops when the token is cancelled.
    #[must_use]
    pub fn with_cancel(mut self, token: CancelToken) -> Self {
        self.cancel = Some(token);
        self
    }

    /// Calls `listener` now and then, from any thread.
    #[must_use]
    pub fn with_progress(mut self, listener: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// This budget with its clock running: the time limit has become a deadline. An algorithm calls
    /// this first, and hands the result on to the algorithms that it uses.
    #[must_use]
    pub fn started(&self) -> Self {
        let running = Self { time_limit: None, ..self.clone() };
        match self.time_limit.and_then(|limit| Instant::now().checked_add(limit)) {
            Some(deadline) => running.with_deadline(deadline),
            None => running,
        }
    }

    /// The budget for a step inside a run: the same deadline and cancellation, but no iteration limit
    /// and no listener.
    #[must_use]
    pub fn inner(&self) -> Self {
        Self { iterations: None, listener: None, ..self.started() }
    }

    /// This budget, running, with a later deadline: for finishing what must not be left half done.
    #[must_use]
    pub fn with_grace(self, grace: Duration) -> Self {
        let running = self.started();
        Self { deadline: running.deadline.and_then(|deadline| deadline.checked_add(grace)), ..running }
    }

    /// The limit on steps, if there is one.
    pub fn iterations(&self) -> Option<u64> {
        self.iterations
    }

    /// The time left, if time is limited.
    pub fn remaining(&self) -> Option<Duration> {
        let to_deadline = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        to_deadline.into_iter().chain(self.time_limit).min()
    }

    /// Whether it was cancelled.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(CancelToken::is_cancelled)
    }

    /// Whether it was cancelled or its deadline has passed.
    #[inline]
    pub fn is_spent(&self) -> bool {
        self.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Tells the listener, if there is one.
    pub fn report(&self, progress: &Progress) {
        if let Some(listener) = &self.listener {
            listener(progress);
        }
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("iterations", &self.iterations)
            .field("remaining", &self.remaining())
            .field("cancelled", &self.is_cancelled())
            .finish_non_exhaustive()
    }
}

/// A switch that stops a run from another thread. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that holds it to stop and return its best result.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it was cancelled.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a run has come.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing, in a word or two.
    pub stage: &'static str,
    /// The share of this stage that is done, from 0 to 1.
    pub fraction: f64,
    /// The best value so far, once there is one.
    pub best: Option<f64>,
}

impl Progress {
    /// A stage that is done to this share.
    pub fn new(stage: &'static str, fraction: f64) -> Self {
        Self { stage, fraction: fraction.clamp(0.0, 1.0), best: None }
    }

    /// Adds the best value so far.
    #[must_use]
    pub fn with_best(mut self, best: f64) -> Self {
        self.best = Some(best);
        self
    }
}
