use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use lightpath_model::limits::MAX_MAGNITUDE;
use lightpath_model::{Budget, Demand, Instance, Network, Objective, Plan, Protection, Stop};

use crate::PlanError;

/// Costs with many digits, such as great-circle lengths, are rounded by far less, and that changes no plan.
const NOTABLE_ROUNDING: f64 = 1e-4;

/// What to plan for, and with how much effort. Every [`Planner`](crate::Planner) takes the same options.
///
/// The default is shared protection at the least cost, with seed 0, all cores and no time limit.
#[derive(Clone, Debug, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
pub struct PlanOptions {
    protection: Protection,
    objective: Objective,
    seed: u64,
    threads: Option<NonZeroUsize>,
    budget: Budget,
    best_effort: bool,
    #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Option::is_none"))]
    #[cfg_attr(feature = "serde", serde(serialize_with = "refuse_kept_plan"))]
    kept: Option<Arc<Plan>>,
    /// The kept plan may have exposed connections, though no new one may be.
    #[cfg_attr(feature = "serde", serde(skip))]
    keeps_exposed: bool,
}

impl PlanOptions {
    /// The defaults, with this protection.
    pub fn new(protection: Protection) -> Self {
        Self { protection, ..Self::default() }
    }

    /// Sets the protection of the demands that have none of their own.
    #[must_use]
    pub fn with_protection(mut self, protection: Protection) -> Self {
        self.protection = protection;
        self
    }

    /// Sets what to minimise.
    #[must_use]
    pub fn with_objective(mut self, objective: Objective) -> Self {
        self.objective = objective;
        self
    }

    /// Sets the seed of every random choice.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Limits the threads; 0 means all cores. Without a time limit the plan does not depend on it.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.threads = NonZeroUsize::new(threads);
        self
    }

    /// Replaces the budget.
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Adds a time limit to the budget.
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.budget = self.budget.with_time_limit(limit);
        self
    }

    /// Carries a demand that cannot be protected as it asks, exposed to the least failure weight that
    /// one backup allows.
    #[must_use]
    pub fn with_best_effort(mut self, best_effort: bool) -> Self {
        self.best_effort = best_effort;
        self
    }

    /// Keeps the connections of this plan exactly where they are, and plans the rest around them. Its
    /// ids must be those of the instance that is being planned.
    #[must_use]
    pub fn with_kept(mut self, plan: Plan) -> Self {
        (self.kept, self.keeps_exposed) = (Some(Arc::new(plan)), false);
        self
    }

    /// As [`with_kept`](Self::with_kept), for what a [`Replanner`](crate::Replanner) has made. Its exposed connections
    /// stay without best effort, which would hold for the new ones too.
    #[must_use]
    pub fn with_replanned(self, plan: Plan) -> Self {
        Self { keeps_exposed: plan.is_best_effort(), ..self.with_kept(plan) }
    }

    /// Keeps nothing.
    #[must_use]
    pub fn without_kept(self) -> Self {
        Self { kept: None, keeps_exposed: false, ..self }
    }

    /// The protection.
    pub fn protection(&self) -> Protection {
        self.protection
    }

    /// What to minimise.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The limit on threads, if there is one.
    pub fn threads(&self) -> Option<NonZeroUsize> {
        self.threads
    }

    /// The budget.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Whether connections may miss their `mcfp`.
    pub fn is_best_effort(&self) -> bool {
        self.best_effort
    }

    /// The plan whose connections stay.
    pub fn kept(&self) -> Option<&Plan> {
        self.kept.as_deref()
    }

    /// The last step of a planner. Where the network sets no count of wavelengths, it moves the plan to the
    /// [lowest numbers](Plan::compacted). It notes in the summary the objective, a cancellation, and as
    /// `cost_rounding` the [share](Network::cost_rounding) by which costs were rounded, from 0.01% on.
    ///
    /// Set `lower_bound` and `optimal` afterwards.
    #[must_use]
    pub fn finish(&self, network: &Network, mut plan: Plan) -> Plan {
        if network.wavelengths().is_none() {
            plan = plan.compacted(network, self.kept().map_or(&[], Plan::connections));
        }
        if self.keeps_exposed {
            plan = plan.with_best_effort(true);
        }
        let summary = plan.summary_mut();
        summary.set_objective(self.objective);
        if self.budget.is_cancelled() {
            summary.set_stopped(Stop::Cancelled);
        }
        if network.cost_rounding() >= NOTABLE_ROUNDING {
            summary.notes.insert("cost_rounding".to_owned(), network.cost_rounding().into());
        }
        plan
    }

    pub(crate) fn lets_kept_be_exposed(&self) -> bool {
        self.best_effort || self.keeps_exposed
    }

    /// A demand's own protection, or else that of the options.
    #[inline]
    pub(crate) fn protection_of(&self, demand: &Demand) -> Protection {
        demand.protection().unwrap_or(self.protection)
    }

    /// Whether the options or any demand ask for backups.
    pub(crate) fn protects_any(&self, instance: &Instance) -> bool {
        let own = instance.demands().iter().filter_map(Demand::protection);
        own.chain([self.protection]).any(|protection| protection != Protection::None)
    }

    pub(crate) fn check(&self) -> Result<(), PlanError> {
        if let Objective::Mlps { weight } = self.objective
            && !(0.0..=MAX_MAGNITUDE).contains(&weight)
        {
            let (option, value) = ("the MLPS weight", weight.to_string());
            return Err(PlanError::InvalidOption { option, value, allowed: "from 0 to 1e15" });
        }
        Ok(())
    }
}

/// A plan cannot be written without its instance, and options that lost it would plan something else.
#[cfg(feature = "serde")]
fn refuse_kept_plan<S: serde::Serializer>(_: &Option<Arc<Plan>>, _: S) -> Result<S::Ok, S::Error> {
    Err(serde::ser::Error::custom(
        "options with a kept plan cannot be serialised; send it as a `PlannedInstance`",
    ))
}
