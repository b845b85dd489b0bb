#[cfg(feature = "exact")]
use lightpath_exact::{Formulation, Ilp};
use lightpath_grooming::Grooming;
use lightpath_model::{Extension, Instance, Plan, verify};
use lightpath_protection::{
    ColouringPlanner, Feature, Greedy, PlanError, PlanOptions, Planner, Search, ThreeStage,
};

use crate::front_end::{WithOptional, check_grooming};

/// Plans an instance with the default algorithm, [`Search`], and verifies the result.
///
/// Without a limit in the options' budget it makes a number of moves that suits the instance: a few
/// seconds' worth on 50 nodes and 2,450 demands. The [crate] documentation has an example.
///
/// # Errors
/// An option out of range, or a kept plan that does not fit. A demand that cannot be served is no error:
/// the plan lists it as blocked.
pub fn plan(instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
    Algorithm::Search.plan(instance, options)
}

/// The built-in planners with their default strategies, by name.
///
/// As a [`Planner`] it grooms where the instance needs it, and verifies each plan before it returns it.
///
/// ```
/// use lightpath::{Algorithm, PlanOptions, Planner, samples};
///
/// let algorithm: Algorithm = "three-stage".parse()?;
/// assert!(algorithm.plan(&samples::nsfnet(), &PlanOptions::default())?.blocked().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// [`Search`].
    #[default]
    Search,
    /// [`Greedy`].
    Greedy,
    /// [`ThreeStage`].
    ThreeStage,
    /// [`ColouringPlanner::new`].
    Colouring,
    /// [`ColouringPlanner::jwa`].
    Jwa,
    /// [`ColouringPlanner::swa`].
    Swa,
    /// [`Ilp::new`].
    #[cfg(feature = "exact")]
    Exact(Formulation),
}

impl Algorithm {
    /// Every algorithm of the enabled features.
    pub const ALL: &[Self] = &[
        Self::Search,
        Self::Greedy,
        Self::ThreeStage,
        Self::Colouring,
        Self::Jwa,
        Self::Swa,
        #[cfg(feature = "exact")]
        Self::Exact(Formulation::Ilp1),
        #[cfg(feature = "exact")]
        Self::Exact(Formulation::Ilp2),
        #[cfg(feature = "exact")]
        Self::Exact(Formulation::Ilp3),
        #[cfg(feature = "exact")]
        Self::Exact(Formulation::Ilp4),
        #[cfg(feature = "exact")]
        Self::Exact(Formulation::Ilp5),
        #[cfg(feature = "exact")]
        Self::Exact(Formulation::Grooming),
        #[cfg(feature = "exact")]
        Self::Exact(Formulation::Assignment),
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Search => "search",
            Self::Greedy => "greedy",
            Self::ThreeStage => "three-stage",
            Self::Colouring => "colouring",
            Self::Jwa => "jwa",
            Self::Swa => "swa",
            #[cfg(feature = "exact")]
            Self::Exact(formulation) => formulation.name(),
        }
    }

    /// As [`plan`](Planner::plan), with another grooming policy than the default. The policy matters only
    /// if the instance needs grooming.
    ///
    /// # Errors
    /// As [`plan`](Planner::plan). Only `search` and `greedy` can segregate.
    pub fn plan_groomed(
        self,
        instance: &Instance,
        options: &PlanOptions,
        grooming: Grooming,
    ) -> Result<Plan, PlanError> {
        check_grooming(&self, instance, grooming)?;
        let plan = self.planner(instance.needs_grooming().then_some(grooming)).plan(instance, options)?;
        verify(instance, &plan).map_err(PlanError::Unverified)?;
        Ok(plan)
    }

    fn planner(self, grooming: Option<Grooming>) -> Box<dyn Planner> {
        let greedy = Greedy::new().with_optional(grooming, Greedy::with_accounting);
        match self {
            Self::Search => Box::new(Search::new().with_start(greedy)),
            Self::Greedy => Box::new(greedy),
            Self::ThreeStage => Box::new(ThreeStage::new()),
            Self::Colouring => Box::new(ColouringPlanner::new()),
            Self::Jwa => Box::new(ColouringPlanner::jwa()),
            Self::Swa => Box::new(ColouringPlanner::swa()),
            #[cfg(feature = "exact")]
            Self::Exact(formulation) => Box::new(Ilp::new(formulation)),
        }
    }
}

impl Planner for Algorithm {
    fn name(&self) -> &str {
        Self::name(*self)
    }

    fn supports(&self, feature: Feature) -> bool {
        match feature {
            Feature::SegregatedGrooming => matches!(self, Self::Search | Self::Greedy),
            Feature::Extension(extension) => self.honours(extension),
            _ => self.planner(Some(Grooming::default())).supports(feature),
        }
    }

    fn honours(&self, extension: Extension) -> bool {
        self.planner(None).honours(extension)
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        self.plan_groomed(instance, options, Grooming::default())
    }
}

lightpath_model::by_name!(Algorithm: "algorithm");
