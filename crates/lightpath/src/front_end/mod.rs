//! What the command and the Python package share, and no user of the library needs.

#[cfg(feature = "io")]
mod in_service;

use std::error::Error;

#[cfg(feature = "io")]
pub use in_service::{AuditSetting, audit_in_service, keeping};
use lightpath_grooming::Grooming;
use lightpath_model::Instance;
use lightpath_protection::{Feature, PlanError, Planner};

/// An error and its causes on one line, each said once.
pub fn with_causes(error: &dyn Error) -> String {
    let mut message = error.to_string();
    for cause in std::iter::successors(error.source(), |&error| error.source()).map(ToString::to_string) {
        if !message.contains(&cause) {
            message += &format!(": {cause}");
        }
    }
    message
}

/// Reads a file, or else the sample of that name.
///
/// # Errors
/// As `read_instance`.
#[cfg(feature = "io")]
pub fn read_file_or_sample(
    path: &std::path::Path,
    options: &lightpath_io::ReadOptions,
) -> Result<lightpath_io::Loaded, lightpath_io::ReadError> {
    use lightpath_io::{instance_to_json, parse_instance, read_instance};
    match path.to_str().filter(|_| !path.is_file()).and_then(crate::samples::by_name) {
        // A sample goes through its file form, so that every option applies to it.
        Some(sample) => parse_instance(instance_to_json(&sample).as_bytes(), options),
        None => read_instance(path, options),
    }
}

/// Checks that a planner can follow a grooming policy.
///
/// # Errors
/// If segregation would matter, and the planner cannot give it.
pub fn check_grooming(
    planner: &dyn Planner,
    instance: &Instance,
    grooming: Grooming,
) -> Result<(), PlanError> {
    let must_segregate = grooming == Grooming::Segregated && instance.needs_grooming();
    if must_segregate && !planner.supports(Feature::SegregatedGrooming) {
        return Err(PlanError::unsupported(planner.name(), Feature::SegregatedGrooming));
    }
    Ok(())
}

/// A named step for a builder's setter whose value may be absent.
pub trait WithOptional: Sized {
    /// Calls `set` if there is a value.
    #[must_use]
    fn with_optional<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<B> WithOptional for B {}
