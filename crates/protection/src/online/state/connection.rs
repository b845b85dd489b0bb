use std::fmt;

use lightpath_model::{
    Backup, Connection, DemandId, FailureId, Lightpath, LossCause, Meta, Network, Protection,
};

use crate::ledger::{Ledger, LedgerError};
use crate::online::request::Request;
use crate::placing::Placement;

/// How an id, and so the demand of an unnamed connection, is spelt before its number.
pub(super) const ID_PREFIX: &str = "connection-";

/// A handle on one connection of one [`LiveNetwork`](crate::online::LiveNetwork). It is never given out again.
///
/// It does not outlive a restart, but its text does: a snapshot gives that name to a connection that has
/// none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConnectionId {
    pub(super) serial: u64,
    pub(super) owner: u32,
    pub(super) entry_index: u32,
}

impl fmt::Display for ConnectionId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{ID_PREFIX}{}", self.serial)
    }
}

/// A connection of a plan, which can have several backups, with its demand's free-form data.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::online) struct Planned {
    pub(in crate::online) connection: Connection,
    pub(in crate::online) demand_meta: Meta,
}

/// What a check has found out about the lightpaths of a connection.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::online) struct PlacementFigures {
    shared_hops: usize,
    /// The failure weight that drops it, and that as a share of all.
    exposure: f64,
    failure_probability: f64,
}

impl PlacementFigures {
    #[inline]
    pub(in crate::online) fn new(network: &Network, shared_hops: usize, exposure: f64) -> Self {
        Self { shared_hops, exposure, failure_probability: exposure / network.total_failure_weight() }
    }
}

/// Where the traffic of a connection runs at the moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConnectionState {
    /// On its working path.
    #[default]
    Working,
    /// On a backup, because its working path is down.
    Switched,
    /// Nowhere. It keeps its channels, and comes back with a repair.
    Lost(LossCause),
}

/// A connection of a live network.
#[derive(Clone, Debug, PartialEq)]
pub struct LiveConnection {
    pub(super) id: ConnectionId,
    pub(super) is_live: bool,
    pub(super) request: Request,
    pub(super) protection: Protection,
    /// Empty for a connection of a plan.
    pub(super) placement: Placement,
    pub(super) planned: Option<Box<Planned>>,
    pub(super) figures: PlacementFigures,
    pub(super) state: ConnectionState,
    /// The position of the backup that it is on, while it is switched.
    pub(super) backup_in_use: usize,
    /// Whether it was restored without the backup that it needs.
    pub(super) awaits_backup: bool,
}

impl LiveConnection {
    /// Its handle.
    #[inline]
    pub fn id(&self) -> ConnectionId {
        self.id
    }

    /// What was asked for.
    #[inline]
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// How it is protected.
    #[inline]
    pub fn protection(&self) -> Protection {
        self.protection
    }

    /// The lightpath that carries it while nothing has failed.
    #[inline]
    pub fn working(&self) -> &Lightpath {
        self.planned.as_ref().map_or(self.placement.working(), |planned| planned.connection.working())
    }

    /// Its backups. Only a connection of a failure-dependent plan has more than one.
    #[inline]
    pub fn backups(&self) -> impl Iterator<Item = &Lightpath> {
        let planned = self.planned.as_ref().map_or(&[][..], |planned| planned.connection.backups());
        self.placement.backup().into_iter().chain(planned.iter().map(Backup::lightpath))
    }

    /// The backup that takes over when `failure` cuts the working path, or `None` if the connection is
    /// then lost.
    pub fn backup_under(&self, failure: FailureId) -> Option<&Lightpath> {
        self.backups().nth(self.backup_position_under(failure)?)
    }

    /// Where its traffic runs at the moment.
    #[inline]
    pub fn state(&self) -> ConnectionState {
        self.state
    }

    /// The lightpath that its traffic is on at the moment, unless it is lost.
    pub fn active_path(&self) -> Option<&Lightpath> {
        match self.state {
            ConnectionState::Working => Some(self.working()),
            ConnectionState::Switched => self.backups().nth(self.backup_in_use),
            ConnectionState::Lost(_) => None,
        }
    }

    /// The probability that a single failure drops it, or `None` if the protection is `none`.
    #[inline]
    pub fn failure_probability(&self) -> Option<f64> {
        (self.protection != Protection::None).then_some(self.figures.failure_probability)
    }

    /// The hops on which its backups joined channels that were lit when it was set up.
    #[inline]
    pub fn shared_hops(&self) -> usize {
        self.figures.shared_hops
    }

    pub(crate) fn to_connection(&self, network: &Network, demand: DemandId) -> Connection {
        match &self.planned {
            Some(planned) => planned.connection.clone().with_demand(demand),
            None => self.placement.to_connection(network, demand, self.protection),
        }
    }

    /// Whether a new request for the same lightpaths would be refused for its `mcfp`.
    pub(in crate::online) fn misses_mcfp(&self, network: &Network) -> bool {
        self.protection != Protection::None
            && self.figures.exposure > network.allowed_exposure(self.request.mcfp())
    }

    /// The free-form data of its demand, if it is of a plan.
    pub(in crate::online) fn demand_meta(&self) -> Option<&Meta> {
        self.planned.as_ref().map(|planned| &planned.demand_meta)
    }

    /// The position of the backup that it is on.
    #[inline]
    pub(in crate::online) fn backup_in_use(&self) -> Option<usize> {
        (self.state == ConnectionState::Switched).then_some(self.backup_in_use)
    }

    /// The backup that it is on, if that is shared.
    #[inline]
    pub(super) fn spare_in_use(&self) -> Option<&Lightpath> {
        self.backups().nth(self.backup_in_use().filter(|_| self.protection == Protection::Shared)?)
    }

    /// The lightpaths that take their room whatever fails, even if they are cut.
    pub(super) fn always_on(&self) -> impl Iterator<Item = &Lightpath> {
        std::iter::once(self.working())
            .chain(self.backups().filter(|_| self.protection != Protection::Shared))
    }

    pub(super) fn backup_position_under(&self, failure: FailureId) -> Option<usize> {
        match &self.planned {
            Some(planned) => planned.connection.backup_under(failure),
            None => self.placement.protected().contains(&failure).then_some(0),
        }
    }

    pub(super) fn hold(&self, ledger: &mut dyn Ledger, network: &Network) -> Result<(), LedgerError> {
        let rate = self.request.rate_in(network);
        match &self.planned {
            Some(planned) => ledger.hold_connection(&planned.connection, rate, self.protection),
            None => self.placement.hold(ledger, rate, self.protection),
        }
    }

    #[inline]
    pub(super) fn release(&self, ledger: &mut dyn Ledger, network: &Network) -> Result<(), LedgerError> {
        let rate = self.request.rate_in(network);
        match &self.planned {
            Some(planned) => ledger.release_connection(&planned.connection, rate, self.protection),
            None => self.placement.release(ledger, rate, self.protection),
        }
    }

    /// Takes a placement that the ledger holds, in place of its lightpaths. It keeps its free-form data.
    pub(super) fn move_to(&mut self, placement: Placement, figures: PlacementFigures, network: &Network) {
        (self.state, self.figures) = (ConnectionState::Working, figures);
        self.awaits_backup = self.misses_mcfp(network);
        match &mut self.planned {
            Some(planned) => {
                let moved = placement.to_connection(network, planned.connection.demand(), self.protection);
                planned.connection = moved.with_meta(planned.connection.meta().clone());
            }
            None => self.placement = placement,
        }
    }
}
