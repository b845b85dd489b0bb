//! The report and the workbook, and the failure times behind their availability.

use std::path::{Path, PathBuf};

use lightpath::io::{plan_to_html_with, plan_to_xlsx};
use lightpath::limits::MAX_MAGNITUDE;
use lightpath::{FailureDefaults, Instance, Plan};

use crate::exit::Result;
use crate::input::InputArgs;

const HEADING: &str = "Failure times";

#[derive(Debug, clap::Args)]
pub(crate) struct HandoverArgs {
    /// Write a report: one HTML page with a map, on which links, ducts and nodes can be failed
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write a workbook: summary, lightpaths, blocked demands, fibres, nodes and availability
    #[arg(long, value_name = "FILE.xlsx")]
    xlsx: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) times: TimesArgs,
}

#[derive(Debug, clap::Args)]
pub(crate) struct TimesArgs {
    /// Cuts a year in 1,000 km, for links without `mttf_hours`
    #[arg(long, value_name = "N", default_value_t = FailureDefaults::new().cuts(), value_parser = positive, help_heading = HEADING)]
    cuts: f64,
    /// The time of a repair, for whatever has no `mttr_hours`
    #[arg(long, value_name = "HOURS", default_value_t = FailureDefaults::new().repair_hours(), value_parser = positive, help_heading = HEADING)]
    repair_hours: f64,
}

fn positive(text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|&number| number > 0.0 && number <= MAX_MAGNITUDE);
    number.ok_or_else(|| format!("expected a number above 0, up to {MAX_MAGNITUDE:e}"))
}

impl TimesArgs {
    pub(crate) fn defaults(&self) -> FailureDefaults {
        FailureDefaults::new().with_cuts(self.cuts).with_repair_hours(self.repair_hours)
    }
}

impl HandoverArgs {
    /// For a command that shows no availability but in these files.
    pub(crate) fn warn_of_unshown_times(&self) {
        let is_idle = self.destinations().next().is_none() && self.times.defaults() != FailureDefaults::new();
        crate::args::warn_if_idle(is_idle, "--cuts and --repair-hours", "without --report or --xlsx");
    }

    pub(crate) fn destinations(&self) -> impl Iterator<Item = &Path> {
        [&self.report, &self.xlsx].into_iter().filter_map(Option::as_deref)
    }

    /// Those that were asked for, with their contents.
    pub(crate) fn files(
        &self,
        input: &InputArgs,
        instance: &Instance,
        plan: &Plan,
    ) -> Result<Vec<(&Path, Vec<u8>)>> {
        let handover = input.handover().with_failure_defaults(self.times.defaults());
        let mut files = Vec::new();
        if let Some(path) = self.report.as_deref() {
            files.push((path, plan_to_html_with(instance, plan, &handover)?.into_bytes()));
        }
        if let Some(path) = self.xlsx.as_deref() {
            files.push((path, plan_to_xlsx(instance, plan, &handover)?));
        }
        Ok(files)
    }
}
