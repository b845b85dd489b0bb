use std::fmt;
use std::sync::Arc;

use lightpath_model::{Extension, Instance, Plan};
use lightpath_routing::{PairRouter, PathRouter};
use lightpath_wavelength::WavelengthPolicy;

use super::first_pass::{longest_first, place_in_order};
use crate::draft::{ConnectionIndex, Draft, Ending, Problem, Terms};
use crate::error::{Feature, PlanError};
use crate::ledger::{Accounting, WholeWavelengths};
use crate::options::PlanOptions;
use crate::placing::Routers;
use crate::planner::Planner;
use crate::threads::with_threads;

/// Places each connection where it costs least at that moment.
///
/// A connection starts from its cheapest routes in the empty network, so with enough wavelengths the
/// unprotected and the dedicated plans are optimal. Under shared protection a working path keeps away
/// from the links that carry the most, and its backup takes the route and wavelength that light the least. When wavelengths run short it tries other routes before it blocks. For the fewest
/// wavelengths it opens a new one only when none in use will do.
///
/// Once the budget is spent it goes on for up to 0.8 s. Only if that will not do, the last connections
/// simply get their first routes.
///
/// It takes one pair of routes for each demand, and a few layered searches for each connection. In a large
/// network those run on all cores.
///
/// ```
/// use lightpath_model::{Demand, Instance, Link, Network, Protection};
/// use lightpath_protection::{Greedy, PlanOptions, Planner};
/// use lightpath_wavelength::MostUsed;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// builder.add_link(Link::new("north", a, b));
/// builder.add_link(Link::new("south", a, b).with_cost(2.0));
/// let instance = Instance::new(builder.build()?, [Demand::new("d", a, b)])?;
///
/// let plan = Greedy::new().with_policy(MostUsed).plan(&instance, &PlanOptions::new(Protection::Dedicated))?;
/// assert_eq!(plan.summary().cost, 3.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Greedy {
    path_router: Option<Arc<dyn PathRouter>>,
    pub(crate) pair_router: Option<Arc<dyn PairRouter>>,
    pub(crate) policy: Option<Arc<dyn WavelengthPolicy>>,
    pub(crate) accounting: Option<Arc<dyn Accounting>>,
}

impl Greedy {
    /// Shortest routes, exact pairs, whole wavelengths, and the lowest of the cheapest wavelengths.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the router that gives an unprotected demand its first route, in the empty network.
    #[must_use]
    pub fn with_path_router(mut self, router: impl PathRouter + 'static) -> Self {
        self.path_router = Some(Arc::new(router));
        self
    }

    /// Sets the router that gives a protected demand its first pair of routes, in the empty network. Like the
    /// other router it is not told of a reach: where its answer cannot be lit, the exact router's is taken.
    #[must_use]
    pub fn with_pair_router(mut self, router: impl PairRouter + 'static) -> Self {
        self.pair_router = Some(Arc::new(router));
        self
    }

    /// Sets the policy for the wavelengths of working paths, and of dedicated backups on their first route.
    #[must_use]
    pub fn with_policy(mut self, policy: impl WavelengthPolicy + 'static) -> Self {
        self.policy = Some(Arc::new(policy));
        self
    }

    /// Sets the kind of ledger, such as the one that grooms.
    #[must_use]
    pub fn with_accounting(mut self, accounting: impl Accounting + 'static) -> Self {
        self.accounting = Some(Arc::new(accounting));
        self
    }

    /// Routes the demands with its routers.
    pub(crate) fn problem<'a>(
        &self,
        instance: &'a Instance,
        options: &'a PlanOptions,
    ) -> Result<Problem<'a>, PlanError> {
        let (path, pair) = (self.path_router.as_deref(), self.pair_router.as_deref());
        let routers = Routers { path, pair, best_effort: options.is_best_effort() };
        Problem::new(instance, options, routers)
    }

    pub(crate) fn draft<'p>(&self, problem: &'p Problem<'p>) -> Result<(Draft<'p>, Ending), PlanError> {
        // A user's router is there to choose the routes, groomed paths gain from running together, and a
        // link's load says little about a risk that it shares with others.
        let spreads = problem.shares_backups
            && self.pair_router.is_none()
            && !problem.instance.needs_grooming()
            && problem.network.failure_count() == problem.network.link_count();
        let terms = Terms { policy: self.policy.as_deref(), spreads, ..Terms::default() };
        let pass = |order: &[ConnectionIndex]| {
            let mut draft = Draft::new(problem, self.accounting())?;
            if problem.counts_wavelengths() {
                draft.allow_only_used();
            }
            let ending = place_in_order(&mut draft, order, terms)?;
            Ok::<_, PlanError>((draft, ending))
        };
        let mut order = longest_first(problem);
        let (first, ending) = pass(&order)?;
        if first.unplaced() == 0 || problem.budget.is_spent() {
            return Ok((first, ending));
        }
        // Where not all fit, more do if the short and small ones come first.
        order.reverse();
        let (second, second_ending) = pass(&order)?;
        Ok(if second.score() < first.score() { (second, second_ending) } else { (first, ending) })
    }

    pub(crate) fn accounting(&self) -> &dyn Accounting {
        self.accounting.as_deref().unwrap_or(&WholeWavelengths)
    }
}

impl Planner for Greedy {
    fn name(&self) -> &str {
        "greedy"
    }

    fn supports(&self, feature: Feature) -> bool {
        match feature {
            Feature::Grooming | Feature::SegregatedGrooming => self.accounting().grooms(),
            Feature::Extension(extension) => self.honours(extension),
            _ => true,
        }
    }

    fn honours(&self, extension: Extension) -> bool {
        use Extension::*;
        matches!(extension, FlexibleGrid | Reach | Classes | Regenerators | Rules)
            && self.accounting().honours(extension)
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        self.check_support(instance, options)?;
        with_threads(options.threads(), || {
            let problem = self.problem(instance, options)?;
            let (draft, ending) = self.draft(&problem)?;
            draft.into_plan(ending)
        })
    }
}

impl fmt::Debug for Greedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Greedy")
            .field("path_router", &self.path_router.as_ref().map(|router| router.name()))
            .field("pair_router", &self.pair_router.as_ref().map(|router| router.name()))
            .field("policy", &self.policy.as_ref().map(|policy| policy.name()))
            .field("accounting", &self.accounting())
            .finish()
    }
}
