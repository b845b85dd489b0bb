//! A plan, with its backups numbered and its lightpaths listed by link.

use std::ops::Range;

use crate::{Connection, Demand, FailureId, Instance, Lightpath, LinkId, Network, Plan, Protection};

/// A backup's position among all backups of the plan.
pub(super) type BackupId = u32;

/// One backup of one connection.
#[derive(Clone, Debug)]
pub(super) struct PlannedBackup<'a> {
    pub(super) connection: usize,
    /// Among the backups of its connection.
    pub(super) position: usize,
    pub(super) lightpath: &'a Lightpath,
    /// The failures that switch it on, in ascending order.
    pub(super) triggers: Vec<FailureId>,
    /// What it takes of a channel. Regenerators rule out grooming, so it is also what it takes of a pool.
    pub(super) rate: u32,
    pub(super) is_shared: bool,
}

/// How far a plan can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trust {
    Valid,
    /// A lightpath may have no links, and a failure may cut the backup that serves it.
    Uncontested,
    /// Besides, one failure may switch on more than fits.
    Contested,
}

#[derive(Clone, Debug)]
pub(super) struct PlanIndex<'a> {
    pub(super) instance: &'a Instance,
    pub(super) plan: &'a Plan,
    pub(super) trust: Trust,
    pub(super) backups: Vec<PlannedBackup<'a>>,
    /// For each connection, and once more for the end.
    first_backups: Vec<BackupId>,
    working_by_link: Vec<Vec<u32>>,
    backups_by_link: Vec<Vec<BackupId>>,
}

impl<'a> PlanIndex<'a> {
    pub(super) fn new(instance: &'a Instance, plan: &'a Plan, trust: Trust) -> Self {
        let by_link = vec![Vec::new(); instance.network().link_count()];
        let mut index = Self {
            instance,
            plan,
            trust,
            backups: Vec::new(),
            first_backups: vec![0],
            working_by_link: by_link.clone(),
            backups_by_link: by_link,
        };
        let mut hits = Vec::new();
        for (position, connection) in plan.connections().iter().enumerate() {
            instance.network().failures_hitting(connection.working().route(), &mut hits);
            index.add(position, connection, &hits);
        }
        index
    }

    fn add(&mut self, number: usize, connection: &'a Connection, hits: &[FailureId]) {
        for link in connection.working().route().links() {
            self.working_by_link[link.index()].push(number as u32);
        }
        let rate = self.demand(number).rate_in(self.network());
        let is_shared = self.plan.protection_of(self.instance, connection.demand()) == Protection::Shared;
        let first = self.backups.len();
        for (position, backup) in connection.backups().iter().enumerate() {
            let (lightpath, triggers) = (backup.lightpath(), Vec::new());
            for link in lightpath.route().links() {
                self.backups_by_link[link.index()].push((first + position) as BackupId);
            }
            self.backups.push(PlannedBackup {
                connection: number,
                position,
                lightpath,
                triggers,
                rate,
                is_shared,
            });
        }
        for &failure in hits {
            if let Some(position) = self.whole_backup_under(connection, failure) {
                self.backups[first + position].triggers.push(failure);
            }
        }
        self.first_backups.push(self.backups.len() as BackupId);
    }

    pub(super) fn network(&self) -> &'a Network {
        self.instance.network()
    }

    pub(super) fn demand(&self, connection: usize) -> &'a Demand {
        &self.instance.demands()[self.plan.connections()[connection].demand().index()]
    }

    #[inline]
    pub(super) fn backup(&self, id: BackupId) -> &PlannedBackup<'a> {
        &self.backups[id as usize]
    }

    pub(super) fn backups_of(&self, connection: usize) -> Range<BackupId> {
        self.first_backups[connection]..self.first_backups[connection + 1]
    }

    /// The backup that is called on when this failure cuts the connection's working path.
    pub(super) fn backup_under(&self, connection: usize, failure: FailureId) -> Option<BackupId> {
        let position = self.plan.connections()[connection].backup_under(failure)?;
        let id = self.first_backups[connection] + position as BackupId;
        (self.trust == Trust::Valid || !self.backup(id).lightpath.route().is_empty()).then_some(id)
    }

    /// The position of the backup that takes over, among those of the connection.
    pub(super) fn whole_backup_under(&self, connection: &Connection, failure: FailureId) -> Option<usize> {
        match self.trust {
            Trust::Valid => connection.backup_under(failure),
            _ => connection.whole_backup_under(self.network(), failure),
        }
    }

    /// The connections whose working path takes this link.
    pub(super) fn working_on(&self, link: LinkId) -> &[u32] {
        &self.working_by_link[link.index()]
    }

    pub(super) fn backups_on(&self, link: LinkId) -> &[BackupId] {
        &self.backups_by_link[link.index()]
    }
}
