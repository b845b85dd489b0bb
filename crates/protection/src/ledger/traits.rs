use std::fmt::Debug;

use lightpath_model::{
    Channel, Connection, Extension, FailureId, FibreId, Lightpath, Network, NodeId, Protection,
};
use lightpath_wavelength::{Chunk, Occupancy, Sharing};

use super::load::{LedgerError, Load};
use super::rollback::all_or_nothing;

/// Keeps the capacity rule on every channel: the load that is always on, plus the most that any one
/// failure switches on, is at most the capacity.
///
/// [`SpareLedger`](crate::SpareLedger) does so for whole wavelengths, and the grooming crate for fractions. Planners and
/// provisioners see no difference. In a bidirectional network each call covers both directions.
pub trait Ledger: Debug + Send + Sync {
    /// The lit channels.
    fn occupancy(&self) -> &Occupancy;

    /// Reserves room for a load along a lightpath.
    ///
    /// # Errors
    /// The first channel without room.
    fn hold(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError>;

    /// Undoes one [`hold`](Self::hold), and frees exactly the channels that nothing else needs.
    ///
    /// # Errors
    /// The first channel that does not hold the load.
    fn release(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError>;

    /// As [`Sharing::may_share`], for a new lightpath with this load.
    fn may_share(&self, load: Load<'_>, chunk: Chunk) -> bool;

    /// As [`Sharing::shared_along`]: the lit channels that have room for this load.
    fn shared_along(&self, load: Load<'_>, chunk: Chunk, fibres: &[FibreId], shared: &mut [u64]);

    /// As [`Sharing::shared_everywhere`].
    fn shared_everywhere(&self, load: Load<'_>, chunk: Chunk, shared: &mut [u64]);

    /// A copy.
    fn duplicate(&self) -> Box<dyn Ledger>;

    /// How hard the lit channels are to empty, in units of link weight: a concave function of each one's
    /// load. A search minimises it beside the cost, which moves load off nearly empty channels.
    fn strain(&self) -> f64 {
        0.0
    }

    /// What holding this load would add to the [`strain`](Self::strain). It is never negative.
    fn added_strain(&self, path: &Lightpath, load: Load<'_>) -> f64 {
        let _ = (path, load);
        0.0
    }

    /// Whether a channel that has room for a connection's working path has room for its own backup too,
    /// which may run along links that it does not protect. The default is no.
    fn has_room_for_both(&self, channel: Channel, working: Load<'_>, backup: Load<'_>) -> bool {
        let _ = (channel, working, backup);
        false
    }

    /// The regenerators in use over all nodes. A ledger that [honours](Accounting::honours) them holds and
    /// releases those of a lightpath with its channels, by the same rule. The default is none.
    fn regenerators(&self) -> usize {
        0
    }

    /// The regenerators in use at a node. The default is none.
    fn regenerators_at(&self, node: NodeId) -> usize {
        let _ = node;
        0
    }

    /// Whether a load would find a spare regenerator to share at a node. The default is no.
    fn shares_regenerator(&self, node: NodeId, load: Load<'_>) -> bool {
        let _ = (node, load);
        false
    }

    /// Whether the regenerator that a load would share at a node is in use, as it can be in a live network.
    #[doc(hidden)]
    fn is_regenerator_closed(&self, node: NodeId, load: Load<'_>) -> bool {
        let _ = (node, load);
        false
    }
}

impl dyn Ledger + '_ {
    /// What a new lightpath with this load may share, for a fit or a layered search.
    #[inline]
    pub fn sharing<'a>(&'a self, load: Load<'a>) -> impl Sharing + 'a {
        SharingFor { ledger: self, load }
    }

    /// Holds the working path and the backups of a connection of `rate` units, or none of them.
    ///
    /// # Errors
    /// As [`hold`](Ledger::hold).
    pub fn hold_connection(
        &mut self,
        connection: &Connection,
        rate: u32,
        protection: Protection,
    ) -> Result<(), LedgerError> {
        self.apply_all(connection, rate, protection, Self::hold, Self::release)
    }

    /// Undoes one `hold_connection`, or changes nothing.
    ///
    /// # Errors
    /// As [`release`](Ledger::release).
    pub fn release_connection(
        &mut self,
        connection: &Connection,
        rate: u32,
        protection: Protection,
    ) -> Result<(), LedgerError> {
        self.apply_all(connection, rate, protection, Self::release, Self::hold)
    }

    fn apply_all(
        &mut self,
        connection: &Connection,
        rate: u32,
        protection: Protection,
        apply: fn(&mut Self, &Lightpath, Load<'_>) -> Result<(), LedgerError>,
        undo: fn(&mut Self, &Lightpath, Load<'_>) -> Result<(), LedgerError>,
    ) -> Result<(), LedgerError> {
        let served = ConnectionLoads::new(self.occupancy().network(), connection, rate, protection);
        let loads = served.holdings();
        all_or_nothing(
            self,
            loads.iter().copied(),
            |ledger, (path, load)| apply(ledger, path, load),
            |ledger, (path, load)| undo(ledger, path, load),
        )
    }
}

/// What the lightpaths of a connection put on their channels.
pub(crate) struct ConnectionLoads<'a> {
    connection: &'a Connection,
    rate: u32,
    protection: Protection,
    /// For each backup, the failures that switch it on.
    served: Vec<Vec<FailureId>>,
}

impl<'a> ConnectionLoads<'a> {
    pub(crate) fn new(
        network: &Network,
        connection: &'a Connection,
        rate: u32,
        protection: Protection,
    ) -> Self {
        let (mut hits, mut served) = (Vec::new(), vec![Vec::new(); connection.backups().len()]);
        if protection == Protection::Shared {
            network.failures_hitting(connection.working().route(), &mut hits);
        }
        for hit in hits {
            if let Some(backup) = connection.backup_under(hit) {
                served[backup].push(hit);
            }
        }
        Self { connection, rate, protection, served }
    }

    /// Each lightpath with its load, from the working path on.
    pub(crate) fn holdings(&self) -> Vec<(&Lightpath, Load<'_>)> {
        let mut loads = vec![(self.connection.working(), Load::working(self.rate))];
        for (backup, failures) in self.connection.backups().iter().zip(&self.served) {
            // A shared backup that no failure switches on takes no capacity.
            if self.protection != Protection::Shared || !failures.is_empty() {
                loads.push((backup.lightpath(), Load::backup(self.rate, self.protection, failures)));
            }
        }
        loads
    }
}

impl Clone for Box<dyn Ledger> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

struct SharingFor<'a> {
    ledger: &'a dyn Ledger,
    load: Load<'a>,
}

impl Sharing for SharingFor<'_> {
    #[inline]
    fn may_share(&self, chunk: Chunk) -> bool {
        self.ledger.may_share(self.load, chunk)
    }

    #[inline]
    fn shared_along(&self, chunk: Chunk, fibres: &[FibreId], shared: &mut [u64]) {
        self.ledger.shared_along(self.load, chunk, fibres, shared);
    }

    #[inline]
    fn shared_everywhere(&self, chunk: Chunk, shared: &mut [u64]) {
        self.ledger.shared_everywhere(self.load, chunk, shared);
    }
}

/// The kind of [`Ledger`] that a planner or a live network keeps.
pub trait Accounting: Debug + Send + Sync {
    /// An empty ledger for a network.
    fn ledger(&self, network: &Network) -> Box<dyn Ledger>;

    /// Whether connections of less than a wavelength can share a channel.
    fn grooms(&self) -> bool;

    /// Whether its ledgers keep count under this extension. The default is no.
    fn honours(&self, extension: Extension) -> bool {
        let _ = extension;
        false
    }
}
