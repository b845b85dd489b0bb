//! Studies as a table, JSON, CSV and a chart.

use std::path::{Path, PathBuf};

use lightpath::sim::{Study, chart};

use crate::exit::{Result, Status};
use crate::summary::Summary;
use crate::{batch, output};

#[derive(Debug, clap::Args)]
pub(super) struct ReportArgs {
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
    /// Also write the table to this file; `-` prints it in place of the table
    #[arg(long, value_name = "FILE")]
    pub(super) csv: Option<PathBuf>,
    /// Also draw blocking against load in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// The study of one algorithm.
pub(super) struct StudyResult {
    pub(super) study: Study,
    pub(super) found: Option<FoundLoad>,
}

/// The load at a wanted blocking.
pub(super) struct FoundLoad {
    pub(super) blocking: f64,
    pub(super) load: f64,
    pub(super) interval: [f64; 2],
}

impl ReportArgs {
    fn destinations(&self) -> impl Iterator<Item = &Path> {
        [self.csv.as_deref(), self.svg.as_deref(), self.json.then_some(Path::new("-"))].into_iter().flatten()
    }

    pub(super) fn check<'a>(&'a self, inputs: impl Iterator<Item = &'a Path>) -> Result<()> {
        output::check_destinations(self.destinations(), inputs)
    }

    pub(super) fn write(&self, summary: &Summary, results: &[StudyResult]) -> Result<Status> {
        let svg = self.svg.as_deref().map(|path| (path, chart(results.iter().map(|result| &result.study))));
        batch::write(svg.into_iter().chain(self.csv.as_deref().map(|path| (path, csv(results)))).collect())?;
        if self.json {
            output::print(json(results))?;
        } else if !self.destinations().any(output::is_stdout) {
            output::print(format!("{summary}{}", tables(results)))?;
        }
        Ok(Status::Done)
    }
}

fn tables(results: &[StudyResult]) -> String {
    let mut text = String::new();
    for StudyResult { study, found } in results {
        let heading = if results.len() > 1 { format!("{}\n", study.label()) } else { String::new() };
        text += &format!("\n{heading}{study}");
        if let Some(FoundLoad { blocking, load, interval: [low, high] }) = found {
            text += &format!("\nthe blocking is {blocking} at {load:.2} Erlang ({low:.2} to {high:.2})\n");
        }
    }
    text
}

/// Several studies get a last column with their labels.
fn csv(results: &[StudyResult]) -> String {
    if let [only] = results {
        return only.study.to_csv();
    }
    let mut text = String::new();
    for StudyResult { study, .. } in results {
        let (table, label) = (study.to_csv(), format!("\"{}\"", study.label()));
        for (position, line) in table.lines().enumerate().skip(usize::from(!text.is_empty())) {
            text += &format!("{line},{}\n", if position == 0 { "algorithm" } else { &label });
        }
    }
    text
}

/// One study, or several under `studies`.
fn json(results: &[StudyResult]) -> String {
    let object = |StudyResult { study, found }: &StudyResult| {
        let text = study.to_json();
        let fields = text.trim_end().strip_suffix('}').unwrap_or_default();
        match found {
            Some(FoundLoad { blocking, load, interval: [low, high] }) => format!(
                r#"{fields},"load_at":{{"blocking":{blocking},"load":{load},"load_interval":[{low},{high}]}}}}"#
            ),
            None => format!("{fields}}}"),
        }
    };
    match results {
        [only] => object(only) + "\n",
        _ => format!("{{\"studies\":[{}]}}\n", results.iter().map(object).collect::<Vec<_>>().join(",")),
    }
}
