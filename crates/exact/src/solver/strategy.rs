use std::error::Error;
use std::sync::Arc;

use lightpath_model::Budget;

use super::Solution;
use crate::Program;

/// The most variables of any program, so that building one takes seconds and about a gigabyte at most.
pub(crate) const MAX_VARIABLES: u64 = 2_000_000;

pub(crate) type SolverError = Box<dyn Error + Send + Sync>;

/// A strategy that solves mixed-integer linear programs. Its answers are checked before they are used.
pub trait Solver: Send + Sync {
    /// Its name in messages.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// The most variables that it can make progress on. Larger models are refused before they are built.
    fn max_variables(&self) -> u64 {
        MAX_VARIABLES
    }

    /// Minimises `program`. `start`, if given, is a feasible solution that it may begin from.
    ///
    /// It stops when the budget is spent; a step is one node of branch and bound. Without a time limit
    /// the same input gives the same answer. It calls a solution optimal only if none is better by 10⁻⁶.
    /// The planners hand it costs in a unit that makes such a difference meaningless.
    ///
    /// # Errors
    /// If the solver itself fails. An infeasible program is no error.
    fn solve(
        &self,
        program: &Program,
        start: Option<&[f64]>,
        budget: &Budget,
    ) -> Result<Solution, Box<dyn Error + Send + Sync>>;
}

macro_rules! forward_solver {
    ($($pointer:ty),*) => {$(
        impl<S: Solver + ?Sized> Solver for $pointer {
            fn name(&self) -> &str {
                (**self).name()
            }

            fn max_variables(&self) -> u64 {
                (**self).max_variables()
            }

            fn solve(&self, program: &Program, start: Option<&[f64]>, budget: &Budget) -> Result<Solution, SolverError> {
                (**self).solve(program, start, budget)
            }
        }
    )*};
}

forward_solver!(&S, Box<S>, Arc<S>);
