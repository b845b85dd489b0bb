use std::sync::Arc;

use lightpath_model::{FailureId, Network, Protection, Route};
use lightpath_routing::{Candidates, PathMatrix};
use smallvec::SmallVec;

use super::matrix::{Chooser, Cost, InMatrix, most_exposure};
use super::room_by_failure::RoomByFailure;
use crate::online::admission::{Admission, Proposal};
use crate::online::error::ProvisionError;
use crate::online::provisioner::{Provisioner, StatefulProvisioner};
use crate::placing::{Fitted, Placement, PlacementTask, fit_cheapest, fit_sharing};

/// `dpm`: the exact minimum, over a matrix, of the cost that [`Anneal`](crate::online::Anneal) searches for.
///
/// The placement lights the least weight that any pair of the matrix can, on any wavelengths and with any
/// unprotected failures. Among those it has the least excess reliability: exactly if the failure weights
/// are equal, and by a greedy choice otherwise. If that ties too, a later working route wins only with more
/// than twice the free wavelengths.
///
/// A request takes at most `O(k1 × k2 × failures × hops)` word
/// operations for each chunk, and pruning leaves few of them.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_protection::online::{Dpm, LiveNetwork, LiveOptions, Request};
/// use lightpath_routing::PathMatrix;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let _ = ["0", "1", "2"].map(|name| builder.add_link(Link::new(name, a, b)));
/// let network = builder.wavelengths(1).build()?;
/// let options = LiveOptions::default().with_provisioner(Dpm::new(PathMatrix::dpm(&network, 20, 10)?));
/// let mut live = LiveNetwork::new(&network, &options)?;
/// live.provision(&Request::new(a, b))?;
/// assert_eq!(live.provision(&Request::new(a, b))?.shared_hops(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dpm {
    matrix: Arc<PathMatrix>,
}

impl Dpm {
    /// Chooses within this matrix, which other provisioners can share.
    pub fn new(matrix: impl Into<Arc<PathMatrix>>) -> Self {
        Self { matrix: matrix.into() }
    }

    fn start(&self) -> InMatrix<Cheapest> {
        InMatrix::new(Cheapest { is_by_cost: self.matrix.is_by_cost(), ..Cheapest::default() }, &self.matrix)
    }
}

impl Provisioner for Dpm {
    fn name(&self) -> &str {
        "dpm"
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

/// The failures that a backup serves.
type Protected = SmallVec<[FailureId; 16]>;

#[derive(Clone, Default)]
struct Cheapest {
    rooms: RoomByFailure,
    protected: Protected,
    /// Whether the routes come from the lightest.
    is_by_cost: bool,
}

impl Chooser for Cheapest {
    fn name(&self) -> &str {
        "dpm"
    }

    fn choose(&mut self, admission: &mut Admission<'_>, candidates: &Candidates) -> Proposal {
        let task = &admission.task;
        self.rooms.clear();
        let (mut best, mut placement) = (Cost::INFEASIBLE, None::<Placement>);
        for (row, route) in candidates.working().iter().enumerate() {
            // Only a groomed route lights less than its weight.
            if !task.grooms() && route.weight(task.network) > best.weight {
                if self.is_by_cost { break } else { continue }
            }
            let Some(working) = fit_cheapest(task, route, task.working_load()) else { continue };
            let hits = candidates.failures(row);
            let floor = Cost { weight: working.weight, exposure: most_exposure(task, hits) };
            let is_roomier = !best.beats(floor)
                && placement
                    .as_ref()
                    .is_some_and(|best| room(task, route) > 2 * room(task, best.working().route()));
            let wins = |cost: Cost, best: Cost| if is_roomier { !best.beats(cost) } else { cost.beats(best) };
            if !wins(floor, best) {
                continue;
            }
            if !task.needs_backup(hits) {
                (best, placement) = (floor, Some(Placement::new(working.on(route))));
                continue;
            }
            let wins_ties = wins(Cost { weight: best.weight, ..floor }, best);
            let limit = best.weight - working.weight - u64::from(!wins_ties);
            let Some((backup_route, backup)) = self.cheapest_backup(task, candidates, row, limit) else {
                continue;
            };
            let exposure = self.protect(task, hits, backup_route, backup);
            let cost = Cost { weight: working.weight + backup.weight, exposure };
            if wins(cost, best) {
                let found =
                    Placement::new(working.on(route)).with_backup(backup.on(backup_route), &self.protected);
                (best, placement) = (cost, Some(found));
            }
        }
        Ok(placement)
    }
}

impl Cheapest {
    fn cheapest_backup<'c>(
        &mut self,
        task: &PlacementTask<'_>,
        candidates: &'c Candidates,
        row: usize,
        mut limit: u64,
    ) -> Option<(&'c Route, Fitted)> {
        let spendable = if task.protection == Protection::Shared { task.exposure } else { 0.0 };
        let sharing = self.rooms.sharing(task, candidates.failures(row), spendable);
        let mut best = None;
        for &backup in candidates.backups(row) {
            let route = &candidates.routes()[backup as usize];
            if let Some(fitted) = fit_sharing(task, &sharing, route, limit) {
                best = Some((route, fitted));
                let Some(lower) = fitted.weight.checked_sub(1) else { break };
                limit = lower;
            }
        }
        best
    }

    /// Lists the failures that a backup is to serve, and returns the weight of the others.
    fn protect(
        &mut self,
        task: &PlacementTask<'_>,
        hits: &[FailureId],
        route: &Route,
        backup: Fitted,
    ) -> f64 {
        self.protected.clear();
        self.protected.extend(
            hits.iter().copied().filter(|&hit| self.rooms.serves(task, route, backup.wavelength, hit)),
        );
        spend(task, hits, &mut self.protected)
    }
}

/// The wavelengths that are free along a route.
fn room(task: &PlacementTask<'_>, route: &Route) -> u32 {
    task.occupancy.chunks().map(|chunk| task.occupancy.free_along(chunk, route.fibres()).count_ones()).sum()
}

/// Takes failures out of `protected`, the heaviest first, as far as the `mcfp` goes, and returns the
/// weight of all of `hits` that are then unprotected.
fn spend(task: &PlacementTask<'_>, hits: &[FailureId], protected: &mut Protected) -> f64 {
    let weight = |failure: &FailureId| task.network.failure_weight(*failure);
    let mut lost: f64 = hits.iter().filter(|hit| !protected.contains(hit)).map(weight).sum();
    loop {
        let fitting = protected.iter().map(weight).enumerate().filter(|&(_, w)| lost + w <= task.exposure);
        let Some((position, heaviest)) = fitting.max_by(|a, b| a.1.total_cmp(&b.1)) else { return lost };
        protected.remove(position);
        lost += heaviest;
    }
}
