use std::sync::Arc;

use lightpath_model::{
    Channel, Connection, Demand, FibreId, Lightpath, Network, Objective, Protection, Wavelength,
    WavelengthMask,
};
use lightpath_wavelength::first_run;

use super::index::ConnectionIndex;
use super::problem::Problem;
use super::segment_index::SegmentIndex;
use super::tolls::Tolls;
use crate::error::PlanError;
use crate::ledger::{Accounting, ConnectionLoads, Ledger, LedgerError, make_before_break};
use crate::placing::{Placement, PlacementTask, fit_lightpath};

/// How good a draft is. The fields count in this order, and lower is better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Score {
    pub(crate) unplaced: usize,
    /// The objective's value, from the true costs.
    pub(crate) value: f64,
    /// The cost if the objective is the wavelengths, and otherwise the wavelengths.
    pub(crate) tie_break: f64,
}

/// A new placement for a connection, or none.
pub(crate) type Change = (ConnectionIndex, Option<Placement>);

/// The state of a search, as its operators see it. Kept connections are in its ledger, and have no index.
#[derive(Clone, Debug)]
pub struct Draft<'p> {
    pub(crate) problem: &'p Problem<'p>,
    /// The wavelengths that new lightpaths may take.
    pub(crate) allowed: WavelengthMask,
    pub(crate) tolls: Option<Arc<Tolls>>,
    ledger: Box<dyn Ledger>,
    placements: Vec<Option<Placement>>,
    segment_index: SegmentIndex,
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
            placements: vec![None; problem.demands.len()],
            segment_index: SegmentIndex::new(
                problem.demands.len(),
                counts_backups.then_some(network.fibre_count()),
            ),
            unplaced: problem.demands.len(),
            working_paths: vec![0; network.fibre_count()],
            primary_sharing: 0,
            working_hops: 0,
        };
        for connection in problem.kept() {
            draft.hold_kept(connection)?;
        }
        Ok(draft)
    }

    /// Holds a connection that has no index, and may have any number of backups.
    pub(crate) fn hold_kept(&mut self, connection: &Connection) -> Result<(), LedgerError> {
        let (rate, protection) = self.class_of(connection);
        self.ledger.hold_connection(connection, rate, protection)?;
        self.count_working(connection.working(), true);
        Ok(())
    }

    pub(crate) fn release_kept(&mut self, connection: &Connection) -> Result<(), LedgerError> {
        let (rate, protection) = self.class_of(connection);
        self.ledger.release_connection(connection, rate, protection)?;
        self.count_working(connection.working(), false);
        Ok(())
    }

    /// Gives a kept connection a new place without a break in service, or changes nothing.
    pub(crate) fn move_kept(&mut self, old: &Connection, new: &Connection) -> Result<(), LedgerError> {
        let [from, to] = [old, new].map(|connection| self.loads_of(connection));
        make_before_break(&mut *self.ledger, &from.holdings(), &to.holdings())?;
        self.count_working(old.working(), false);
        self.count_working(new.working(), true);
        Ok(())
    }

    pub(crate) fn loads_of<'c>(&self, connection: &'c Connection) -> ConnectionLoads<'c> {
        let (rate, protection) = self.class_of(connection);
        ConnectionLoads::new(self.network(), connection, rate, protection)
    }

    fn class_of(&self, connection: &Connection) -> (u32, Protection) {
        let demand = &self.problem.instance.demands()[connection.demand().index()];
        (demand.rate_in(self.network()), self.problem.options.protection_of(demand))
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

    /// Every connection.
    pub fn connections(&self) -> impl ExactSizeIterator<Item = ConnectionIndex> + use<> {
        self.problem.all_connections()
    }

    /// The demand of a connection.
    pub fn demand(&self, connection: ConnectionIndex) -> Option<&'p Demand> {
        (connection.index() < self.placements.len()).then(|| self.problem.demand(connection))
    }

    /// Where a connection runs, if it is placed.
    #[inline]
    pub fn placement(&self, connection: ConnectionIndex) -> Option<&Placement> {
        self.placements.get(connection.index())?.as_ref()
    }

    /// The connections with a lightpath on this wavelength, once for each such segment.
    pub fn connections_on_wavelength(
        &self,
        wavelength: Wavelength,
    ) -> impl Iterator<Item = ConnectionIndex> + '_ {
        self.segment_index.on(wavelength).map(|entry| entry.connection)
    }

    /// The connections with a lightpath on this channel, once for each such lightpath.
    pub fn connections_on_channel(&self, channel: Channel) -> impl Iterator<Item = ConnectionIndex> + '_ {
        let (fibre, either_way) = (channel.fibre(), self.network().is_bidirectional());
        let is_taken = move |&other: &FibreId| other == fibre || either_way && other == fibre.reversed();
        self.segment_index.near(channel).filter_map(move |entry| {
            let placement = self.placement(entry.connection)?;
            let path = if entry.is_backup { placement.backup()? } else { placement.working() };
            let fibres = if path.is_regenerated() {
                path.segments().nth(entry.segment.into())?.fibres()
            } else {
                path.route().fibres()
            };
            fibres.iter().any(is_taken).then_some(entry.connection)
        })
    }

    /// The shared backups on a channel, of the connections that are not kept.
    #[inline]
    pub(crate) fn backups_on(&self, channel: Channel) -> usize {
        let back = Channel::new(channel.fibre().reversed(), channel.wavelength());
        self.segment_index.backups_on(channel)
            + if self.network().is_bidirectional() { self.segment_index.backups_on(back) } else { 0 }
    }

    pub(crate) fn placements(&self) -> &[Option<Placement>] {
        &self.placements
    }

    pub(crate) fn unplaced_connections(&self) -> impl Iterator<Item = ConnectionIndex> + '_ {
        self.connections().filter(|&connection| self.placement(connection).is_none())
    }

    #[inline]
    pub(crate) fn unplaced(&self) -> usize {
        self.unplaced
    }

    /// What a connection asks of this draft, given the least weight from each node to its target.
    #[inline]
    pub(crate) fn task<'a>(&'a self, connection: ConnectionIndex, distances: &'a [u64]) -> PlacementTask<'a> {
        let (problem, demand) = (self.problem, self.problem.demand(connection));
        PlacementTask {
            network: problem.network,
            ledger: &*self.ledger,
            occupancy: self.ledger.occupancy(),
            allowed: &self.allowed,
            from: demand.from(),
            to: demand.to(),
            routes: demand.routes(),
            rate: demand.rate_in(problem.network),
            allowance: problem.allowance(connection),
            is_plain: problem.is_plain,
            beside: None,
            ignores_pools: false,
            protection: problem.options.protection_of(demand),
            exposure: problem.first_routes(connection).exposure,
            spare_on_top: true,
            distances,
        }
    }

    /// Bars the wavelengths that are not lit anywhere.
    pub(crate) fn allow_only_used(&mut self) {
        self.allowed.clear();
        self.allowed.extend(self.ledger.occupancy().wavelengths_in_use());
    }

    /// Places a waiting connection.
    pub(crate) fn insert(
        &mut self,
        connection: ConnectionIndex,
        placement: Placement,
    ) -> Result<(), LedgerError> {
        debug_assert!(self.placement(connection).is_none());
        placement.hold(
            &mut *self.ledger,
            self.problem.rate(connection),
            self.problem.protection(connection),
        )?;
        self.segment_index.add(connection, &placement);
        self.count_working(placement.working(), true);
        self.placements[connection.index()] = Some(placement);
        self.unplaced -= 1;
        Ok(())
    }

    /// Gives a waiting connection a placement that was found before others changed. If its working
    /// wavelength has been taken since, it may `refit` to the lowest free one. It returns whether there was room.
    pub(crate) fn insert_late(
        &mut self,
        connection: ConnectionIndex,
        placement: &Placement,
        refit: bool,
    ) -> bool {
        if self.insert(connection, placement.clone()).is_ok() {
            return true;
        }
        let (task, working) = (self.task(connection, &[]), placement.working());
        let refitted = fit_lightpath(&task, working.route(), task.working_load());
        refitted.filter(|_| refit).is_some_and(|working| {
            let mut placement = placement.clone();
            placement.set_working(working);
            placement.keeps_its_tie(self.problem.allowance(connection))
                && self.insert(connection, placement).is_ok()
        })
    }

    /// Takes a connection out, and returns its placement.
    pub(crate) fn remove(&mut self, connection: ConnectionIndex) -> Result<Option<Placement>, LedgerError> {
        let Some(placement) = self.placements[connection.index()].take() else { return Ok(None) };
        placement.release(
            &mut *self.ledger,
            self.problem.rate(connection),
            self.problem.protection(connection),
        )?;
        self.segment_index.remove(connection, &placement);
        self.count_working(placement.working(), false);
        self.unplaced += 1;
        Ok(Some(placement))
    }

    /// Changes the connections that differ from `placements`.
    pub(crate) fn restore(&mut self, placements: &[Option<Placement>]) -> Result<(), LedgerError> {
        let changed = self
            .connections()
            .filter(|connection| self.placements[connection.index()] != placements[connection.index()]);
        let changes =
            changed.map(|connection| (connection, placements[connection.index()].clone())).collect();
        self.apply(changes)
    }

    /// Gives several connections new placements at once.
    pub(crate) fn apply(&mut self, changes: Vec<Change>) -> Result<(), LedgerError> {
        for &(connection, _) in &changes {
            self.remove(connection)?;
        }
        for (connection, placement) in changes {
            if let Some(placement) = placement {
                self.insert(connection, placement)?;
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
        let untouched =
            occupancy.chunks().map(|chunk| occupancy.untouched(chunk) & chunk.word(&self.allowed));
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
