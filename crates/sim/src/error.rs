use std::error::Error;

use lightpath_protection::online::{MoveError, ProvisionError, ReleaseError, StartError};
use thiserror::Error;

/// Why a simulation gave no result. A blocked request is no error: it is counted.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum SimError {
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
    /// The live network could not be set up.
    #[error(transparent)]
    Start(#[from] StartError),
    /// A request is invalid, or the provisioner failed on it.
    #[error("arrival {arrival} could not be handled")]
    Provision {
        /// Its number, counted from 1.
        arrival: u64,
        /// The fault.
        source: ProvisionError,
    },
    /// The ledger did not give a connection back.
    #[error(transparent)]
    Release(#[from] ReleaseError),
    /// An arrival is out of order, or its time or holding time is negative or not finite.
    #[error(
        "arrival {0} needs a finite `time`, not before 0 or the one before it, and a finite `holding` of 0 or more"
    )]
    InvalidArrival(u64),
    /// The workload ended before a request was counted.
    #[error(
        "the workload has no request to count: it lacks two nodes to connect, or ends within the warm-up"
    )]
    NoRequests,
    /// A line of a trace cannot be read.
    #[error("line {line} of the trace cannot be read")]
    Trace {
        /// The line, counted from 1.
        line: u64,
        /// What is wrong with it.
        source: Box<dyn Error + Send + Sync>,
    },
    /// A text is not the JSON of a study.
    #[error("this is not the JSON of a study")]
    NotAStudy(#[source] Box<dyn Error + Send + Sync>),
    /// Two studies differ in this part of their setting, so they cannot be merged.
    #[error("the studies differ in their {0}")]
    DifferentSetting(&'static str),
    /// Two studies hold the same replication, which would count twice.
    #[error("replication {index} of seed {seed} at load {load} is there twice")]
    RepeatedReplication {
        /// Its load.
        load: f64,
        /// Its seed.
        seed: u64,
        /// Its index.
        index: u32,
    },
    /// The connections could not be replanned.
    #[error("the live connections could not be replanned")]
    Replanning(#[from] MoveError),
    /// No load was found at which the blocking has this value.
    #[error(
        "no load was found at which the blocking is {0}: it is above or below that at every load tried, or time ran out"
    )]
    NoSuchLoad(f64),
    /// A stepper was asked for a request while the last had no answer, or given an answer to none.
    #[error("each `next_request` must be followed by one `place`, `refuse` or `provision`")]
    OutOfTurn,
    /// An owned stepper was asked for, and the workload only lends its arrivals.
    #[error("the workload has no `owned_arrivals`, so its stepper must borrow the simulation")]
    BorrowedArrivals,
    /// A request has [rules](lightpath_model::Rules), which neither a trace nor a study can hold.
    #[error("arrival {0} has rules such as `via` or `max_km`, which the simulator cannot honour")]
    Rules(u64),
}

impl SimError {
    pub(crate) fn check(
        holds: bool,
        option: &'static str,
        value: impl ToString,
        allowed: &'static str,
    ) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::InvalidOption { option, value: value.to_string(), allowed }) }
    }
}
