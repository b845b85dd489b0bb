use std::cmp::Reverse;

use lightpath_model::Random;

use super::Search;
use super::pace::Epoch;
use crate::draft::{Draft, Slot, Terms, Tools};
use crate::{Placement, PlanError};

/// The most connections that one move takes out.
const LARGEST_RUIN: usize = 64;
const FRUGAL_RUIN: usize = 3;
/// A new backup is assumed to pay at least this share of the old one's toll.
const LEAST_TOLL_SHARE: f64 = 0.55;

/// A connection that a move has taken out.
struct Taken {
    slot: Slot,
    old: Option<Placement>,
    /// What it is hoped to cost when it is put back.
    hope: f64,
    /// The guide's toll on the old placement, and the backup's part of it.
    toll: f64,
    backup_toll: f64,
}

impl Taken {
    fn new(draft: &mut Draft<'_>, slot: Slot) -> Result<Self, PlanError> {
        let (old, network) = (draft.remove(slot)?, draft.network());
        let (Some(placement), Some(guide)) = (&old, &draft.guide) else {
            return Ok(Self {
                slot,
                old,
                hope: draft.problem.least_weight(slot),
                toll: 0.0,
                backup_toll: 0.0,
            });
        };
        let weight = (placement.working().route().weight(network) * network.directions() as u64) as f64;
        let toll = guide.toll(network, placement);
        // The hope is for a place as good as the old one, with a backup that shares all the way.
        Ok(Self { slot, old, hope: weight + toll, toll, backup_toll: toll - guide.working_toll(weight) })
    }
}

/// One thread's ruin-and-recreate moves on its own draft, accepted by annealing.
///
/// The energy is the draft's weight, plus the ledger's strain, the guide's tolls, and a high price for
/// each connection that is not served.
pub(super) struct Chain<'p> {
    pub(super) draft: Draft<'p>,
    /// What the moves of the last run changed the energy by.
    pub(super) change: f64,
    /// Whether to move a connection alone where the ruin names many.
    pub(super) is_frugal: bool,
    tools: Tools,
    movable: Vec<Slot>,
    is_movable: Vec<bool>,
    /// The movable slots that are empty.
    waiting: Vec<Slot>,
    /// For each slot. By default it is more than serving any connection can cost.
    pub(super) blocking_prices: Vec<f64>,
    /// What the price of a waiting slot grows by with each attempt to place it.
    pub(super) impatience: f64,
    chosen: Vec<Slot>,
    taken: Vec<Taken>,
}

impl<'p> Chain<'p> {
    pub(super) fn new(draft: Draft<'p>, random: Random) -> Self {
        let (problem, network) = (draft.problem, draft.network());
        let dearest_hop = 8.0 * problem.mean_weight + problem.sharing_price;
        Self {
            change: 0.0,
            is_frugal: false,
            tools: Tools::new(random),
            movable: Vec::new(),
            is_movable: vec![false; draft.slots().len()],
            waiting: Vec::new(),
            blocking_prices: vec![
                dearest_hop * (network.link_count() * network.directions()) as f64;
                draft.slots().len()
            ],
            impatience: 0.0,
            chosen: Vec::new(),
            taken: Vec::new(),
            draft,
        }
    }

    pub(super) fn set_movable(&mut self, slots: &[Slot]) {
        self.movable.drain(..).for_each(|slot| self.is_movable[slot.index()] = false);
        self.movable.extend(slots);
        self.movable.iter().for_each(|slot| self.is_movable[slot.index()] = true);
        self.waiting.clear();
        self.waiting.extend(slots.iter().filter(|&&slot| self.draft.placement(slot).is_none()));
    }

    pub(super) fn free_all(&mut self) {
        self.set_movable(&self.draft.slots().collect::<Vec<_>>());
    }

    /// What a link of average cost adds to a lightpath.
    pub(super) fn channel_price(&self) -> f64 {
        self.draft.problem.mean_weight * self.draft.network().directions() as f64
    }

    /// Returns the number of moves made. The temperature is in channels of average cost.
    pub(super) fn run(
        &mut self,
        search: &Search,
        epoch: Epoch<'_>,
        temperature: f64,
    ) -> Result<u64, PlanError> {
        let mut moves = 0;
        self.change = 0.0;
        while !self.movable.is_empty() && !epoch.is_over(moves) {
            self.step(search, temperature)?;
            moves += 1;
        }
        Ok(moves)
    }

    /// Makes one move, and returns whether it was accepted. If not, the draft is as it was.
    pub(super) fn step(&mut self, search: &Search, temperature: f64) -> Result<bool, PlanError> {
        let allowance = temperature * self.channel_price() * self.tools.random.exponential();
        let freed = self.ruin(search)?;
        let Some(paid) = self.recreate(search, freed + allowance)? else {
            self.taken.iter().try_for_each(|taken| self.draft.remove(taken.slot).map(drop))?;
            for Taken { slot, old, .. } in self.taken.drain(..) {
                old.map_or(Ok(()), |old| self.draft.insert(slot, old))?;
            }
            return Ok(false);
        };
        self.change += paid - freed;
        for taken in &self.taken {
            match (&taken.old, self.draft.placement(taken.slot)) {
                (Some(_), None) => self.waiting.push(taken.slot),
                (None, Some(_)) => self.waiting.retain(|&other| other != taken.slot),
                _ => {}
            }
        }
        Ok(true)
    }

    /// Takes a few connections out, and returns the energy that they had.
    fn ruin(&mut self, search: &Search) -> Result<f64, PlanError> {
        let random = &mut self.tools.random;
        let waiting = random.pick(&self.waiting).copied().filter(|_| random.chance(0.5));
        waiting.iter().for_each(|slot| self.blocking_prices[slot.index()] += self.impatience);
        let first = waiting.unwrap_or_else(|| self.movable[random.below(self.movable.len())]);
        self.chosen.clear();
        search.ruins.draw(random).related(&self.draft, first, random, &mut self.chosen);
        self.chosen.truncate(if self.is_frugal && self.chosen.len() > FRUGAL_RUIN {
            0
        } else {
            LARGEST_RUIN
        });
        self.chosen.push(first);
        if waiting.is_none() && !self.waiting.is_empty() && random.chance(0.2) {
            self.chosen.extend(random.pick(&self.waiting));
        }

        let mut freed = self.draft.weight() + self.draft.ledger.strain();
        self.taken.clear();
        for &slot in &self.chosen {
            if self.is_movable.get(slot.index()) != Some(&true)
                || self.taken.iter().any(|taken| taken.slot == slot)
            {
                continue;
            }
            let taken = Taken::new(&mut self.draft, slot)?;
            freed += if taken.old.is_some() { taken.toll } else { self.blocking_prices[slot.index()] };
            self.taken.push(taken);
        }
        random.shuffle(&mut self.taken);
        // Large connections are the hardest to fit in later.
        if random.chance(0.7) {
            self.taken.sort_by_key(|taken| Reverse(self.draft.problem.rate(taken.slot)));
        }
        if let Some(position) = self.taken.iter().position(|taken| Some(taken.slot) == waiting) {
            self.taken.swap(0, position);
        }
        Ok(freed - self.draft.weight() - self.draft.ledger.strain())
    }

    /// Puts the taken connections back, and returns the energy that they now have. It gives up as soon as
    /// there is little hope of staying within `most`.
    fn recreate(&mut self, search: &Search, most: f64) -> Result<Option<f64>, PlanError> {
        let mut hope: f64 = self.taken.iter().map(|taken| taken.hope).sum();
        let mut paid = 0.0;
        for taken in &self.taken {
            hope -= taken.hope;
            let insertion = search.insertions.draw(&mut self.tools.random);
            let terms = Terms {
                previous: taken.old.as_ref(),
                limit: most - paid - hope,
                least_backup_toll: LEAST_TOLL_SHARE * taken.backup_toll,
                ..Terms::default()
            };
            let price =
                self.draft.place(&mut self.tools, taken.slot, terms, |inserter| insertion.offer(inserter))?;
            paid += price.unwrap_or(self.blocking_prices[taken.slot.index()]);
            if paid + hope > most {
                return Ok(None);
            }
        }
        Ok(Some(paid))
    }
}
