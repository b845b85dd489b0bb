use std::error::Error;
use std::sync::Arc;

use lightpath_model::{BlockReason, Extension, Failure, InvalidPlan, ModelError, NodeId, Protection};
use lightpath_routing::RoutingError;
use thiserror::Error;

use super::state::ConnectionId;
use crate::error::PlanError;
use crate::ledger::LedgerError;
use crate::placing::{PlacementError, StrategyFault};

/// Why a request got no connection. The live network is then as it was before.
///
/// Some causes block the request and the others are faults: [`block_reason`](Self::block_reason) tells
/// them apart.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum ProvisionError {
    /// The provisioner finds no room now, but does in the empty network. Waiting can help.
    #[error("no wavelength is free along any route that was tried")]
    Busy,
    /// The network has no routes that protect the request as it asks, or none within its reach.
    #[error("{detail}")]
    Unroutable {
        /// The proof, with the bridge, node or risks to blame.
        source: Arc<RoutingError>,
        /// The same in words, with their names.
        detail: Arc<str>,
    },
    /// The provisioner finds no place even in the empty network, although there may be routes: its matrix
    /// lacks them, or their wavelengths are unavailable.
    #[error("the provisioner finds no place for the request, even in the empty network")]
    NotFound,
    /// The request fails [`Request::check`](super::Request::check).
    #[error("the request does not suit the network")]
    InvalidRequest(#[source] Box<ModelError>),
    /// A live connection has this name and another request.
    #[error("the name \"{0}\" belongs to a live connection with another request")]
    NameTaken(String),
    /// The request's rate is less than a wavelength, and the accounting does not groom.
    #[error("a `rate` of less than a wavelength needs an accounting that grooms")]
    NeedsGrooming,
    /// The provisioner failed, or broke its contract with a [`PlacementError`].
    #[error("`{strategy}` failed")]
    Strategy {
        /// Its name.
        strategy: String,
        /// Its own error, or what is wrong with its placement.
        source: Box<dyn Error + Send + Sync>,
    },
    /// The caller's own placement is no way to serve the request now.
    #[error("the placement does not suit the request")]
    Misplaced(#[source] PlacementError),
    /// There would be room now, but for the pool of this node. Waiting can help.
    #[error("the regenerators at node number {0} are used up")]
    NoRegenerator(NodeId),
    /// The request needs something that the provisioner or the accounting does not honour.
    #[error(transparent)]
    Extension(#[from] Unhonoured),
}

/// A provisioner or an accounting does not honour an extension that is asked of it.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("`{strategy}` cannot honour {extension}{}", advice(strategy))]
#[non_exhaustive]
pub struct Unhonoured {
    /// Its name.
    pub strategy: String,
    /// What it does not honour.
    pub extension: Extension,
}

fn advice(strategy: &str) -> &'static str {
    if matches!(strategy, "anneal" | "dpm") { "; `layered` and `first-fit` can" } else { "" }
}

impl ProvisionError {
    /// The provisioner of this name failed with `source`.
    pub fn strategy(strategy: &str, source: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::Strategy { strategy: strategy.to_owned(), source: source.into() }
    }

    /// Why the request is blocked, or `None` if this is a fault in the request or the provisioner.
    #[inline]
    pub fn block_reason(&self) -> Option<BlockReason> {
        match self {
            Self::Busy => Some(BlockReason::NoWavelength),
            Self::Unroutable { source, .. } => source.block_reason(),
            Self::NotFound => Some(BlockReason::NotFound),
            Self::NoRegenerator(_) => Some(BlockReason::NoRegenerator),
            _ => None,
        }
    }

    #[cold]
    pub(super) fn from_fault(StrategyFault { strategy, source }: StrategyFault) -> Self {
        Self::Strategy { strategy, source }
    }
}

/// The network has no such link, risk or node. The live network is as it was before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("the network has no {failure:?}")]
#[non_exhaustive]
pub struct UnknownFailure {
    /// What was to fail or to be repaired.
    pub failure: Failure,
}

/// Why a connection got no new backup or route. The live network is then as it was before.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum RecoveryError {
    /// It was released before, or belongs to another live network.
    #[error("{0} is not live: it was released before, or belongs to another live network")]
    NotLive(ConnectionId),
    /// It was to be protected, but is lost.
    #[error("{0} is lost, so it needs `restore`")]
    Lost(ConnectionId),
    /// It was to be restored, but is in service.
    #[error("{0} is in service, so there is nothing to restore")]
    NotLost(ConnectionId),
    /// What is up and free holds no backup or route for it. A repair or a release can help.
    #[error("no room was found for {0} on the links that are up")]
    NoRoom(ConnectionId),
    /// A strategy failed.
    #[error(transparent)]
    Provision(#[from] ProvisionError),
    /// The ledger does not hold what it accepted.
    #[error("the ledger does not hold the connection")]
    Ledger(#[from] LedgerError),
}

/// Why connections were not moved. The live network is then as it was before.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum MoveError {
    /// It was released before, or belongs to another live network.
    #[error("{0} is not live: it was released before, or belongs to another live network")]
    NotLive(ConnectionId),
    /// It is off its working path, has several backups, or misses its `mcfp`.
    #[error("{0} cannot be moved: it is off its working path, has several backups, or misses its `mcfp`")]
    Immovable(ConnectionId),
    /// The new place does not suit the connection, or has no room while the old one is held.
    #[error("the connection cannot move there")]
    Misplaced(#[from] PlacementError),
    /// A failure is in progress, and the search knows only a whole network.
    #[error("connections are not replanned while a failure is in progress")]
    Outage,
    /// The request to make room for is invalid, or a provisioner failed.
    #[error(transparent)]
    Provision(#[from] ProvisionError),
    /// The live connections are more than an instance can hold.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The search failed, or its options are out of range.
    #[error(transparent)]
    Plan(#[from] PlanError),
}

/// Why a connection was not released. The live network is then as it was before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ReleaseError {
    /// It was released before, or belongs to another live network.
    #[error("{0} is not live: it was released before, or belongs to another live network")]
    NotLive(ConnectionId),
    /// The ledger does not hold what it accepted.
    #[error("the ledger does not hold the connection")]
    Ledger(#[from] LedgerError),
}

/// Why a live network or a provisioner could not be set up.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum StartError {
    /// A parameter is out of range.
    #[error("{option} is {value}, but must be {allowed}")]
    InvalidOption {
        /// The parameter's name.
        option: &'static str,
        /// Its value.
        value: String,
        /// The range in words.
        allowed: &'static str,
    },
    /// The provisioner of this name does not [support](super::Provisioner::supports) the network.
    #[error("`{0}` is not made for this network")]
    Unsupported(String),
    /// The plan has another protection than the options state.
    #[error("the plan's protection is {plan}, but {wanted} was asked for")]
    Protection {
        /// That of the plan.
        plan: Protection,
        /// That of the options.
        wanted: Protection,
    },
    /// The plan is not valid in the instance.
    #[error("the plan does not fit the instance")]
    InvalidPlan(#[from] InvalidPlan),
    /// The plan has a rate of less than a wavelength, and the accounting does not groom.
    #[error("the plan has a `rate` of less than a wavelength, which needs an accounting that grooms")]
    NeedsGrooming,
    /// The accounting has no room for a valid plan, as when it keeps apart what the plan mixes.
    #[error("the ledger refused a lightpath of the plan")]
    Ledger(#[from] LedgerError),
    /// The plan's note of the failures in progress does not fit it, in the way that is named.
    #[error("the note `outage` in the plan's summary {0}")]
    Outage(String),
    /// The network or the plan needs something that the provisioner or the accounting does not honour.
    #[error(transparent)]
    Extension(#[from] Unhonoured),
}
