//! Packs connections that share no channel, by evicting those that stand in the way.
//!
//! Each connection has a priority, which grows while it waits. It takes the lightpaths whose holders have
//! the least priority together, once its own is higher, and they wait in its place.

use lightpath_model::{FailureId, Lightpath, LinkSet, Random, Route};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::block_bids::{BlockBids, draw_route};
use super::eviction_search::{Channels, EvictionSearch};
use super::packer::Packer;
use super::table::Table;
use crate::draft::{ConnectionIndex, Draft};
use crate::error::PlanError;
use crate::placing::Placement;
use crate::search::meter::{BudgetMeter, Round};

/// The most channels whose holders are tabulated.
const MOST_CHANNELS: usize = 1 << 24;
/// An eviction takes a fraction of the time of a ruin and its repair.
const EVICTIONS_PER_MOVE: u64 = 8;
/// Priorities are in the units of the table's lengths, in which an empty fibre is 8 long.
const FIRST_PRIORITY: i16 = 16;
const PRIORITY_STEP: i16 = 2;
const MEAN_PRIORITY: f64 = 32.0;
const HIGHEST_PRIORITY: i16 = 4000;
/// The random routes that a block is priced on.
const ROUTES_DRAWN: usize = 5;

/// Evictors that try each on its own. All go on from the first to succeed.
pub(super) struct Evictors<'p>(Vec<Evictor<'p>>);

impl<'p> Evictors<'p> {
    pub(super) fn suit(draft: &Draft<'_>) -> bool {
        let fibres = draft.network().fibre_count();
        // A block needs its slots side by side, so the table then has the barred ones between them too.
        let lanes = if draft.problem.has_blocks() { draft.allowed.width() } else { draft.allowed.len() };
        !draft.problem.shares_channels()
            && !draft.network().has_regenerators()
            && !draft.problem.has_rules()
            && fibres <= i16::MAX as usize
            && fibres * lanes <= MOST_CHANNELS
    }

    /// With `keeps_cost`, no connection ever gets dearer routes than it has in `draft`.
    pub(super) fn new(draft: &Draft<'p>, count: usize, keeps_cost: bool, random: &mut Random) -> Self {
        Self(
            (0..count).map(|_| Evictor::new(draft.clone(), keeps_cost, Random::new(random.bits()))).collect(),
        )
    }
}

impl<'p> Packer<'p> for Evictors<'p> {
    fn leader(&self) -> &Draft<'p> {
        let drafts = self.0.iter().map(|evictor| &evictor.draft);
        drafts.min_by_key(|draft| draft.unplaced()).expect("there is at least one chain")
    }

    fn restart(&mut self, draft: &Draft<'p>) {
        for evictor in &mut self.0 {
            evictor.draft = draft.clone();
            evictor.refresh();
        }
    }

    fn play_round(&mut self, meter: &mut BudgetMeter<'_>, goal: usize) -> Result<(), PlanError> {
        let moves = self.0[0].memory().div_ceil(EVICTIONS_PER_MOVE);
        let round = meter.round(self.0.len(), moves).in_steps(EVICTIONS_PER_MOVE);
        let evictions =
            self.0.par_iter_mut().map(|evictor| evictor.play(&round, goal)).sum::<Result<u64, _>>()?;
        meter.count(evictions / EVICTIONS_PER_MOVE);
        Ok(())
    }
}

struct Evictor<'p> {
    draft: Draft<'p>,
    priorities: Vec<i16>,
    /// Each connection's latest placement, if none may get dearer. Otherwise it is empty.
    homes: Vec<Option<Placement>>,
    random: Random,
    waiting: Vec<ConnectionIndex>,
    table: Table,
    steps: u64,
    search: EvictionSearch,
    block_bids: BlockBids,
    lengths: Vec<i16>,
    lanes: Vec<usize>,
    protected: Vec<FailureId>,
    avoided: LinkSet,
}

/// A lightpath that can be had, and the part of a priority that it takes.
struct Bid {
    path: Lightpath,
    price: i32,
}

impl<'p> Evictor<'p> {
    fn new(draft: Draft<'p>, keeps_cost: bool, random: Random) -> Self {
        let mut evictor = Self {
            priorities: vec![FIRST_PRIORITY; draft.connections().len()],
            homes: if keeps_cost { draft.placements().to_vec() } else { Vec::new() },
            draft,
            random,
            waiting: Vec::new(),
            table: Table::default(),
            steps: 0,
            search: EvictionSearch::default(),
            block_bids: BlockBids::default(),
            lengths: Vec::new(),
            lanes: Vec::new(),
            protected: Vec::new(),
            avoided: LinkSet::new(),
        };
        evictor.refresh();
        evictor
    }

    /// Tries waiting connections until at most `goal` wait or the round is over, and returns how many.
    fn play(&mut self, round: &Round<'_>, goal: usize) -> Result<u64, PlanError> {
        let mut steps = 0;
        while self.waiting.len() > goal && !round.is_over(steps) {
            (steps, self.steps) = (steps + 1, self.steps + 1);
            if self.steps.is_multiple_of(self.memory()) {
                self.forget();
            }
            let connection = self.waiting.swap_remove(self.random.below(self.waiting.len()));
            let priority = &mut self.priorities[connection.index()];
            *priority = (*priority + PRIORITY_STEP).min(HIGHEST_PRIORITY);
            match self.affordable_place(connection) {
                Some(placement) => self.take(connection, placement)?,
                None => self.waiting.push(connection),
            }
        }
        round.leave();
        Ok(steps)
    }

    /// The steps after which the priorities are scaled back.
    fn memory(&self) -> u64 {
        4 * self.priorities.len() as u64 + 256
    }

    fn refresh(&mut self) {
        self.waiting = self.draft.unplaced_connections().collect();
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

    /// The cheapest placement that the connection's priority pays for.
    fn affordable_place(&mut self, connection: ConnectionIndex) -> Option<Placement> {
        let Some(home) = self.homes.get_mut(connection.index()).and_then(Option::take) else {
            return self.place_anywhere(connection, u64::MAX);
        };
        let problem = self.draft.problem;
        let weight = |placement: &Placement| {
            placement.lightpaths().map(|path| problem.whole_weight(path)).sum::<f64>()
        };
        let channels_per_link = problem.shapes(connection).narrowest().slots() * problem.network.directions();
        let most_weight = (weight(&home) / channels_per_link as f64) as u64;
        let moved = self
            .place_anywhere(connection, most_weight)
            .filter(|placement| weight(placement) <= weight(&home));
        let placement = moved.or_else(|| self.place_on_routes(connection, &home));
        self.homes[connection.index()] = Some(placement.clone().unwrap_or(home));
        placement
    }

    /// It keeps off links that no placement of at most `most_weight` takes.
    fn place_anywhere(&mut self, connection: ConnectionIndex, most_weight: u64) -> Option<Placement> {
        let (problem, network) = (self.draft.problem, self.draft.network());
        let (demand, first_routes) = (problem.demand(connection), problem.first_routes(connection));
        self.table.measure_remaining(network, demand.to());
        let shortest = self.table.remaining(demand.to())[demand.from().index()].into();
        let priority = self.priorities[connection.index()].into();
        self.avoided.clear();
        if most_weight < u64::MAX {
            self.avoid_detours(connection, most_weight);
        }

        // A working route that is free to wander may leave no way for a backup.
        let pinned = match demand.routes() {
            Some(routes) => self.random.pick(routes),
            None => Some(&first_routes.working)
                .filter(|_| first_routes.backup.is_some() && self.random.chance(0.1)),
        };
        let working = self.bid(connection, pinned, priority, shortest)?;
        let Some(usual_backup) = &first_routes.backup else { return Some(Placement::new(working.path)) };

        self.choose_protected(connection, working.path.route());
        if self.protected.is_empty() {
            return Some(Placement::new(working.path));
        }
        self.avoided.insert_cut_by(network, &self.protected);
        let pinned = demand.routes().and_then(|routes| self.random.pick(routes));
        let backup = self.bid_beside(connection, &working, pinned, self.length(usual_backup))?;
        Some(Placement::new(working.path).with_backup(backup, &self.protected))
    }

    fn place_on_routes(&mut self, connection: ConnectionIndex, home: &Placement) -> Option<Placement> {
        self.avoided.clear();
        let working = self.bid(
            connection,
            Some(home.working().route()),
            self.priorities[connection.index()].into(),
            0,
        )?;
        let Some(backup) = home.backup() else { return Some(Placement::new(working.path)) };
        let backup = self.bid_beside(connection, &working, Some(backup.route()), 0)?;
        Some(Placement::new(working.path).with_backup(backup, home.protected()))
    }

    fn avoid_detours(&mut self, connection: ConnectionIndex, most_weight: u64) {
        let (problem, demand) = (self.draft.problem, self.draft.problem.demand(connection));
        let [behind, ahead] = [demand.from(), demand.to()].map(|end| problem.distances.to(end));
        let needs_two_routes = problem.first_routes(connection).backup.is_some()
            && problem.first_routes(connection).exposure == 0.0;
        let most = most_weight - if needs_two_routes { ahead[demand.from().index()] } else { 0 };
        for (id, link) in problem.network.link_ids().zip(problem.network.links()) {
            let [a, b] = link.ends().map(|end| end.index());
            let around = behind[a].saturating_add(ahead[b]).min(behind[b].saturating_add(ahead[a]));
            if around.saturating_add(problem.network.weight(id).into()) > most {
                self.avoided.insert(id);
            }
        }
    }

    /// Protects the failures of a working route but the unavoidable ones, and random others as far as the
    /// `mcfp` goes.
    fn choose_protected(&mut self, connection: ConnectionIndex, working: &Route) {
        let (network, first_routes) = (self.draft.network(), self.draft.problem.first_routes(connection));
        network.failures_hitting(working, &mut self.protected);
        if first_routes.exposure == 0.0 {
            return;
        }
        self.random.shuffle(&mut self.protected);
        self.protected.sort_by_key(|failure| !first_routes.unavoidable.contains(failure));
        let mut spendable = first_routes.exposure;
        self.protected.retain(|failure| {
            let weight = network.failure_weight(*failure);
            let is_left_out = weight <= spendable || first_routes.unavoidable.contains(failure);
            spendable -= if is_left_out { weight } else { 0.0 };
            !is_left_out
        });
        self.protected.sort_unstable();
    }

    /// A backup for what is left of the connection's priority. Where it meets the working path, on a link left
    /// unprotected, it needs another wavelength.
    fn bid_beside(
        &mut self,
        connection: ConnectionIndex,
        working: &Bid,
        pinned: Option<&Route>,
        usual: i32,
    ) -> Option<Lightpath> {
        let barred = self.table.bar(self.draft.network(), &working.path);
        let backup = self.bid(
            connection,
            pinned,
            i32::from(self.priorities[connection.index()]) - working.price,
            usual,
        );
        self.table.unbar(barred);
        Some(backup?.path)
    }

    /// The cheapest lightpath that costs at most `most` more than the length of the `pinned` route, or
    /// without one than the `usual` length.
    fn bid(
        &mut self,
        connection: ConnectionIndex,
        pinned: Option<&Route>,
        most: i32,
        usual: i32,
    ) -> Option<Bid> {
        let (network, demand) = (self.draft.network(), self.draft.problem.demand(connection));
        let usual = pinned.map_or(usual, |route| self.length(route));
        if !self.draft.problem.is_plain {
            return self.bid_for_a_block(connection, pinned, most, usual);
        }
        let is_narrowed = pinned.is_some() || !self.avoided.is_empty();
        if is_narrowed {
            self.narrow_lengths(pinned);
        }
        let table = &self.table;
        let lengths = if is_narrowed { &self.lengths } else { &table.lengths };
        let channels = Channels {
            blocks: table.blocks,
            priorities: &table.priorities,
            holders: &table.holders,
            lengths,
        };
        let (ends, limit) = ([demand.from(), demand.to()], (most + usual).clamp(0, i16::MAX.into()) as i16);
        let cost =
            self.search.run(network, channels, ends, table.remaining(demand.to()), limit, &mut self.lanes)?;
        let &lane = self.random.pick(&self.lanes)?;
        let route = self.search.route(network, table.blocks, ends, lane);
        Some(Bid { path: Lightpath::new(route, table.wavelengths[lane]), price: i32::from(cost) - usual })
    }

    /// The same on a flexible grid, over the connection's first routes and a few random ones.
    fn bid_for_a_block(
        &mut self,
        connection: ConnectionIndex,
        pinned: Option<&Route>,
        most: i32,
        usual: i32,
    ) -> Option<Bid> {
        let (problem, network) = (self.draft.problem, self.draft.network());
        let routes = match pinned {
            Some(route) => SmallVec::from_elem(route.clone(), 1),
            None => self.draw_routes(connection, most + usual),
        };
        let usual_area = f64::from(usual) * problem.usual_width(connection) as f64;
        let mut best: Option<Bid> = None;
        for route in routes.iter().filter(|route| !route.links().any(|link| self.avoided.contains(link))) {
            let Some(shape) = problem.shapes(connection).for_fibres(network, route.fibres()) else {
                continue;
            };
            // A wider block makes more of a detour, and a wider mode is one.
            let area = f64::from(self.length(route)) * shape.slots() as f64;
            let detour = ((area - usual_area) / problem.typical_slots) as i32;
            let limit = best.as_ref().map_or(most + 1, |best| best.price);
            if detour < limit
                && let Some((path, priorities)) =
                    self.block_bids.cheapest(&self.table, route, shape, &mut self.random)
                && detour.saturating_add(priorities.into()) < limit
            {
                best = Some(Bid { path, price: detour + i32::from(priorities) });
            }
        }
        best
    }

    /// Random routes of at most `longest` by the table's lengths, and the connection's first routes.
    fn draw_routes(&mut self, connection: ConnectionIndex, longest: i32) -> SmallVec<[Route; 8]> {
        let (problem, network) = (self.draft.problem, self.draft.network());
        let (demand, first_routes) = (problem.demand(connection), problem.first_routes(connection));
        let ends = [demand.from(), demand.to()];
        let drawn = (0..ROUTES_DRAWN)
            .filter_map(|_| draw_route(&self.table, network, ends, &self.avoided, longest, &mut self.random));
        let mut routes = SmallVec::new();
        for route in drawn.chain([first_routes.working.clone()]).chain(first_routes.backup.clone()) {
            if !routes.contains(&route) {
                routes.push(route);
            }
        }
        routes
    }

    /// Copies the table's lengths, with 0 for the avoided links and for all that are off the `pinned` route.
    fn narrow_lengths(&mut self, pinned: Option<&Route>) {
        self.lengths.clone_from(&self.table.lengths);
        if let Some(route) = pinned {
            self.lengths.fill(0);
            for fibre in route.fibres() {
                self.lengths[fibre.index()] = self.table.lengths[fibre.index()];
            }
        }
        for fibre in self.avoided.iter().flat_map(|link| link.fibres()) {
            self.lengths[fibre.index()] = 0;
        }
    }

    fn length(&self, route: &Route) -> i32 {
        route.fibres().iter().map(|fibre| i32::from(self.table.lengths[fibre.index()])).sum()
    }

    /// Evicts the holders of a placement's channels, and takes them.
    fn take(&mut self, connection: ConnectionIndex, placement: Placement) -> Result<(), PlanError> {
        let network = self.draft.network();
        for channel in placement.lightpaths().flat_map(|path| path.channels(network)) {
            if self.draft.ledger().occupancy().is_free(channel) {
                continue;
            }
            let Some(victim) = self.draft.connections_on_channel(channel).next() else { continue };
            if let Some(evicted) = self.draft.remove(victim)? {
                self.table.set_holder(network, &evicted, None);
            }
            self.waiting.push(victim);
        }
        self.table.set_holder(network, &placement, Some((connection, self.priorities[connection.index()])));
        Ok(self.draft.insert(connection, placement)?)
    }
}
