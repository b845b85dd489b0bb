//! `lightpath simulate` and `lightpath merge`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use lightpath::grooming::Grooming;
use lightpath::online::{Anneal, LiveOptions, OnlineAlgorithm};
use lightpath::routing::PathMatrix;
use lightpath::sim::{RandomWorkload, Simulation, Study, Trace, chart};
use lightpath::{Budget, Instance, Network, Protection};

use crate::exit::{Failure, Status};
use crate::input::InputArgs;
use crate::progress::Monitor;
use crate::summary::Summary;
use crate::{args, output};

const EXAMPLES: &str = "\
Examples:
  lightpath simulate nsfnet --load 300,350,400 --requests 100000
  lightpath simulate network.json --load 300 --algorithm dpm --mcfp 0.03 --buffer 1 --json
  lightpath simulate nsfnet --load 350,400 --precision 0.05 --svg blocking.svg
  lightpath simulate nsfnet --trace arrivals.csv";

const MERGE_EXAMPLE: &str = "\
Example:
  lightpath simulate nsfnet --load 400 --replications 2 --replication 0 --json > 0.json
  lightpath simulate nsfnet --load 400 --replications 2 --replication 1 --json > 1.json
  lightpath merge 0.json 1.json";

const PROVISIONER: &str = "Provisioner";
const STATISTICS: &str = "Statistics";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct SimulateArgs {
    /// The loads offered to the whole network, separated by commas
    #[arg(long, value_name = "ERLANGS", value_delimiter = ',', required_unless_present = "trace")]
    load: Vec<f64>,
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
    /// Replay this CSV file, with the columns time, holding, from, to, and optionally rate, mcfp, routes
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// The seed; all algorithms see the same arrivals for it
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop after this long, and report what was counted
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

#[derive(Debug, clap::Args)]
struct ProvisionerArgs {
    /// The provisioner; all but `layered` choose within a matrix of routes
    #[arg(long, default_value_t, help_heading = PROVISIONER)]
    #[arg(value_parser = args::choice(OnlineAlgorithm::ALL, OnlineAlgorithm::name))]
    algorithm: OnlineAlgorithm,
    /// The matrix: disjoint path pairs, or pairs among the k1 shortest routes
    #[arg(long, default_value = "dpm", help_heading = PROVISIONER)]
    matrix: Matrix,
    /// The working routes of each node pair [default: 20, or 60 for `--matrix lb`]
    #[arg(long, value_name = "N", help_heading = PROVISIONER)]
    k1: Option<usize>,
    /// The backups of each working route, for `--matrix dpm` [default: 10]
    #[arg(long, value_name = "N", help_heading = PROVISIONER)]
    k2: Option<usize>,
    /// For `anneal`: repeats, first and final temperature, cooling factor [default: 100,6,1,0.9]
    #[arg(long, value_name = "N,T0,TF,A", value_parser = schedule, help_heading = PROVISIONER)]
    schedule: Option<(u32, f64, f64, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Matrix {
    Dpm,
    Lb,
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
    #[arg(long, value_name = "N", default_value_t = 10_000_000, requires = "precision", help_heading = STATISTICS)]
    max_requests: u64,
    /// The confidence of the intervals
    #[arg(long, value_name = "P", default_value_t = 0.95, help_heading = STATISTICS)]
    confidence: f64,
}

#[derive(Debug, clap::Args)]
struct ReportArgs {
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
    /// Also write the table to this file; `-` prints it in place of the table
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Also draw blocking against load in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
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

pub(crate) fn run(args: &SimulateArgs) -> Result<Status, Failure> {
    args.report.check(args.input.files().chain(args.trace.as_deref()))?;
    args.input.check_csv_name(args.report.csv.as_deref())?;
    let instance = args.input.load()?;
    let (options, label) = args.provisioner.options(instance.network(), args.protection)?;
    let options = args.grooming.into_iter().fold(options, LiveOptions::with_accounting);
    let (simulation, loads, requests) = args.workload(&instance)?;
    let monitor = Monitor::start();
    let simulation =
        args.requests.into_iter().fold(args.statistics.apply(simulation), Simulation::with_requests);
    let study = simulation
        .with_live_options(options)
        .with_label(&label)
        .with_buffer(args.buffer == 1)
        .with_seed(args.seed)
        .with_threads(args.threads)
        .with_budget(args.time_limit.into_iter().fold(monitor.budget(), Budget::with_time_limit))
        .run(&loads)?;
    drop(monitor);
    args.warn(&instance, &study);

    let mut summary = Summary::of_instance(&instance);
    args.input.describe(&mut summary);
    summary.line("requests", requests);
    summary.line("protection", args.protection);
    summary.line("algorithm", label + if args.buffer == 1 { ", with the buffer" } else { "" });
    args.report.write(&summary, &study)
}

pub(crate) fn merge(args: &MergeArgs) -> Result<Status, Failure> {
    args.report.check(args.studies.iter().map(PathBuf::as_path))?;
    output::warn_of_misnamed_csv(args.report.csv.as_deref());
    let mut merged: Option<Study> = None;
    for path in &args.studies {
        let joined = Study::from_json(&read_text(path)?).and_then(|next| match &merged {
            Some(earlier) => earlier.merge(&next),
            None => Ok(next),
        });
        merged = Some(joined.map_err(|source| InFile { path: path.clone(), source })?);
    }
    let study = merged.ok_or_else(|| Failure::usage("there is no study to merge"))?;
    let mut summary = Summary::default();
    summary.line("algorithm", study.label());
    if study.missing_replications() > 0 {
        output::note(format!(
            "warning: {} of the planned replications are missing",
            study.missing_replications()
        ));
    }
    args.report.write(&summary, &study)
}

#[derive(Debug, thiserror::Error)]
#[error("{}", path.display())]
struct InFile {
    path: PathBuf,
    source: lightpath::sim::SimError,
}

impl SimulateArgs {
    /// The simulation, its loads, and its requests in words.
    fn workload(&self, instance: &Instance) -> Result<(Simulation, Vec<f64>, String), Failure> {
        let network = instance.network();
        if let Some(path) = &self.trace {
            let trace = Trace::from_csv(&read_text(path)?, network);
            let trace = trace.map_err(|source| InFile { path: path.clone(), source })?;
            let loads = if self.load.is_empty() { vec![trace.load()] } else { self.load.clone() };
            return Ok((Simulation::new(network, trace), loads, format!("those of {}", path.display())));
        }
        let workload = self.mcfp.into_iter().fold(RandomWorkload::new(instance), RandomWorkload::with_mcfp);
        let pairs =
            if instance.connection_count() == 0 { "between all node pairs" } else { "by the demands" };
        let mcfp = self.mcfp.map_or(String::new(), |mcfp| format!(", mcfp {mcfp}"));
        Ok((Simulation::new(network, workload), self.load.clone(), format!("Poisson, {pairs}{mcfp}")))
    }

    fn warn(&self, instance: &Instance, study: &Study) {
        if instance.network().wavelengths().is_none() {
            output::note(
                "warning: the network sets no number of wavelengths, so it has 4096; see --wavelengths",
            );
        }
        if !study.is_complete() {
            output::note("warning: the run was stopped early; the figures are those counted until then");
        }
        let wanted = self.statistics.precision.unwrap_or(f64::INFINITY);
        for point in study.points().iter().filter(|point| point.precision() > wanted) {
            output::note(format!(
                "warning: load {} did not reach the precision; see --max-requests",
                point.load()
            ));
        }
    }
}

impl ProvisionerArgs {
    /// The options, and the provisioner in words.
    fn options(&self, network: &Network, protection: Protection) -> Result<(LiveOptions, String), Failure> {
        let (matrix, shape) = match (self.matrix, self.k2) {
            (Matrix::Lb, Some(_)) => return Err(Failure::usage("--k2 needs --matrix dpm")),
            (Matrix::Lb, None) => {
                let k = self.k1.unwrap_or(60);
                (PathMatrix::linear(network, k)?, format!("LB {k}"))
            }
            (Matrix::Dpm, k2) => {
                let (k1, k2) = (self.k1.unwrap_or(20), k2.unwrap_or(10));
                let whole = PathMatrix::dpm(network, k1, k2)?;
                match protection {
                    Protection::None => (PathMatrix::dpm(network, k1, 0)?, format!("{k1} routes")),
                    _ if k2 == 0 => {
                        return Err(Failure::usage("--k2 must be at least 1, or there is no backup"));
                    }
                    _ => (whole, format!("DPM {k1} x {k2}")),
                }
            }
        };
        let (options, algorithm) = (LiveOptions::new(protection), self.algorithm);
        Ok(match (algorithm, self.schedule) {
            (OnlineAlgorithm::Anneal, Some((repeats, start, end, factor))) => (
                options.with_provisioner(Anneal::new(matrix).with_schedule(repeats, start, end, factor)?),
                format!("{algorithm}, {shape}, schedule {repeats},{start},{end},{factor}"),
            ),
            (_, Some(_)) => return Err(Failure::usage("--schedule needs --algorithm anneal")),
            (OnlineAlgorithm::Layered, None) => {
                if self.k1.or(self.k2).is_some() || self.matrix == Matrix::Lb {
                    output::note(
                        "warning: `layered` uses no matrix, so --matrix, --k1 and --k2 change nothing",
                    );
                }
                (options, algorithm.to_string())
            }
            _ => (options.with_provisioner(algorithm.provisioner(matrix)), format!("{algorithm}, {shape}")),
        })
    }
}

impl StatisticsArgs {
    fn apply(&self, mut simulation: Simulation) -> Simulation {
        simulation = self.warm_up.into_iter().fold(simulation, Simulation::with_warm_up);
        simulation = self.replications.into_iter().fold(simulation, Simulation::with_replications);
        simulation = self.replication.into_iter().fold(simulation, Simulation::with_only_replication);
        simulation =
            self.precision.into_iter().fold(simulation, |s, p| s.with_precision(p, self.max_requests));
        simulation.with_confidence(self.confidence)
    }
}

impl ReportArgs {
    fn destinations(&self) -> impl Iterator<Item = &Path> {
        [self.csv.as_deref(), self.svg.as_deref(), self.json.then_some(Path::new("-"))].into_iter().flatten()
    }

    fn check<'a>(&'a self, inputs: impl Iterator<Item = &'a Path>) -> Result<(), Failure> {
        output::check_destinations(self.destinations(), inputs)
    }

    fn write(&self, summary: &Summary, study: &Study) -> Result<Status, Failure> {
        self.svg.iter().try_for_each(|path| output::write(path, chart([study])))?;
        self.csv.iter().try_for_each(|path| output::write(path, study.to_csv()))?;
        if self.json {
            output::print(study.to_json())?;
        } else if !self.destinations().any(output::is_stdout) {
            output::print(format!("{summary}\n{study}"))?;
        }
        Ok(Status::Done)
    }
}

fn read_text(path: &Path) -> Result<String, Failure> {
    std::fs::read_to_string(path)
        .map_err(|error| Failure::usage(format!("cannot read {}: {error}", path.display())))
}

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (0.0..=1.0).contains(value)).ok_or("expected a number from 0 to 1")
}

fn schedule(text: &str) -> Result<(u32, f64, f64, f64), &'static str> {
    let parse = || match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [n, start, end, factor] => {
            Some((n.parse().ok()?, start.parse().ok()?, end.parse().ok()?, factor.parse().ok()?))
        }
        _ => None,
    };
    parse().ok_or("expected four numbers, such as 100,6,1,0.9")
}
