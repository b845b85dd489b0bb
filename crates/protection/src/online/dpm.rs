use std::sync::Arc;

use lightpath_model::{FailureId, Network, Protection, Route};
use lightpath_routing::{Candidates, PathMatrix};

use super::admission::{Ask, Offer, Scratch};
use super::{Admission, ProvisionError, Provisioner};
use crate::Placement;

/// `dpm`: the exact minimum, over a matrix, of the cost that [`Anneal`](super::Anneal) searches for.
///
/// The placement lights the least weight that any pair of the matrix can, on any wavelengths and with any
/// unprotected failures. Among those it has the least excess reliability: exactly if the failure weights
/// are equal, and by a greedy choice otherwise. If that ties too, a later working route wins only with more
/// than twice the free wavelengths.
///
/// A request takes at most `O(k1 × k2 × failures × hops)` word
/// operations for each band, and pruning leaves few of them.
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
}

impl Provisioner for Dpm {
    fn name(&self) -> &str {
        "dpm"
    }

    fn supports(&self, network: &Network) -> bool {
        self.matrix.network() == network
    }

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        admission.choose_in(self.name(), &self.matrix, |admission, candidates| {
            Ok(cheapest(admission.ask, admission.scratch, candidates))
        })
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

fn cheapest(ask: &Ask<'_>, scratch: &mut Scratch, candidates: &Candidates) -> Option<Placement> {
    let (mut best, mut placement) = (Cost::INFEASIBLE, None::<Placement>);
    let room = |route: &Route| -> u32 {
        ask.occupancy.bands().map(|band| ask.occupancy.free_along(band, route.fibres()).count_ones()).sum()
    };
    for (row, route) in candidates.working().iter().enumerate() {
        if !ask.grooms() && route.weight(ask.network) > best.weight {
            break;
        }
        let Some(working) = ask.working(&mut scratch.finder, route) else { continue };
        let hits = candidates.failures(row);
        let floor = Cost { weight: working.weight, exposure: ask.most_exposure(hits) };
        let is_roomier = !best.beats(floor)
            && placement.as_ref().is_some_and(|best| room(route) > 2 * room(best.working().route()));
        let wins = |cost: Cost, best: Cost| if is_roomier { !best.beats(cost) } else { cost.beats(best) };
        if !wins(floor, best) {
            continue;
        }
        if !ask.needs_backup(hits) {
            (best, placement) = (floor, Some(Placement::new(working.on(route))));
            continue;
        }
        let wins_ties = wins(Cost { weight: best.weight, ..floor }, best);
        let limit = best.weight - working.weight - u64::from(!wins_ties);
        let Some((backup_route, backup)) = cheapest_backup(ask, scratch, candidates, row, limit) else {
            continue;
        };
        let (rooms, protected) = (&mut scratch.rooms, &mut scratch.failures);
        protected.clear();
        protected.extend(hits.iter().filter(|&&hit| rooms.serves(ask, backup_route, backup.wavelength, hit)));
        let cost = Cost { weight: working.weight + backup.weight, exposure: spend(ask, hits, protected) };
        if wins(cost, best) {
            let found = Placement::new(working.on(route)).with_backup(backup.on(backup_route), protected);
            (best, placement) = (cost, Some(found));
        }
    }
    placement
}

fn cheapest_backup<'c>(
    ask: &Ask<'_>,
    scratch: &mut Scratch,
    candidates: &'c Candidates,
    row: usize,
    mut limit: u64,
) -> Option<(&'c Route, Offer)> {
    let spendable = if ask.protection == Protection::Shared { ask.exposure } else { 0.0 };
    let mut best = None;
    for &backup in candidates.backups(row) {
        let route = &candidates.routes()[backup as usize];
        if let Some(offer) = scratch.rooms.cheapest(ask, route, candidates.failures(row), spendable, limit) {
            best = Some((route, offer));
            let Some(lower) = offer.weight.checked_sub(1) else { break };
            limit = lower;
        }
    }
    best
}

/// Takes failures out of `protected`, the heaviest first, as far as the `mcfp` goes, and returns the
/// weight of all of `hits` that are then unprotected.
fn spend(ask: &Ask<'_>, hits: &[FailureId], protected: &mut Vec<FailureId>) -> f64 {
    let weight = |failure: &FailureId| ask.network.failure_weight(*failure);
    let mut lost: f64 = hits.iter().filter(|hit| !protected.contains(hit)).map(weight).sum();
    loop {
        let fitting = protected.iter().map(weight).enumerate().filter(|&(_, w)| lost + w <= ask.exposure);
        let Some((position, heaviest)) = fitting.max_by(|a, b| a.1.total_cmp(&b.1)) else { return lost };
        protected.remove(position);
        lost += heaviest;
    }
}
