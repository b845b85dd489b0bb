use std::fmt;
use std::sync::Arc;

use lightpath_model::Network;
use lightpath_routing::{Candidates, PathMatrix};
use lightpath_wavelength::WavelengthPolicy;

use super::matrix::{Chooser, InMatrix, backup_route, first_backup, first_working};
use crate::online::admission::{Admission, Proposal};
use crate::online::error::ProvisionError;
use crate::online::provisioner::{Provisioner, StatefulProvisioner};
use crate::placing::Placement;

/// `first-fit`: step B.1 of Monti, Tacca and Fumagalli.
///
/// It takes the first working route of the matrix that has a wavelength. If the route's failures together
/// exceed the `mcfp`, it protects all of them with the first backup route that has a wavelength, on the one
/// that shares the most. If there is no such backup it refuses, and does not try another working route.
/// A request takes `O((k1 + k2 × failures) × hops)` word operations for each band.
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
    policy: Option<Arc<dyn WavelengthPolicy>>,
}

impl FirstFit {
    /// Chooses within this matrix, which other provisioners can share.
    pub fn new(matrix: impl Into<Arc<PathMatrix>>) -> Self {
        Self { matrix: matrix.into(), policy: None }
    }

    /// Lets a policy choose the wavelength of the working route. Its name becomes the provisioner's.
    #[must_use]
    pub fn with_policy(mut self, policy: impl WavelengthPolicy + 'static) -> Self {
        self.policy = Some(Arc::new(policy));
        self
    }

    fn start(&self) -> InMatrix<First> {
        InMatrix::new(First { policy: self.policy.clone() }, &self.matrix)
    }
}

impl fmt::Debug for FirstFit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FirstFit").field("matrix", &self.matrix).field("policy", &self.name()).finish()
    }
}

impl Provisioner for FirstFit {
    fn name(&self) -> &str {
        self.policy.as_ref().map_or("first-fit", |policy| policy.name())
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
}

impl Chooser for First {
    fn name(&self) -> &str {
        self.policy.as_ref().map_or("first-fit", |policy| policy.name())
    }

    #[inline(always)]
    fn choose(&mut self, admission: &mut Admission<'_>, candidates: &Candidates) -> Proposal {
        let want = &admission.want;
        let Some((row, mut working)) = first_working(want, candidates) else { return Ok(None) };
        let (route, hits) = (&candidates.working()[row], candidates.failures(row));
        if let policy @ Some(_) = self.policy.as_deref().or(admission.setting.policy.as_deref()) {
            let chosen =
                admission.desk.tools.fitter.fit(want, route, want.working_load(), policy, admission.random);
            working = chosen.map_err(ProvisionError::from_fault)?.unwrap_or(working);
        }
        if !want.needs_backup(hits) {
            return Ok(Some(Placement::new(working.on(route))));
        }
        Ok(first_backup(want, candidates, row).and_then(|(column, backup)| {
            let backup = backup.on(backup_route(candidates, row, column)?);
            Some(Placement::new(working.on(route)).with_backup(backup, hits))
        }))
    }
}
