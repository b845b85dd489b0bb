//! The connections that miss a target for availability, and what would meet it.
//!
//! A class of protection is tried first on a connection's own routes. It is then tried on those that `greedy`
//! finds when each link costs the time that it is down, and spectrum and regenerators are ample.

use std::collections::{BTreeMap, BTreeSet};

use lightpath_model::{
    BlockReason, ConnectionAvailability, DemandId, FailureAnalysis, FailureDefaults, FailureTimes, Instance,
    InvalidPlan, ModelError, Network, Plan, Pool, Protection, TimesError,
};
use lightpath_protection::{PlanError, PlanOptions, Planner};
use thiserror::Error;

use crate::Algorithm;

/// From the weakest.
const CLASSES: [Protection; 3] = [Protection::None, Protection::Shared, Protection::Dedicated];
/// The cost of the least reliable link. The most reliable costs at least 1.
const DEAREST: f64 = 1e5;

/// A connection whose lower limit of availability misses the target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TargetMiss {
    /// Its position in [`Plan::connections`].
    pub connection: usize,
    /// Its lower limit.
    pub low: f64,
    /// The weakest class that meets the target, if one was found.
    pub remedy: Option<Remedy>,
}

/// A class of protection in which a connection meets the target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Remedy {
    /// The class. If it is shared, the target is met whoever shares the backup.
    pub protection: Protection,
    /// The lower limit that it gives.
    pub low: f64,
    /// Whether it takes other routes than the plan's. They keep to the demand's reach and fixed routes, but
    /// nothing says that they have free spectrum.
    pub needs_new_routes: bool,
}

/// Why a plan could not be held against a target.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum TargetError {
    /// The target is no share of time.
    #[error("the target must be from 0 to 1, such as 0.99999, not {0}")]
    OutOfRange(f64),
    /// The plan is not valid for the instance.
    #[error(transparent)]
    InvalidPlan(#[from] InvalidPlan),
    /// The failures have no probabilities.
    #[error(transparent)]
    Times(#[from] TimesError),
    /// The network on which other routes are tried was refused.
    #[error("cannot try other routes")]
    Model(#[from] ModelError),
    /// Other routes could not be planned.
    #[error("cannot try other routes")]
    Plan(#[from] PlanError),
}

/// The connections whose lower limit of [availability](crate::Availability) is below `target`, in the plan's
/// order, each with the weakest class of protection that would meet it.
///
/// ```
/// use lightpath::*;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let _ = ["north", "south"].map(|name| builder.add_link(Link::new(name, a, b).with_length_km(500.0)));
/// let instance = Instance::new(builder.build()?, [Demand::new("d", a, b)])?;
/// let plan = plan(&instance, &PlanOptions::new(Protection::None))?;
///
/// let missing = target_misses(&instance, &plan, FailureDefaults::new(), 0.99999)?;
/// assert_eq!(missing[0].remedy.map(|remedy| remedy.protection), Some(Protection::Shared));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the target is not from 0 to 1 or the plan is invalid, and as [`FailureTimes::new`].
pub fn target_misses(
    instance: &Instance,
    plan: &Plan,
    defaults: FailureDefaults,
    target: f64,
) -> Result<Vec<TargetMiss>, TargetError> {
    target_misses_in(&FailureAnalysis::new(instance, plan)?, defaults, target)
}

/// As [`target_misses`], for the plan of an analysis, which may be that of an [audit](crate::Audit::analysis).
///
/// # Errors
/// If the target is not from 0 to 1, and as [`FailureTimes::new`].
pub fn target_misses_in(
    analysis: &FailureAnalysis<'_>,
    defaults: FailureDefaults,
    target: f64,
) -> Result<Vec<TargetMiss>, TargetError> {
    if !(0.0..=1.0).contains(&target) {
        return Err(TargetError::OutOfRange(target));
    }
    let (instance, plan, availability) =
        (analysis.instance(), analysis.plan(), analysis.availability(defaults)?);
    let numbered = availability.connections().iter().enumerate();
    let missing: Vec<_> = numbered.filter(|(_, figures)| figures.low < target).collect();
    let demand_of = |connection: usize| plan.connections()[connection].demand();
    let demands: BTreeSet<DemandId> = missing.iter().map(|&(connection, _)| demand_of(connection)).collect();

    let trial =
        Trial { instance, network: priced_by_downtime(instance.network(), availability.times())?, defaults };
    let alone = trial.run(&demands, Protection::None)?;
    let paired = trial.run(&demands, Protection::Dedicated)?;
    let miss = |(connection, own): (usize, &ConnectionAvailability)| {
        let demand = demand_of(connection);
        let routes = [(Some(own), false), (alone.get(&demand), true), (paired.get(&demand), true)];
        let mut remedies = CLASSES.into_iter().flat_map(|protection| {
            routes.into_iter().filter_map(move |(figures, needs_new_routes)| {
                Some(Remedy { protection, low: figures?.low_as(protection), needs_new_routes })
            })
        });
        TargetMiss { connection, low: own.low, remedy: remedies.find(|remedy| remedy.low >= target) }
    };
    Ok(missing.into_iter().map(miss).collect())
}

/// The same network with ample spectrum and regenerators, in which the cheapest route is down the least.
fn priced_by_downtime(network: &Network, times: &FailureTimes) -> Result<Network, ModelError> {
    let downtime = |link| -> f64 {
        let failures = network.failures_on(link).iter().filter_map(|&id| network.failure(id));
        failures.map(|failure| times.unavailability(failure)).sum()
    };
    let longest = network.link_ids().map(downtime).fold(f64::MIN_POSITIVE, f64::max);
    let mut costs = network.link_ids().map(|link| (downtime(link) / longest * DEAREST).round().max(1.0));
    network
        .to_builder()
        .map_links(|link| link.with_cost(costs.next().unwrap_or(DEAREST)).with_unavailable([]))
        .map_nodes(|node| {
            if node.regenerators() == Pool::NONE { node } else { node.with_regenerators(Pool::Unlimited) }
        })
        .regenerator_cost(0.0)
        .wavelengths(None)
        .build()
}

struct Trial<'a> {
    instance: &'a Instance,
    network: Network,
    defaults: FailureDefaults,
}

impl Trial<'_> {
    /// The availability of one connection of each demand that can be served.
    fn run(
        &self,
        demands: &BTreeSet<DemandId>,
        protection: Protection,
    ) -> Result<BTreeMap<DemandId, ConnectionAvailability>, TargetError> {
        let options = PlanOptions::new(protection).with_best_effort(true);
        let (mut found, mut waiting) = (BTreeMap::new(), Vec::from_iter(demands.iter().copied()));
        // Even the widest spectrum may not hold them all at once. Those left over get an empty network.
        while !waiting.is_empty() {
            let instance = self.instance_of(&waiting)?;
            let plan = Algorithm::Greedy.plan(&instance, &options)?;
            let availability = FailureAnalysis::new(&instance, &plan)?.availability(self.defaults)?;
            for (connection, &figures) in plan.connections().iter().zip(availability.connections()) {
                found.insert(waiting[connection.demand().index()], figures);
            }
            let may_fit = |reason| reason == BlockReason::NoWavelength && !plan.connections().is_empty();
            let left_over = plan.blocked().iter().filter(|entry| may_fit(entry.reason()));
            waiting = left_over.map(|entry| waiting[entry.demand().index()]).collect();
        }
        Ok(found)
    }

    /// One whole connection of each demand, which must survive all that it can.
    fn instance_of(&self, demands: &[DemandId]) -> Result<Instance, ModelError> {
        let demands = demands.iter().map(|demand| {
            let demand = self.instance.demands()[demand.index()].clone();
            demand
                .with_count(1)
                .with_rate(self.network.wavelength_capacity())
                .with_mcfp(0.0)
                .with_protection(None)
        });
        Instance::new(self.network.clone(), demands)
    }
}
