//! Plays a set of failures against a plan.
//!
//! Each failure *calls* on a backup of every connection that it cuts. A connection is entitled to the backups
//! that are called on and whole. It keeps one that it is on already. The others then try their first, in the
//! plan's order, and get it if each of its spares has room left. Under one planned failure all have.

use super::impact::LossCause;
use super::index::{BackupId, PlanIndex};
use super::spares::Spares;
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
pub(super) struct Strike {
    pub(super) cut: Vec<LinkId>,
    /// What each connection would do with whole backups and ample room, in the plan's order.
    pub(super) calls: Vec<Outcome>,
    pub(super) cut_backups: Vec<BackupId>,
}

impl Strike {
    pub(super) fn new(index: &PlanIndex<'_>, failure: Failure) -> Self {
        let network = index.network();
        let planned = network.failure_id(failure);
        let cut = match failure {
            Failure::Node(node) => sorted_set(network.hops_from(node).iter().map(|hop| hop.fibre.link())),
            _ => planned.map_or(Vec::new(), |id| network.links_cut_by(id).to_vec()),
        };
        let mut calls = Vec::new();
        for connection in sorted_set(cut.iter().flat_map(|&link| index.working_on(link)).copied()) {
            let (number, demand) = (connection as usize, index.demand(connection as usize));
            let call = |id| Outcome {
                connection,
                backup: index.backup_under(number, id).ok_or(LossCause::Unprotected),
            };
            if [demand.from(), demand.to()].map(Failure::Node).contains(&failure) {
                calls.push(Outcome { connection, backup: Err(LossCause::EndNode) });
            } else if let Some(id) = planned {
                calls.push(call(id));
            } else {
                // A node that was not planned to fail is taken for the links that the working path loses.
                let links = index.plan.connections()[number].working().route().links();
                let lost = links.filter(|link| cut.binary_search(link).is_ok());
                calls.extend(lost.filter_map(|link| network.failure_id(Failure::Link(link))).map(call));
            }
        }
        let cut_backups = sorted_set(cut.iter().flat_map(|&link| index.backups_on(link)).copied());
        Self { cut, calls, cut_backups }
    }
}

/// The scratch space of [`play`](Self::play), which leaves it as it found it.
pub(super) struct Outage<'a> {
    index: &'a PlanIndex<'a>,
    spares: &'a Spares,
    is_cut: Vec<bool>,
    room_left: Vec<u32>,
    calls: Vec<Outcome>,
    outcomes: Vec<Outcome>,
    /// The positions of the outcomes whose backup has yet to find room.
    waiting: Vec<usize>,
}

impl<'a> Outage<'a> {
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

    /// What becomes of each connection that is cut, in the plan's order. `strikes` are in the order of their
    /// failures, and `earlier` is what some of them had led to.
    pub(super) fn play(&mut self, strikes: &[&Strike], earlier: &[Outcome]) -> &[Outcome] {
        self.mark_cut_backups(strikes, true);
        self.choose_backups(strikes, earlier);
        self.mark_cut_backups(strikes, false);
        self.share_out_room();
        &self.outcomes
    }

    fn mark_cut_backups(&mut self, strikes: &[&Strike], is_cut: bool) {
        for &backup in strikes.iter().flat_map(|strike| &strike.cut_backups) {
            self.is_cut[backup as usize] = is_cut;
        }
    }

    fn choose_backups(&mut self, strikes: &[&Strike], earlier: &[Outcome]) {
        self.calls.clear();
        self.outcomes.clear();
        self.waiting.clear();
        for strike in strikes {
            self.calls.extend_from_slice(&strike.calls);
        }
        self.calls.sort_by_key(|call| call.connection);
        let is_whole = |backup: &BackupId| !self.is_cut[*backup as usize];
        for calls in self.calls.chunk_by(|a, b| a.connection == b.connection) {
            let connection = calls[0].connection;
            let before = earlier.binary_search_by_key(&connection, |outcome| outcome.connection);
            let kept = before.ok().and_then(|position| earlier[position].backup.ok()).filter(is_whole);
            let backup = kept.or_else(|| calls.iter().filter_map(|call| call.backup.ok()).find(is_whole));
            if kept.is_none() && backup.is_some() {
                self.waiting.push(self.outcomes.len());
            }
            self.outcomes.push(Outcome { connection, backup: backup.ok_or_else(|| cause_of_loss(calls)) });
            if let Some(kept) = kept {
                let rate = self.index.backup(kept).rate;
                self.spares.of(kept).iter().for_each(|&spare| self.room_left[spare as usize] -= rate);
            }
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

/// For a connection that is entitled to no backup. The failure of an end node cuts all that it has.
fn cause_of_loss(calls: &[Outcome]) -> LossCause {
    if calls.iter().any(|call| call.backup == Err(LossCause::EndNode)) {
        LossCause::EndNode
    } else if calls.iter().any(|call| call.backup.is_ok()) {
        LossCause::BackupCut
    } else {
        LossCause::Unprotected
    }
}
