use std::fmt;
use std::sync::Arc;

use lightpath_model::{
    BlockReason, Blocked, Budget, Connection, DemandId, Instance, Lightpath, Network, Objective, Plan,
    Progress, Protection, Random, Route, Wavelength,
};
use lightpath_routing::{
    LoadAware, PairRouter, PathRouter, RouteQuery, RoutingError, RoutingScratch, TwoStep,
};
use lightpath_wavelength::{
    Colouring, ColouringError, ConflictGraph, LargestFirst, PartialColouring, Vertex,
};

use crate::draft::GRACE;
use crate::{Feature, PlanError, PlanOptions, Planner};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scheme {
    Unshared,
    Joint,
    Separate,
}

/// A connection with its routes, and the wavelengths that they have so far.
struct Routed {
    demand: DemandId,
    working: Route,
    backup: Option<Route>,
    colours: [Option<Wavelength>; 2],
}

impl Routed {
    fn is_coloured(&self) -> bool {
        self.colours[0].is_some() && (self.backup.is_none() || self.colours[1].is_some())
    }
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

    /// Routes every connection that it can, and notes for each demand why the others have no routes.
    fn route_all(
        &self,
        instance: &Instance,
        options: &PlanOptions,
        budget: &Budget,
    ) -> Result<(Vec<Routed>, Vec<Option<RoutingError>>), PlanError> {
        let (network, demands) = (instance.network(), instance.demands());
        let copies = |id: DemandId| std::iter::repeat_n(id, demands[id.index()].count() as usize);
        let mut order: Vec<DemandId> = instance.demand_ids().flat_map(copies).collect();
        Random::new(options.seed()).shuffle(&mut order);

        let (mut routed, mut refusals) = (Vec::new(), vec![None; demands.len()]);
        let (mut loads, mut alone) = (vec![0; network.fibre_count()], vec![0; network.fibre_count()]);
        let (mut scratch, routing_budget) = (RoutingScratch::new(), budget.inner().with_grace(GRACE));
        let is_protected = options.protection() != Protection::None;
        for (done, &id) in order.iter().enumerate() {
            if done % 256 == 0 {
                budget.report(&Progress::new("routing", done as f64 / order.len() as f64));
            }
            if refusals[id.index()].is_some() {
                continue;
            }
            let query = RouteQuery::for_demand(network, &demands[id.index()]).with_loads(&loads);
            let (working, backup) = match self.route(&query, is_protected, &mut scratch, &routing_budget) {
                Ok(routes) => routes,
                Err(error) if error.block_reason().is_some() => {
                    refusals[id.index()] = Some(error);
                    continue;
                }
                Err(error) if is_protected => {
                    return Err(PlanError::strategy(self.pair_router.name(), error));
                }
                Err(error) => return Err(PlanError::strategy(self.path_router.name(), error)),
            };
            // A fibre with a path on every wavelength takes no more, so the graph stays in proportion.
            let unshared =
                || [&working].into_iter().chain(backup.iter().filter(|_| self.scheme == Scheme::Unshared));
            let is_full = |fibre: usize| alone[fibre] >= network.wavelength_limit();
            if !unshared().flat_map(|route| fibres(network, route)).any(is_full) {
                unshared().flat_map(|route| fibres(network, route)).for_each(|fibre| alone[fibre] += 1);
                [&working]
                    .into_iter()
                    .chain(&backup)
                    .flat_map(|r| fibres(network, r))
                    .for_each(|f| loads[f] += 1);
                routed.push(Routed { demand: id, working, backup, colours: [None; 2] });
            }
        }
        Ok((routed, refusals))
    }

    fn route(
        &self,
        query: &RouteQuery<'_>,
        is_protected: bool,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<(Route, Option<Route>), RoutingError> {
        if budget.is_spent() {
            return Err(RoutingError::NotFound);
        }
        if !is_protected {
            let route = self.path_router.route(query, scratch)?;
            return query.check_route(&route).map(|()| (route, None));
        }
        let pair = self.pair_router.pair(query, scratch, budget)?;
        pair.check(query)?;
        let (working, backup) = pair.into_routes();
        Ok((working, Some(backup)))
    }

    fn colour_all(
        &self,
        network: &Network,
        routed: &mut [Routed],
        budget: &Budget,
    ) -> Result<(), ColouringError> {
        let stages: &[&[usize]] = if self.scheme == Scheme::Separate { &[&[0], &[1]] } else { &[&[0, 1]] };
        for sides in stages {
            let (graph, owners) = self.conflicts(network, routed, sides)?;
            let colours = self.colouring.colour(&graph, budget);
            graph.check(&colours)?;
            owners
                .into_iter()
                .zip(colours)
                .for_each(|((index, side), colour)| routed[index].colours[side] = colour);
        }
        if routed.iter().all(Routed::is_coloured) {
            return Ok(());
        }

        // Connections with one coloured path give its wavelength back, and then try again as a whole.
        let (graph, owners) = self.conflicts(network, routed, &[0, 1])?;
        let mut colouring = PartialColouring::new(&graph);
        let vertices: Vec<(Vertex, (usize, usize))> = graph.vertices().zip(owners).collect();
        let mut connections: Vec<_> = vertices.chunk_by(|a, b| a.1.0 == b.1.0).collect();
        connections.sort_by_key(|paths| !routed[paths[0].1.0].is_coloured());
        for paths in connections {
            let connection = &mut routed[paths[0].1.0];
            if !connection.is_coloured() {
                paths.iter().for_each(|&(vertex, (_, side))| {
                    connection.colours[side] = colouring.free(vertex).next()
                });
            }
            for &(vertex, (_, side)) in paths.iter().filter(|_| connection.is_coloured()) {
                connection.colours[side].into_iter().for_each(|colour| _ = colouring.assign(vertex, colour));
            }
        }
        Ok(())
    }

    /// The graph of the working paths (side 0), the backups (side 1) or both, and the connection and side
    /// of each vertex. Backups alone must keep off the channels of the working paths.
    fn conflicts(
        &self,
        network: &Network,
        routed: &[Routed],
        sides: &[usize],
    ) -> Result<(ConflictGraph, Vec<(usize, usize)>), ColouringError> {
        let (mut graph, mut owners, mut hits) = (ConflictGraph::new(network), Vec::new(), Vec::new());
        for (index, Routed { working, backup, colours, .. }) in routed.iter().enumerate() {
            if sides.contains(&0) {
                graph.add(working)?;
                owners.push((index, 0));
            } else if let Some(colour) = colours[0] {
                Lightpath::new(working.clone(), colour)
                    .channels(network)
                    .for_each(|c| graph.forbid_channel(c));
            } else {
                continue;
            }
            if let Some(backup) = backup.as_ref().filter(|_| sides.contains(&1)) {
                if self.scheme == Scheme::Unshared {
                    graph.add(backup)?;
                } else {
                    network.failures_hitting(working, &mut hits);
                    graph.add_shared(backup, &hits)?;
                }
                owners.push((index, 1));
            }
        }
        Ok((graph, owners))
    }
}

/// The indices of the fibres that a connection on this route takes.
fn fibres<'a>(network: &Network, route: &'a Route) -> impl Iterator<Item = usize> + use<'a> {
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
        let (mut routed, refusals) = self.route_all(instance, options, &budget)?;
        budget.report(&Progress::new("colouring", 0.0));
        self.colour_all(network, &mut routed, &budget.inner())
            .map_err(|error| PlanError::strategy(self.colouring.name(), error))?;

        let mut missing: Vec<u32> = instance.demands().iter().map(|demand| demand.count()).collect();
        routed.retain(Routed::is_coloured);
        routed.sort_by_key(|connection| connection.demand);
        let connections = routed.into_iter().filter_map(|Routed { demand, working, backup, colours }| {
            missing[demand.index()] -= 1;
            let backup = backup.zip(colours[1]).map(|(route, colour)| Lightpath::new(route, colour));
            let connection = Connection::new(demand, Lightpath::new(working, colours[0]?));
            Some(backup.into_iter().fold(connection, Connection::with_backup))
        });
        let connections = connections.collect();
        let blocked = instance.demand_ids().zip(missing).zip(refusals).filter(|&((_, count), _)| count > 0);
        let blocked = blocked.map(|((demand, count), refusal)| {
            let reason =
                refusal.as_ref().and_then(RoutingError::block_reason).unwrap_or(BlockReason::NoWavelength);
            let detail =
                refusal.map_or("no wavelength is free along its routes".into(), |e| e.describe(network));
            Blocked::new(demand, count, reason).with_detail(detail)
        });
        Ok(Plan::new(instance, options.protection(), connections, blocked.collect()))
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
