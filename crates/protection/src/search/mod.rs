//! The default planner.

mod anneal;
mod chain;
mod insertion;
mod operators;
mod pace;
mod packing;
mod ruin;
#[cfg(test)]
mod tests;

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

/// Moves times the fibres and the hops of a working route, in proportion to which a move takes its time.
const DEFAULT_WORK: u64 = 180_000_000;
const MOVES_PER_CONNECTION: u64 = 800;

/// An anytime ruin-and-recreate search over routes and wavelengths together.
///
/// It starts from the plan of [`Greedy`]. A move takes a few related connections out, puts each back on the
/// best of several working routes with the cheapest backup, and is accepted by annealing or undone. Serving
/// more connections always comes first. For the fewest wavelengths it gives up one wavelength after
/// another, and makes room for the connections that were on it.
///
/// It returns the best plan that it saw, and stops when the budget's moves or time are used, when it is
/// cancelled, or when the plan meets a lower bound and is so proven optimal. With no limit it makes a few
/// seconds' worth of moves. A move takes a few layered searches, whatever the number of connections.
///
/// ```
/// use lightpath_model::{Demand, Instance, Link, Network};
/// use lightpath_protection::{PlanOptions, Planner, Search};
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// for name in ["north", "centre", "south"] {
///     builder.add_link(Link::new(name, a, b));
/// }
/// let instance = Instance::new(builder.build()?, [Demand::new("d", a, b).with_count(4)])?;
///
/// // Two working paths on each of two links, and two spare channels on the third.
/// let plan = Search::new().plan(&instance, &PlanOptions::default())?;
/// assert_eq!(plan.summary().wavelength_links, 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
        let mut pace = Pace::new(&problem.budget, default_moves(problem));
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
        let meets_bound = is_optimal(&draft);
        let mut plan = draft.into_plan(true)?;
        // The bound knows nothing of what a router gave up on, nor of how little best effort could expose.
        plan.summary_mut().optimal = meets_bound
            && plan.blocked().iter().all(|entry| entry.reason() != BlockReason::NotFound)
            && !(plan.is_best_effort() && plan.connections().iter().any(|c| c.is_exposed(problem.instance)));
        Ok(plan)
    }
}

/// As many moves as take a few seconds, or fewer if each connection has had its share by then.
fn default_moves(problem: &Problem<'_>) -> u64 {
    let slowdown = if problem.instance.needs_grooming() { 3 } else { 1 };
    let hops: usize = problem.all_slots().map(|slot| problem.need(slot).working.len()).sum();
    let mean_hops = hops.div_ceil(problem.slots.len()).max(5) as u64;
    let affordable = DEFAULT_WORK / slowdown / mean_hops / (problem.network.fibre_count() as u64 + 64);
    affordable.min(MOVES_PER_CONNECTION * problem.slots.len() as u64)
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
