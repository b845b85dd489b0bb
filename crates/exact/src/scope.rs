//! Which connections a model carries, and on which routes.

use lightpath_model::{
    BlockReason, Blocked, Budget, Demand, DemandId, Failure, FailureId, Instance, LinkSet, Network,
    Objective, Protection, Route,
};
use lightpath_protection::{PlanError, PlanOptions};
use lightpath_routing::{
    Dijkstra, ExactRouter, KShortestPaths, PairRouter, PathRouter, RoutePair, RouteQuery, RoutingError,
    RoutingScratch,
};
use rayon::prelude::*;

use crate::Formulation;

/// The backups that a model gives each connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Backups {
    Dedicated,
    Shared,
    PerFailure,
}

/// What a model decides and minimises.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub(crate) network: Network,
    pub(crate) backups: Backups,
    pub(crate) objective: Objective,
    /// For each failure, the one that stands for it in the model: itself, or a risk that cuts all its links.
    stand_ins: Vec<FailureId>,
}

impl Rules {
    pub(crate) fn new(network: &Network, backups: Backups, objective: Objective) -> Self {
        // A node's failure spares the connections that end there, so it stands for no other.
        let is_node = |&failure: &FailureId| matches!(network.failure(failure), Some(Failure::Node(_)));
        let stand_in = |failure: FailureId| {
            let links = network.links_cut_by(failure);
            let covers = |other: &FailureId| {
                !is_node(other)
                    && links.iter().all(|link| network.links_cut_by(*other).binary_search(link).is_ok())
            };
            let others = links
                .first()
                .filter(|_| !is_node(&failure))
                .map_or(&[][..], |&link| network.failures_on(link));
            let widest =
                others.iter().copied().filter(covers).max_by_key(|&other| network.links_cut_by(other).len());
            widest.unwrap_or(failure)
        };
        Self {
            network: network.clone(),
            backups,
            objective,
            stand_ins: network.failure_ids().map(stand_in).collect(),
        }
    }

    pub(crate) fn stand_in(&self, failure: FailureId) -> FailureId {
        self.stand_ins[failure.index()]
    }

    /// The failures of the model that count against a demand.
    pub(crate) fn failures<'a>(&'a self, demand: &Demand) -> impl Iterator<Item = FailureId> + use<'a> {
        let own = [demand.from(), demand.to()].map(|node| self.network.failure_id(Failure::Node(node)));
        self.network
            .failure_ids()
            .filter(move |&failure| self.stand_in(failure) == failure && !own.contains(&Some(failure)))
    }

    /// The failures of the model that hit a route.
    pub(crate) fn hits(&self, route: &Route) -> Vec<FailureId> {
        let mut hits = Vec::new();
        self.network.failures_hitting(route, &mut hits);
        hits.retain(|&failure| self.stand_in(failure) == failure);
        hits
    }

    /// Whether a connection's two lightpaths can swap roles at no cost. The lesser route then works.
    pub(crate) fn is_symmetric(&self) -> bool {
        self.backups == Backups::Dedicated && !matches!(self.objective, Objective::Mlps { .. })
    }

    /// The backups that a working route needs, each as its failures and the routes that survive them.
    /// `None` if one has no route.
    pub(crate) fn backup_choices<'r>(
        &self,
        working: &Route,
        routes: &'r [Route],
    ) -> Option<Vec<(Vec<FailureId>, Vec<&'r Route>)>> {
        let hits = self.hits(working);
        let choice = |failures: &[FailureId]| {
            let survives =
                |route: &&Route| !failures.iter().any(|&failure| self.network.cuts(failure, route));
            let in_order = |route: &&Route| !self.is_symmetric() || working < *route;
            let routes: Vec<_> = routes.iter().filter(in_order).filter(survives).collect();
            (!routes.is_empty()).then(|| (failures.to_vec(), routes))
        };
        hits.chunks(if self.backups == Backups::PerFailure { 1 } else { hits.len().max(1) })
            .map(choice)
            .collect()
    }
}

/// Connections that a model must carry.
#[derive(Clone, Debug)]
pub(crate) struct WantedConnections {
    pub(crate) id: DemandId,
    /// With the routes that the model allows.
    pub(crate) demand: Demand,
    /// Its cheapest disjoint pair, if it has one.
    pub(crate) pair: Option<RoutePair>,
}

#[derive(Clone, Debug)]
pub(crate) struct Scope {
    pub(crate) rules: Rules,
    pub(crate) requests: Vec<WantedConnections>,
    /// The demands that the model cannot protect with any number of wavelengths.
    pub(crate) blocked: Vec<Blocked>,
    /// Whether some demand may take routes that the model leaves out.
    pub(crate) is_confined: bool,
}

impl Scope {
    pub(crate) fn rules(formulation: Formulation, instance: &Instance, options: &PlanOptions) -> Rules {
        let backups = match (formulation, options.protection()) {
            (Formulation::Ilp2 | Formulation::Ilp4, _) => Backups::PerFailure,
            (Formulation::Ilp3, _) | (_, Protection::Dedicated) => Backups::Dedicated,
            _ => Backups::Shared,
        };
        Rules::new(instance.network(), backups, options.objective())
    }

    /// A demand with no fixed routes gets its cheapest pair and the `shortest` routes, or with `None` any.
    pub(crate) fn new(
        instance: &Instance,
        rules: Rules,
        shortest: Option<usize>,
        budget: &Budget,
    ) -> Result<Self, PlanError> {
        let budget = budget.inner();
        let wanted: Vec<_> =
            instance.demand_ids().zip(instance.demands()).filter(|(_, d)| d.count() > 0).collect();
        let is_confined = shortest.is_some() && wanted.iter().any(|(_, demand)| demand.routes().is_none());
        let judge = |scratch: &mut RoutingScratch, (id, demand)| {
            admit(&rules, id, demand, shortest, scratch, &budget)
        };
        let verdicts: Result<Vec<_>, _> =
            wanted.into_par_iter().map_init(RoutingScratch::new, judge).collect();
        let (mut requests, mut blocked) = (Vec::new(), Vec::new());
        for verdict in verdicts.map_err(|error| PlanError::strategy("the pair router", error))? {
            match verdict {
                Ok(request) => requests.push(request),
                Err(entry) => blocked.push(entry),
            }
        }
        Ok(Self { rules, requests, blocked, is_confined })
    }

    /// The instance as the model sees it, with the same ids.
    pub(crate) fn confine(&self, instance: &Instance) -> Result<Instance, PlanError> {
        let mut demands: Vec<_> =
            instance.demands().iter().map(|demand| demand.clone().with_count(0)).collect();
        for request in &self.requests {
            demands[request.id.index()] = request.demand.clone();
        }
        instance.with_demands(demands).map_err(|error| PlanError::strategy("the pair router", error))
    }

    pub(crate) fn connections(&self) -> usize {
        self.requests.iter().map(|request| request.demand.count() as usize).sum()
    }
}

fn admit(
    rules: &Rules,
    id: DemandId,
    demand: &Demand,
    shortest: Option<usize>,
    scratch: &mut RoutingScratch,
    budget: &Budget,
) -> Result<Result<WantedConnections, Blocked>, RoutingError> {
    let (network, query) = (&rules.network, RouteQuery::for_demand(&rules.network, demand));
    let pair = ExactRouter::default().pair(&query, scratch, budget);
    let mut routes = demand.routes().map(<[Route]>::to_vec);
    if let (None, Some(shortest)) = (&routes, shortest) {
        let of_pair = pair.iter().flat_map(|pair| [pair.working().clone(), pair.backup().clone()]);
        let others = KShortestPaths::new(query)?.take(shortest).take_while(|_| !budget.is_spent());
        routes = Some(of_pair.chain(others).collect());
    }
    if let Some(routes) = &mut routes {
        routes.sort_unstable();
        routes.dedup();
    }

    if let Err(refusal) = &pair {
        let mut reason = refusal.block_reason().ok_or_else(|| refusal.clone())?;
        // With a backup for each failure, only a failure that parts the two ends rules a demand out.
        let mut survives = |failure| {
            let mut cut = LinkSet::new();
            cut.insert_cut_by(network, &[failure]);
            Dijkstra.route(&query.avoiding(&cut), scratch).is_ok()
        };
        let may_exist = reason == BlockReason::NotFound
            || (reason == BlockReason::NoDisjointPair
                && rules.backups == Backups::PerFailure
                && rules.failures(demand).all(&mut survives));
        let has_choice =
            |routes: &Vec<Route>| routes.iter().any(|route| rules.backup_choices(route, routes).is_some());
        if !routes.as_ref().map_or(may_exist, has_choice) {
            reason = if may_exist { BlockReason::NotFound } else { reason };
            return Ok(Err(Blocked::new(id, demand.count(), reason).with_detail(refusal.describe(network))));
        }
    }
    let demand = match routes {
        Some(routes) => demand.clone().with_routes(routes),
        None => demand.clone(),
    };
    Ok(Ok(WantedConnections { id, demand, pair: pair.ok() }))
}
