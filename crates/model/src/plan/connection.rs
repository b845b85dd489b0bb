use crate::ids::sorted_set;
use crate::{BlockReason, DemandId, FailureId, Lightpath, Meta, Network};

/// One served connection of a demand.
#[derive(Clone, Debug, PartialEq)]
pub struct Connection {
    demand: DemandId,
    working: Lightpath,
    backups: Vec<Backup>,
    unprotected: Vec<FailureId>,
    meta: Meta,
}

impl Connection {
    /// A connection with no backup yet.
    pub fn new(demand: DemandId, working: Lightpath) -> Self {
        Self { demand, working, backups: Vec::new(), unprotected: Vec::new(), meta: Meta::Null }
    }

    /// Adds a backup after those that it has. A plain lightpath serves every failure.
    #[must_use]
    pub fn with_backup(mut self, backup: impl Into<Backup>) -> Self {
        self.backups.push(backup.into());
        self
    }

    /// Takes its backups away.
    #[must_use]
    pub fn without_backups(mut self) -> Self {
        self.backups.clear();
        self
    }

    /// Sets the failures that drop it.
    #[must_use]
    pub fn with_unprotected(mut self, failures: impl IntoIterator<Item = FailureId>) -> Self {
        self.unprotected = sorted_set(failures);
        self
    }

    /// Assigns it to another demand.
    #[must_use]
    pub fn with_demand(mut self, demand: DemandId) -> Self {
        self.demand = demand;
        self
    }

    /// Attaches free-form data.
    #[must_use]
    pub fn with_meta(mut self, meta: Meta) -> Self {
        self.meta = meta;
        self
    }

    /// The demand that it serves.
    pub fn demand(&self) -> DemandId {
        self.demand
    }

    /// The lightpath that carries it while nothing has failed.
    pub fn working(&self) -> &Lightpath {
        &self.working
    }

    /// Its backups, in the order in which they are tried.
    pub fn backups(&self) -> &[Backup] {
        &self.backups
    }

    /// The working lightpath, then those of the backups.
    pub fn lightpaths(&self) -> impl Iterator<Item = &Lightpath> + Clone {
        std::iter::once(&self.working).chain(self.backups.iter().map(Backup::lightpath))
    }

    pub(crate) fn lightpaths_mut(&mut self) -> impl Iterator<Item = &mut Lightpath> {
        let backups = self.backups.iter_mut().map(|backup| &mut backup.lightpath);
        std::iter::once(&mut self.working).chain(backups)
    }

    /// The failures that drop it, in ascending order.
    pub fn unprotected(&self) -> &[FailureId] {
        &self.unprotected
    }

    /// The position of the backup that takes over when `failure` cuts the working path, or `None` if the
    /// connection is then lost.
    pub fn backup_under(&self, failure: FailureId) -> Option<usize> {
        if self.unprotected.binary_search(&failure).is_ok() {
            return None;
        }
        self.backups.iter().position(|backup| backup.serves(failure))
    }

    /// As [`backup_under`](Self::backup_under), in a plan whose backups may be cut too, or have no links.
    pub(crate) fn whole_backup_under(&self, network: &Network, failure: FailureId) -> Option<usize> {
        self.backup_under(failure).filter(|&backup| {
            let route = self.backups[backup].lightpath.route();
            !route.is_empty() && !network.cuts(failure, route)
        })
    }

    /// Its free-form data.
    pub fn meta(&self) -> &Meta {
        &self.meta
    }
}

/// A lightpath that takes over when a failure cuts the working one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Backup {
    lightpath: Lightpath,
    only_for: Option<Vec<FailureId>>,
}

impl Backup {
    /// A backup that serves every failure.
    pub fn new(lightpath: Lightpath) -> Self {
        Self { lightpath, only_for: None }
    }

    /// Makes it serve these failures alone.
    #[must_use]
    pub fn with_only_for(mut self, failures: impl IntoIterator<Item = FailureId>) -> Self {
        self.only_for = Some(sorted_set(failures));
        self
    }

    /// Its lightpath.
    pub fn lightpath(&self) -> &Lightpath {
        &self.lightpath
    }

    /// The failures that it serves, in ascending order, or `None` for all.
    pub fn only_for(&self) -> Option<&[FailureId]> {
        self.only_for.as_deref()
    }

    /// Whether it serves this failure.
    pub fn serves(&self, failure: FailureId) -> bool {
        self.only_for().is_none_or(|failures| failures.binary_search(&failure).is_ok())
    }
}

impl From<Lightpath> for Backup {
    fn from(lightpath: Lightpath) -> Self {
        Self::new(lightpath)
    }
}

/// Connections of one demand that are not served.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blocked {
    demand: DemandId,
    count: u32,
    reason: BlockReason,
    detail: String,
}

impl Blocked {
    /// `count` connections of a demand, blocked for one reason.
    pub fn new(demand: DemandId, count: u32, reason: BlockReason) -> Self {
        Self { demand, count, reason, detail: String::new() }
    }

    /// Names the cause, such as the bridge or the duct.
    #[must_use]
    pub fn with_detail(mut self, detail: impl Into<String>) -> Self {
        self.detail = detail.into();
        self
    }

    /// The demand.
    pub fn demand(&self) -> DemandId {
        self.demand
    }

    /// How many of its connections.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// Why.
    pub fn reason(&self) -> BlockReason {
        self.reason
    }

    /// The cause in words. It may be empty.
    pub fn detail(&self) -> &str {
        &self.detail
    }
}
