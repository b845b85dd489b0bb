//! The connections of a live network, the channels that they hold, and the failures in progress.
//!
//! These must agree at all times, so [`LiveState`] owns them all, and nothing outside this folder can change one.
//! It keeps three things true:
//!
//! - The ledger holds exactly the lightpaths of the connections.
//! - A connection is on its working path exactly if that is whole. Otherwise it is on a backup that it is entitled
//!   to, or lost.
//! - What is on fits every channel and every pool.

mod connection;
mod ledger;
mod outage;
mod outage_note;
mod registry;

use lightpath_model::{Channel, Failure, LinkSet, Network, Protection};

pub use self::connection::{ConnectionId, ConnectionState, LiveConnection};
pub(super) use self::connection::{PlacementFigures, Planned};
use self::ledger::{LiveLedger, Turn};
use self::registry::Registry;
use super::request::Request;
use crate::ledger::{Ledger, LedgerError};
use crate::placing::Placement;

#[derive(Clone, Debug)]
pub(super) struct LiveState {
    network: Network,
    ledger: LiveLedger,
    registry: Registry,
    /// In ascending order.
    failures: Vec<Failure>,
    down: LinkSet,
}

impl LiveState {
    pub(super) fn new(network: &Network, ledger: Box<dyn Ledger>) -> Self {
        let (ledger, registry) = (LiveLedger::new(ledger), Registry::new());
        Self { network: network.clone(), ledger, registry, failures: Vec::new(), down: LinkSet::new() }
    }

    #[inline]
    pub(super) fn connections(&self) -> &Registry {
        &self.registry
    }

    pub(super) fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// The links to keep off, if anything has failed.
    #[inline]
    pub(super) fn down(&self) -> Option<&LinkSet> {
        (!self.failures.is_empty()).then_some(&self.down)
    }

    /// Who holds which channel.
    #[inline]
    pub(super) fn ledger(&self) -> &dyn Ledger {
        self.ledger.actual()
    }

    /// The ledger as a new request meets it.
    #[inline]
    pub(super) fn view(&self) -> &dyn Ledger {
        self.ledger.view()
    }

    /// Checks that a placement keeps off the links that are down, and the spare channels and regenerators in use.
    #[inline(always)]
    pub(super) fn check_open(
        &self,
        request: &Request,
        protection: Protection,
        placement: &Placement,
    ) -> Result<(), LedgerError> {
        if self.failures.is_empty() {
            return Ok(());
        }
        let mut loads = placement.loads(request.rate_in(&self.network), protection);
        loads.try_for_each(|(path, load)| self.ledger.check_open(path, load))
    }

    /// Holds a placement, and sets a connection up there. The placement is left with anything.
    #[inline(always)]
    pub(super) fn admit(
        &mut self,
        request: &Request,
        protection: Protection,
        placement: &mut Placement,
        figures: PlacementFigures,
    ) -> Result<ConnectionId, LedgerError> {
        placement.hold(self.ledger.view_mut(), request.rate_in(&self.network), protection)?;
        let connection = self.registry.add(request, protection, figures);
        connection.placement.take_from(placement);
        Ok(connection.id)
    }

    /// Holds a connection of a plan, and sets it up. Nothing may be down.
    pub(super) fn admit_planned(
        &mut self,
        request: &Request,
        protection: Protection,
        planned: Planned,
        figures: PlacementFigures,
    ) -> Result<(), LedgerError> {
        self.ledger.view_mut().hold_connection(
            &planned.connection,
            request.rate_in(&self.network),
            protection,
        )?;
        let connection = self.registry.add(request, protection, figures);
        (connection.placement, connection.planned) = (Placement::default(), Some(Box::new(planned)));
        Ok(())
    }

    /// Makes sure that no new id reads like one of these names.
    pub(super) fn skip_ids<'a>(&mut self, names: impl Iterator<Item = &'a str>) {
        self.registry.skip_ids(names);
    }

    /// Takes a connection down, and shows it to `on_leaving` first. It returns whether that id was live.
    #[inline(always)]
    pub(super) fn release(
        &mut self,
        id: ConnectionId,
        on_leaving: impl FnOnce(&LiveConnection),
    ) -> Result<bool, LedgerError> {
        let Some(connection) = self.registry.get(id) else { return Ok(false) };
        turn(&mut self.ledger, &self.network, connection, Turn::Off)?;
        on_leaving(connection);
        self.registry.remove(id);
        Ok(true)
    }

    /// Frees the channels of a live connection for a search. [`put_back`](Self::put_back) or
    /// [`settle`](Self::settle) must follow.
    pub(super) fn lift(&mut self, connection: &LiveConnection) -> Result<(), LedgerError> {
        turn(&mut self.ledger, &self.network, connection, Turn::Off)
    }

    /// Undoes [`lift`](Self::lift).
    pub(super) fn put_back(&mut self, connection: &LiveConnection) -> Result<(), LedgerError> {
        turn(&mut self.ledger, &self.network, connection, Turn::On)
    }

    /// The ledger, to exchange the lightpaths of a connection that is lifted or on its working path.
    /// [`settle`](Self::settle) must follow.
    pub(super) fn ledger_for_move(&mut self) -> &mut dyn Ledger {
        self.ledger.view_mut()
    }

    /// Puts a connection on the working path of a placement that the ledger holds in place of its lightpaths.
    pub(super) fn settle(&mut self, id: ConnectionId, placement: Placement, figures: PlacementFigures) {
        if let Some(connection) = self.registry.get_mut(id) {
            connection.move_to(placement, figures, &self.network);
        }
    }

    /// Hides these channels from the [`view`](Self::view), and no others. Nothing may be down, and no lightpath may
    /// come or go until none is hidden again.
    pub(super) fn hide_only(&mut self, channels: impl Iterator<Item = Channel>) {
        debug_assert!(self.failures.is_empty());
        self.ledger.close_only(channels);
    }
}

/// Holds or releases the lightpaths of a connection, and with them the spare channels that it is on.
#[inline(always)]
fn turn(
    ledger: &mut LiveLedger,
    network: &Network,
    connection: &LiveConnection,
    turn: Turn,
) -> Result<(), LedgerError> {
    match turn {
        Turn::On => connection.hold(ledger.view_mut(), network)?,
        Turn::Off => connection.release(ledger.view_mut(), network)?,
    }
    if let Some(backup) = connection.spare_in_use() {
        ledger.switch(backup, connection.request.rate_in(network), turn);
    }
    Ok(())
}
