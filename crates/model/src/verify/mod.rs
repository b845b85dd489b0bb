//! The verifier. It shares no bookkeeping with any planner.

mod connection;
mod loads;
mod violation;

use loads::Loads;
pub use violation::{ConnectionFault, InvalidPlan, Violation};

use crate::{Figures, Instance, Objective, Plan, Protection};

/// Plays every single failure against a plan and counts the load on every channel.
///
/// It takes time in proportion to the sum, over the connections, of the failures that hit the working
/// path times the links of the backup. See the [crate] documentation for an example.
///
/// # Errors
/// Every violation found, each naming its connection, channel or failure.
pub fn verify(instance: &Instance, plan: &Plan) -> Result<Figures, InvalidPlan> {
    let network = instance.network();
    let mut violations = Vec::new();
    let mut loads = Loads::new(network);
    let mut counted = 0;
    for (index, connection) in plan.connections().iter().enumerate() {
        let outcome = connection::check_lightpaths(instance, plan, connection).and_then(|demand| {
            counted += 1;
            let rate = demand.rate_in(network);
            let working = loads.light(index, connection.working(), rate, true);
            for backup in connection.backups() {
                loads.light(index, backup.lightpath(), rate, plan.protection() == Protection::Dedicated);
            }
            let switch = |failure, backup| loads.switch_on(failure, working + 1 + backup);
            connection::play_failures(network, plan, demand, connection, switch)
        });
        if let Err(fault) = outcome {
            violations.push(Violation::Connection { connection: index, demand: connection.demand(), fault });
        }
    }
    violations.extend(loads.overloads());
    check_counts(instance, plan, &mut violations);
    // A recount that lacks a broken connection says nothing about the summary.
    if counted == plan.connections().len() {
        check_summary(plan, &loads, &mut violations);
    }
    if violations.is_empty() {
        Ok(plan.figures(instance))
    } else {
        Err(InvalidPlan::new(instance, violations))
    }
}

fn check_summary(plan: &Plan, loads: &Loads<'_>, violations: &mut Vec<Violation>) {
    let summary = plan.summary();
    let claims = [
        ("wavelength_links", summary.wavelength_links as f64),
        ("wavelengths", summary.wavelengths as f64),
        ("cost", summary.cost),
    ];
    let recount @ [_, wavelengths, cost] = loads.recount();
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
