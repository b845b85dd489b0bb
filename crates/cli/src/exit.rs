//! How a command ends.

use std::error::Error;
use std::process::ExitCode;

use lightpath::front_end::with_causes;

pub(crate) type Result<T, E = CommandError> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Done = 0,
    InvalidPlan = 1,
    BadInput = 2,
    Incomplete = 3,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// An error and its exit status. Any error converts to one that means bad input.
#[derive(Debug)]
pub(crate) struct CommandError {
    status: Status,
    error: Box<dyn Error>,
}

impl CommandError {
    pub(crate) fn new(status: Status, error: impl Into<Box<dyn Error>>) -> Self {
        Self { status, error: error.into() }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(Status::BadInput, message.into())
    }

    pub(crate) fn status(&self) -> Status {
        self.status
    }

    /// The error with its causes.
    pub(crate) fn message(&self) -> String {
        format!("error: {}", with_causes(&*self.error))
    }
}

impl<E: Error + 'static> From<E> for CommandError {
    fn from(error: E) -> Self {
        Self::new(Status::BadInput, error)
    }
}
