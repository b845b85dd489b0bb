use std::error::Error;
use std::fmt;

use lightpath_model::{Extension, InvalidPlan, Objective, Protection};
use thiserror::Error;

use crate::ledger::LedgerError;

/// Why a planner returned no plan. A demand that cannot be served is no error: the plan lists it as
/// blocked.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The instance or the options ask for something that this algorithm cannot honour.
    #[error("`{algorithm}` cannot honour {feature}{}", advice(algorithm, *feature))]
    Unsupported {
        /// The algorithm's name.
        algorithm: String,
        /// What it cannot honour.
        feature: Feature,
    },
    /// An option is out of range.
    #[error("{option} is {value}, but must be {allowed}")]
    InvalidOption {
        /// The option's name.
        option: &'static str,
        /// Its value.
        value: String,
        /// The range in words.
        allowed: &'static str,
    },
    /// The kept plan has another protection than the one asked for.
    #[error("the kept plan's protection is {kept}, but {wanted} was asked for")]
    KeptProtection {
        /// That of the kept plan.
        kept: Protection,
        /// That of the options.
        wanted: Protection,
    },
    /// The kept connections are not valid in this instance.
    #[error("the kept plan does not fit the instance")]
    KeptPlan(#[source] InvalidPlan),
    /// A strategy or a solver failed, or broke its contract.
    #[error("`{strategy}` failed")]
    Strategy {
        /// Its name.
        strategy: String,
        /// Its own error.
        source: Box<dyn Error + Send + Sync>,
    },
    /// The ledger has no room for a kept connection, or went back on an offer.
    #[error("the ledger refused a lightpath")]
    Ledger(#[from] LedgerError),
    /// The planner's result failed verification, and was withheld.
    #[error("the planner's result failed verification")]
    Unverified(#[source] InvalidPlan),
}

impl PlanError {
    /// `algorithm` cannot honour `feature`.
    pub fn unsupported(algorithm: &str, feature: Feature) -> Self {
        Self::Unsupported { algorithm: algorithm.to_owned(), feature }
    }

    /// The strategy of this name failed with `source`.
    pub fn strategy(strategy: &str, source: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::Strategy { strategy: strategy.to_owned(), source: source.into() }
    }
}

/// What to do about a refusal. `search` and `greedy` refuse only for want of the right accounting.
fn advice(algorithm: &str, feature: Feature) -> &'static str {
    match (algorithm, feature) {
        ("search" | "greedy", Feature::Grooming | Feature::SegregatedGrooming) => {
            " on whole wavelengths; call its `with_accounting(Grooming::default())`, or `lightpath::plan`"
        }
        ("search" | "greedy", Feature::Extension(_)) => " with this accounting; the default one can",
        _ => "; `search` can",
    }
}

/// Something that an instance or the options can ask of a planner.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Feature {
    /// A kind of protection.
    Protection(Protection),
    /// An objective.
    Objective(Objective),
    /// A demand whose `rate` is less than a wavelength.
    Grooming,
    /// Grooming that keeps working paths and backups on separate channels.
    SegregatedGrooming,
    /// A demand with a positive `mcfp`.
    Mcfp,
    /// A demand with fixed `routes`.
    FixedRoutes,
    /// Best effort.
    BestEffort,
    /// A kept plan.
    KeptPlan,
    /// A part of format 2. A planner is asked about these by [`honours`](crate::Planner::honours).
    Extension(Extension),
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Protection(protection) => write!(f, "protection `{protection}`"),
            Self::Objective(objective) => write!(f, "the objective `{objective}`"),
            Self::Grooming => f.write_str("a `rate` of less than a wavelength"),
            Self::SegregatedGrooming => f.write_str("segregated grooming"),
            Self::Mcfp => f.write_str("a positive `mcfp`"),
            Self::FixedRoutes => f.write_str("fixed `routes`"),
            Self::BestEffort => f.write_str("best effort"),
            Self::KeptPlan => f.write_str("a kept plan"),
            Self::Extension(extension) => extension.fmt(f),
        }
    }
}
