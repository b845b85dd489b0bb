//! `lightpath plan`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lightpath::front_end::{WithOptional, keeping};
use lightpath::grooming::Grooming;
use lightpath::io::{Handover, InService, Loaded, plan_to_csv, plan_to_json};
use lightpath::protection::SiteCount;
use lightpath::{Algorithm, Meta, Objective, PipelineOutput, Plan, PlanOptions, Protection};

use crate::exact::{self, ExactArgs};
use crate::exit::{CommandError, Result, Status};
use crate::handover::HandoverArgs;
use crate::input::{InputArgs, refusal};
use crate::progress::Monitor;
use crate::summary::Summary;
use crate::{args, batch, hint, output, sites, work_orders};

const EXAMPLES: &str = "\
Examples:
  lightpath plan nsfnet -o plan.json --report plan.html
  lightpath plan network.json --protection dedicated --algorithm greedy
  lightpath plan network.json --objective wavelengths --time-limit 10 --bound
  lightpath plan grown.json --keep plan.json -o next.json
  lightpath plan links.csv --keep circuits.xlsx --repair --xlsx orders.xlsx";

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
    /// How connections are protected [default: as those that are kept, or shared]
    #[arg(long, value_parser = args::protection())]
    protection: Option<Protection>,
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
    /// Leave these where they are, and plan the rest around them: a plan, or any circuits that `audit` takes
    #[arg(long, value_name = "CIRCUITS")]
    keep: Option<PathBuf>,
    /// Make the kept circuits valid with the least disturbance; one that cannot be protected stays in service
    #[arg(long, requires = "keep", conflicts_with = "export_model")]
    repair: bool,
    /// Improve the kept circuits by changing at most N, each lit anew before its old path goes dark
    #[arg(long = "move", value_name = "N", requires = "keep", conflicts_with_all = ["repair", "export_model"])]
    moves: Option<usize>,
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
    // A plan file may give way to its successor, but a table has more than a plan can hold.
    let kept_table =
        args.keep.as_deref().filter(|path| path.extension().is_none_or(|extension| extension != "json"));
    output::check_destinations(args.handover.destinations().chain(args.csv.as_deref()), kept_table)?;
    args.input.check_csv_name(args.csv.as_deref())?;
    args.handover.warn_of_unshown_times();
    let limits_an_export =
        args.exact.destination().is_some() && (args.time_limit.is_some() || args.iterations.is_some());
    args::warn_if_idle(limits_an_export, "--time-limit and --iterations", "beside --export-model");
    let loaded = args.input.load_with_traffic(args.keep.as_deref())?;
    let (instance, options) = (loaded.instance(), args.options(&loaded)?);
    if args.exact.export(args.algorithm, args.grooming, instance, &options)? {
        return Ok(Status::Done);
    }

    let pipeline = args
        .exact
        .pipeline(args.algorithm)?
        .with_grooming(args.grooming)
        .with_regenerator_sites(args.regenerator_sites)
        .with_repair(args.repair)
        .with_moves(args.moves)
        .with_bound(args.bound);
    let monitor = Monitor::start();
    let options = options.with_budget(monitor.budget(args.time_limit).with_iterations(args.iterations));
    let PipelineOutput { instance, plan, sites, .. } =
        pipeline.run(instance, &options).map_err(|error| args.exact.command_error(error))?;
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
    let earlier = loaded.in_service().map(InService::named).filter(|_| args.repair || args.moves.is_some());
    let lists = earlier.map(|earlier| work_orders::describe(earlier, &instance, &plan, &mut summary));
    if let Some(hint) = hint::best_effort(&instance, &plan) {
        summary.line("hint", hint);
    }
    summary.line(
        "time",
        format!("{:.2} s ({}{stopped}; verified)", start.elapsed().as_secs_f64(), args.algorithm),
    );
    let handover = args.input.handover().with_optional(earlier.cloned(), Handover::with_work_orders_from);
    let mut files = args.handover.files(handover, &instance, &plan)?;
    files.extend(args.output.as_deref().map(|path| (path, plan_to_json(&instance, &plan).into_bytes())));
    files.extend(args.csv.as_deref().map(|path| (path, plan_to_csv(&instance, &plan).into_bytes())));
    batch::write(files)?;
    if args.csv.is_some() && figures.blocked > 0 {
        let count = figures.blocked;
        output::note(format!("warning: the CSV has no rows for the blocked connections, {count} in all"));
    }
    output::summary(
        summary.to_string() + &lists.unwrap_or_default(),
        args.destinations().any(output::is_stdout),
    )?;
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

    fn options(&self, loaded: &Loaded) -> Result<PlanOptions> {
        let objective = match (self.objective, self.mlps_weight) {
            (objective, None) => objective,
            (Objective::Mlps { .. }, Some(weight)) => Objective::Mlps { weight },
            _ => return Err(CommandError::usage("--mlps-weight needs --objective mlps")),
        };
        let options = PlanOptions::new(self.protection.unwrap_or_default())
            .with_objective(objective)
            .with_seed(self.seed)
            .with_threads(self.threads)
            .with_best_effort(self.best_effort);
        match loaded.in_service() {
            Some(kept) => {
                keeping(options, loaded.instance(), kept, self.protection, self.repair).map_err(refusal)
            }
            None => Ok(options),
        }
    }
}
