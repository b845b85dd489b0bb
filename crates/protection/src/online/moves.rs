//! Moving connections that are in service.

use lightpath_model::Channel;

use super::error::{MoveError, ProvisionError};
use super::live::LiveNetwork;
use super::request::Request;
use super::state::{ConnectionId, ConnectionState, LiveConnection, PlacementFigures};
use crate::ledger::{Accounting, LedgerStep, make_before_break, take_steps};
use crate::placing::{Placement, PlacementError};

/// A new place for a live connection.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    id: ConnectionId,
    to: Placement,
}

/// The moves that make room for a request, and its place after them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clearance {
    /// In the order in which they are to be [applied](LiveNetwork::apply).
    pub moves: Vec<Move>,
    /// Where the request is then to be [placed](LiveNetwork::place).
    pub placement: Placement,
}

impl Move {
    /// This connection to this place.
    pub fn new(id: ConnectionId, to: Placement) -> Self {
        Self { id, to }
    }

    /// The connection.
    pub fn id(&self) -> ConnectionId {
        self.id
    }

    /// Where it goes.
    pub fn to(&self) -> &Placement {
        &self.to
    }
}

impl LiveNetwork {
    /// Moves a connection without a break in service: a new working path or dedicated backup must have room
    /// while the old one is still lit. A shared backup is only a reservation, and is exchanged in one step. The
    /// connection keeps its id.
    ///
    /// # Errors
    /// If it is not live, is not on its working path or has several backups, or if the place does not suit it or
    /// has no such room. Nothing has changed.
    pub fn apply(&mut self, planned: &Move) -> Result<(), MoveError> {
        let Move { id, to: new } = planned;
        let connection = self.connection(*id).ok_or(MoveError::NotLive(*id))?;
        let old = self.movable_placement(connection).ok_or(MoveError::Immovable(*id))?;
        let (request, protection) = (connection.request().clone(), connection.protection());
        let (rate, figures) = (request.rate_in(self.network()), self.examine_new(&request, new)?);
        let [from, to] = [&old, new].map(|place| Vec::from_iter(place.loads(rate, protection)));
        make_before_break(self.state.ledger_for_move(), &from, &to).map_err(PlacementError::from)?;
        self.note_move(*id, new.clone(), figures);
        Ok(())
    }

    /// Gives all these connections their new places at the same moment, or changes nothing.
    pub(crate) fn move_all(&mut self, moves: &[Move]) -> Result<(), MoveError> {
        let mut olds = Vec::new();
        for Move { id, to } in moves {
            let connection = self.connection(*id).ok_or(MoveError::NotLive(*id))?;
            let old = self.movable_placement(connection).ok_or(MoveError::Immovable(*id))?;
            let (request, protection) = (connection.request().clone(), connection.protection());
            olds.push((old, request.rate_in(self.network()), protection, self.examine_new(&request, to)?));
        }
        let releases = olds.iter().flat_map(|(old, rate, protection, _)| old.loads(*rate, *protection));
        let holds = olds
            .iter()
            .zip(moves)
            .flat_map(|((_, rate, protection, _), new)| new.to.loads(*rate, *protection));
        let steps = releases.map(LedgerStep::Release).chain(holds.map(LedgerStep::Hold));
        take_steps(self.state.ledger_for_move(), steps).map_err(PlacementError::from)?;
        for ((.., figures), new) in olds.into_iter().zip(moves) {
            self.note_move(new.id, new.to.clone(), figures);
        }
        Ok(())
    }

    /// The place of a connection that is on its working path, with at most one backup, and keeps its `mcfp`.
    pub(crate) fn movable_placement(&self, connection: &LiveConnection) -> Option<Placement> {
        if connection.state() != ConnectionState::Working
            || connection.misses_mcfp(self.network())
            || connection.backups().count() > 1
        {
            return None;
        }
        let placement = Placement::new(connection.working().clone());
        let Some(backup) = connection.backups().next() else { return Some(placement) };
        let mut protected = Vec::new();
        self.network().failures_hitting(connection.working().route(), &mut protected);
        protected.retain(|&failure| connection.backup_under(failure).is_some());
        (!protected.is_empty()).then(|| placement.with_backup(backup.clone(), &protected))
    }

    /// Where the provisioner would place a request if these channels were closed. Nothing may be down.
    pub(crate) fn propose_off(
        &mut self,
        request: &Request,
        closed: impl Iterator<Item = Channel>,
    ) -> Result<Option<Placement>, ProvisionError> {
        self.state.hide_only(closed);
        let proposal = self.ask_provisioner(request);
        self.state.hide_only(std::iter::empty());
        proposal
    }

    pub(crate) fn accounting(&self) -> &dyn Accounting {
        &*self.config.accounting
    }

    /// Gives a live connection the place that the ledger now holds for it, and tells the provisioner.
    pub(super) fn note_move(
        &mut self,
        id: ConnectionId,
        to: Placement,
        figures: PlacementFigures,
    ) -> &LiveConnection {
        self.provisioner.released(self.state.connections().entry(id));
        self.state.settle(id, to, figures);
        self.announce(id)
    }
}
