use std::time::Duration;

use lightpath_model::{
    BlockReason, Blocked, Budget, Connection, Demand, DemandId, FailureId, Instance, Network, Objective,
    Plan, Protection, Random, Route, verify,
};
use lightpath_routing::{
    Distances, ExactRouter, PairRouter, PathRouter, RouteQuery, RoutingError, RoutingScratch,
};
use rayon::prelude::*;

use super::{Score, Slot};
use crate::{PlanError, PlanOptions};

/// How long past its deadline a planner may go on to give every connection a first place.
pub(crate) const GRACE: Duration = Duration::from_millis(800);

/// A demand's cheapest routes in the empty network, which show that it can be served.
#[derive(Clone, Debug)]
pub(crate) struct Need {
    pub(crate) working: Route,
    /// It may equal `working`, if no failure can be avoided.
    pub(crate) backup: Option<Route>,
    /// The failures that cut both routes.
    pub(crate) unavoidable: Vec<FailureId>,
    /// The failure weight that may stay unprotected.
    pub(crate) exposure: f64,
}

impl Need {
    /// Routes a demand as its protection and `mcfp` ask.
    pub(crate) fn find(
        network: &Network,
        demand: &Demand,
        options: &PlanOptions,
        routers: Routers<'_>,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<Self, RoutingError> {
        let query = RouteQuery::for_demand(network, demand);
        let exposure = network.allowed_exposure(demand.mcfp());
        if options.protection() == Protection::None {
            let working = routers.path.route(&query, scratch)?;
            query.check_route(&working)?;
            return Ok(Self { working, backup: None, unavoidable: Vec::new(), exposure });
        }
        let (pair, refusal) = match routers.pair.pair(&query, scratch, budget) {
            Ok(pair) => (pair.check(&query).map(|()| pair)?, None),
            Err(refusal @ (RoutingError::NoDisjointPair(_) | RoutingError::NotFound))
                if exposure > 0.0 || options.is_best_effort() =>
            {
                (ExactRouter::default().least_exposed(&query, scratch, budget)?, Some(refusal))
            }
            Err(refusal) => return Err(refusal),
        };
        let unavoidable = if refusal.is_some() { pair.shared_failures(network) } else { Vec::new() };
        let least: f64 = unavoidable.iter().map(|&failure| network.failure_weight(failure)).sum();
        if let Some(refusal) = refusal.filter(|_| least > exposure && !options.is_best_effort()) {
            return Err(if pair.is_cheapest() { refusal } else { RoutingError::NotFound });
        }
        let (working, backup) = pair.into_routes();
        Ok(Self { working, backup: Some(backup), unavoidable, exposure: exposure.max(least) })
    }

    /// Takes out of `failures` the unavoidable ones, and random others as far as `mcfp` goes.
    #[inline]
    pub(crate) fn leave_unprotected(
        &self,
        network: &Network,
        mcfp: f64,
        failures: &mut Vec<FailureId>,
        random: &mut Random,
    ) {
        if self.exposure == 0.0 {
            return;
        }
        let mut left = network.allowed_exposure(mcfp);
        failures.retain(|failure| {
            let unavoidable = self.unavoidable.contains(failure);
            left -= if unavoidable { network.failure_weight(*failure) } else { 0.0 };
            !unavoidable
        });
        random.shuffle(failures);
        failures.retain(|&failure| {
            let fits = network.failure_weight(failure) <= left;
            left -= if fits { network.failure_weight(failure) } else { 0.0 };
            !fits
        });
        failures.sort_unstable();
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Routers<'a> {
    pub(crate) path: &'a dyn PathRouter,
    pub(crate) pair: &'a dyn PairRouter,
}

/// All that stays the same while a plan is drafted.
#[derive(Debug)]
pub(crate) struct Problem<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) network: &'a Network,
    pub(crate) options: &'a PlanOptions,
    pub(crate) protection: Protection,
    pub(crate) distances: Distances,
    /// The options' budget, running.
    pub(crate) budget: Budget,
    /// The same with some grace, for the first placement of each connection.
    pub(crate) first_plan_budget: Budget,
    /// The demand of each connection that has routes and is not kept.
    pub(crate) slots: Vec<DemandId>,
    /// The price of one more working path on a fibre, in units of link weight.
    pub(crate) sharing_price: f64,
    pub(crate) mean_weight: f64,
    pub(super) unroutable: Vec<Blocked>,
    needs: Vec<Option<Need>>,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        options: &'a PlanOptions,
        routers: Routers<'_>,
    ) -> Result<Self, PlanError> {
        let network = instance.network();
        let budget = options.budget().started();
        let first_plan_budget = budget.inner().with_grace(GRACE);
        let open = open_counts(instance, options)?;
        let route = |scratch: &mut RoutingScratch, (demand, &count): (&Demand, &u32)| match count {
            0 => None,
            _ if first_plan_budget.is_spent() => Some(Err(RoutingError::NotFound)),
            _ => Some(Need::find(network, demand, options, routers, scratch, &first_plan_budget)),
        };
        let demands = instance.demands().par_iter().zip(&open).with_min_len(64);
        let routed: Vec<_> = demands.map_init(RoutingScratch::new, route).collect();

        let (mut slots, mut unroutable, mut needs) = (Vec::new(), Vec::new(), Vec::new());
        for ((id, outcome), count) in instance.demand_ids().zip(routed).zip(open) {
            needs.push(outcome.transpose().or_else(|error| {
                let router = if options.protection() == Protection::None {
                    routers.path.name()
                } else {
                    routers.pair.name()
                };
                let reason =
                    error.block_reason().ok_or_else(|| PlanError::strategy(router, error.clone()))?;
                unroutable.push(Blocked::new(id, count, reason).with_detail(error.describe(network)));
                Ok::<_, PlanError>(None)
            })?);
            if needs[id.index()].is_some() {
                slots.extend(std::iter::repeat_n(id, count as usize));
            }
        }
        let total_weight: f64 = network.link_ids().map(|link| f64::from(network.weight(link))).sum();
        Ok(Self {
            instance,
            network,
            options,
            protection: options.protection(),
            distances: Distances::new(network),
            budget,
            first_plan_budget,
            slots,
            sharing_price: match options.objective() {
                Objective::Mlps { weight } => (weight / network.weight_unit()).min(1e18),
                _ => 0.0,
            },
            mean_weight: total_weight / network.link_count().max(1) as f64,
            unroutable,
            needs,
        })
    }

    pub(crate) fn all_slots(&self) -> impl ExactSizeIterator<Item = Slot> + use<> {
        (0..self.slots.len()).map(Slot::new)
    }

    #[inline]
    pub(crate) fn demand(&self, slot: Slot) -> &'a Demand {
        &self.instance.demands()[self.slots[slot.index()].index()]
    }

    #[inline]
    pub(crate) fn need(&self, slot: Slot) -> &Need {
        self.needs[self.slots[slot.index()].index()].as_ref().expect("only routed demands have slots")
    }

    #[inline]
    pub(crate) fn rate(&self, slot: Slot) -> u32 {
        self.demand(slot).rate_in(self.network)
    }

    /// What serving a slot costs at the least.
    #[inline]
    pub(crate) fn least_weight(&self, slot: Slot) -> f64 {
        if self.rate(slot) < self.network.wavelength_capacity() {
            return 0.0;
        }
        let demand = self.demand(slot);
        self.distances.to(demand.to())[demand.from().index()] as f64 * self.network.directions() as f64
    }

    /// The objective's value of a score.
    pub(crate) fn value(&self, score: Score) -> f64 {
        match self.options.objective() {
            Objective::Wavelengths => score.wavelengths as f64,
            _ => score.weight * self.network.weight_unit(),
        }
    }

    pub(crate) fn kept(&self) -> &'a [Connection] {
        self.options.kept().map_or(&[], Plan::connections)
    }

    /// The connections of each demand that a plan serves if it fills every slot.
    pub(crate) fn servable(&self) -> Vec<u32> {
        let mut counts = vec![0; self.instance.demands().len()];
        let demands = self.slots.iter().copied().chain(self.kept().iter().map(Connection::demand));
        demands.for_each(|demand| counts[demand.index()] += 1);
        counts
    }
}

/// The connections that each demand still wants beyond the kept ones, which are verified here.
fn open_counts(instance: &Instance, options: &PlanOptions) -> Result<Vec<u32>, PlanError> {
    let mut open: Vec<u32> = instance.demands().iter().map(Demand::count).collect();
    let Some(kept) = options.kept() else { return Ok(open) };
    if kept.protection() != options.protection() {
        return Err(PlanError::KeptProtection { kept: kept.protection(), wanted: options.protection() });
    }
    for connection in kept.connections() {
        if let Some(count) = open.get_mut(connection.demand().index()) {
            *count = count.saturating_sub(1);
        }
    }
    let waiting = instance.demand_ids().zip(&open).filter(|&(_, &count)| count > 0);
    let waiting =
        waiting.map(|(demand, &count)| Blocked::new(demand, count, BlockReason::NotFound)).collect();
    let alone = Plan::new(instance, kept.protection(), kept.connections().to_vec(), waiting);
    verify(instance, &alone.with_best_effort(options.is_best_effort())).map_err(PlanError::KeptPlan)?;
    Ok(open)
}
