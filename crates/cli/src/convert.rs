//! `lightpath convert`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use lightpath::io::{instance_to_json, network_to_dot, network_to_geojson, network_to_graphml};
use lightpath::{Instance, Network, Position};

use crate::exit::{CommandError, Result, Status};
use crate::input::InputArgs;
use crate::keep::KeepArgs;
use crate::output;
use crate::summary::Summary;

const EXAMPLES: &str = "\
Examples:
  lightpath convert germany50.txt -o germany50.json
  lightpath convert links.csv --demands traffic.xlsx --line-rate 400 -o network.json
  lightpath convert nsfnet --to dot";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct ConvertArgs {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    keep: KeepArgs,
    /// Write the result here, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format to write; only `json` holds demands [default: by the extension of FILE, or `json`]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    Json,
    Graphml,
    Dot,
    Geojson,
}

pub(crate) fn run(args: &ConvertArgs) -> Result<Status> {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    output::check_destinations([path], args.input.files().chain(args.keep.file()))?;
    let format = args.to.map_or_else(|| Format::for_file(path), Ok)?;
    let instance = args.input.load(args.keep.file())?;
    format.warn_of_losses(&instance, &args.input)?;
    output::write(path, format.write(&instance))?;

    let mut summary = Summary::of_instance(&instance);
    summary.line(
        "demands",
        format!("{}, for {} connections", instance.demands().len(), instance.connection_count()),
    );
    args.input.describe(&mut summary);
    output::note(summary.to_string().trim_end());
    Ok(Status::Done)
}

impl Format {
    fn for_file(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match &*extension {
            "gv" => Ok(Self::Dot),
            "gml" | "xml" | "n2p" | "lgf" | "csv" | "xlsx" | "xls" | "ods" => {
                Err(CommandError::usage(format!(
                    "cannot write a .{extension} file; name it .json, .graphml, .dot or .geojson, or choose with --to"
                )))
            }
            other => Ok(Self::from_str(other, true).unwrap_or(Self::Json)),
        }
    }

    fn write(self, instance: &Instance) -> String {
        match self {
            Self::Json => instance_to_json(instance),
            Self::Graphml => network_to_graphml(instance.network()),
            Self::Dot => network_to_dot(instance.network()),
            Self::Geojson => network_to_geojson(instance.network()),
        }
    }

    fn warn_of_losses(self, instance: &Instance, input: &InputArgs) -> Result<()> {
        if self != Self::Json && !instance.demands().is_empty() {
            input.warn("this format holds the network alone; the demands are not written")?;
        }
        let lost = beyond_a_drawing(instance.network());
        if matches!(self, Self::Dot | Self::Geojson) && !lost.is_empty() {
            input.warn(format!("this format does not hold {}; json and graphml do", lost.join(", ")))?;
        }
        let nodes = instance.network().nodes().iter();
        let unplaced = nodes.filter(|node| !matches!(node.position(), Some(Position::Globe { .. }))).count();
        if self == Self::Geojson && unplaced > 0 {
            input.warn(format!("{unplaced} nodes have no longitude and latitude, and get no geometry"))?;
        }
        Ok(())
    }
}

/// What a network says of its optics and its failures that DOT and GeoJSON leave out.
fn beyond_a_drawing(network: &Network) -> Vec<&'static str> {
    let has_times = network.nodes().iter().any(|node| node.mttf_hours().or(node.mttr_hours()).is_some())
        || network.links().iter().any(|link| link.mttf_hours().or(link.mttr_hours()).is_some())
        || network.risks().iter().any(|risk| risk.mttf_hours().or(risk.mttr_hours()).is_some());
    let parts = [
        ("the modes", !network.modes().is_empty()),
        ("the grid", network.grid().is_some()),
        ("the guard slots", network.guard_slots() > 0),
        ("the reach", network.reach_km().is_some()),
        ("the cost of a regenerator", network.regenerator_cost() != 1.0),
        ("the times to fail and to repair", has_times),
    ];
    parts.into_iter().filter(|&(_, is_there)| is_there).map(|(part, _)| part).collect()
}
