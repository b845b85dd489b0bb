use std::fmt;
use std::sync::Arc;

use lightpath_model::{Extension, Instance, Plan};

use super::insertion::Insertion;
use super::operators::{Operators, Weighted};
use super::ruin::Ruin;
use super::run::improve;
use crate::error::{Feature, PlanError};
use crate::ledger::Accounting;
use crate::options::PlanOptions;
use crate::planner::Planner;
use crate::planners::Greedy;
use crate::threads::with_threads;

/// An anytime ruin-and-recreate search over routes and wavelengths together.
///
/// It starts from the plan of [`Greedy`]. A move takes a few related connections out, puts each back on the
/// best of several working routes with the cheapest backup, and is accepted by annealing or undone. Serving
/// more connections always comes first. For the fewest wavelengths it gives up one wavelength after
/// another, and makes room for the connections that were on it. The other measure breaks ties: the
/// wavelengths among plans of equal cost, and the cost among plans on equally many wavelengths.
///
/// It returns the best plan that it saw, and stops when the budget's moves or time are used, when it is
/// cancelled, or when the plan is proven optimal and the tie-break has nothing more to gain. With no limit it
/// makes a few seconds' worth of moves. A move takes a few searches, whatever the number of connections.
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
#[derive(Clone, Default)]
pub struct Search {
    pub(super) start: Greedy,
    ruins: Weighted<dyn Ruin>,
    insertions: Weighted<dyn Insertion>,
}

impl Search {
    /// The built-in operators, on whole wavelengths.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the planner of the first plan. Its wavelength policy and its pair router, if it was given any,
    /// act in the moves too. So does its kind of ledger; without one, that of this search stays.
    #[must_use]
    pub fn with_start(mut self, mut start: Greedy) -> Self {
        start.accounting = start.accounting.or(self.start.accounting);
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

    pub(super) fn operators(&self) -> Operators<'_> {
        Operators {
            accounting: self.start.accounting(),
            ruins: &self.ruins,
            insertions: &self.insertions,
            policy: self.start.policy.as_deref(),
            pair_router: self.start.pair_router.as_deref(),
        }
    }
}

impl Planner for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn supports(&self, feature: Feature) -> bool {
        self.start.supports(feature)
    }

    fn honours(&self, extension: Extension) -> bool {
        use Extension::*;
        matches!(extension, FlexibleGrid | Reach | Classes | Regenerators | Rules)
            && self.start.honours(extension)
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        self.check_support(instance, options)?;
        self.ruins.check()?;
        self.insertions.check()?;
        let search = || {
            let problem = self.start.problem(instance, options)?;
            let (draft, ending) = self.start.draft(&problem)?;
            improve(draft, ending, self.operators())
        };
        // Inside the pool, each round's work starts without waking a thread first.
        with_threads(options.threads(), || rayon::scope(|_| search()))
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("start", &self.start)
            .field("own_ruins", &self.ruins.len())
            .field("own_insertions", &self.insertions.len())
            .finish()
    }
}
