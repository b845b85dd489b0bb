//! How often a backup finds its spares taken, under first come, first served.
//!
//! A failure `f` calls on a backup while another, `g`, is down. With exponential repairs, `g` came first with
//! probability `mttr(g) / (mttr(g) + mttr(f))`. It *beats* the backup if playing `g` and then `f` leaves that
//! no room. The backup is lost under `f` unless none of its beaters is down and came first, and its chance of
//! losing is the mean of that over the failures that call on it, each weighted by its odds. This is exact for
//! two failures at a time, and takes further ones as independent chances to be beaten.
//!
//! Playing each ordered pair would take too long. So `f` is played once, on top of every `g` at the same time.
//! A backup is beaten by whatever switches on an exclusive rival that `f` leaves whole. Each pool keeps one load
//! for each failure that switches anything onto it; no other can fill it, since the plan has room for `f` alone.

use super::marks::Marks;
use super::rivalry::Rivalry;
use crate::FailureId;
use crate::analysis::index::{BackupId, PlanIndex, Trust};
use crate::analysis::player::{FailureEffect, FailurePlayer};
use crate::analysis::spares::Spares;
use crate::analysis::times::FailureTimes;

/// For each backup, the chance that it has no room when it is called on and whole.
pub(super) fn chances_of_losing(
    index: &PlanIndex<'_>,
    spares: &Spares,
    rivalry: &Rivalry<'_>,
    times: &FailureTimes,
) -> Vec<f64> {
    let network = index.network();
    let mut play = SecondFailure {
        index,
        rivalry,
        times,
        is_cut: vec![false; index.backups.len()],
        cut_rivals: vec![0; network.failure_count()],
        opened: vec![Opened::default(); rivalry.wide_spares.len()],
        loads: Vec::new(),
        settled: Marks::new(network.failure_count()),
        beaters: vec![FailureId::default(); network.failure_count()],
    };
    let mut player = FailurePlayer::new(index, spares);
    let mut weighted = vec![0.0; index.backups.len()];
    for id in network.failure_ids().filter(|&id| times.cycle(id).down > 0.0) {
        let Some(failure) = network.failure(id) else { continue };
        let effect = FailureEffect::new(index, failure);
        let outcomes = if index.trust == Trust::Contested { player.play(&[&effect], &[]) } else { &[] };
        play.run(id, &effect, |backup, chance| {
            // Circuits that are not valid may lose a contest with no other failure down.
            let connection = index.backup(backup).connection as u32;
            let alone = outcomes.binary_search_by_key(&connection, |outcome| outcome.connection);
            let chance =
                if alone.is_ok_and(|position| outcomes[position].backup.is_err()) { 1.0 } else { chance };
            weighted[backup as usize] += times.cycle(id).odds() * chance;
        });
    }
    let means = index.backups.iter().zip(weighted).map(|(backup, weighted)| {
        let odds: f64 = backup.triggers.iter().map(|&failure| times.cycle(failure).odds()).sum();
        if odds > 0.0 { weighted / odds } else { 0.0 }
    });
    means.collect()
}

/// A pool that the second failure switches something onto.
#[derive(Clone, Copy, Default)]
struct Opened {
    /// Where its loads start in [`SecondFailure::loads`].
    start: usize,
    /// The units that the second failure has yet to ask for. It is closed again at 0.
    to_come: u32,
}

struct SecondFailure<'a> {
    index: &'a PlanIndex<'a>,
    rivalry: &'a Rivalry<'a>,
    times: &'a FailureTimes,
    /// The backups that the second failure cuts.
    is_cut: Vec<bool>,
    /// By first failure: how many of the rivals that it switches on are cut. It is 0 between backups.
    cut_rivals: Vec<u32>,
    opened: Vec<Opened>,
    /// The loads of the opened pools, under each first failure.
    loads: Vec<u32>,
    /// The first failures after which the backup in hand takes no room.
    settled: Marks,
    /// Room for those that beat it.
    beaters: Vec<FailureId>,
}

impl SecondFailure<'_> {
    /// Tells the chance of losing of each backup that `second` calls on.
    fn run(&mut self, second: FailureId, effect: &FailureEffect, mut tell: impl FnMut(BackupId, f64)) {
        self.loads.clear();
        effect.cut_backups.iter().for_each(|&backup| self.is_cut[backup as usize] = true);
        for backup in effect.calls.iter().filter_map(|call| call.backup.ok()) {
            let rivals = self.rivalry.of(backup);
            if self.is_cut[backup as usize] || rivals.exclusive.is_empty() && rivals.wide_spares.is_empty() {
                continue;
            }
            rivals.wide_spares.iter().for_each(|&wide| self.open(wide, second));
            self.settle_without_contest(backup);
            let count = self.settle_beaters(backup);
            tell(backup, self.chance_that_one_came_first(&self.beaters[..count], second));
            self.take_room(backup);
        }
        effect.cut_backups.iter().for_each(|&backup| self.is_cut[backup as usize] = false);
    }

    /// A pool starts with what each first failure leaves on it, once `second` has cut what it cuts.
    fn open(&mut self, position: usize, second: FailureId) {
        let (wide, opened) = (&self.rivalry.wide_spares[position], &mut self.opened[position]);
        if opened.to_come > 0 {
            return;
        }
        *opened = Opened { start: self.loads.len(), to_come: wide.load_under(second) };
        self.loads.extend_from_slice(&wide.loads);
        for &cut in wide.spare.claimants.iter().filter(|&&backup| self.is_cut[backup as usize]) {
            let cut = self.index.backup(cut);
            for offset in cut.triggers.iter().filter_map(|first| wide.failures.binary_search(first).ok()) {
                self.loads[opened.start + offset] -= cut.rate;
            }
        }
    }

    /// A first failure leaves no contest if it cuts the backup, or has put the connection on one that it keeps.
    fn settle_without_contest(&mut self, backup: BackupId) {
        let (index, backup) = (self.index, self.index.backup(backup));
        let cutting = backup.lightpath.route().links().flat_map(|link| index.network().failures_on(link));
        let whole = index.backups_of(backup.connection).filter(|&own| !self.is_cut[own as usize]);
        self.settled.reset(cutting.chain(whole.flat_map(|own| &index.backup(own).triggers)).copied());
    }

    /// Lists the first failures that beat the backup, and returns how many they are.
    fn settle_beaters(&mut self, backup: BackupId) -> usize {
        let (rivals, rate, mut count) = (self.rivalry.of(backup), self.index.backup(backup).rate, 0);
        let mut list = |first| {
            if self.settled.insert(first) {
                self.beaters[count] = first;
                count += 1;
            }
        };
        for &rival in rivals.exclusive.iter().filter(|&&rival| self.is_cut[rival as usize]) {
            for first in &self.index.backup(rival).triggers {
                self.cut_rivals[first.index()] += 1;
            }
        }
        for &(first, switched) in &rivals.threats {
            if std::mem::take(&mut self.cut_rivals[first.index()]) < switched {
                list(first);
            }
        }
        for &position in &rivals.wide_spares {
            let (wide, start) = (&self.rivalry.wide_spares[position], self.opened[position].start);
            for (&first, &load) in wide.failures.iter().zip(&self.loads[start..]) {
                if load + rate > wide.spare.room {
                    list(first);
                }
            }
        }
        count
    }

    fn chance_that_one_came_first(&self, firsts: &[FailureId], second: FailureId) -> f64 {
        let (repair_hours, mut none) = (self.times.cycle(second).repair_hours, 1.0);
        for &first in firsts {
            let first = self.times.cycle(first);
            none *= 1.0 - first.down * first.repair_hours / (first.repair_hours + repair_hours);
        }
        1.0 - none
    }

    fn take_room(&mut self, backup: BackupId) {
        let rate = self.index.backup(backup).rate;
        for &position in &self.rivalry.of(backup).wide_spares {
            let (wide, opened) = (&self.rivalry.wide_spares[position], &mut self.opened[position]);
            opened.to_come -= rate;
            // The loads matter only to those who come later.
            if opened.to_come > 0 {
                for (&first, load) in wide.failures.iter().zip(&mut self.loads[opened.start..]) {
                    *load += if self.settled.contains(first) { 0 } else { rate };
                }
            }
        }
    }
}
