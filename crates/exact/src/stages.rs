//! Solving a model with wavelengths, from the heuristic's plan.
//!
//! The model without wavelength continuity is small and has no symmetry, and its optimum is usually the
//! true one. So it goes first, for its bound. The full model follows on few wavelengths, and only then on
//! all that could matter.

use std::collections::BTreeSet;

use lightpath_model::{BlockReason, Blocked, Budget, Instance, Objective, verify};
use lightpath_protection::{Feature, PlanError, PlanOptions, Planner};

use crate::model::{Encoding, WavelengthLayers, variables_per_layer};
use crate::outcome::Incumbent;
use crate::scope::{Backups, Scope};
use crate::settings::{IlpSettings, greedy};
use crate::solver::{MAX_VARIABLES, run};
use crate::{ExactError, Status};

/// Moves of the starting heuristic for each connection, and in all.
const START_MOVES: [u64; 2] = [2_000, 200_000];

/// A budget that ends after this share of the time that is left.
pub(crate) fn share_of(budget: &Budget, share: f64) -> Budget {
    match budget.remaining() {
        Some(left) => budget.clone().with_time_limit(left.mul_f64(share)).started(),
        None => budget.clone(),
    }
}

pub(crate) struct Stages<'a> {
    settings: &'a IlpSettings,
    scope: &'a Scope,
    options: &'a PlanOptions,
    /// The instance as the model sees it.
    instance: Instance,
    layer_size: u64,
    pub(crate) best: Incumbent,
}

impl<'a> Stages<'a> {
    /// Places the connections greedily.
    pub(crate) fn new(
        settings: &'a IlpSettings,
        scope: &'a Scope,
        instance: &Instance,
        options: &'a PlanOptions,
    ) -> Result<Self, PlanError> {
        let instance = scope.confine(instance)?;
        let layer_size = variables_per_layer(&scope.rules, instance.demands(), MAX_VARIABLES);
        let mut stages = Self { settings, scope, options, instance, layer_size, best: Incumbent::default() };
        stages.best = stages.heuristic(&greedy(&stages.instance), options.budget().inner())?;
        Ok(stages)
    }

    fn heuristic(&self, planner: &dyn Planner, budget: Budget) -> Result<Incumbent, PlanError> {
        let options = self.options.clone().with_budget(budget);
        let plan = if self.instance.needs_grooming() && !planner.supports(Feature::Grooming) {
            // A plan that gives each connection a whole wavelength is valid at any rate.
            let capacity = self.instance.network().wavelength_capacity();
            let whole = self.instance.with_demands(
                self.instance.demands().iter().map(|demand| demand.clone().with_rate(capacity)),
            );
            planner.plan(&whole.map_err(|error| PlanError::strategy(planner.name(), error))?, &options)?
        } else {
            planner.plan(&self.instance, &options)?
        };
        verify(&self.instance, &plan).map_err(|error| PlanError::strategy(planner.name(), error))?;
        let several = plan.connections().iter().any(|connection| connection.backups().len() > 1);
        let is_foreign = plan.is_best_effort() || plan.protection() != self.options.protection();
        if is_foreign || (several && self.scope.rules.backups != Backups::PerFailure) {
            return Err(
                ExactError::FalseClaim("its plan is not protected as the model asks").of(planner.name())
            );
        }
        // The model can protect every one of these, so what the heuristic proved does not carry over.
        let unproven = |entry: &Blocked| match entry.reason() {
            BlockReason::NoWavelength => entry.clone(),
            _ => Blocked::new(entry.demand(), entry.count(), BlockReason::NotFound),
        };
        let blocked = plan.blocked().iter().map(unproven).collect();
        Ok(Incumbent { connections: plan.connections().to_vec(), blocked, ..Incumbent::default() })
    }

    fn offer(&mut self, other: Incumbent) {
        let rank = |plan: &Incumbent| {
            (self.scope.connections() - plan.connections.len(), plan.value(&self.instance, self.options))
        };
        if rank(&other) < rank(&self.best) {
            (self.best.connections, self.best.blocked) = (other.connections, other.blocked);
        }
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.best.is_settled(&self.instance, self.options)
    }

    fn wavelengths_in_use(&self) -> usize {
        let paths = self.best.connections.iter().flat_map(|connection| connection.lightpaths());
        paths.map(|path| path.wavelength()).collect::<BTreeSet<_>>().len()
    }

    /// Wavelengths enough for some optimal plan.
    pub(crate) fn whole_spectrum(&self) -> WavelengthLayers {
        let rules = &self.scope.rules;
        let backups = if rules.backups == Backups::PerFailure { rules.network.failure_count() } else { 1 };
        let count = match rules.objective {
            Objective::Wavelengths if self.best.blocked.is_empty() => self.wavelengths_in_use(),
            _ => self.scope.connections().saturating_mul(1 + backups),
        };
        WavelengthLayers::holding(&rules.network, count)
    }

    /// The wavelengths of the best plan, and room to improve on it.
    pub(crate) fn narrow_spectrum(&self) -> WavelengthLayers {
        let missing = self.scope.connections() - self.best.connections.len();
        let narrow =
            WavelengthLayers::holding(&self.scope.rules.network, self.wavelengths_in_use() + 1 + 2 * missing);
        std::cmp::min_by_key(self.whole_spectrum(), narrow, WavelengthLayers::layers)
    }

    pub(crate) fn variables(&self, spectrum: &WavelengthLayers) -> u64 {
        self.layer_size.saturating_mul(spectrum.layers() as u64)
    }

    /// Improves the plan and the bound, with every stage that fits the solver.
    pub(crate) fn solve(&mut self) -> Result<(), PlanError> {
        let budget = self.options.budget();
        if !self.is_settled() {
            let moves = (START_MOVES[0] * self.scope.connections() as u64).min(START_MOVES[1]);
            let start = self.heuristic(
                &*self.settings.start(&self.instance),
                share_of(budget, 0.25).with_iterations(moves),
            )?;
            self.offer(start);
        }
        self.stage(WavelengthLayers::Pooled, true, &share_of(budget, 0.5))?;
        let narrow = self.narrow_spectrum();
        let is_whole = narrow == self.whole_spectrum();
        let has_ended = self.stage(narrow, is_whole, budget)?;
        if has_ended && !is_whole {
            self.stage(self.whole_spectrum(), true, budget)?;
        }
        Ok(())
    }

    /// Solves on one spectrum, whose bound may or may not hold for all. Returns whether it ran to its end.
    fn stage(
        &mut self,
        spectrum: WavelengthLayers,
        bounds_all: bool,
        budget: &Budget,
    ) -> Result<bool, PlanError> {
        if self.is_settled() || budget.is_spent() || self.variables(&spectrum) > self.settings.max_variables()
        {
            return Ok(false);
        }
        let (rules, has_wavelengths) = (&self.scope.rules, matches!(spectrum, WavelengthLayers::Layers(_)));
        let mut encoding = Encoding::new(rules, &self.scope.requests, spectrum);
        encoding.program.known_bound = self.best.bound;
        let start = encoding.encode(rules, &self.best.connections);
        let solution = run(&*self.settings.solver, &encoding.program, start.as_deref(), budget)?;
        if let Some(values) = solution.values().filter(|_| has_wavelengths) {
            self.offer(Incumbent { connections: encoding.decode(rules, values), ..Incumbent::default() });
        }
        if bounds_all {
            self.best.raise_bound(solution.bound());
            self.best.is_infeasible = solution.status() == Status::Infeasible;
        }
        Ok(matches!(solution.status(), Status::Optimal | Status::Infeasible))
    }
}
