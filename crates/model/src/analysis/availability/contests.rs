//! How often a backup finds its spares taken, under first come, first served.
//!
//! A failure `f` calls on a backup while another, `g`, is down. With exponential repairs, `g` came first with
//! probability `mttr(g) / (mttr(g) + mttr(f))`. It *beats* the backup if playing `g` and then `f` leaves that
//! no room. The backup is lost under `f` unless none of its beaters is down and came first, and its chance of
//! losing is the mean of that over the failures that call on it, each weighted by its odds. This is exact for
//! two failures at a time, and takes further ones as independent chances to be beaten.
//!
//! Playing each ordered pair would take too long. So `f` is played once, on top of every `g` at the same time:
//! each spare keeps one load for each failure that switches anything onto it. No other failure can beat a
//! backup there, since the plan has room for `f` alone.

use super::marks::Marks;
use super::pressure::Pressure;
use crate::FailureId;
use crate::analysis::index::{BackupId, PlanIndex};
use crate::analysis::outage::Strike;
use crate::analysis::spares::{SpareId, Spares};
use crate::analysis::times::FailureTimes;

/// For each backup, the chance that it has no room when it is called on and whole.
pub(super) fn chances_of_losing(
    index: &PlanIndex<'_>,
    spares: &Spares,
    pressure: &Pressure,
    times: &FailureTimes,
) -> Vec<f64> {
    let network = index.network();
    let mut play = SecondFailure {
        index,
        spares,
        pressure,
        times,
        is_cut: vec![false; index.backups.len()],
        opened: vec![Opened::default(); spares.all.len()],
        loads: Vec::new(),
        settled: Marks::new(network.failure_count()),
    };
    let mut weighted = vec![0.0; index.backups.len()];
    for id in network.failure_ids().filter(|&id| times.cycle(id).down > 0.0) {
        let Some(failure) = network.failure(id) else { continue };
        play.run(id, &Strike::new(index, failure), |backup, chance| {
            weighted[backup as usize] += times.cycle(id).odds() * chance;
        });
    }
    let means = index.backups.iter().zip(weighted).map(|(backup, weighted)| {
        let odds: f64 = backup.triggers.iter().map(|&failure| times.cycle(failure).odds()).sum();
        if odds > 0.0 { weighted / odds } else { 0.0 }
    });
    means.collect()
}

/// A spare that the second failure switches something onto.
#[derive(Clone, Copy, Default)]
struct Opened {
    /// Where its loads start in [`SecondFailure::loads`].
    start: usize,
    /// The units that the second failure has yet to ask for. It is closed again at 0.
    to_come: u32,
}

struct SecondFailure<'a> {
    index: &'a PlanIndex<'a>,
    spares: &'a Spares,
    pressure: &'a Pressure,
    times: &'a FailureTimes,
    /// The backups that the second failure cuts.
    is_cut: Vec<bool>,
    opened: Vec<Opened>,
    /// The loads of the opened spares, under each first failure.
    loads: Vec<u32>,
    /// The first failures after which the backup in hand takes no room.
    settled: Marks,
}

impl SecondFailure<'_> {
    /// Tells the chance of losing of each backup that `second` calls on.
    fn run(&mut self, second: FailureId, strike: &Strike, mut tell: impl FnMut(BackupId, f64)) {
        self.loads.clear();
        strike.cut_backups.iter().for_each(|&backup| self.is_cut[backup as usize] = true);
        for backup in strike.calls.iter().filter_map(|call| call.backup.ok()) {
            if !self.spares.of(backup).is_empty() {
                self.settle_without_contest(backup);
                tell(backup, self.contest(second, backup));
                self.take_room(backup);
            }
        }
        strike.cut_backups.iter().for_each(|&backup| self.is_cut[backup as usize] = false);
    }

    /// A first failure leaves no contest if it cuts the backup, or has put the connection on one that it keeps.
    fn settle_without_contest(&mut self, backup: BackupId) {
        let (index, backup) = (self.index, self.index.backup(backup));
        let cutting = backup.lightpath.route().links().flat_map(|link| index.network().failures_on(link));
        let whole = index.backups_of(backup.connection).filter(|&own| !self.is_cut[own as usize]);
        self.settled.reset(cutting.chain(whole.flat_map(|own| &index.backup(own).triggers)).copied());
    }

    /// Settles the first failures that beat the backup, and returns the chance that one of them has.
    fn contest(&mut self, second: FailureId, backup: BackupId) -> f64 {
        let (rate, repair_hours) = (self.index.backup(backup).rate, self.times.cycle(second).repair_hours);
        let mut unbeaten = 1.0;
        for &spare in self.spares.of(backup) {
            let (start, most) = (self.open(spare, second), self.spares.all[spare as usize].room - rate);
            for (&first, &load) in self.pressure.on(spare).failures.iter().zip(&self.loads[start..]) {
                if load > most && self.settled.insert(first) {
                    let first = self.times.cycle(first);
                    unbeaten *= 1.0 - first.down * first.repair_hours / (first.repair_hours + repair_hours);
                }
            }
        }
        1.0 - unbeaten
    }

    /// Returns where a spare's loads start: at first, what each failure leaves on it once `second` has cut.
    fn open(&mut self, spare: SpareId, second: FailureId) -> usize {
        let opened = &mut self.opened[spare as usize];
        if opened.to_come == 0 {
            let alone = self.pressure.on(spare);
            *opened = Opened { start: self.loads.len(), to_come: alone.under(second) };
            self.loads.extend_from_slice(&alone.units);
            let claimants = self.spares.all[spare as usize].claimants.iter();
            for cut in claimants.filter(|&&backup| self.is_cut[backup as usize]) {
                let cut = self.index.backup(*cut);
                for position in
                    cut.triggers.iter().filter_map(|first| alone.failures.binary_search(first).ok())
                {
                    self.loads[opened.start + position] -= cut.rate;
                }
            }
        }
        opened.start
    }

    fn take_room(&mut self, backup: BackupId) {
        let rate = self.index.backup(backup).rate;
        for &spare in self.spares.of(backup) {
            let opened = &mut self.opened[spare as usize];
            opened.to_come -= rate;
            // The loads matter only to those who come later, and a whole channel has nobody else to come.
            if opened.to_come > 0 {
                for (&first, load) in
                    self.pressure.on(spare).failures.iter().zip(&mut self.loads[opened.start..])
                {
                    if !self.settled.contains(first) {
                        *load += rate;
                    }
                }
            }
        }
    }
}
