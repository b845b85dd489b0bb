//! The verifier. It shares no bookkeeping with any planner.

mod connection;
mod loads;
mod pools;
mod rules;
mod segment;
mod violation;

pub(crate) use connection::{lightpath_faults, listing_fault};
pub(crate) use loads::{Carriers, Loads};
pub(crate) use pools::Pools;
pub(crate) use rules::role_faults;
pub use violation::{ConnectionFault, InvalidPlan, Violation};

use crate::{Figures, Instance, Objective, Plan, Protection};

/// Plays every single failure against a plan and counts the load on every channel and on every node's
/// regenerators.
///
/// It takes time in proportion to the sum, over the connections, of the failures that hit the working
/// path times the links of the backup. See the [crate] documentation for an example.
///
/// # Errors
/// Every violation found, each naming its connection, channel or failure.
pub fn verify(instance: &Instance, plan: &Plan) -> Result<Figures, InvalidPlan> {
    let network = instance.network();
    let mut violations = Vec::new();
    let (mut carriers, mut pools) = (Carriers::new(network), Pools::new(network));
    let mut counted = 0;
    for (index, connection) in plan.connections().iter().enumerate() {
        let outcome = connection::check_lightpaths(instance, plan, connection).and_then(|demand| {
            counted += 1;
            let is_dedicated = plan.protection_of(instance, connection.demand()) == Protection::Dedicated;
            let mut add = |path, always_on| {
                if always_on {
                    pools.take(path, None);
                }
                carriers.add(index, path, demand.rate_in(network), always_on)
            };
            let first_backup = add(connection.working(), true) + 1;
            for backup in connection.backups() {
                add(backup.lightpath(), is_dedicated);
            }
            connection::play_failures(network, plan, demand, connection, |failure, backup| {
                if !is_dedicated {
                    carriers.switch_on(failure, first_backup + backup);
                    pools.take(connection.backups()[backup].lightpath(), Some(failure));
                }
            })
        });
        if let Err(fault) = outcome {
            violations.push(Violation::Connection { connection: index, demand: connection.demand(), fault });
        }
    }
    let loads = Loads::new(carriers);
    violations.extend(loads.overloads());
    violations.extend(pools.overloads());
    check_counts(instance, plan, &mut violations);
    // A recount that lacks a broken connection says nothing about the summary.
    if counted == plan.connections().len() {
        let ([channels, wavelengths, cost], regenerators) = (loads.recount(), pools.recount() as f64);
        let recount = [channels, wavelengths, cost + regenerators * network.regenerator_cost(), regenerators];
        check_summary(plan, recount, &mut violations);
    }
    if violations.is_empty() {
        Ok(plan.figures(instance))
    } else {
        Err(InvalidPlan::new(instance, violations))
    }
}

fn check_summary(plan: &Plan, recount: [f64; 4], violations: &mut Vec<Violation>) {
    let summary = plan.summary();
    let claims = [
        ("wavelength_links", summary.wavelength_links as f64),
        ("wavelengths", summary.wavelengths as f64),
        ("cost", summary.cost),
        ("regenerators", summary.regenerators as f64),
    ];
    let [_, wavelengths, cost, _] = recount;
    for ((field, claimed), counted) in claims.into_iter().zip(recount) {
        if claimed.is_nan() || (claimed - counted).abs() > 1e-6 * counted.max(1.0) {
            violations.push(Violation::Summary { field, claimed, counted });
        }
    }
    let (objective, value) = match summary.objective() {
        Some(objective @ Objective::WavelengthLinks) => (objective, cost),
        Some(objective @ Objective::Wavelengths) => (objective, wavelengths),
        _ => return,
    };
    if let Some(claimed) = summary.lower_bound
        && (claimed.is_nan() || claimed > value * (1.0 + 1e-9))
    {
        violations.push(Violation::LowerBound { objective, claimed, value });
    }
}

fn check_counts(instance: &Instance, plan: &Plan, violations: &mut Vec<Violation>) {
    let mut counts = vec![(0, 0); instance.demands().len()];
    for connection in plan.connections() {
        if let Some((served, _)) = counts.get_mut(connection.demand().index()) {
            *served += 1;
        }
    }
    for (entry, listed) in plan.blocked().iter().enumerate() {
        match counts.get_mut(listed.demand().index()) {
            Some((_, blocked)) if listed.count() > 0 => *blocked += u64::from(listed.count()),
            _ => violations.push(Violation::BlockedEntry { entry }),
        }
    }
    for (demand, (served, blocked)) in instance.demand_ids().zip(counts) {
        if served + blocked != u64::from(instance.demands()[demand.index()].count()) {
            violations.push(Violation::Count { demand, served, blocked });
        }
    }
}
