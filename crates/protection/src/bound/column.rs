//! One way to carry a connection, as the loads that it adds.

use lightpath_model::{Connection, FailureId, Route};
use smallvec::SmallVec;

use super::relaxation::Relaxation;

/// A span that the backups take, and its stretch of the column's scenarios.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct SpareSpan {
    span: u32,
    start: u32,
    end: u32,
}

/// Every list is in ascending order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Column {
    pub(super) route: Route,
    /// The spans of the working route.
    pub(super) working: SmallVec<[u32; 8]>,
    spare: Vec<SpareSpan>,
    /// The scenarios that switch each spare span on. With one backup, all spans share one stretch.
    scenarios: Vec<u32>,
}

impl Column {
    /// A working route, and the backup that each failure on it switches on. The failures ascend.
    pub(super) fn new<'r>(
        relaxation: &Relaxation<'_>,
        route: &Route,
        backups: impl IntoIterator<Item = (FailureId, &'r Route)>,
    ) -> Self {
        let scenario = |failure: FailureId| if relaxation.shares() { failure.index() as u32 } else { 0 };
        // A dedicated backup is on once, however many failures it serves.
        let backups: SmallVec<[_; 16]> = backups.into_iter().take(relaxation.scenarios()).collect();
        let (mut spare, mut scenarios) = (Vec::new(), Vec::new());
        if let Some(&(_, first)) = backups.first()
            && backups.iter().all(|&(_, backup)| backup == first)
        {
            scenarios.extend(backups.iter().map(|&(failure, _)| scenario(failure)));
            let end = scenarios.len() as u32;
            spare.extend(spans(relaxation, first).into_iter().map(|span| SpareSpan { span, start: 0, end }));
        } else {
            let mut cells = Vec::new();
            for &(failure, backup) in &backups {
                cells.extend(spans(relaxation, backup).into_iter().map(|span| (span, scenario(failure))));
            }
            cells.sort_unstable();
            for of_one_span in cells.chunk_by(|a, b| a.0 == b.0) {
                let start = scenarios.len() as u32;
                scenarios.extend(of_one_span.iter().map(|&(_, scenario)| scenario));
                spare.push(SpareSpan { span: of_one_span[0].0, start, end: scenarios.len() as u32 });
            }
        }
        Self { route: route.clone(), working: spans(relaxation, route), spare, scenarios }
    }

    /// A connection's own column, or that of its working path alone.
    pub(super) fn of(relaxation: &Relaxation<'_>, connection: &Connection, with_backups: bool) -> Self {
        let (working, mut hits) = (connection.working().route(), Vec::new());
        if with_backups {
            relaxation.network.failures_hitting(working, &mut hits);
        }
        let backup = |&failure: &FailureId| {
            Some((failure, connection.backups()[connection.backup_under(failure)?].lightpath().route()))
        };
        Self::new(relaxation, working, hits.iter().filter_map(backup))
    }

    /// Each span of the backups, with the scenarios that switch it on.
    #[inline]
    pub(super) fn spare(&self) -> impl Iterator<Item = (usize, &[u32])> {
        self.spare
            .iter()
            .map(|own| (own.span as usize, &self.scenarios[own.start as usize..own.end as usize]))
    }

    /// The loads that it adds to.
    pub(super) fn size(&self) -> usize {
        self.working.len() + self.spare().map(|(_, scenarios)| scenarios.len()).sum::<usize>()
    }

    /// Calls `visit` with each span on which the backups of two columns differ, the scenarios that only this
    /// one has there, and those that only `other` has.
    #[inline]
    pub(super) fn compare_spare(&self, other: &Self, mut visit: impl FnMut(usize, &[u32], &[u32])) {
        let mut others = other.spare().peekable();
        let (mut difference, mut compared): (_, (&[u32], &[u32])) = (Difference::default(), (&[], &[]));
        for (span, own) in self.spare() {
            while let Some((earlier, scenarios)) = others.next_if(|&(next, _)| next < span) {
                visit(earlier, &[], scenarios);
            }
            let Some((_, theirs)) = others.next_if(|&(next, _)| next == span) else {
                visit(span, own, &[]);
                continue;
            };
            if !(std::ptr::eq(own, compared.0) && std::ptr::eq(theirs, compared.1)) {
                (difference, compared) = (Difference::between(own, theirs), (own, theirs));
            }
            if !(difference.lost.is_empty() && difference.gained.is_empty()) {
                visit(span, &difference.lost, &difference.gained);
            }
        }
        for (later, scenarios) in others {
            visit(later, &[], scenarios);
        }
    }
}

fn spans(relaxation: &Relaxation<'_>, route: &Route) -> SmallVec<[u32; 8]> {
    let mut spans: SmallVec<_> = route.fibres().iter().map(|&fibre| relaxation.span(fibre) as u32).collect();
    spans.sort_unstable();
    spans
}

/// What only the old one of two ascending lists has, and what only the new one has.
#[derive(Debug, Default)]
pub(super) struct Difference {
    pub(super) lost: SmallVec<[u32; 24]>,
    pub(super) gained: SmallVec<[u32; 24]>,
}

impl Difference {
    pub(super) fn between(mut old: &[u32], mut new: &[u32]) -> Self {
        let mut difference = Self::default();
        while let (Some(&a), Some(&b)) = (old.first(), new.first()) {
            if a < b {
                difference.lost.push(a);
            } else if b < a {
                difference.gained.push(b);
            }
            old = &old[usize::from(a <= b)..];
            new = &new[usize::from(b <= a)..];
        }
        difference.lost.extend_from_slice(old);
        difference.gained.extend_from_slice(new);
        difference
    }
}
