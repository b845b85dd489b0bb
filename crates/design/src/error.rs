use std::fmt::Debug;
use std::ops::RangeInclusive;

use lightpath_model::{ModelError, NodeId};
use lightpath_protection::PlanError;
use thiserror::Error;

use crate::RouterId;

/// Why there is no design.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum DesignError {
    /// A parameter is out of range.
    #[error("{parameter} is {value}, but must be {allowed}")]
    #[non_exhaustive]
    InvalidParameter {
        /// Its name.
        parameter: &'static str,
        /// Its value.
        value: String,
        /// The range in words.
        allowed: String,
    },
    /// A wanted lightpath does not join two different routers.
    #[error("lightpath {index}, from router {from} to router {to}, must join two of the {routers} routers")]
    #[non_exhaustive]
    InvalidLightpath {
        /// Its position among the wanted lightpaths.
        index: usize,
        /// Where it starts.
        from: RouterId,
        /// Where it ends.
        to: RouterId,
        /// The number of routers.
        routers: usize,
    },
    /// More lightpaths leave or enter a router than it has transceivers.
    #[error("more lightpaths leave or enter router {router} than its {transceivers} transceivers allow")]
    #[non_exhaustive]
    TooFewTransceivers {
        /// The router.
        router: RouterId,
        /// Its transceivers.
        transceivers: usize,
    },
    /// An [`Attachment`](crate::Attachment) broke its contract.
    #[error(
        "router {router} is attached to the cross-connects {} and {}, which are not two of the {cross_connects}",
        .attached[0], .attached[1]
    )]
    #[non_exhaustive]
    InvalidAttachment {
        /// The router.
        router: RouterId,
        /// What it was attached to.
        attached: [NodeId; 2],
        /// The number of cross-connects.
        cross_connects: usize,
    },
    /// At every size some cross-connect lacks the ports for its routers and two links.
    #[error(
        "too few ports: a cross-connect has {ports}, but even among {cross_connects} cross-connects one \
         needs {needed}, for its routers and two links"
    )]
    #[non_exhaustive]
    TooFewPorts {
        /// The ports of a cross-connect.
        ports: usize,
        /// The largest size that was allowed.
        cross_connects: usize,
        /// The ports needed at that size.
        needed: usize,
    },
    /// No topology that was tried carries every lightpath.
    #[error(
        "no design was found with up to {cross_connects} cross-connects: {wavelengths} wavelengths are too \
         few{}", .closest.map_or(String::new(), |closest| format!(", and the closest needs about {closest}"))
    )]
    #[non_exhaustive]
    NotFound {
        /// The largest size that was allowed.
        cross_connects: usize,
        /// The wavelengths of a fibre.
        wavelengths: usize,
        /// The fewest wavelengths that a topology needed, if any was planned.
        closest: Option<usize>,
    },
    /// The budget ran out, or the run was cancelled, before a first design.
    #[error("the run was stopped before it found a design")]
    Stopped,
    /// A planner failed, or returned an invalid plan.
    #[error("a topology could not be planned")]
    Plan(#[from] PlanError),
    /// The result is past the model's limits.
    #[error("the instance could not be built")]
    Model(#[from] ModelError),
}

pub(crate) fn check_range<T: PartialOrd + Debug>(
    parameter: &'static str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), DesignError> {
    if range.contains(&value) {
        return Ok(());
    }
    let allowed = format!("from {:?} to {:?}", range.start(), range.end());
    Err(DesignError::InvalidParameter { parameter, value: format!("{value:?}"), allowed })
}
