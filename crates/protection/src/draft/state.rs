use std::sync::Arc;

use lightpath_model::{Channel, Demand, FibreId, Lightpath, Network, Objective, Wavelength, WavelengthMask};
use lightpath_wavelength::first_run;

use super::problem::Problem;
use super::roster::Roster;
use super::slot::Slot;
use super::tolls::Tolls;
use crate::error::PlanError;
use crate::ledger::{Accounting, Ledger, LedgerError};
use crate::placing::{Placement, Want, fit_lightpath};

/// How good a draft is. The fields count in this order, and lower is better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Score {
    pub(crate) unplaced: usize,
    /// The objective's value, from the true costs.
    pub(crate) value: f64,
    /// The cost if the objective is the wavelengths, and otherwise the wavelengths.
    pub(crate) tie_break: f64,
}

/// New contents for a slot.
pub(crate) type Change = (Slot, Option<Placement>);

/// The state of a search, as its operators see it. Kept connections are in its ledger, and have no slot.
#[derive(Clone, Debug)]
pub struct Draft<'p> {
    pub(crate) problem: &'p Problem<'p>,
    /// The wavelengths that new lightpaths may take.
    pub(crate) allowed: WavelengthMask,
    pub(crate) tolls: Option<Arc<Tolls>>,
    ledger: Box<dyn Ledger>,
    placements: Vec<Option<Placement>>,
    roster: Roster,
    unplaced: usize,
    /// By fibre. They are counted where primary sharing has a price, or backups share.
    working_paths: Vec<u32>,
    primary_sharing: usize,
    working_hops: usize,
}

impl<'p> Draft<'p> {
    pub(crate) fn new(problem: &'p Problem<'p>, accounting: &dyn Accounting) -> Result<Self, PlanError> {
        let network = problem.network;
        let counts_backups = problem.shares_backups;
        let mut draft = Self {
            problem,
            allowed: WavelengthMask::full(network.wavelength_limit()),
            tolls: None,
            ledger: accounting.ledger(network),
            placements: vec![None; problem.slots.len()],
            roster: Roster::new(problem.slots.len(), counts_backups.then_some(network.fibre_count())),
            unplaced: problem.slots.len(),
            working_paths: vec![0; network.fibre_count()],
            primary_sharing: 0,
            working_hops: 0,
        };
        for connection in problem.kept() {
            let demand = &problem.instance.demands()[connection.demand().index()];
            draft.ledger.hold_connection(
                connection,
                demand.rate_in(network),
                problem.options.protection_of(demand),
            )?;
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

    /// The slots with a lightpath on this wavelength, once for each such segment.
    pub fn slots_on_wavelength(&self, wavelength: Wavelength) -> impl Iterator<Item = Slot> + '_ {
        self.roster.on(wavelength).map(|entry| entry.slot)
    }

    /// The slots with a lightpath on this channel, once for each such lightpath.
    pub fn slots_on_channel(&self, channel: Channel) -> impl Iterator<Item = Slot> + '_ {
        let (fibre, either_way) = (channel.fibre(), self.network().is_bidirectional());
        let is_taken = move |&other: &FibreId| other == fibre || either_way && other == fibre.reversed();
        self.roster.near(channel).filter_map(move |entry| {
            let placement = self.placement(entry.slot)?;
            let path = if entry.is_backup { placement.backup()? } else { placement.working() };
            let fibres = if path.is_regenerated() {
                path.segments().nth(entry.segment.into())?.fibres()
            } else {
                path.route().fibres()
            };
            fibres.iter().any(is_taken).then_some(entry.slot)
        })
    }

    /// The shared backups on a channel, of the connections that have a slot.
    #[inline]
    pub(crate) fn backups_on(&self, channel: Channel) -> usize {
        let back = Channel::new(channel.fibre().reversed(), channel.wavelength());
        self.roster.backups_on(channel)
            + if self.network().is_bidirectional() { self.roster.backups_on(back) } else { 0 }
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

    /// What a slot asks of this draft, given the least weight from each node to its target.
    #[inline]
    pub(crate) fn want<'a>(&'a self, slot: Slot, distances: &'a [u64]) -> Want<'a> {
        let (problem, demand) = (self.problem, self.problem.demand(slot));
        Want {
            network: problem.network,
            ledger: &*self.ledger,
            occupancy: self.ledger.occupancy(),
            allowed: &self.allowed,
            from: demand.from(),
            to: demand.to(),
            routes: demand.routes(),
            rate: demand.rate_in(problem.network),
            allowance: problem.allowance(slot),
            is_plain: problem.is_plain,
            beside: None,
            ignores_pools: false,
            protection: problem.options.protection_of(demand),
            exposure: problem.need(slot).exposure,
            spare_on_top: true,
            distances,
        }
    }

    /// Bars the wavelengths that are not lit anywhere.
    pub(crate) fn allow_only_used(&mut self) {
        self.allowed.clear();
        self.allowed.extend(self.ledger.occupancy().wavelengths_in_use());
    }

    /// Fills an empty slot.
    pub(crate) fn insert(&mut self, slot: Slot, placement: Placement) -> Result<(), LedgerError> {
        debug_assert!(self.placement(slot).is_none());
        placement.hold(&mut *self.ledger, self.problem.rate(slot), self.problem.protection(slot))?;
        self.roster.add(slot, &placement);
        self.count_working(placement.working(), true);
        self.placements[slot.index()] = Some(placement);
        self.unplaced -= 1;
        Ok(())
    }

    /// Fills an empty slot with a placement that was found before other slots changed. If its working
    /// wavelength has been taken since, it may `refit` to the lowest free one. It returns whether there was room.
    pub(crate) fn insert_late(&mut self, slot: Slot, placement: &Placement, refit: bool) -> bool {
        if self.insert(slot, placement.clone()).is_ok() {
            return true;
        }
        let (want, working) = (self.want(slot, &[]), placement.working());
        let refitted = fit_lightpath(&want, working.route(), want.working_load());
        refitted.filter(|_| refit).is_some_and(|working| {
            let mut placement = placement.clone();
            placement.set_working(working);
            self.insert(slot, placement).is_ok()
        })
    }

    /// Empties a slot, and returns what it held.
    pub(crate) fn remove(&mut self, slot: Slot) -> Result<Option<Placement>, LedgerError> {
        let Some(placement) = self.placements[slot.index()].take() else { return Ok(None) };
        placement.release(&mut *self.ledger, self.problem.rate(slot), self.problem.protection(slot))?;
        self.roster.remove(slot, &placement);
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
    pub(crate) fn apply(&mut self, changes: Vec<Change>) -> Result<(), LedgerError> {
        for &(slot, _) in &changes {
            self.remove(slot)?;
        }
        for (slot, placement) in changes {
            if let Some(placement) = placement {
                self.insert(slot, placement)?;
            }
        }
        Ok(())
    }

    /// The cost in units of link weight, with the price of primary sharing.
    #[inline]
    pub(crate) fn weight(&self) -> f64 {
        let regenerators = if self.problem.is_plain { 0 } else { self.ledger.regenerators() };
        self.ledger.occupancy().lit_weight() as f64
            + self.problem.regenerator_weight * regenerators as f64
            + self.problem.sharing_price * self.primary_sharing as f64
    }

    /// The working paths on each fibre, and their mean, which counts as at least one half.
    #[inline]
    pub(crate) fn working_loads(&self) -> (&[u32], f32) {
        let hops = (self.working_hops * self.network().directions()) as f32;
        (&self.working_paths, 0.5 + hops / self.working_paths.len() as f32)
    }

    /// Whether every allowed block is in use somewhere, so that connections may stand in each other's way.
    pub(crate) fn is_short_of_wavelengths(&self) -> bool {
        let occupancy = self.ledger.occupancy();
        let untouched = occupancy.bands().map(|band| occupancy.untouched(band) & band.word(&self.allowed));
        first_run(untouched, self.problem.typical_slots as usize).is_none()
    }

    pub(crate) fn wavelengths(&self) -> usize {
        self.ledger.occupancy().wavelengths_in_use().count()
    }

    pub(crate) fn score(&self) -> Score {
        let cost =
            self.channel_cost() + self.ledger.regenerators() as f64 * self.network().regenerator_cost();
        let wavelengths = self.wavelengths() as f64;
        let (value, tie_break) = match self.problem.options.objective() {
            Objective::Wavelengths => (wavelengths, cost),
            Objective::Mlps { weight } => (cost + weight * self.primary_sharing as f64, wavelengths),
            _ => (cost, wavelengths),
        };
        Score { unplaced: self.unplaced, value, tie_break }
    }

    /// The true cost of the lit channels, also where weights are rounded.
    fn channel_cost(&self) -> f64 {
        let (network, occupancy) = (self.network(), self.ledger.occupancy());
        if network.has_exact_weights() {
            return occupancy.lit_weight() as f64 * network.weight_unit();
        }
        let lit =
            network.link_ids().map(|link| link.fibres().map(|f| occupancy.load(f)).iter().sum::<usize>());
        lit.zip(network.links()).map(|(channels, link)| channels as f64 * link.cost()).sum()
    }

    #[inline(always)]
    fn count_working(&mut self, path: &Lightpath, added: bool) {
        if self.problem.sharing_price == 0.0 && !self.problem.shares_backups {
            return;
        }
        self.working_hops = if added {
            self.working_hops + path.route().len()
        } else {
            self.working_hops - path.route().len()
        };
        let mut count = |fibre: FibreId| {
            let paths = &mut self.working_paths[fibre.index()];
            if added {
                self.primary_sharing += usize::from(*paths > 0);
                *paths += 1;
            } else {
                *paths -= 1;
                self.primary_sharing -= usize::from(*paths > 0);
            }
        };
        path.route().fibres().iter().for_each(|&fibre| count(fibre));
        if self.problem.network.is_bidirectional() {
            path.route().fibres().iter().for_each(|fibre| count(fibre.reversed()));
        }
    }
}
