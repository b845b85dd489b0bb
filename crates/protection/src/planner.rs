use std::sync::Arc;

use lightpath_model::{Extension, Instance, Plan};

use crate::{Feature, PlanError, PlanOptions};

/// An offline planner: it places all demands of an instance at once.
pub trait Planner: Send + Sync {
    /// Its name in messages.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// Whether it honours a feature. The default is all of them but the extensions.
    fn supports(&self, feature: Feature) -> bool {
        match feature {
            Feature::Extension(extension) => self.honours(extension),
            _ => true,
        }
    }

    /// Whether it honours a flexible grid, a reach, classes or regenerators. The default is none of them.
    fn honours(&self, extension: Extension) -> bool {
        let _ = extension;
        false
    }

    /// A valid plan with the protection of `options`. Without a time limit, the same instance and
    /// options give the same plan.
    ///
    /// # Errors
    /// If it cannot honour something in the instance or the options, which it never ignores.
    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError>;

    /// Checks that the options are in range and that it [`supports`](Self::supports) and
    /// [`honours`](Self::honours) all that they and the instance ask for. A planner calls this first.
    ///
    /// # Errors
    /// The first option or feature that fails.
    fn check_support(&self, instance: &Instance, options: &PlanOptions) -> Result<(), PlanError> {
        options.check()?;
        if let Some(extension) = instance.extensions().into_iter().find(|&extension| !self.honours(extension))
        {
            return Err(PlanError::unsupported(self.name(), Feature::Extension(extension)));
        }
        let demands = instance.demands();
        let protected = options.protects_any(instance);
        let asked = [
            (Feature::Protection(options.protection()), true),
            (Feature::Objective(options.objective()), true),
            (Feature::Grooming, instance.needs_grooming()),
            (Feature::Mcfp, protected && demands.iter().any(|demand| demand.mcfp() > 0.0)),
            (Feature::FixedRoutes, demands.iter().any(|demand| demand.routes().is_some())),
            (Feature::BestEffort, protected && options.is_best_effort()),
            (Feature::KeptPlan, options.kept().is_some()),
        ];
        let classes =
            demands.iter().filter_map(|demand| Some((Feature::Protection(demand.protection()?), true)));
        match asked.into_iter().chain(classes).find(|&(feature, asked)| asked && !self.supports(feature)) {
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

            fn honours(&self, extension: Extension) -> bool {
                (**self).honours(extension)
            }

            fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
                (**self).plan(instance, options)
            }
        }
    )*};
}

forward_planner!(&P, Box<P>, Arc<P>);
