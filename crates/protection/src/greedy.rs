use std::cmp::Reverse;
use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use lightpath_model::{Instance, Objective, Plan, Progress, Protection, Random, Wavelength};
use lightpath_routing::{Dijkstra, ExactRouter, KShortestPaths, PairRouter, PathRouter, RouteQuery};
use lightpath_wavelength::WavelengthPolicy;

use crate::draft::{Draft, GRACE, Inserter, Problem, Routers, Slot, Terms, Tools};
use crate::{Accounting, Feature, PlanError, PlanOptions, Planner, WholeWavelengths, with_threads};

/// The shortest routes that are tried before a connection counts as blocked.
const FALLBACK_ROUTES: usize = 8;

/// Places each connection where it costs least at that moment.
///
/// A connection starts from its cheapest routes in the empty network, so with enough wavelengths the
/// unprotected and the dedicated plans are optimal. A shared backup takes the route and wavelength that
/// light the least. When wavelengths run short it tries other routes before it blocks. For the fewest
/// wavelengths it opens a new one only when none in use will do.
///
/// Once the budget is spent, the remaining connections get their first routes, for up to 0.8 s.
///
/// It takes one pair of routes for each demand, and a few layered searches for each connection.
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
#[derive(Clone)]
pub struct Greedy {
    path_router: Arc<dyn PathRouter>,
    pair_router: Arc<dyn PairRouter>,
    policy: Option<Arc<dyn WavelengthPolicy>>,
    pub(crate) accounting: Arc<dyn Accounting>,
}

impl Default for Greedy {
    fn default() -> Self {
        Self {
            path_router: Arc::new(Dijkstra),
            pair_router: Arc::new(ExactRouter::default()),
            policy: None,
            accounting: Arc::new(WholeWavelengths),
        }
    }
}

impl Greedy {
    /// Shortest routes, exact pairs, whole wavelengths, and the lowest of the cheapest wavelengths.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the router that gives an unprotected demand its first route, in the empty network.
    #[must_use]
    pub fn with_path_router(mut self, router: impl PathRouter + 'static) -> Self {
        self.path_router = Arc::new(router);
        self
    }

    /// Sets the router that gives a protected demand its first pair of routes, in the empty network.
    #[must_use]
    pub fn with_pair_router(mut self, router: impl PairRouter + 'static) -> Self {
        self.pair_router = Arc::new(router);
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
        self.accounting = Arc::new(accounting);
        self
    }

    pub(crate) fn routers(&self) -> Routers<'_> {
        Routers { path: &*self.path_router, pair: &*self.pair_router }
    }

    /// The draft, and whether the budget let it try every connection.
    pub(crate) fn draft<'p>(&self, problem: &'p Problem<'p>) -> Result<(Draft<'p>, bool), PlanError> {
        let mut tools = Tools::new(Random::new(problem.options.seed()));
        let mut order: Vec<Slot> = problem.all_slots().collect();
        tools.random.shuffle(&mut order);
        // Long and large connections fit least easily, and leave room for the others to share.
        order.sort_by_cached_key(|&slot| Reverse((problem.rate(slot), problem.need(slot).working.len())));
        let first = self.draft_in_order(problem, &mut tools, &order)?;
        if first.0.unplaced() == 0 || problem.budget.is_spent() {
            return Ok(first);
        }
        // Where not all fit, more do if the short and small ones come first.
        order.reverse();
        let second = self.draft_in_order(problem, &mut tools, &order)?;
        Ok(if second.0.score() < first.0.score() { second } else { first })
    }

    fn draft_in_order<'p>(
        &self,
        problem: &'p Problem<'p>,
        tools: &mut Tools,
        order: &[Slot],
    ) -> Result<(Draft<'p>, bool), PlanError> {
        let mut draft = Draft::new(problem, &*self.accounting)?;
        if problem.options.objective() == Objective::Wavelengths {
            draft.allow_only_used();
        }

        // The ledger only fills up, so a demand that was blocked once stays blocked.
        let mut is_full = vec![false; problem.instance.demands().len()];
        let mut hurried_since = None;
        for (done, &slot) in order.iter().enumerate() {
            if done % 64 == 0 {
                if problem.budget.is_spent()
                    && hurried_since.get_or_insert_with(Instant::now).elapsed() > GRACE
                {
                    return Ok((draft, false));
                }
                problem.budget.report(&Progress::new("placing", done as f64 / order.len() as f64));
            }
            let is_full = &mut is_full[problem.slots[slot.index()].index()];
            *is_full = *is_full || !self.place(&mut draft, tools, slot, hurried_since.is_some())?;
        }
        draft.allowed.fill();
        Ok((draft, true))
    }

    fn place(
        &self,
        draft: &mut Draft<'_>,
        tools: &mut Tools,
        slot: Slot,
        hurried: bool,
    ) -> Result<bool, PlanError> {
        let policy = self.policy.as_deref();
        let mut attempt = |draft: &mut Draft<'_>| {
            draft.place(tools, slot, Terms { policy, ..Terms::default() }, |inserter| {
                offer(inserter, policy, hurried)
            })
        };
        let width = draft.allowed.width();
        // For the fewest wavelengths, closed ones are opened in doubling numbers until it fits.
        let mut closed = (0..width).map(Wavelength::new);
        let mut opening = 1;
        loop {
            if attempt(draft)?.is_some() {
                if opening > 1 {
                    draft.allow_only_used();
                }
                return Ok(true);
            }
            let opened: Vec<_> =
                closed.by_ref().filter(|&w| !draft.allowed.contains(w)).take(opening).collect();
            if opened.is_empty() {
                return Ok(false);
            }
            draft.allowed.extend(opened);
            opening *= 2;
        }
    }
}

fn offer(inserter: &mut Inserter<'_, '_>, policy: Option<&dyn WavelengthPolicy>, hurried: bool) {
    let (need, problem) = (inserter.need(), inserter.draft().problem);
    let shares = problem.protection == Protection::Shared;
    let is_plain = !shares && !inserter.may_groom() && problem.sharing_price == 0.0 && need.exposure == 0.0;
    if is_plain || hurried {
        let backup = need.backup.as_ref().map(|route| (route, policy.filter(|_| !shares)));
        if inserter.offer_routes(&need.working, backup) {
            return;
        }
    }
    inserter.offer_trusted(&need.working);
    let is_shortest =
        need.working.weight(problem.network) == inserter.distances()[inserter.demand().from().index()];
    if !inserter.is_placed() || !is_shortest || inserter.may_groom() {
        inserter.offer_cheapest_working();
    }
    if let Some(backup) = &need.backup {
        inserter.offer_trusted(backup);
    }
    if !inserter.is_placed() && !hurried && problem.protection != Protection::None {
        let routes = KShortestPaths::new(RouteQuery::for_demand(problem.network, inserter.demand()));
        routes.into_iter().flatten().take(FALLBACK_ROUTES).any(|route| inserter.offer_trusted(&route));
    }
}

impl Planner for Greedy {
    fn name(&self) -> &str {
        "greedy"
    }

    fn supports(&self, feature: Feature) -> bool {
        !matches!(feature, Feature::Grooming | Feature::SegregatedGrooming) || self.accounting.grooms()
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        self.check_support(instance, options)?;
        with_threads(options.threads(), || {
            let problem = Problem::new(instance, options, self.routers())?;
            let (draft, was_tried) = self.draft(&problem)?;
            draft.into_plan(was_tried)
        })
    }
}

impl fmt::Debug for Greedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Greedy")
            .field("path_router", &self.path_router.name())
            .field("pair_router", &self.pair_router.name())
            .field("policy", &self.policy.as_ref().map(|policy| policy.name()))
            .field("accounting", &self.accounting)
            .finish()
    }
}
