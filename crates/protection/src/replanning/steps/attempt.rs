//! One attempt at a better list of steps.

use lightpath_model::{Connection, Lightpath, Tuning, Wavelength};

use super::{STEPS_IN_PLAY, Way};
use crate::error::PlanError;

const MOST_TAKEN_OUT: usize = 3;
/// A free step is offered to so many connections, each the most promising of a few that are drawn.
const CANDIDATES: usize = 4;
const DRAWN_FOR_EACH: usize = 6;
/// The share of the attempts that clear something.
const CLEARING_SHARE: f64 = 0.4;

/// What an attempt clears of all its users.
enum Area {
    /// A block on one hop.
    Channel(Lightpath),
    /// One slot everywhere, for the fewest wavelengths.
    Wavelength(Tuning),
}

impl Way<'_, '_> {
    pub(super) fn attempt(&mut self) -> Result<(), PlanError> {
        let (before, count) = (self.score(), self.steps.len());
        let cleared = if self.rework.random().chance(CLEARING_SHARE) { self.area_to_clear() } else { None };
        let users = cleared.as_ref().map_or(Vec::new(), |area| self.users_of(area));
        let out = self.steps_to_take_out(&users);
        let kept = out.iter().copied().min().unwrap_or(count);
        let undone = self.rewind(kept)?;
        let mut freed = Vec::new();
        for (number, step) in (kept..).zip(&undone) {
            if out.contains(&number) || !self.take(step.clone()) {
                freed.push(step.0);
            }
        }
        let allowed = self.rework.draft.allowed.clone();
        if let Some(area) = &cleared {
            self.clear(area)?;
            // A wavelength that has been given up stays dark for the other steps too.
            if matches!(area, Area::Channel(_)) {
                self.rework.draft.allowed.clone_from(&allowed);
            }
        }
        self.refill(freed)?;
        self.rework.draft.allowed = allowed;
        let is_worse = (self.score(), self.steps.len()) > (before, count);
        if is_worse { self.go_back(kept, undone) } else { Ok(()) }
    }

    /// The numbers of the steps of those that are to leave, and of enough others to give each of them one.
    fn steps_to_take_out(&mut self, leaving: &[usize]) -> Vec<usize> {
        let count = self.steps.len();
        let in_play = count.saturating_sub(STEPS_IN_PLAY)..count;
        let (mut out, mut others): (Vec<_>, Vec<_>) =
            in_play.partition(|&number| leaving.contains(&self.steps[number].0));
        let needed = (count - out.len() + leaving.len().max(1)).saturating_sub(self.most);
        self.rework.random().shuffle(&mut others);
        others.truncate(needed.max(self.rework.random().below(MOST_TAKEN_OUT + 1)));
        out.extend(others);
        out
    }

    /// Of a few that are drawn, the one with the fewest users, if all of them can leave.
    fn area_to_clear(&mut self) -> Option<Area> {
        let drawn = [(); DRAWN_FOR_EACH].map(|()| self.lit_area());
        let users_if_clearable = |area: Area| {
            let users = self.users_of(&area);
            let can_leave =
                users.len() <= self.most && users.iter().all(|user| self.movable.binary_search(user).is_ok());
            // The only user of a channel needs no help to leave it.
            let is_worth_it = users.len() > 1 || matches!(area, Area::Wavelength(_));
            (can_leave && is_worth_it).then_some((users.len(), area))
        };
        let clearable = drawn.into_iter().flatten().filter_map(users_if_clearable);
        clearable.min_by_key(|&(users, _)| users).map(|(_, area)| area)
    }

    fn lit_area(&mut self) -> Option<Area> {
        let &position = self.rework.random().pick(&self.movable)?;
        let paths: Vec<_> = self.rework.now(position)?.lightpaths().cloned().collect();
        let path = self.rework.random().pick(&paths)?;
        let hop = self.rework.random().below(path.route().len());
        let block = path.tuning_on(hop);
        if self.rework.problem().counts_wavelengths() {
            let slot = block.range().start + self.rework.random().below(block.slots());
            return Some(Area::Wavelength(Wavelength::new(slot).into()));
        }
        Some(Area::Channel(Lightpath::tuned([path.route().fibres()[hop]].into_iter().collect(), block)))
    }

    fn users_of(&self, area: &Area) -> Vec<usize> {
        let slot = match area {
            Area::Channel(hop) => return self.rework.users_of(hop),
            Area::Wavelength(slot) => *slot,
        };
        let is_on = |now: &Connection| {
            now.lightpaths().flat_map(Lightpath::segments).any(|own| own.tuning().overlaps(slot))
        };
        self.rework.positions().filter(|&other| self.rework.now(other).is_some_and(is_on)).collect()
    }

    /// Bars the area's wavelengths, and moves its users off, whatever each gains.
    fn clear(&mut self, area: &Area) -> Result<(), PlanError> {
        let block = match area {
            Area::Channel(hop) => hop.tuning(),
            Area::Wavelength(slot) => *slot,
        };
        block.wavelengths().for_each(|slot| self.rework.draft.allowed.remove(slot));
        for user in self.users_of(area) {
            let Some((_, step)) = self.best_step(user)? else { break };
            self.take(step);
        }
        Ok(())
    }

    /// Offers the free steps to the connections that have just lost theirs, and to a few others.
    fn refill(&mut self, mut candidates: Vec<usize>) -> Result<(), PlanError> {
        candidates.retain(|_| self.rework.random().chance(0.5));
        for _ in 0..CANDIDATES {
            let drawn =
                [(); DRAWN_FOR_EACH].map(|()| self.movable[self.rework.random().below(self.movable.len())]);
            let waiting = drawn.into_iter().filter(|&position| !self.rework.is_changed(position));
            candidates.extend(waiting.max_by(|&a, &b| self.promises[a].total_cmp(&self.promises[b])));
        }
        candidates.sort_by(|&a, &b| self.promises[b].total_cmp(&self.promises[a]));
        if self.rework.random().chance(0.3) {
            self.rework.random().shuffle(&mut candidates);
        }
        for position in candidates {
            if self.steps.len() < self.most
                && let Some((_, step)) = self.best_step(position)?.filter(|&(gain, _)| gain > 0.0)
            {
                self.take(step);
            }
        }
        Ok(())
    }
}
