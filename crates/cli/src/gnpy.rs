//! `lightpath gnpy`.

use std::path::{Path, PathBuf};

use lightpath::front_end::WithOptional;
use lightpath::io::gnpy::{ExportError, Options, Outcome, Request, Requests, Verdict};
use lightpath::{Instance, Network, Plan};

use crate::exit::{CommandError, Result, Status};
use crate::input::InputArgs;
use crate::keep::KeepArgs;
use crate::summary::{Summary, number};
use crate::{output, verify};

/// What GNPy's usual amplifiers carry. It stops without a message at a slot that none of them does.
const C_BAND_THZ: [f64; 2] = [191.3, 196.1];

const EXAMPLES: &str = "\
Give it the input flags that `plan` had. The second run also needs the same --failure:
  lightpath gnpy topology.json plan.json FLAGS --transceiver Voyager -o requests.json
  gnpy-path-request topology.json requests.json -o answer.json
  lightpath gnpy topology.json plan.json FLAGS --answer answer.json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct GnpyArgs {
    #[command(flatten)]
    input: InputArgs,
    /// The plan file
    plan: PathBuf,
    #[command(flatten)]
    keep: KeepArgs,
    /// Write the requests here, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The `type_variety` of a transceiver in GNPy's equipment file
    #[arg(long, value_name = "TYPE", required_unless_present = "answer")]
    transceiver: Option<String>,
    /// That transceiver's mode for one of the plan's; it may be repeated [default: GNPy chooses]
    #[arg(long = "transceiver-mode", value_name = "OURS=THEIRS", value_parser = mode)]
    transceiver_modes: Vec<(String, String)>,
    /// Take the state under this failure: link:ID, risk:ID or node:ID [default: the working state]
    #[arg(long, value_name = "NAME")]
    failure: Option<String>,
    /// Read GNPy's answer to the requests, and list the segments that it finds infeasible
    #[arg(long, value_name = "FILE", conflicts_with = "output")]
    answer: Option<PathBuf>,
}

fn mode(text: &str) -> Result<(String, String), String> {
    let (ours, theirs) = text.split_once('=').ok_or("expected OURS=THEIRS, such as 400G=\"mode 2\"")?;
    Ok((ours.to_owned(), theirs.to_owned()))
}

pub(crate) fn run(args: &GnpyArgs) -> Result<Status> {
    let destination = args.output.as_deref().unwrap_or(Path::new("-"));
    output::check_destinations(
        [destination],
        args.input.files().chain([&*args.plan]).chain(args.keep.file()),
    )?;
    let (instance, topology) = args.input.load_with_gnpy_topology(args.keep.file())?;
    let plan = verify::read(&args.plan, &instance)?;
    let requests = Requests::new(&instance, &plan, &topology, &args.options(instance.network())?)
        .map_err(command_error)?;

    let mut summary = Summary::of_instance(&instance);
    summary.line("state", args.failure.as_ref().map_or("working".to_owned(), |name| format!("under {name}")));
    summary.line("segments", requests.all().len());
    let Some(answer) = &args.answer else {
        args.warn_of_the_band(instance.network(), &requests)?;
        output::write(destination, requests.to_json(args.transceiver.as_deref().unwrap_or_default()))?;
        output::note(summary.to_string().trim_end());
        return Ok(Status::Done);
    };
    let names_transceiver = args.transceiver.is_some() || !args.transceiver_modes.is_empty();
    crate::args::warn_if_idle(names_transceiver, "--transceiver and --transceiver-mode", "beside --answer");
    let verdicts = requests.read_answer(answer)?;
    let infeasible: Vec<_> = requests
        .all()
        .iter()
        .zip(&verdicts)
        .filter(|(_, verdict)| verdict.outcome != Outcome::Feasible)
        .collect();
    summary.line("feasible", verdicts.len() - infeasible.len());
    summary.line("infeasible", infeasible.len());
    for (request, verdict) in &infeasible {
        summary.line("", format!("  {}", finding(request, verdict, &instance, &plan)));
    }
    output::print(summary.to_string())?;
    Ok(if infeasible.is_empty() { Status::Done } else { Status::InvalidPlan })
}

impl GnpyArgs {
    fn options(&self, network: &Network) -> Result<Options> {
        let mut options = Options::new().with_optional(self.input.line_rate(), Options::with_line_rate);
        for (ours, theirs) in &self.transceiver_modes {
            options = options.with_mode(ours, theirs);
        }
        let Some(name) = &self.failure else { return Ok(options) };
        let unknown = || {
            CommandError::usage(format!(
                "the network has no failure \"{name}\"; one is link:ID, risk:ID, or with --node-failures node:ID"
            ))
        };
        Ok(options.with_failure(network.find_failure(name).ok_or_else(unknown)?))
    }

    fn warn_of_the_band(&self, network: &Network, requests: &Requests) -> Result<()> {
        let (Some(grid), [low, high]) = (network.grid(), C_BAND_THZ) else { return Ok(()) };
        let is_outside = |request: &&Request| {
            let half_width = request.tuning.slots() as f64 * grid.slot_ghz() / 2e3;
            let centre = grid.centre_thz(request.tuning);
            centre - half_width < low - 1e-6 || centre + half_width > high + 1e-6
        };
        match requests.all().iter().filter(is_outside).count() {
            0 => Ok(()),
            count => self.input.warn(format!(
                "{count} segments lie outside {low} to {high} THz, and GNPy stops unless its amplifiers carry them; \
                 see --wavelengths and --grid"
            )),
        }
    }
}

fn command_error(error: ExportError) -> CommandError {
    let advice = match error {
        ExportError::InvalidPlan(_) => return CommandError::new(Status::InvalidPlan, error),
        ExportError::NoGrid => "; give --grid 191.3,12.5, or --grid 191.3,50 for a fixed grid",
        ExportError::OffGrid(_) => "; see --grid",
        ExportError::Clash { .. } => ", with --bidirectional",
        ExportError::UnknownMode(_) => "; see --transceiver-mode",
        _ => "",
    };
    CommandError::usage(format!("{error}{advice}"))
}

fn finding(request: &Request, verdict: &Verdict, instance: &Instance, plan: &Plan) -> String {
    let (network, demand) = (instance.network(), plan.connections()[request.connection].demand());
    let [from, to] = request.ends.map(|node| network.node_name(node));
    let mut line = format!("{} ({}): {from} to {to}", instance.demand_name(demand), request.id());
    line.extend(request.length_km.map(|km| format!(", {} km", number(km))));
    line.extend(request.tuning.mode().map(|mode| format!(", {}", network.mode_name(mode))));
    line += &format!(": {}", verdict.outcome);
    line.extend(verdict.gsnr_db.map(|db| format!(", GSNR {db} dB")));
    line.extend(verdict.mode.as_ref().map(|mode| format!(" in \"{mode}\"")));
    line
}
