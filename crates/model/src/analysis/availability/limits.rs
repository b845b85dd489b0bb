//! The two limits of a connection's availability, in closed form.
//!
//! The failures that cut the working path fall into *groups*: one for each backup, of those that it serves, and
//! one of those that no backup serves. A group is *struck* while any of its failures is down. The states are
//! summed by which groups are struck:
//!
//! - None: the connection is in service.
//! - One or two: at best it is in service if the backup of one of them is whole. At worst that also needs all
//!   *rivals* of those backups to be up: the failures that switch another connection onto one of their spares.
//!   A rival that is the only one down, among the rivals and the groups, is harmless: the plan has room for it.
//! - More: it is in service at best, and not at worst. That takes three failures on one working path, and keeps
//!   the sum from growing exponentially.
//!
//! Every term is "these failures are up, and each of those groups is struck". The groups are disjoint and the
//! failures independent, so that is a product. With one backup for all failures the sums are the two formulas
//! of [`Availability`](super::Availability).

use super::marks::Marks;
use super::rivalry::Rivalry;
use crate::analysis::index::{BackupId, PlanIndex, Trust};
use crate::analysis::spares::Spares;
use crate::analysis::times::FailureTimes;
use crate::{Failure, FailureId};

/// With more groups than this their pairs are too many, and two struck groups count as "more".
const MOST_GROUPS_IN_PAIRS: usize = 32;

/// Shares of time in service.
pub(super) struct Figures {
    pub(super) low: f64,
    pub(super) estimate: f64,
    pub(super) high: f64,
    /// On the working path.
    pub(super) working: f64,
    /// The lower limit if any second failure in the network drops it.
    pub(super) single_failures: f64,
    /// The lower limit if it had no rival.
    pub(super) uncontested: f64,
}

struct Group {
    failures: Vec<FailureId>,
    backup: Option<BackupId>,
    /// The failures that cut the backup.
    cutting: Vec<FailureId>,
    rivals: Vec<FailureId>,
}

pub(super) struct Limits<'a> {
    index: &'a PlanIndex<'a>,
    spares: &'a Spares,
    rivalry: &'a Rivalry<'a>,
    times: &'a FailureTimes,
    /// The logarithm of the chance that nothing at all is down.
    ln_all_up: f64,
    /// Of the connection in hand: the failures of its end nodes, and those that cut its working path.
    own_ends: Vec<FailureId>,
    hits: Vec<FailureId>,
    /// The failures that the product in hand has taken in, or must not.
    counted: Marks,
}

impl<'a> Limits<'a> {
    pub(super) fn new(
        index: &'a PlanIndex<'a>,
        spares: &'a Spares,
        rivalry: &'a Rivalry<'a>,
        times: &'a FailureTimes,
    ) -> Self {
        let network = index.network();
        let ln_all_up = network.failure_ids().map(|id| times.cycle(id).up.ln()).sum();
        let counted = Marks::new(network.failure_count());
        Self { index, spares, rivalry, times, ln_all_up, own_ends: Vec::new(), hits: Vec::new(), counted }
    }

    /// `beaten` is the chance of each backup that it has no room when it is called on and whole.
    pub(super) fn of(&mut self, connection: usize, beaten: &[f64]) -> Figures {
        let groups = self.groups(connection);
        let most_struck = if groups.len() <= MOST_GROUPS_IN_PAIRS { 2 } else { 1 };
        let is_laid = !self.index.plan.connections()[connection].working().route().is_empty();
        let working = if is_laid { self.chance(&[], &[]) } else { 0.0 };
        let (mut uncontested, mut low, mut lost_in_contests) = (working, working, 0.0);
        for (position, group) in groups.iter().enumerate() {
            let on_backup = self.on_a_backup(&[group], &[]);
            uncontested += on_backup;
            low += self.on_a_backup(&[group], &[&group.rivals]) + self.under_a_lone_rival(group);
            lost_in_contests += group.backup.map_or(0.0, |backup| on_backup * beaten[backup as usize]);
            for other in groups[..position].iter().filter(|_| most_struck == 2) {
                uncontested += self.on_a_backup(&[group, other], &[]);
                low += self.on_a_backup(&[group, other], &[&group.rivals, &other.rivals]);
            }
        }
        // Rounding must not put them out of order.
        let high = (uncontested + self.more_struck_than(most_struck, &groups)).min(1.0);
        let uncontested = uncontested.min(high);
        let low = low.min(uncontested);
        let single_failures = (working + self.under_a_lone_failure(&groups)).min(low);
        let estimate = (high - lost_in_contests).max(low);
        Figures { low, estimate, high, working: working.min(low), single_failures, uncontested }
    }

    /// Takes a connection in hand, and returns its groups that are not empty.
    fn groups(&mut self, connection: usize) -> Vec<Group> {
        let (index, network) = (self.index, self.index.network());
        let (demand, planned) = (index.demand(connection), &index.plan.connections()[connection]);
        let ends = [demand.from(), demand.to()].into_iter();
        self.own_ends = ends.filter_map(|node| network.failure_id(Failure::Node(node))).collect();
        network.failures_hitting(planned.working().route(), &mut self.hits);

        let is_unserved = |&failure: &FailureId| index.whole_backup_under(planned, failure).is_none();
        let unserved = self.hits.iter().copied().filter(is_unserved);
        let mut groups = vec![Group {
            failures: unserved.collect(),
            backup: None,
            cutting: Vec::new(),
            rivals: Vec::new(),
        }];
        for id in index.backups_of(connection) {
            let (backup, mut cutting) = (index.backup(id), Vec::new());
            network.failures_hitting(backup.lightpath.route(), &mut cutting);
            groups.push(Group {
                failures: backup.triggers.clone(),
                backup: self.spares.has_room_alone(index, id).then_some(id),
                cutting,
                rivals: self.rivals(id),
            });
        }
        groups.retain(|group| !group.failures.is_empty());
        groups
    }

    fn rivals(&mut self, id: BackupId) -> Vec<FailureId> {
        let (index, rivalry, backup) = (self.index, self.rivalry, self.index.backup(id));
        let mut rivals = Vec::new();
        self.counted.reset([]);
        for &other in &rivalry.of(id).exclusive {
            rivals
                .extend(index.backup(other).triggers.iter().filter(|&&failure| self.counted.insert(failure)));
        }
        for position in &rivalry.of(id).wide_spares {
            // A failure of the working path may load a pool with nothing but the connection itself.
            let own_load = |failure: FailureId| {
                let own = self
                    .hits
                    .binary_search(&failure)
                    .ok()
                    .and_then(|_| index.backup_under(backup.connection, failure));
                if own.is_some_and(|own| rivalry.of(own).wide_spares.contains(position)) {
                    backup.rate
                } else {
                    0
                }
            };
            let wide = &rivalry.wide_spares[*position];
            for (&failure, &load) in wide.failures.iter().zip(&wide.loads) {
                if !self.counted.contains(failure) && load > own_load(failure) {
                    self.counted.insert(failure);
                    rivals.push(failure);
                }
            }
        }
        rivals
    }

    /// The chance that just these groups are struck, one of their backups is whole, and the `rivals` are up.
    fn on_a_backup(&mut self, struck: &[&Group], rivals: &[&[FailureId]]) -> f64 {
        let mut backups =
            struck.iter().filter(|group| group.backup.is_some()).map(|group| &group.cutting[..]);
        let mut whole = |backups: &[&[FailureId]]| self.chance(struck, &[backups, rivals].concat());
        match (backups.next(), backups.next()) {
            (Some(a), Some(b)) => (whole(&[a]) + whole(&[b]) - whole(&[a, b])).max(0.0),
            (Some(only), None) => whole(&[only]),
            (None, _) => 0.0,
        }
    }

    /// The chance that one failure is down that is both in the group and its rival, and no other that matters.
    fn under_a_lone_rival(&mut self, group: &Group) -> f64 {
        let in_both = group.rivals.iter().filter(|rival| group.failures.binary_search(rival).is_ok());
        let odds: f64 = in_both.map(|&failure| self.times.cycle(failure).odds()).sum();
        if odds == 0.0 || self.index.trust == Trust::Contested {
            return 0.0;
        }
        odds * self.chance(&[], &[&group.cutting, &group.rivals])
    }

    /// The chance that one failure is down that a backup serves, and no other in the network.
    fn under_a_lone_failure(&self, groups: &[Group]) -> f64 {
        let served = groups.iter().filter(|group| group.backup.is_some()).flat_map(|group| &group.failures);
        let odds: f64 = served.map(|&failure| self.times.cycle(failure).odds()).sum();
        let ln_ends_up: f64 = self.own_ends.iter().map(|&end| self.times.cycle(end).up.ln()).sum();
        odds * (self.ln_all_up - ln_ends_up).exp()
    }

    fn more_struck_than(&self, most: usize, groups: &[Group]) -> f64 {
        // The chances that 0, 1 and so on of the groups so far are struck. The last is for more than `most`.
        let mut chances = vec![0.0; most + 2];
        chances[0] = 1.0;
        for group in groups {
            let up: f64 = group.failures.iter().map(|&failure| self.times.cycle(failure).up).product();
            for struck in (0..=most).rev() {
                chances[struck + 1] += chances[struck] * (1.0 - up);
                chances[struck] *= up;
            }
        }
        chances[most + 1]
    }

    /// The chance that just these groups are struck, and all failures of the lists in `up` are up.
    fn chance(&mut self, struck: &[&Group], up: &[&[FailureId]]) -> f64 {
        let (times, counted) = (self.times, &mut self.counted);
        counted.reset(self.own_ends.iter().copied());
        let mut rest_up = |failures: &[FailureId]| -> f64 {
            failures
                .iter()
                .filter(|&&failure| counted.insert(failure))
                .map(|&failure| times.cycle(failure).up)
                .product()
        };
        let mut chance: f64 = up.iter().map(|failures| rest_up(failures)).product();
        for group in struck {
            chance *= 1.0 - rest_up(&group.failures);
        }
        chance * rest_up(&self.hits)
    }
}
