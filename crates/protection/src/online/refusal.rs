//! Why a provisioner found nothing, told from what it finds in the empty network.

use lightpath_model::{Allowance, Random};
use lightpath_routing::RoutingError;

use super::admission::{Admission, AdmissionScratch, LiveConfig};
use super::cache::{Cache, NoRoutes, RequestKind};
use super::error::ProvisionError;
use super::provisioner::StatefulProvisioner;
use super::request::Request;
use crate::ledger::Ledger;

#[derive(Clone, Debug)]
enum Verdict {
    Busy,
    Unroutable(NoRoutes),
    NotFound,
}

/// The empty network never changes, so each kind of request is put to it once.
#[derive(Clone, Debug)]
pub(super) struct Refusals {
    /// A ledger that never holds anything.
    empty: Box<dyn Ledger>,
    seed: u64,
    verdicts: Cache<RequestKind, Verdict>,
}

impl Refusals {
    pub(super) fn new(empty: Box<dyn Ledger>, seed: u64) -> Self {
        // With room for every node pair of a small network, no late first refusal allocates.
        let pairs = empty.occupancy().network().node_count().saturating_pow(2).min(1 << 12);
        Self { empty, seed, verdicts: Cache::with_capacity(pairs) }
    }

    pub(super) fn explain(
        &mut self,
        config: &LiveConfig,
        request: &Request,
        allowance: &Allowance,
        scratch: &mut AdmissionScratch,
        provisioner: &mut dyn StatefulProvisioner,
    ) -> ProvisionError {
        let ask = || {
            let mut random = Random::new(self.seed);
            let mut admission =
                Admission::new(config, &*self.empty, request, allowance, scratch, &mut random);
            admission.is_hypothetical = true;
            let could_serve = provisioner.could_serve(&mut admission)?;
            admission.check_strategies()?;
            if could_serve {
                return Ok(Verdict::Busy);
            }
            Ok(match admission.scratch.first_routes.of(request, &admission.task) {
                Err(proof) if *proof.source != RoutingError::NotFound => Verdict::Unroutable(proof),
                _ => Verdict::NotFound,
            })
        };
        match self.verdicts.get_or(RequestKind::of(request), ask) {
            Ok(Verdict::Busy) => ProvisionError::Busy,
            Ok(Verdict::Unroutable(NoRoutes { source, detail })) => {
                ProvisionError::Unroutable { source, detail }
            }
            Ok(Verdict::NotFound) => ProvisionError::NotFound,
            Err(fault) => fault,
        }
    }
}
