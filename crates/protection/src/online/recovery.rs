//! New backups and new routes for the connections that a failure has hurt.

use super::error::{ProvisionError, RecoveryError};
use super::live::LiveNetwork;
use super::request::Request;
use super::state::{ConnectionId, ConnectionState, LiveConnection, PlacementFigures};
use crate::placing::{Placement, PlacementError};

/// A new place that the ledger holds, if one was found.
type Found = Result<Option<(Placement, PlacementFigures)>, ProvisionError>;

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
        let stays = connection.state() == ConnectionState::Working;
        self.relocate(connection.clone(), |live, request| {
            let (mut admission, _) = live.open(request);
            let placement = admission.complete_by(|completion| {
                _ = if stays {
                    completion.offer_in_service(&carrier)
                } else {
                    completion.offer_lightpath(&carrier)
                };
            });
            admission.check_strategies()?;
            match placement {
                Some(placement) => live.hold(request, placement).map(Some).map_err(ProvisionError::Misplaced),
                None if stays => Ok(None),
                None => live.hold_proposal(request),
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
        let connection = self.connection(id).ok_or(RecoveryError::NotLive(id))?.clone();
        if connection.active_path().is_some() {
            return Err(RecoveryError::NotLost(id));
        }
        if self.state.try_own_backup(id) {
            return Ok(self.state.connections().entry(id));
        }
        self.relocate(connection, |live, request| match live.hold_proposal(request)? {
            None => live.hold_bare(request),
            found => Ok(found),
        })
    }

    /// Gives up a connection's channels, lets `find` hold new ones, and takes the old ones back if it does not.
    /// The provisioner hears of it only if it moves.
    fn relocate(
        &mut self,
        old: LiveConnection,
        find: impl FnOnce(&mut Self, &Request) -> Found,
    ) -> Result<&LiveConnection, RecoveryError> {
        self.state.lift(&old)?;
        match find(self, old.request()) {
            Ok(Some((placement, figures))) => {
                self.keep_draws();
                Ok(self.note_move(old.id(), placement, figures))
            }
            nothing => {
                self.state.put_back(&old)?;
                Err(nothing.err().map_or(RecoveryError::NoRoom(old.id()), RecoveryError::Provision))
            }
        }
    }

    fn hold_proposal(&mut self, request: &Request) -> Found {
        let Some(placement) = self.ask_provisioner(request)? else { return Ok(None) };
        let is_open = self.state.check_open(request, self.config.protection_of(request), &placement);
        let held = is_open.map_err(PlacementError::from).and_then(|()| self.hold(request, placement));
        held.map(Some).map_err(|error| ProvisionError::strategy(self.provisioner.name(), error))
    }

    /// Holds the cheapest working path with no backup, whatever the request's `mcfp`.
    fn hold_bare(&mut self, request: &Request) -> Found {
        let Some(working) = self.open(request).0.cheapest_working() else { return Ok(None) };
        let held = self.hold(&request.clone().with_mcfp(1.0), Placement::new(working));
        held.map(Some).map_err(ProvisionError::Misplaced)
    }

    /// It takes closed channels too. The built-in searches keep off those by themselves.
    fn hold(
        &mut self,
        request: &Request,
        placement: Placement,
    ) -> Result<(Placement, PlacementFigures), PlacementError> {
        let figures = self.examine(request, &placement)?;
        let (rate, protection) = (request.rate_in(self.network()), self.config.protection_of(request));
        placement.hold(self.state.ledger_for_move(), rate, protection)?;
        Ok((placement, figures))
    }
}
