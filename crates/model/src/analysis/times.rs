//! How often each link, risk and node fails, and for how long.

use thiserror::Error;

use crate::limits::MAX_MAGNITUDE;
use crate::{Failure, FailureId, Network};

const HOURS_A_YEAR: f64 = 8760.0;
pub(super) const MINUTES_A_YEAR: f64 = 60.0 * HOURS_A_YEAR;
/// Nothing is up less often, so that odds stay finite.
const LEAST_UP: f64 = 1e-100;
/// The elements that a note names.
const NAMED: usize = 5;

/// What stands in for the failure and repair times that a network does not state.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
pub struct FailureDefaults {
    cuts: f64,
    repair_hours: f64,
}

impl Default for FailureDefaults {
    fn default() -> Self {
        Self { cuts: 2.0, repair_hours: 12.0 }
    }
}

impl FailureDefaults {
    /// Two cuts a year in 1,000 km, and 12 hours for a repair.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the cuts a year in 1,000 km, for links without `mttf_hours`.
    #[must_use]
    pub fn with_cuts(self, cuts: f64) -> Self {
        Self { cuts, ..self }
    }

    /// Sets the time of a repair, for whatever has no `mttr_hours`.
    #[must_use]
    pub fn with_repair_hours(self, repair_hours: f64) -> Self {
        Self { repair_hours, ..self }
    }

    /// The cuts a year in 1,000 km.
    pub fn cuts(self) -> f64 {
        self.cuts
    }

    /// The time of a repair.
    pub fn repair_hours(self) -> f64 {
        self.repair_hours
    }

    fn check(self) -> Result<(), TimesError> {
        for (setting, value) in [("cuts", self.cuts), ("repair_hours", self.repair_hours)] {
            if !(value > 0.0 && value <= MAX_MAGNITUDE) {
                return Err(TimesError::OutOfRange { setting, value });
            }
        }
        Ok(())
    }
}

/// Why the failures of a network have no probabilities.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
pub enum TimesError {
    /// Nothing says how often a link fails.
    #[error("link \"{link}\" has neither `mttf_hours` nor `length_km`, so nothing says how often it fails")]
    #[non_exhaustive]
    NoFailureRate {
        /// The name of the first such link.
        link: String,
    },
    /// One of the [`FailureDefaults`] is not a positive number.
    #[error("`{setting}` must be above 0 and at most {MAX_MAGNITUDE:e}, not {value}")]
    #[non_exhaustive]
    OutOfRange {
        /// Which.
        setting: &'static str,
        /// What it is.
        value: f64,
    },
}

/// One failure, in the long run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cycle {
    pub(super) up: f64,
    pub(super) down: f64,
    pub(super) repair_hours: f64,
}

impl Cycle {
    fn new(mttf_hours: f64, repair_hours: f64) -> Self {
        let up = (1.0 / (1.0 + repair_hours / mttf_hours)).max(LEAST_UP);
        Self { up, down: repair_hours / (mttf_hours + repair_hours), repair_hours }
    }

    pub(super) fn odds(self) -> f64 {
        self.down / self.up
    }
}

/// The share of time that each failure of a network lasts, and what had to be assumed for it.
#[derive(Clone, Debug, PartialEq)]
pub struct FailureTimes {
    network: Network,
    defaults: FailureDefaults,
    cycles: Vec<Cycle>,
    rated_by_length: Vec<FailureId>,
    repaired_by_default: Vec<FailureId>,
    never_failing: Vec<FailureId>,
}

impl FailureTimes {
    /// Takes the times that the network states, and the defaults for the rest. A risk or a node without
    /// `mttf_hours` never fails, and nor does any node of a network without node failures.
    ///
    /// # Errors
    /// If a link has neither `mttf_hours` nor a length, or a default is not positive.
    pub fn new(network: &Network, defaults: FailureDefaults) -> Result<Self, TimesError> {
        defaults.check()?;
        let mut times = Self {
            network: network.clone(),
            defaults,
            cycles: Vec::new(),
            rated_by_length: Vec::new(),
            repaired_by_default: Vec::new(),
            never_failing: Vec::new(),
        };
        for link in network.links() {
            let mttf_hours = match (link.mttf_hours(), link.length_km()) {
                (Some(hours), _) => hours,
                (None, Some(km)) => {
                    times.rated_by_length.push(FailureId::new(times.cycles.len()));
                    // A length may be -0.
                    HOURS_A_YEAR * 1000.0 / (defaults.cuts * km.abs())
                }
                (None, None) => return Err(TimesError::NoFailureRate { link: link.name().to_owned() }),
            };
            times.push(Some(mttf_hours), link.mttr_hours());
        }
        for risk in network.risks() {
            times.push(risk.mttf_hours(), risk.mttr_hours());
        }
        for node in network.nodes().iter().filter(|_| network.has_node_failures()) {
            times.push(node.mttf_hours(), node.mttr_hours());
        }
        Ok(times)
    }

    fn push(&mut self, mttf_hours: Option<f64>, mttr_hours: Option<f64>) {
        let id = FailureId::new(self.cycles.len());
        match (mttf_hours, mttr_hours) {
            (None, _) => self.never_failing.push(id),
            (Some(_), None) => self.repaired_by_default.push(id),
            (Some(_), Some(_)) => {}
        }
        let repair_hours = mttr_hours.unwrap_or(self.defaults.repair_hours);
        self.cycles.push(Cycle::new(mttf_hours.unwrap_or(f64::INFINITY), repair_hours));
    }

    /// The defaults that were used.
    pub fn defaults(&self) -> FailureDefaults {
        self.defaults
    }

    /// The share of time that something is down; 0 for what cannot fail.
    pub fn unavailability(&self, failure: Failure) -> f64 {
        self.network.failure_id(failure).map_or(0.0, |id| self.cycle(id).down)
    }

    /// The links whose time to failure comes from their length.
    pub fn rated_by_length(&self) -> &[FailureId] {
        &self.rated_by_length
    }

    /// The failures that take the default time to repair.
    pub fn repaired_by_default(&self) -> &[FailureId] {
        &self.repaired_by_default
    }

    /// The risks and nodes that never fail for want of a figure.
    pub fn never_failing(&self) -> &[FailureId] {
        &self.never_failing
    }

    /// All that was assumed, in a line for each matter.
    pub fn assumptions(&self) -> Vec<String> {
        let (network, FailureDefaults { cuts, repair_hours }) = (&self.network, self.defaults);
        let matters = [
            (&self.rated_by_length, format!("{cuts} cuts a year in 1,000 km, for want of `mttf_hours`")),
            (&self.repaired_by_default, format!("{repair_hours} hours to repair, for want of `mttr_hours`")),
            (&self.never_failing, "never failing, for want of `mttf_hours`".to_owned()),
        ];
        let mut notes = Vec::new();
        for (failures, what) in matters.into_iter().filter(|(failures, _)| !failures.is_empty()) {
            notes.push(format!("{what}: {}", self.in_words(failures)));
        }
        let rated_nodes = network.nodes().iter().filter(|node| node.mttf_hours().is_some()).count();
        if rated_nodes > 0 && !network.has_node_failures() {
            notes.push(format!(
                "no node fails without `node_failures`, though `mttf_hours` is stated for {rated_nodes}"
            ));
        }
        notes
    }

    fn in_words(&self, failures: &[FailureId]) -> String {
        if failures.iter().map(|id| id.index()).eq(0..self.network.link_count()) {
            return "every link".to_owned();
        }
        let names: Vec<_> = failures.iter().take(NAMED).map(|&id| self.network.failure_name(id)).collect();
        match failures.len() - names.len() {
            0 => names.join(", "),
            others => format!("{} and {others} more", names.join(", ")),
        }
    }

    #[inline]
    pub(super) fn cycle(&self, failure: FailureId) -> Cycle {
        self.cycles[failure.index()]
    }
}
