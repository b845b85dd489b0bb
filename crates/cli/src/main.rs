//! The `lightpath` command: arguments, progress and printing around the library.

mod args;
mod audit;
mod availability;
mod batch;
mod convert;
mod design;
mod diff;
mod exact;
mod exit;
mod fail;
mod gnpy;
mod handover;
mod hint;
mod input;
mod input_optics;
mod input_rules;
mod keep;
mod output;
mod pairs;
mod plan;
mod plan_error;
mod planned;
mod progress;
mod simulate;
mod sites;
mod summary;
mod summary_optics;
mod table;
mod verify;
mod work_orders;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use exit::{Result, Status};

/// Plans routes, wavelengths and backups for WDM mesh networks that survive any single failure.
#[derive(Debug, Parser)]
#[command(name = "lightpath", version, propagate_version = true, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  lightpath plan nsfnet
  lightpath plan network.json --time-limit 10 --bound -o plan.json
  lightpath verify network.json plan.json
  lightpath audit links.csv circuits.xlsx

Exit status:
  0  done
  1  the plan is invalid, the audit finds something wrong, or GNPy finds a part infeasible
  2  bad usage or input
  3  a plan was written but some connections are blocked, or no design was found";

#[derive(Debug, Subcommand)]
enum Command {
    /// Plan an instance, and verify the plan
    Plan(Box<plan::PlanArgs>),
    /// Check a plan against its instance by playing every single failure
    Verify(Box<verify::VerifyArgs>),
    /// List all that is wrong with the circuits in service: what one failure drops, clashes and broken routes
    Audit(Box<audit::AuditArgs>),
    /// Work out how many minutes a year each connection is down, and which two cuts hurt most
    Availability(Box<availability::AvailabilityArgs>),
    /// Play any set of failures against a plan, or every pair
    Fail(Box<fail::FailArgs>),
    /// List the connections that were added, removed, rerouted or retuned between two plans
    Diff(diff::DiffArgs),
    /// Write a network in any readable format as Lightpath's JSON, GraphML, DOT or GeoJSON
    Convert(Box<convert::ConvertArgs>),
    /// Write a plan as GNPy's service requests, or list what GNPy's answer finds infeasible
    Gnpy(Box<gnpy::GnpyArgs>),
    /// Offer dynamic traffic to a network, and measure the blocking
    Simulate(Box<simulate::SimulateArgs>),
    /// Join the results of simulations that were run apart
    Merge(Box<simulate::MergeArgs>),
    /// Design the physical network: the fewest cross-connects that carry the routers' lightpaths
    Design(Box<design::DesignArgs>),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  lightpath completions bash > lightpath.bash")]
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Plan(args) => plan::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Audit(args) => audit::run(&args),
        Command::Availability(args) => availability::run(&args),
        Command::Fail(args) => fail::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Gnpy(args) => gnpy::run(&args),
        Command::Simulate(args) => simulate::run(&args),
        Command::Merge(args) => simulate::merge(&args),
        Command::Design(args) => design::run(&args),
        Command::Completions { shell } => completions(shell),
    };
    match outcome {
        Ok(status) => status.into(),
        Err(error) => {
            output::note(error.message());
            error.status().into()
        }
    }
}

fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "lightpath", &mut script);
    output::print(script)?;
    Ok(Status::Done)
}
