#[cfg(feature = "highs")]
mod highs;
mod microlp;
mod watch;

use std::error::Error;
use std::fmt;
use std::sync::Arc;

use lightpath_model::Budget;
use lightpath_protection::PlanError;

#[cfg(feature = "highs")]
pub use self::highs::Highs;
pub use self::microlp::Microlp;
use crate::{ExactError, Program};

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
    /// the same input gives the same answer.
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

/// How far a solver came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// There is a solution, and none is better.
    Optimal,
    /// There is a solution, and a better one may exist.
    Feasible,
    /// It is proven that there is no solution.
    Infeasible,
    /// The budget ran out before there was a solution.
    OutOfTime,
}

impl Status {
    /// Its name in files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::OutOfTime => "out-of-time",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A solver's answer.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    status: Status,
    values: Option<Vec<f64>>,
    bound: Option<f64>,
}

impl Solution {
    /// One value for each variable, which no others beat.
    pub fn optimal(values: Vec<f64>) -> Self {
        Self { status: Status::Optimal, values: Some(values), bound: None }
    }

    /// One value for each variable, with no proof.
    pub fn feasible(values: Vec<f64>) -> Self {
        Self { status: Status::Feasible, ..Self::optimal(values) }
    }

    /// The program has no solution.
    pub fn infeasible() -> Self {
        Self { status: Status::Infeasible, values: None, bound: None }
    }

    /// The budget ran out before there was a solution.
    pub fn out_of_time() -> Self {
        Self { status: Status::OutOfTime, ..Self::infeasible() }
    }

    /// Adds a value that no solution beats. One that is not finite says nothing.
    #[must_use]
    pub fn with_bound(mut self, bound: impl Into<Option<f64>>) -> Self {
        self.bound = bound.into().filter(|bound| bound.is_finite());
        self
    }

    /// How far the solver came.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The value of each variable, if there is a solution.
    pub fn values(&self) -> Option<&[f64]> {
        self.values.as_deref()
    }

    /// A value that no solution beats, if the solver gave one.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// This answer with its values checked and rounded, no worse than `start`, and with the bound that
    /// its status implies.
    pub(crate) fn checked(self, program: &Program, start: Option<&[f64]>) -> Result<Self, ExactError> {
        let values = self.values.map(|values| program.check(&values)).transpose()?;
        let proven = values.as_ref().filter(|_| self.status == Status::Optimal);
        let bound = proven
            .map(|values| program.objective(values))
            .or(self.bound.map(|bound| program.round_up(bound)));
        let found = values.into_iter().chain(start.map(<[f64]>::to_vec));
        let Some(best) = found.min_by(|a, b| program.objective(a).total_cmp(&program.objective(b))) else {
            return Ok(Self { values: None, bound, ..self });
        };
        let value = program.objective(&best);
        if self.status == Status::Infeasible {
            return Err(ExactError::FalseClaim("it calls a program infeasible that has a solution"));
        }
        if bound.is_some_and(|bound| bound > value + 1e-6 * value.abs()) {
            return Err(ExactError::FalseClaim(
                "a known solution beats what it claims to be the best possible",
            ));
        }
        let bound = bound.map(|bound| bound.min(value));
        let solution =
            if self.status == Status::Optimal { Self::optimal(best) } else { Self::feasible(best) };
        Ok(solution.with_bound(bound))
    }
}

/// Runs a solver, and checks its answer.
pub(crate) fn run(
    solver: &dyn Solver,
    program: &Program,
    start: Option<&[f64]>,
    budget: &Budget,
) -> Result<Solution, PlanError> {
    /// Nodes times coefficients, for a run with no limit: a minute or so.
    const DEFAULT_WORK: u64 = 400_000_000;
    let size: usize = program.constraints().iter().map(|constraint| constraint.terms().len()).sum();
    let default_nodes = budget.remaining().is_none().then_some(DEFAULT_WORK / (size as u64 + 1000));
    let budget = budget.clone().with_iterations(budget.iterations().or(default_nodes));
    let solution = if program.variables().is_empty() {
        Solution::optimal(Vec::new())
    } else if budget.is_spent() {
        Solution::out_of_time()
    } else {
        solver.solve(program, start, &budget).map_err(|error| PlanError::strategy(solver.name(), error))?
    };
    solution.checked(program, start).map_err(|error| error.of(solver.name()))
}

/// Whether a bound has reached a value, up to rounding errors.
pub(crate) fn meets(bound: f64, value: f64) -> bool {
    bound >= value - 1e-10 * value.abs()
}

/// A power of two that brings the costs near 1, where the solvers' tolerances suit them.
fn cost_scale(program: &Program) -> f64 {
    let costs =
        || program.variables().iter().map(|variable| variable.cost().abs()).filter(|&cost| cost > 0.0);
    let (least, most) = (costs().fold(f64::MAX, f64::min), costs().fold(0.0, f64::max));
    if most == 0.0 { 1.0 } else { (-least.max(most * 1e-9).log2().floor().max(-1000.0)).exp2() }
}
