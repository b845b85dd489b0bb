//! An objective and a budget, as a person would write them into a configuration.

use std::time::Duration;

use serde::de::Error as _;
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Budget, Objective};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Objective", rename_all = "kebab-case", deny_unknown_fields)]
enum Tagged {
    WavelengthLinks,
    Wavelengths,
    Mlps { weight: f64 },
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected the name of an objective, or `mlps` with its `weight`")]
enum Written {
    Name(String),
    Tagged(#[serde(with = "Tagged")] Objective),
}

/// It is its name, or `{"mlps": {"weight": 2.0}}`.
impl Serialize for Objective {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Tagged::serialize(self, serializer)
    }
}

/// Text formats also take `mlps` alone, for its usual weight.
impl<'de> Deserialize<'de> for Objective {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !deserializer.is_human_readable() {
            return Tagged::deserialize(deserializer);
        }
        match Written::deserialize(deserializer)? {
            Written::Name(name) => name.parse().map_err(D::Error::custom),
            Written::Tagged(objective) => Ok(objective),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BudgetRecord {
    iterations: Option<u64>,
    seconds: Option<f64>,
}

/// It is its limits: `iterations`, and the `seconds` that are left. A cancel token and a listener belong to
/// this process, and stay behind.
impl Serialize for Budget {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let seconds = self.remaining().map(|left| left.as_secs_f64());
        let is_binary = !serializer.is_human_readable();
        let (has_iterations, has_seconds) =
            (is_binary || self.iterations().is_some(), is_binary || seconds.is_some());
        let length = usize::from(has_iterations) + usize::from(has_seconds);
        let mut fields = serializer.serialize_struct("BudgetRecord", length)?;
        if has_iterations {
            fields.serialize_field("iterations", &self.iterations())?;
        }
        if has_seconds {
            fields.serialize_field("seconds", &seconds)?;
        }
        fields.end()
    }
}

impl<'de> Deserialize<'de> for Budget {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let BudgetRecord { iterations, seconds } = BudgetRecord::deserialize(deserializer)?;
        let budget = Self::new().with_iterations(iterations);
        match seconds {
            None => Ok(budget),
            Some(seconds) if seconds >= 0.0 => {
                Ok(budget.with_time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)))
            }
            Some(seconds) => {
                Err(D::Error::custom(format_args!("`seconds` is {seconds}, and must be 0 or more")))
            }
        }
    }
}
