//! `lightpath availability`.

use lightpath::{
    Availability, ConnectionAvailability, DoubleFailures, FailureId, Remedy, TargetMiss, TimesError,
    target_misses_in,
};
use serde_json::{Value, json};

use crate::args::refuse_if;
use crate::exit::{Result, Status};
use crate::handover::HandoverArgs;
use crate::pairs::{self, PairArgs};
use crate::planned::{Planned, PlannedArgs};
use crate::table::{Table, rounded};
use crate::{batch, output};

const EXAMPLES: &str = "\
Examples:
  lightpath availability network.json plan.json
  lightpath availability network.json plan.json --cuts 3 --repair-hours 8 --target 0.99999
  lightpath availability network.json plan.json --pairs none --xlsx plan.xlsx";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct AvailabilityArgs {
    #[command(flatten)]
    planned: PlannedArgs,
    /// List the connections whose lower limit is below this, and the weakest protection that would meet it
    #[arg(long, value_name = "SHARE")]
    target: Option<f64>,
    /// Print JSON, with every connection
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pairs: PairArgs,
    #[command(flatten)]
    handover: HandoverArgs,
}

struct Assessment<'a> {
    planned: &'a Planned,
    availability: Availability,
    target: Option<(f64, Vec<TargetMiss>)>,
    study: Option<DoubleFailures>,
}

pub(crate) fn run(args: &AvailabilityArgs) -> Result<Status> {
    output::check_destinations(args.handover.destinations(), args.planned.files())?;
    let takes_stdout = args.handover.destinations().any(output::is_stdout);
    refuse_if(takes_stdout && args.json, "--json and a file cannot both go to standard output")?;
    args.pairs.warn_of_idle_flags(args.json);
    let (planned, defaults) = (&args.planned.load()?, args.handover.times.defaults());
    let analysis = planned.analysis()?;
    let availability = analysis.availability(defaults).inspect_err(|error| {
        if matches!(error, TimesError::NoFailureRate { .. }) {
            output::note("hint: `lightpath fail` plays all pairs of failures without their times");
        }
    })?;
    let target = match args.target {
        Some(target) => Some((target, target_misses_in(&analysis, defaults, target)?)),
        None => None,
    };
    let study = args.pairs.study(&analysis, Some(defaults))?;
    let handover = args.planned.input.handover();
    batch::write(match &planned.audit {
        Some(audit) => args.handover.files_of_audit(handover, audit)?,
        None => args.handover.files(handover, &planned.instance, &planned.plan)?,
    })?;

    let assessment = Assessment { planned, availability, target, study };
    if args.json {
        output::print(format!("{:#}\n", assessment.to_json()))?;
    } else {
        output::summary(assessment.to_text(args.pairs.worst()), takes_stdout)?;
    }
    Ok(Status::Done)
}

impl Assessment<'_> {
    fn to_text(&self, worst: usize) -> String {
        let (mut summary, connections) = (self.planned.summary(), self.availability.connections());
        if !connections.is_empty() {
            let mean = |figure: fn(&ConnectionAvailability) -> f64| {
                connections.iter().map(figure).sum::<f64>() / connections.len() as f64
            };
            let means = [mean(|c| c.estimate), mean(|c| c.low), mean(|c| c.high)];
            let [estimate, low, high] = means.map(share);
            summary
                .line("availability", format!("{estimate} on average (which lies between {low} and {high})"));
            let [estimate, most, least] = means.map(|mean| rounded(Availability::minutes_a_year(mean)));
            summary.line(
                "minutes a year",
                format!("{estimate} down on average (which lies between {least} and {most})"),
            );
        }
        if let Some((target, missing)) = &self.target {
            summary.line("target", format!("{target}: missed by {} of {}", missing.len(), connections.len()));
        }
        if let Some(study) = &self.study {
            pairs::describe(study, &mut summary);
        }
        summary.lines("assumed", self.availability.times().assumptions());
        let mut text = summary.to_string() + &self.least_available(worst).to_text();
        text.extend(self.study.iter().map(|study| pairs::tables(study, self.planned.instance.network())));
        text.extend(self.target.iter().map(|(target, missing)| self.below(*target, missing).to_text()));
        text
    }

    fn least_available(&self, worst: usize) -> Table {
        let mut ranked: Vec<_> = self.availability.connections().iter().enumerate().collect();
        ranked.sort_by(|(_, a), (_, b)| a.estimate.total_cmp(&b.estimate));
        let figures = ["low", "estimate", "high", "minutes a year"];
        let mut table = Table::new("The least available connections", &["connection", "demand"], &figures);
        for (connection, figures) in ranked.into_iter().take(worst) {
            let names = [connection.to_string(), self.planned.demand(connection).to_owned()];
            let shares = [figures.low, figures.estimate, figures.high].map(share);
            table.row(names.into_iter().chain(shares).chain([rounded(figures.minutes_a_year())]));
        }
        table
    }

    fn below(&self, target: f64, missing: &[TargetMiss]) -> Table {
        let names = ["connection", "demand", "would meet it with"];
        let mut table = Table::new(format!("Below the target of {target}"), &names, &["low", "low then"]);
        for &TargetMiss { connection, low, remedy, .. } in missing {
            let advice = remedy.map_or("no class that was tried".to_owned(), |remedy| {
                let routes = if remedy.needs_new_routes { "other routes" } else { "the same routes" };
                format!("protection {}, on {routes}", remedy.protection)
            });
            let then = remedy.map(|remedy| share(remedy.low)).unwrap_or_default();
            table.row([
                connection.to_string(),
                self.planned.demand(connection).to_owned(),
                advice,
                share(low),
                then,
            ]);
        }
        table
    }

    fn to_json(&self) -> Value {
        let (network, times) = (self.planned.instance.network(), self.availability.times());
        let connections = self.availability.connections().iter().enumerate().map(|(connection, figures)| {
            json!({"demand": self.planned.demand(connection), "low": figures.low, "estimate": figures.estimate,
                   "high": figures.high, "minutes_a_year": figures.minutes_a_year()})
        });
        let names =
            |failures: &[FailureId]| failures.iter().map(|&id| network.failure_name(id)).collect::<Value>();
        let mut fields = json!({
            "connections": connections.collect::<Value>(),
            "assumed": {
                "cuts": times.defaults().cuts(),
                "repair_hours": times.defaults().repair_hours(),
                "rated_by_length": names(times.rated_by_length()),
                "repaired_by_default": names(times.repaired_by_default()),
                "never_failing": names(times.never_failing()),
                "notes": times.assumptions(),
            },
        });
        if let Some(study) = &self.study {
            fields["double_failures"] = pairs::to_json(study, network);
        }
        if let Some((target, missing)) = &self.target {
            let missing: Value = missing.iter().map(|miss| self.miss_to_json(miss)).collect();
            fields["target"] = json!({"availability": target, "missed": missing});
        }
        fields
    }

    fn miss_to_json(&self, &TargetMiss { connection, low, remedy, .. }: &TargetMiss) -> Value {
        let remedy = remedy.map(|Remedy { protection, low, needs_new_routes, .. }| {
            json!({"protection": protection.name(), "low": low, "needs_new_routes": needs_new_routes})
        });
        json!({"connection": connection, "demand": self.planned.demand(connection), "low": low, "remedy": remedy})
    }
}

fn share(availability: f64) -> String {
    format!("{availability:.8}")
}
