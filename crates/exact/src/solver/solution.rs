use crate::precision::{Precision, ROUNDING};
use crate::{ExactError, Program};

/// How far a solver came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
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

lightpath_model::by_name!(Status);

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
    /// it proves. That bound may fall short of the value even where the solver calls it optimal.
    pub(crate) fn checked(self, program: &Program, start: Option<&[f64]>) -> Result<Self, ExactError> {
        let precision = Precision::of(program);
        let values = self.values.map(|values| program.check(&values)).transpose()?;
        let optimum =
            values.as_ref().filter(|_| self.status == Status::Optimal).map(|v| program.objective(v));
        let estimate = optimum.or(self.bound).map(|bound| precision.bound_from_estimate(bound));
        let found = values.into_iter().chain(start.map(<[f64]>::to_vec));
        let Some(best) = found.min_by(|a, b| program.objective(a).total_cmp(&program.objective(b))) else {
            return Ok(Self { values: None, bound: estimate, ..self });
        };
        if self.status == Status::Infeasible {
            return Err(ExactError::FalseClaim("it calls a program infeasible that has a solution"));
        }
        let value = program.objective(&best);
        let is_beaten = |bound: f64| bound > value + ROUNDING * value.abs();
        if estimate.is_some_and(is_beaten) {
            return Err(ExactError::FalseClaim(
                "a known solution beats what it claims to be the best possible",
            ));
        }
        let bound = match optimum {
            Some(optimum) if !is_beaten(optimum) => Some(precision.bound_from_optimum(value)),
            _ => estimate.map(|bound| bound.min(value)),
        };
        let solution = if optimum.is_some() { Self::optimal(best) } else { Self::feasible(best) };
        Ok(solution.with_bound(bound))
    }
}
