//! One thread's moves on its own draft.

use std::cmp::Reverse;
use std::sync::Arc;

use lightpath_model::{Protection, Random, Tuning};

use super::insertion::offer_short_routes;
use super::journal::{Journal, Step};
use super::meter::Round;
use super::operators::Operators;
use super::ruin::choose_neighbours;
use crate::draft::{ConnectionIndex, Draft, Inserter, Terms, Tolls, Worker};
use crate::error::PlanError;
use crate::ledger::Load;
use crate::placing::{Placement, Priced};

/// The most connections that one move takes out.
const LARGEST_RUIN: usize = 64;
const FRUGAL_RUIN: usize = 3;
/// A new backup is assumed to pay at least this share of the old one's toll.
const LEAST_TOLL_SHARE: f64 = 0.8;
const LEAST_STEERED_TOLL_SHARE: f64 = 0.55;
/// What a connection may hope to save on its old place, in typical channels.
const HOPED_FOR_GAIN: f64 = 0.25;
/// The share of the backups that move alone which must change their wavelength.
const FORCED_SHARE: f64 = 0.4;
/// While connections wait: the share of the moves that are for one, and of the others that take one along. More
/// serves them sooner, and leaves fewer moves to make room.
const WAITING_FIRST_SHARE: f64 = 0.5;
const WAITING_ALONG_SHARE: f64 = 0.2;
/// The share of the moves that put large connections back first. The rest go at random, which escapes dead ends.
const LARGEST_FIRST_SHARE: f64 = 0.7;
/// No link or regenerator is priced at more than this many times its weight, tolls included.
const MOST_PRICE_PER_WEIGHT: f64 = 8.0;

/// How to move for the time being.
#[derive(Clone, Debug)]
pub(super) struct Stage {
    /// In typical channels.
    pub(super) temperature: f64,
    pub(super) tolls: Option<Arc<Tolls>>,
    /// Whether to move a connection alone where the ruin names many.
    pub(super) is_frugal: bool,
    /// The round ends once no more connections than this wait.
    pub(super) goal: Option<usize>,
}

/// A connection that a move has taken out.
struct Taken {
    connection: ConnectionIndex,
    old: Option<Placement>,
    /// The least price at which it is likely to come back.
    expected_price: f64,
    /// The tolls on the old placement.
    working_toll: f64,
    backup_toll: f64,
}

impl Taken {
    fn new(draft: &mut Draft<'_>, connection: ConnectionIndex) -> Result<Self, PlanError> {
        let (old, problem) = (draft.remove(connection)?, draft.problem);
        let (Some(placement), Some(tolls)) = (&old, &draft.tolls) else {
            let expected_price = draft.problem.least_weight(connection);
            return Ok(Self { connection, old, expected_price, working_toll: 0.0, backup_toll: 0.0 });
        };
        let (rate, protection) = (problem.rate(connection), problem.protection(connection));
        let working_toll = tolls.on(problem, placement.working(), Load::working(rate));
        let backup_load = Load::backup(rate, protection, placement.protected());
        let backup_toll = placement.backup().map_or(0.0, |backup| tolls.on(problem, backup, backup_load));
        // That of a place as good as the old one, with a backup that shares all the way.
        let weight = problem.whole_weight(placement.working());
        let expected_price =
            weight + working_toll + backup_toll - HOPED_FOR_GAIN * draft.problem.channel_price();
        Ok(Self { connection, old, expected_price, working_toll, backup_toll })
    }
}

pub(super) struct Chain<'p> {
    pub(super) draft: Draft<'p>,
    pub(super) journal: Journal,
    /// What each connection adds to the energy while it waits. By default it is more than any place costs.
    pub(super) waiting_prices: Vec<f64>,
    /// What the price of a waiting connection grows by with each attempt to place it.
    pub(super) impatience: f64,
    keeps_journal: bool,
    worker: Worker,
    waiting: Vec<ConnectionIndex>,
    chosen: Vec<ConnectionIndex>,
    taken: Vec<Taken>,
    /// Whether the move in hand is after a better place for shared backups alone.
    moves_backups: bool,
}

impl<'p> Chain<'p> {
    pub(super) fn new(draft: Draft<'p>, random: Random, keeps_journal: bool) -> Self {
        let (problem, network) = (draft.problem, draft.network());
        let dearest_hop =
            |link| MOST_PRICE_PER_WEIGHT * f64::from(network.weight(link)) + problem.sharing_price;
        let widest = problem
            .all_connections()
            .map(|connection| problem.shapes(connection).furthest().slots())
            .max()
            .unwrap_or(1);
        let sites = if network.has_regenerators() { network.node_count() } else { 0 };
        let dearest_place = network.link_ids().map(dearest_hop).sum::<f64>()
            * (widest * network.directions()) as f64
            + MOST_PRICE_PER_WEIGHT * sites as f64 * problem.regenerator_weight;
        Self {
            journal: Journal::default(),
            waiting_prices: vec![dearest_place; draft.connections().len()],
            impatience: 0.0,
            keeps_journal,
            worker: Worker::new(random),
            waiting: Vec::new(),
            chosen: Vec::new(),
            taken: Vec::new(),
            moves_backups: false,
            draft,
        }
    }

    /// Moves until the round is over, and returns the number of moves.
    pub(super) fn play(
        &mut self,
        operators: Operators<'_>,
        round: &Round<'_>,
        stage: &Stage,
    ) -> Result<u64, PlanError> {
        self.waiting.clear();
        if self.draft.unplaced() > 0 {
            self.waiting.extend(self.draft.unplaced_connections());
        }
        self.draft.tolls.clone_from(&stage.tolls);
        let mut moves = 0;
        while !round.is_over(moves) && stage.goal.is_none_or(|goal| self.draft.unplaced() > goal) {
            self.step(operators, stage)?;
            moves += 1;
        }
        // The tolls learn in place between rounds, for which no chain may hold them.
        self.draft.tolls = None;
        round.leave();
        Ok(moves)
    }

    /// Makes one move, and returns whether it stands. If not, the draft is as it was.
    pub(super) fn step(&mut self, operators: Operators<'_>, stage: &Stage) -> Result<bool, PlanError> {
        let allowance =
            stage.temperature * self.draft.problem.channel_price() * self.worker.random.exponential();
        let weight_before = self.draft.weight();
        let waiting = self.choose(operators, stage);
        self.put_in_order(waiting);
        let freed = self.take_out()?;
        let stands = self.put_back(operators, freed + allowance)?;
        if stands {
            self.settle(self.draft.weight() - weight_before);
        } else {
            self.undo()?;
        }
        Ok(stands)
    }

    /// Chooses the connections of a move, and returns the waiting one that it is for, if any.
    fn choose(&mut self, operators: Operators<'_>, stage: &Stage) -> Option<ConnectionIndex> {
        let (problem, random) = (self.draft.problem, &mut self.worker.random);
        let waiting = random.pick(&self.waiting).copied().filter(|_| random.chance(WAITING_FIRST_SHARE));
        if let Some(connection) = waiting {
            self.waiting_prices[connection.index()] += self.impatience;
        }
        let first = waiting.unwrap_or_else(|| ConnectionIndex::new(random.below(problem.demands.len())));
        self.chosen.clear();
        let ruin = operators.ruins.draw(random);
        match ruin {
            Some(ruin) => ruin.related(&self.draft, first, random, &mut self.chosen),
            None => choose_neighbours(&self.draft, first, random, &mut self.chosen),
        }
        let is_too_large = stage.is_frugal && self.chosen.len() > FRUGAL_RUIN;
        self.chosen.truncate(if is_too_large { 0 } else { LARGEST_RUIN });
        self.chosen.push(first);
        if waiting.is_none() && !self.waiting.is_empty() && random.chance(WAITING_ALONG_SHARE) {
            self.chosen.extend(random.pick(&self.waiting));
        }
        self.moves_backups = ruin.is_none()
            && self.waiting.is_empty()
            && problem.protection(first) == Protection::Shared
            && problem.rate(first) == problem.network.wavelength_capacity();
        waiting
    }

    /// Takes the chosen connections out, and returns the energy that they had.
    fn take_out(&mut self) -> Result<f64, PlanError> {
        let level = |draft: &Draft<'_>| draft.weight() + draft.ledger().strain();
        let (before, mut beyond_level) = (level(&self.draft), 0.0);
        self.taken.clear();
        for &connection in &self.chosen {
            let taken = Taken::new(&mut self.draft, connection)?;
            let tolls = taken.working_toll + taken.backup_toll;
            beyond_level += if taken.old.is_some() { tolls } else { self.waiting_prices[connection.index()] };
            self.taken.push(taken);
        }
        Ok(before - level(&self.draft) + beyond_level)
    }

    /// The waiting connection goes first, and mostly the large and long ones next, which fit least easily.
    fn put_in_order(&mut self, waiting: Option<ConnectionIndex>) {
        let (problem, random) = (self.draft.problem, &mut self.worker.random);
        // A ruin may name a connection twice, and a user's one of another draft.
        self.chosen.retain(|connection| connection.index() < problem.demands.len());
        self.chosen.sort_unstable();
        self.chosen.dedup();
        random.shuffle(&mut self.chosen);
        if random.chance(LARGEST_FIRST_SHARE) {
            let hops = |connection| {
                if self.moves_backups { problem.first_routes(connection).working.len() } else { 0 }
            };
            self.chosen.sort_by_key(|&connection| Reverse((problem.size(connection), hops(connection))));
        }
        if let Some(position) = self.chosen.iter().position(|&connection| Some(connection) == waiting) {
            self.chosen.swap(0, position);
        }
    }

    /// Puts the taken connections back, and returns whether their energy is at most `most`. It gives up as
    /// soon as that is unlikely.
    fn put_back(&mut self, operators: Operators<'_>, mut most: f64) -> Result<bool, PlanError> {
        let mut expected: f64 = self.taken.iter().map(|taken| taken.expected_price).sum();
        for position in 0..self.taken.len() {
            let Taken { connection, expected_price, .. } = self.taken[position];
            expected -= expected_price;
            let barred = self.bar_old_wavelength();
            let found = self.find_place(operators, position, most - expected);
            self.draft.allowed.extend(barred.into_iter().flat_map(Tuning::wavelengths));
            let Some(Priced { item: placement, price }) = found? else {
                most -= self.waiting_prices[connection.index()];
                if expected > most {
                    return Ok(false);
                }
                continue;
            };
            // If the first goes back to where it was, the others nearly always follow.
            let is_back = self.taken[position].old.as_ref().is_some_and(|old| old.is_like(&placement));
            if self.moves_backups && position == 0 && self.taken.len() > 1 && is_back {
                return Ok(false);
            }
            self.draft.insert(connection, placement)?;
            most -= price;
        }
        Ok(true)
    }

    /// A backup that moves alone would mostly find its old place again, so it may have to change its wavelength.
    fn bar_old_wavelength(&mut self) -> Option<Tuning> {
        let [Taken { old: Some(old), .. }] = &self.taken[..] else { return None };
        let (block, allowed) = (old.backup()?.tuning(), &mut self.draft.allowed);
        let is_barred = self.moves_backups
            && block.wavelengths().all(|wavelength| allowed.contains(wavelength))
            && self.worker.random.chance(FORCED_SHARE);
        for wavelength in block.wavelengths().filter(|_| is_barred) {
            allowed.remove(wavelength);
        }
        is_barred.then_some(block)
    }

    fn find_place(
        &mut self,
        operators: Operators<'_>,
        position: usize,
        limit: f64,
    ) -> Result<Option<Priced<Placement>>, PlanError> {
        let taken = &self.taken[position];
        let is_steered = self.draft.tolls.as_ref().is_some_and(|tolls| tolls.steers_backups);
        let least_toll_share = if is_steered { LEAST_STEERED_TOLL_SHARE } else { LEAST_TOLL_SHARE };
        let terms = Terms {
            previous: taken.old.as_ref(),
            policy: operators.policy,
            limit,
            least_backup_toll: least_toll_share * taken.backup_toll,
            ..Terms::default()
        };
        let insertion = operators.insertions.draw(&mut self.worker.random);
        let offer = |inserter: &mut Inserter<'_, '_>| match insertion {
            Some(insertion) => insertion.offer(inserter),
            None => offer_short_routes(inserter, operators.pair_router),
        };
        self.draft.find_place(&mut self.worker, taken.connection, terms, offer)
    }

    /// Notes what a move that stands has changed.
    fn settle(&mut self, added_weight: f64) {
        for taken in &self.taken {
            match (&taken.old, self.draft.placement(taken.connection)) {
                (Some(_), None) => self.waiting.push(taken.connection),
                (None, Some(_)) => self.waiting.retain(|&other| other != taken.connection),
                _ => {}
            }
        }
        if self.keeps_journal {
            let step = |Taken { connection, old, .. }| Step {
                connection,
                old,
                new: self.draft.placement(connection).cloned(),
            };
            self.journal.record(self.taken.drain(..).map(step), added_weight);
        }
    }

    fn undo(&mut self) -> Result<(), PlanError> {
        for taken in &self.taken {
            self.draft.remove(taken.connection)?;
        }
        for Taken { connection, old, .. } in self.taken.drain(..) {
            if let Some(old) = old {
                self.draft.insert(connection, old)?;
            }
        }
        Ok(())
    }
}
