//! `lightpath design`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lightpath::design::{Design, DesignError, DesignOptions, Designer, Requirements, RouterId};
use lightpath::front_end::WithOptional;
use lightpath::io::{instance_to_json, plan_to_html, plan_to_json};
use lightpath::{Algorithm, Protection};

use crate::exit::{CommandError, Result, Status};
use crate::input::read_text;
use crate::progress::Monitor;
use crate::summary::Summary;
use crate::{args, batch, output, plan_error};

const EXAMPLES: &str = "\
Examples:
  lightpath design --routers 300 --transceivers 4 --ports 64 --wavelengths 64 -o design
  lightpath design --routers 100 --transceivers 8 --protection shared --algorithm swa -o design";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct DesignArgs {
    /// The routers to connect; each attaches to two cross-connects, round robin
    #[arg(long, value_name = "N")]
    routers: usize,
    /// The lightpaths out of each router, and into it
    #[arg(long, value_name = "N")]
    transceivers: usize,
    /// The ports of a cross-connect, for its routers and its links together
    #[arg(long, value_name = "N", default_value_t = 64)]
    ports: usize,
    /// Wavelengths per fibre
    #[arg(long, value_name = "N", default_value_t = 64)]
    wavelengths: usize,
    /// How lightpaths are protected
    #[arg(long, default_value_t, value_parser = args::protection())]
    protection: Protection,
    /// Write instance.json and plan.json into this folder, which is made if need be
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
    /// Write a report: one HTML page with a map, on which links and nodes can be failed
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The wanted lightpaths, one `FROM,TO` on each line, with routers numbered from 0 [default: random]
    #[arg(long, value_name = "FILE")]
    lightpaths: Option<PathBuf>,
    /// The share of all pairs of cross-connects that get a link
    #[arg(long, visible_alias = "alpha", value_name = "ALPHA", default_value_t = 0.3)]
    density: f64,
    /// The largest size to try [default: two for each router]
    #[arg(long, value_name = "N")]
    max_cross_connects: Option<usize>,
    /// One planner for every topology [default: greedy, and search for the finalists]
    #[arg(long, value_parser = args::choice(Algorithm::ALL, Algorithm::name))]
    algorithm: Option<Algorithm>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop after this long; without it the design depends on the seed alone
    #[arg(long, value_name = "SECONDS", value_parser = args::seconds)]
    time_limit: Option<Duration>,
    /// The generations of the genetic algorithm at each size [default: 2]
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Threads to use; 0 is all cores
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
}

pub(crate) fn run(args: &DesignArgs) -> Result<Status> {
    let start = Instant::now();
    args.check_destinations()?;
    let requirements = args.requirements()?;
    let designer = Designer::new().with_optional(args.algorithm, Designer::with_planner);

    let monitor = Monitor::start();
    let options = DesignOptions::new(args.protection)
        .with_seed(args.seed)
        .with_threads(args.threads)
        .with_budget(monitor.budget(args.time_limit).with_iterations(args.iterations));
    let design = designer.design(&requirements, &options).map_err(command_error)?;
    let stopped = if monitor.was_interrupted() { "interrupted; " } else { "" };
    drop(monitor);

    let (instance, plan) = (design.instance(), design.plan());
    let mut summary = Summary::default();
    summary.line("cross-connects", design.cross_connects());
    let (wanted, routed) = (design.lightpaths().len(), instance.connection_count());
    summary.line(
        "lightpaths",
        format!("{wanted} ({routed} routed, {} within a cross-connect)", wanted - routed),
    );
    let mut figures = Summary::new(instance, plan, &plan.figures(instance));
    figures.line("time", format!("{:.2} s ({stopped}verified)", start.elapsed().as_secs_f64()));
    args.write(&design)?;
    output::summary(format!("{summary}{figures}"), args.report.as_deref().is_some_and(output::is_stdout))?;
    Ok(Status::Done)
}

impl DesignArgs {
    fn requirements(&self) -> Result<Requirements> {
        let lightpaths = self.lightpaths.as_deref().map(read_lightpaths).transpose()?;
        Ok(Requirements::new(self.routers, self.transceivers)
            .with_ports(self.ports)
            .with_wavelengths(self.wavelengths)
            .with_density(self.density)
            .with_optional(self.max_cross_connects, Requirements::with_max_cross_connects)
            .with_optional(lightpaths, Requirements::with_lightpaths))
    }

    fn files(&self) -> Option<[PathBuf; 2]> {
        self.output.as_ref().map(|folder| ["instance.json", "plan.json"].map(|name| folder.join(name)))
    }

    /// The folder is made only once there is a design, so paths in a new one are not checked.
    fn check_destinations(&self) -> Result<()> {
        let folder = self.output.as_deref();
        let in_the_way = folder.and_then(|folder| folder.ancestors().find(|path| path.exists()));
        if in_the_way.is_some_and(|path| !path.is_dir()) || folder.is_some_and(output::is_stdout) {
            return Err(CommandError::usage("-o must name a folder"));
        }
        let paths: Vec<PathBuf> = self.files().into_iter().flatten().chain(self.report.clone()).collect();
        let new_folder = folder.filter(|folder| !folder.exists());
        let checked = paths.iter().filter(|path| new_folder.is_none() || path.parent() != new_folder);
        output::check_destinations(checked.map(PathBuf::as_path), self.lightpaths.as_deref())
    }

    fn write(&self, design: &Design) -> Result<()> {
        let (instance, plan, paths) = (design.instance(), design.plan(), self.files());
        let mut files = Vec::new();
        if let Some(path) = &self.report {
            files.push((path.as_path(), plan_to_html(instance, plan)?));
        }
        if let (Some(folder), Some([instance_path, plan_path])) = (&self.output, &paths) {
            fs::create_dir_all(folder).map_err(|error| {
                CommandError::usage(format!("cannot make the folder {}: {error}", folder.display()))
            })?;
            files.push((instance_path, instance_to_json(instance)));
            files.push((plan_path, plan_to_json(instance, plan)));
        }
        batch::write(files)
    }
}

fn read_lightpaths(path: &Path) -> Result<Vec<[RouterId; 2]>> {
    let text = read_text(path)?;
    let parse = |(line, number): (&str, usize)| {
        let fields = line.split([',', ';', ' ', '\t']).filter(|field| !field.is_empty());
        let routers: Option<Vec<_>> = fields.map(|field| field.parse().ok().map(RouterId::new)).collect();
        routers.and_then(|routers| routers.try_into().ok()).ok_or_else(|| {
            CommandError::usage(format!(
                "{}, line {number}: \"{line}\" is not two router numbers",
                path.display()
            ))
        })
    };
    text.trim_start_matches('\u{feff}')
        .lines()
        .zip(1..)
        .filter(|(line, _)| !line.trim().is_empty())
        .map(parse)
        .collect()
}

fn command_error(error: DesignError) -> CommandError {
    match error {
        DesignError::Plan(error) => plan_error::command_error(error),
        DesignError::NotFound { .. } | DesignError::Stopped => CommandError::new(Status::Incomplete, error),
        _ => error.into(),
    }
}
