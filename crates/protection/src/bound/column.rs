//! One way to carry a connection, as the loads that it adds.

use lightpath_model::{Connection, FailureId, Route};
use smallvec::SmallVec;

use super::relaxation::Relaxation;

/// A backup's load on a span under a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim {
    pub(super) span: u32,
    /// The position in tables by span and scenario.
    pub(super) cell: u32,
}

/// Both lists are in ascending order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Column {
    pub(super) working: SmallVec<[u32; 8]>,
    pub(super) claims: Vec<Claim>,
}

impl Column {
    pub(super) fn unprotected(relaxation: &Relaxation<'_>, working: &Route) -> Self {
        let mut working: SmallVec<_> = working.fibres().iter().map(|&f| relaxation.span(f) as u32).collect();
        working.sort_unstable();
        Self { working, claims: Vec::new() }
    }

    /// A working route, and the backup that each failure on it switches on.
    pub(super) fn protected<'r>(
        relaxation: &Relaxation<'_>,
        working: &Route,
        backups: impl IntoIterator<Item = (FailureId, &'r Route)>,
    ) -> Self {
        let mut column = Self::unprotected(relaxation, working);
        let scenarios = relaxation.scenarios();
        for (failure, backup) in backups.into_iter().take(scenarios) {
            let scenario = if relaxation.shares() { failure.index() } else { 0 };
            let spans = backup.fibres().iter().map(|&fibre| relaxation.span(fibre));
            let claim = |span| Claim { span: span as u32, cell: (span * scenarios + scenario) as u32 };
            column.claims.extend(spans.map(claim));
        }
        column.claims.sort_unstable();
        column
    }

    pub(super) fn of(relaxation: &Relaxation<'_>, connection: &Connection, protected: bool) -> Self {
        let (working, mut hits) = (connection.working().route(), Vec::new());
        if protected {
            relaxation.network.failures_hitting(working, &mut hits);
        }
        let backup = |&failure: &FailureId| {
            Some((failure, connection.backups()[connection.backup_under(failure)?].lightpath().route()))
        };
        Self::protected(relaxation, working, hits.iter().filter_map(backup))
    }
}

/// Replaces the contents of `changes` by what only one of two ascending lists has, and whether that is
/// the list `new`.
pub(super) fn difference<T: Copy + Ord>(mut old: &[T], mut new: &[T], changes: &mut Vec<(T, bool)>) {
    changes.clear();
    while let (Some(&a), Some(&b)) = (old.first(), new.first()) {
        if a != b {
            changes.push((a.min(b), b < a));
        }
        old = &old[usize::from(a <= b)..];
        new = &new[usize::from(b <= a)..];
    }
    changes.extend(old.iter().map(|&item| (item, false)).chain(new.iter().map(|&item| (item, true))));
}
