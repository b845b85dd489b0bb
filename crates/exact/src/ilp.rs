use std::fmt;
use std::sync::Arc;

use lightpath_model::{Budget, Instance, Plan};
use lightpath_protection::{Feature, PlanError, PlanOptions, Planner, with_threads};

use crate::model::{Encoding, WavelengthLayers, variables_per_layer};
use crate::outcome::Incumbent;
use crate::scope::{Rules, Scope};
use crate::settings::IlpSettings;
use crate::solver::MAX_VARIABLES;
use crate::stages::Stages;
use crate::{Formulation, Microlp, Outcome, Program, Solution, Solver, Status, routing};

const MAX_ROUTES: usize = 1000;

/// A planner that solves an integer program. The [crate] documentation has an example.
///
/// It starts from a heuristic's plan and never returns a worse one. A step of the budget is one node of
/// branch and bound. With no limit on time or steps, each program gets as many nodes as take some minutes.
/// It honours everything in an instance but a positive `mcfp`, and neither best effort nor a kept plan.
/// It grooms working paths and backups together.
#[derive(Clone)]
pub struct Ilp {
    pub(crate) settings: IlpSettings,
}

impl Ilp {
    /// This formulation with [`Microlp`], 3 shortest routes, and a short [`Search`](lightpath_protection::Search) to
    /// start from.
    pub fn new(formulation: Formulation) -> Self {
        Self {
            settings: IlpSettings { formulation, solver: Arc::new(Microlp::new()), routes: 3, start: None },
        }
    }

    /// Sets the solver.
    #[must_use]
    pub fn with_solver(mut self, solver: impl Solver + 'static) -> Self {
        self.settings.solver = Arc::new(solver);
        self
    }

    /// Sets how many shortest routes, up to 1,000, a model on given routes adds to the cheapest disjoint
    /// pair of a demand that fixes none.
    #[must_use]
    pub fn with_routes(mut self, shortest: usize) -> Self {
        self.settings.routes = shortest;
        self
    }

    /// Sets the planner of the first solution. It gets the instance with the model's routes fixed, and a
    /// quarter of the time. The greedy plan stays if it is better.
    #[must_use]
    pub fn with_start(mut self, planner: impl Planner + 'static) -> Self {
        self.settings.start = Some(Arc::new(planner));
        self
    }

    /// Solves the model as far as the budget allows, which in the worst case takes exponential time.
    ///
    /// # Errors
    /// A feature that the formulation cannot honour. [`PlanError::Strategy`] with an
    /// [`ExactError`](crate::ExactError) for a model that is too large for the solver, or a solver's answer
    /// that fails its check.
    pub fn solve(&self, instance: &Instance, options: &PlanOptions) -> Result<Outcome, PlanError> {
        let options = &options.clone().with_budget(options.budget().started());
        with_threads(options.threads(), || {
            let is_split = self.settings.formulation == Formulation::Ilp3;
            let check = |rules: &Rules, instance: &Instance| {
                self.settings.check_size(match is_split {
                    true => routing::variables(rules, instance.demands()),
                    false => self.least_variables(rules, instance),
                })
            };
            let scope = self.scope(instance, options, check)?;
            let best = if is_split {
                let routed = routing::route(&self.settings, &scope, options.budget())?;
                routing::assign(&self.settings, routed, instance, options)?
            } else {
                let mut stages = Stages::new(&self.settings, &scope, instance, options)?;
                self.settings.check_size(stages.variables(&stages.narrow_spectrum()))?;
                stages.solve()?;
                stages.best
            };
            best.into_outcome(&scope, instance, options, self.settings.solver.name())
        })
    }

    /// The whole model as one program, for a solver outside this process. It depends on the instance, the
    /// protection, the objective and the seed, but not on the budget.
    ///
    /// ```
    /// use lightpath_exact::{Formulation, Ilp};
    /// use lightpath_model::{Demand, Instance, Link, Network};
    /// use lightpath_protection::PlanOptions;
    ///
    /// let mut builder = Network::builder();
    /// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    /// builder.add_link(Link::new("north", a, b));
    /// builder.add_link(Link::new("south", a, b));
    /// let instance = Instance::new(builder.wavelengths(1).build()?, [Demand::new("d", a, b)])?;
    ///
    /// let model = Ilp::new(Formulation::Ilp5).model(&instance, &PlanOptions::default())?;
    /// assert!(model.program().to_lp().starts_with("Minimize"));
    /// let file = "# Objective value = 2\nworking0 1\nbackup1 1\nlit4 1\nlit6 1\nspare7 1\n";
    /// let outcome = model.outcome(model.program().parse_solution(file)?)?;
    /// assert_eq!(outcome.plan.summary().wavelength_links, 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A feature that the formulation cannot honour, or a model of more than two million variables.
    pub fn model(&self, instance: &Instance, options: &PlanOptions) -> Result<Model, PlanError> {
        let unlimited = &options.clone().with_budget(Budget::new());
        let check = |variables| self.settings.check_limit(variables, "an export", MAX_VARIABLES);
        let scope =
            self.scope(instance, unlimited, |rules, instance| check(self.least_variables(rules, instance)))?;
        let mut spectrum = WavelengthLayers::Unlimited;
        if self.settings.formulation != Formulation::Ilp3 {
            let stages = Stages::new(&self.settings, &scope, instance, unlimited)?;
            spectrum = stages.whole_spectrum();
            check(stages.variables(&spectrum))?;
        }
        let encoding = Encoding::new(&scope.rules, &scope.requests, spectrum);
        Ok(Model { ilp: self.clone(), instance: instance.clone(), options: options.clone(), scope, encoding })
    }

    /// `check` refuses what is plainly too large, before any routing.
    fn scope(
        &self,
        instance: &Instance,
        options: &PlanOptions,
        check: impl Fn(&Rules, &Instance) -> Result<(), PlanError>,
    ) -> Result<Scope, PlanError> {
        self.check_support(instance, options)?;
        if self.settings.routes > MAX_ROUTES {
            let (option, value) = ("the number of routes", self.settings.routes.to_string());
            return Err(PlanError::InvalidOption { option, value, allowed: "at most 1000" });
        }
        let rules = Scope::rules(self.settings.formulation, instance, options);
        check(&rules, instance)?;
        let shortest =
            if self.settings.formulation == Formulation::Assignment { 0 } else { self.settings.routes };
        Scope::new(
            instance,
            rules,
            Some(shortest).filter(|_| !self.settings.formulation.takes_any_route()),
            options.budget(),
        )
    }

    /// The size on as many wavelengths as the traffic would fill if each connection took one fibre.
    fn least_variables(&self, rules: &Rules, instance: &Instance) -> u64 {
        let (network, demands) = (instance.network(), instance.demands());
        let per_layer = match self.settings.formulation.takes_any_route() {
            true => variables_per_layer(rules, demands, MAX_VARIABLES),
            false => 2 * demands.iter().filter(|demand| demand.count() > 0).count() as u64,
        };
        let units: u64 =
            demands.iter().map(|demand| u64::from(demand.count()) * u64::from(demand.rate_in(network))).sum();
        let layers = units / (network.fibre_count().max(1) as u64 * u64::from(network.wavelength_capacity()));
        let most = if self.settings.formulation == Formulation::Ilp3 {
            1
        } else {
            network.wavelength_limit() as u64
        };
        per_layer.saturating_mul(layers.clamp(1, most))
    }
}

impl Planner for Ilp {
    fn name(&self) -> &str {
        self.settings.formulation.name()
    }

    fn supports(&self, feature: Feature) -> bool {
        self.settings.formulation.supports(feature)
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        Ok(self.solve(instance, options)?.plan)
    }
}

impl fmt::Debug for Ilp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ilp")
            .field("formulation", &self.settings.formulation)
            .field("solver", &self.settings.solver.name())
            .field("routes", &self.settings.routes)
            .field("start", &self.settings.start.as_ref().map(|planner| planner.name()))
            .finish()
    }
}

/// One instance's [`Program`], and the way from its solutions back to plans. [`Ilp::model`] makes it.
#[derive(Clone, Debug)]
pub struct Model {
    ilp: Ilp,
    instance: Instance,
    options: PlanOptions,
    scope: Scope,
    encoding: Encoding,
}

impl Model {
    /// The program. Its objective is that of the options, or for ILP3 the routes' cost or maximum load.
    pub fn program(&self) -> &Program {
        &self.encoding.program
    }

    /// The verified plan for a solution of the program. ILP3 assigns its wavelengths here.
    ///
    /// # Errors
    /// If the solution fails [`Program::check`], or its status or bound contradicts a known plan.
    pub fn outcome(&self, solution: Solution) -> Result<Outcome, PlanError> {
        const SOURCE: &str = "external";
        let Self { ilp, instance, scope, encoding, .. } = self;
        let options = &self.options.clone().with_budget(self.options.budget().started());
        let solution = solution.checked(self.program(), None).map_err(|error| error.of(SOURCE))?;
        let mut best = match solution.values() {
            Some(values) => {
                Incumbent { connections: encoding.decode(&scope.rules, values), ..Incumbent::default() }
            }
            None => Stages::new(&ilp.settings, scope, instance, options)?.best,
        };
        best.raise_bound(solution.bound());
        if ilp.settings.formulation == Formulation::Ilp3 {
            best = routing::assign(&ilp.settings, best, instance, options)?;
        }
        best.is_infeasible |= solution.status() == Status::Infeasible;
        best.into_outcome(scope, instance, options, SOURCE)
    }
}
