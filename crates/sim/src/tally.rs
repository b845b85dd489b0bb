use std::fmt;

use lightpath_model::BlockReason;
use lightpath_protection::online::LiveConnection;
use serde::{Deserialize, Serialize};

use crate::layout::Ticket;

/// Why a request was lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Cause {
    /// The live network refused it.
    Refused(BlockReason),
    /// It came while another request waited in the buffer.
    BufferFull,
}

impl Cause {
    /// Every cause.
    pub const ALL: &[Self] = &[
        Self::Refused(BlockReason::NoRoute),
        Self::Refused(BlockReason::NoDisjointPair),
        Self::Refused(BlockReason::NoWavelength),
        Self::Refused(BlockReason::NotFound),
        Self::BufferFull,
    ];

    /// Its name in reports.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Refused(reason) => reason.name(),
            Self::BufferFull => "buffer-full",
        }
    }

    /// Its position in [`ALL`](Self::ALL).
    #[inline]
    pub(crate) fn position(self) -> usize {
        match self {
            Self::Refused(BlockReason::NoRoute) => 0,
            Self::Refused(BlockReason::NoDisjointPair) => 1,
            Self::Refused(BlockReason::NoWavelength) => 2,
            Self::Refused(_) => 3,
            Self::BufferFull => 4,
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The sums of one replication.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) seed: u64,
    pub(crate) index: u32,
    /// The requests and the blocked ones of each stretch of the run.
    pub(crate) batches: Vec<[u64; 2]>,
    pub(crate) blocked_by_cause: Vec<u64>,
    pub(crate) with_backup: u64,
    pub(crate) working_hops: u64,
    pub(crate) backup_hops: u64,
    pub(crate) shared_hops: u64,
    pub(crate) excess_reliability: f64,
}

impl Tally {
    pub(crate) fn new(seed: u64, index: u32, batches: u64) -> Self {
        let (batches, blocked_by_cause) = (vec![[0; 2]; batches as usize], vec![0; Cause::ALL.len()]);
        Self { seed, index, batches, blocked_by_cause, ..Self::default() }
    }

    #[inline]
    pub(crate) fn serve(&mut self, ticket: Ticket, connection: &LiveConnection) {
        let Some(batch) = ticket.batch else { return };
        self.batches[batch][0] += 1;
        self.working_hops += connection.working().route().len() as u64;
        let Some(lost) = connection.failure_probability() else { return };
        self.excess_reliability += (connection.request().mcfp() - lost).max(0.0);
        if let Some(backup) = connection.backups().next() {
            self.with_backup += 1;
            self.backup_hops += backup.route().len() as u64;
            self.shared_hops += connection.shared_hops() as u64;
        }
    }

    #[inline]
    pub(crate) fn block(&mut self, ticket: Ticket, cause: Cause) {
        let Some(batch) = ticket.batch else { return };
        self.batches[batch][0] += 1;
        self.batches[batch][1] += 1;
        self.blocked_by_cause[cause.position()] += 1;
    }

    /// Whether its counts can be those of a run, as one that was read may not be.
    pub(crate) fn is_consistent(&self) -> bool {
        let total = |column: usize| self.batches.iter().map(|batch| u128::from(batch[column])).sum::<u128>();
        self.batches.iter().all(|&[requests, blocked]| requests > 0 && blocked <= requests)
            && self.blocked_by_cause.len() == Cause::ALL.len()
            && self.blocked_by_cause.iter().map(|&count| u128::from(count)).sum::<u128>() == total(1)
            && total(0) > 0
    }
}
