use lightpath_model::{BlockReason, Network};
use lightpath_protection::online::{LiveConnection, LiveNetwork, Request};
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
        Self::Refused(BlockReason::OutOfReach),
        Self::Refused(BlockReason::NoRegenerator),
    ];
    /// The first of them, which are all that a study of format 1 counts.
    pub(crate) const IN_FORMAT_1: usize = 5;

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
            Self::Refused(BlockReason::OutOfReach) => 5,
            Self::Refused(BlockReason::NoRegenerator) => 6,
            Self::Refused(_) => 3,
            Self::BufferFull => 4,
        }
    }
}

lightpath_model::by_name!(Cause);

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
    /// The bandwidth that each stretch asked for, and was refused. It is empty in files that did not count it.
    #[serde(default)]
    pub(crate) bandwidths: Vec<[f64; 2]>,
    /// The segments of working paths, by their modes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) modes: Vec<(String, u64)>,
    #[serde(default)]
    pub(crate) regenerators: u64,
    #[serde(default)]
    pub(crate) replanned: u64,
    /// The looks at the spectrum, and the sums of its use and of its fragmentation.
    #[serde(default)]
    pub(crate) looks: u64,
    #[serde(default)]
    pub(crate) spectrum_use: f64,
    #[serde(default)]
    pub(crate) fragmentation: f64,
}

/// A request's bit rate, or else its slots, or else its share of a wavelength.
#[inline]
pub(crate) fn bandwidth(request: &Request, network: &Network) -> f64 {
    match (request.signal().gbps(), request.signal().slots(), request.rate()) {
        (Some(gbps), ..) => gbps,
        (_, Some(slots), _) => slots as f64,
        (.., Some(rate)) => f64::from(rate) / f64::from(network.wavelength_capacity()),
        _ => 1.0,
    }
}

impl Tally {
    pub(crate) fn new(network: &Network, seed: u64, index: u32, batches: u64) -> Self {
        Self {
            seed,
            index,
            batches: vec![[0; 2]; batches as usize],
            bandwidths: vec![[0.0; 2]; batches as usize],
            blocked_by_cause: vec![0; Cause::IN_FORMAT_1],
            modes: network.modes().iter().map(|mode| (mode.name().to_owned(), 0)).collect(),
            ..Self::default()
        }
    }

    #[inline]
    pub(crate) fn serve(&mut self, ticket: Ticket, bandwidth: f64, connection: &LiveConnection) {
        let Some(batch) = ticket.batch else { return };
        self.batches[batch][0] += 1;
        self.bandwidths[batch][0] += bandwidth;
        let working = connection.working();
        self.working_hops += working.route().len() as u64;
        if !working.is_plain() {
            for mode in working.segments().filter_map(|segment| segment.tuning().mode()) {
                self.modes[mode.index()].1 += 1;
            }
            self.regenerators += working.segments().len() as u64 - 1;
        }
        let Some(lost) = connection.failure_probability() else { return };
        self.excess_reliability += (connection.request().mcfp() - lost).max(0.0);
        if let Some(backup) = connection.backups().next() {
            self.with_backup += 1;
            self.backup_hops += backup.route().len() as u64;
            self.shared_hops += connection.shared_hops() as u64;
        }
    }

    #[inline]
    pub(crate) fn block(&mut self, ticket: Ticket, bandwidth: f64, cause: Cause) {
        let Some(batch) = ticket.batch else { return };
        self.batches[batch] = self.batches[batch].map(|count| count + 1);
        self.bandwidths[batch] = self.bandwidths[batch].map(|sum| sum + bandwidth);
        if cause.position() >= self.blocked_by_cause.len() {
            self.blocked_by_cause.resize(Cause::ALL.len(), 0);
        }
        self.blocked_by_cause[cause.position()] += 1;
    }

    #[cold]
    pub(crate) fn look_at(&mut self, live: &LiveNetwork) {
        self.looks += 1;
        self.spectrum_use += live.ledger().occupancy().spectrum_use();
        self.fragmentation += live.ledger().occupancy().fragmentation();
    }

    /// Forgets the stretches that a stopped run did not come to.
    pub(crate) fn drop_empty_batches(&mut self) {
        let mut batches = self.batches.iter();
        self.bandwidths.retain(|_| batches.next().is_some_and(|&[requests, _]| requests > 0));
        self.batches.retain(|&[requests, _]| requests > 0);
    }

    /// By stretch. Where they were not counted, every request counts as 1.
    pub(crate) fn bandwidths(&self) -> impl Iterator<Item = [f64; 2]> {
        let counts = self.batches.iter().map(|batch| batch.map(|count| count as f64));
        counts.enumerate().map(|(position, counts)| self.bandwidths.get(position).copied().unwrap_or(counts))
    }

    /// Whether its counts can be those of a run, as one that was read may not be.
    pub(crate) fn is_consistent(&self) -> bool {
        let total = |column: usize| self.batches.iter().map(|batch| u128::from(batch[column])).sum::<u128>();
        let is_mean = |sum: f64| (0.0..=self.looks as f64).contains(&sum);
        self.batches.iter().all(|&[requests, blocked]| requests > 0 && blocked <= requests)
            && [Cause::IN_FORMAT_1, Cause::ALL.len()].contains(&self.blocked_by_cause.len())
            && self.blocked_by_cause.iter().map(|&count| u128::from(count)).sum::<u128>() == total(1)
            && total(0) > 0
            && [0, self.batches.len()].contains(&self.bandwidths.len())
            && self
                .bandwidths
                .iter()
                .all(|&[asked, lost]| asked > 0.0 && asked < 1e100 && (0.0..=asked).contains(&lost))
            && is_mean(self.spectrum_use)
            && is_mean(self.fragmentation)
    }
}
