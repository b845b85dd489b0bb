use std::sync::Arc;

use lightpath_model::{Instance, Plan, Protection};

use crate::{Feature, PlanError, PlanOptions};

/// An offline planner: it places all demands of an instance at once.
pub trait Planner: Send + Sync {
    /// Its name in messages.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// Whether it honours a feature. The default is all of them.
    fn supports(&self, feature: Feature) -> bool {
        let _ = feature;
        true
    }

    /// A valid plan with the protection of `options`. Without a time limit, the same instance and
    /// options give the same plan.
    ///
    /// # Errors
    /// If it cannot honour something in the instance or the options, which it never ignores.
    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError>;

    /// Checks that the options are in range and that it [`supports`](Self::supports) all that they and
    /// the instance ask for. A planner calls this first.
    ///
    /// # Errors
    /// The first option or feature that fails.
    fn check_support(&self, instance: &Instance, options: &PlanOptions) -> Result<(), PlanError> {
        options.check()?;
        let demands = instance.demands();
        let protected = options.protection() != Protection::None;
        let asked = [
            (Feature::Protection(options.protection()), true),
            (Feature::Objective(options.objective()), true),
            (Feature::Grooming, instance.needs_grooming()),
            (Feature::Mcfp, protected && demands.iter().any(|demand| demand.mcfp() > 0.0)),
            (Feature::FixedRoutes, demands.iter().any(|demand| demand.routes().is_some())),
            (Feature::BestEffort, protected && options.is_best_effort()),
            (Feature::KeptPlan, options.kept().is_some()),
        ];
        match asked.into_iter().find(|&(feature, asked)| asked && !self.supports(feature)) {
            Some((feature, _)) => Err(PlanError::unsupported(self.name(), feature)),
            None => Ok(()),
        }
    }
}

macro_rules! forward_planner {
    ($($pointer:ty),*) => {$(
        impl<P: Planner + ?Sized> Planner for $pointer {
            fn name(&self) -> &str {
                (**self).name()
            }

            fn supports(&self, feature: Feature) -> bool {
                (**self).supports(feature)
            }

            fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
                (**self).plan(instance, options)
            }
        }
    )*};
}

forward_planner!(&P, Box<P>, Arc<P>);
