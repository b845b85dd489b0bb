use lightpath_model::FailureId;

use crate::ReadOptions;

/// Which state of a plan GNPy gets, and in which of its modes. The default is the working state, with each
/// mode left to GNPy: it takes the best that is feasible within the segment's width.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub(super) failure: Option<FailureId>,
    pub(super) modes: Vec<(String, String)>,
    pub(super) line_rate: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { failure: None, modes: Vec::new(), line_rate: ReadOptions::DEFAULT_LINE_RATE }
    }
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the state under this failure: connections that it cuts are on their backups, or gone.
    #[must_use]
    pub fn with_failure(mut self, failure: FailureId) -> Self {
        self.failure = Some(failure);
        self
    }

    /// Has the segments in one of the network's modes checked in this mode of GNPy's transceiver.
    #[must_use]
    pub fn with_mode(mut self, ours: impl Into<String>, theirs: impl Into<String>) -> Self {
        self.modes.push((ours.into(), theirs.into()));
        self
    }

    /// Sets the Gbit/s of a connection whose demand has no bit rate. The default is 100.
    #[must_use]
    pub fn with_line_rate(mut self, gbps: f64) -> Self {
        self.line_rate = gbps;
        self
    }
}
