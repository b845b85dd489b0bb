//! What the provisioners that choose within a path matrix have in common.

use std::sync::Arc;

use lightpath_model::{FailureId, Lightpath, Network, Protection, Route};
use lightpath_routing::{Candidates, PathMatrix, RoutingError};

use crate::online::admission::{Admission, Proposal};
use crate::online::cache::Cache;
use crate::online::error::ProvisionError;
use crate::online::provisioner::StatefulProvisioner;
use crate::online::state::LiveConnection;
use crate::placing::{Fitted, Placement, PlacementTask, fit_cheapest, fit_lightpath, fit_sharing};

/// A way to choose among the candidates of a request. Its fields are its scratch space.
pub(super) trait Chooser: Clone + Send + Sync {
    fn name(&self) -> &str;

    fn choose(&mut self, admission: &mut Admission<'_>, candidates: &Candidates) -> Proposal;

    #[inline]
    fn admitted(&mut self, connection: &LiveConnection) {
        let _ = connection;
    }
}

/// A path matrix, as one live network has it.
#[derive(Clone)]
pub(super) struct Matrix {
    pub(super) shared: Arc<PathMatrix>,
    /// The candidates of the matrix's shape among each list of fixed routes.
    fixed: Cache<Arc<[Route]>, Arc<Candidates>>,
}

impl Matrix {
    pub(super) fn new(shared: Arc<PathMatrix>) -> Self {
        Self { shared, fixed: Cache::default() }
    }

    /// The candidates of a request that has fixed routes. Any other takes those between its ends.
    #[inline(always)]
    pub(super) fn among_fixed(
        &mut self,
        admission: &Admission<'_>,
    ) -> Result<Option<Arc<Candidates>>, RoutingError> {
        let Some(routes) = &admission.request.routes else { return Ok(None) };
        let list = || self.shared.candidates(&admission.task.query()).map(Arc::new);
        self.fixed.get_or(Arc::clone(routes), list).map(Some)
    }
}

/// A chooser with its matrix.
#[derive(Clone)]
pub(super) struct InMatrix<C> {
    chooser: C,
    matrix: Matrix,
}

impl<C> InMatrix<C> {
    pub(super) fn new(chooser: C, matrix: &Arc<PathMatrix>) -> Self {
        Self { chooser, matrix: Matrix::new(Arc::clone(matrix)) }
    }
}

impl<C: Chooser> StatefulProvisioner for InMatrix<C> {
    fn name(&self) -> &str {
        self.chooser.name()
    }

    fn supports(&self, network: &Network) -> bool {
        self.matrix.shared.network() == network
    }

    fn propose(&mut self, admission: &mut Admission<'_>) -> Proposal {
        let failed = |error| ProvisionError::strategy(self.chooser.name(), error);
        let among_fixed = self.matrix.among_fixed(admission).map_err(failed)?;
        let candidates = match &among_fixed {
            None => self.matrix.shared.between(admission.task.from, admission.task.to).map_err(failed)?,
            Some(candidates) => candidates,
        };
        self.chooser.choose(admission, candidates)
    }

    fn admitted(&mut self, connection: &LiveConnection) {
        self.chooser.admitted(connection);
    }

    fn could_serve(&mut self, admission: &mut Admission<'_>) -> Result<bool, ProvisionError> {
        Ok(self.propose(admission)?.is_some())
    }
}

/// The cost of equation 9: the weight that a placement lights, and then its excess reliability, which
/// falls as its exposure grows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cost {
    pub(super) weight: u64,
    pub(super) exposure: f64,
}

impl Cost {
    pub(super) const INFEASIBLE: Self = Self { weight: u64::MAX, exposure: f64::INFINITY };

    #[inline]
    pub(super) fn beats(self, other: Self) -> bool {
        // Sums of the same weights in another order differ by their rounding.
        self.weight < other.weight
            || self.weight == other.weight && self.exposure > other.exposure * (1.0 + 1e-12)
    }
}

/// A failure weight that no choice of unprotected failures among `hits` exceeds. It is reached if their
/// weights are equal.
pub(super) fn most_exposure(task: &PlacementTask<'_>, hits: &[FailureId]) -> f64 {
    let mut weights = hits.iter().map(|&failure| task.network.failure_weight(failure));
    match weights.next() {
        _ if task.protection == Protection::None => 0.0,
        _ if !task.needs_backup(hits) => task.network.exposure_to(hits),
        Some(first) if weights.all(|weight| weight == first) => (task.exposure / first).floor() * first,
        _ => task.exposure,
    }
}

/// The backup route in a cell of the matrix.
#[inline]
pub(super) fn backup_route(candidates: &Candidates, row: usize, column: usize) -> Option<&Route> {
    candidates.routes().get(*candidates.backups(row).get(column)? as usize)
}

/// Whether a working route needs no backup, or has one in the matrix.
#[inline(always)]
pub(super) fn can_protect(task: &PlacementTask<'_>, candidates: &Candidates, row: usize) -> bool {
    task.protection == Protection::None
        || !task.needs_backup(candidates.failures(row))
        || !candidates.backups(row).is_empty()
}

/// The first working route of a fixed grid that has a wavelength, and that it [`can_protect`].
#[inline(always)]
pub(super) fn first_working(task: &PlacementTask<'_>, candidates: &Candidates) -> Option<(usize, Fitted)> {
    for (row, route) in candidates.working().iter().enumerate() {
        if let Some(fitted) = fit_cheapest(task, route, task.working_load())
            && can_protect(task, candidates, row)
        {
            return Some((row, fitted));
        }
    }
    None
}

/// A working lightpath with the first backup of its row that can serve all its failures, if it needs one.
#[inline(always)]
pub(super) fn with_first_backup(
    task: &PlacementTask<'_>,
    candidates: &Candidates,
    row: usize,
    working: Lightpath,
) -> Option<Placement> {
    if task.protection == Protection::None || !task.needs_backup(candidates.failures(row)) {
        return Some(Placement::new(working));
    }
    let hits = candidates.failures(row);
    let backup = if task.is_plain {
        let (column, fitted) = first_backup(task, candidates, row)?;
        fitted.on(backup_route(candidates, row, column)?)
    } else {
        let task = PlacementTask { beside: Some(&working), spare_on_top: false, ..*task };
        let mut routes = (0..).map_while(|column| backup_route(candidates, row, column));
        routes.find_map(|route| fit_lightpath(&task, route, task.backup_load(hits)))?
    };
    Some(Placement::new(working).with_backup(backup, hits))
}

/// The first backup of a working route that can serve all its failures.
pub(super) fn first_backup(
    task: &PlacementTask<'_>,
    candidates: &Candidates,
    row: usize,
) -> Option<(usize, Fitted)> {
    let sharing = task.ledger.sharing(task.backup_load(candidates.failures(row)));
    (0..candidates.backups(row).len()).find_map(|column| {
        Some((column, fit_sharing(task, &sharing, backup_route(candidates, row, column)?, u64::MAX)?))
    })
}
