//! Plays a set of failures against a plan.
//!
//! `switching` says which backup each connection is entitled to. Those that are on theirs already keep it. The others
//! get theirs in the plan's order, if each of its spares has room left. Under one planned failure all have.

use super::impact::LossCause;
use super::index::{BackupId, PlanIndex};
use super::spares::Spares;
use super::switching::choose_backup;
use crate::ids::sorted_set;
use crate::{Failure, LinkId};

/// The backup for a connection whose working path is cut, or why it has none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub(super) connection: u32,
    pub(super) backup: Result<BackupId, LossCause>,
}

/// What one failure cuts, whatever else is down.
#[derive(Debug)]
pub(super) struct FailureEffect {
    pub(super) cut: Vec<LinkId>,
    /// What each connection would do with whole backups and ample room, in the plan's order.
    pub(super) calls: Vec<Outcome>,
    pub(super) cut_backups: Vec<BackupId>,
}

impl FailureEffect {
    pub(super) fn new(index: &PlanIndex<'_>, failure: Failure) -> Self {
        let cut = failure.links(index.network());
        let mut calls = Vec::new();
        for connection in sorted_set(cut.iter().flat_map(|&link| index.working_on(link)).copied()) {
            let working = index.plan.connections()[connection as usize].working().route();
            let own =
                failure.calls(index.network(), working, |id| index.backup_under(connection as usize, id));
            calls.extend(own.into_iter().map(|backup| Outcome { connection, backup }));
        }
        let cut_backups = sorted_set(cut.iter().flat_map(|&link| index.backups_on(link)).copied());
        Self { cut, calls, cut_backups }
    }
}

/// The scratch space of [`play`](Self::play), which leaves it as it found it.
pub(super) struct FailurePlayer<'a> {
    index: &'a PlanIndex<'a>,
    spares: &'a Spares,
    is_cut: Vec<bool>,
    room_left: Vec<u32>,
    calls: Vec<Outcome>,
    outcomes: Vec<Outcome>,
    /// The positions of the outcomes whose backup has yet to find room.
    waiting: Vec<usize>,
}

impl<'a> FailurePlayer<'a> {
    pub(super) fn new(index: &'a PlanIndex<'a>, spares: &'a Spares) -> Self {
        Self {
            index,
            spares,
            is_cut: vec![false; index.backups.len()],
            room_left: spares.all.iter().map(|spare| spare.room).collect(),
            calls: Vec::new(),
            outcomes: Vec::new(),
            waiting: Vec::new(),
        }
    }

    /// What becomes of each connection that is cut, in the plan's order. `effects` are in the order of their
    /// failures, and `earlier` is what some of them had led to.
    pub(super) fn play(&mut self, effects: &[&FailureEffect], earlier: &[Outcome]) -> &[Outcome] {
        self.mark_cut_backups(effects, true);
        self.choose_backups(effects, earlier);
        self.mark_cut_backups(effects, false);
        self.share_out_room();
        &self.outcomes
    }

    fn mark_cut_backups(&mut self, effects: &[&FailureEffect], is_cut: bool) {
        for &backup in effects.iter().flat_map(|effect| &effect.cut_backups) {
            self.is_cut[backup as usize] = is_cut;
        }
    }

    fn choose_backups(&mut self, effects: &[&FailureEffect], earlier: &[Outcome]) {
        self.calls.clear();
        self.outcomes.clear();
        self.waiting.clear();
        for effect in effects {
            self.calls.extend_from_slice(&effect.calls);
        }
        self.calls.sort_by_key(|call| call.connection);
        let is_whole = |backup: BackupId| !self.is_cut[backup as usize];
        for calls in self.calls.chunk_by(|a, b| a.connection == b.connection) {
            let connection = calls[0].connection;
            let before = earlier.binary_search_by_key(&connection, |outcome| outcome.connection);
            let in_use = before.ok().and_then(|position| earlier[position].backup.ok());
            let backup = choose_backup(calls.iter().map(|call| call.backup), in_use, is_whole);
            match backup {
                Ok(kept) if in_use == Some(kept) => {
                    let rate = self.index.backup(kept).rate;
                    self.spares.of(kept).iter().for_each(|&spare| self.room_left[spare as usize] -= rate);
                }
                Ok(_) => self.waiting.push(self.outcomes.len()),
                Err(_) => {}
            }
            self.outcomes.push(Outcome { connection, backup });
        }
    }

    fn share_out_room(&mut self) {
        for &position in &self.waiting {
            let outcome = &mut self.outcomes[position];
            let Ok(backup) = outcome.backup else { continue };
            let (spares, rate) = (self.spares.of(backup), self.index.backup(backup).rate);
            if spares.iter().all(|&spare| self.room_left[spare as usize] >= rate) {
                spares.iter().for_each(|&spare| self.room_left[spare as usize] -= rate);
            } else {
                outcome.backup = Err(LossCause::SpareTaken);
            }
        }
        for backup in self.outcomes.iter().filter_map(|outcome| outcome.backup.ok()) {
            let rate = self.index.backup(backup).rate;
            self.spares.of(backup).iter().for_each(|&spare| self.room_left[spare as usize] += rate);
        }
    }
}
