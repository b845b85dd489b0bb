//! Tells when `--best-effort` would carry connections that a plan blocks.

use std::time::Duration;

use lightpath::{
    Algorithm, BlockReason, Blocked, Budget, Extension, Instance, Plan, PlanOptions, Planner, Protection,
};

/// A hint is not worth a longer wait.
const TIME_LIMIT: Duration = Duration::from_millis(500);

pub(crate) fn best_effort(instance: &Instance, plan: &Plan) -> Option<String> {
    let lacks_a_pair = |entry: &&Blocked| {
        matches!(
            entry.reason(),
            BlockReason::NoDisjointPair | BlockReason::OutOfReach | BlockReason::NoAllowedRoute
        ) && plan.protection_of(instance, entry.demand()) != Protection::None
    };
    let mut entries: Vec<&Blocked> = plan.blocked().iter().filter(lacks_a_pair).collect();
    if plan.is_best_effort() || entries.is_empty() {
        return None;
    }
    if instance.extensions().iter().any(|needed| matches!(needed, Extension::Reach | Extension::Rules)) {
        entries = with_a_route_in_reach(instance, &entries)?;
    }
    let count: u64 = entries.iter().map(|entry| u64::from(entry.count())).sum();
    (count > 0).then(|| format!("--best-effort carries the {count} with a route but no safe backup"))
}

/// Tries one unprotected connection of each demand.
fn with_a_route_in_reach<'p>(instance: &Instance, entries: &[&'p Blocked]) -> Option<Vec<&'p Blocked>> {
    let alone = |entry: &&Blocked| {
        instance.demands()[entry.demand().index()].clone().with_count(1).with_protection(None)
    };
    let trial = instance.with_demands(entries.iter().map(alone)).ok()?;
    let options =
        PlanOptions::new(Protection::None).with_budget(Budget::default().with_time_limit(TIME_LIMIT));
    let plan = Algorithm::Greedy.plan(&trial, &options).ok()?;
    Some(plan.connections().iter().map(|connection| entries[connection.demand().index()]).collect())
}
