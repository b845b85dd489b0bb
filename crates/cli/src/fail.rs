//! `lightpath fail`.

use lightpath::{Failure, FailureTimes, Impact, LossCause, Network, Switch};
use serde_json::{Value, json};

use crate::exit::{CommandError, Result, Status};
use crate::handover::TimesArgs;
use crate::output;
use crate::pairs::{self, PairArgs};
use crate::planned::{Planned, PlannedArgs};
use crate::table::Table;

const EXAMPLES: &str = "\
Examples:
  lightpath fail network.json plan.json link:AB risk:river
  lightpath fail network.json plan.json node:C link:AB --in-turn --json
  lightpath fail network.json plan.json --pairs all";
const FOR_PAIRS: [&str; 5] = ["pairs", "worst", "time_limit", "cuts", "repair_hours"];

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct FailArgs {
    #[command(flatten)]
    planned: PlannedArgs,
    /// What fails: `link:ID`, `risk:ID` or `node:ID`. Without any, every pair is played
    #[arg(conflicts_with_all = FOR_PAIRS)]
    failures: Vec<String>,
    /// Fail them one on top of the other, so that whoever switches first keeps the spare
    #[arg(long, requires = "failures", conflicts_with_all = FOR_PAIRS)]
    in_turn: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    study: PairArgs,
    #[command(flatten)]
    times: TimesArgs,
}

pub(crate) fn run(args: &FailArgs) -> Result<Status> {
    let planned = args.planned.load()?;
    let text =
        if args.failures.is_empty() { all_pairs(args, &planned)? } else { one_outage(args, &planned)? };
    output::print(text)?;
    Ok(Status::Done)
}

fn all_pairs(args: &FailArgs, planned: &Planned) -> Result<String> {
    let (network, mut summary) = (planned.instance.network(), planned.summary());
    let times = FailureTimes::new(network, args.times.defaults());
    let study = args.study.study(&planned.analysis()?, times.as_ref().ok().map(FailureTimes::defaults))?;
    let study = study.ok_or_else(|| CommandError::usage("with --pairs none, name the failures to play"))?;
    if let Err(error) = &times {
        output::note(format!("warning: there are no expected losses: {error}"));
    }
    if args.json {
        return Ok(format!("{:#}\n", json!({"double_failures": pairs::to_json(&study, network)})));
    }
    pairs::describe(&study, &mut summary);
    summary.lines("assumed", times.iter().flat_map(FailureTimes::assumptions));
    Ok(summary.to_string() + &pairs::tables(&study, network))
}

fn one_outage(args: &FailArgs, planned: &Planned) -> Result<String> {
    let failures = args.failures.iter().map(|name| find(planned.instance.network(), name));
    let (failures, analysis) = (failures.collect::<Result<Vec<_>, _>>()?, planned.analysis()?);
    let impact =
        if args.in_turn { analysis.impact_in_turn(failures) } else { analysis.impact_together(failures) };
    Ok(if args.json { format!("{:#}\n", to_json(planned, &impact)) } else { to_text(planned, &impact) })
}

/// Any node can fail here, though the network may not count it among its failures.
fn find(network: &Network, name: &str) -> Result<Failure> {
    Failure::find(network, name).ok_or_else(|| {
        CommandError::usage(format!(
            "the network has no \"{name}\"; name a failure as link:ID, risk:ID or node:ID"
        ))
    })
}

fn links<'a>(network: &'a Network, switch: &Switch<'_>) -> Vec<&'a str> {
    switch.lightpath.route().links().map(|link| network.link_name(link)).collect()
}

fn to_text(planned: &Planned, impact: &Impact<'_>) -> String {
    let (network, mut summary) = (planned.instance.network(), planned.summary());
    summary
        .line("cut", impact.cut.iter().map(|&link| network.link_name(link)).collect::<Vec<_>>().join(", "));
    summary.line("switched", impact.switched.len());
    summary.line("lost", impact.lost.len());
    let row = |connection: usize, text: String| {
        [connection.to_string(), planned.demand(connection).to_owned(), text]
    };
    let mut lost = Table::new("Lost", &["connection", "demand", "cause"], &[]);
    for loss in &impact.lost {
        let cause = match loss.cause {
            LossCause::EndNode => "it starts or ends at a failed node",
            cause => cause.description(),
        };
        lost.row(row(loss.connection, cause.to_owned()));
    }
    let mut switched = Table::new("Switched", &["connection", "demand", "onto"], &[]);
    for switch in &impact.switched {
        switched.row(row(switch.connection, links(network, switch).join(" > ")));
    }
    summary.to_string() + &lost.to_text() + &switched.to_text()
}

fn to_json(planned: &Planned, impact: &Impact<'_>) -> Value {
    let network = planned.instance.network();
    let switched = impact.switched.iter().map(|switch| {
        json!({"connection": switch.connection, "demand": planned.demand(switch.connection),
               "backup": switch.backup, "links": links(network, switch)})
    });
    let lost = impact.lost.iter().map(|loss| {
        json!({"connection": loss.connection, "demand": planned.demand(loss.connection), "cause": loss.cause.name()})
    });
    json!({
        "cut": impact.cut.iter().map(|&link| network.link_name(link)).collect::<Value>(),
        "switched": switched.collect::<Value>(),
        "lost": lost.collect::<Value>(),
    })
}
