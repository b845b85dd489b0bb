use lightpath_model::{FailureId, Network, NodeId, Protection, Route, WavelengthMask};
use lightpath_routing::RouteQuery;
use lightpath_wavelength::Occupancy;

use crate::ledger::{Ledger, Load, Role};

/// What one connection asks for, and the state that it meets.
#[derive(Clone, Copy)]
pub(crate) struct Want<'a> {
    pub(crate) network: &'a Network,
    pub(crate) ledger: &'a dyn Ledger,
    /// The ledger's, which saves a virtual call in each inner loop.
    pub(crate) occupancy: &'a Occupancy,
    pub(crate) allowed: &'a WavelengthMask,
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) routes: Option<&'a [Route]>,
    pub(crate) rate: u32,
    pub(crate) protection: Protection,
    /// The failure weight that may stay unprotected.
    pub(crate) exposure: f64,
    /// Whether shared backups prefer high wavelengths, where working paths do not break them up.
    pub(crate) spare_on_top: bool,
    /// The least weight from each node to `to`. It only speeds searches up, and may be empty. With it, no
    /// price may be below the weight that is lit.
    pub(crate) distances: &'a [u64],
}

impl<'a> Want<'a> {
    #[inline]
    pub(crate) fn query(&self) -> RouteQuery<'a> {
        let query = RouteQuery::new(self.network, self.from, self.to);
        self.routes.map_or(query, |routes| query.among(routes))
    }

    /// Whether its working path can join a lit channel.
    #[inline]
    pub(crate) fn grooms(&self) -> bool {
        self.rate < self.network.wavelength_capacity()
    }

    #[inline]
    pub(crate) fn working_load(&self) -> Load<'static> {
        Load::working(self.rate)
    }

    #[inline]
    pub(crate) fn backup_load<'f>(&self, protected: &'f [FailureId]) -> Load<'f> {
        Load::backup(self.rate, self.protection, protected)
    }

    #[inline]
    pub(crate) fn prefers_high_wavelengths(&self, load: Load<'_>) -> bool {
        self.spare_on_top && matches!(load.role(), Role::Shared(_))
    }

    #[inline]
    pub(crate) fn failure_weight(&self, failures: &[FailureId]) -> f64 {
        failures.iter().fold(0.0, |sum, &failure| sum + self.network.failure_weight(failure))
    }

    /// Whether a working path that these failures hit must have a backup.
    #[inline]
    pub(crate) fn needs_backup(&self, hits: &[FailureId]) -> bool {
        self.protection != Protection::None && self.failure_weight(hits) > self.exposure
    }
}
