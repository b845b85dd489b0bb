use lightpath_model::{FailureId, Lightpath, LinkSet, Protection, Random, Route};

use super::Packer;
use super::table::Table;
use super::tolls::{Prices, TollSearch};
use crate::draft::{Draft, Slot};
use crate::search::Search;
use crate::search::pace::Epoch;
use crate::{Placement, PlanError};

/// The most channels whose tolls are tabulated.
const MOST_CHANNELS: usize = 1 << 24;
/// Priorities are in the units of the table's lengths, in which an empty fibre is 8 long.
const FIRST_PRIORITY: i16 = 16;
const PRIORITY_STEP: i16 = 2;
const MEAN_PRIORITY: f64 = 32.0;
const HIGHEST_PRIORITY: i16 = 4000;

/// Packs connections that share no channel, by evicting those that stand in the way.
///
/// Each connection has a priority, which grows while it waits. It takes the lightpaths whose holders have
/// the least priority together, once its own is higher, and they wait in its place.
pub(super) struct Evictor<'p> {
    draft: Draft<'p>,
    priorities: Vec<i16>,
    random: Random,
    waiting: Vec<Slot>,
    table: Table,
    moves: u64,
    search: TollSearch,
    lengths: Vec<i16>,
    lanes: Vec<usize>,
    protected: Vec<FailureId>,
    avoided: LinkSet,
}

impl<'p> Evictor<'p> {
    pub(super) fn suits(draft: &Draft<'_>) -> bool {
        let (problem, fibres) = (draft.problem, draft.network().fibre_count());
        let shares = problem.protection == Protection::Shared || problem.instance.needs_grooming();
        !shares && fibres <= i16::MAX as usize && fibres * draft.allowed.len() <= MOST_CHANNELS
    }

    pub(super) fn new(draft: Draft<'p>, random: Random) -> Self {
        let mut evictor = Self {
            priorities: vec![FIRST_PRIORITY; draft.slots().len()],
            draft,
            random,
            waiting: Vec::new(),
            table: Table::default(),
            moves: 0,
            search: TollSearch::default(),
            lengths: Vec::new(),
            lanes: Vec::new(),
            protected: Vec::new(),
            avoided: LinkSet::new(),
        };
        evictor.refresh();
        evictor
    }

    fn refresh(&mut self) {
        self.waiting = self.draft.unplaced_slots().collect();
        self.table.rebuild(&self.draft, &self.priorities);
    }

    /// Scales the priorities back down, so that a detour stays dear beside an eviction.
    fn forget(&mut self) {
        let mean = self.priorities.iter().map(|&p| f64::from(p)).sum::<f64>() / self.priorities.len() as f64;
        let scale = (MEAN_PRIORITY / mean).min(1.0);
        for priority in &mut self.priorities {
            *priority = ((f64::from(*priority) * scale + self.random.unit()) as i16).max(1);
        }
        self.refresh();
    }

    /// The cheapest placement that the slot's priority pays for.
    fn bid(&mut self, slot: Slot) -> Option<Placement> {
        let (problem, network) = (self.draft.problem, self.draft.network());
        let (demand, need) = (problem.demand(slot), problem.need(slot));
        self.table.measure_remaining(network, demand.to());
        let shortest = self.table.remaining(demand.to())[demand.from().index()].into();
        let funds = self.priorities[slot.index()].into();

        // A working route that is free to wander may leave no way for a backup.
        let pinned = match demand.routes() {
            Some(routes) => self.random.pick(routes),
            None => Some(&need.working).filter(|_| need.backup.is_some() && self.random.chance(0.1)),
        };
        self.avoided.clear();
        let (working, paid) = self.cheapest(slot, pinned, funds, shortest)?;
        let Some(usual_backup) = &need.backup else { return Some(Placement::new(working)) };

        network.failures_hitting(working.route(), &mut self.protected);
        need.leave_unprotected(network, demand.mcfp(), &mut self.protected, &mut self.random);
        if self.protected.is_empty() {
            return Some(Placement::new(working));
        }
        self.avoided.insert_cut_by(network, &self.protected);
        let pinned = demand.routes().and_then(|routes| self.random.pick(routes));
        // Where it meets the working path on a link left unprotected, it needs another wavelength.
        let barred = self.table.bar(network, &working);
        let backup = self.cheapest(slot, pinned, funds - paid, self.length(usual_backup));
        self.table.unbar(barred);
        Some(Placement::new(working).with_backup(backup?.0, &self.protected))
    }

    /// The cheapest lightpath that costs at most `funds` more than the length `usual`, and how much more.
    fn cheapest(
        &mut self,
        slot: Slot,
        pinned: Option<&Route>,
        funds: i32,
        usual: i32,
    ) -> Option<(Lightpath, i32)> {
        let (network, demand) = (self.draft.network(), self.draft.problem.demand(slot));
        let usual = pinned.map_or(usual, |route| self.length(route));
        let table = &self.table;
        let mut lengths = &table.lengths;
        if pinned.is_some() || !self.avoided.is_empty() {
            self.lengths.clone_from(lengths);
            if let Some(route) = pinned {
                self.lengths.fill(0);
                route.fibres().iter().for_each(|fibre| self.lengths[fibre.index()] = lengths[fibre.index()]);
            }
            self.avoided
                .iter()
                .flat_map(|link| link.fibres())
                .for_each(|fibre| self.lengths[fibre.index()] = 0);
            lengths = &self.lengths;
        }
        let prices = Prices { blocks: table.blocks, tolls: &table.tolls, holders: &table.holders, lengths };
        let (ends, limit) = ([demand.from(), demand.to()], (funds + usual).clamp(0, i16::MAX.into()) as i16);
        let cost =
            self.search.run(network, prices, ends, table.remaining(demand.to()), limit, &mut self.lanes)?;
        let &lane = self.random.pick(&self.lanes)?;
        let route = self.search.route(network, table.blocks, ends, lane);
        Some((Lightpath::new(route, table.wavelengths[lane]), i32::from(cost) - usual))
    }

    fn length(&self, route: &Route) -> i32 {
        route.fibres().iter().map(|fibre| i32::from(self.table.lengths[fibre.index()])).sum()
    }

    /// Evicts the holders of a placement's channels, and takes them.
    fn take(&mut self, slot: Slot, placement: Placement) -> Result<(), PlanError> {
        let network = self.draft.network();
        for channel in placement.lightpaths().flat_map(|path| path.channels(network)) {
            if self.draft.ledger.occupancy().is_free(channel) {
                continue;
            }
            let Some(victim) = self.draft.slots_on_channel(channel).next() else { continue };
            self.draft
                .remove(victim)?
                .iter()
                .for_each(|evicted| self.table.set_holder(network, evicted, None));
            self.waiting.push(victim);
        }
        self.table.set_holder(network, &placement, Some((slot, self.priorities[slot.index()])));
        Ok(self.draft.insert(slot, placement)?)
    }
}

impl<'p> Packer<'p> for Evictor<'p> {
    fn draft(&self) -> &Draft<'p> {
        &self.draft
    }

    fn restart(&mut self, draft: Draft<'p>) {
        self.draft = draft;
        self.refresh();
    }

    fn run(&mut self, _: &Search, epoch: Epoch<'_>, goal: usize) -> Result<u64, PlanError> {
        let mut moves = 0;
        while self.waiting.len() > goal && !epoch.is_over(moves) {
            (moves, self.moves) = (moves + 1, self.moves + 1);
            if self.moves.is_multiple_of(4 * self.priorities.len() as u64 + 256) {
                self.forget();
            }
            let slot = self.waiting.swap_remove(self.random.below(self.waiting.len()));
            let priority = &mut self.priorities[slot.index()];
            *priority = (*priority + PRIORITY_STEP).min(HIGHEST_PRIORITY);
            match self.bid(slot) {
                Some(placement) => self.take(slot, placement)?,
                None => self.waiting.push(slot),
            }
        }
        Ok(moves)
    }
}
