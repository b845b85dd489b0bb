//! A plan in the making, which `greedy`, `three-stage` and `search` all work on.

mod finish;
mod guide;
mod inserter;
mod problem;
mod roster;

use std::sync::Arc;

pub(crate) use guide::Guide;
pub use inserter::Inserter;
pub(crate) use inserter::{Terms, Tools};
use lightpath_model::{Channel, Demand, Lightpath, Network, Objective, Wavelength, WavelengthMask};
pub(crate) use problem::{GRACE, Need, Problem, Routers};
use roster::Roster;

use crate::{Accounting, Ledger, LedgerError, Placement, PlanError};

/// One wanted connection of a [`Draft`], whether it is placed at the moment or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(u32);

impl Slot {
    #[inline]
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its position, counted from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Connections that are not served, then the objective, then the cost: lower is better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Score {
    pub(crate) unplaced: usize,
    pub(crate) wavelengths: usize,
    pub(crate) weight: f64,
}

/// The state of a search, as its operators see it. Kept connections are in its ledger, and have no slot.
#[derive(Clone, Debug)]
pub struct Draft<'p> {
    pub(crate) problem: &'p Problem<'p>,
    pub(crate) ledger: Box<dyn Ledger>,
    /// The wavelengths that new lightpaths may take.
    pub(crate) allowed: WavelengthMask,
    pub(crate) guide: Option<Arc<Guide>>,
    placements: Vec<Option<Placement>>,
    roster: Roster,
    unplaced: usize,
    working_paths: Vec<u32>,
    primary_sharing: usize,
}

impl<'p> Draft<'p> {
    pub(crate) fn new(problem: &'p Problem<'p>, accounting: &dyn Accounting) -> Result<Self, PlanError> {
        let network = problem.network;
        let mut draft = Self {
            problem,
            ledger: accounting.ledger(network),
            allowed: WavelengthMask::full(network.wavelength_limit()),
            guide: None,
            placements: vec![None; problem.slots.len()],
            roster: Roster::new(problem.slots.len()),
            unplaced: problem.slots.len(),
            working_paths: vec![0; network.fibre_count()],
            primary_sharing: 0,
        };
        for connection in problem.kept() {
            let rate = problem.instance.demands()[connection.demand().index()].rate_in(network);
            draft.ledger.hold_connection(connection, rate, problem.protection)?;
            draft.count_working(connection.working(), true);
        }
        Ok(draft)
    }

    /// The network.
    #[inline]
    pub fn network(&self) -> &'p Network {
        self.problem.network
    }

    /// Who holds which channel.
    #[inline]
    pub fn ledger(&self) -> &dyn Ledger {
        &*self.ledger
    }

    /// Every slot.
    pub fn slots(&self) -> impl ExactSizeIterator<Item = Slot> + use<> {
        self.problem.all_slots()
    }

    /// The demand of a slot.
    pub fn demand(&self, slot: Slot) -> Option<&'p Demand> {
        (slot.index() < self.placements.len()).then(|| self.problem.demand(slot))
    }

    /// Where a slot's connection runs, if it is placed.
    #[inline]
    pub fn placement(&self, slot: Slot) -> Option<&Placement> {
        self.placements.get(slot.index())?.as_ref()
    }

    /// The slots with a lightpath on this wavelength, once for each such lightpath.
    pub fn slots_on_wavelength(&self, wavelength: Wavelength) -> impl Iterator<Item = Slot> + '_ {
        self.roster.on(wavelength).iter().map(|entry| entry.slot)
    }

    /// The slots with a lightpath on this channel, once for each such lightpath.
    pub fn slots_on_channel(&self, channel: Channel) -> impl Iterator<Item = Slot> + '_ {
        let (fibre, either_way) = (channel.fibre(), self.network().is_bidirectional());
        let takes_fibre = move |path: &Lightpath| {
            path.route()
                .fibres()
                .iter()
                .any(|&other| other == fibre || either_way && other == fibre.reversed())
        };
        let near = self.roster.near(channel);
        near.filter_map(move |entry| {
            let placement = self.placement(entry.slot)?;
            let path = if entry.is_backup { placement.backup()? } else { placement.working() };
            takes_fibre(path).then_some(entry.slot)
        })
    }

    pub(crate) fn placements(&self) -> &[Option<Placement>] {
        &self.placements
    }

    pub(crate) fn unplaced_slots(&self) -> impl Iterator<Item = Slot> + '_ {
        self.slots().filter(|&slot| self.placement(slot).is_none())
    }

    #[inline]
    pub(crate) fn unplaced(&self) -> usize {
        self.unplaced
    }

    /// Bars the wavelengths that are not lit anywhere.
    pub(crate) fn allow_only_used(&mut self) {
        self.allowed.clear();
        self.allowed.extend(self.ledger.occupancy().wavelengths_in_use());
    }

    /// Fills an empty slot.
    pub(crate) fn insert(&mut self, slot: Slot, placement: Placement) -> Result<(), LedgerError> {
        debug_assert!(self.placement(slot).is_none());
        placement.hold(&mut *self.ledger, self.problem.rate(slot), self.problem.protection)?;
        placement.lightpaths().enumerate().for_each(|(index, path)| self.roster.add(slot, index == 1, path));
        self.count_working(placement.working(), true);
        self.placements[slot.index()] = Some(placement);
        self.unplaced -= 1;
        Ok(())
    }

    /// Empties a slot, and returns what it held.
    pub(crate) fn remove(&mut self, slot: Slot) -> Result<Option<Placement>, LedgerError> {
        let Some(placement) = self.placements[slot.index()].take() else { return Ok(None) };
        placement.release(&mut *self.ledger, self.problem.rate(slot), self.problem.protection)?;
        placement
            .lightpaths()
            .enumerate()
            .for_each(|(index, path)| self.roster.remove(slot, index == 1, path));
        self.count_working(placement.working(), false);
        self.unplaced += 1;
        Ok(Some(placement))
    }

    /// Changes the slots that differ from `placements`.
    pub(crate) fn restore(&mut self, placements: &[Option<Placement>]) -> Result<(), LedgerError> {
        let changed = self.slots().filter(|slot| self.placements[slot.index()] != placements[slot.index()]);
        let changes = changed.map(|slot| (slot, placements[slot.index()].clone())).collect();
        self.apply(changes)
    }

    /// Gives several slots new contents at once.
    pub(crate) fn apply(&mut self, changes: Vec<(Slot, Option<Placement>)>) -> Result<(), LedgerError> {
        changes.iter().try_for_each(|&(slot, _)| self.remove(slot).map(drop))?;
        changes
            .into_iter()
            .try_for_each(|(slot, placement)| placement.map_or(Ok(()), |p| self.insert(slot, p)))
    }

    /// The cost in units of link weight, with the price of primary sharing.
    #[inline]
    pub(crate) fn weight(&self) -> f64 {
        self.ledger.occupancy().lit_weight() as f64 + self.problem.sharing_price * self.primary_sharing as f64
    }

    #[inline]
    pub(crate) fn score(&self) -> Score {
        let counts_wavelengths = self.problem.options.objective() == Objective::Wavelengths;
        let wavelengths =
            if counts_wavelengths { self.ledger.occupancy().wavelengths_in_use().count() } else { 0 };
        Score { unplaced: self.unplaced, wavelengths, weight: self.weight() }
    }

    #[inline]
    fn count_working(&mut self, path: &Lightpath, added: bool) {
        if self.problem.sharing_price == 0.0 {
            return;
        }
        for channel in path.channels(self.problem.network) {
            let paths = &mut self.working_paths[channel.fibre().index()];
            if added {
                self.primary_sharing += usize::from(*paths > 0);
                *paths += 1;
            } else {
                *paths -= 1;
                self.primary_sharing -= usize::from(*paths > 0);
            }
        }
    }
}
