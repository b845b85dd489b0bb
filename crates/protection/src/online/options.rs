use std::fmt;
use std::sync::Arc;

use lightpath_model::Protection;
use lightpath_routing::PairRouter;
use lightpath_wavelength::WavelengthPolicy;

use super::provisioner::{Prototype, Provisioner, StatefulProvisioner};
use super::provisioners::Layered;
use super::route_lists::RouteLists;
use crate::ledger::Accounting;

/// How a [`LiveNetwork`](super::LiveNetwork) serves its requests.
///
/// The default is the [`Layered`] provisioner with seed 0, and shared protection or that of the plan that
/// the live network starts from.
#[derive(Clone)]
pub struct LiveOptions {
    protection: Option<Protection>,
    pub(super) provisioner: Arc<dyn Provisioner>,
    pub(super) policy: Option<Arc<dyn WavelengthPolicy>>,
    pub(super) pair_router: Option<Arc<dyn PairRouter>>,
    pub(crate) accounting: Option<Arc<dyn Accounting>>,
    seed: u64,
    pub(super) route_lists: RouteLists,
}

impl Default for LiveOptions {
    fn default() -> Self {
        Self {
            protection: None,
            provisioner: Arc::new(Layered::new()),
            policy: None,
            pair_router: None,
            accounting: None,
            seed: 0,
            route_lists: RouteLists::default(),
        }
    }
}

impl LiveOptions {
    /// The defaults, with this protection.
    pub fn new(protection: Protection) -> Self {
        Self::default().with_protection(protection)
    }

    /// Sets the protection of the requests that have none of their own.
    #[must_use]
    pub fn with_protection(mut self, protection: Protection) -> Self {
        self.protection = Some(protection);
        self
    }

    /// Sets the provisioner.
    #[must_use]
    pub fn with_provisioner(mut self, provisioner: impl Provisioner + 'static) -> Self {
        self.provisioner = Arc::new(provisioner);
        self
    }

    /// Sets a provisioner with state. Each live network starts from a clone of it.
    #[must_use]
    pub fn with_stateful_provisioner(self, provisioner: impl StatefulProvisioner + 'static) -> Self {
        self.with_provisioner(Prototype(provisioner))
    }

    /// Lets a policy choose the wavelengths of working paths in [`Layered`], in
    /// [`FirstFit`](super::FirstFit) and in [`Admission::complete`](super::Admission::complete).
    #[must_use]
    pub fn with_policy(mut self, policy: impl WavelengthPolicy + 'static) -> Self {
        self.policy = Some(Arc::new(policy));
        self
    }

    /// Lets [`Layered`] ask a router for each protected request, under the loads of the moment. The router's
    /// pair is tried first, and wins unless another placement is cheaper.
    #[must_use]
    pub fn with_pair_router(mut self, router: impl PairRouter + 'static) -> Self {
        self.pair_router = Some(Arc::new(router));
        self
    }

    /// Sets the kind of ledger. Without one, a live network counts whole wavelengths, except that the
    /// facade and the simulator groom where it is needed.
    #[must_use]
    pub fn with_accounting(mut self, accounting: impl Accounting + 'static) -> Self {
        self.accounting = Some(Arc::new(accounting));
        self
    }

    /// Sets the seed of the provisioner's random choices.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The protection, if one was set.
    pub fn protection(&self) -> Option<Protection> {
        self.protection
    }

    /// The provisioner.
    pub fn provisioner(&self) -> &dyn Provisioner {
        &*self.provisioner
    }

    /// The kind of ledger, if one was set.
    pub fn accounting(&self) -> Option<&dyn Accounting> {
        self.accounting.as_deref()
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }
}

impl fmt::Debug for LiveOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveOptions")
            .field("protection", &self.protection)
            .field("provisioner", &self.provisioner.name())
            .field("policy", &self.policy.as_ref().map(|policy| policy.name()))
            .field("pair_router", &self.pair_router.as_ref().map(|router| router.name()))
            .field("accounting", &self.accounting)
            .field("seed", &self.seed)
            .finish()
    }
}
