//! Who is on which lightpath while something is down.
//!
//! It goes by the rules of [`FailureAnalysis`](lightpath_model::FailureAnalysis). Under one planned failure the ledger
//! has room for all who are entitled to a backup. Under several, spare channels and regenerators go to those who have
//! them already, and then in the order of the connections.

use lightpath_model::{Failure, Lightpath, LossCause, Protection, choose_backup};

use super::LiveState;
use super::connection::{ConnectionId, ConnectionState, LiveConnection};
use super::ledger::{Regenerators, Turn};

impl LiveState {
    /// Makes these the failures in progress, and moves the traffic to suit.
    pub(in crate::online) fn set_failures(&mut self, failures: Vec<Failure>) {
        self.leave_what_is_down(failures);
        for id in self.registry.ids() {
            self.try_own_backup(id);
        }
    }

    /// Switches a lost connection to the backup that it is entitled to if that has room, and returns whether it did.
    pub(in crate::online) fn try_own_backup(&mut self, id: ConnectionId) -> bool {
        let lost =
            self.registry.get(id).filter(|lost| lost.state == ConnectionState::Lost(LossCause::SpareTaken));
        let backup = lost.and_then(|lost| self.entitlement(lost, None).ok());
        backup.is_some_and(|backup| self.switch(id, backup, Regenerators::Needed))
    }

    /// Whether a connection is in service, and has no backup that could take over as it should.
    pub(in crate::online) fn lacks_backup(&self, connection: &LiveConnection) -> bool {
        let is_usable =
            |backup| self.is_whole(backup) && self.has_room(connection, backup, Regenerators::Needed);
        let has_backups = connection.backups().next().is_some();
        match connection.state {
            _ if connection.protection == Protection::None => false,
            ConnectionState::Working => {
                connection.awaits_backup || has_backups && !connection.backups().any(is_usable)
            }
            ConnectionState::Switched => true,
            ConnectionState::Lost(_) => false,
        }
    }

    /// Puts each connection on its working path if that is whole. Of the others, those stay on their backup
    /// that are still entitled to it, and the rest are lost until they find room.
    pub(super) fn leave_what_is_down(&mut self, mut failures: Vec<Failure>) {
        failures.sort_unstable();
        failures.dedup();
        self.down = failures.iter().flat_map(|failure| failure.links(&self.network)).collect();
        self.failures = failures;
        let states: Vec<_> =
            self.registry.iter().map(|connection| self.state_without_switching(connection)).collect();
        for (connection, state) in self.registry.iter_mut().zip(states) {
            connection.state = state;
        }

        let rate_of = |connection: &LiveConnection| connection.request.rate_in(&self.network);
        let always_on = self.registry.iter().flat_map(|c| c.always_on().map(move |path| (path, rate_of(c))));
        self.ledger.start_outage(&self.down, always_on);
        for connection in self.registry.iter() {
            if let Some(backup) = connection.spare_in_use() {
                self.ledger.switch(backup, rate_of(connection), Turn::On);
            }
        }
    }

    /// The position of the backup that a cut connection is entitled to: `in_use` if it may stay there.
    pub(super) fn entitlement(
        &self,
        connection: &LiveConnection,
        in_use: Option<usize>,
    ) -> Result<usize, LossCause> {
        let (working, backup_under) =
            (connection.working().route(), |id| connection.backup_position_under(id));
        let calls =
            self.failures.iter().flat_map(|failure| failure.calls(&self.network, working, backup_under));
        let is_whole =
            |position| connection.backups().nth(position).is_some_and(|backup| self.is_whole(backup));
        choose_backup(calls, in_use, is_whole)
    }

    /// Switches a lost connection to the backup at `position` if that has room, and returns whether it did.
    pub(super) fn switch(&mut self, id: ConnectionId, position: usize, regenerators: Regenerators) -> bool {
        let has_room = |lost: &LiveConnection| {
            lost.backups().nth(position).is_some_and(|backup| self.has_room(lost, backup, regenerators))
        };
        let has_room = self.registry.get(id).is_some_and(has_room);
        let Some(connection) = self.registry.get_mut(id).filter(|_| has_room) else { return false };
        (connection.state, connection.backup_in_use) = (ConnectionState::Switched, position);
        if let Some(backup) = connection.spare_in_use() {
            self.ledger.switch(backup, connection.request.rate_in(&self.network), Turn::On);
        }
        true
    }

    fn state_without_switching(&self, connection: &LiveConnection) -> ConnectionState {
        if self.is_whole(connection.working()) {
            return ConnectionState::Working;
        }
        let in_use = connection.backup_in_use();
        match self.entitlement(connection, in_use) {
            Ok(backup) if in_use == Some(backup) => ConnectionState::Switched,
            Ok(_) => ConnectionState::Lost(LossCause::SpareTaken),
            Err(cause) => ConnectionState::Lost(cause),
        }
    }

    /// A dedicated backup always has.
    fn has_room(&self, connection: &LiveConnection, backup: &Lightpath, regenerators: Regenerators) -> bool {
        connection.protection != Protection::Shared
            || self.ledger.can_switch(backup, connection.request.rate_in(&self.network), regenerators)
    }

    fn is_whole(&self, path: &Lightpath) -> bool {
        !path.route().links().any(|link| self.down.contains(link))
    }
}
