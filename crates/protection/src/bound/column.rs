//! One way to carry a connection, as the loads that it adds.

use lightpath_model::{Connection, FailureId, Lightpath, Route};
use smallvec::SmallVec;

use super::relaxation::{Relaxation, Traffic};

/// The bits of a [`Usage`] that hold its amount.
const AMOUNT_BITS: u32 = 13;

/// A resource, and the slots or regenerators that a lightpath takes of it. They sort by their resources.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Usage(u32);

impl Usage {
    fn new(resource: usize, amount: usize) -> Self {
        Self((resource << AMOUNT_BITS | amount.min((1 << AMOUNT_BITS) - 1)) as u32)
    }

    #[inline]
    pub(super) fn resource(self) -> usize {
        (self.0 >> AMOUNT_BITS) as usize
    }

    #[inline]
    pub(super) fn amount(self) -> f64 {
        (self.0 % (1 << AMOUNT_BITS)).into()
    }

    /// What becomes of a factor that one slot brings.
    #[inline]
    pub(super) fn raise(self, factor: f64) -> f64 {
        if self.amount() == 1.0 { factor } else { factor.powi(self.amount() as i32) }
    }
}

/// A resource that the backups take, and its stretch of the column's scenarios.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct SpareResource {
    usage: Usage,
    start: u32,
    end: u32,
}

/// Every list is in ascending order.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Column {
    pub(super) route: Route,
    /// What is always on: the working path, and a dedicated backup where others are shared.
    pub(super) working: SmallVec<[Usage; 8]>,
    /// The largest amount of any resource.
    pub(super) widest: f64,
    spare: Vec<SpareResource>,
    /// The scenarios that switch each spare resource on. With one backup, all resources share one stretch.
    scenarios: Vec<u32>,
}

impl Column {
    /// A working path, and the backup that each failure on it switches on. The failures ascend.
    pub(super) fn new<'r>(
        relaxation: &Relaxation<'_>,
        traffic: &Traffic<'_>,
        path: &Lightpath,
        backups: impl IntoIterator<Item = (FailureId, &'r Lightpath)>,
    ) -> Self {
        let scenario = |failure: FailureId| if relaxation.shares() { failure.index() as u32 } else { 0 };
        // A dedicated backup is on once, however many failures it serves.
        let backups: SmallVec<[_; 16]> =
            backups.into_iter().take(if traffic.shares { usize::MAX } else { 1 }).collect();
        let (mut working, mut spare, mut scenarios) = (usages(relaxation, path), Vec::new(), Vec::new());
        if relaxation.shares() && !traffic.shares {
            working.extend(backups.iter().flat_map(|(_, backup)| usages(relaxation, backup)));
            working.sort_unstable();
        } else if let Some(&(_, first)) = backups.first()
            && backups.iter().all(|&(_, backup)| std::ptr::eq(backup, first) || backup == first)
        {
            scenarios.extend(backups.iter().map(|&(failure, _)| scenario(failure)));
            let end = scenarios.len() as u32;
            spare.extend(usages(relaxation, first).into_iter().map(|usage| SpareResource {
                usage,
                start: 0,
                end,
            }));
        } else {
            let mut cells = Vec::new();
            for &(failure, backup) in &backups {
                cells.extend(usages(relaxation, backup).into_iter().map(|usage| (usage, scenario(failure))));
            }
            cells.sort_unstable();
            for of_one_resource in cells.chunk_by(|a, b| a.0 == b.0) {
                let start = scenarios.len() as u32;
                scenarios.extend(of_one_resource.iter().map(|&(_, scenario)| scenario));
                spare.push(SpareResource { usage: of_one_resource[0].0, start, end: scenarios.len() as u32 });
            }
        }
        let all = working.iter().chain(spare.iter().map(|spare| &spare.usage));
        let widest = all.map(|usage| usage.amount()).fold(1.0, f64::max);
        Self { route: path.route().clone(), working, widest, spare, scenarios }
    }

    /// A connection's own column, or that of its working path alone if its backups do not count.
    pub(super) fn of(relaxation: &Relaxation<'_>, traffic: &Traffic<'_>, connection: &Connection) -> Self {
        let mut hits = Vec::new();
        if traffic.is_protected() {
            relaxation.network.failures_hitting(connection.working().route(), &mut hits);
        }
        let backup = |&failure: &FailureId| {
            Some((failure, connection.backups()[connection.backup_under(failure)?].lightpath()))
        };
        Self::new(relaxation, traffic, connection.working(), hits.iter().filter_map(backup))
    }

    /// What the backups take of each resource, with the scenarios that switch it on.
    #[inline]
    pub(super) fn spare(&self) -> impl Iterator<Item = (Usage, &[u32])> {
        self.spare.iter().map(|own| (own.usage, &self.scenarios[own.start as usize..own.end as usize]))
    }

    /// The loads that it adds to.
    pub(super) fn size(&self) -> usize {
        self.working.len() + self.spare().map(|(_, scenarios)| scenarios.len()).sum::<usize>()
    }

    /// Calls `visit` with each resource on which the backups of two columns differ, the scenarios that only this
    /// one has there, and those that only `other` has.
    #[inline]
    pub(super) fn compare_spare(&self, other: &Self, mut visit: impl FnMut(Usage, &[u32], &[u32])) {
        let mut others = other.spare().peekable();
        let (mut difference, mut compared): (_, (&[u32], &[u32])) =
            (Difference::between(&[], &[]), (&[], &[]));
        for (resource, own) in self.spare() {
            while let Some((earlier, scenarios)) = others.next_if(|&(next, _)| next < resource) {
                visit(earlier, &[], scenarios);
            }
            let Some((_, theirs)) = others.next_if(|&(next, _)| next == resource) else {
                visit(resource, own, &[]);
                continue;
            };
            if !(std::ptr::eq(own, compared.0) && std::ptr::eq(theirs, compared.1)) {
                (difference, compared) = (Difference::between(own, theirs), (own, theirs));
            }
            if !(difference.lost.is_empty() && difference.gained.is_empty()) {
                visit(resource, &difference.lost, &difference.gained);
            }
        }
        for (later, scenarios) in others {
            visit(later, &[], scenarios);
        }
    }
}

fn usages(relaxation: &Relaxation<'_>, path: &Lightpath) -> SmallVec<[Usage; 8]> {
    let mut usages = SmallVec::<[Usage; 8]>::new();
    for segment in path.segments() {
        usages.extend(
            segment
                .fibres()
                .iter()
                .map(|&fibre| Usage::new(relaxation.resource(fibre), segment.tuning().slots())),
        );
    }
    let sites = path.regenerators(relaxation.network).filter_map(|node| relaxation.resource_of_node(node));
    usages.extend(sites.map(|resource| Usage::new(resource, 1)));
    usages.sort_unstable();
    usages
}

/// What only the old one of two ascending lists has, and what only the new one has.
#[derive(Debug)]
pub(super) struct Difference<T> {
    pub(super) lost: SmallVec<[T; 24]>,
    pub(super) gained: SmallVec<[T; 24]>,
}

impl<T: Copy + Ord> Difference<T> {
    pub(super) fn between(mut old: &[T], mut new: &[T]) -> Self {
        let mut difference = Self { lost: SmallVec::new(), gained: SmallVec::new() };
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
