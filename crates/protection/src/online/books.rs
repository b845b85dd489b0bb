//! The ledger of a live network, and how it looks to a new request while something is down.

use lightpath_model::{Channel, FibreId, Lightpath, Network, NodeId};
use lightpath_wavelength::{Band, Occupancy};

use crate::ledger::{Ledger, LedgerError, Load};

/// A ledger in which some channels can be *closed*: they stay in the books, but no new lightpath gets them.
///
/// As a [`Ledger`] it shows them as lit and not sharable, so every provisioner keeps off them unawares.
#[derive(Clone, Debug)]
pub(super) struct Books {
    ledger: Box<dyn Ledger>,
    closure: Option<Box<Closure>>,
}

#[derive(Clone, Debug)]
struct Closure {
    /// The closed channels are the lit ones here.
    closed: Occupancy,
    /// The ledger's occupancy, with the closed channels lit.
    shown: Occupancy,
    /// The regenerators that switched backups use beyond what the ledger counts.
    overdrawn: Vec<(NodeId, usize)>,
}

impl Books {
    pub(super) fn new(ledger: Box<dyn Ledger>) -> Self {
        Self { ledger, closure: None }
    }

    /// The true books.
    #[inline]
    pub(super) fn actual(&self) -> &dyn Ledger {
        &*self.ledger
    }

    /// What a new request meets.
    #[inline]
    pub(super) fn view(&self) -> &dyn Ledger {
        if self.closure.is_some() { self } else { &*self.ledger }
    }

    /// The books to hold and release in. They take closed channels too: see [`check_open`](Self::check_open).
    #[inline]
    pub(super) fn view_mut(&mut self) -> &mut dyn Ledger {
        if self.closure.is_some() { self } else { &mut *self.ledger }
    }

    /// Closes these channels, and opens all others. Pools are overdrawn only while some are closed.
    pub(super) fn close_only(
        &mut self,
        network: &Network,
        channels: impl Iterator<Item = Channel>,
        overdrawn: Vec<(NodeId, usize)>,
    ) {
        let mut channels = channels.peekable();
        self.closure = channels.peek().is_some().then(|| {
            let mut closure = Closure {
                closed: Occupancy::new(network),
                shown: self.ledger.occupancy().clone(),
                overdrawn,
            };
            for channel in channels {
                closure.closed.light(channel);
                closure.shown.light(channel);
            }
            Box::new(closure)
        });
    }

    /// Checks that a new lightpath takes no closed channel, and no regenerator that is in use.
    #[inline]
    pub(super) fn check_open(&self, path: &Lightpath) -> Result<(), LedgerError> {
        let Some(Closure { closed, overdrawn, .. }) = self.closure.as_deref() else { return Ok(()) };
        let is_used_up = |&node: &NodeId| {
            overdrawn.iter().any(|&(other, _)| other == node)
                && !closed.network().pool(node).holds(self.regenerators_at(node) + 1)
        };
        if let Some(node) = path.regenerators(closed.network()).find(is_used_up) {
            return Err(LedgerError::NoRegenerator(node));
        }
        let first_closed = path.channels(closed.network()).find(|&channel| closed.is_lit(channel));
        first_closed.map_or(Ok(()), |channel| Err(LedgerError::NoRoom(channel)))
    }

    /// Brings what is shown of a lightpath's channels up to date.
    fn show(&mut self, path: &Lightpath) {
        let Some(Closure { closed, shown, .. }) = self.closure.as_deref_mut() else { return };
        for channel in path.channels(closed.network()) {
            if self.ledger.occupancy().is_lit(channel) {
                shown.light(channel);
            } else if !closed.is_lit(channel) {
                shown.darken(channel);
            }
        }
    }

    fn overdrawn_by(&self, node: NodeId) -> usize {
        let mut pools = self.closure.iter().flat_map(|closure| &closure.overdrawn);
        pools.find(|&&(other, _)| other == node).map_or(0, |&(_, count)| count)
    }

    /// The wavelengths of a band that are not closed, by fibre.
    fn open(&self, band: Band) -> &[u64] {
        self.closure.as_ref().map_or(&[], |closure| closure.closed.free_everywhere(band))
    }
}

impl Ledger for Books {
    fn occupancy(&self) -> &Occupancy {
        self.closure.as_ref().map_or(self.ledger.occupancy(), |closure| &closure.shown)
    }

    fn hold(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        self.ledger.hold(path, load).map(|()| self.show(path))
    }

    fn release(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        self.ledger.release(path, load).map(|()| self.show(path))
    }

    fn may_share(&self, load: Load<'_>, band: Band) -> bool {
        self.ledger.may_share(load, band)
    }

    fn shared_along(&self, load: Load<'_>, band: Band, fibres: &[FibreId], shared: &mut [u64]) {
        self.ledger.shared_along(load, band, fibres, shared);
        for (word, fibre) in shared.iter_mut().zip(fibres) {
            *word &= self.open(band).get(fibre.index()).unwrap_or(&u64::MAX);
        }
    }

    fn shared_everywhere(&self, load: Load<'_>, band: Band, shared: &mut [u64]) {
        self.ledger.shared_everywhere(load, band, shared);
        for (word, open) in shared.iter_mut().zip(self.open(band)) {
            *word &= open;
        }
    }

    fn duplicate(&self) -> Box<dyn Ledger> {
        Box::new(self.clone())
    }

    fn strain(&self) -> f64 {
        self.ledger.strain()
    }

    fn added_strain(&self, path: &Lightpath, load: Load<'_>) -> f64 {
        self.ledger.added_strain(path, load)
    }

    fn has_room_for_both(&self, channel: Channel, working: Load<'_>, backup: Load<'_>) -> bool {
        self.ledger.has_room_for_both(channel, working, backup)
    }

    fn regenerators(&self) -> usize {
        self.ledger.regenerators()
    }

    fn regenerators_at(&self, node: NodeId) -> usize {
        self.ledger.regenerators_at(node) + self.overdrawn_by(node)
    }

    fn shares_regenerator(&self, node: NodeId, load: Load<'_>) -> bool {
        self.overdrawn_by(node) == 0 && self.ledger.shares_regenerator(node, load)
    }
}
