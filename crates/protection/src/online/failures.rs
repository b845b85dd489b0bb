//! Cutting and repairing a live network.

use lightpath_model::{Failure, LossCause};

use super::error::UnknownFailure;
use super::live::LiveNetwork;
use super::state::{ConnectionId, ConnectionState, LiveConnection};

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
        self.state.failures()
    }

    /// The connections in service that have lost their protection: they are on their backup, it is cut,
    /// others are on its spare channels, or they were restored without one. [`reprotect`](Self::reprotect)
    /// mends that.
    pub fn without_backup(&self) -> Vec<ConnectionId> {
        self.connections()
            .filter(|connection| self.state.lacks_backup(connection))
            .map(LiveConnection::id)
            .collect()
    }

    /// The failures in ascending order, if the network has them all. A node may fail even if no plan provides for that.
    fn known(&self, failures: impl IntoIterator<Item = Failure>) -> Result<Vec<Failure>, UnknownFailure> {
        let is_unknown = |&failure: &Failure| match failure {
            Failure::Node(node) => self.network().node(node).is_none(),
            _ => self.network().failure_id(failure).is_none(),
        };
        let mut failures = Vec::from_iter(failures);
        if let Some(failure) = failures.iter().copied().find(is_unknown) {
            return Err(UnknownFailure { failure });
        }
        failures.sort_unstable();
        Ok(failures)
    }

    fn change_outage(&mut self, down: Vec<Failure>) -> Transitions {
        let whereabouts = |connection: &LiveConnection| (connection.state(), connection.backup_in_use());
        let before: Vec<_> = self.connections().map(whereabouts).collect();
        self.state.set_failures(down);

        let mut changes = Transitions { without_backup: self.without_backup(), ..Transitions::default() };
        for (connection, before) in self.connections().zip(before) {
            match (before.0, connection.state()) {
                _ if before == whereabouts(connection) => {}
                (ConnectionState::Lost(_), ConnectionState::Lost(_)) => {}
                (_, ConnectionState::Lost(cause)) => changes.lost.push((connection.id(), cause)),
                (_, ConnectionState::Working) => changes.back.push(connection.id()),
                (_, ConnectionState::Switched) => changes.switched.push(connection.id()),
            }
        }
        changes
    }
}
