//! The ledger of a live network, and what is really on its channels while something is down.
//!
//! A ledger provides for one failure. Under several, or after a release has shrunk what it provides, switched backups
//! can use more than it counts. So during an outage everything that is on is counted here as well: lightpaths that are
//! always on as they are held and released, and shared backups as they are switched.

use std::collections::HashMap;

use lightpath_model::{Channel, FibreId, Lightpath, LinkSet, Network, NodeId, Wavelength};
use lightpath_wavelength::{Chunk, Occupancy};

use crate::ledger::{Ledger, LedgerError, Load, Role};

/// A ledger in which some channels can be *closed*: those of links that are down, and spare ones that are in use.
///
/// As a [`Ledger`] it shows them as lit and not sharable, so every provisioner keeps off them unawares.
#[derive(Clone, Debug)]
pub(super) struct LiveLedger {
    ledger: Box<dyn Ledger>,
    /// `None` while nothing is closed.
    in_use: Option<Box<InUse>>,
}

#[derive(Clone, Debug)]
struct InUse {
    /// The closed channels are the lit ones here.
    closed: Occupancy,
    /// The ledger's occupancy, with the closed channels lit.
    shown: Occupancy,
    /// The units of the switched backups.
    switched: HashMap<Channel, u32>,
    /// The units that are always on, where they are less than a wavelength. Only those leave room for a backup.
    always_on: HashMap<Channel, u32>,
    /// By node: the regenerators of both.
    regenerators: Vec<u32>,
}

/// Whether a lightpath comes or goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Turn {
    On,
    Off,
}

impl Turn {
    /// It saturates, since a strategy may release anything from its own duplicate of the ledger.
    fn apply(self, count: u32, amount: u32) -> u32 {
        if self == Self::On { count.saturating_add(amount) } else { count.saturating_sub(amount) }
    }
}

/// The regenerators that a backup can switch onto.
#[derive(Clone, Copy)]
pub(super) enum Regenerators {
    /// As many as the connections need under one failure, as in the analysis of a plan.
    Needed,
    /// As many as can stand there. They may have been needed by connections that are gone.
    WholePool,
}

impl LiveLedger {
    pub(super) fn new(ledger: Box<dyn Ledger>) -> Self {
        Self { ledger, in_use: None }
    }

    /// Who holds which channel.
    #[inline]
    pub(super) fn actual(&self) -> &dyn Ledger {
        &*self.ledger
    }

    /// What a new request meets.
    #[inline]
    pub(super) fn view(&self) -> &dyn Ledger {
        if self.in_use.is_some() { self } else { &*self.ledger }
    }

    /// The ledger to hold and release in. It takes closed channels too: see [`check_open`](Self::check_open).
    #[inline]
    pub(super) fn view_mut(&mut self) -> &mut dyn Ledger {
        if self.in_use.is_some() { self } else { &mut *self.ledger }
    }

    /// Closes the links that are down, and counts these lightpaths with their rates. No backup is switched then.
    pub(super) fn start_outage<'a>(
        &mut self,
        down: &LinkSet,
        always_on: impl Iterator<Item = (&'a Lightpath, u32)>,
    ) {
        let wavelengths = (0..self.network().wavelength_limit()).map(Wavelength::new);
        let fibres = down.iter().flat_map(|link| link.fibres());
        self.close_only(fibres.flat_map(|fibre| wavelengths.clone().map(move |w| Channel::new(fibre, w))));
        if let Some(in_use) = &mut self.in_use {
            for (path, rate) in always_on {
                in_use.count_always_on(path, rate, Turn::On);
            }
        }
    }

    /// Closes these channels, opens all others, and forgets what is on.
    pub(super) fn close_only(&mut self, channels: impl Iterator<Item = Channel>) {
        let mut channels = channels.peekable();
        self.in_use = channels.peek().is_some().then(|| {
            let (mut closed, mut shown) = (Occupancy::new(self.network()), self.ledger.occupancy().clone());
            for channel in channels {
                closed.light(channel);
                shown.light(channel);
            }
            let regenerators = vec![0; self.network().node_count()];
            Box::new(InUse {
                closed,
                shown,
                switched: HashMap::new(),
                always_on: HashMap::new(),
                regenerators,
            })
        });
    }

    /// Checks that a new lightpath takes no closed channel, and counts on no regenerator that is in use.
    #[inline]
    pub(super) fn check_open(&self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        let Some(InUse { closed, .. }) = self.in_use.as_deref() else { return Ok(()) };
        if let Some(node) =
            path.regenerators(closed.network()).find(|&node| self.is_regenerator_closed(node, load))
        {
            return Err(LedgerError::NoRegenerator(node));
        }
        let first_closed = path.channels(closed.network()).find(|&channel| closed.is_lit(channel));
        first_closed.map_or(Ok(()), |channel| Err(LedgerError::NoRoom(channel)))
    }

    /// Whether a shared backup of this rate has room beside all that is on.
    pub(super) fn can_switch(&self, backup: &Lightpath, rate: u32, regenerators: Regenerators) -> bool {
        let (Some(in_use), network) = (self.in_use.as_deref(), self.network()) else { return true };
        let has_room = |channel| {
            let units =
                [&in_use.switched, &in_use.always_on].map(|units| units.get(&channel).copied().unwrap_or(0));
            units[0] + units[1] <= network.wavelength_capacity() - rate
        };
        let has_regenerator = |node: NodeId| match regenerators {
            Regenerators::Needed => self.regenerators_on(node) < self.ledger.regenerators_at(node),
            Regenerators::WholePool => network.pool(node).holds(self.regenerators_on(node) + 1),
        };
        backup.channels(network).all(has_room) && backup.regenerators(network).all(has_regenerator)
    }

    /// Switches a shared backup that is whole. Its channels are closed for as long as any backup is on them.
    pub(super) fn switch(&mut self, backup: &Lightpath, rate: u32, turn: Turn) {
        let Some(in_use) = self.in_use.as_deref_mut() else { return };
        in_use.count_regenerators(backup, turn);
        for channel in backup.channels(self.ledger.occupancy().network()) {
            if count_units(&mut in_use.switched, channel, rate, turn) > 0 {
                in_use.closed.light(channel);
            } else {
                in_use.closed.darken(channel);
            }
        }
        self.show(backup);
    }

    fn network(&self) -> &Network {
        self.ledger.occupancy().network()
    }

    /// Follows a change of the ledger.
    fn note(&mut self, path: &Lightpath, load: Load<'_>, turn: Turn) {
        if let Some(in_use) = self.in_use.as_deref_mut().filter(|_| is_always_on(load)) {
            in_use.count_always_on(path, load.rate(), turn);
        }
        self.show(path);
    }

    /// Brings what is shown of a lightpath's channels up to date.
    fn show(&mut self, path: &Lightpath) {
        let Some(InUse { closed, shown, .. }) = self.in_use.as_deref_mut() else { return };
        for channel in path.channels(closed.network()) {
            if self.ledger.occupancy().is_lit(channel) || closed.is_lit(channel) {
                shown.light(channel);
            } else {
                shown.darken(channel);
            }
        }
    }

    fn regenerators_on(&self, node: NodeId) -> usize {
        self.in_use
            .as_ref()
            .and_then(|in_use| in_use.regenerators.get(node.index()))
            .map_or(0, |&count| count as usize)
    }

    /// The wavelengths of a chunk that are not closed, by fibre.
    fn open(&self, chunk: Chunk) -> &[u64] {
        self.in_use.as_ref().map_or(&[], |in_use| in_use.closed.free_everywhere(chunk))
    }
}

impl InUse {
    fn count_always_on(&mut self, path: &Lightpath, rate: u32, turn: Turn) {
        self.count_regenerators(path, turn);
        if rate < self.closed.network().wavelength_capacity() {
            for channel in path.channels(self.closed.network()) {
                count_units(&mut self.always_on, channel, rate, turn);
            }
        }
    }

    fn count_regenerators(&mut self, path: &Lightpath, turn: Turn) {
        for node in path.regenerators(self.closed.network()) {
            let count = &mut self.regenerators[node.index()];
            *count = turn.apply(*count, 1);
        }
    }
}

/// Returns the units that the channel has then.
fn count_units(units: &mut HashMap<Channel, u32>, channel: Channel, rate: u32, turn: Turn) -> u32 {
    let units = units.entry(channel).or_default();
    *units = turn.apply(*units, rate);
    *units
}

fn is_always_on(load: Load<'_>) -> bool {
    !matches!(load.role(), Role::Shared(_))
}

impl Ledger for LiveLedger {
    fn occupancy(&self) -> &Occupancy {
        self.in_use.as_ref().map_or(self.ledger.occupancy(), |in_use| &in_use.shown)
    }

    fn hold(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        let is_used_up = |&node: &NodeId| !self.network().pool(node).holds(self.regenerators_on(node) + 1);
        if is_always_on(load)
            && let Some(node) = path.regenerators(self.network()).find(is_used_up)
        {
            return Err(LedgerError::NoRegenerator(node));
        }
        self.ledger.hold(path, load).map(|()| self.note(path, load, Turn::On))
    }

    fn release(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        self.ledger.release(path, load).map(|()| self.note(path, load, Turn::Off))
    }

    fn may_share(&self, load: Load<'_>, chunk: Chunk) -> bool {
        self.ledger.may_share(load, chunk)
    }

    fn shared_along(&self, load: Load<'_>, chunk: Chunk, fibres: &[FibreId], shared: &mut [u64]) {
        self.ledger.shared_along(load, chunk, fibres, shared);
        for (word, fibre) in shared.iter_mut().zip(fibres) {
            *word &= self.open(chunk).get(fibre.index()).unwrap_or(&u64::MAX);
        }
    }

    fn shared_everywhere(&self, load: Load<'_>, chunk: Chunk, shared: &mut [u64]) {
        self.ledger.shared_everywhere(load, chunk, shared);
        for (word, open) in shared.iter_mut().zip(self.open(chunk)) {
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
        self.ledger.regenerators_at(node).max(self.regenerators_on(node))
    }

    fn shares_regenerator(&self, node: NodeId, load: Load<'_>) -> bool {
        self.ledger.shares_regenerator(node, load)
    }

    fn is_regenerator_closed(&self, node: NodeId, load: Load<'_>) -> bool {
        let needed =
            self.ledger.regenerators_at(node) + usize::from(!self.ledger.shares_regenerator(node, load));
        !is_always_on(load) && self.regenerators_on(node) >= needed
    }
}
