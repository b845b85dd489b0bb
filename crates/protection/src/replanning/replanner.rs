use std::sync::Arc;

use lightpath_model::{Connection, Disturbance, Instance, Plan, verify};

use super::repair::{repair, still_wanted};
use super::rework::Rework;
use super::steps::best_steps;
use crate::draft::Problem;
use crate::error::PlanError;
use crate::grace::stop_of;
use crate::ledger::Accounting;
use crate::options::PlanOptions;
use crate::planner::Planner;
use crate::planners::Greedy;
use crate::threads::with_threads;

/// Changes the connections that are in service, as few as it can: those of the options' [kept](PlanOptions::with_kept) plan.
///
/// It serves no new connection. Its result lists those as blocked, and is for any planner to
/// [keep](PlanOptions::with_replanned), as the facade's `Pipeline` has it. The summary notes the
/// [disturbance](lightpath_model::Summary::disturbance). Without a time limit the result depends on the seed alone.
///
/// ```
/// use lightpath_model::*;
/// use lightpath_protection::{Greedy, PlanOptions, Planner, Replanner};
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let [north, centre] = ["north", "centre"].map(|name| builder.add_link(Link::new(name, a, b)));
/// builder.add_link(Link::new("south", a, b).with_cost(2.0));
/// let instance = Instance::new(builder.build()?, [Demand::new("d", a, b)])?;
/// let plan = Greedy::new().plan(&instance, &PlanOptions::default())?;
///
/// // A survey finds that the working path and its backup lie in one duct.
/// builder.add_risk(Risk::new("duct", [north, centre]));
/// let surveyed = instance.with_network(builder.build()?)?;
/// let repaired = Replanner::new().repair(&surveyed, &PlanOptions::default().with_kept(plan))?;
/// let disturbance = repaired.summary().disturbance().unwrap_or_default();
/// assert_eq!((disturbance.changed, disturbance.interrupted), (1, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Replanner {
    /// It places as this planner does, and so can do what that can.
    greedy: Greedy,
}

impl Replanner {
    /// One for whole wavelengths.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the kind of ledger, such as the one that grooms.
    #[must_use]
    pub fn with_accounting(self, accounting: impl Accounting + 'static) -> Self {
        Self { greedy: self.greedy.with_accounting(accounting) }
    }

    /// A valid plan, with the options' protection, from a kept one that may be wrong in any way.
    ///
    /// It serves the most of the kept connections, then leaves the fewest exposed, then interrupts the fewest, then
    /// changes the fewest, and then goes by the objective. One that cannot be protected stays in service, and only then
    /// is the plan best effort. Those that are no longer wanted are released. The others keep their order.
    ///
    /// With ample whole wavelengths, the changes are those that are forced and the fewest that end all conflicts.
    /// Where room is short, it searches within the options' budget.
    ///
    /// # Errors
    /// If no plan is kept, or as [`Greedy`] would refuse.
    pub fn repair(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        let connections = still_wanted(instance, self.kept(instance, options)?);
        self.rework(instance, options, connections, |rework| repair(rework).map(|()| Vec::new()))
    }

    /// The kept plan with at most `most` connections changed, for the objective.
    ///
    /// Its [`steps`](Plan::steps) give the order of the work. After each the plan is valid, and a new working path or
    /// dedicated backup has room while the old one is still lit. An exposed connection stays where it is.
    ///
    /// # Errors
    /// If no plan is kept, if it is not valid or has another protection, or as [`Greedy`] would refuse.
    pub fn improve(
        &self,
        instance: &Instance,
        options: &PlanOptions,
        most: usize,
    ) -> Result<Plan, PlanError> {
        let kept = self.kept(instance, options)?;
        let (old, wanted) = (kept.protection(), options.protection());
        if old != wanted {
            return Err(PlanError::KeptProtection { kept: old, wanted });
        }
        let best_effort = kept.is_best_effort() || options.is_best_effort();
        let alone = Plan::of_some(instance, old, kept.connections().to_vec()).with_best_effort(best_effort);
        verify(instance, &alone).map_err(PlanError::KeptPlan)?;
        let accounting = self.greedy.accounting.as_ref().map(Arc::clone);
        self.rework(instance, options, kept.connections().to_vec(), |rework| {
            best_steps(rework, most, &alone, accounting)
        })
    }

    fn kept<'o>(&self, instance: &Instance, options: &'o PlanOptions) -> Result<&'o Plan, PlanError> {
        self.greedy.check_support(instance, options)?;
        let (option, allowed) = ("the kept plan", "given, to repair it or to move its connections");
        options.kept().ok_or(PlanError::InvalidOption { option, value: "absent".to_owned(), allowed })
    }

    /// The verified plan that `work` makes of the connections, with the steps that it returns.
    fn rework(
        &self,
        instance: &Instance,
        options: &PlanOptions,
        connections: Vec<Connection>,
        work: impl FnOnce(&mut Rework<'_>) -> Result<Vec<usize>, PlanError> + Send,
    ) -> Result<Plan, PlanError> {
        let options = options.clone().without_kept();
        with_threads(options.threads(), || {
            let problem = Problem::in_service(instance, &options, &connections);
            let mut rework = Rework::new(&problem, self.greedy.accounting(), &connections)?;
            let steps = work(&mut rework)?;
            let mut disturbance = Disturbance::default();
            for position in rework.positions() {
                disturbance.changed += usize::from(rework.is_changed(position));
                disturbance.interrupted += usize::from(rework.is_interrupted(position));
            }
            let was_stopped = rework.was_hurried() || problem.budget.is_cancelled();
            let served = rework.into_connections();
            let is_exposed = served.iter().any(|connection| connection.is_exposed(instance));
            let mut plan = Plan::of_some(instance, options.protection(), served);
            plan = plan.with_best_effort(is_exposed).with_steps(steps);
            plan.summary_mut().set_objective(options.objective());
            plan.summary_mut().set_disturbance(disturbance);
            if was_stopped {
                plan.summary_mut().set_stopped(stop_of(&problem.budget));
            }
            verify(instance, &plan).map_err(PlanError::Unverified)?;
            Ok(plan)
        })
    }
}
