use lightpath_model::Random;

use super::Search;
use super::pace::Epoch;
use super::record::Record;
use crate::draft::{Draft, Slot, Tools};
use crate::{Placement, PlanError};

/// The most connections that one move takes out.
const LARGEST_RUIN: usize = 64;

/// One thread's ruin-and-recreate moves on its own draft, accepted by annealing.
pub(super) struct Chain<'p> {
    pub(super) draft: Draft<'p>,
    pub(super) record: Record,
    tools: Tools,
    movable: Vec<Slot>,
    is_movable: Vec<bool>,
    /// The movable slots that are empty.
    waiting: Vec<Slot>,
    /// More than serving any connection can cost.
    blocking_price: f64,
    chosen: Vec<Slot>,
    taken: Vec<(Slot, Option<Placement>)>,
}

impl<'p> Chain<'p> {
    pub(super) fn new(draft: Draft<'p>, random: Random) -> Self {
        let (problem, network) = (draft.problem, draft.network());
        let dearest_hop = 4.0 * problem.mean_weight + problem.sharing_price;
        Self {
            record: Record::new(&draft),
            tools: Tools::new(random),
            movable: Vec::new(),
            is_movable: vec![false; draft.slots().len()],
            waiting: Vec::new(),
            blocking_price: dearest_hop * (network.link_count() * network.directions()) as f64,
            chosen: Vec::new(),
            taken: Vec::new(),
            draft,
        }
    }

    pub(super) fn set_movable(&mut self, slots: impl Iterator<Item = Slot>) {
        self.movable.drain(..).for_each(|slot| self.is_movable[slot.index()] = false);
        self.movable.extend(slots);
        self.movable.iter().for_each(|slot| self.is_movable[slot.index()] = true);
        self.waiting.clear();
        self.waiting.extend(self.movable.iter().filter(|&&slot| self.draft.placement(slot).is_none()));
    }

    pub(super) fn movable(&self) -> &[Slot] {
        &self.movable
    }

    /// Returns the number of moves made.
    pub(super) fn run(
        &mut self,
        search: &Search,
        epoch: Epoch<'_>,
        temperature: f64,
    ) -> Result<u64, PlanError> {
        let mut moves = 0;
        while !self.movable.is_empty() && !epoch.is_over(moves) {
            self.step(search, temperature)?;
            moves += 1;
        }
        Ok(moves)
    }

    pub(super) fn energy(&self) -> f64 {
        self.draft.weight() + self.draft.ledger.strain() + self.blocking_price * self.draft.unplaced() as f64
    }

    pub(super) fn step(&mut self, search: &Search, temperature: f64) -> Result<bool, PlanError> {
        let threshold = self.energy() + temperature * self.tools.random.exponential();
        self.ruin(search)?;
        let accepted = self.recreate(search, threshold)?;
        if accepted {
            self.commit();
        } else {
            self.taken.iter().try_for_each(|&(slot, _)| self.draft.remove(slot).map(drop))?;
            for (slot, old) in self.taken.drain(..) {
                old.map_or(Ok(()), |old| self.draft.insert(slot, old))?;
            }
        }
        Ok(accepted)
    }

    fn ruin(&mut self, search: &Search) -> Result<(), PlanError> {
        let random = &mut self.tools.random;
        let first = self.movable[random.below(self.movable.len())];
        self.chosen.clear();
        search.ruins.draw(random).related(&self.draft, first, random, &mut self.chosen);
        self.chosen.truncate(LARGEST_RUIN);
        self.chosen.push(first);
        if !self.waiting.is_empty() && random.chance(0.5) {
            self.chosen.extend(random.pick(&self.waiting));
        }
        self.taken.clear();
        for &slot in &self.chosen {
            if self.is_movable.get(slot.index()) == Some(&true)
                && self.taken.iter().all(|&(other, _)| other != slot)
            {
                self.taken.push((slot, self.draft.remove(slot)?));
            }
        }
        random.shuffle(&mut self.taken);
        Ok(())
    }

    /// Puts the taken connections back, and gives up as soon as the threshold is out of reach.
    fn recreate(&mut self, search: &Search, threshold: f64) -> Result<bool, PlanError> {
        let problem = self.draft.problem;
        let most_gained = |slot: Slot| self.blocking_price - problem.least_weight(slot);
        let mut hope: f64 = self.taken.iter().map(|&(slot, _)| most_gained(slot)).sum();
        for (slot, old) in &self.taken {
            hope -= most_gained(*slot);
            let limit = threshold - (self.energy() - self.blocking_price - hope);
            let insertion = search.insertions.draw(&mut self.tools.random);
            let offer = |inserter: &mut crate::Inserter<'_, 'p>| insertion.offer(inserter);
            let placed = self.draft.place(&mut self.tools, *slot, old.as_ref(), None, limit, offer)?;
            if !placed && self.energy() - hope > threshold {
                return Ok(false);
            }
        }
        Ok(self.energy() <= threshold)
    }

    fn commit(&mut self) {
        for (slot, old) in &self.taken {
            self.record.note(*slot);
            match (old, self.draft.placement(*slot)) {
                (Some(_), None) => self.waiting.push(*slot),
                (None, Some(_)) => self.waiting.retain(|other| other != slot),
                _ => {}
            }
        }
        self.record.update(&self.draft);
    }
}
