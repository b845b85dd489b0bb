//! The instance that a command works on.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use lightpath::io::{
    Costs, Loaded, ReadOptions, Setting, Traffic, WarningKind, instance_to_json, parse_instance,
    read_instance,
};
use lightpath::{Instance, samples};

use crate::exit::Failure;
use crate::output;
use crate::summary::Summary;

const HEADING: &str = "Input";

#[derive(Debug, clap::Args)]
pub(crate) struct InputArgs {
    /// A network file, or the built-in sample `nsfnet`. The format is told by the content: Lightpath's
    /// JSON, SNDlib, GML, GraphML, node-link JSON, Net2Plan, GNPy, CSV or xlsx
    input: PathBuf,
    /// Wavelengths per fibre, in place of the file's
    #[arg(long, value_name = "N", help_heading = HEADING)]
    wavelengths: Option<usize>,
    /// Take the demands from this second file
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    demands: Option<PathBuf>,
    /// The Gbit/s of one connection [default: 100; traffic without a unit counts connections]
    #[arg(long, value_name = "GBPS", help_heading = HEADING)]
    line_rate: Option<f64>,
    /// Generate the demands: between all pairs of nodes, or between random ones
    #[arg(long, conflicts_with = "demands", help_heading = HEADING)]
    traffic: Option<Pattern>,
    /// Generated connections: for each pair if uniform [default: 1], in all if random [default: 1000]
    #[arg(long, value_name = "N", requires = "traffic", help_heading = HEADING)]
    connections: Option<u32>,
    /// The seed of random traffic
    #[arg(long, value_name = "N", default_value_t = 0, requires = "traffic", help_heading = HEADING)]
    traffic_seed: u64,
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
    /// The code page of text that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<String>,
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
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&*self.input).chain(self.demands.as_deref())
    }

    pub(crate) fn load(&self) -> Result<Instance, Failure> {
        self.finish(self.read()?)
    }

    /// As `load`, for a command whose result means little without the demands.
    pub(crate) fn load_with_traffic(&self) -> Result<Instance, Failure> {
        let loaded = self.read()?;
        if let Some(warning) = loaded.warnings().iter().find(|w| w.kind() == WarningKind::TrafficLeftOut) {
            return Err(Failure::usage(with_flag(warning, warning.setting())));
        }
        let instance = self.finish(loaded)?;
        if instance.demands().is_empty() {
            output::note(
                "warning: there are no demands; add --traffic uniform, --traffic random or --demands FILE",
            );
        }
        Ok(instance)
    }

    /// Says so if the traffic is generated.
    pub(crate) fn describe(&self, summary: &mut Summary) {
        if let Some(traffic) = self.traffic() {
            summary.line("traffic", format!("generated: {traffic}"));
        }
    }

    fn read(&self) -> Result<Loaded, Failure> {
        let sample = self.input.to_str().filter(|_| !self.input.is_file()).and_then(samples::by_name);
        // A sample goes through its file form, so that every flag applies to it.
        let loaded = match sample {
            Some(instance) => parse_instance(instance_to_json(&instance).as_bytes(), &self.options()),
            None => read_instance(&self.input, &self.options()),
        };
        loaded.map_err(|error| Failure::usage(with_flag(&error, error.setting())))
    }

    fn finish(&self, loaded: Loaded) -> Result<Instance, Failure> {
        for warning in loaded.warnings() {
            output::note(format!("warning: {}", with_flag(warning, warning.setting())));
        }
        let instance = loaded.into_instance();
        match self.wavelengths {
            Some(count) => Ok(instance.with_network(instance.network().with_wavelengths(count)?)?),
            None => Ok(instance),
        }
    }

    fn traffic(&self) -> Option<Traffic> {
        self.traffic.map(|pattern| match pattern {
            Pattern::Uniform => Traffic::uniform(self.connections.unwrap_or(1)),
            Pattern::Random => Traffic::random(self.connections.unwrap_or(1000), self.traffic_seed),
        })
    }

    fn options(&self) -> ReadOptions {
        let costs = self.costs.map(|costs| match costs {
            CostsBy::Hops => Costs::Hops,
            CostsBy::Length => Costs::Length,
        });
        let (one_way, comma) = (
            self.links.map(|links| links == Links::OneWay),
            self.decimal_mark.map(|mark| mark == Mark::Comma),
        );
        let mut options =
            ReadOptions::new().with_node_failures(self.node_failures).with_bidirectional(self.bidirectional);
        options = self.demands.iter().fold(options, ReadOptions::with_demands_file);
        options = self.traffic().into_iter().fold(options, ReadOptions::with_traffic);
        options = self.line_rate.into_iter().fold(options, ReadOptions::with_line_rate);
        options = costs.into_iter().fold(options, ReadOptions::with_costs);
        options = self.layer.iter().fold(options, ReadOptions::with_layer);
        options = one_way.into_iter().fold(options, ReadOptions::with_one_way_links);
        options = comma.into_iter().fold(options, ReadOptions::with_decimal_comma);
        self.encoding.iter().fold(options, ReadOptions::with_encoding)
    }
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
        _ => return message.to_string(),
    };
    format!("{message}; see {flag}")
}
