//! The sheet of what is to be done.

use lightpath_model::{Instance, Plan};

use super::book::{Column, WorkbookWriter, Written};
use crate::diff::{Change, NamedConnection, NamedPlan, PlanDiff};

pub(super) fn add(
    book: &mut WorkbookWriter,
    instance: &Instance,
    plan: &Plan,
    earlier: &NamedPlan,
) -> Written {
    type Order<'a> = (usize, Change<'a>);
    type Side<'a> = Option<(usize, &'a NamedConnection)>;
    let later = NamedPlan::new(instance, plan);
    let orders: Vec<Order<'_>> = (1..).zip(PlanDiff::between(earlier, &later).work_orders()).collect();
    let working = |side: Side<'_>| side.map(|(_, connection)| connection.working.to_string());
    let backups = |side: Side<'_>| {
        side.map(|(_, connection)| {
            Vec::from_iter(connection.backups.iter().map(ToString::to_string)).join("; ")
        })
    };
    let is_exposed =
        |side: Side<'_>| side.is_some_and(|(position, _)| plan.connections()[position].is_exposed(instance));
    let columns = [
        Column::new("Order", |(number, _): &Order<'_>| *number),
        Column::new("Demand", |(_, change): &Order<'_>| change.demand.to_owned()),
        Column::new("Work", |(_, change): &Order<'_>| change.work()),
        Column::new("Interrupts", |(_, change): &Order<'_>| change.moves_traffic().then_some("yes")),
        Column::new("Stays exposed", |(_, change): &Order<'_>| is_exposed(change.new).then_some("yes")),
        Column::new("Working path before", |(_, change): &Order<'_>| working(change.old)),
        Column::new("Working path after", |(_, change): &Order<'_>| working(change.new)),
        Column::new("Backup before", |(_, change): &Order<'_>| backups(change.old)),
        Column::new("Backup after", |(_, change): &Order<'_>| backups(change.new)),
    ];
    book.add("Work orders", &columns, &orders)
}
