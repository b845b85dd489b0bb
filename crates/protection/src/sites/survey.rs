//! The routes of every demand under one choice of sites.

use std::collections::BTreeSet;
use std::sync::Arc;

use lightpath_model::{Budget, Demand, Instance, ModelError, Network, Node, NodeId, Pool, Shapes};
use lightpath_routing::{RouteQuery, RoutingError, RoutingScratch};
use rayon::prelude::*;

use crate::error::PlanError;
use crate::options::PlanOptions;
use crate::placing::{FirstRoutes, Routers};

pub(super) type SiteSet = BTreeSet<NodeId>;

/// What a demand has under some sites.
#[derive(Clone)]
pub(super) enum Outcome {
    /// Its routes, and what one connection costs on them.
    Served(Arc<FirstRoutes>, f64),
    Unserved {
        is_proven: bool,
    },
}

/// How bad a choice is. The fields count in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Damage {
    pub(super) unserved: usize,
    pub(super) cost: f64,
}

#[derive(Clone)]
pub(super) struct Survey<'a> {
    instance: &'a Instance,
    options: &'a PlanOptions,
    /// The options' budget, running.
    pub(super) budget: Budget,
    pub(super) sites: SiteSet,
    /// The demands that all candidates together serve.
    pub(super) outcomes: Vec<(&'a Demand, Outcome)>,
}

impl<'a> Survey<'a> {
    pub(super) fn of_all_candidates(
        instance: &'a Instance,
        options: &'a PlanOptions,
    ) -> Result<Self, PlanError> {
        let network = instance.network();
        let sites = network
            .node_ids()
            .filter(|&node| network.pool(node) != Pool::NONE || !network.has_regenerators());
        let wanted = instance.demands().iter().filter(|demand| demand.count() > 0);
        let outcomes = wanted.map(|demand| (demand, Outcome::Unserved { is_proven: false })).collect();
        let unknown =
            Self { instance, options, budget: options.budget().started(), sites: SiteSet::new(), outcomes };
        let mut survey = unknown.with_sites(sites.collect())?;
        survey.outcomes.retain(|(_, outcome)| matches!(outcome, Outcome::Served(..)));
        Ok(survey)
    }

    /// The same under other sites. A demand keeps its routes if they cost no more there.
    pub(super) fn with_sites(&self, sites: SiteSet) -> Result<Self, PlanError> {
        let (network, only_loses) = (self.network_with(&sites)?, sites.is_subset(&self.sites));
        let survey = |scratch: &mut RoutingScratch, &(demand, ref before): &(&'a Demand, Outcome)| {
            let stands = match before {
                Outcome::Served(first_routes, cost) => {
                    cost_of(&network, demand, first_routes).is_some_and(|now| now <= *cost)
                }
                Outcome::Unserved { .. } => only_loses,
            };
            (demand, if stands { before.clone() } else { self.route(&network, demand, scratch) })
        };
        let outcomes = self.outcomes.par_iter().map_init(RoutingScratch::new, survey).collect();
        Ok(Self {
            instance: self.instance,
            options: self.options,
            budget: self.budget.clone(),
            sites,
            outcomes,
        })
    }

    pub(super) fn route(&self, network: &Network, demand: &Demand, scratch: &mut RoutingScratch) -> Outcome {
        let (query, exposure) =
            (RouteQuery::for_demand(network, demand), network.allowed_exposure(demand.mcfp()));
        let routers = Routers::default();
        match routers.first_routes(
            &query,
            self.options.protection_of(demand),
            exposure,
            scratch,
            &Budget::new(),
        ) {
            Ok(first_routes) => {
                let cost = cost_of(network, demand, &first_routes).unwrap_or(0.0);
                Outcome::Served(Arc::new(first_routes), cost)
            }
            Err(error) => Outcome::Unserved { is_proven: error != RoutingError::NotFound },
        }
    }

    pub(super) fn damage(&self) -> Damage {
        let mut damage = Damage::default();
        for (demand, outcome) in &self.outcomes {
            match outcome {
                Outcome::Served(_, cost) => damage.cost += cost * f64::from(demand.count()),
                Outcome::Unserved { .. } => damage.unserved += demand.count() as usize,
            }
        }
        damage
    }

    pub(super) fn network_with(&self, sites: &SiteSet) -> Result<Network, PlanError> {
        let network = self.instance.network();
        let mut ids = network.node_ids();
        let equip = |node: Node| {
            let own = if network.has_regenerators() { node.regenerators() } else { Pool::Unlimited };
            node.with_regenerators(if ids.next().is_some_and(|id| sites.contains(&id)) {
                own
            } else {
                Pool::NONE
            })
        };
        network.to_builder().map_nodes(equip).build().map_err(refused)
    }

    /// The instance with regenerators at these sites alone.
    pub(super) fn equipped_instance(&self) -> Result<Instance, PlanError> {
        self.instance.with_network(self.network_with(&self.sites)?).map_err(refused)
    }
}

/// What a demand's first routes cost, if they can be lit.
pub(super) fn cost_of(network: &Network, demand: &Demand, first_routes: &FirstRoutes) -> Option<f64> {
    let shapes = Shapes::of(network, demand.signal());
    std::iter::once(&first_routes.working)
        .chain(&first_routes.backup)
        .map(|route| shapes.least_cost(network, route))
        .sum()
}

fn refused(error: ModelError) -> PlanError {
    PlanError::strategy("the choice of regenerator sites", error)
}
