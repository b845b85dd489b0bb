//! The genetic algorithm over the topologies of one size.

use lightpath_model::Random;
use rayon::prelude::*;

use crate::DesignError;
use crate::candidate::{Candidate, DesignRun};
use crate::operators::{cross, mutate, random_topology};
use crate::problem::SizedProblem;
use crate::topology::Topology;

/// The fittest topologies of one size so far, the best first.
pub(crate) struct Population<'a> {
    run: &'a DesignRun<'a>,
    pub(crate) problem: SizedProblem,
    pub(crate) members: Vec<Candidate>,
    /// The members ever made. Each draws from a random stream of its own, so threads change nothing.
    births: u64,
}

impl<'a> Population<'a> {
    pub(crate) fn new(run: &'a DesignRun<'a>, problem: SizedProblem) -> Self {
        Self { run, problem, members: Vec::new(), births: 0 }
    }

    /// Adds random topologies until it has `count` members.
    pub(crate) fn found(&mut self, count: usize) -> Result<(), DesignError> {
        self.grow(count.saturating_sub(self.members.len()), |this, random| {
            random_topology(&this.problem, random)
        })
    }

    /// One generation. Each parent is the better of two members, and the fittest of old and young live on.
    pub(crate) fn breed(&mut self) -> Result<(), DesignError> {
        self.grow(self.members.len(), |this, random| {
            let count = this.members.len();
            let [first, second] =
                [(); 2].map(|()| &this.members[random.below(count).min(random.below(count))].topology);
            let child = cross(first, second, &this.problem, random);
            mutate(&child, &this.problem, random).unwrap_or(child)
        })
    }

    /// The final planner's results for the best members.
    pub(crate) fn replan_finalists(&self, wavelengths: Option<usize>) -> Result<Vec<Candidate>, DesignError> {
        let finalists =
            self.members.par_iter().take(self.run.finalists).filter(|_| !self.run.budget.is_spent());
        finalists
            .map(|finalist| self.run.replan(finalist, wavelengths))
            .collect::<Vec<_>>()
            .into_iter()
            .collect()
    }

    pub(crate) fn fitting(&self, wavelengths: usize) -> Option<&Candidate> {
        self.members.first().filter(|best| best.fits(wavelengths))
    }

    fn grow(
        &mut self,
        count: usize,
        make: impl Fn(&Self, &mut Random) -> Topology + Sync,
    ) -> Result<(), DesignError> {
        let born = (0..count as u64).into_par_iter().filter(|_| !self.run.budget.is_spent()).map(|index| {
            let mut random =
                Random::stream(self.run.seed, (self.problem.size() as u64) << 48 | (self.births + index));
            self.run.evaluate(&self.problem, make(self, &mut random), &mut random)
        });
        // Collected before any error is looked at, so that the first error is the same on any thread count.
        for member in born.collect::<Vec<_>>() {
            self.members.push(member?);
        }
        self.births += count as u64;
        self.members.sort_by_key(Candidate::fitness);
        self.members.truncate(self.run.population);
        Ok(())
    }

    /// Breeds a full population for the run's generations, or until a member fits these wavelengths.
    pub(crate) fn evolve(&mut self, enough: usize, report: impl Fn(f64)) -> Result<(), DesignError> {
        const GENERATIONS: u64 = 2;
        let generations = self.run.budget.iterations().unwrap_or(GENERATIONS);
        self.found(self.run.population)?;
        for generation in 0..generations {
            if self.fitting(enough).is_some() || self.run.budget.is_spent() {
                break;
            }
            report((generation + 1) as f64 / (generations as f64 + 2.0));
            self.breed()?;
        }
        Ok(())
    }
}
