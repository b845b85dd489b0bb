//! `lightpath plan`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lightpath::front_end::WithOptional;
use lightpath::grooming::Grooming;
use lightpath::io::{plan_to_csv, plan_to_json, read_kept_plan};
use lightpath::protection::SiteCount;
use lightpath::{Algorithm, Instance, Meta, Objective, PipelineOutput, Plan, PlanOptions, Protection};

use crate::exact::{self, ExactArgs};
use crate::exit::{CommandError, Result, Status};
use crate::handover::HandoverArgs;
use crate::input::InputArgs;
use crate::progress::Monitor;
use crate::summary::Summary;
use crate::{args, batch, hint, output, sites};

const EXAMPLES: &str = "\
Examples:
  lightpath plan nsfnet -o plan.json --report plan.html
  lightpath plan network.json --protection dedicated --algorithm greedy
  lightpath plan network.json --objective wavelengths --time-limit 10 --bound
  lightpath plan grown.json --keep plan.json -o next.json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct PlanArgs {
    #[command(flatten)]
    input: InputArgs,
    /// Write the plan here; `-` writes it, and nothing else, to standard output
    #[arg(short, long, value_name = "PLAN")]
    output: Option<PathBuf>,
    /// Also write the plan as CSV, with one row for each lightpath
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    handover: HandoverArgs,
    /// How connections are protected
    #[arg(long, default_value_t, value_parser = args::protection())]
    protection: Protection,
    /// What to minimise; `wavelength-links` is weighted by link cost
    #[arg(long, default_value_t, value_parser = args::choice(Objective::ALL, Objective::name))]
    objective: Objective,
    /// For `--objective mlps`: the price of each further working path on a fibre [default: 3]
    #[arg(long, value_name = "WEIGHT")]
    mlps_weight: Option<f64>,
    /// Whether groomed working paths and backups may share a channel
    #[arg(long, default_value_t, value_parser = args::choice(Grooming::ALL, Grooming::name))]
    grooming: Grooming,
    /// The planner
    #[arg(long, default_value_t, value_parser = args::choice(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop after this long; without it the plan depends on the seed alone
    #[arg(long, value_name = "SECONDS", value_parser = args::seconds)]
    time_limit: Option<Duration>,
    /// Stop after this many steps of the algorithm [default: suits the instance]
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Threads to use; 0 is all cores
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
    /// Add a lower bound and the gap; it gets a time limit of its own, of the same length
    #[arg(long)]
    bound: bool,
    /// Carry demands that cannot be protected, exposed to as few failures as possible
    #[arg(long)]
    best_effort: bool,
    /// Leave the connections of this plan where they are, and plan the rest around them
    #[arg(long, value_name = "PLAN")]
    keep: Option<PathBuf>,
    /// Put regenerators at no more than N nodes, or at the `fewest` that serve every demand; it chooses among
    /// the nodes that have any, or else among all, and gets a time limit of its own
    #[arg(long, value_name = "N|fewest", value_parser = sites::count)]
    regenerator_sites: Option<SiteCount>,
    #[command(flatten)]
    exact: ExactArgs,
}

pub(crate) fn run(args: &PlanArgs) -> Result<Status> {
    let start = Instant::now();
    output::check_destinations(args.destinations().chain(args.exact.destination()), args.input.files())?;
    args.input.check_csv_name(args.csv.as_deref())?;
    args.handover.warn_of_unshown_times();
    let limits_an_export =
        args.exact.destination().is_some() && (args.time_limit.is_some() || args.iterations.is_some());
    args::warn_if_idle(limits_an_export, "--time-limit and --iterations", "beside --export-model");
    let instance = args.input.load_with_traffic()?;
    let options = args.options(&instance)?;
    if args.exact.export(args.algorithm, args.grooming, &instance, &options)? {
        return Ok(Status::Done);
    }

    let pipeline = args
        .exact
        .pipeline(args.algorithm)?
        .with_grooming(args.grooming)
        .with_regenerator_sites(args.regenerator_sites)
        .with_bound(args.bound);
    let monitor = Monitor::start();
    let options = options.with_budget(monitor.budget(args.time_limit).with_iterations(args.iterations));
    let PipelineOutput { instance, plan, sites, .. } =
        pipeline.run(&instance, &options).map_err(|error| args.exact.command_error(error))?;
    let stopped = if monitor.was_interrupted() { ", interrupted" } else { "" };
    drop(monitor);
    warn_of_rounding(&plan);

    let figures = plan.figures(&instance);
    let mut summary = Summary::new(&instance, &plan, &figures);
    args.input.describe(&mut summary);
    if let Some(sites) = &sites {
        sites::describe(sites, &mut summary);
    }
    summary.add_objective(&plan, &figures, options.objective());
    exact::describe(&plan, &mut summary);
    if let Some(hint) = hint::best_effort(&instance, &plan) {
        summary.line("hint", hint);
    }
    summary.line(
        "time",
        format!("{:.2} s ({}{stopped}; verified)", start.elapsed().as_secs_f64(), args.algorithm),
    );
    let mut files = args.handover.files(&args.input, &instance, &plan)?;
    files.extend(args.output.as_deref().map(|path| (path, plan_to_json(&instance, &plan).into_bytes())));
    files.extend(args.csv.as_deref().map(|path| (path, plan_to_csv(&instance, &plan).into_bytes())));
    batch::write(files)?;
    if args.csv.is_some() && figures.blocked > 0 {
        let count = figures.blocked;
        output::note(format!("warning: the CSV has no rows for the blocked connections, {count} in all"));
    }
    output::summary(summary, args.destinations().any(output::is_stdout))?;
    Ok(if figures.blocked == 0 { Status::Done } else { Status::Incomplete })
}

fn warn_of_rounding(plan: &Plan) {
    if let Some(Meta::Number(share)) = plan.summary().notes.get("cost_rounding") {
        output::note(format!(
            "warning: link costs lie so far apart that the smallest were rounded by up to {:.2}% for planning, \
             and a cheaper plan may exist; bring the dearest links nearer to the rest",
            100.0 * share
        ));
    }
}

impl PlanArgs {
    fn destinations(&self) -> impl Iterator<Item = &Path> {
        [&self.output, &self.csv].into_iter().filter_map(Option::as_deref).chain(self.handover.destinations())
    }

    fn options(&self, instance: &Instance) -> Result<PlanOptions> {
        let objective = match (self.objective, self.mlps_weight) {
            (objective, None) => objective,
            (Objective::Mlps { .. }, Some(weight)) => Objective::Mlps { weight },
            _ => return Err(CommandError::usage("--mlps-weight needs --objective mlps")),
        };
        let kept = self.keep.as_ref().map(|path| read_kept_plan(path, instance)).transpose()?;
        Ok(PlanOptions::new(self.protection)
            .with_objective(objective)
            .with_seed(self.seed)
            .with_threads(self.threads)
            .with_best_effort(self.best_effort)
            .with_optional(kept, PlanOptions::with_kept))
    }
}
