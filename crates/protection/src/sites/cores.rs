//! Few sites that serve every demand, or the proof that there are none.
//!
//! Where some sites leave a demand unserved, further candidates are added as long as it stays so. Those left over
//! are a *core*: every choice that serves the demand has one of them. The search takes a choice that meets all known
//! cores. If it serves every demand it is the answer, and otherwise it gives new cores. If no choice is small enough,
//! there is no answer.

use lightpath_model::{Demand, NodeId};
use lightpath_routing::RoutingScratch;
use rayon::prelude::*;

use super::survey::{Outcome, SiteSet, Survey};
use crate::error::PlanError;

/// The choices that are tried in all, and the unserved demands of each that give a core.
const MOST_CHOICES: usize = 60;
const CORES_PER_CHOICE: usize = 6;
/// The steps of the search for one choice.
const MOST_STEPS: usize = 200_000;

pub(super) enum Answer<T> {
    Found(T),
    Impossible,
    GaveUp,
}

pub(super) struct Cores<'s> {
    candidates: &'s SiteSet,
    fixed: &'s SiteSet,
    /// From the smallest.
    cores: Vec<Vec<NodeId>>,
    /// Whether no core rests on a router that gave up.
    are_proven: bool,
    choices_left: usize,
}

impl<'s> Cores<'s> {
    pub(super) fn new(all: &'s Survey<'_>, fixed: &'s SiteSet) -> Self {
        Self {
            candidates: &all.sites,
            fixed,
            cores: Vec::new(),
            are_proven: true,
            choices_left: MOST_CHOICES,
        }
    }

    /// At most `most` sites that serve every demand. `near` is a survey whose routes may still do.
    pub(super) fn find_sites<'a>(
        &mut self,
        near: &Survey<'a>,
        most: usize,
    ) -> Result<Answer<Survey<'a>>, PlanError> {
        while self.choices_left > 0 && !near.budget.is_spent() {
            self.choices_left -= 1;
            let (mut chosen, mut steps) = (self.fixed.clone(), MOST_STEPS);
            if !self.meet_all(&mut chosen, &mut SiteSet::new(), most, &mut steps) {
                return Ok(if steps > 0 && self.are_proven { Answer::Impossible } else { Answer::GaveUp });
            }
            let survey = near.with_sites(chosen)?;
            let unserved = survey.outcomes.iter().filter_map(|(demand, outcome)| match outcome {
                Outcome::Served(..) => None,
                Outcome::Unserved { is_proven } => Some((*demand, *is_proven)),
            });
            let unserved: Vec<_> = unserved.collect();
            if unserved.is_empty() {
                return Ok(Answer::Found(survey));
            }
            let sample = unserved.par_iter().step_by(unserved.len().div_ceil(CORES_PER_CHOICE));
            let cores = sample.map(|&(demand, is_proven)| self.core_of(&survey, demand, is_proven));
            for (core, is_proven) in cores.collect::<Result<Vec<_>, _>>()? {
                self.are_proven &= is_proven;
                self.cores.push(core);
            }
            self.cores.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
            self.cores.dedup();
        }
        Ok(Answer::GaveUp)
    }

    /// The core of a demand that a survey leaves unserved, and whether it is proven.
    fn core_of(
        &self,
        survey: &Survey<'_>,
        demand: &Demand,
        mut is_proven: bool,
    ) -> Result<(Vec<NodeId>, bool), PlanError> {
        let (mut useless, mut core, mut scratch) = (survey.sites.clone(), Vec::new(), RoutingScratch::new());
        let others: Vec<NodeId> = self.candidates.difference(&survey.sites).copied().collect();
        // Most candidates are far from the demand, so they are tried in groups, which are halved if they help.
        let mut groups = vec![&others[..]];
        while let Some(group) = groups.pop() {
            let more: SiteSet = useless.iter().chain(group).copied().collect();
            match (survey.route(&survey.network_with(&more)?, demand, &mut scratch), group) {
                (Outcome::Unserved { is_proven: proven }, _) => (useless, is_proven) = (more, proven),
                (_, [] | [_]) => core.extend(group),
                _ => groups.extend(group.chunks(group.len().div_ceil(2))),
            }
        }
        core.sort_unstable();
        Ok((core, is_proven))
    }

    /// Adds to `chosen`, as far as `most` and none of the `barred`, until it meets every core. It returns whether
    /// it can. No `steps` are left if it gave up.
    fn meet_all(&self, chosen: &mut SiteSet, barred: &mut SiteSet, most: usize, steps: &mut usize) -> bool {
        let unmet: Vec<_> =
            self.cores.iter().filter(|core| !core.iter().any(|site| chosen.contains(site))).collect();
        let open = |core: &&Vec<NodeId>| {
            core.iter().copied().filter(|site| !barred.contains(site)).collect::<Vec<_>>()
        };
        let mut unmet: Vec<Vec<NodeId>> = unmet.iter().map(open).collect();
        unmet.sort_by_key(Vec::len);
        *steps = steps.saturating_sub(1 + self.cores.len() / 8);
        if *steps == 0 || chosen.len() + disjoint(&unmet) > most {
            return false;
        }
        let Some(mut smallest) = unmet.first().cloned() else { return true };
        smallest.sort_by_cached_key(|site| {
            std::cmp::Reverse(unmet.iter().filter(|core| core.contains(site)).count())
        });
        for &site in &smallest {
            chosen.insert(site);
            if self.meet_all(chosen, barred, most, steps) {
                return true;
            }
            chosen.remove(&site);
            barred.insert(site);
        }
        barred.retain(|site| !smallest.contains(site));
        false
    }
}

/// A number of cores of which no two have a site in common, so that each takes a site of its own.
fn disjoint(cores: &[Vec<NodeId>]) -> usize {
    let (mut taken, mut count) = (SiteSet::new(), 0);
    for core in cores {
        if !core.iter().any(|site| taken.contains(site)) {
            taken.extend(core);
            count += 1;
        }
    }
    count
}
