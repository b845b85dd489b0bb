//! Time and peak memory at 1 and 10 times the nodes, the demands and the wavelengths, each in turn.
//!
//!     cargo bench -p lightpath-benches --bench scale [-- SUBJECT...]
//!
//! Each measurement is a process of its own, on one thread, with shared protection unless its name says
//! otherwise. On Linux the time is processor time and the memory is the process's peak, the instance
//! included. Elsewhere the time is wall time, and there is no figure for memory.

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use lightpath_design::MeshGenerator;
use lightpath_model::{Budget, Instance, Protection, verify};
use lightpath_protection::online::{LiveNetwork, LiveOptions, Request};
use lightpath_protection::{ColouringPlanner, Greedy, PlanOptions, Planner, Search, ThreeStage};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Nodes, demands and wavelengths. The wavelengths suffice for ten times the demands.
const SIZES: [(&str, [usize; 3]); 4] = [
    ("base", [50, 200, 400]),
    ("10 × nodes", [500, 200, 400]),
    ("10 × demands", [50, 2000, 400]),
    ("10 × wavelengths", [50, 200, 4000]),
];
const SUBJECTS: [&str; 9] = [
    "greedy",
    "greedy-dedicated",
    "three-stage",
    "colouring-dedicated",
    "jwa",
    "swa",
    "search",
    "live",
    "verify",
];
/// The moves of `search` for each demand.
const MOVES: u64 = 20;
/// A quick subject is repeated for this long.
const LEAST_SECONDS: f64 = 0.1;

fn main() -> Outcome<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, subject, size] = &args[..]
        && flag == "--measure"
    {
        return measure(subject, SIZES[size.parse::<usize>()?].1);
    }
    // `cargo test` builds and starts it too, without this flag.
    if !args.iter().any(|arg| arg == "--bench") {
        return Ok(());
    }
    println!("| | {} |\n|---|---|---|---|---|", SIZES.map(|(name, _)| name).join(" | "));
    for subject in
        SUBJECTS.into_iter().filter(|&subject| args.len() == 1 || args.iter().any(|arg| arg == subject))
    {
        let (mut row, mut base) = (format!("| `{subject}` |"), None);
        for size in 0..SIZES.len() {
            let mut child = Command::new(std::env::current_exe()?);
            let output = child
                .args(["--measure", subject, &size.to_string()])
                .env("RAYON_NUM_THREADS", "1")
                .output()?;
            let text = String::from_utf8(output.stdout)?;
            let (seconds, rest) = text.trim_end().split_once(' ').ok_or(String::from_utf8(output.stderr)?)?;
            let seconds: f64 = seconds.parse()?;
            let ratio = base.map_or(String::new(), |base: f64| format!(" (×{:.1})", seconds / base));
            base.get_or_insert(seconds);
            row += &format!(" {:.1} ms{ratio}, {rest} |", 1e3 * seconds);
        }
        println!("{row}");
    }
    Ok(())
}

fn measure(subject: &str, [nodes, demands, wavelengths]: [usize; 3]) -> Outcome<()> {
    let instance =
        MeshGenerator::new(nodes).with_demands(demands).with_wavelengths(wavelengths).generate()?;
    let work = prepare(subject, &instance)?;
    let clock = Instant::now();
    let now = || processor_seconds().unwrap_or_else(|| clock.elapsed().as_secs_f64());
    let (start, blocked, mut runs) = (now(), work()?, 1.0);
    let memory = peak_megabytes().map_or("?".to_owned(), |megabytes| format!("{megabytes:.0}"));
    while now() - start < LEAST_SECONDS {
        work()?;
        runs += 1.0;
    }
    let blocked = if blocked > 0 { format!(", {blocked} blocked") } else { String::new() };
    println!("{} {memory} MiB{blocked}", (now() - start) / runs);
    Ok(())
}

/// The work to measure. It returns the connections that are blocked.
fn prepare<'a>(subject: &str, instance: &'a Instance) -> Outcome<Box<dyn Fn() -> Outcome<usize> + 'a>> {
    let protection = if subject.ends_with("-dedicated") { Protection::Dedicated } else { Protection::Shared };
    let mut options = PlanOptions::new(protection);
    let planner: Box<dyn Planner> = match subject.trim_end_matches("-dedicated") {
        "greedy" => Box::new(Greedy::new()),
        "three-stage" => Box::new(ThreeStage::new()),
        "colouring" => Box::new(ColouringPlanner::new()),
        "jwa" => Box::new(ColouringPlanner::jwa()),
        "swa" => Box::new(ColouringPlanner::swa()),
        "search" => {
            options =
                options.with_budget(Budget::new().with_iterations(MOVES * instance.demands().len() as u64));
            Box::new(Search::new())
        }
        "live" => return Ok(Box::new(|| provision_and_release(instance))),
        _ => {
            let plan = Greedy::new().plan(instance, &options)?;
            return Ok(Box::new(move || Ok(verify(instance, &plan)?.blocked)));
        }
    };
    Ok(Box::new(move || {
        Ok(instance.connection_count() - planner.plan(instance, &options)?.connections().len())
    }))
}

fn provision_and_release(instance: &Instance) -> Outcome<usize> {
    let mut live = LiveNetwork::new(instance.network(), &LiveOptions::default())?;
    let requests = instance.demands().iter().map(Request::for_demand);
    let ids: Vec<_> = requests.filter_map(|request| Some(live.provision(&request).ok()?.id())).collect();
    ids.iter().try_for_each(|&id| live.release(id))?;
    Ok(instance.demands().len() - ids.len())
}

/// The time that all threads of this process have run for.
fn processor_seconds() -> Option<f64> {
    let nanoseconds = |thread: std::io::Result<std::fs::DirEntry>| {
        let figures = std::fs::read_to_string(thread.ok()?.path().join("schedstat")).ok()?;
        figures.split(' ').next()?.parse::<f64>().ok()
    };
    let total: f64 = std::fs::read_dir("/proc/self/task").ok()?.map(nanoseconds).sum::<Option<f64>>()?;
    (total > 0.0).then_some(total / 1e9)
}

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().trim_end_matches(" kB").parse::<f64>().ok()? / 1024.0)
}
