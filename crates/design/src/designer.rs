use std::fmt;
use std::sync::Arc;

use lightpath_model::limits::MAX_WAVELENGTHS;
use lightpath_model::{Instance, Plan, Progress};
use lightpath_protection::{Feature, Greedy, PlanError, PlanOptions, Planner, Search, with_threads};

use crate::candidate::DesignRun;
use crate::error::check_range;
use crate::genetic::Population;
use crate::requirements::MAX_CROSS_CONNECTS;
use crate::sizes::SizeSearch;
use crate::{Design, DesignError, DesignOptions, Requirements};

const MAX_POPULATION: usize = 1000;

/// Searches sizes and topologies, with planners inside to judge them. The [crate] documentation has an
/// example.
///
/// For each size that it tries, a genetic algorithm breeds two-connected topologies for the fewest
/// wavelengths under the fitness planner, and the final planner then works on the best of them.
#[derive(Clone)]
pub struct Designer {
    fitness_planner: Arc<dyn Planner>,
    final_planner: Arc<dyn Planner>,
    population: usize,
    finalists: usize,
}

impl Default for Designer {
    fn default() -> Self {
        Self {
            fitness_planner: Arc::new(Greedy::new()),
            final_planner: Arc::new(StagedSearch),
            population: 6,
            finalists: 2,
        }
    }
}

impl Designer {
    /// [`Greedy`] for fitness and [`Search`] for the finalists, with a population of 6 and 2 finalists.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses one planner for fitness and for the finalists, as Xin and Rouskas do.
    #[must_use]
    pub fn with_planner(mut self, planner: impl Planner + 'static) -> Self {
        self.fitness_planner = Arc::new(planner);
        self.final_planner = Arc::clone(&self.fitness_planner);
        self
    }

    /// Sets the planner that judges every topology. It should be quick.
    #[must_use]
    pub fn with_fitness_planner(mut self, planner: impl Planner + 'static) -> Self {
        self.fitness_planner = Arc::new(planner);
        self
    }

    /// Sets the planner that gets the best topologies of a size, if none fits as it is.
    #[must_use]
    pub fn with_final_planner(mut self, planner: impl Planner + 'static) -> Self {
        self.final_planner = Arc::new(planner);
        self
    }

    /// Sets the topologies that live at a time, and are born in each generation: from 1 to 1,000.
    #[must_use]
    pub fn with_population(mut self, population: usize) -> Self {
        self.population = population;
        self
    }

    /// Sets the topologies of each size that the final planner may get: from 1 to 1,000.
    #[must_use]
    pub fn with_finalists(mut self, finalists: usize) -> Self {
        self.finalists = finalists;
        self
    }

    /// The verified design with the fewest cross-connects that it finds. When the budget runs out, that
    /// is the best so far.
    ///
    /// It looks at `O(log M)` sizes, and at each plans up to the population once for each generation.
    ///
    /// # Errors
    /// Parameters that are out of range or impossible, such as too few ports; no design within the
    /// wavelengths or the budget; or a planner that fails or cannot give the protection.
    pub fn design(
        &self,
        requirements: &Requirements,
        options: &DesignOptions,
    ) -> Result<Design, DesignError> {
        let run = self.start(requirements, options)?;
        with_threads(options.threads, || SizeSearch::new(&run).smallest())
    }

    /// The verified design of exactly this size with the fewest wavelengths that it finds. Its fibres
    /// have as many as needed, whatever the requirements say.
    ///
    /// It plans the population once for each generation.
    ///
    /// ```
    /// use lightpath_design::{DesignOptions, Designer, Requirements};
    ///
    /// let design = Designer::new().fewest_wavelengths(&Requirements::new(12, 2), 6, &DesignOptions::default())?;
    /// assert!(design.plan().summary().wavelengths <= 8);
    /// # Ok::<(), lightpath_design::DesignError>(())
    /// ```
    ///
    /// # Errors
    /// As [`design`](Self::design).
    pub fn fewest_wavelengths(
        &self,
        requirements: &Requirements,
        cross_connects: usize,
        options: &DesignOptions,
    ) -> Result<Design, DesignError> {
        check_range("cross-connects", cross_connects, 2..=MAX_CROSS_CONNECTS)?;
        let run = self.start(requirements, options)?;
        let mut population = Population::new(&run, run.problem(cross_connects)?);
        let finalists = with_threads(options.threads, || {
            population.evolve(0, |fraction| run.budget.report(&Progress::new("evolving", fraction)))?;
            population.replan_finalists(None)
        })?;
        let best = finalists.iter().chain(&population.members).min_by_key(|candidate| candidate.fitness());
        match best.filter(|best| best.is_complete()) {
            Some(best) => run.finish(&population.problem, best, None),
            None if run.budget.is_spent() => Err(DesignError::Stopped),
            None => {
                Err(DesignError::NotFound { cross_connects, wavelengths: MAX_WAVELENGTHS, closest: None })
            }
        }
    }

    fn start<'a>(
        &'a self,
        requirements: &'a Requirements,
        options: &DesignOptions,
    ) -> Result<DesignRun<'a>, DesignError> {
        let (budget, protection, seed) = (options.budget.started(), options.protection, options.seed);
        check_range("population", self.population, 1..=MAX_POPULATION)?;
        check_range("finalists", self.finalists, 1..=MAX_POPULATION)?;
        let feature = Feature::Protection(protection);
        if let Some(planner) =
            [&self.fitness_planner, &self.final_planner].iter().find(|p| !p.supports(feature))
        {
            return Err(PlanError::unsupported(planner.name(), feature).into());
        }
        Ok(DesignRun {
            fitness_planner: &*self.fitness_planner,
            final_planner: &*self.final_planner,
            population: self.population,
            finalists: self.finalists,
            requirements,
            lightpaths: requirements.lightpaths(seed)?,
            protection,
            seed,
            budget,
        })
    }
}

impl fmt::Debug for Designer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Designer")
            .field("fitness_planner", &self.fitness_planner.name())
            .field("final_planner", &self.final_planner.name())
            .field("population", &self.population)
            .field("finalists", &self.finalists)
            .finish()
    }
}

/// [`Search`] in a short run, and again in a long one only if that comes close to serving everything.
struct StagedSearch;

impl Planner for StagedSearch {
    fn name(&self) -> &str {
        "search"
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        /// A short run comes close if it blocks at most one connection in this many.
        const CLOSE: u64 = 80;
        let (count, budget) = (instance.connection_count() as u64, options.budget().started());
        let run = |moves: u64| {
            Search::new().plan(instance, &options.clone().with_budget(budget.clone().with_iterations(moves)))
        };
        let (short, long) = ((8 * count).max(2000), (300 * count).min(400_000).max(16 * count));
        if instance.network().wavelengths().is_none() {
            return run(long);
        }
        let plan = run(short)?;
        let blocked = count - plan.connections().len() as u64;
        if blocked == 0 || blocked * CLOSE > count || budget.is_spent() { Ok(plan) } else { run(long) }
    }
}
