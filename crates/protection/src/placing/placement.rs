use lightpath_model::{Allowance, Connection, DemandId, FailureId, Lightpath, Network, NodeId, Protection};
use lightpath_routing::{RouteQuery, RoutingError};
use smallvec::SmallVec;
use thiserror::Error;

use super::task::PlacementTask;
use crate::ledger::{Ledger, LedgerError, Load, Role, all_or_nothing};

/// Why a [`Placement`] is no way to serve a connection.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
pub enum PlacementError {
    /// A route is no simple path between the ends, or none of the fixed routes.
    #[error(transparent)]
    Route(#[from] RoutingError),
    /// It has a backup, but the protection is `none`.
    #[error("it has a backup, but the protection is `none`")]
    UnexpectedBackup,
    /// This failure cuts the backup that is to serve it.
    #[error("failure number {0} cuts the backup that is to serve it")]
    BackupCut(FailureId),
    /// This protected failure misses the working path, or is out of order.
    #[error("protected failure number {0} misses the working path, or is out of order")]
    StrayFailure(FailureId),
    /// The unprotected failures have this probability, which is more than the `mcfp`.
    #[error("its unprotected failures have probability {0}, which is more than the `mcfp`")]
    TooExposed(f64),
    /// The ledger has no room for it.
    #[error(transparent)]
    Ledger(#[from] LedgerError),
    /// A segment is too long, has another width or mode than the connection's [`Shapes`](lightpath_model::Shapes) give, or ends at a
    /// node that has no regenerators.
    #[error("a segment has the wrong width or mode, is too long, or ends at a node with no regenerators")]
    CannotBeLit,
    /// It breaks one of the [`Rules`](lightpath_model::Rules) other than a limit on hops or length, which count as `CannotBeLit`.
    #[error("it does not keep to `avoid`, `via` or `same_wavelength`")]
    BreaksRule,
}

/// Where one connection runs: its working lightpath, at most one backup, and the failures that the
/// backup serves. The other failures that hit the working path drop the connection.
///
/// It is what an insertion operator or a provisioner proposes. Short ones need no allocation.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Placement {
    working: Lightpath,
    backup: Option<Lightpath>,
    protected: SmallVec<[FailureId; 16]>,
}

impl Placement {
    /// A working lightpath with no backup.
    #[inline]
    pub fn new(working: Lightpath) -> Self {
        Self { working, backup: None, protected: SmallVec::new() }
    }

    /// Adds a backup that serves these failures, given in ascending order as
    /// [`Network::failures_hitting`] lists them.
    #[must_use]
    #[inline]
    pub fn with_backup(self, backup: Lightpath, protected: &[FailureId]) -> Self {
        Self { working: self.working, backup: Some(backup), protected: SmallVec::from_slice(protected) }
    }

    /// The working lightpath.
    #[inline]
    pub fn working(&self) -> &Lightpath {
        &self.working
    }

    /// The backup, if there is one.
    #[inline]
    pub fn backup(&self) -> Option<&Lightpath> {
        self.backup.as_ref()
    }

    /// The failures that the backup serves.
    #[inline]
    pub fn protected(&self) -> &[FailureId] {
        &self.protected
    }

    /// The failures that drop the connection.
    pub fn unprotected(&self, network: &Network) -> Vec<FailureId> {
        let mut hits = Vec::new();
        network.failures_hitting(self.working.route(), &mut hits);
        hits.retain(|failure| self.protected.binary_search(failure).is_err());
        hits
    }

    /// The connection of a plan that this is.
    pub fn to_connection(&self, network: &Network, demand: DemandId, protection: Protection) -> Connection {
        let mut connection = Connection::new(demand, self.working.clone());
        if let Some(backup) = &self.backup {
            connection = connection.with_backup(backup.clone());
        }
        if protection == Protection::None {
            connection
        } else {
            connection.with_unprotected(self.unprotected(network))
        }
    }

    /// Checks that this answers `query` and leaves at most `exposure` failure weight unprotected, and
    /// returns the weight that it does leave; 0 without protection. Capacity is the ledger's business.
    #[inline(always)]
    pub(crate) fn check(
        &self,
        query: &RouteQuery<'_>,
        allowance: &Allowance,
        protection: Protection,
        exposure: f64,
        hits: &mut Vec<FailureId>,
    ) -> Result<f64, PlacementError> {
        let network = query.network();
        for path in self.lightpaths() {
            query.check_route(path.route())?;
            if !allowance.permits(network, path) {
                return Err(PlacementError::CannotBeLit);
            }
        }
        if allowance.rules().is_some() && !self.keeps_to_rules(network, allowance) {
            return Err(PlacementError::BreaksRule);
        }
        if protection == Protection::None {
            return if self.backup.is_none() { Ok(0.0) } else { Err(PlacementError::UnexpectedBackup) };
        }
        network.failures_hitting(self.working.route(), hits);
        let (mut protected, mut lost) = (self.protected.iter().peekable(), 0.0);
        for &failure in hits.iter() {
            if protected.next_if_eq(&&failure).is_none() {
                lost += network.failure_weight(failure);
            } else if self.backup().is_none_or(|backup| network.cuts(failure, backup.route())) {
                return Err(PlacementError::BackupCut(failure));
            }
        }
        match protected.next() {
            Some(&failure) => Err(PlacementError::StrayFailure(failure)),
            None if lost > exposure => Err(PlacementError::TooExposed(lost / network.total_failure_weight())),
            None => Ok(lost),
        }
    }

    fn keeps_to_rules(&self, network: &Network, allowance: &Allowance) -> bool {
        allowance.allows_route(network, self.working.route(), true)
            && self.backup().is_none_or(|backup| allowance.allows_route(network, backup.route(), false))
            && self.keeps_its_tie(allowance)
    }

    /// Whether it keeps to `same_wavelength`, if that holds for it.
    pub(crate) fn keeps_its_tie(&self, allowance: &Allowance) -> bool {
        allowance
            .rules()
            .zip(self.backup())
            .is_none_or(|(rules, backup)| rules.allow_backup(&self.working, backup))
    }

    /// Becomes `other`, which is left with anything. Without backups it moves the working lightpath alone.
    #[inline]
    pub(crate) fn take_from(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.working, &mut other.working);
        if self.backup.is_some() || other.backup.is_some() {
            std::mem::swap(&mut self.backup, &mut other.backup);
            std::mem::swap(&mut self.protected, &mut other.protected);
        }
    }

    pub(crate) fn lightpaths(&self) -> impl Iterator<Item = &Lightpath> {
        std::iter::once(&self.working).chain(&self.backup)
    }

    pub(crate) fn lightpaths_mut(&mut self) -> impl Iterator<Item = &mut Lightpath> {
        std::iter::once(&mut self.working).chain(&mut self.backup)
    }

    pub(crate) fn set_working(&mut self, working: Lightpath) {
        self.working = working;
    }

    /// Whether two placements differ at most in the wavelength of the working path.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.backup == other.backup
            && self.working.route() == other.working.route()
            && self.protected == other.protected
    }

    /// The first node that has no regenerator left for it.
    pub(crate) fn pool_in_the_way(&self, task: &PlacementTask<'_>) -> Option<NodeId> {
        self.loads(task.rate, task.protection).find_map(|(path, load)| {
            let beside = (load.role() != Role::Working).then_some(&self.working);
            let task = PlacementTask { beside, ignores_pools: false, ..*task };
            path.regenerators(task.network).find(|&node| task.added_regenerators(node, load).is_none())
        })
    }

    /// Holds both lightpaths, or neither.
    #[inline]
    pub(crate) fn hold(
        &self,
        ledger: &mut dyn Ledger,
        rate: u32,
        protection: Protection,
    ) -> Result<(), LedgerError> {
        all_or_nothing(
            ledger,
            self.loads(rate, protection),
            |ledger, (path, load)| ledger.hold(path, load),
            |ledger, (path, load)| ledger.release(path, load),
        )
    }

    /// Releases both lightpaths, or neither.
    #[inline]
    pub(crate) fn release(
        &self,
        ledger: &mut dyn Ledger,
        rate: u32,
        protection: Protection,
    ) -> Result<(), LedgerError> {
        all_or_nothing(
            ledger,
            self.loads(rate, protection),
            |ledger, (path, load)| ledger.release(path, load),
            |ledger, (path, load)| ledger.hold(path, load),
        )
    }

    /// Each lightpath, with what it puts on its channels.
    #[inline]
    pub(crate) fn loads(
        &self,
        rate: u32,
        protection: Protection,
    ) -> impl Iterator<Item = (&Lightpath, Load<'_>)> + Clone {
        let backup = self.backup().map(|path| (path, Load::backup(rate, protection, &self.protected)));
        std::iter::once((&self.working, Load::working(rate))).chain(backup)
    }
}

// By hand, because a plain copy of the slice is several times faster than `SmallVec`'s clone.
impl Clone for Placement {
    fn clone(&self) -> Self {
        Self {
            working: self.working.clone(),
            backup: self.backup.clone(),
            protected: SmallVec::from_slice(&self.protected),
        }
    }
}
