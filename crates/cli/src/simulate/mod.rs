//! `lightpath simulate` and `lightpath merge`.

mod provisioners;
mod report;

use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use lightpath::front_end::{WithOptional, with_causes};
use lightpath::grooming::Grooming;
use lightpath::online::{LiveOptions, ProvisionError};
use lightpath::sim::{Constant, RandomWorkload, SimError, Simulation, Sizes, Study, Trace, Truncated};
use lightpath::{Instance, Protection};

use self::provisioners::{ProvisionerArgs, Variant};
use self::report::{FoundLoad, ReportArgs, StudyResult};
use crate::exit::{CommandError, Result, Status};
use crate::input::{InputArgs, read_text};
use crate::progress::Monitor;
use crate::summary::Summary;
use crate::{args, output};

const EXAMPLES: &str = "\
Examples:
  lightpath simulate nsfnet --load 300,350,400 --requests 100000
  lightpath simulate network.json --load 300 --algorithm dpm --mcfp 0.03 --buffer 1 --json
  lightpath simulate nsfnet --load 350,400 --precision 0.05 --svg blocking.svg
  lightpath simulate network.json --gbps 25-100 --load 150,170 --algorithm first-fit,mscl,layered --svg blocking.svg
  lightpath simulate network.json --gbps 25-100 --protection none --blocking 0.001
  lightpath simulate nsfnet --trace arrivals.csv";

const MERGE_EXAMPLE: &str = "\
Example:
  lightpath simulate nsfnet --load 400 --replications 2 --replication 0 --json > 0.json
  lightpath simulate nsfnet --load 400 --replications 2 --replication 1 --json > 1.json
  lightpath merge 0.json 1.json";

const STATISTICS: &str = "Statistics";
/// The blocked requests that each run should count, in the search for a load.
const BLOCKED_FOR_A_LOAD: f64 = 500.0;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct SimulateArgs {
    /// The loads offered to the whole network, separated by commas
    #[arg(long, value_name = "ERLANGS", value_delimiter = ',', required_unless_present_any = ["trace", "blocking"])]
    load: Vec<f64>,
    /// Find the load at which this share of the requests is blocked, starting from --load if it is given
    #[arg(long, value_name = "SHARE", value_parser = probability, conflicts_with_all = ["trace", "replication"])]
    blocking: Option<f64>,
    /// Draw each request's bit rate evenly from a range such as 25-100, or from a list such as 100,400 or 100:3,400:1
    #[arg(long, value_name = "SIZES", value_parser = Sizes::parse_gbps, conflicts_with_all = ["trace", "slots", "traffic_gbps"])]
    gbps: Option<Sizes>,
    /// Draw each request's width in the same way, such as 1:14,2:3,3:2,4:1
    #[arg(long, value_name = "SIZES", value_parser = Sizes::parse_slots, conflicts_with_all = ["trace", "traffic_gbps"])]
    slots: Option<Sizes>,
    /// The holding times; `truncated` redraws those of twice the mean or more, which offers 0.687 of the load
    #[arg(long, default_value = "exponential", conflicts_with = "trace")]
    holding: Holding,
    /// The requests to count at each load, over all replications [default: 100000, or all of a trace]
    #[arg(long, value_name = "N")]
    requests: Option<u64>,
    /// How connections are protected
    #[arg(long, default_value_t, value_parser = args::protection())]
    protection: Protection,
    /// Every request's maximum conditional failure probability [default: its demand's]
    #[arg(long, value_name = "P", value_parser = probability, conflicts_with = "trace")]
    mcfp: Option<f64>,
    /// 1 lets one request wait for a release, and loses all that come meanwhile
    #[arg(long, value_name = "0|1", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=1))]
    buffer: u8,
    /// Whether working and backup traffic of less than a wavelength may share a channel [default: mixed]
    #[arg(long, value_name = "POLICY", value_parser = args::choice(Grooming::ALL, Grooming::name))]
    grooming: Option<Grooming>,
    /// Replay this CSV file, with the columns time, holding, from, to, and optionally rate, mcfp, routes,
    /// gbps, slots, reach_km, protection
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// The seed; all algorithms see the same arrivals for it
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop each algorithm after this long, and report what was counted
    #[arg(long, value_name = "SECONDS", value_parser = args::seconds)]
    time_limit: Option<Duration>,
    /// Threads to use; 0 is all cores
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    provisioner: ProvisionerArgs,
    #[command(flatten)]
    statistics: StatisticsArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Holding {
    Exponential,
    Truncated,
    Constant,
}

#[derive(Debug, clap::Args)]
struct StatisticsArgs {
    /// The requests that each replication plays before it counts [default: 10 times the load]
    #[arg(long, value_name = "N", help_heading = STATISTICS)]
    warm_up: Option<u64>,
    /// The independent runs to split the requests over [default: 4]
    #[arg(long, value_name = "N", conflicts_with = "trace", help_heading = STATISTICS)]
    replications: Option<u32>,
    /// Run only this replication, counted from 0, for `lightpath merge`
    #[arg(long, value_name = "INDEX", conflicts_with = "trace", help_heading = STATISTICS)]
    replication: Option<u32>,
    /// Add replications until half the interval is at most this share of the blocking
    #[arg(long, value_name = "SHARE", conflicts_with_all = ["trace", "replication"], help_heading = STATISTICS)]
    precision: Option<f64>,
    /// Give up on the precision after this many requests at a load
    #[arg(long, value_name = "N", default_value_t = 10_000_000, requires = "precision", conflicts_with_all = ["trace", "replication"], help_heading = STATISTICS)]
    max_requests: u64,
    /// The confidence of the intervals
    #[arg(long, value_name = "P", default_value_t = 0.95, help_heading = STATISTICS)]
    confidence: f64,
}

#[derive(Debug, clap::Args)]
#[command(after_help = MERGE_EXAMPLE)]
pub(crate) struct MergeArgs {
    /// Files that `lightpath simulate --json` wrote
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: &SimulateArgs) -> Result<Status> {
    args.report.check(args.input.files().chain(args.trace.as_deref()))?;
    args.input.check_csv_name(args.report.csv.as_deref())?;
    if args.input.gives_rules() {
        let message = "--max-hops, --max-km and --max-latency set rules, which the simulator cannot honour";
        return Err(CommandError::usage(message));
    }
    let (instance, weights) = args.input.load_for_simulation()?;
    let OfferedTraffic { simulation, loads, has_classes, in_words } =
        args.traffic(&instance, weights.as_deref())?;
    let has_backups = has_classes || args.protection != Protection::None;
    args::warn_if_idle(args.mcfp.is_some() && !has_backups, "--mcfp", "beside --protection none");
    let traffic = "--demands, --traffic, --connections, --traffic-seed and --traffic-gbps";
    args::warn_if_idle(args.trace.is_some() && args.input.gives_traffic(), traffic, "beside --trace");
    let options =
        LiveOptions::new(args.protection).with_optional(args.grooming, LiveOptions::with_accounting);
    let variants = args.provisioner.variants(instance.network(), options, has_backups)?;
    let monitor = Monitor::start();
    let for_a_load =
        args.blocking.filter(|&share| share > 0.0).map(|share| (BLOCKED_FOR_A_LOAD / share).max(1e5) as u64);
    let simulation = args
        .statistics
        .apply(simulation)
        .with_optional(args.requests.or(for_a_load), Simulation::with_requests)
        .with_buffer(args.buffer == 1)
        .with_seed(args.seed)
        .with_threads(args.threads)
        .with_budget(monitor.budget(args.time_limit));
    let results = variants.iter().map(|variant| args.play(&simulation, variant, &loads));
    let results = results.collect::<Result<Vec<_>, _>>()?;
    drop(monitor);
    args.warn(&instance, &results);

    let mut summary = Summary::of_instance(&instance);
    args.input.describe(&mut summary);
    summary.line("requests", in_words);
    summary.line("protection", args.protection);
    let labels: Vec<_> = variants.into_iter().map(|variant| variant.provisioning.label).collect();
    summary.line("algorithm", labels.join("; ") + if args.buffer == 1 { ", with the buffer" } else { "" });
    args.report.write(&summary, &results)
}

pub(crate) fn merge(args: &MergeArgs) -> Result<Status> {
    args.report.check(args.studies.iter().map(PathBuf::as_path))?;
    if let Some(message) = output::misnamed_csv(args.report.csv.as_deref()) {
        output::note(format!("warning: {message}"));
    }
    let mut merged: Option<Study> = None;
    for path in &args.studies {
        let joined = Study::from_json(&read_text(path)?).and_then(|next| match &merged {
            Some(earlier) => earlier.merge(&next),
            None => Ok(next),
        });
        merged = Some(joined.map_err(|source| InFile { path: path.clone(), source })?);
    }
    let study = merged.ok_or_else(|| CommandError::usage("there is no study to merge"))?;
    let mut summary = Summary::default();
    summary.line("algorithm", study.label());
    if study.missing_replications() > 0 {
        output::note(format!(
            "warning: {} of the planned replications are missing",
            study.missing_replications()
        ));
    }
    args.report.write(&summary, &[StudyResult { study, found: None }])
}

#[derive(Debug, thiserror::Error)]
#[error("{}", path.display())]
struct InFile {
    path: PathBuf,
    source: SimError,
}

/// What is offered to the network.
struct OfferedTraffic {
    simulation: Simulation,
    loads: Vec<f64>,
    /// Whether some request asks for a protection of its own.
    has_classes: bool,
    in_words: String,
}

impl SimulateArgs {
    fn traffic(&self, instance: &Instance, weights: Option<&[f64]>) -> Result<OfferedTraffic> {
        let network = instance.network();
        if let Some(path) = &self.trace {
            let trace = Trace::from_csv(&read_text(path)?, network);
            let trace = trace.map_err(|source| InFile { path: path.clone(), source })?;
            let has_classes = trace.requests().any(|request| request.protection().is_some());
            return Ok(OfferedTraffic {
                loads: if self.load.is_empty() { vec![trace.load()] } else { self.load.clone() },
                has_classes,
                simulation: Simulation::new(network, trace),
                in_words: format!("those of {}", path.display()),
            });
        }
        args::refuse_if(
            self.gbps.is_some() && network.modes().is_empty(),
            "--gbps needs a network with modes; see --modes",
        )?;
        let workload = match weights {
            Some(weights) => RandomWorkload::weighted(instance, weights).map_err(command_error)?,
            None => RandomWorkload::new(instance),
        };
        let workload = workload
            .with_optional(self.mcfp, RandomWorkload::with_mcfp)
            .with_optional(self.gbps.clone().or_else(|| self.slots.clone()), RandomWorkload::with_sizes);
        let (workload, holding) = match self.holding {
            Holding::Exponential => (workload, ""),
            Holding::Truncated => (workload.with_holding(Truncated), ", truncated holding times"),
            Holding::Constant => (workload.with_holding(Constant), ", constant holding times"),
        };
        let pairs =
            if instance.connection_count() == 0 { "between all node pairs" } else { "by the demands" };
        let mcfp = self.mcfp.map_or(String::new(), |mcfp| format!(", mcfp {mcfp}"));
        let usual_load = (network.link_count() * network.wavelength_limit().min(400)) as f64 / 16.0;
        Ok(OfferedTraffic {
            simulation: Simulation::new(network, workload),
            loads: if self.load.is_empty() { vec![usual_load.max(1.0)] } else { self.load.clone() },
            has_classes: instance.demands().iter().any(|demand| demand.protection().is_some()),
            in_words: format!("Poisson, {pairs}{mcfp}{holding}"),
        })
    }

    fn play(&self, simulation: &Simulation, variant: &Variant, loads: &[f64]) -> Result<StudyResult> {
        let simulation = simulation
            .clone()
            .with_live_options(variant.provisioning.options.clone())
            .with_label(&variant.provisioning.label)
            .with_optional(variant.replanning, Simulation::with_replanning);
        match (self.blocking, loads) {
            (None, _) => {
                Ok(StudyResult { study: simulation.run(loads).map_err(command_error)?, found: None })
            }
            (Some(blocking), &[guess]) => {
                let carried = simulation.load_at(blocking, guess).map_err(command_error)?;
                let found = FoundLoad { blocking, load: carried.load(), interval: carried.interval() };
                Ok(StudyResult { study: carried.study().clone(), found: Some(found) })
            }
            (Some(_), _) => Err(CommandError::usage("--blocking takes one --load, which it starts from")),
        }
    }

    fn warn(&self, instance: &Instance, results: &[StudyResult]) {
        let studies = || results.iter().map(|result| &result.study);
        if instance.network().wavelengths().is_none() {
            output::note(
                "warning: the network sets no number of wavelengths, so it has 4096; see --wavelengths",
            );
        }
        let has_sizes = self.gbps.is_some() || self.slots.is_some() || self.trace.is_some();
        if !has_sizes && instance.connection_count() == 0 && !instance.network().modes().is_empty() {
            output::note("warning: every request takes one slot, whatever the modes; see --gbps");
        }
        if !studies().all(Study::is_complete) {
            output::note("warning: the run was stopped early; the figures are those counted until then");
        }
        let wanted = self.statistics.precision.unwrap_or(f64::INFINITY);
        for point in studies().flat_map(Study::points).filter(|point| point.precision() > wanted) {
            output::note(format!(
                "warning: load {} did not reach the precision; see --max-requests",
                point.load()
            ));
        }
    }
}

impl StatisticsArgs {
    fn apply(&self, simulation: Simulation) -> Simulation {
        simulation
            .with_optional(self.warm_up, Simulation::with_warm_up)
            .with_optional(self.replications, Simulation::with_replications)
            .with_optional(self.replication, Simulation::with_only_replication)
            .with_optional(self.precision, |simulation, share| {
                simulation.with_precision(share, self.max_requests)
            })
            .with_confidence(self.confidence)
    }
}

fn command_error(error: SimError) -> CommandError {
    match error {
        SimError::Provision { source: ProvisionError::Extension(_), .. } => {
            CommandError::usage(format!("{}; see --algorithm, --gbps and --slots", with_causes(&error)))
        }
        _ => error.into(),
    }
}

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (0.0..=1.0).contains(value)).ok_or("expected a number from 0 to 1")
}
