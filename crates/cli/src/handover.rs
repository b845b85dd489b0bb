//! The report and the workbook, and the failure times behind their availability.

use std::path::{Path, PathBuf};

use lightpath::io::{Handover, audit_to_html, audit_to_xlsx, plan_to_html_with, plan_to_xlsx};
use lightpath::limits::MAX_MAGNITUDE;
use lightpath::{Audit, FailureDefaults, Instance, Plan};

use crate::exit::Result;

const HEADING: &str = "Failure times";

#[derive(Debug, clap::Args)]
pub(crate) struct HandoverArgs {
    /// Write a report: one HTML page with a map, on which links, ducts and nodes can be failed
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write a workbook: summary, lightpaths, fibres, nodes, availability, and what is blocked, wrong or to be done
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
    pub(crate) fn files(&self, handover: Handover, instance: &Instance, plan: &Plan) -> Result<Files<'_>> {
        let handover = handover.with_failure_defaults(self.times.defaults());
        self.made_by(
            || Ok(plan_to_html_with(instance, plan, &handover)?),
            || Ok(plan_to_xlsx(instance, plan, &handover)?),
        )
    }

    pub(crate) fn files_of_audit(&self, handover: Handover, audit: &Audit) -> Result<Files<'_>> {
        let handover = handover.with_failure_defaults(self.times.defaults());
        self.made_by(|| Ok(audit_to_html(audit, &handover)), || Ok(audit_to_xlsx(audit, &handover)?))
    }

    fn made_by(
        &self,
        report: impl FnOnce() -> Result<String>,
        workbook: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<Files<'_>> {
        let mut files = Vec::new();
        if let Some(path) = self.report.as_deref() {
            files.push((path, report()?.into_bytes()));
        }
        if let Some(path) = self.xlsx.as_deref() {
            files.push((path, workbook()?));
        }
        Ok(files)
    }
}

type Files<'a> = Vec<(&'a Path, Vec<u8>)>;
