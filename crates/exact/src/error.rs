use lightpath_protection::PlanError;
use thiserror::Error;

/// What went wrong with a program or its solution. A planner returns it as the source of
/// [`PlanError::Strategy`].
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
pub enum ExactError {
    /// The model was refused before it was built.
    #[error("the model needs about {variables} variables or more, and {taker} takes {limit}; {advice}")]
    TooLarge {
        /// Its size, or that of as much as was counted.
        variables: u64,
        /// The solver's name, or the export.
        taker: String,
        /// The most variables that it takes.
        limit: u64,
        /// What to try instead.
        advice: &'static str,
    },
    /// A solution has another length than the program.
    #[error("the solution has {found} values for {expected} variables")]
    WrongLength {
        /// The number of values.
        found: usize,
        /// The number of variables.
        expected: usize,
    },
    /// A value is outside its variable's range, or not whole where it must be.
    #[error("variable {variable} cannot be {value}")]
    BadValue {
        /// The variable's name.
        variable: String,
        /// Its value.
        value: f64,
    },
    /// The values break the constraint of this name.
    #[error("the solution breaks constraint {0}")]
    BrokenConstraint(String),
    /// A solver's or a starting planner's answer contradicts what is known.
    #[error("{0}")]
    FalseClaim(&'static str),
    /// A solution file cannot be read.
    #[error("line {line} of the solution: {problem}")]
    Unreadable {
        /// Counted from 1.
        line: usize,
        /// What is wrong there.
        problem: String,
    },
}

impl ExactError {
    /// This as a failure of the named solver or model.
    pub(crate) fn of(self, strategy: &str) -> PlanError {
        PlanError::strategy(strategy, self)
    }
}
