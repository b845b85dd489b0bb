use lightpath_model::{Channel, FailureId, Network, NodeId, Protection};
use thiserror::Error;

/// When a lightpath takes up its capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role<'a> {
    /// Always, as a working path.
    Working,
    /// Always, as a dedicated backup.
    Dedicated,
    /// Only under these failures, as a shared backup. They are in ascending order, each once.
    Shared(&'a [FailureId]),
}

/// What a lightpath puts on each of its channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Load<'a> {
    rate: u32,
    role: Role<'a>,
}

impl<'a> Load<'a> {
    /// A working path of `rate` units.
    #[inline]
    pub fn working(rate: u32) -> Self {
        Self { rate, role: Role::Working }
    }

    /// A backup of `rate` units that serves `failures`, given in ascending order. Unless the protection
    /// is shared, it is always on.
    #[inline]
    pub fn backup(rate: u32, protection: Protection, failures: &'a [FailureId]) -> Self {
        Self {
            rate,
            role: if protection == Protection::Shared { Role::Shared(failures) } else { Role::Dedicated },
        }
    }

    /// Its units.
    #[inline]
    pub fn rate(self) -> u32 {
        self.rate
    }

    /// When it takes them up.
    #[inline]
    pub fn role(self) -> Role<'a> {
        self.role
    }

    /// Checks that the rate is within a wavelength of this network, and that a shared backup serves at
    /// least one failure, all of this network and in ascending order.
    ///
    /// # Errors
    /// [`LedgerError::InvalidLoad`] if not.
    #[inline]
    pub fn check(self, network: &Network) -> Result<(), LedgerError> {
        let failures_are_sound = match self.role {
            Role::Shared(failures) => {
                failures.is_sorted_by(|a, b| a < b)
                    && failures.last().is_some_and(|last| last.index() < network.failure_count())
            }
            Role::Working | Role::Dedicated => true,
        };
        let sound = failures_are_sound && (1..=network.wavelength_capacity()).contains(&self.rate);
        if sound { Ok(()) } else { Err(LedgerError::InvalidLoad) }
    }
}

/// Why a ledger refused. It is then as it was before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum LedgerError {
    /// The channel does not exist, is unavailable, or has no room for the load.
    #[error("wavelength {} of fibre {} has no room for the load", .0.wavelength(), .0.fibre())]
    NoRoom(Channel),
    /// The channel does not hold the load that was to be released.
    #[error("wavelength {} of fibre {} does not hold the load", .0.wavelength(), .0.fibre())]
    NotHeld(Channel),
    /// The load fails [`Load::check`], or the lightpath needs an extension that the ledger does not honour.
    #[error("the load's rate or failures do not suit the network")]
    InvalidLoad,
    /// The node has no regenerator left for the load.
    #[error("node number {0} has no regenerator left for the load")]
    NoRegenerator(NodeId),
    /// The node does not regenerate the load that was to be released.
    #[error("node number {0} does not regenerate the load")]
    RegeneratorNotHeld(NodeId),
}
