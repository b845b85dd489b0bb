//! The instance that a command works on.

use std::cell::OnceCell;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use lightpath::Instance;
use lightpath::front_end::{WithOptional, read_file_or_sample};
use lightpath::io::gnpy::Topology;
use lightpath::io::{
    Assumption, ChannelNumbers, ColumnRole, Costs, Handover, Loaded, ReadError, ReadOptions, Setting, Status,
    Traffic, WarningKind, read_circuits,
};

use crate::args::{refuse_if, warn_if_idle};
use crate::exit::{CommandError, Result};
use crate::input_optics::OpticsArgs;
use crate::input_rules::RuleArgs;
use crate::output;
use crate::summary::Summary;

const HEADING: &str = "Input";
/// A conflict must name them all: clap waives `requires` where the required flag is ruled out.
const GENERATED_TRAFFIC: [&str; 4] = ["traffic", "connections", "traffic_seed", "traffic_gbps"];

#[derive(Debug, clap::Args)]
pub(crate) struct InputArgs {
    /// A network file, or a built-in sample such as `nsfnet`, `iberia` or `deeprmsa-nsfnet`. The format is told by the content:
    /// Lightpath's JSON, SNDlib, GML, GraphML, node-link JSON, LGF, Net2Plan, GNPy, a list or a matrix as
    /// text, or a workbook
    input: PathBuf,
    /// Wavelengths or slots per fibre, in place of the file's
    #[arg(long, value_name = "N", help_heading = HEADING)]
    wavelengths: Option<usize>,
    /// Take the demands from this second file
    #[arg(long, value_name = "FILE", conflicts_with_all = GENERATED_TRAFFIC, help_heading = HEADING)]
    demands: Option<PathBuf>,
    /// Add the risks in this second file, which lists each duct with its fibres
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    risks: Option<PathBuf>,
    /// The units of a wavelength, each the line rate over N; traffic below the line rate is groomed
    #[arg(long, value_name = "N", help_heading = HEADING)]
    wavelength_capacity: Option<u32>,
    /// The Gbit/s of one connection [default: 100; traffic without a unit counts connections]. With
    /// modes, the most that one carries [default: 400, or the fastest mode]
    #[arg(long, value_name = "GBPS", help_heading = HEADING)]
    line_rate: Option<f64>,
    /// Generate the demands: between all pairs of nodes, or between random ones
    #[arg(long, help_heading = HEADING)]
    traffic: Option<Pattern>,
    /// Generated connections: for each pair if uniform [default: 1], in all if random [default: 1000]
    #[arg(long, value_name = "N", requires = "traffic", help_heading = HEADING)]
    connections: Option<u32>,
    /// The seed of random traffic [default: 0]
    #[arg(long, value_name = "N", requires = "traffic", help_heading = HEADING)]
    traffic_seed: Option<u64>,
    /// The bit rates from which each generated connection draws its own; it needs modes
    #[arg(long, value_name = "GBPS,...", value_delimiter = ',', requires = "traffic", help_heading = HEADING)]
    traffic_gbps: Vec<f64>,
    /// Let nodes fail, as well as links and risks
    #[arg(long, help_heading = HEADING)]
    node_failures: bool,
    /// Run each connection backwards too, on the same route and wavelength
    #[arg(long, help_heading = HEADING)]
    bidirectional: bool,
    /// Link costs, in place of the file's
    #[arg(long, help_heading = HEADING)]
    costs: Option<CostsBy>,
    /// The layer of a Net2Plan file [default: the WDM layer]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    layer: Option<String>,
    /// What a link of a table or an SNDlib file is [default: one-way if each has an opposite]
    #[arg(long, help_heading = HEADING)]
    links: Option<Links>,
    /// The decimal mark of a table [default: told by its numbers]
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    decimal_mark: Option<Mark>,
    /// What bare numbers under a heading such as `Channel` are: ITU channels, or wavelengths counted from 0 or 1
    /// [default: 0, unless they may as well be ITU channels]
    #[arg(long, value_name = "itu|0|1", help_heading = HEADING)]
    channel_numbers: Option<ChannelNumbers>,
    /// The code page of text that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<String>,
    /// What a table's column or a graph's attribute means, such as risks="Shared duct" or ignore=Notes
    #[arg(long = "column", value_name = "ROLE=HEADING", value_parser = column, long_help = column_help(), help_heading = HEADING)]
    columns: Vec<(ColumnRole, String)>,
    /// What stands between the risks in one cell: a sign such as `/`, `space` or `none` [default: told by
    /// the column]
    #[arg(long = "risk-separator", value_name = "SIGN", help_heading = HEADING)]
    risk_separators: Vec<String>,
    /// Take in the links and sites that a table marks as planned, down or decommissioned
    #[arg(long, value_name = "STATUS,...", value_delimiter = ',', help_heading = HEADING)]
    include_status: Vec<Status>,
    /// Stop at any warning about the input
    #[arg(long, help_heading = HEADING)]
    strict: bool,
    #[command(flatten)]
    optics: OpticsArgs,
    #[command(flatten)]
    rules: RuleArgs,
    /// Those of the instance, once it is loaded.
    #[arg(skip)]
    assumptions: OnceCell<Vec<Assumption>>,
    #[arg(skip)]
    handover: OnceCell<Handover>,
}

fn column(text: &str) -> Result<(ColumnRole, String), String> {
    let (role, heading) = text.split_once('=').ok_or("expected ROLE=HEADING, such as length=weight")?;
    let role = role.trim().parse().map_err(|error| format!("{error}"))?;
    Ok((role, heading.to_owned()))
}

fn column_help() -> String {
    let roles: Vec<_> = ColumnRole::ALL.iter().map(|role| role.name()).collect();
    format!(
        "What a table's column or a graph's attribute means, such as risks=\"Shared duct\" or \
         ignore=Notes. It may be repeated. Without a header the columns are 1, 2, 3 and so on\n\n[roles: \
         {}]",
        roles.join(", ")
    )
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Pattern {
    Uniform,
    Random,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum CostsBy {
    Hops,
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Links {
    OneWay,
    TwoWay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

impl InputArgs {
    pub(crate) fn gives_rules(&self) -> bool {
        self.rules.has_any()
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let others = [self.demands.as_deref(), self.risks.as_deref(), self.optics.file()];
        std::iter::once(&*self.input).chain(others.into_iter().flatten())
    }

    /// The input with any circuits, whose warnings are yet to be [printed](Self::announce).
    pub(crate) fn read(&self, circuits: Option<&Path>) -> Result<Loaded> {
        self.read_with(self.options().with_optional(circuits, ReadOptions::with_circuits_file))
    }

    /// More circuits for an input that has been read.
    pub(crate) fn read_circuits(&self, path: &Path, loaded: &Loaded) -> Result<Loaded> {
        read_circuits(path, loaded, &self.options()).map_err(refusal)
    }

    pub(crate) fn load(&self, circuits: Option<&Path>) -> Result<Instance> {
        Ok(self.finish(self.read(circuits)?))
    }

    /// As `load`, with the weights of the demands where their counts do not tell them.
    pub(crate) fn load_for_simulation(&self) -> Result<(Instance, Option<Vec<f64>>)> {
        let loaded = self.read_with(self.options().with_simulated_traffic(true))?;
        let weights = loaded.traffic_weights().map(<[f64]>::to_vec);
        Ok((self.finish(loaded), weights))
    }

    /// As `load`, for a command whose result means little without the demands.
    pub(crate) fn load_with_traffic(&self, circuits: Option<&Path>) -> Result<Loaded> {
        let loaded = self.read(circuits)?;
        if let Some(warning) = loaded.warnings().iter().find(|w| w.kind() == WarningKind::TrafficLeftOut) {
            return Err(CommandError::usage(with_flag(warning, warning.setting())));
        }
        self.announce(&loaded);
        if loaded.instance().demands().is_empty() {
            self.warn("there are no demands; add --traffic uniform, --traffic random or --demands FILE")?;
        }
        Ok(loaded)
    }

    /// As `load`, for a network that must be from GNPy's JSON.
    pub(crate) fn load_with_gnpy_topology(&self, circuits: Option<&Path>) -> Result<(Instance, Topology)> {
        let loaded = self.read(circuits)?;
        let Some(topology) = loaded.gnpy_topology().cloned() else {
            return Err(CommandError::usage(format!(
                "{} is read as {}, and the requests need the element names of a topology in GNPy's JSON; \
                 gnpy-convert-xls makes one of a workbook",
                self.input.display(),
                loaded.format()
            )));
        };
        Ok((self.finish(loaded), topology))
    }

    pub(crate) fn line_rate(&self) -> Option<f64> {
        self.line_rate
    }

    /// Prints a warning, which `--strict` makes an error.
    pub(crate) fn warn(&self, message: impl Display) -> Result<()> {
        if self.strict {
            return Err(CommandError::usage(format!("{message} (with --strict this warning is an error)")));
        }
        output::note(format!("warning: {message}"));
        Ok(())
    }

    /// Warns if `--csv` is given the name of a workbook.
    pub(crate) fn check_csv_name(&self, path: Option<&Path>) -> Result<()> {
        output::misnamed_csv(path).map_or(Ok(()), |message| self.warn(message))
    }

    /// Says what was assumed, and whether the traffic is generated.
    pub(crate) fn describe(&self, summary: &mut Summary) {
        if let Some(traffic) = self.traffic() {
            summary.line("traffic", format!("generated: {traffic}"));
        }
        summary.lines("assumed", self.assumptions.get().into_iter().flatten().map(in_words));
    }

    /// As `describe`, without what matters only to a planner.
    pub(crate) fn describe_for_an_audit(&self, summary: &mut Summary, more: impl Iterator<Item = String>) {
        let matters = |assumption: &&Assumption| {
            !matches!(
                assumption,
                Assumption::CostsByHops | Assumption::NoWavelengthLimit | Assumption::OneConnectionPerRow
            )
        };
        summary.lines(
            "assumed",
            self.assumptions.get().into_iter().flatten().filter(matters).map(in_words).chain(more),
        );
    }

    /// The warnings and assumptions of the loaded instance, for a report or a workbook.
    pub(crate) fn handover(&self) -> Handover {
        self.handover.get().cloned().unwrap_or_default()
    }

    fn read_with(&self, options: ReadOptions) -> Result<Loaded> {
        let is_uniform = matches!(self.traffic, Some(Pattern::Uniform));
        warn_if_idle(self.traffic_seed.is_some() && is_uniform, "--traffic-seed", "beside --traffic uniform");
        let is_too_fast = |&gbps: &f64| self.line_rate.is_some_and(|most| gbps > most);
        refuse_if(self.traffic_gbps.iter().any(is_too_fast), "--traffic-gbps exceeds --line-rate")?;
        let loaded = read_file_or_sample(&self.input, &self.optics.add_to(self.rules.add_to(options))?);
        loaded.map_err(refusal)
    }

    fn finish(&self, loaded: Loaded) -> Instance {
        self.announce(&loaded);
        loaded.into_instance()
    }

    /// Prints the warnings, and notes what is to be said later.
    pub(crate) fn announce(&self, loaded: &Loaded) {
        for warning in loaded.warnings() {
            output::note(format!("warning: {}", with_flag(warning, warning.setting())));
        }
        self.assumptions.get_or_init(|| loaded.assumptions().to_vec());
        self.handover.get_or_init(|| Handover::new().with_input(loaded));
    }

    pub(crate) fn gives_traffic(&self) -> bool {
        self.demands.is_some() || self.traffic.is_some()
    }

    fn traffic(&self) -> Option<Traffic> {
        self.traffic.map(|pattern| match pattern {
            Pattern::Uniform => Traffic::uniform(self.connections.unwrap_or(1)),
            Pattern::Random => {
                Traffic::random(self.connections.unwrap_or(1000), self.traffic_seed.unwrap_or(0))
            }
        })
    }

    fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new()
            .with_node_failures(self.node_failures)
            .with_bidirectional(self.bidirectional)
            .with_traffic_gbps(self.traffic_gbps.iter().copied())
            .with_included_statuses(self.include_status.iter().copied())
            .with_strict(self.strict)
            .with_optional(self.demands.as_ref(), ReadOptions::with_demands_file)
            .with_optional(self.risks.as_ref(), ReadOptions::with_risks_file)
            .with_optional(self.traffic(), ReadOptions::with_traffic)
            .with_optional(self.line_rate, ReadOptions::with_line_rate)
            .with_optional(self.wavelengths, ReadOptions::with_wavelengths)
            .with_optional(self.wavelength_capacity, ReadOptions::with_wavelength_capacity)
            .with_optional(self.costs.map(Costs::from), ReadOptions::with_costs)
            .with_optional(self.layer.as_ref(), ReadOptions::with_layer)
            .with_optional(self.links.map(|links| links == Links::OneWay), ReadOptions::with_one_way_links)
            .with_optional(self.decimal_mark.map(|mark| mark == Mark::Comma), ReadOptions::with_decimal_comma)
            .with_optional(self.channel_numbers, ReadOptions::with_channel_numbers)
            .with_optional(self.encoding.as_ref(), ReadOptions::with_encoding);
        if !self.risk_separators.is_empty() {
            options =
                options.with_risk_separators(self.risk_separators.iter().filter_map(|name| separator(name)));
        }
        for (role, heading) in &self.columns {
            options = options.with_column(*role, heading);
        }
        options
    }
}

impl From<CostsBy> for Costs {
    fn from(costs: CostsBy) -> Self {
        match costs {
            CostsBy::Hops => Self::Hops,
            CostsBy::Length => Self::Length,
        }
    }
}

pub(crate) fn read_text(path: &Path) -> Result<String> {
    std::fs::read_to_string(path)
        .map_err(|error| CommandError::usage(format!("cannot read {}: {error}", path.display())))
}

fn separator(name: &str) -> Option<String> {
    match name {
        "none" => None,
        "space" => Some(" ".to_owned()),
        // "and" parts names only as a word of its own.
        word if word.chars().all(char::is_alphabetic) => Some(format!(" {word} ")),
        sign => Some(sign.to_owned()),
    }
}

fn in_words(&assumption: &Assumption) -> String {
    let is_plain = matches!(assumption, Assumption::OneWayDemands | Assumption::TwoWayDemands);
    with_flag(assumption, (!is_plain).then(|| assumption.setting()))
}

pub(crate) fn refusal(error: ReadError) -> CommandError {
    CommandError::usage(with_flag(&error, error.setting()))
}

/// A message, and the flag that settles its matter.
fn with_flag(message: impl Display, setting: Option<Setting>) -> String {
    let flag = match setting {
        Some(Setting::DemandsFile) => "--demands",
        Some(Setting::Traffic) => "--traffic and --connections",
        Some(Setting::LineRate) => "--line-rate",
        Some(Setting::Costs) => "--costs",
        Some(Setting::Layer) => "--layer",
        Some(Setting::OneWayLinks) => "--links",
        Some(Setting::DecimalComma) => "--decimal-mark",
        Some(Setting::Encoding) => "--encoding",
        Some(Setting::Columns) => "--column",
        Some(Setting::RiskSeparators) => "--risk-separator",
        Some(Setting::RisksFile) => "--risks",
        Some(Setting::Wavelengths) => "--wavelengths",
        Some(Setting::WavelengthCapacity) => "--wavelength-capacity",
        Some(Setting::Bidirectional) => "--bidirectional",
        Some(Setting::Modes) => "--modes",
        Some(Setting::Grid) => "--grid",
        Some(Setting::GuardSlots) => "--guard-slots",
        Some(Setting::Reach) => "--reach",
        Some(Setting::Regenerators) => "--regenerators",
        Some(Setting::RegeneratorCost) => "--regenerator-cost",
        Some(Setting::TrafficGbps) => "--traffic-gbps",
        Some(Setting::ChannelNumbers) => "--channel-numbers",
        Some(Setting::IncludedStatuses) => "--include-status",
        Some(Setting::Circuits) => "`audit` and --keep",
        Some(Setting::Repair) => "`audit` and --repair",
        _ => return message.to_string(),
    };
    format!("{message}; see {flag}")
}
