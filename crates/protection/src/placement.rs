use lightpath_model::{Connection, Demand, DemandId, FailureId, Lightpath, Network, Protection};
use smallvec::SmallVec;

use crate::{Ledger, LedgerError, Load};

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

    /// Whether this is a way to serve `demand` that leaves at most `exposure` failure weight unprotected.
    /// Capacity is the ledger's business.
    pub(crate) fn serves(
        &self,
        network: &Network,
        demand: &Demand,
        protection: Protection,
        exposure: f64,
    ) -> bool {
        let is_allowed = |path: &Lightpath| {
            path.route().check(network, demand.from(), demand.to()).is_ok()
                && demand.routes().is_none_or(|routes| routes.contains(path.route()))
        };
        if !self.lightpaths().all(is_allowed) {
            return false;
        }
        if protection == Protection::None {
            return self.backup.is_none();
        }
        let mut hits = Vec::new();
        network.failures_hitting(self.working.route(), &mut hits);
        let survives = |failure: &FailureId| {
            hits.contains(failure)
                && self.backup().is_some_and(|backup| !network.cuts(*failure, backup.route()))
        };
        let lost: f64 =
            self.unprotected(network).iter().map(|&failure| network.failure_weight(failure)).sum();
        self.protected.is_sorted_by(|a, b| a < b) && self.protected.iter().all(survives) && lost <= exposure
    }

    pub(crate) fn lightpaths(&self) -> impl Iterator<Item = &Lightpath> {
        std::iter::once(&self.working).chain(&self.backup)
    }

    /// Holds both lightpaths, or neither.
    #[inline]
    pub(crate) fn hold(
        &self,
        ledger: &mut dyn Ledger,
        rate: u32,
        protection: Protection,
    ) -> Result<(), LedgerError> {
        ledger.hold(&self.working, Load::working(rate))?;
        let Some(backup) = &self.backup else { return Ok(()) };
        ledger.hold(backup, Load::backup(rate, protection, &self.protected)).or_else(|refusal| {
            ledger.release(&self.working, Load::working(rate))?;
            Err(refusal)
        })
    }

    #[inline]
    pub(crate) fn release(
        &self,
        ledger: &mut dyn Ledger,
        rate: u32,
        protection: Protection,
    ) -> Result<(), LedgerError> {
        ledger.release(&self.working, Load::working(rate))?;
        let Some(backup) = &self.backup else { return Ok(()) };
        ledger.release(backup, Load::backup(rate, protection, &self.protected))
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
