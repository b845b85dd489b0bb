//! The study of all pairs of failures, for `availability` and `fail`.

use std::time::Duration;

use clap::ValueEnum;
use lightpath::front_end::WithOptional;
use lightpath::{
    DoubleFailureOptions, DoubleFailures, FailureAnalysis, FailureDefaults, Losses, Network, PairLoss,
};
use serde_json::{Value, json};

use crate::exit::Result;
use crate::progress::Monitor;
use crate::summary::{Summary, number};
use crate::table::{Table, rounded};
use crate::{args, output};

#[derive(Debug, clap::Args)]
pub(crate) struct PairArgs {
    /// The failures of which every two are played together
    #[arg(long, value_name = "OF", default_value = "links")]
    pairs: Paired,
    /// The length of each list of the worst [default: 10]
    #[arg(long, value_name = "N")]
    worst: Option<usize>,
    /// Stop playing pairs after this long
    #[arg(long, value_name = "SECONDS", value_parser = args::seconds)]
    time_limit: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Paired {
    Links,
    /// Links, risks, and nodes if they can fail
    All,
    None,
}

impl PairArgs {
    pub(crate) fn worst(&self) -> usize {
        self.worst.unwrap_or(10)
    }

    /// JSON has every connection, so its only lists of the worst are those of the pairs.
    pub(crate) fn warn_of_idle_flags(&self, is_json: bool) {
        let has_none = self.pairs == Paired::None;
        args::warn_if_idle(has_none && self.time_limit.is_some(), "--time-limit", "beside --pairs none");
        args::warn_if_idle(
            has_none && is_json && self.worst.is_some(),
            "--worst",
            "beside --pairs none with --json",
        );
    }

    /// With `defaults` it also ranks by expected loss. Ctrl-C ends it with what has been counted.
    pub(crate) fn study(
        &self,
        analysis: &FailureAnalysis<'_>,
        defaults: Option<FailureDefaults>,
    ) -> Result<Option<DoubleFailures>> {
        if self.pairs == Paired::None {
            return Ok(None);
        }
        let monitor = Monitor::start();
        let options = DoubleFailureOptions::new()
            .with_all_failures(self.pairs == Paired::All)
            .with_worst(self.worst())
            .with_budget(monitor.budget(self.time_limit))
            .with_optional(defaults, DoubleFailureOptions::with_expected_loss);
        let study = analysis.double_failures(&options)?;
        drop(monitor);
        if let Some(stop) = study.stopped {
            output::note(format!("warning: only the first {} pairs were played ({stop})", study.pairs));
        }
        Ok(Some(study))
    }
}

pub(crate) fn describe(study: &DoubleFailures, summary: &mut Summary) {
    let Losses { hit, unprotected, backup_cut, contested, .. } = study.losses;
    let stopped = if study.stopped.is_some() { ", and stopped before the rest" } else { "" };
    summary.line("double failures", format!("{} pairs{stopped}", study.pairs));
    summary.line("  hit", format!("{hit} connections, over all pairs"));
    let outcomes = [
        ("  survive", study.losses.survivors()),
        ("  backup cut", backup_cut),
        ("  no backup", unprotected),
        ("  lose a contest", contested),
    ];
    for (label, count) in outcomes.into_iter().filter(|_| hit > 0) {
        summary.line(label, format!("{count} ({:.2}%)", 100.0 * count as f64 / hit as f64));
    }
}

pub(crate) fn tables(study: &DoubleFailures, network: &Network) -> String {
    let (unit, mut text) = (study.unit.to_string(), String::new());
    let expected = format!("{unit} × minutes");
    let lists = [("traffic", &study.worst_by_traffic), ("expected loss", &study.worst_by_expected_loss)];
    for (measure, pairs) in lists {
        let mut figures = vec!["hit", "lost", "in contests", &unit];
        if pairs.iter().any(|pair| pair.minutes_a_year.is_some()) {
            figures.extend(["minutes a year", &expected]);
        }
        let mut table = Table::new(format!("The worst pairs by {measure}"), &["failure", "and"], &figures);
        for pair in pairs {
            let Losses { hit, contested, .. } = pair.losses;
            let counts = [hit, hit - pair.losses.survivors(), contested].map(|count| count.to_string());
            let times = [pair.minutes_a_year, pair.expected_loss()].into_iter().flatten().map(rounded);
            table.row(
                names(pair, network).into_iter().chain(counts).chain([number(pair.traffic)]).chain(times),
            );
        }
        text += &table.to_text();
    }
    text
}

pub(crate) fn to_json(study: &DoubleFailures, network: &Network) -> Value {
    let pair = |pair: &PairLoss| {
        let mut fields = counts(pair.losses);
        fields["failures"] = json!(names(pair, network));
        fields["traffic"] = json!(pair.traffic);
        fields["minutes_a_year"] = json!(pair.minutes_a_year);
        fields["expected_loss"] = json!(pair.expected_loss());
        fields
    };
    let mut fields = counts(study.losses);
    fields["pairs"] = json!(study.pairs);
    fields["survival"] = json!(study.losses.survival());
    fields["traffic_unit"] = json!(study.unit.to_string());
    fields["worst_by_traffic"] = study.worst_by_traffic.iter().map(pair).collect();
    fields["worst_by_expected_loss"] = study.worst_by_expected_loss.iter().map(pair).collect();
    fields["stopped"] = json!(study.stopped.map(|stop| stop.name()));
    fields
}

/// `lost` leaves the contests out, so that it does not depend on who comes first.
fn counts(losses: Losses) -> Value {
    let Losses { hit, unprotected, backup_cut, contested, .. } = losses;
    json!({"hit": hit, "lost": unprotected + backup_cut, "unprotected": unprotected, "backup_cut": backup_cut, "contested": contested})
}

fn names(pair: &PairLoss, network: &Network) -> [String; 2] {
    pair.failures.map(|failure| failure.name(network))
}
