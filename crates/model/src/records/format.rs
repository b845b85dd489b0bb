//! The field `format`.

use super::value::{Fault, Source, Value};

pub const LATEST_VERSION: u32 = 3;
pub(super) const INSTANCE_FORMAT: FormatFamily = FormatFamily("lightpath-instance");
pub const PLAN_FORMAT: FormatFamily = FormatFamily("lightpath-plan");

/// All versions of one format.
#[derive(Clone, Copy, Debug)]
pub struct FormatFamily(&'static str);

impl FormatFamily {
    pub fn name(self, version: u32) -> String {
        format!("{}/{version}", self.0)
    }

    /// The version that a `format` states.
    pub fn version<S: Source>(self, value: Value<'_, S>) -> Result<u32, S::Error> {
        let found = value.text().unwrap_or_default();
        if let Some(version) = (1..=LATEST_VERSION).find(|&version| found == self.name(version)) {
            return Ok(version);
        }
        let known: Vec<_> =
            (1..=LATEST_VERSION).map(|version| format!("\"{}\"", self.name(version))).collect();
        let known = known.join(" or ");
        if found.starts_with(&format!("{}/", self.0)) {
            let problem = format!("is \"{found}\", but this version of Lightpath reads only {known}");
            Err(S::with_fault(value.error(problem), Fault::Version))
        } else {
            Err(S::with_fault(value.must_be(known), Fault::UnknownFormat))
        }
    }
}
