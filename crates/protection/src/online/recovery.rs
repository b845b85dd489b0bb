//! New backups and new routes for the connections that a failure has hurt.

use lightpath_model::{LossCause, Protection};

use super::connection::{ConnectionId, ConnectionState, LiveConnection};
use super::error::{ProvisionError, RecoveryError};
use super::live::{Held, LiveNetwork};
use crate::placing::Placement;

/// A place for a connection whose old one has been given up.
enum Found {
    /// It is held, and protects the connection as it asks.
    Protected(Placement, Held),
    /// It is held, and has no backup though it needs one.
    Bare(Placement, Held),
}

impl LiveNetwork {
    /// Gives a connection in service a new backup, on links that are up. It keeps its id.
    ///
    /// A connection on its working path stays there. One that has switched makes its backup its new working
    /// path, or moves to where the provisioner proposes if other backups have a claim on those channels.
    ///
    /// # Errors
    /// If it is not live or is lost, or there is no room. Nothing has changed.
    pub fn reprotect(&mut self, id: ConnectionId) -> Result<&LiveConnection, RecoveryError> {
        let connection = self.connection(id).ok_or(RecoveryError::NotLive(id))?;
        let carrier = connection.active_path().ok_or(RecoveryError::Lost(id))?.clone();
        self.relocate(id, |live, old| {
            let stays = old.state == ConnectionState::Working;
            let (mut admission, _) = live.open(&old.request);
            let placement = admission.complete_by(|completion| {
                _ = if stays {
                    completion.offer_in_service(&carrier)
                } else {
                    completion.offer_lightpath(&carrier)
                };
            });
            admission.check_strategies()?;
            match placement {
                Some(placement) => live.hold_found(old, placement).map(Some),
                None if stays => Ok(None),
                None => live.hold_proposal(old),
            }
        })
    }

    /// Brings a lost connection back into service. It keeps its id.
    ///
    /// It switches to its own backup if that has room by now, and otherwise moves to where the provisioner
    /// proposes. If what is up holds no protected place, it takes the cheapest route alone. It is then
    /// [without a backup](Self::without_backup), and a snapshot is best effort, until it is
    /// [reprotected](Self::reprotect).
    ///
    /// # Errors
    /// If it is not live or not lost, or there is no room. Nothing has changed.
    pub fn restore(&mut self, id: ConnectionId) -> Result<&LiveConnection, RecoveryError> {
        let state =
            |live: &Self| live.connection(id).map(LiveConnection::state).ok_or(RecoveryError::NotLive(id));
        if !matches!(state(self)?, ConnectionState::Lost(_)) {
            return Err(RecoveryError::NotLost(id));
        }
        self.switch_the_lost(|other| other == id);
        if state(self)? == ConnectionState::Switched {
            self.close_channels();
            return self.connection(id).ok_or(RecoveryError::NotLive(id));
        }
        self.relocate(id, |live, old| match live.hold_proposal(old)? {
            None => live.hold_bare(old),
            found => Ok(found),
        })
    }

    /// Gives up a connection's channels, lets `find` hold new ones, and takes the old ones back if it does not.
    fn relocate(
        &mut self,
        id: ConnectionId,
        find: impl FnOnce(&mut Self, &LiveConnection) -> Result<Option<Found>, ProvisionError>,
    ) -> Result<&LiveConnection, RecoveryError> {
        let old = self.connection(id).ok_or(RecoveryError::NotLive(id))?.clone();
        let network = self.network().clone();
        old.release(self.books.view_mut(), &network)?;
        self.set_state(id, ConnectionState::Lost(LossCause::Unprotected));
        self.provisioner.released(&old);

        let (placement, held, awaits_backup) = match find(self, &old) {
            Ok(Some(Found::Protected(placement, held))) => (placement, held, false),
            Ok(Some(Found::Bare(placement, held))) => (placement, held, true),
            nothing => {
                old.hold(self.books.view_mut(), &network)?;
                self.set_state(id, old.state);
                self.provisioner.admitted(&old);
                return Err(nothing.err().map_or(RecoveryError::NoRoom(id), RecoveryError::Provision));
            }
        };
        let connection = self.registry.get_mut(id).ok_or(RecoveryError::NotLive(id))?;
        connection.move_to(placement, &network);
        connection.awaits_backup = awaits_backup;
        held.note_in(connection);
        self.provisioner.admitted(connection);
        Ok(connection)
    }

    fn set_state(&mut self, id: ConnectionId, state: ConnectionState) {
        let Some(connection) = self.registry.get_mut(id) else { return };
        if [std::mem::replace(&mut connection.state, state), state].contains(&ConnectionState::Switched) {
            self.close_channels();
        }
    }

    fn hold_proposal(&mut self, old: &LiveConnection) -> Result<Option<Found>, ProvisionError> {
        let Some(placement) = self.ask_provisioner(&old.request)? else { return Ok(None) };
        match self.check_open(&placement).and_then(|()| self.hold(&old.request, &placement)) {
            Ok(held) => Ok(Some(Found::Protected(placement, held))),
            Err(error) => Err(ProvisionError::strategy(self.provisioner.name(), error)),
        }
    }

    /// Holds what the built-in searches have found, which keep off closed channels by themselves.
    fn hold_found(&mut self, old: &LiveConnection, placement: Placement) -> Result<Found, ProvisionError> {
        let held = self.hold(&old.request, &placement).map_err(ProvisionError::Misplaced)?;
        Ok(Found::Protected(placement, held))
    }

    fn hold_bare(&mut self, old: &LiveConnection) -> Result<Option<Found>, ProvisionError> {
        let Some(working) = self.open(&old.request).0.cheapest_working() else { return Ok(None) };
        let (placement, network) = (Placement::new(working), self.network());
        let lost: f64 =
            placement.unprotected(network).iter().map(|&failure| network.failure_weight(failure)).sum();
        let is_enough =
            old.protection == Protection::None || lost <= network.allowed_exposure(old.request.mcfp());
        let held =
            self.hold(&old.request.clone().with_mcfp(1.0), &placement).map_err(ProvisionError::Misplaced)?;
        Ok(Some(if is_enough { Found::Protected(placement, held) } else { Found::Bare(placement, held) }))
    }
}
