use std::fmt;
use std::sync::Arc;

use lightpath_model::{
    BlockReason, Blocked, Budget, DemandId, Instance, Network, Objective, Plan, Progress, Protection, Random,
    Route,
};
use lightpath_routing::{
    LoadAware, PairRouter, PathRouter, RouteQuery, RoutingError, RoutingScratch, TwoStep,
};
use lightpath_wavelength::{Colouring, LargestFirst};

use super::routed::{Routed, Scheme, colour_all};
use crate::error::{Feature, PlanError};
use crate::grace::{GracePeriod, stop_of, untried};
use crate::options::PlanOptions;
use crate::planner::Planner;

/// Xin and Rouskas' planners: route every connection, then colour the graph of their conflicts.
///
/// | constructor | name | protection | colours |
/// |---|---|---|---|
/// | [`new`](Self::new) | `colouring` | none, or dedicated (DPP) | all paths at once |
/// | [`jwa`](Self::jwa) | `jwa` | shared (SPP-JWA) | all paths at once |
/// | [`swa`](Self::swa) | `swa` | shared (SPP-SWA) | the working paths, then the backups around them |
///
/// They aim at few wavelengths, under either objective. Connections are routed in a seeded random order,
/// and the router is told each fibre's load so far. That takes one call of the router for each connection,
/// and one or two of the colouring. They run on one thread.
///
/// ```
/// use lightpath_model::{Demand, Instance, Link, Network};
/// use lightpath_protection::{ColouringPlanner, PlanOptions, Planner};
/// use lightpath_routing::Suurballe;
/// use lightpath_wavelength::Dsatur;
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// for (name, from, to) in [("AB", a, b), ("BC", b, c), ("CA", c, a)] {
///     builder.add_link(Link::new(name, from, to));
/// }
/// let instance = Instance::new(builder.build()?, [Demand::new("1", a, b), Demand::new("2", b, c)])?;
///
/// let planner = ColouringPlanner::jwa().with_pair_router(Suurballe::new()).with_colouring(Dsatur);
/// assert_eq!(planner.plan(&instance, &PlanOptions::default())?.summary().wavelengths, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct ColouringPlanner {
    scheme: Scheme,
    path_router: Arc<dyn PathRouter>,
    pair_router: Arc<dyn PairRouter>,
    colouring: Arc<dyn Colouring>,
}

/// What routing every connection in turn has left.
struct Routing {
    routed: Vec<Routed>,
    /// By demand: why it has no routes, and how many of its connections the run was stopped before.
    refusals: Vec<Option<RoutingError>>,
    untried: Vec<u32>,
}

impl Default for ColouringPlanner {
    fn default() -> Self {
        Self {
            scheme: Scheme::Unshared,
            path_router: Arc::new(LoadAware),
            pair_router: Arc::new(TwoStep::new()),
            colouring: Arc::new(LargestFirst),
        }
    }
}

impl ColouringPlanner {
    /// The unprotected baseline and DPP, with [`LoadAware`], [`TwoStep`] and [`LargestFirst`].
    pub fn new() -> Self {
        Self::default()
    }

    /// SPP-JWA, with [`TwoStep`] and [`LargestFirst`].
    pub fn jwa() -> Self {
        Self { scheme: Scheme::Joint, ..Self::default() }
    }

    /// SPP-SWA, with [`TwoStep`] and [`LargestFirst`].
    pub fn swa() -> Self {
        Self { scheme: Scheme::Separate, ..Self::default() }
    }

    /// Sets the router of unprotected connections.
    #[must_use]
    pub fn with_path_router(mut self, router: impl PathRouter + 'static) -> Self {
        self.path_router = Arc::new(router);
        self
    }

    /// Sets the router of protected connections.
    #[must_use]
    pub fn with_pair_router(mut self, router: impl PairRouter + 'static) -> Self {
        self.pair_router = Arc::new(router);
        self
    }

    /// Sets the colouring.
    #[must_use]
    pub fn with_colouring(mut self, colouring: impl Colouring + 'static) -> Self {
        self.colouring = Arc::new(colouring);
        self
    }

    /// Routes the connections in a random order, each under the loads of those before it.
    fn route_all(
        &self,
        instance: &Instance,
        options: &PlanOptions,
        budget: &Budget,
    ) -> Result<Routing, PlanError> {
        let (network, demands) = (instance.network(), instance.demands());
        let copies = |id: DemandId| std::iter::repeat_n(id, demands[id.index()].count() as usize);
        let mut order: Vec<DemandId> = instance.demand_ids().flat_map(copies).collect();
        Random::new(options.seed()).shuffle(&mut order);

        let mut routing = Routing {
            routed: Vec::new(),
            refusals: vec![None; demands.len()],
            untried: vec![0; demands.len()],
        };
        let mut loads =
            Loads { all: vec![0; network.fibre_count()], unshared: vec![0; network.fibre_count()] };
        let (mut scratch, grace) = (RoutingScratch::new(), GracePeriod::after(budget));
        let is_protected = options.protection() != Protection::None;
        for (done, &demand) in order.iter().enumerate() {
            if done % 256 == 0 {
                budget.report(&Progress::new("routing", done as f64 / order.len() as f64));
            }
            if routing.refusals[demand.index()].is_some() {
                continue;
            }
            let query = RouteQuery::for_demand(network, &demands[demand.index()]).with_loads(&loads.all);
            match grace.route(|budget| self.route(demand, &query, is_protected, &mut scratch, budget)) {
                None => routing.untried[demand.index()] += 1,
                Some(Ok(routed)) => {
                    if loads.add(network, &routed, self.scheme) {
                        routing.routed.push(routed);
                    }
                }
                Some(Err(error)) if error.block_reason().is_some() => {
                    routing.refusals[demand.index()] = Some(error)
                }
                Some(Err(error)) => {
                    let router = if is_protected { self.pair_router.name() } else { self.path_router.name() };
                    return Err(PlanError::strategy(router, error));
                }
            }
        }
        Ok(routing)
    }

    fn route(
        &self,
        demand: DemandId,
        query: &RouteQuery<'_>,
        is_protected: bool,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<Routed, RoutingError> {
        if !is_protected {
            let route = self.path_router.route(query, scratch)?;
            query.check_route(&route)?;
            return Ok(Routed::new(demand, route, None));
        }
        let pair = self.pair_router.pair(query, scratch, budget)?;
        pair.check(query)?;
        let (working, backup) = pair.into_routes();
        Ok(Routed::new(demand, working, Some(backup)))
    }
}

impl Routing {
    /// The plan of the connections that have all their wavelengths.
    fn into_plan(mut self, instance: &Instance, protection: Protection) -> Plan {
        self.routed.sort_by_key(|routed| routed.demand);
        let connections: Vec<_> = self.routed.into_iter().filter_map(Routed::into_connection).collect();
        let mut missing: Vec<u32> = instance.demands().iter().map(|demand| demand.count()).collect();
        for connection in &connections {
            missing[connection.demand().index()] -= 1;
        }
        let mut blocked = Vec::new();
        for demand in instance.demand_ids() {
            let unreached = self.untried[demand.index()];
            let (refused, refusal) =
                (missing[demand.index()] - unreached, self.refusals[demand.index()].as_ref());
            if refused > 0 {
                let reason =
                    refusal.and_then(RoutingError::block_reason).unwrap_or(BlockReason::NoWavelength);
                let detail = refusal.map(|refusal| refusal.describe(instance.network()));
                let detail = detail.unwrap_or_else(|| "no wavelength is free along its routes".into());
                blocked.push(Blocked::new(demand, refused, reason).with_detail(detail));
            }
            if unreached > 0 {
                blocked.push(untried(demand, unreached));
            }
        }
        Plan::new(instance, protection, connections, blocked)
    }
}

/// The paths on each fibre.
struct Loads {
    all: Vec<u32>,
    /// Those that need a wavelength of their own.
    unshared: Vec<usize>,
}

impl Loads {
    /// Adds a connection, unless a fibre has a path on every wavelength already. That keeps the graph of
    /// conflicts in proportion to the network.
    fn add(&mut self, network: &Network, routed: &Routed, scheme: Scheme) -> bool {
        let backup = routed.backup.iter().flat_map(|backup| fibres(network, &backup.route));
        let working = fibres(network, &routed.working.route);
        let unshared = working.clone().chain(backup.clone().filter(|_| scheme == Scheme::Unshared));
        if unshared.clone().any(|fibre| self.unshared[fibre] >= network.wavelength_limit()) {
            return false;
        }
        for fibre in unshared {
            self.unshared[fibre] += 1;
        }
        for fibre in working.chain(backup) {
            self.all[fibre] += 1;
        }
        true
    }
}

/// The indices of the fibres that a connection on this route takes.
fn fibres<'a>(network: &Network, route: &'a Route) -> impl Iterator<Item = usize> + Clone + use<'a> {
    let directions = network.directions();
    route
        .fibres()
        .iter()
        .flat_map(move |fibre| [fibre.index(), fibre.reversed().index()].into_iter().take(directions))
}

impl Planner for ColouringPlanner {
    fn name(&self) -> &str {
        match self.scheme {
            Scheme::Unshared => "colouring",
            Scheme::Joint => "jwa",
            Scheme::Separate => "swa",
        }
    }

    fn supports(&self, feature: Feature) -> bool {
        match feature {
            Feature::Protection(protection) => {
                (protection == Protection::Shared) != (self.scheme == Scheme::Unshared)
            }
            Feature::Objective(objective) => {
                matches!(objective, Objective::WavelengthLinks | Objective::Wavelengths)
            }
            other => other == Feature::FixedRoutes,
        }
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        self.check_support(instance, options)?;
        let (network, budget) = (instance.network(), options.budget().started());
        let mut routing = self.route_all(instance, options, &budget)?;
        budget.report(&Progress::new("colouring", 0.0));
        colour_all(network, &mut routing.routed, self.scheme, &*self.colouring, &budget.inner())
            .map_err(|error| PlanError::strategy(self.colouring.name(), error))?;
        let was_stopped = budget.is_spent();
        let mut plan = options.finish(network, routing.into_plan(instance, options.protection()));
        if was_stopped {
            plan.summary_mut().set_stopped(stop_of(&budget));
        }
        Ok(plan)
    }
}

impl fmt::Debug for ColouringPlanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ColouringPlanner")
            .field("name", &self.name())
            .field("path_router", &self.path_router.name())
            .field("pair_router", &self.pair_router.name())
            .field("colouring", &self.colouring.name())
            .finish()
    }
}
