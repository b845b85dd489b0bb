//! What shared backups can run out of.
//!
//! A *spare* is a run of channels on one fibre that the same backups claim, or the shared regenerators of one
//! node. Its *room* is what the lightpaths that are always on leave of it. Two kinds can decide no contest,
//! and are left out:
//!
//! - one with room for all its claimants at once;
//! - one whose claimants all claim another spare that has no more room, since that one runs out first.
//!
//! Backups that run side by side share many channels, so the second rule drops most of them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::index::{BackupId, PlanIndex};
use crate::{Lightpath, NodeId, NodeRegenerators, Pool, Tuning};

/// A spare's position.
pub(super) type SpareId = u32;

#[derive(Clone, Debug)]
pub(super) struct Spare {
    pub(super) room: u32,
    /// In ascending order.
    pub(super) claimants: Vec<BackupId>,
}

#[derive(Clone, Debug)]
pub(super) struct Spares {
    pub(super) all: Vec<Spare>,
    by_backup: Vec<Vec<SpareId>>,
}

/// How a lightpath uses what lies along it.
#[derive(Clone, Copy)]
enum Use {
    Always { rate: u32 },
    Claim(BackupId),
}

impl Spares {
    pub(super) fn new(index: &PlanIndex<'_>) -> Self {
        let mut candidates = channels(index);
        candidates.extend(regenerators(index));
        // Whatever implies a spare then comes before it.
        candidates.sort_by_key(|spare| (Reverse(spare.claimants.len()), spare.room));
        let mut spares = Self { all: Vec::new(), by_backup: vec![Vec::new(); index.backups.len()] };
        for spare in candidates {
            if !spares.imply(&spare) {
                for &backup in &spare.claimants {
                    spares.by_backup[backup as usize].push(spares.all.len() as SpareId);
                }
                spares.all.push(spare);
            }
        }
        spares
    }

    /// The spares that a backup claims, in ascending order.
    #[inline]
    pub(super) fn of(&self, backup: BackupId) -> &[SpareId] {
        &self.by_backup[backup as usize]
    }

    /// Whether a backup has room when no other is on. In a valid plan each has.
    pub(super) fn has_room_alone(&self, index: &PlanIndex<'_>, backup: BackupId) -> bool {
        self.of(backup).iter().all(|&spare| self.all[spare as usize].room >= index.backup(backup).rate)
    }

    fn imply(&self, spare: &Spare) -> bool {
        let mut others = self.of(spare.claimants[0]).iter().map(|&other| &self.all[other as usize]);
        others.any(|other| {
            other.room <= spare.room
                && spare.claimants.iter().all(|backup| other.claimants.binary_search(backup).is_ok())
        })
    }
}

impl Spare {
    fn with_room(room: u32) -> Self {
        Self { room, claimants: Vec::new() }
    }

    fn add(&mut self, used: Use) {
        match used {
            Use::Always { rate } => self.room = self.room.saturating_sub(rate),
            Use::Claim(backup) => self.claimants.push(backup),
        }
    }

    /// A connection is on one backup at a time, so it counts once.
    fn can_run_out(&self, index: &PlanIndex<'_>) -> bool {
        let by_connection =
            self.claimants.chunk_by(|&a, &b| index.backup(a).connection == index.backup(b).connection);
        by_connection.map(|own| u64::from(index.backup(own[0]).rate)).sum::<u64>() > u64::from(self.room)
    }
}

/// Every lightpath that is ever on.
fn uses<'a>(index: &PlanIndex<'a>) -> Vec<(&'a Lightpath, Use)> {
    let mut uses = Vec::new();
    for (number, connection) in index.plan.connections().iter().enumerate() {
        uses.push((
            connection.working(),
            Use::Always { rate: index.demand(number).rate_in(index.network()) },
        ));
    }
    for (id, backup) in (0..).zip(&index.backups) {
        if !backup.is_shared {
            uses.push((backup.lightpath, Use::Always { rate: backup.rate }));
        } else if !backup.triggers.is_empty() {
            uses.push((backup.lightpath, Use::Claim(id)));
        }
    }
    uses
}

fn channels(index: &PlanIndex<'_>) -> Vec<Spare> {
    let network = index.network();
    let mut by_fibre: Vec<Vec<(Tuning, Use)>> = vec![Vec::new(); network.fibre_count()];
    for (path, used) in uses(index) {
        for (fibre, block) in path.lit_fibres(network) {
            by_fibre[fibre.index()].push((block, used));
        }
    }
    let mut spares = Vec::new();
    for blocks in by_fibre {
        // The claimants change only where a block starts or ends, and are most where one starts.
        let mut starts: Vec<usize> = blocks.iter().map(|(block, _)| block.range().start).collect();
        starts.sort_unstable();
        starts.dedup();
        let mut at_starts = vec![Spare::with_room(network.wavelength_capacity()); starts.len()];
        for (block, used) in blocks {
            let [first, end] = [block.range().start, block.range().end]
                .map(|slot| starts.partition_point(|&start| start < slot));
            for spare in &mut at_starts[first..end] {
                spare.add(used);
            }
        }
        spares.extend(at_starts.into_iter().filter(|spare| spare.can_run_out(index)));
    }
    spares
}

/// A node has the regenerators that the plan needs there, however many more could stand there.
fn regenerators(index: &PlanIndex<'_>) -> Vec<Spare> {
    let needs = index.plan.regenerators(index.instance);
    let room = |need: &NodeRegenerators| match index.network().pool(need.node) {
        Pool::AtMost(most) => most.min(need.total() as u32),
        Pool::Unlimited => need.total() as u32,
    };
    let mut by_node: BTreeMap<NodeId, Spare> =
        needs.iter().map(|need| (need.node, Spare::with_room(room(need)))).collect();
    for (path, used) in uses(index) {
        for node in path.regenerators(index.network()) {
            by_node.entry(node).and_modify(|spare| spare.add(used));
        }
    }
    by_node.into_values().filter(|spare| spare.can_run_out(index)).collect()
}
