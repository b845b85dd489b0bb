//! The default planner.

mod anneal;
mod chain;
mod insertion;
mod operators;
mod pace;
mod packing;
mod ruin;
pub(crate) mod tune;

use std::fmt;
use std::sync::Arc;

pub use insertion::Insertion;
use lightpath_model::{BlockReason, Instance, Objective, Plan};
use operators::Operators;
use pace::Pace;
pub use ruin::Ruin;

use crate::bound::quick_bound;
use crate::draft::{Draft, Problem};
use crate::{Accounting, Feature, Greedy, PlanError, PlanOptions, Planner, with_threads};

/// An anytime ruin-and-recreate search over routes and wavelengths together.
#[derive(Clone)]
pub struct Search {
    start: Greedy,
    ruins: Operators<dyn Ruin>,
    insertions: Operators<dyn Insertion>,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            start: Greedy::new(),
            ruins: Operators::new(Arc::new(ruin::Neighbours)),
            insertions: Operators::new(Arc::new(insertion::ShortRoutes)),
        }
    }
}

impl Search {
    /// The built-in operators, on whole wavelengths.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the planner of the first plan, and with it the routers and the kind of ledger.
    #[must_use]
    pub fn with_start(mut self, start: Greedy) -> Self {
        self.start = start;
        self
    }

    /// Sets the kind of ledger, such as the one that grooms.
    #[must_use]
    pub fn with_accounting(mut self, accounting: impl Accounting + 'static) -> Self {
        self.start = self.start.with_accounting(accounting);
        self
    }

    /// Adds a ruin operator. Each move draws one by weight; the built-in ones weigh 1 together.
    #[must_use]
    pub fn with_ruin(mut self, ruin: impl Ruin + 'static, weight: f64) -> Self {
        self.ruins.add(Arc::new(ruin), weight);
        self
    }

    /// Adds an insertion operator. Each insertion draws one by weight; the built-in one weighs 1.
    #[must_use]
    pub fn with_insertion(mut self, insertion: impl Insertion + 'static, weight: f64) -> Self {
        self.insertions.add(Arc::new(insertion), weight);
        self
    }

    fn has_own_operators(&self) -> bool {
        self.ruins.len() > 1 || self.insertions.len() > 1
    }

    fn run(&self, problem: &Problem<'_>) -> Result<Plan, PlanError> {
        let (mut draft, was_tried) = self.start.draft(problem)?;
        if !was_tried || problem.slots.is_empty() {
            return draft.into_plan(was_tried);
        }
        let mut pace = Pace::new(
            &problem.budget,
            tune::tune!("MOVES", 400.0) as u64 * problem.slots.len().min(2500) as u64,
        );
        let counts_wavelengths = problem.options.objective() == Objective::Wavelengths;
        // Packing may serve more connections, and the bound is for plans that serve them all.
        let known = if draft.unplaced() == 0 { problem.value(draft.score()) } else { f64::INFINITY };
        let options = problem.options.clone().with_budget(problem.budget.clone());
        let floor = quick_bound(problem.instance, &problem.servable(), &options, known);
        let is_optimal = |draft: &Draft<'_>| {
            draft.unplaced() == 0 && problem.value(draft.score()) <= floor * (1.0 + 1e-12)
        };

        if (counts_wavelengths || draft.unplaced() > 0) && !is_optimal(&draft) {
            let until = if counts_wavelengths { 0.97 } else { 0.5 };
            packing::pack(self, &mut draft, &mut pace, until, floor as usize)?;
        }
        if !is_optimal(&draft) {
            if counts_wavelengths && draft.unplaced() == 0 {
                draft.allow_only_used();
            }
            anneal::anneal(self, &mut draft, &mut pace, &is_optimal)?;
        }
        let optimal = is_optimal(&draft);
        let mut plan = draft.into_plan(true)?;
        plan.summary_mut().optimal =
            optimal && plan.blocked().iter().all(|entry| entry.reason() != BlockReason::NotFound);
        Ok(plan)
    }
}

impl Planner for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn supports(&self, feature: Feature) -> bool {
        self.start.supports(feature)
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        self.check_support(instance, options)?;
        self.ruins.check()?;
        self.insertions.check()?;
        with_threads(options.threads(), || self.run(&Problem::new(instance, options, self.start.routers())?))
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("start", &self.start)
            .field("ruins", &self.ruins.len())
            .field("insertions", &self.insertions.len())
            .finish()
    }
}
