//! The search over the number of cross-connects.

use std::collections::BTreeMap;

use lightpath_model::{Progress, Random};

use crate::candidate::{Candidate, DesignRun};
use crate::estimate::{least_load, polish};
use crate::genetic::Population;
use crate::operators::random_topology;
use crate::problem::SizedProblem;
use crate::{Design, DesignError};

/// The topologies that a first look at a size plans.
const SCOUTS: usize = 2;
/// A size is given up at once if its scouts need this many times the wavelengths that there are.
const HOPELESS: f64 = 1.5;
/// The sizes in a row below the best design that must fail. Round robin pairs up an even number of
/// cross-connects, so odd and even sizes differ.
const PATIENCE: usize = 2;

/// What is known of a size.
#[derive(Clone, Copy, Debug, PartialEq)]
enum SizeOutcome {
    Fits,
    /// Its scouts need this many times the wavelengths, and the full search may yet do better.
    Open(f64),
    /// It has too few ports or channels, or the full search failed. The same ratio tells by how much.
    Failed(f64),
}

pub(crate) struct SizeSearch<'a> {
    run: &'a DesignRun<'a>,
    verdicts: BTreeMap<usize, SizeOutcome>,
    /// The scouts of the open sizes.
    populations: BTreeMap<usize, Population<'a>>,
    best: Option<Design>,
    closest: Option<usize>,
}

impl<'a> SizeSearch<'a> {
    pub(crate) fn new(run: &'a DesignRun<'a>) -> Self {
        Self { run, verdicts: BTreeMap::new(), populations: BTreeMap::new(), best: None, closest: None }
    }

    /// Climbs with scouts alone to a first design, then bisects down with the full search.
    pub(crate) fn smallest(mut self) -> Result<Design, DesignError> {
        let (cross_connects, wavelengths) =
            (self.run.requirements.max_cross_connects(), self.run.requirements.wavelengths);
        self.climb()?;
        if self.best.is_none() {
            let open = self.verdicts.iter().filter_map(|(&size, verdict)| match verdict {
                SizeOutcome::Open(ratio) => Some((size, *ratio)),
                _ => None,
            });
            if let Some((nearest, _)) = open.min_by(|a, b| a.1.total_cmp(&b.1)) {
                self.search(nearest)?;
            }
        }
        while let Some(size) = self.next_smaller().filter(|_| !self.run.budget.is_spent()) {
            self.search(size)?;
        }
        match self.best {
            Some(design) => Ok(design),
            None if self.run.budget.is_spent() => Err(DesignError::Stopped),
            None => Err(DesignError::NotFound { cross_connects, wavelengths, closest: self.closest }),
        }
    }

    fn climb(&mut self) -> Result<(), DesignError> {
        let most = self.run.requirements.max_cross_connects();
        let mut size = self.least_by_ports(most)?;
        while !self.run.budget.is_spent() {
            let (SizeOutcome::Open(ratio) | SizeOutcome::Failed(ratio)) = self.scout(size)? else { break };
            if size == most {
                break;
            }
            // The links grow with the square of the size, until the ports run out. Then more is needed.
            let growth = ratio.sqrt().max(1.0 + 0.02 * self.verdicts.len() as f64);
            size = ((size as f64 * growth).ceil() as usize).clamp(size + 1, most);
        }
        Ok(())
    }

    fn least_by_ports(&mut self, most: usize) -> Result<usize, DesignError> {
        let mut size = 2;
        loop {
            match self.run.problem(size) {
                Err(DesignError::TooFewPorts { .. }) if self.run.budget.is_spent() => {
                    return Err(DesignError::Stopped);
                }
                Err(DesignError::TooFewPorts { .. }) if size < most => size += 1,
                outcome => {
                    self.verdicts.insert(size - 1, SizeOutcome::Failed(f64::INFINITY));
                    return outcome.map(|_| size);
                }
            }
        }
    }

    /// Halfway from the best design down to the nearest failure, or else just past that failure.
    fn next_smaller(&self) -> Option<usize> {
        let best = self.best.as_ref()?.cross_connects();
        let has_failed = |size: &usize| matches!(self.verdicts.get(size), Some(SizeOutcome::Failed(_)));
        let floor = self.verdicts.keys().copied().next()?;
        let failed = (floor..best).rev().find(has_failed)?;
        if best - failed > 1 {
            return Some((best + failed) / 2);
        }
        (floor..best).rev().take(PATIENCE).find(|size| !has_failed(size))
    }

    fn scout(&mut self, size: usize) -> Result<SizeOutcome, DesignError> {
        if let Some(&verdict) = self.verdicts.get(&size) {
            return Ok(verdict);
        }
        self.report("scouting", 0.0);
        let ratio = |needed: usize| needed as f64 / self.run.requirements.wavelengths as f64;
        let verdict = match self.run.problem(size) {
            Err(DesignError::TooFewPorts { .. }) => SizeOutcome::Failed(1.0),
            Err(error) => return Err(error),
            Ok(problem) => match ratio(problem.least_wavelengths(self.run.protection)) {
                least if least > 1.0 => SizeOutcome::Failed(least),
                _ => self.send_scouts(problem)?,
            },
        };
        self.verdicts.insert(size, verdict);
        Ok(verdict)
    }

    fn send_scouts(&mut self, problem: SizedProblem) -> Result<SizeOutcome, DesignError> {
        let (size, wavelengths) = (problem.size(), self.run.requirements.wavelengths);
        // Among few wavelengths, one or two more or less are luck.
        let hopeless = HOPELESS * wavelengths as f64 + 2.0;
        // A sparse network with long routes is slow to plan, and its load alone tells enough.
        let random = &mut Random::stream(self.run.seed, size as u64);
        let sample = polish(
            random_topology(&problem, random),
            &problem,
            self.run.protection,
            random,
            &self.run.budget,
        );
        let load = least_load(&sample, &problem);
        if load > hopeless {
            return Ok(SizeOutcome::Failed(load / wavelengths as f64));
        }
        let mut population = Population::new(self.run, problem);
        population.found(SCOUTS)?;
        let Some(best) = population.members.first().filter(|best| best.is_complete()) else {
            return Ok(SizeOutcome::Failed(HOPELESS));
        };
        if self.accept(&population.problem, best)? {
            return Ok(SizeOutcome::Fits);
        }
        let ratio = best.wavelengths() as f64 / wavelengths as f64;
        if best.wavelengths() as f64 > hopeless {
            return Ok(SizeOutcome::Failed(ratio));
        }
        self.populations.insert(size, population);
        Ok(SizeOutcome::Open(ratio))
    }

    /// The genetic algorithm, then the final planner on its best.
    fn search(&mut self, size: usize) -> Result<(), DesignError> {
        let SizeOutcome::Open(ratio) = self.scout(size)? else { return Ok(()) };
        self.verdicts.insert(size, SizeOutcome::Failed(ratio));
        let Some(mut population) = self.populations.remove(&size) else { return Ok(()) };
        let wavelengths = self.run.requirements.wavelengths;
        population.evolve(wavelengths, |fraction| self.report("evolving", fraction))?;
        let finalists = match population.fitting(wavelengths) {
            Some(fitting) => vec![fitting.clone()],
            None => {
                self.report("finalists", 0.9);
                population.replan_finalists(Some(wavelengths))?
            }
        };
        if let Some(best) = finalists.iter().min_by_key(|finalist| finalist.fitness())
            && self.accept(&population.problem, best)?
        {
            self.verdicts.insert(size, SizeOutcome::Fits);
        }
        Ok(())
    }

    /// Makes a candidate the best design, if it fits.
    fn accept(&mut self, problem: &SizedProblem, candidate: &Candidate) -> Result<bool, DesignError> {
        let wavelengths = self.run.requirements.wavelengths;
        if candidate.fits(wavelengths) {
            self.best = Some(self.run.finish(problem, candidate, Some(wavelengths))?);
            self.populations.retain(|&size, _| size < problem.size());
            self.report("scouting", 1.0);
        } else if candidate.is_complete() {
            self.closest = self.closest.into_iter().chain([candidate.wavelengths()]).min();
        }
        Ok(candidate.fits(wavelengths))
    }

    fn report(&self, stage: &'static str, fraction: f64) {
        let mut progress = Progress::new(stage, fraction);
        if let Some(best) = &self.best {
            progress = progress.with_best(best.cross_connects() as f64);
        }
        self.run.budget.report(&progress);
    }
}
