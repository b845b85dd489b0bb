//! What an [`Ilp`](crate::Ilp) is set to, as its steps see it.

use std::sync::Arc;

use lightpath_grooming::Grooming;
use lightpath_model::Instance;
use lightpath_protection::{Greedy, PlanError, Planner, Search};

use crate::solver::MAX_VARIABLES;
use crate::{ExactError, Formulation, Solver};

#[derive(Clone)]
pub(crate) struct IlpSettings {
    pub(crate) formulation: Formulation,
    pub(crate) solver: Arc<dyn Solver>,
    /// The shortest routes that a model on given routes offers a demand.
    pub(crate) routes: usize,
    pub(crate) start: Option<Arc<dyn Planner>>,
}

impl IlpSettings {
    pub(crate) fn start(&self, instance: &Instance) -> Arc<dyn Planner> {
        self.start.clone().unwrap_or_else(|| Arc::new(Search::new().with_start(greedy(instance))))
    }

    pub(crate) fn max_variables(&self) -> u64 {
        self.solver.max_variables().min(MAX_VARIABLES)
    }

    pub(crate) fn check_size(&self, variables: u64) -> Result<(), PlanError> {
        self.check_limit(variables, self.solver.name(), self.max_variables())
    }

    pub(crate) fn check_limit(&self, variables: u64, taker: &str, limit: u64) -> Result<(), PlanError> {
        if variables <= limit {
            return Ok(());
        }
        let advice = self.formulation.advice();
        Err(ExactError::TooLarge { variables, taker: taker.to_owned(), limit, advice }
            .of(self.formulation.name()))
    }
}

/// The greedy planner that suits an instance.
pub(crate) fn greedy(instance: &Instance) -> Greedy {
    if instance.needs_grooming() { Greedy::new().with_accounting(Grooming::Mixed) } else { Greedy::new() }
}
