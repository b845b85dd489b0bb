use std::fmt;
use std::sync::Arc;

use lightpath_model::{
    FailureId, Instance, Lightpath, LinkSet, Objective, Plan, Progress, Protection, Random,
};
use lightpath_routing::{ExactRouter, PairRouter};
use lightpath_wavelength::{FirstFit, LastFit, WavelengthPolicy};

use crate::draft::{ConnectionIndex, Draft, Ending, Problem, Terms, Worker};
use crate::error::{Feature, PlanError};
use crate::grace::GracePeriod;
use crate::ledger::WholeWavelengths;
use crate::options::PlanOptions;
use crate::placing::{GivenBackup, Placement, Routers, lit_weight};
use crate::planner::Planner;
use crate::threads::with_threads;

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
        let mut worker = Worker::new(Random::new(problem.options.seed()));
        let mut order: Vec<ConnectionIndex> = draft.connections().collect();
        worker.random.shuffle(&mut order);
        let grace = GracePeriod::after(&problem.budget);
        for &connection in &order {
            if grace.is_over() {
                return draft.into_plan(Ending::Unfinished);
            }
            self.assign(&mut draft, &mut worker, connection)?;
        }

        let passes = problem.budget.iterations().unwrap_or(DEFAULT_PASSES);
        for pass in 0..passes {
            let before = draft.score();
            worker.random.shuffle(&mut order);
            // Rerouting may make room for connections that found none, so they come last.
            let assign = |draft: &mut Draft<'_>, worker: &mut Worker, connection| {
                self.assign(draft, worker, connection)
            };
            let phases: [&Phase<'_>; 3] = [&reroute_backup, &reroute_working, &assign];
            for phase in phases {
                for &connection in &order {
                    if problem.budget.is_spent() {
                        return draft.into_plan(Ending::Hurried);
                    }
                    phase(&mut draft, &mut worker, connection)?;
                }
            }
            let after = draft.score();
            problem.budget.report(
                &Progress::new("rerouting", (pass + 1) as f64 / passes as f64).with_best(after.value),
            );
            if (after.unplaced, after.value) >= (before.unplaced, before.value) {
                break;
            }
        }
        draft.into_plan(Ending::Done)
    }

    /// Stage 2, for a connection that waits.
    fn assign(
        &self,
        draft: &mut Draft<'_>,
        worker: &mut Worker,
        connection: ConnectionIndex,
    ) -> Result<(), PlanError> {
        if draft.placement(connection).is_some() {
            return Ok(());
        }
        let first_routes = draft.problem.first_routes(connection);
        let backup = first_routes
            .backup
            .as_ref()
            .map(|route| GivenBackup { route, policy: Some(&*self.backup_policy) });
        let terms = Terms { policy: Some(&*self.working_policy), ..Terms::default() };
        draft.place(worker, connection, terms, |inserter| {
            _ = inserter.completion.offer_pair(&first_routes.working, backup)
        })?;
        Ok(())
    }
}

type Phase<'a> = dyn Fn(&mut Draft<'_>, &mut Worker, ConnectionIndex) -> Result<(), PlanError> + 'a;

/// Phase I: the cheapest backup over all routes and wavelengths, where sharable channels are free.
fn reroute_backup(
    draft: &mut Draft<'_>,
    worker: &mut Worker,
    connection: ConnectionIndex,
) -> Result<(), PlanError> {
    if draft.placement(connection).and_then(Placement::backup).is_none() {
        return Ok(());
    }
    let before = draft.weight();
    let Some(old) = draft.remove(connection)? else { return Ok(()) };
    // Weights are whole, so the half lets a backup of equal weight in. Such moves open up later gains.
    let terms = Terms { limit: before - draft.weight() + 0.5, ..Terms::default() };
    let found = draft.find_place(worker, connection, terms, |inserter| {
        // The paper spends no `mcfp`.
        inserter.completion.task.exposure = 0.0;
        inserter.completion.offer_lightpath(old.working());
    })?;
    Ok(draft.insert(connection, found.map_or(old, |found| found.item))?)
}

/// Phase II: a shorter working path that the backup can serve on the channels that it has.
fn reroute_working(
    draft: &mut Draft<'_>,
    worker: &mut Worker,
    connection: ConnectionIndex,
) -> Result<(), PlanError> {
    let (problem, network) = (draft.problem, draft.network());
    let Some(placement) = draft.placement(connection) else { return Ok(()) };
    let weight = (placement.working().route().weight(network) * network.directions() as u64) as f64;
    let Some(backup) = placement.backup().filter(|_| weight > problem.least_weight(connection)).cloned()
    else {
        return Ok(());
    };
    let Some(mut placement) = draft.remove(connection)? else { return Ok(()) };

    let (mut barred, mut hits) = (LinkSet::new(), Vec::new());
    network.failures_hitting(backup.route(), &mut hits);
    barred.insert_cut_by(network, &hits);
    while let Some(working) = shorter_working(draft, worker, connection, &barred, weight)? {
        // A failure that another backup on these channels serves must not hit the new working path.
        network.failures_hitting(working.route(), &mut hits);
        let task = draft.task(connection, &[]);
        let is_claimed = |&failure: &FailureId| {
            backup
                .segments()
                .any(|segment| lit_weight(&task, segment, task.backup_load(&[failure])).is_none())
        };
        let claimed: Vec<FailureId> = hits.iter().copied().filter(is_claimed).collect();
        if claimed.is_empty() {
            placement = Placement::new(working).with_backup(backup, &hits);
            break;
        }
        barred.insert_cut_by(network, &claimed);
    }
    Ok(draft.insert(connection, placement)?)
}

fn shorter_working(
    draft: &Draft<'_>,
    worker: &mut Worker,
    connection: ConnectionIndex,
    barred: &LinkSet,
    limit: f64,
) -> Result<Option<Lightpath>, PlanError> {
    let mut found = None;
    let terms = Terms { limit, ..Terms::default() };
    draft.find_place(worker, connection, terms, |inserter| {
        found = inserter.completion.cheapest_working(barred)
    })?;
    Ok(found)
}

impl Planner for ThreeStage {
    fn name(&self) -> &str {
        "three-stage"
    }

    fn supports(&self, feature: Feature) -> bool {
        match feature {
            Feature::Protection(protection) => protection != Protection::None,
            Feature::Objective(objective) => objective == Objective::WavelengthLinks,
            other => {
                !matches!(other, Feature::Grooming | Feature::SegregatedGrooming | Feature::Extension(_))
            }
        }
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        self.check_support(instance, options)?;
        let routers =
            Routers { path: None, pair: Some(&*self.pair_router), best_effort: options.is_best_effort() };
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
