use lightpath_exact::Ilp;
use lightpath_model::{Instance, Plan};
use lightpath_protection::{Feature, PlanError, PlanOptions, Planner};

/// An integer program that another solver has answered, as a planner.
pub(crate) struct SolvedIlp {
    pub(crate) ilp: Ilp,
    pub(crate) text: String,
}

impl Planner for SolvedIlp {
    fn name(&self) -> &str {
        self.ilp.name()
    }

    fn supports(&self, feature: Feature) -> bool {
        self.ilp.supports(feature)
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        let model = self.ilp.model(instance, options)?;
        let solution = model.program().parse_solution(&self.text);
        Ok(model.outcome(solution.map_err(|error| PlanError::strategy("solution", error))?)?.plan)
    }
}
