//! The steps from an instance to a finished plan, in their one order.

use std::fmt;
use std::sync::Arc;

#[cfg(feature = "exact")]
use lightpath_exact::Ilp;
use lightpath_grooming::Grooming;
use lightpath_model::{Instance, Meta, Objective, Plan, verify};
use lightpath_protection::{
    PlanError, PlanOptions, Planner, SiteCount, Sites, add_lower_bound, choose_sites,
};

use crate::algorithm::Algorithm;
use crate::front_end::check_grooming;

/// Plans as the command and the Python package do: it chooses the regenerator sites, plans, verifies, adds a
/// lower bound, and notes in the plan's summary how it was made.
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

    /// Says whether to [add a lower bound](add_lower_bound) to a plan that is not proven optimal.
    #[must_use]
    pub fn with_bound(self, has_bound: bool) -> Self {
        Self { has_bound, ..self }
    }

    /// Runs the steps.
    ///
    /// # Errors
    /// That of the first step which fails. A planner that cannot segregate refuses to.
    pub fn run(&self, instance: &Instance, options: &PlanOptions) -> Result<PipelineOutput, PlanError> {
        let side_options = options.clone().with_budget(options.budget().clone().with_iterations(None));
        let sites = self.sites.map(|count| choose_sites(instance, count, &side_options)).transpose()?;
        let instance = sites.as_ref().map_or(instance, |sites| &sites.instance).clone();
        let mut plan = self.verified_plan(&instance, options)?;
        plan.summary_mut().set_objective(options.objective());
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
