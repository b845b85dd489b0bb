use std::sync::Arc;

use lightpath_model::Network;
use lightpath_routing::{Candidates, PathMatrix};

use super::admission::{Ask, Offer, Scratch};
use super::{Admission, ProvisionError, Provisioner};
use crate::Placement;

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
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// builder.add_link(Link::new("AB", a, b));
/// let network = builder.wavelengths(8).build()?;
/// let first_fit = FirstFit::new(PathMatrix::dpm(&network, 3, 0)?);
/// let mut live = LiveNetwork::new(&network, &LiveOptions::new(Protection::None).with_provisioner(first_fit))?;
/// assert_eq!(live.provision(&Request::new(a, b))?.working().wavelength().index(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FirstFit {
    matrix: Arc<PathMatrix>,
}

impl FirstFit {
    /// Chooses within this matrix, which other provisioners can share.
    pub fn new(matrix: impl Into<Arc<PathMatrix>>) -> Self {
        Self { matrix: matrix.into() }
    }
}

impl Provisioner for FirstFit {
    fn name(&self) -> &str {
        "first-fit"
    }

    fn supports(&self, network: &Network) -> bool {
        self.matrix.network() == network
    }

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        admission.choose_in(self.name(), &self.matrix, |admission, candidates| {
            let (ask, scratch) = (admission.ask, &mut *admission.scratch);
            let Some((row, working)) = first_working(ask, scratch, candidates) else { return Ok(None) };
            let (route, hits) = (&candidates.working()[row], candidates.failures(row));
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
