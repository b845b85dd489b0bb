//! Who competes with whom.
//!
//! Most spares hold one backup at a time, so all that matters of them is which backups exclude each other. The
//! others are *pools*: groomed channels, and the regenerators of a node. For those the loads matter.

use crate::FailureId;
use crate::analysis::index::{BackupId, PlanIndex, PlannedBackup};
use crate::analysis::spares::{Spare, Spares};

pub(super) struct Rivalry<'a> {
    pub(super) wide_spares: Vec<WideSpare<'a>>,
    by_backup: Vec<Rivals>,
}

#[derive(Default)]
pub(super) struct Rivals {
    /// The backups of other connections that cannot be on while this one is.
    pub(super) exclusive: Vec<BackupId>,
    /// The failures that switch any of those on, each with how many.
    pub(super) threats: Vec<(FailureId, u32)>,
    /// The positions of the pools that it claims, in ascending order.
    pub(super) wide_spares: Vec<usize>,
}

/// A spare that holds several backups at a time.
pub(super) struct WideSpare<'a> {
    pub(super) spare: &'a Spare,
    /// The failures that switch anything onto it, in ascending order, and how much each does by itself.
    pub(super) failures: Vec<FailureId>,
    pub(super) loads: Vec<u32>,
}

impl<'a> Rivalry<'a> {
    pub(super) fn new(index: &PlanIndex<'_>, spares: &'a Spares) -> Self {
        let (mut wide_spares, mut pool_of) = (Vec::new(), Vec::new());
        for spare in &spares.all {
            let is_pool = spare.claimants.iter().any(|&backup| index.backup(backup).rate <= spare.room / 2);
            pool_of.push(is_pool.then_some(wide_spares.len()));
            wide_spares.extend(is_pool.then(|| WideSpare::new(index, spare)));
        }
        let mut last_listed_for = vec![None; index.backups.len()];
        let mut counts = vec![0; index.network().failure_count()];
        let rivals_of = |(id, backup): (BackupId, &PlannedBackup<'_>)| {
            let mut rivals = Rivals::default();
            for &spare in spares.of(id) {
                if let Some(wide) = pool_of[spare as usize] {
                    rivals.wide_spares.push(wide);
                    continue;
                }
                for &other in &spares.all[spare as usize].claimants {
                    let is_new = last_listed_for[other as usize].replace(id) != Some(id);
                    if is_new && index.backup(other).connection != backup.connection {
                        rivals.exclusive.push(other);
                    }
                }
            }
            rivals.threats = threats(index, &rivals.exclusive, &mut counts);
            rivals
        };
        Self { by_backup: (0..).zip(&index.backups).map(rivals_of).collect(), wide_spares }
    }

    #[inline]
    pub(super) fn of(&self, backup: BackupId) -> &Rivals {
        &self.by_backup[backup as usize]
    }
}

/// `counts` is by failure, and all 0 before and after.
fn threats(index: &PlanIndex<'_>, rivals: &[BackupId], counts: &mut [u32]) -> Vec<(FailureId, u32)> {
    let mut failures = Vec::new();
    for &failure in rivals.iter().flat_map(|&rival| &index.backup(rival).triggers) {
        if counts[failure.index()] == 0 {
            failures.push(failure);
        }
        counts[failure.index()] += 1;
    }
    failures.iter().map(|&failure| (failure, std::mem::take(&mut counts[failure.index()]))).collect()
}

impl<'a> WideSpare<'a> {
    fn new(index: &PlanIndex<'_>, spare: &'a Spare) -> Self {
        let mut claims = Vec::new();
        for backup in spare.claimants.iter().map(|&backup| index.backup(backup)) {
            claims.extend(backup.triggers.iter().map(|&failure| (failure, backup.rate)));
        }
        claims.sort_unstable();
        let by_failure = claims.chunk_by(|a, b| a.0 == b.0);
        let (failures, loads) =
            by_failure.map(|same| (same[0].0, same.iter().map(|claim| claim.1).sum::<u32>())).unzip();
        Self { spare, failures, loads }
    }

    pub(super) fn load_under(&self, failure: FailureId) -> u32 {
        self.failures.binary_search(&failure).map_or(0, |position| self.loads[position])
    }
}
