//! The steps from an instance to a finished plan, in their one order.

use std::fmt;
use std::sync::Arc;

#[cfg(feature = "exact")]
use lightpath_exact::Ilp;
use lightpath_grooming::Grooming;
use lightpath_model::{Disturbance, Instance, Meta, Objective, Plan, verify};
use lightpath_protection::{
    PlanError, PlanOptions, Planner, Replanner, SiteCount, Sites, add_lower_bound, choose_sites,
};

use crate::algorithm::Algorithm;
use crate::front_end::{WithOptional, check_grooming};

/// Plans as the command and the Python package do: it chooses the regenerator sites, repairs or improves the kept
/// plan, plans, verifies, adds a lower bound, and notes in the plan's summary how it was made.
///
/// Each step gets the whole time limit of the options. Their limit on iterations is the planner's alone.
///
/// ```
/// use lightpath::{Algorithm, Pipeline, PlanOptions, samples};
///
/// let pipeline = Pipeline::new(Algorithm::Greedy).with_bound(true);
/// let plan = pipeline.run(&samples::nsfnet(), &PlanOptions::default())?.plan;
/// assert!(plan.summary().lower_bound.is_some_and(|bound| bound <= plan.summary().cost));
/// assert_eq!(plan.summary().notes["algorithm"], "greedy".into());
/// # Ok::<(), lightpath::PlanError>(())
/// ```
#[derive(Clone, Default)]
pub struct Pipeline {
    algorithm: Algorithm,
    planner: Option<Arc<dyn Planner>>,
    grooming: Grooming,
    sites: Option<SiteCount>,
    repairs: bool,
    moves: Option<usize>,
    has_bound: bool,
}

/// What a [`Pipeline`] has made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PipelineOutput {
    /// The instance that the plan is for: the given one, with regenerators at the chosen sites alone.
    pub instance: Instance,
    /// The verified plan.
    pub plan: Plan,
    /// The regenerator sites, if they were chosen. The plan notes their names as `regenerator_sites`.
    pub sites: Option<Sites>,
}

impl Pipeline {
    /// This algorithm with mixed grooming, every regenerator site and no bound.
    pub fn new(algorithm: Algorithm) -> Self {
        Self { algorithm, ..Self::default() }
    }

    /// Plans with this in place of the algorithm. It grooms by its own accounting.
    #[must_use]
    pub fn with_planner(self, planner: impl Planner + 'static) -> Self {
        Self { planner: Some(Arc::new(planner)), ..self }
    }

    /// Takes the plan, in place of the algorithm's, from the text in which another solver answers
    /// [`Ilp::model`]. Text that is no solution of it is a [`PlanError::Strategy`] of the name `solution`.
    #[cfg(feature = "exact")]
    #[must_use]
    pub fn with_solution(self, ilp: Ilp, text: impl Into<String>) -> Self {
        self.with_planner(crate::solution::SolvedIlp { ilp, text: text.into() })
    }

    /// Sets the grooming policy, which matters only if the instance needs grooming.
    #[must_use]
    pub fn with_grooming(self, grooming: Grooming) -> Self {
        Self { grooming, ..self }
    }

    /// First [chooses](choose_sites) the nodes that get regenerators, or with `None` keeps all.
    #[must_use]
    pub fn with_regenerator_sites(self, count: impl Into<Option<SiteCount>>) -> Self {
        Self { sites: count.into(), ..self }
    }

    /// Says whether to [repair](Replanner::repair) the kept plan before the rest is planned around it.
    #[must_use]
    pub fn with_repair(self, repairs: bool) -> Self {
        Self { repairs, ..self }
    }

    /// First [changes](Replanner::improve) at most so many connections of the kept plan, or with `None` none.
    #[must_use]
    pub fn with_moves(self, most: impl Into<Option<usize>>) -> Self {
        Self { moves: most.into(), ..self }
    }

    /// Says whether to [add a lower bound](add_lower_bound) to a plan that is not proven optimal.
    #[must_use]
    pub fn with_bound(self, has_bound: bool) -> Self {
        Self { has_bound, ..self }
    }

    /// Runs the steps.
    ///
    /// # Errors
    /// That of the first step which fails. A planner that cannot segregate refuses to, and a repair refuses moves.
    pub fn run(&self, instance: &Instance, options: &PlanOptions) -> Result<PipelineOutput, PlanError> {
        let mut side_options = options.clone().with_budget(options.budget().clone().with_iterations(None));
        if self.repairs {
            side_options = side_options.without_kept();
        }
        let sites = self.sites.map(|count| choose_sites(instance, count, &side_options)).transpose()?;
        let instance = sites.as_ref().map_or(instance, |sites| &sites.instance).clone();
        let mut plan = match self.replanned(&instance, options)? {
            Some(replanned) => self.completed(&instance, options, replanned)?,
            None => self.verified_plan(&instance, options)?,
        };
        plan.summary_mut().set_objective(options.objective());
        if options.kept().is_some() && plan.summary().disturbance().is_none() {
            plan.summary_mut().set_disturbance(Disturbance::default());
        }
        let is_proven = plan.summary().optimal && plan.summary().lower_bound.is_some();
        if self.has_bound && !is_proven {
            add_lower_bound(&instance, &mut plan, &side_options)?;
        }
        let notes = &mut plan.summary_mut().notes;
        notes.insert("algorithm".to_owned(), self.planner_name().into());
        if let Objective::Mlps { weight } = options.objective() {
            notes.insert("mlps_weight".to_owned(), weight.into());
        }
        if let Some(sites) = &sites {
            let names = sites.nodes.iter().map(|&node| instance.network().node_name(node).into());
            notes.insert("regenerator_sites".to_owned(), Meta::List(names.collect()));
        }
        Ok(PipelineOutput { instance, plan, sites })
    }

    fn replanned(&self, instance: &Instance, options: &PlanOptions) -> Result<Option<Plan>, PlanError> {
        if !self.repairs && self.moves.is_none() {
            return Ok(None);
        }
        // The planner may have nothing left to do, and must refuse the same then.
        self.planner.as_deref().unwrap_or(&self.algorithm).check_support(instance, options)?;
        let grooming = instance.needs_grooming().then_some(self.grooming);
        let replanner = Replanner::new().with_optional(grooming, Replanner::with_accounting);
        match self.moves {
            None => replanner.repair(instance, options).map(Some),
            Some(most) if !self.repairs => replanner.improve(instance, options, most).map(Some),
            Some(most) => {
                let allowed = "left out of a repair; make the moves on the repaired plan";
                Err(PlanError::InvalidOption {
                    option: "the number of moves",
                    value: most.to_string(),
                    allowed,
                })
            }
        }
    }

    /// Plans what is still wanted around a replanned state.
    fn completed(
        &self,
        instance: &Instance,
        options: &PlanOptions,
        replanned: Plan,
    ) -> Result<Plan, PlanError> {
        if replanned.blocked().is_empty() {
            return Ok(replanned);
        }
        let mut plan = self.verified_plan(instance, &options.clone().with_replanned(replanned.clone()))?;
        // A planner need not list the kept connections first.
        let position_now = |&step: &usize| {
            let moved = &replanned.connections()[step];
            let is_in_place = plan.connections().get(step) == Some(moved);
            if is_in_place { Some(step) } else { plan.connections().iter().position(|other| other == moved) }
        };
        let steps: Vec<usize> = replanned.steps().iter().filter_map(position_now).collect();
        plan.summary_mut().set_disturbance(replanned.summary().disturbance().unwrap_or_default());
        if let Some(stop) = replanned.summary().stopped() {
            plan.summary_mut().set_stopped(stop);
        }
        let is_exposed = plan.figures(instance).exposed > 0;
        Ok(plan.with_best_effort(is_exposed).with_steps(steps))
    }

    fn verified_plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        let Some(planner) = &self.planner else {
            return self.algorithm.plan_groomed(instance, options, self.grooming);
        };
        check_grooming(planner, instance, self.grooming)?;
        let plan = planner.plan(instance, options)?;
        verify(instance, &plan).map_err(PlanError::Unverified)?;
        Ok(plan)
    }

    fn planner_name(&self) -> &str {
        self.planner.as_ref().map_or(self.algorithm.name(), Planner::name)
    }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pipeline").field("planner", &self.planner_name()).finish_non_exhaustive()
    }
}
