//! What `--repair` and `--move` ask to be done, for a person.

use lightpath::io::{Change, ChangeKind, NamedConnection, NamedPlan, PlanDiff};
use lightpath::{Instance, Plan};

use crate::summary::{Summary, number};
use crate::table::Table;

/// The workbook and `diff` have them all.
const MOST_SHOWN: usize = 20;

/// Adds the counts to the summary, and returns the lists that go below it.
pub(crate) fn describe(
    earlier: &NamedPlan,
    instance: &Instance,
    plan: &Plan,
    summary: &mut Summary,
) -> String {
    let later = NamedPlan::new(instance, plan);
    let diff = PlanDiff::between(earlier, &later);
    let disturbance = plan.summary().disturbance().unwrap_or_default();
    summary.line("changed", format!("{} of the connections in service", disturbance.changed));
    summary.line("interrupted", format!("{}, whose working path changes", disturbance.interrupted));
    summary.line(
        "work orders",
        format!(
            "{} ({} to release, {} to light)",
            diff.work_orders().len(),
            diff.count(ChangeKind::Removed),
            diff.count(ChangeKind::Added)
        ),
    );
    if !plan.steps().is_empty() && diff.count(ChangeKind::Added) == 0 {
        summary.line("cost before", number(earlier.cost));
    }

    let mut orders =
        Table::new("Work orders", &["order", "demand", "work", "onto"], &[]).limited_to(MOST_SHOWN);
    for (order, change) in (1..).zip(diff.work_orders()) {
        orders.row([
            format!("{order}"),
            change.demand.to_owned(),
            change.work().to_owned(),
            new_paths(&change),
        ]);
    }
    let mut exposed = Table::new("Exposed", &["demand", "dropped by"], &[]).limited_to(MOST_SHOWN);
    for (connection, named) in plan.connections().iter().zip(&later.connections) {
        if connection.is_exposed(instance) {
            exposed.row([named.demand.clone(), Vec::from_iter(named.unprotected.iter().cloned()).join(", ")]);
        }
    }
    orders.to_text() + &exposed.to_text()
}

/// The lightpaths that are to be lit.
fn new_paths(change: &Change<'_>) -> String {
    let [old, new] = [change.old, change.new].map(|side| side.map(|(_, connection)| connection));
    let is_new = |&(rank, path): &(usize, &_)| old.and_then(|old| old.lightpaths().nth(rank)) != Some(path);
    let paths = new.into_iter().flat_map(NamedConnection::lightpaths).enumerate().filter(is_new);
    paths.map(|(_, path)| path.to_string()).collect::<Vec<_>>().join("; backup ")
}
