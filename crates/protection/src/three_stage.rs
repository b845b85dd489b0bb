use std::fmt;
use std::sync::Arc;

use lightpath_model::{FailureId, Instance, LinkSet, Objective, Plan, Progress, Protection, Random};
use lightpath_routing::{Dijkstra, ExactRouter, PairRouter};
use lightpath_wavelength::{FirstFit, LastFit, WavelengthPolicy};

use crate::completion::Want;
use crate::draft::{Draft, Problem, Routers, Slot, Terms, Tools};
use crate::{Feature, Load, Placement, PlanError, PlanOptions, Planner, WholeWavelengths, with_threads};

/// The paper finds little gain after five visits to each connection.
const DEFAULT_PASSES: u64 = 5;

/// The heuristic of Zang, Ou and Mukherjee, section III.
///
/// 1. Each demand gets a pair of routes that no failure cuts both of.
/// 2. In random order, working paths take wavelengths by First-Fit and backups by Last-Fit.
/// 3. Each backup is rerouted to share more (phase I), then each working path to be shorter (phase II).
///
/// Stage 3 makes five passes, or as many as the budget's iterations, and stops at one that gains nothing.
/// A pass takes one layered search for each connection.
///
/// ```
/// use lightpath_model::{Demand, Instance, Link, Network};
/// use lightpath_protection::{PlanOptions, Planner, ThreeStage};
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// for (name, from, to) in [("AB", a, b), ("BC", b, c), ("CA", c, a)] {
///     builder.add_link(Link::new(name, from, to));
/// }
/// let instance = Instance::new(builder.build()?, [Demand::new("1", a, b), Demand::new("2", b, c)])?;
///
/// // The two backups share the channel from A to C.
/// assert_eq!(ThreeStage::new().plan(&instance, &PlanOptions::default())?.summary().wavelength_links, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct ThreeStage {
    pair_router: Arc<dyn PairRouter>,
    working_policy: Arc<dyn WavelengthPolicy>,
    backup_policy: Arc<dyn WavelengthPolicy>,
}

impl Default for ThreeStage {
    fn default() -> Self {
        Self {
            pair_router: Arc::new(ExactRouter::default()),
            working_policy: Arc::new(FirstFit),
            backup_policy: Arc::new(LastFit),
        }
    }
}

impl ThreeStage {
    /// The exact pair router, First-Fit and Last-Fit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the router of stage 1. It sees the empty network.
    #[must_use]
    pub fn with_pair_router(mut self, router: impl PairRouter + 'static) -> Self {
        self.pair_router = Arc::new(router);
        self
    }

    /// Sets the policy for working paths in stage 2.
    #[must_use]
    pub fn with_working_policy(mut self, policy: impl WavelengthPolicy + 'static) -> Self {
        self.working_policy = Arc::new(policy);
        self
    }

    /// Sets the policy for backups in stage 2.
    #[must_use]
    pub fn with_backup_policy(mut self, policy: impl WavelengthPolicy + 'static) -> Self {
        self.backup_policy = Arc::new(policy);
        self
    }

    fn run(&self, problem: &Problem<'_>) -> Result<Plan, PlanError> {
        let mut draft = Draft::new(problem, &WholeWavelengths)?;
        let mut tools = Tools::new(Random::new(problem.options.seed()));
        let mut order: Vec<Slot> = draft.slots().collect();
        tools.random.shuffle(&mut order);
        for &slot in &order {
            if problem.first_plan_budget.is_spent() {
                return draft.into_plan(false);
            }
            self.assign(&mut draft, &mut tools, slot)?;
        }

        let passes = problem.budget.iterations().unwrap_or(DEFAULT_PASSES);
        for pass in 0..passes {
            let before = draft.score();
            tools.random.shuffle(&mut order);
            for phase in [reroute_backup, reroute_working] {
                for &slot in order.iter().take_while(|_| !problem.budget.is_spent()) {
                    phase(&mut draft, &mut tools, slot)?;
                }
            }
            // Rerouting may have made room for connections that found none.
            for &slot in order.iter().take_while(|_| !problem.budget.is_spent()) {
                if draft.placement(slot).is_none() {
                    self.assign(&mut draft, &mut tools, slot)?;
                }
            }
            let cost = problem.value(draft.score());
            problem
                .budget
                .report(&Progress::new("rerouting", (pass + 1) as f64 / passes as f64).with_best(cost));
            if draft.score() >= before {
                break;
            }
        }
        draft.into_plan(true)
    }

    fn assign(&self, draft: &mut Draft<'_>, tools: &mut Tools, slot: Slot) -> Result<Option<f64>, PlanError> {
        let terms = Terms { policy: Some(&*self.working_policy), ..Terms::default() };
        draft.place(tools, slot, terms, |inserter| {
            let need = inserter.need();
            inserter.offer_routes(
                &need.working,
                need.backup.as_ref().map(|route| (route, Some(&*self.backup_policy))),
            );
        })
    }
}

fn want<'a>(draft: &'a Draft<'_>, slot: Slot, distances: &'a [u64]) -> Want<'a> {
    let (demand, protection) = (draft.problem.demand(slot), draft.problem.protection);
    let (from, to, rate) = (demand.from(), demand.to(), draft.problem.rate(slot));
    Want { from, to, rate, protection, routes: demand.routes(), distances, allowed: &draft.allowed }
}

/// Phase I: the cheapest backup over all routes and wavelengths, where sharable channels are free.
fn reroute_backup(draft: &mut Draft<'_>, tools: &mut Tools, slot: Slot) -> Result<(), PlanError> {
    let (problem, before) = (draft.problem, draft.weight());
    let Some(mut placement) = draft.remove(slot)? else { return Ok(()) };
    if placement.backup().is_some() {
        let load = Load::working(problem.rate(slot));
        draft.ledger.hold(placement.working(), load)?;
        let distances = problem.distances.to(problem.demand(slot).to());
        let (want, limit) = (want(draft, slot, &distances), before - draft.weight() + 0.5);
        let found = tools.finder.backup(draft.ledger(), &want, placement.protected(), limit);
        draft.ledger.release(placement.working(), load)?;
        if let Some((backup, _)) = found {
            placement =
                Placement::new(placement.working().clone()).with_backup(backup, placement.protected());
        }
    }
    Ok(draft.insert(slot, placement)?)
}

/// Phase II: a shorter working path that the backup can serve on the channels that it has.
fn reroute_working(draft: &mut Draft<'_>, tools: &mut Tools, slot: Slot) -> Result<(), PlanError> {
    let (problem, network) = (draft.problem, draft.network());
    let (demand, rate) = (problem.demand(slot), problem.rate(slot));
    let distances = problem.distances.to(demand.to());
    let Some(placement) = draft.placement(slot) else { return Ok(()) };
    let weight = placement.working().route().weight(network);
    let Some(backup) = placement.backup().filter(|_| weight > distances[demand.from().index()]).cloned()
    else {
        return Ok(());
    };
    let Some(mut placement) = draft.remove(slot)? else { return Ok(()) };

    let mut barred = LinkSet::new();
    network.failures_hitting(backup.route(), &mut tools.hits);
    barred.insert_cut_by(network, &tools.hits);
    let (want, limit) = (want(draft, slot, &distances), (weight * network.directions() as u64) as f64);
    while let Some((working, _)) =
        tools.finder.avoiding(draft.ledger(), &want, &barred, Load::working(rate), limit)
    {
        // A failure that another backup on these channels serves must not hit the new working path.
        network.failures_hitting(working.route(), &mut tools.hits);
        let is_claimed = |&failure: &FailureId| {
            let failures = [failure];
            let load = Load::backup(rate, problem.protection, &failures);
            let fit = tools.finder.fit.measure(
                draft.ledger.occupancy(),
                &draft.ledger.sharing(load),
                backup.route(),
            );
            !fit.candidates().contains(backup.wavelength())
        };
        let claimed: Vec<FailureId> = tools.hits.iter().copied().filter(is_claimed).collect();
        if claimed.is_empty() {
            placement = Placement::new(working).with_backup(backup, &tools.hits);
            break;
        }
        barred.insert_cut_by(network, &claimed);
    }
    Ok(draft.insert(slot, placement)?)
}

impl Planner for ThreeStage {
    fn name(&self) -> &str {
        "three-stage"
    }

    fn supports(&self, feature: Feature) -> bool {
        match feature {
            Feature::Protection(protection) => protection != Protection::None,
            Feature::Objective(objective) => objective == Objective::WavelengthLinks,
            other => !matches!(other, Feature::Grooming | Feature::SegregatedGrooming),
        }
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        self.check_support(instance, options)?;
        let routers = Routers { path: &Dijkstra, pair: &*self.pair_router };
        with_threads(options.threads(), || self.run(&Problem::new(instance, options, routers)?))
    }
}

impl fmt::Debug for ThreeStage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ThreeStage")
            .field("pair_router", &self.pair_router.name())
            .field("working_policy", &self.working_policy.name())
            .field("backup_policy", &self.backup_policy.name())
            .finish()
    }
}
