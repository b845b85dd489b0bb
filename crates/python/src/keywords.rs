//! The keyword arguments of a call. A wrong value is reported under its keyword.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use lightpath::Protection;
use lightpath::front_end::WithOptional;
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat};

use crate::error::{CallError, Result};

#[derive(FromPyObject)]
pub(crate) struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub(crate) fn py(&self) -> Python<'py> {
        self.0.py()
    }

    /// The argument as it is, unless it is absent or `None`.
    pub(crate) fn object(&self, keyword: &str) -> Result<Option<Bound<'py, PyAny>>> {
        Ok(self.0.get_item(keyword)?.filter(|value| !value.is_none()))
    }

    pub(crate) fn get<T: FromPyObjectOwned<'py>>(&self, keyword: &str) -> Result<Option<T>> {
        let Some(value) = self.object(keyword)? else { return Ok(None) };
        let error: PyErr = match value.extract::<T>().or_else(|error| as_whole_number(&value).ok_or(error)) {
            Ok(value) => return Ok(Some(value)),
            Err(error) => error.into(),
        };
        Err(if error.is_instance_of::<PyOverflowError>(self.py()) {
            CallError::input(format!("{keyword}={value:?} is negative or too large"))
        } else {
            PyTypeError::new_err(format!("{keyword}={value:?}: {}", error.value(self.py()))).into()
        })
    }

    /// An argument that the call may lack, but that cannot be `None`.
    pub(crate) fn get_or_default<T: FromPyObjectOwned<'py> + Default>(&self, keyword: &str) -> Result<T> {
        self.refuse_none(keyword, "")?;
        Ok(self.get(keyword)?.unwrap_or_default())
    }

    pub(crate) fn protection(&self) -> Result<Protection> {
        self.refuse_none("protection", "; write \"none\" for no protection")?;
        Ok(self.parse("protection")?.unwrap_or_default())
    }

    fn refuse_none(&self, keyword: &str, advice: &str) -> PyResult<()> {
        match self.0.get_item(keyword)? {
            Some(value) if value.is_none() => {
                Err(PyTypeError::new_err(format!("`{keyword}` cannot be None{advice}")))
            }
            _ => Ok(()),
        }
    }

    /// Calls a setter if its argument is given.
    pub(crate) fn apply<O, T: FromPyObjectOwned<'py>>(
        &self,
        keyword: &str,
        options: O,
        set: impl FnOnce(O, T) -> O,
    ) -> Result<O> {
        Ok(options.with_optional(self.get(keyword)?, set))
    }

    /// A variant of one of the library's enums, by its name.
    pub(crate) fn parse<T: FromStr<Err: Display>>(&self, keyword: &str) -> Result<Option<T>> {
        let parse =
            |name: String| name.parse().map_err(|error| CallError::input(format!("{keyword}: {error}")));
        self.get(keyword)?.map(parse).transpose()
    }

    /// The value that goes with one of a few words.
    pub(crate) fn choose<T: Copy>(&self, keyword: &str, choices: &[(&'static str, T)]) -> Result<Option<T>> {
        let Some(word) = self.get::<String>(keyword)? else { return Ok(None) };
        let Some(&(_, value)) = choices.iter().find(|&&(name, _)| name == word) else {
            let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
            return Err(CallError::input(format!("{keyword}=\"{word}\" is none of {}", names.join(", "))));
        };
        Ok(Some(value))
    }

    pub(crate) fn seconds(&self, keyword: &str) -> Result<Option<Duration>> {
        let duration = |seconds| {
            Duration::try_from_secs_f64(seconds)
                .map_err(|_| CallError::input(format!("{keyword}={seconds} is no number of seconds")))
        };
        self.get(keyword)?.filter(|&seconds| seconds != f64::INFINITY).map(duration).transpose()
    }
}

/// Python writes a million as `1e6`, which is a float.
fn as_whole_number<'py, T: FromPyObjectOwned<'py>>(value: &Bound<'py, PyAny>) -> Option<T> {
    let is_whole = value.cast::<PyFloat>().ok()?.value().fract() == 0.0;
    is_whole.then(|| value.call_method0("__int__").ok()?.extract().ok())?
}
