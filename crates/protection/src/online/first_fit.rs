use std::fmt;
use std::sync::Arc;

use lightpath_model::Network;
use lightpath_routing::{Candidates, PathMatrix};
use lightpath_wavelength::WavelengthPolicy;

use super::admission::{Ask, Offer, Scratch};
use super::{Admission, ProvisionError, Provisioner};
use crate::{Load, Placement};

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
        admission.choose_in(self.name(), &self.matrix, |admission, candidates| {
            let (ask, scratch) = (admission.ask, &mut *admission.scratch);
            let Some((row, mut working)) = first_working(ask, scratch, candidates) else { return Ok(None) };
            let (route, hits) = (&candidates.working()[row], candidates.failures(row));
            if let Some(policy) = &self.policy {
                let fit = scratch.finder.fit.measure(
                    ask.occupancy,
                    &ask.ledger.sharing(Load::working(ask.rate)),
                    route,
                );
                let choice = policy.choose(fit, ask.occupancy, admission.random);
                working.wavelength =
                    choice.ok_or_else(|| ProvisionError::strategy(self.name(), "it chose no candidate"))?;
            }
            if !ask.needs_backup(hits) {
                return Ok(Some(Placement::new(working.on(route))));
            }
            Ok(first_backup(ask, scratch, candidates, row).map(|(column, backup)| {
                let backup = backup.on(&candidates.routes()[candidates.backups(row)[column] as usize]);
                Placement::new(working.on(route)).with_backup(backup, hits)
            }))
        })
    }
}

/// The first working route that has a wavelength. One that needs a backup and has none in the matrix is
/// no candidate.
#[inline(always)]
pub(super) fn first_working(
    ask: &Ask<'_>,
    scratch: &mut Scratch,
    candidates: &Candidates,
) -> Option<(usize, Offer)> {
    let is_paired = |row| !ask.needs_backup(candidates.failures(row)) || !candidates.backups(row).is_empty();
    candidates.working().iter().enumerate().find_map(|(row, route)| {
        ask.working(&mut scratch.finder, route).filter(|_| is_paired(row)).map(|offer| (row, offer))
    })
}

/// The first backup of a working route that can serve all its failures.
pub(super) fn first_backup(
    ask: &Ask<'_>,
    scratch: &mut Scratch,
    candidates: &Candidates,
    row: usize,
) -> Option<(usize, Offer)> {
    candidates.backups(row).iter().enumerate().find_map(|(column, &backup)| {
        let route = &candidates.routes()[backup as usize];
        Some((column, scratch.rooms.cheapest(ask, route, candidates.failures(row), 0.0, u64::MAX)?))
    })
}
