//! The failures that a connection's `mcfp` lets it leave unprotected.

use lightpath_model::{FailureId, Network};
use smallvec::SmallVec;

/// Failures that drop a connection, so that they switch no backup on.
#[derive(Clone, Debug, Default)]
pub(super) struct Exposure {
    pub(super) failures: SmallVec<[FailureId; 4]>,
    weight: f64,
}

impl Exposure {
    /// Adds a failure, unless that would pass the `allowed` weight.
    pub(super) fn with(&self, network: &Network, failure: FailureId, allowed: f64) -> Option<Self> {
        let weight = self.weight + network.failure_weight(failure);
        (weight <= allowed)
            .then(|| Self { failures: self.failures.iter().copied().chain([failure]).collect(), weight })
    }

    /// Every way to add some of `failures` within the allowed weight, but for adding none.
    ///
    /// If there are more than `most`, one way stands for all: it adds each failure that fits alone, and counts
    /// none of their weight. No backup is dearer for that, so a bound stays valid.
    pub(super) fn widenings(
        &self,
        network: &Network,
        failures: &[FailureId],
        allowed: f64,
        most: usize,
    ) -> Vec<Self> {
        let mut ways: Vec<Self> = Vec::new();
        for &failure in failures {
            let wider: Vec<Self> = [self]
                .into_iter()
                .chain(&ways)
                .filter_map(|way| way.with(network, failure, allowed))
                .collect();
            ways.extend(wider);
            if ways.len() > most {
                let mut all = self.clone();
                all.failures
                    .extend(failures.iter().copied().filter(|&f| self.with(network, f, allowed).is_some()));
                return vec![all];
            }
        }
        ways
    }

    /// Replaces the contents of `served` by those of `hits` that the backup has to serve.
    pub(super) fn leave(&self, hits: &[FailureId], served: &mut Vec<FailureId>) {
        served.clear();
        served.extend(hits.iter().filter(|failure| !self.failures.contains(failure)));
    }
}
