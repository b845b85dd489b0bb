//! The library's errors as Python's exceptions.

use std::error::Error;
use std::io;
use std::path::Path;

use lightpath::exact::ExactError;
use lightpath::front_end::with_causes;
use lightpath::io::{ReadError, ReadErrorKind, WriteError};
use lightpath::online::{ProvisionError, StartError};
use lightpath::sim::SimError;
use lightpath::{BlockReason, InvalidPlan, PlanError};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::hint::{keyword_of, with_keyword};

pub(crate) type Result<T> = std::result::Result<T, CallError>;

/// Any error. It becomes an exception only on the caller's thread, so a worker never waits for the interpreter.
#[derive(Debug)]
pub(crate) struct CallError(Box<dyn Error + Send + Sync>);

/// What the binding itself finds wrong.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BindingError {
    #[error("{0}")]
    Input(String),
    #[error("{0}")]
    UnknownName(String),
    #[error("{0}")]
    Unsupported(String),
    #[error("{0}")]
    Strategy(String),
    #[error("{1}")]
    Blocked(BlockReason, String),
    /// With every violation in words.
    #[error("{0}")]
    InvalidPlan(InvalidPlan, Vec<String>),
}

impl CallError {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        BindingError::Input(message.into()).into()
    }

    pub(crate) fn into_source(self) -> Box<dyn Error + Send + Sync> {
        self.0
    }

    fn causes(&self) -> impl Iterator<Item = &(dyn Error + 'static)> {
        let first: &(dyn Error + 'static) = &*self.0;
        std::iter::successors(Some(first), |&error| error.source())
    }

    fn cause<E: Error + 'static>(&self) -> Option<&E> {
        self.causes().find_map(|error| error.downcast_ref())
    }

    fn message(&self) -> String {
        let is_mendable = matches!(self.cause(), Some(PlanError::KeptPlan(_)));
        with_causes(&*self.0)
            + if is_mendable { "\n`audit` lists all that is wrong, and `repair=True` mends it" } else { "" }
    }

    fn exception(&self, py: Python<'_>) -> PyResult<PyErr> {
        if let Some(original) = self.cause::<PyErr>() {
            return Ok(original.clone_ref(py));
        }
        if let Some(error) = self.os_error(py)? {
            return Ok(error);
        }
        let (errors, message) = (py.import("lightpath.errors")?, self.message());
        let exception = if let Some(BindingError::InvalidPlan(_, violations)) = self.cause() {
            errors.call_method1("InvalidPlanError", (message, violations))
        } else if let Some(error) = self.cause::<ReadError>().filter(|error| !error.is_invalid_plan()) {
            let (message, keyword) =
                (with_keyword(message, error.setting()), error.setting().and_then(keyword_of));
            errors.call_method1("ReadError", (message, error.path(), error.line(), keyword))
        } else if let Some(reason) = self.block_reason() {
            errors.call_method1("BlockedError", (message, reason.name()))
        } else {
            errors.call_method1(self.class(), (message,))
        };
        Ok(PyErr::from_value(exception?))
    }

    /// With its number, `OSError` picks its own subclass, such as `FileNotFoundError`.
    fn os_error(&self, py: Python<'_>) -> PyResult<Option<PyErr>> {
        let path: Option<&Path> = match (self.cause::<ReadError>(), self.cause::<WriteError>()) {
            (Some(error), _) if error.kind() == ReadErrorKind::Io => error.path(),
            (_, Some(error)) => Some(&error.path),
            _ => return Ok(None),
        };
        let Some(cause) = self.cause::<io::Error>() else {
            return Ok(Some(PyOSError::new_err(self.message())));
        };
        let Some(number) = cause.raw_os_error().filter(|_| cfg!(unix)) else {
            return Ok(Some(io::Error::new(cause.kind(), self.message()).into()));
        };
        let words = py.import("os")?.call_method1("strerror", (number,))?.unbind();
        Ok(Some(PyOSError::new_err((number, words, path.map(|path| path.as_os_str().to_owned())))))
    }

    fn block_reason(&self) -> Option<BlockReason> {
        match self.cause() {
            Some(&BindingError::Blocked(reason, _)) => Some(reason),
            _ => self.cause().and_then(ProvisionError::block_reason),
        }
    }

    fn class(&self) -> &'static str {
        let start = match self.cause() {
            Some(SimError::Start(error)) => Some(error),
            _ => self.cause(),
        };
        let (own, plan, provision) = (self.cause::<BindingError>(), self.cause::<PlanError>(), self.cause());
        if matches!(own, Some(BindingError::UnknownName(_))) {
            "UnknownNameError"
        } else if self.cause::<InvalidPlan>().is_some() || self.cause::<ReadError>().is_some() {
            "InvalidPlanError"
        } else if matches!(own, Some(BindingError::Unsupported(_)))
            || matches!(plan, Some(PlanError::Unsupported { .. }))
            || matches!(start, Some(StartError::Extension(_) | StartError::Unsupported(_)))
            || matches!(provision, Some(ProvisionError::Extension(_)))
            || matches!(self.cause(), Some(ExactError::TooLarge { .. }))
        {
            "UnsupportedError"
        } else if matches!(own, Some(BindingError::Strategy(_)))
            || matches!(provision, Some(ProvisionError::Strategy { .. }))
        {
            "StrategyError"
        } else {
            "InputError"
        }
    }
}

impl<E: Error + Send + Sync + 'static> From<E> for CallError {
    fn from(error: E) -> Self {
        Self(Box::new(error))
    }
}

impl From<CallError> for PyErr {
    fn from(error: CallError) -> Self {
        Python::attach(|py| error.exception(py).unwrap_or_else(|other| other))
    }
}
