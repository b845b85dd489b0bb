//! `lightpath audit`.

use std::path::PathBuf;

use lightpath::front_end::{AuditSetting, audit_in_service};
use lightpath::io::{Handover, InService, Loaded, plan_to_json};
use lightpath::{Audit, ConnectionAudit, FailureId, Fault, PathPosition, Protection};
use serde_json::{Value, json};

use crate::args::refuse_if;
use crate::exit::{CommandError, Result, Status};
use crate::handover::HandoverArgs;
use crate::input::InputArgs;
use crate::summary::{Summary, number};
use crate::table::Table;
use crate::{args, batch, output};

const EXAMPLES: &str = "\
Examples:
  lightpath audit links.csv circuits.xlsx --bidirectional --report audit.html
  lightpath audit links.csv circuits.csv --grid 191.325,50 --wavelengths 96 --json
  lightpath audit surveyed.json plan.json";

/// The failures that are named in one line.
const MOST_NAMED: usize = 4;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct AuditArgs {
    #[command(flatten)]
    input: InputArgs,
    /// What is in service: a table with a row for each circuit, path or hop; a plan as JSON, CSV or workbook; a Net2Plan
    /// file; or GNPy's answer
    circuits: PathBuf,
    /// How circuits are protected where neither their table nor their demand says [default: the file's, or shared]
    #[arg(long, value_parser = args::protection())]
    protection: Option<Protection>,
    /// The length of each list
    #[arg(long, value_name = "N", default_value_t = 10, conflicts_with = "json")]
    worst: usize,
    /// Print JSON, with every circuit
    #[arg(long)]
    json: bool,
    /// Write the circuits as they are to a plan file, for `diff`
    #[arg(short, long, value_name = "PLAN")]
    output: Option<PathBuf>,
    #[command(flatten)]
    handover: HandoverArgs,
}

pub(crate) fn run(args: &AuditArgs) -> Result<Status> {
    let destinations = || args.handover.destinations().chain(args.output.as_deref());
    output::check_destinations(destinations(), args.input.files().chain([&*args.circuits]))?;
    let takes_stdout = destinations().any(output::is_stdout);
    refuse_if(takes_stdout && args.json, "--json and a file cannot both go to standard output")?;
    args.handover.warn_of_unshown_times();
    let loaded = args.input.read(Some(&args.circuits))?;
    args.input.announce(&loaded);
    let (instance, in_service) = (loaded.instance(), in_service(&loaded)?);
    if instance.demands().is_empty() && !in_service.circuits().ceased().is_empty() {
        output::note("hint: the instance has no demands; give this command the input flags that `plan` had");
    }
    let (audit, assumptions) = audit_in_service(instance, in_service, args.protection);
    let handover =
        assumptions.iter().map(|(text, _)| text).fold(args.input.handover(), Handover::with_assumption);
    let mut files = args.handover.files_of_audit(handover, &audit)?;
    files
        .extend(args.output.as_deref().map(|path| (path, plan_to_json(instance, audit.plan()).into_bytes())));
    batch::write(files)?;
    if args.json {
        output::print(format!("{:#}\n", to_json(&audit)))?;
    } else {
        let mut summary = summary(&audit);
        let with_flag = |(text, setting): &(String, AuditSetting)| {
            format!(
                "{text}; see {}",
                if *setting == AuditSetting::Protection { "--protection" } else { "--line-rate" }
            )
        };
        args.input.describe_for_an_audit(&mut summary, assumptions.iter().map(with_flag));
        output::summary(summary.to_string() + &tables(&audit, args.worst), takes_stdout)?;
    }
    Ok(if audit.is_clean() { Status::Done } else { Status::InvalidPlan })
}

pub(crate) fn in_service(loaded: &Loaded) -> Result<&InService> {
    loaded.in_service().ok_or_else(|| CommandError::usage("no circuits were read"))
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// What is wrong, as the end of a sentence.
pub(crate) fn in_short(audit: &Audit) -> String {
    let parts = [
        (audit.dropped(), "is dropped by one failure", "are dropped by one failure"),
        (audit.contested(), "is contested", "are contested"),
        (audit.clashes().len(), "pair clashes", "pairs clash"),
        (audit.faults().len(), "fault stands", "faults stand"),
    ];
    let parts = parts.into_iter().filter(|&(count, ..)| count > 0);
    parts.map(|(count, one, many)| counted(count, one, many)).collect::<Vec<_>>().join(", ")
}

fn summary(audit: &Audit) -> Summary {
    let (mut summary, network) = (Summary::default(), audit.instance().network());
    if let Some(worst) = audit.worst_failures().first().filter(|worst| !worst.dropped.is_empty()) {
        let (name, circuits) = (
            network.failure_name(worst.failure),
            counted(worst.dropped.len(), "protected circuit", "protected circuits"),
        );
        summary.line("worst", format!("{name} drops {circuits}, {} Gbit/s", number(worst.dropped_gbps)));
    }
    summary.append(Summary::of_instance(audit.instance()));
    let (all, protected) =
        (audit.connections().len(), audit.connections().iter().filter(|found| found.is_protected).count());
    let unlit = match audit.instance().connection_count().saturating_sub(all) {
        0 => String::new(),
        more => format!("; the demands want {more} more"),
    };
    summary.line("circuits", format!("{all} ({protected} protected){unlit}"));
    summary.line("dropped", format!("{} protected, by a single failure", audit.dropped()));
    summary
        .line("contested", format!("{}, whose spare another needs in the same failure", audit.contested()));
    let at_least = if audit.clashes().len() == Audit::MOST_CLASHES { " or more" } else { "" };
    summary.line("clashes", format!("{}{at_least}", audit.clashes().len()));
    summary.line("faults", audit.faults().len());
    summary.line("verdict", verdict(audit));
    summary
}

fn verdict(audit: &Audit) -> String {
    let repair = "`plan --keep CIRCUITS --repair` makes it valid";
    match audit.faults().iter().filter(|fault| matches!(fault, Fault::Ceased { .. })).count() {
        _ if audit.is_clean() => "nothing is wrong".to_owned(),
        0 => repair.to_owned(),
        ceased => format!("{repair}, and releases the {ceased} whose demand the input lacks"),
    }
}

fn tables(audit: &Audit, most: usize) -> String {
    let (instance, network) = (audit.instance(), audit.instance().network());
    let figures = ["protected dropped", "Gbit/s", "contested", "unprotected dropped"];
    let mut failures = Table::new("The worst failures", &["failure"], &figures).limited_to(most);
    for found in audit.worst_failures() {
        let [dropped, contested, unprotected] =
            [found.dropped.len(), found.contested.len(), found.unprotected].map(|count| count.to_string());
        failures.row([
            network.failure_name(found.failure),
            dropped,
            number(found.dropped_gbps),
            contested,
            unprotected,
        ]);
    }

    let listed = |failures: &[FailureId]| {
        let mut names: Vec<_> =
            failures.iter().take(MOST_NAMED).map(|&failure| network.failure_name(failure)).collect();
        names.extend(
            (failures.len() > MOST_NAMED).then(|| format!("and {} more", failures.len() - MOST_NAMED)),
        );
        names.join(", ")
    };
    let is_at_risk = |(_, found): &(usize, &ConnectionAudit)| {
        found.is_protected && !found.dropped_by.is_empty() || !found.contested_in.is_empty()
    };
    let mut at_risk: Vec<_> = audit.connections().iter().enumerate().filter(is_at_risk).collect();
    at_risk.sort_by_key(|(_, found)| found.dropped_by.is_empty());
    let mut circuits =
        Table::new("Protected circuits at risk", &["demand", "dropped by", "contested in"], &[])
            .limited_to(most);
    for (connection, found) in at_risk {
        circuits.row([
            audit.demand_name(connection).to_owned(),
            listed(&found.dropped_by),
            listed(&found.contested_in),
        ]);
    }

    let path = |path: PathPosition| format!("{} ({})", audit.demand_name(path.connection), path.role());
    let mut clashes = Table::new("Clashes", &["lightpath", "and", "on"], &[]).limited_to(most);
    for clash in audit.clashes() {
        clashes.row([path(clash.paths[0]), path(clash.paths[1]), network.channel_name(clash.channel)]);
    }

    let mut faults = Table::new("Faults", &["demand", "fault"], &[]).limited_to(most);
    for fault in audit.faults() {
        faults.row([audit.demand_name_of(fault).unwrap_or_default().to_owned(), fault.describe(instance)]);
    }
    [failures, circuits, clashes, faults].map(|table| table.to_text()).concat()
}

fn to_json(audit: &Audit) -> Value {
    let (instance, network) = (audit.instance(), audit.instance().network());
    let names = |failures: &[FailureId]| {
        failures.iter().map(|&failure| network.failure_name(failure)).collect::<Value>()
    };
    let connections = audit.connections().iter().zip(audit.plan().connections()).map(|(found, connection)| {
        json!({"demand": instance.demand_name(connection.demand()), "dropped_by": names(&found.dropped_by),
               "contested_in": names(&found.contested_in), "gbps": found.gbps,
               "protection": audit.plan().protection_of(instance, connection.demand()).name()})
    });
    let failures = audit.worst_failures().into_iter().map(|found| {
        json!({"failure": network.failure_name(found.failure), "dropped": found.dropped, "dropped_gbps": found.dropped_gbps,
               "contested": found.contested, "unprotected": found.unprotected})
    });
    let clashes = audit.clashes().iter().map(|clash| {
        let paths = clash.paths.map(|path| {
            json!({"connection": path.connection, "demand": audit.demand_name(path.connection), "backup": path.backup})
        });
        json!({"lightpaths": paths, "link": network.link_name(clash.channel.fibre().link()),
               "wavelength": clash.channel.wavelength().index()})
    });
    let fault = |fault: &Fault| {
        json!({"kind": fault.kind(), "connection": fault.path().map(|path| path.connection),
               "demand": audit.demand_name_of(fault), "detail": fault.describe(instance)})
    };
    json!({
        "connections": connections.collect::<Value>(),
        "clashes": clashes.collect::<Value>(),
        "faults": audit.faults().iter().map(fault).collect::<Value>(),
        "failures": failures.collect::<Value>(),
    })
}
