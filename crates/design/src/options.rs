use std::num::NonZeroUsize;

use lightpath_model::{Budget, Protection};

/// The protection to design for, and the effort to spend.
///
/// The default is shared protection, with seed 0, all cores and no time limit.
#[derive(Clone, Debug, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
pub struct DesignOptions {
    pub(crate) protection: Protection,
    pub(crate) seed: u64,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) budget: Budget,
}

impl DesignOptions {
    /// The defaults, with this protection.
    pub fn new(protection: Protection) -> Self {
        Self { protection, ..Self::default() }
    }

    /// Sets the seed of every random choice, the random lightpaths included.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Limits the threads; 0 means all cores. Without a time limit the design does not depend on it.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.threads = NonZeroUsize::new(threads);
        self
    }

    /// Replaces the budget. An iteration is one generation of the genetic algorithm, and the limit holds
    /// for each size. Progress tells the fewest cross-connects so far.
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }
}
