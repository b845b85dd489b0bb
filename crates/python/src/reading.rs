//! `read`: a file, a sample or some bytes, with the reader's options.

use std::path::PathBuf;

use lightpath::Grid;
use lightpath::front_end::{WithOptional, read_file_or_sample};
use lightpath::io::{ColumnRole, Costs, Loaded, ModeSet, ReadOptions, Status, Traffic, parse_instance};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::Result;
use crate::hint::with_keyword;
use crate::instance::PyInstance;
use crate::job::Job;
use crate::keywords::Keywords;

/// A file, by its content or its path.
#[derive(FromPyObject)]
pub(crate) enum File {
    Content(PyBackedBytes),
    Path(PathBuf),
}

#[pyfunction]
pub(crate) fn read(source: File, keywords: Keywords<'_>) -> Result<PyInstance> {
    let options = read_options(&keywords)?;
    let load = move || match source {
        File::Content(bytes) => Ok(parse_instance(&bytes, &options)?),
        File::Path(path) => Ok(read_file_or_sample(&path, &options)?),
    };
    let read = Job::default().run(keywords.py(), load).map(from_loaded)?;
    // An instance that is changed goes through its JSON, which has no weights.
    Ok(PyInstance { weights: keywords.get("weights")?.or(read.weights), ..read })
}

fn from_loaded(loaded: Loaded) -> PyInstance {
    let warnings = loaded.warnings().iter().map(|warning| with_keyword(warning, warning.setting()));
    let traffic = loaded.generated_traffic().map(|traffic| format!("generated traffic: {traffic}"));
    PyInstance {
        warnings: warnings.collect(),
        assumptions: traffic
            .into_iter()
            .chain(loaded.assumptions().iter().map(ToString::to_string))
            .collect(),
        weights: loaded.traffic_weights().map(<[f64]>::to_vec),
        instance: loaded.instance().clone().into(),
        origin: Some(loaded.into()),
    }
}

pub(crate) fn read_options(keywords: &Keywords<'_>) -> Result<ReadOptions> {
    let mut options = ReadOptions::new();
    options = keywords.apply("wavelengths", options, ReadOptions::with_wavelengths)?;
    options = keywords.apply("wavelength_capacity", options, ReadOptions::with_wavelength_capacity)?;
    options = keywords.apply("node_failures", options, ReadOptions::with_node_failures)?;
    options = keywords.apply("bidirectional", options, ReadOptions::with_bidirectional)?;
    options = keywords.apply("strict", options, ReadOptions::with_strict)?;
    let costs = keywords.choose("costs", &[("hops", Costs::Hops), ("length", Costs::Length)])?;
    options = options.with_optional(costs, ReadOptions::with_costs);
    options = keywords.apply("risks", options, |options, file| match file {
        File::Content(bytes) => options.with_risks_bytes(bytes),
        File::Path(path) => options.with_risks_file(path),
    })?;
    with_optics(keywords, with_traffic(keywords, with_layout(keywords, options)?)?)
}

/// What the file leaves open.
fn with_layout(keywords: &Keywords<'_>, mut options: ReadOptions) -> Result<ReadOptions> {
    options = keywords.apply::<_, String>("layer", options, ReadOptions::with_layer)?;
    options = keywords.apply::<_, String>("encoding", options, ReadOptions::with_encoding)?;
    options = keywords.apply("one_way_links", options, ReadOptions::with_one_way_links)?;
    options = keywords.apply("decimal_comma", options, ReadOptions::with_decimal_comma)?;
    options =
        keywords.apply::<_, Vec<String>>("risk_separators", options, ReadOptions::with_risk_separators)?;
    options = options.with_optional(keywords.parse("channel_numbers")?, ReadOptions::with_channel_numbers);
    let statuses = keywords.get::<Vec<String>>("include_status")?.unwrap_or_default();
    let statuses: Vec<Status> =
        statuses.iter().map(|name| name.parse()).collect::<std::result::Result<_, _>>()?;
    options = options.with_included_statuses(statuses);
    for (role, heading) in keywords.get_or_default::<Vec<(String, String)>>("columns")? {
        options = options.with_column(role.parse::<ColumnRole>()?, heading);
    }
    Ok(options)
}

fn with_traffic(keywords: &Keywords<'_>, mut options: ReadOptions) -> Result<ReadOptions> {
    options = keywords.apply("simulated", options, ReadOptions::with_simulated_traffic)?;
    options = keywords.apply("line_rate", options, ReadOptions::with_line_rate)?;
    options = keywords.apply::<_, Vec<f64>>("traffic_gbps", options, ReadOptions::with_traffic_gbps)?;
    options = keywords.apply("demands", options, |options, file| match file {
        File::Content(bytes) => options.with_demands_bytes(bytes),
        File::Path(path) => options.with_demands_file(path),
    })?;
    let (connections, seed) = (keywords.get("connections")?, keywords.get_or_default("traffic_seed")?);
    let patterns = [
        ("uniform", Traffic::uniform(connections.unwrap_or(1))),
        ("random", Traffic::random(connections.unwrap_or(1000), seed)),
    ];
    Ok(options.with_optional(keywords.choose("traffic", &patterns)?, ReadOptions::with_traffic))
}

fn with_optics(keywords: &Keywords<'_>, mut options: ReadOptions) -> Result<ReadOptions> {
    options = keywords.apply("modes", options, |options, file| match file {
        File::Content(bytes) => options.with_modes_bytes(bytes),
        File::Path(path) => match path.to_string_lossy().parse::<ModeSet>() {
            Ok(set) if !path.is_file() => options.with_mode_set(set),
            _ => options.with_modes_file(path),
        },
    })?;
    options = keywords
        .apply("grid", options, |options, [thz, ghz]: [f64; 2]| options.with_grid(Grid::new(thz, ghz)))?;
    options = keywords.apply("guard_slots", options, ReadOptions::with_guard_slots)?;
    options = keywords.apply("reach_km", options, ReadOptions::with_reach_km)?;
    options = keywords.apply("max_hops", options, ReadOptions::with_max_hops)?;
    options = keywords.apply("max_km", options, ReadOptions::with_max_km)?;
    options = keywords.apply("max_latency_ms", options, ReadOptions::with_max_latency_ms)?;
    options = keywords.apply("regenerator_cost", options, ReadOptions::with_regenerator_cost)?;
    if keywords.get_or_default("regenerators_everywhere")? {
        options = options.with_regenerators_everywhere();
    }
    keywords.apply::<_, Vec<String>>("regenerators", options, ReadOptions::with_regenerators_at)
}
