//! A few moves that improve a valid plan, one for each connection.
//!
//! **Method.** The state is a list of steps, each of which had room when it was taken. It is first filled by the step
//! that gains the most, again and again. Then an attempt takes a few steps out, replays the later ones, and fills the
//! list anew. It may *clear* a channel or a wavelength first, whose users gain nothing until the last has left. The
//! attempt stands if the plan is no worse. If steps are left over, the moves of `LiveNetwork::defragment` are tried too.
//!
//! **Why it is right.** Every step is taken in the ledger, before the old place is broken, in the order of the list.

mod attempt;
mod choice;
mod full_search;

use std::sync::Arc;

use lightpath_model::{Connection, Lightpath, Network, Plan};

use super::attempts::Attempts;
use super::rework::Rework;
use crate::error::PlanError;
use crate::ledger::Accounting;

/// Steps are taken out from among so many of the last, which bounds what is replayed.
const STEPS_IN_PLAY: usize = 48;

type Step = (usize, Connection);

/// Moves up to `most` connections of `plan`, and returns their positions in the order of the work.
pub(super) fn best_steps(
    rework: &mut Rework<'_>,
    most: usize,
    plan: &Plan,
    accounting: Option<Arc<dyn Accounting>>,
) -> Result<Vec<usize>, PlanError> {
    rework.restore(
        rework.positions().map(|position| (position, Some(rework.was(position).clone()))).collect(),
    )?;
    let movable: Vec<usize> =
        rework.positions().filter(|&position| !rework.is_exposed(rework.was(position))).collect();
    let most = most.min(movable.len());
    if most == 0 {
        return Ok(Vec::new());
    }
    if rework.problem().counts_wavelengths() {
        rework.draft.allow_only_used();
    }
    let promises = vec![0.0; rework.positions().len()];
    let mut way = Way { rework, movable, most, steps: Vec::new(), promises };
    way.descend()?;
    if way.steps.len() < most {
        way.try_defragmenting(plan, accounting)?;
    }
    let mut attempts = Attempts::new(way.rework.problem(), most);
    while attempts.next("moving") {
        way.attempt()?;
    }
    way.drop_idle_steps()?;
    if !way.improves_on(plan) {
        way.rewind(0)?;
    }
    Ok(way.steps.into_iter().map(|(position, _)| position).collect())
}

struct Way<'r, 'p> {
    rework: &'r mut Rework<'p>,
    movable: Vec<usize>,
    most: usize,
    steps: Vec<Step>,
    /// What each connection's best step gained when it was last looked at.
    promises: Vec<f64>,
}

impl Way<'_, '_> {
    /// The objective's value, and the weight of what is lit, which steers where that value is flat.
    fn score(&self) -> [f64; 2] {
        [self.rework.draft.score().value, self.rework.draft.weight()]
    }

    /// Takes a step if its connection has had none, and there is room.
    fn take(&mut self, (position, place): Step) -> bool {
        let (network, old) = (self.rework.network(), self.rework.was(position));
        // A groomed channel may have room for both, but one transponder cannot light it twice.
        let is_apart = old.working() == place.working() || !overlap(network, old.working(), place.working());
        let is_taken = self.steps.len() < self.most
            && is_apart
            && !self.rework.is_changed(position)
            && !place.lightpaths().eq(old.lightpaths())
            && self.rework.move_to(position, &place);
        self.steps.extend(is_taken.then_some((position, place)));
        is_taken
    }

    /// Undoes all steps but the first few, and returns them.
    fn rewind(&mut self, kept: usize) -> Result<Vec<Step>, PlanError> {
        let undone = self.steps.split_off(kept);
        let old = undone.iter().map(|&(position, _)| (position, Some(self.rework.was(position).clone())));
        self.rework.restore(old.collect())?;
        Ok(undone)
    }

    /// Goes back to a list that was taken before, and that has the first few steps of this one.
    fn go_back(&mut self, kept: usize, steps: Vec<Step>) -> Result<(), PlanError> {
        self.rewind(kept)?;
        steps.into_iter().for_each(|step| _ = self.take(step));
        Ok(())
    }

    /// Fills the list with the steps that gain the most. A gain is looked at again before it is taken.
    fn descend(&mut self) -> Result<(), PlanError> {
        let budget = &self.rework.problem().budget;
        loop {
            let taken = self.steps.len();
            let mut queue = Vec::new();
            for position in self.movable.clone() {
                if budget.is_spent() && !queue.is_empty() || self.steps.len() == self.most {
                    break;
                }
                queue.extend(
                    self.best_step(position)?
                        .filter(|&(gain, _)| gain > 0.0)
                        .map(|(gain, _)| (gain, position)),
                );
            }
            queue.sort_by(|a, b| a.0.total_cmp(&b.0));
            while let Some((_, position)) = queue.pop().filter(|_| self.steps.len() < self.most) {
                match self.best_step(position)?.filter(|&(gain, _)| gain > 0.0) {
                    Some((gain, _)) if queue.last().is_some_and(|&(next, _)| next > gain) => {
                        queue.insert(queue.partition_point(|&(other, _)| other < gain), (gain, position));
                    }
                    Some((_, step)) => _ = self.take(step),
                    None => {}
                }
            }
            if self.steps.len() == taken || budget.is_spent() {
                return Ok(());
            }
        }
    }

    /// By the plan's own figures. Unlike the ledger, they count the channels of a shared backup that serves no failure.
    fn improves_on(&self, plan: &Plan) -> bool {
        let (instance, objective) =
            (self.rework.problem().instance, self.rework.problem().options.objective());
        let now = self.rework.positions().filter_map(|position| self.rework.now(position).cloned());
        let moved = Plan::of_some(instance, plan.protection(), now.collect());
        moved.figures(instance).value(objective) < plan.figures(instance).value(objective)
    }

    /// Takes out each step without which the objective is no worse, since every step is work.
    fn drop_idle_steps(&mut self) -> Result<(), PlanError> {
        let [value, _] = self.score();
        for number in (self.steps.len().saturating_sub(8 * STEPS_IN_PLAY)..self.steps.len()).rev() {
            if number >= self.steps.len() {
                continue;
            }
            let undone = self.rewind(number)?;
            undone[1..].iter().for_each(|step| _ = self.take(step.clone()));
            if self.score()[0] > value {
                self.go_back(number, undone)?;
            }
        }
        Ok(())
    }
}

/// Whether two lightpaths have a channel in common.
fn overlap(network: &Network, one: &Lightpath, other: &Lightpath) -> bool {
    let may_meet = one.tuning().overlaps(other.tuning()) || one.is_regenerated() || other.is_regenerated();
    may_meet
        && one.lit_fibres(network).any(|(fibre, block)| {
            other.lit_fibres(network).any(|(same, taken)| same == fibre && taken.overlaps(block))
        })
}
