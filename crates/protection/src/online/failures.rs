//! Cutting and repairing a live network.

use lightpath_model::{Failure, LossCause, Protection};

use super::connection::{ConnectionId, ConnectionState, LiveConnection};
use super::error::UnknownFailure;
use super::live::LiveNetwork;
use super::outage::{Outage, SpareUse, check_known};

/// What a failure or a repair did to the connections. Each list is in the order of
/// [`LiveNetwork::connections`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transitions {
    /// Those that have moved onto a backup, from their working path, from another backup, or from being lost.
    pub switched: Vec<ConnectionId>,
    /// Those that were in service and are no longer, and why.
    pub lost: Vec<(ConnectionId, LossCause)>,
    /// Those that are back on their working path.
    pub back: Vec<ConnectionId>,
    /// All that are now [without a usable backup](LiveNetwork::without_backup), new or not.
    pub without_backup: Vec<ConnectionId>,
}

impl LiveNetwork {
    /// Takes a link, a risk or a node down, beside whatever is down already. A node can fail even if the
    /// network has no node failures. What is down already stays so.
    ///
    /// Each connection that is cut switches to the backup for that failure, if it is whole and has room, and
    /// is lost otherwise. It keeps its channels either way. New requests keep off the links that are down
    /// and off the spare channels that are in use. It takes time linear in the connections and channels.
    ///
    /// ```
    /// use lightpath_model::{Failure, Link, Network};
    /// use lightpath_protection::online::{LiveNetwork, LiveOptions, Request};
    ///
    /// let mut builder = Network::builder();
    /// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    /// let north = builder.add_link(Link::new("north", a, b));
    /// builder.add_link(Link::new("south", a, b).with_cost(2.0));
    /// let mut live = LiveNetwork::new(&builder.build()?, &LiveOptions::default())?;
    /// let id = live.provision(&Request::new(a, b))?.id();
    ///
    /// assert_eq!(live.fail(Failure::Link(north))?.switched, [id]);
    /// assert_eq!(live.repair(Failure::Link(north))?.back, [id]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the network has no such link, risk or node.
    pub fn fail(&mut self, failure: Failure) -> Result<Transitions, UnknownFailure> {
        self.fail_together([failure])
    }

    /// As [`fail`](Self::fail), for several failures at the same moment.
    ///
    /// # Errors
    /// If the network lacks one of them. None has then failed.
    pub fn fail_together(
        &mut self,
        failures: impl IntoIterator<Item = Failure>,
    ) -> Result<Transitions, UnknownFailure> {
        let mut down = self.known(failures)?;
        down.extend(self.down());
        Ok(self.change_outage(down))
    }

    /// Ends a failure. A link stays down while another failure takes it down too. Connections go back to
    /// their working paths where those are whole, and lost ones try their backups again.
    ///
    /// # Errors
    /// If the network has no such link, risk or node. One that is not down is no error.
    pub fn repair(&mut self, failure: Failure) -> Result<Transitions, UnknownFailure> {
        self.repair_together([failure])
    }

    /// As [`repair`](Self::repair), for several failures at the same moment.
    ///
    /// # Errors
    /// If the network lacks one of them. None has then been repaired.
    pub fn repair_together(
        &mut self,
        failures: impl IntoIterator<Item = Failure>,
    ) -> Result<Transitions, UnknownFailure> {
        let repaired = self.known(failures)?;
        let down = self.down().iter().copied().filter(|failure| repaired.binary_search(failure).is_err());
        Ok(self.change_outage(down.collect()))
    }

    /// The failures in progress, in ascending order.
    pub fn down(&self) -> &[Failure] {
        &self.outage.failures
    }

    /// The connections in service that have lost their protection: they are on their backup, it is cut,
    /// others are on its spare channels, or they were restored without one. [`reprotect`](Self::reprotect)
    /// mends that.
    pub fn without_backup(&self) -> Vec<ConnectionId> {
        let spare = self.spare_use();
        let lacks_backup = |connection: &&LiveConnection| {
            let is_usable = |backup| !self.outage.cuts(backup) && spare.has_room(connection, backup);
            let has_backups = connection.backups().next().is_some();
            match connection.state {
                ConnectionState::Working => {
                    connection.awaits_backup || has_backups && !connection.backups().any(is_usable)
                }
                ConnectionState::Switched => true,
                ConnectionState::Lost(_) => false,
            }
        };
        let protected = self.connections().filter(|connection| connection.protection != Protection::None);
        protected.filter(lacks_backup).map(LiveConnection::id).collect()
    }

    pub(super) fn spare_use(&self) -> SpareUse<'_> {
        SpareUse::new(self.network(), self.ledger(), self.connections())
    }

    /// The failures in ascending order, if the network has them all.
    fn known(&self, failures: impl IntoIterator<Item = Failure>) -> Result<Vec<Failure>, UnknownFailure> {
        let known = failures.into_iter().map(|failure| check_known(self.network(), failure));
        let mut known = known.collect::<Result<Vec<_>, _>>()?;
        known.sort_unstable();
        Ok(known)
    }

    fn change_outage(&mut self, down: Vec<Failure>) -> Transitions {
        let before: Vec<_> = self.connections().map(|c| (c.state, c.backup_in_use)).collect();
        self.outage = Outage::new(self.network(), down);
        self.leave_what_is_down();
        self.switch_the_lost(|_| true);
        self.close_channels();

        let mut changes = Transitions { without_backup: self.without_backup(), ..Transitions::default() };
        for (connection, (state, backup_in_use)) in self.connections().zip(before) {
            match (state, connection.state) {
                (ConnectionState::Lost(_), ConnectionState::Lost(_)) => {}
                (_, ConnectionState::Lost(cause)) => changes.lost.push((connection.id, cause)),
                (ConnectionState::Working, ConnectionState::Working) => {}
                (ConnectionState::Switched, ConnectionState::Switched)
                    if backup_in_use == connection.backup_in_use => {}
                (_, ConnectionState::Working) => changes.back.push(connection.id),
                (_, ConnectionState::Switched) => changes.switched.push(connection.id),
            }
        }
        changes
    }

    /// Puts each connection on its working path if that is whole. Of the others, those stay on their backup
    /// that are still entitled to it, and the rest are lost until they find room.
    pub(super) fn leave_what_is_down(&mut self) {
        for connection in self.registry.iter_mut() {
            if !self.outage.cuts(connection.working()) {
                connection.state = ConnectionState::Working;
                continue;
            }
            let was_switched = connection.state == ConnectionState::Switched;
            connection.state = match self.outage.entitlements(&self.setting.network, connection) {
                Ok(backups) if was_switched && backups.contains(&connection.backup_in_use) => {
                    ConnectionState::Switched
                }
                Ok(_) => ConnectionState::Lost(LossCause::SpareTaken),
                Err(cause) => ConnectionState::Lost(cause),
            };
        }
    }

    /// Gives the `chosen` among the lost connections, in order, the backup that they are entitled to, where
    /// it has room.
    pub(super) fn switch_the_lost(&mut self, chosen: impl Fn(ConnectionId) -> bool) {
        let network = &self.setting.network;
        let mut spare = SpareUse::new(network, self.books.actual(), self.registry.iter());
        for connection in self.registry.iter_mut() {
            if connection.state == ConnectionState::Lost(LossCause::SpareTaken)
                && chosen(connection.id)
                && let Ok(backups) = self.outage.entitlements(network, connection)
            {
                spare.switch(connection, backups[0]);
            }
        }
    }
}
