use lightpath_model::{
    Allowance, Blocked, Budget, Connection, Demand, DemandId, Instance, Lightpath, Network, Objective, Plan,
    Protection, Segment, Shapes, verify,
};
use lightpath_routing::{Distances, RouteQuery, RoutingError, RoutingScratch};
use rayon::prelude::*;

use super::index::ConnectionIndex;
use crate::error::PlanError;
use crate::grace::{GracePeriod, untried};
use crate::options::PlanOptions;
use crate::placing::{FirstRoutes, Routers, regenerator_weight, typical_weight};

/// Beyond this the price of primary sharing outweighs every cost already.
const HIGHEST_SHARING_PRICE: f64 = 1e18;

/// All that stays the same while a plan is drafted.
#[derive(Debug)]
pub(crate) struct Problem<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) network: &'a Network,
    pub(crate) options: &'a PlanOptions,
    /// Whether any demand has shared protection.
    pub(crate) shares_backups: bool,
    /// Whether every connection is [plain](Allowance::is_plain).
    pub(crate) is_plain: bool,
    pub(crate) distances: Distances,
    /// The options' budget, running.
    pub(crate) budget: Budget,
    /// The demand of each connection that has routes and is not kept.
    pub(crate) demands: Vec<DemandId>,
    /// The price of one more working path on a fibre, in units of link weight.
    pub(crate) sharing_price: f64,
    /// The weight of a typical link among those that the demands run over.
    pub(crate) typical_weight: f64,
    /// The mean width of the connections on their first routes.
    pub(crate) typical_slots: f64,
    /// The cost of a regenerator, in units of link weight.
    pub(crate) regenerator_weight: f64,
    /// The demands that have no routes.
    pub(super) unrouted: Vec<Blocked>,
    /// Whether the run was stopped before it had routed every demand.
    pub(super) was_cut_short: bool,
    first_routes: Vec<Option<FirstRoutes>>,
    /// By demand. If all are plain, the first stands for all.
    allowances: Vec<Allowance>,
}

impl<'a> Problem<'a> {
    /// Starts the budget, and routes every demand in the empty network.
    pub(crate) fn new(
        instance: &'a Instance,
        options: &'a PlanOptions,
        routers: Routers<'_>,
    ) -> Result<Self, PlanError> {
        let mut problem = Self::without_connections(instance, options);
        let open = open_counts(instance, options)?;
        let answers = problem.route(routers, &open);
        for ((demand, answer), count) in instance.demand_ids().zip(answers).zip(open) {
            let router = routers.name(options.protection_of(&instance.demands()[demand.index()]));
            let first_routes =
                problem.record(demand, count, answer).map_err(|error| PlanError::strategy(router, error))?;
            problem.first_routes.push(first_routes);
        }
        problem.measure();
        Ok(problem)
    }

    /// Starts the budget for connections that are in service, each at its position. No demand is routed: the working
    /// route of one of its connections stands in. The options must keep no plan.
    pub(crate) fn in_service(
        instance: &'a Instance,
        options: &'a PlanOptions,
        connections: &[Connection],
    ) -> Self {
        let mut problem = Self::without_connections(instance, options);
        problem.demands = connections.iter().map(Connection::demand).collect();
        problem.first_routes = vec![None; instance.demands().len()];
        for connection in connections {
            let mcfp = instance.demands()[connection.demand().index()].mcfp();
            problem.first_routes[connection.demand().index()] = Some(FirstRoutes {
                working: connection.working().route().clone(),
                backup: None,
                unavoidable: Vec::new(),
                exposure: problem.network.allowed_exposure(mcfp),
            });
        }
        problem.measure();
        problem
    }

    fn without_connections(instance: &'a Instance, options: &'a PlanOptions) -> Self {
        let network = instance.network();
        let is_plain = instance.is_plain();
        let allowances = instance.demands().iter().map(|demand| Allowance::of_demand(network, demand));
        Self {
            instance,
            network,
            options,
            shares_backups: instance
                .demands()
                .iter()
                .any(|demand| options.protection_of(demand) == Protection::Shared),
            is_plain,
            distances: Distances::new(network),
            budget: options.budget().started(),
            demands: Vec::new(),
            sharing_price: match options.objective() {
                Objective::Mlps { weight } => (weight / network.weight_unit()).min(HIGHEST_SHARING_PRICE),
                _ => 0.0,
            },
            typical_weight: 1.0,
            typical_slots: 1.0,
            regenerator_weight: regenerator_weight(network),
            unrouted: Vec::new(),
            was_cut_short: false,
            first_routes: Vec::new(),
            allowances: allowances.take(if is_plain { 1 } else { usize::MAX }).collect(),
        }
    }

    /// Takes the typical weight and width from the first routes.
    fn measure(&mut self) {
        let links = self.first_routes.iter().flatten().flat_map(|first_routes| first_routes.working.links());
        self.typical_weight = typical_weight(links.map(|link| self.network.weight(link)));
        let slots: usize = self.all_connections().map(|connection| self.usual_width(connection)).sum();
        self.typical_slots = (slots as f64 / self.demands.len().max(1) as f64).max(1.0);
    }

    /// The same demands and routes, in an instance that differs in its wavelengths alone.
    pub(crate) fn restated<'b>(&self, instance: &'b Instance, options: &'b PlanOptions) -> Problem<'b> {
        Problem {
            instance,
            network: instance.network(),
            options,
            shares_backups: self.shares_backups,
            is_plain: self.is_plain,
            distances: Distances::new(instance.network()),
            budget: self.budget.clone(),
            demands: self.demands.clone(),
            sharing_price: self.sharing_price,
            typical_weight: self.typical_weight,
            typical_slots: self.typical_slots,
            regenerator_weight: self.regenerator_weight,
            unrouted: self.unrouted.clone(),
            was_cut_short: self.was_cut_short,
            first_routes: self.first_routes.clone(),
            allowances: self.allowances.clone(),
        }
    }

    /// The routers' answer for each demand. There is none if it wants no connection, or time ran out.
    fn route(&self, routers: Routers<'_>, open: &[u32]) -> Vec<Option<Result<FirstRoutes, RoutingError>>> {
        let grace = GracePeriod::after(&self.budget);
        let route = |scratch: &mut RoutingScratch, (demand, &count): (&Demand, &u32)| {
            if count == 0 {
                return None;
            }
            let query = RouteQuery::for_demand(self.network, demand);
            let exposure = self.network.allowed_exposure(demand.mcfp());
            grace.route(|budget| {
                routers.first_routes(&query, self.options.protection_of(demand), exposure, scratch, budget)
            })
        };
        let demands = self.instance.demands().par_iter().zip(open).with_min_len(64);
        demands.map_init(RoutingScratch::new, route).collect()
    }

    /// Numbers the connections of a routed demand, and lists any other as blocked.
    fn record(
        &mut self,
        demand: DemandId,
        count: u32,
        answer: Option<Result<FirstRoutes, RoutingError>>,
    ) -> Result<Option<FirstRoutes>, RoutingError> {
        match answer {
            Some(Ok(first_routes)) => {
                self.demands.extend(std::iter::repeat_n(demand, count as usize));
                return Ok(Some(first_routes));
            }
            Some(Err(error)) => {
                let Some(reason) = error.block_reason() else { return Err(error) };
                self.unrouted
                    .push(Blocked::new(demand, count, reason).with_detail(error.describe(self.network)));
            }
            None if count > 0 => {
                self.unrouted.push(untried(demand, count));
                self.was_cut_short = true;
            }
            None => {}
        }
        Ok(None)
    }

    pub(crate) fn all_connections(&self) -> impl ExactSizeIterator<Item = ConnectionIndex> + use<> {
        (0..self.demands.len()).map(ConnectionIndex::new)
    }

    #[inline]
    pub(crate) fn demand(&self, connection: ConnectionIndex) -> &'a Demand {
        &self.instance.demands()[self.demands[connection.index()].index()]
    }

    #[inline]
    pub(crate) fn first_routes(&self, connection: ConnectionIndex) -> &FirstRoutes {
        self.first_routes[self.demands[connection.index()].index()]
            .as_ref()
            .expect("only routed demands have connections")
    }

    #[inline]
    pub(crate) fn rate(&self, connection: ConnectionIndex) -> u32 {
        self.demand(connection).rate_in(self.network)
    }

    #[inline]
    pub(crate) fn protection(&self, connection: ConnectionIndex) -> Protection {
        self.options.protection_of(self.demand(connection))
    }

    #[inline]
    pub(crate) fn allowance(&self, connection: ConnectionIndex) -> &Allowance {
        &self.allowances[if self.is_plain { 0 } else { self.demands[connection.index()].index() }]
    }

    #[inline]
    pub(crate) fn shapes(&self, connection: ConnectionIndex) -> &Shapes {
        self.allowance(connection).shapes()
    }

    /// The width of a connection on its first working route.
    #[inline]
    pub(crate) fn usual_width(&self, connection: ConnectionIndex) -> usize {
        let shapes = self.shapes(connection);
        shapes
            .for_fibres(self.network, self.first_routes(connection).working.fibres())
            .unwrap_or(shapes.furthest())
            .slots()
    }

    /// What sorts connections by how hard they are to fit: their rate, or on a flexible grid their width.
    #[inline]
    pub(crate) fn size(&self, connection: ConnectionIndex) -> usize {
        if self.is_plain {
            self.rate(connection) as usize
        } else {
            self.rate(connection) as usize * self.usual_width(connection)
        }
    }

    pub(crate) fn has_rules(&self) -> bool {
        self.allowances.iter().any(|allowance| allowance.rules().is_some())
    }

    /// Whether some connection takes several slots.
    pub(crate) fn has_blocks(&self) -> bool {
        self.allowances.iter().any(|allowance| allowance.shapes().furthest().slots() > 1)
    }

    /// What a typical link adds to a lightpath of one slot.
    #[inline]
    pub(crate) fn slot_price(&self) -> f64 {
        self.typical_weight * self.network.directions() as f64
    }

    /// What a typical link adds to a typical lightpath. Temperatures and other prices of the search count in it.
    #[inline]
    pub(crate) fn channel_price(&self) -> f64 {
        self.slot_price() * self.typical_slots
    }

    /// What a lightpath that shares nothing costs, in units of link weight.
    #[inline]
    pub(crate) fn whole_weight(&self, path: &Lightpath) -> f64 {
        let weight = |segment: Segment<'_>| {
            let links: u64 = segment.links().map(|link| u64::from(self.network.weight(link))).sum();
            (links * (segment.tuning().slots() * self.network.directions()) as u64) as f64
        };
        if !path.is_regenerated() {
            return weight(Segment::new(path.route().fibres(), path.tuning()));
        }
        path.segments().map(weight).sum::<f64>()
            + (path.segments().len() - 1) as f64 * self.regenerator_weight
    }

    /// What serving a connection costs at the least.
    #[inline]
    pub(crate) fn least_weight(&self, connection: ConnectionIndex) -> f64 {
        if self.rate(connection) < self.network.wavelength_capacity() {
            return 0.0;
        }
        let demand = self.demand(connection);
        let slots = self.shapes(connection).narrowest().slots() * self.network.directions();
        self.distances.to(demand.to())[demand.from().index()] as f64 * slots as f64
    }

    /// Whether connections can have a channel in common.
    pub(crate) fn shares_channels(&self) -> bool {
        self.shares_backups || self.instance.needs_grooming()
    }

    pub(crate) fn counts_wavelengths(&self) -> bool {
        self.options.objective() == Objective::Wavelengths
    }

    pub(crate) fn kept(&self) -> &'a [Connection] {
        self.options.kept().map_or(&[], Plan::connections)
    }
}

/// The connections that each demand still wants beyond the kept ones, which are verified here.
fn open_counts(instance: &Instance, options: &PlanOptions) -> Result<Vec<u32>, PlanError> {
    let Some(kept) = options.kept() else {
        return Ok(instance.demands().iter().map(Demand::count).collect());
    };
    if kept.protection() != options.protection() {
        return Err(PlanError::KeptProtection { kept: kept.protection(), wanted: options.protection() });
    }
    let alone = Plan::of_some(instance, kept.protection(), kept.connections().to_vec());
    let alone = alone.with_best_effort(options.lets_kept_be_exposed());
    verify(instance, &alone).map_err(PlanError::KeptPlan)?;
    let mut open = vec![0; instance.demands().len()];
    for waiting in alone.blocked() {
        open[waiting.demand().index()] = waiting.count();
    }
    Ok(open)
}
