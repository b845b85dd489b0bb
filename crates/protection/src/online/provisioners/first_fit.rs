use std::fmt;
use std::sync::Arc;

use lightpath_model::{Extension, Lightpath, Network};
use lightpath_routing::{Candidates, PathMatrix};
use lightpath_wavelength::WavelengthPolicy;

use super::matrix::{Chooser, InMatrix, can_protect, with_first_backup};
use crate::online::admission::{Admission, Proposal};
use crate::online::error::ProvisionError;
use crate::online::provisioner::{Provisioner, StatefulProvisioner};
use crate::placing::{Placement, fit_lightpath};

/// `first-fit`: step B.1 of Monti, Tacca and Fumagalli.
///
/// It takes the first working route of the matrix that has a wavelength. If the route's failures together
/// exceed the `mcfp`, it protects all of them with the first backup route that has a wavelength, on the one
/// that shares the most. If there is no such backup it refuses, and does not try another working route.
/// A request takes `O((k1 + k2 × failures) × hops)` word operations for each chunk.
///
/// On a flexible grid each route takes the narrowest mode that reaches, and its cheapest regenerators. That is the
/// literature's first fit on k shortest paths.
///
/// ```
/// use lightpath_model::{Link, Network, Protection};
/// use lightpath_protection::online::{FirstFit, LiveNetwork, LiveOptions, Request};
/// use lightpath_routing::PathMatrix;
/// use lightpath_wavelength::LastFit;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// builder.add_link(Link::new("AB", a, b));
/// let network = builder.wavelengths(8).build()?;
/// let first_fit = FirstFit::new(PathMatrix::dpm(&network, 3, 0)?);
/// for (provisioner, wavelength) in [(first_fit.clone(), 0), (first_fit.with_policy(LastFit), 7)] {
///     let options = LiveOptions::new(Protection::None).with_provisioner(provisioner);
///     let mut live = LiveNetwork::new(&network, &options)?;
///     assert_eq!(live.provision(&Request::new(a, b))?.working().wavelength().index(), wavelength);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct FirstFit {
    matrix: Arc<PathMatrix>,
    chooser: First,
}

impl FirstFit {
    /// Chooses within this matrix, which other provisioners can share.
    pub fn new(matrix: impl Into<Arc<PathMatrix>>) -> Self {
        Self { matrix: matrix.into(), chooser: First { policy: None, lowest_slot: false } }
    }

    /// Lets a policy choose the wavelength of the working route. Its name becomes the provisioner's.
    #[must_use]
    pub fn with_policy(mut self, policy: impl WavelengthPolicy + 'static) -> Self {
        self.chooser.policy = Some(Arc::new(policy));
        self
    }

    /// Makes it `lowest-slot`: of all working routes it takes the one whose wavelength is the lowest, and the
    /// first among equals.
    #[must_use]
    pub fn lowest_slot(mut self) -> Self {
        self.chooser.lowest_slot = true;
        self
    }

    fn start(&self) -> InMatrix<First> {
        InMatrix::new(self.chooser.clone(), &self.matrix)
    }
}

impl fmt::Debug for FirstFit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FirstFit").field("matrix", &self.matrix).field("policy", &self.name()).finish()
    }
}

impl Provisioner for FirstFit {
    fn name(&self) -> &str {
        self.chooser.name()
    }

    fn honours(&self, extension: Extension) -> bool {
        use Extension::*;
        matches!(extension, FlexibleGrid | Reach | Classes | Regenerators)
    }

    fn supports(&self, network: &Network) -> bool {
        self.matrix.network() == network
    }

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        self.start().propose(admission)
    }

    fn stateful(&self) -> Option<Box<dyn StatefulProvisioner>> {
        Some(Box::new(self.start()))
    }
}

#[derive(Clone)]
struct First {
    policy: Option<Arc<dyn WavelengthPolicy>>,
    lowest_slot: bool,
}

impl Chooser for First {
    fn name(&self) -> &str {
        let own = if self.lowest_slot { "lowest-slot" } else { "first-fit" };
        self.policy.as_ref().map_or(own, |policy| policy.name())
    }

    #[inline(always)]
    fn choose(&mut self, admission: &mut Admission<'_>, candidates: &Candidates) -> Proposal {
        let (task, mut best) = (&admission.task, None::<(usize, Lightpath)>);
        let policy = self.policy.as_deref().or(admission.config.policy.as_deref());
        for (row, route) in candidates.working().iter().enumerate() {
            if !can_protect(task, candidates, row) {
                continue;
            }
            let (fitter, load) = (&mut admission.scratch.placing.fitter, task.working_load());
            let working = match policy {
                None => fit_lightpath(task, route, load),
                Some(policy) => fitter
                    .light_by_policy(task, route, load, policy, admission.random)
                    .map_err(ProvisionError::from_fault)?,
            };
            let Some(working) = working else { continue };
            if !self.lowest_slot {
                return Ok(with_first_backup(task, candidates, row, working));
            }
            if best.as_ref().is_none_or(|(_, best)| working.wavelength() < best.wavelength()) {
                best = Some((row, working));
            }
        }
        Ok(best.and_then(|(row, working)| with_first_backup(task, candidates, row, working)))
    }
}
