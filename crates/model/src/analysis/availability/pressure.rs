use crate::FailureId;
use crate::analysis::index::PlanIndex;
use crate::analysis::spares::{SpareId, Spares};

/// What each failure by itself switches onto each spare.
pub(super) struct Pressure(Vec<Loads>);

/// For one spare: the failures that switch anything onto it, in ascending order, and how much each does.
#[derive(Default)]
pub(super) struct Loads {
    pub(super) failures: Vec<FailureId>,
    pub(super) units: Vec<u32>,
}

impl Pressure {
    pub(super) fn new(index: &PlanIndex<'_>, spares: &Spares) -> Self {
        let mut units = vec![0; index.network().failure_count()];
        let mut by_spare = Vec::with_capacity(spares.all.len());
        for spare in &spares.all {
            let mut failures = Vec::new();
            for backup in spare.claimants.iter().map(|&backup| index.backup(backup)) {
                for &failure in &backup.triggers {
                    if units[failure.index()] == 0 {
                        failures.push(failure);
                    }
                    units[failure.index()] += backup.rate;
                }
            }
            failures.sort_unstable();
            let units = failures.iter().map(|failure| std::mem::take(&mut units[failure.index()])).collect();
            by_spare.push(Loads { failures, units });
        }
        Self(by_spare)
    }

    #[inline]
    pub(super) fn on(&self, spare: SpareId) -> &Loads {
        &self.0[spare as usize]
    }
}

impl Loads {
    pub(super) fn under(&self, failure: FailureId) -> u32 {
        self.failures.binary_search(&failure).map_or(0, |position| self.units[position])
    }
}
