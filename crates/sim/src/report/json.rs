use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::study_key::StudyKey;
use crate::tally::Tally;
use crate::{Cause, Point, SimError, Study};

/// The second is for a study with a cause of blocking that the first does not know.
const FORMATS: [&str; 2] = ["lightpath-study/1", "lightpath-study/2"];

#[derive(Serialize, Deserialize)]
struct StudyFile {
    format: String,
    #[serde(flatten)]
    setting: StudyKey,
    complete: bool,
    planned_replications: u32,
    points: Vec<PointFile>,
}

/// The figures follow from the replications, so a reader works them out again.
#[derive(Serialize, Deserialize)]
struct PointFile {
    load: f64,
    requests: u64,
    blocked: u64,
    blocking: f64,
    blocking_interval: [f64; 2],
    blocked_by_cause: BTreeMap<String, u64>,
    working_hops: f64,
    backup_hops: f64,
    shared_hops: f64,
    backup_share: f64,
    excess_reliability: f64,
    seconds_per_request: f64,
    replications: Vec<Tally>,
    #[serde(flatten, skip_deserializing)]
    spectrum: SpectrumFigures,
}

#[derive(Default, Serialize)]
struct SpectrumFigures {
    bandwidth_blocking: f64,
    bandwidth_blocking_interval: [f64; 2],
    spectrum_use: f64,
    fragmentation: f64,
    mode_shares: BTreeMap<String, f64>,
    working_regenerators: f64,
    replanned: u64,
}

impl Study {
    /// The setting and the figures of each point as JSON, with the sums that a merge needs.
    pub fn to_json(&self) -> String {
        let describe = |point: &Point| PointFile {
            load: point.load(),
            requests: point.requests(),
            blocked: point.blocked(),
            blocking: point.blocking(),
            blocking_interval: point.blocking_interval(),
            blocked_by_cause: Cause::ALL
                .iter()
                .map(|&c| (c.name().to_owned(), point.blocked_by(c)))
                .collect(),
            working_hops: point.working_hops(),
            backup_hops: point.backup_hops(),
            shared_hops: point.shared_hops(),
            backup_share: point.backup_share(),
            excess_reliability: point.excess_reliability(),
            seconds_per_request: point.seconds_per_request(),
            replications: point.tallies.clone(),
            spectrum: SpectrumFigures {
                bandwidth_blocking: point.bandwidth_blocking(),
                bandwidth_blocking_interval: point.bandwidth_blocking_interval(),
                spectrum_use: point.spectrum_use(),
                fragmentation: point.fragmentation(),
                mode_shares: point
                    .mode_shares()
                    .into_iter()
                    .map(|(name, share)| (name.to_owned(), share))
                    .collect(),
                working_regenerators: point.working_regenerators(),
                replanned: point.replanned(),
            },
        };
        let mut tallies = self.points.iter().flat_map(|point| &point.tallies);
        let has_new_causes = tallies.any(|tally| tally.blocked_by_cause.len() > Cause::IN_FORMAT_1);
        let file = StudyFile {
            format: FORMATS[usize::from(has_new_causes)].to_owned(),
            setting: self.setting.clone(),
            complete: self.is_complete,
            planned_replications: self.planned_replications,
            points: self.points.iter().map(describe).collect(),
        };
        serde_json::to_string(&file).expect("plain data with text keys serialises") + "\n"
    }

    /// Reads what [`to_json`](Self::to_json) wrote.
    ///
    /// # Errors
    /// If the text is anything else, or its counts do not add up.
    pub fn from_json(text: &str) -> Result<Self, SimError> {
        let file: StudyFile =
            serde_json::from_str(text).map_err(|error| SimError::NotAStudy(error.into()))?;
        let refuse = |problem: String| Err(SimError::NotAStudy(problem.into()));
        if !FORMATS.contains(&file.format.as_str()) {
            return refuse(format!(
                "`format` is \"{}\", but must be \"{}\"",
                file.format,
                FORMATS.join("\" or \"")
            ));
        }
        let confidence = file.setting.confidence;
        if !(0.5..1.0).contains(&confidence) {
            return refuse(format!("`confidence` is {confidence}, but must be from 0.5 to below 1"));
        }
        let mut study = Self {
            setting: file.setting,
            points: Vec::new(),
            is_complete: file.complete,
            planned_replications: file.planned_replications,
        };
        for PointFile { load, requests, replications: tallies, seconds_per_request, .. } in file.points {
            let point = Point { load, confidence, tallies, seconds_per_request };
            let adds_up = point.tallies.iter().all(Tally::is_consistent) && point.requests() == requests;
            if !adds_up || requests == 0 || !(1e-9..=1e9).contains(&load) {
                return refuse(format!("the point at `load` {load} is not that of a run"));
            }
            study.add(point)?;
        }
        Ok(study)
    }
}
