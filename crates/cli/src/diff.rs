//! `lightpath diff`.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::PathBuf;

use lightpath::io::{Change, ChangeKind, NamedConnection, NamedPlan, PlanDiff};

use crate::exit::{Result, Status};
use crate::output;
use crate::summary::{Summary, number};

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  lightpath diff plan.json next.json")]
pub(crate) struct DiffArgs {
    /// The earlier plan file. Plans are compared by their names, so no instance is needed
    old: PathBuf,
    /// The later plan file
    new: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &DiffArgs) -> Result<Status> {
    let (old, new) = (NamedPlan::read(&args.old)?, NamedPlan::read(&args.new)?);
    let old = old.with_link_names_of(&new)?;
    let diff = PlanDiff::between(&old, &new);
    if args.json {
        output::print(diff.to_json())?;
    } else {
        let orders = (1..).zip(diff.work_orders()).map(|(order, change)| describe(&change, Some(order)));
        let on_paper = diff.changes().iter().filter(|change| change.kind == ChangeKind::Reprotected);
        let changes: String = orders.chain(on_paper.map(|change| describe(change, None))).collect();
        output::print(summary(&old, &new, &diff).to_string() + &changes)?;
    }
    Ok(Status::Done)
}

fn summary(old: &NamedPlan, new: &NamedPlan, diff: &PlanDiff<'_>) -> Summary {
    let mut summary = Summary::default();
    summary.line("protection", from_to(old.protection, new.protection));
    summary.line("served", from_to(old.connections.len(), new.connections.len()));
    summary.line("blocked", from_to(old.blocked, new.blocked));
    summary.line("cost", from_to(number(old.cost), number(new.cost)));
    summary.line("unchanged", diff.unchanged());
    for &kind in ChangeKind::ALL {
        summary.line(kind.name(), diff.count(kind));
    }
    let moved = diff.changes().iter().filter(|change| change.moves_traffic()).count();
    summary.line("interrupted", format!("{moved}, whose working lightpath changes"));
    summary
}

fn from_to<T: Display + PartialEq>(old: T, new: T) -> String {
    if old == new { old.to_string() } else { format!("{old} -> {new}") }
}

/// A heading, then the lines that only the old connection has, and those that only the new one has.
fn describe(change: &Change<'_>, order: Option<usize>) -> String {
    let [old, new] =
        [change.old, change.new].map(|side| side.map_or(Vec::new(), |(_, connection)| lines(connection)));
    let mut text = format!("\n{} {}\n", change.kind, change.demand);
    text.extend(order.map(|order| format!("  work order {order}: {}\n", change.work())));
    for (sign, own, other) in [('-', &old, &new), ('+', &new, &old)] {
        let in_both: BTreeSet<&String> = other.iter().collect();
        text.extend(
            own.iter().filter(|line| !in_both.contains(line)).map(|line| format!("  {sign} {line}\n")),
        );
    }
    text
}

fn lines(connection: &NamedConnection) -> Vec<String> {
    let mut lines = vec![format!("working: {}", connection.working)];
    for (rank, backup) in (1..).zip(&connection.backups) {
        lines.push(if rank == 1 { format!("backup: {backup}") } else { format!("backup {rank}: {backup}") });
    }
    if !connection.unprotected.is_empty() {
        lines.push(format!(
            "unprotected: {}",
            Vec::from_iter(connection.unprotected.iter().cloned()).join(", ")
        ));
    }
    lines
}
