//! The sheets of an audit.

use lightpath_model::{Audit, Clash, FailureAudit, Fault};

use super::book::{Column, WorkbookWriter, Written};
use super::connections::demand_columns;
use crate::writers::failure_list;

pub(super) fn add<'a>(book: &mut WorkbookWriter, audit: &'a Audit) -> Written {
    let (instance, network) = (audit.instance(), audit.instance().network());
    let names = |connections: &[usize]| {
        Vec::from_iter(connections.iter().map(|&own| audit.demand_name(own))).join(" | ")
    };
    let columns = [
        Column::new("Failure", |found: &FailureAudit| network.failure_name(found.failure)),
        Column::new("Protected circuits dropped", |found: &FailureAudit| found.dropped.len()),
        Column::new("Gbit/s dropped", |found: &FailureAudit| {
            (found.dropped_gbps > 0.0).then_some(found.dropped_gbps)
        }),
        Column::new("Contested", |found: &FailureAudit| found.contested.len()),
        Column::new("Unprotected circuits dropped", |found: &FailureAudit| found.unprotected),
        Column::new("Dropped demands", move |found: &FailureAudit| names(&found.dropped)),
        Column::new("Contested demands", move |found: &FailureAudit| names(&found.contested)),
    ];
    book.add("Failures", &columns, &audit.worst_failures())?;

    let (plan, found) = (audit.plan(), move |&position: &usize| &audit.connections()[position]);
    let mut columns = vec![Column::new("Connection", |&position: &usize| position)];
    columns.extend(demand_columns(instance, plan, |&position: &usize| plan.connections()[position].demand()));
    columns.extend([
        Column::new("Gbit/s", move |position| found(position).gbps),
        Column::new("Dropped by", move |position| failure_list(network, &found(position).dropped_by)),
        Column::new("Contested in", move |position| failure_list(network, &found(position).contested_in)),
    ]);
    book.add("Circuits", &columns, &Vec::from_iter(0..audit.connections().len()))?;

    let columns = [
        Column::new("Channel", |clash: &Clash| network.channel_name(clash.channel)),
        Column::new("Demand", |clash: &Clash| audit.demand_name(clash.paths[0].connection)),
        Column::new("Lightpath", |clash: &Clash| clash.paths[0].role()),
        Column::new("Other demand", |clash: &Clash| audit.demand_name(clash.paths[1].connection)),
        Column::new("Other lightpath", |clash: &Clash| clash.paths[1].role()),
    ];
    book.add("Clashes", &columns, audit.clashes())?;

    let columns = [
        Column::new("Demand", |fault: &&'a Fault| audit.demand_name_of(fault)),
        Column::new("Kind", |fault: &&'a Fault| fault.kind()),
        Column::new("Fault", |fault: &&'a Fault| fault.describe(instance)),
    ];
    book.add("Faults", &columns, &Vec::from_iter(audit.faults()))
}
