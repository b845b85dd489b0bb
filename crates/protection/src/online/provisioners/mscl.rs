use std::sync::Arc;

use lightpath_model::{Extension, FibreId, Lightpath, Network, Route, Shape, Tuning};
use lightpath_routing::{Candidates, PathMatrix};

use super::matrix::{Chooser, InMatrix, can_protect, with_first_backup};
use super::places::{Losses, Places};
use crate::online::admission::{Admission, Proposal};
use crate::online::error::ProvisionError;
use crate::online::provisioner::{Provisioner, StatefulProvisioner};
use crate::online::state::LiveConnection;
use crate::placing::{FittingBlocks, Placement};

/// What a regenerator counts for: more than any loss, so that it takes as few as it can.
const REGENERATOR_LOSS: f64 = 1e12;

/// `mscl`: the minimum slot-continuity capacity loss of Almeida and others (2013).
///
/// Over all working routes of the matrix and all blocks that fit them, it takes the one that costs the other
/// node pairs the fewest places. A pair's places are counted on its first route, for every width up to the
/// widest. The first 256 pairs, and all widths, count once a request for them has been served.
/// Among equals it takes the first route
/// and the lowest slot. A protected request gets the first backup of that route, as in [`FirstFit`](super::FirstFit).
///
/// ```
/// use lightpath_model::{Link, Network, Protection};
/// use lightpath_protection::online::{LiveNetwork, LiveOptions, Mscl, Request};
/// use lightpath_routing::PathMatrix;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// builder.add_link(Link::new("AB", a, b));
/// let network = builder.wavelengths(16).build()?;
/// let options = LiveOptions::new(Protection::None).with_provisioner(Mscl::new(PathMatrix::dpm(&network, 5, 0)?));
/// let mut live = LiveNetwork::new(&network, &options)?;
/// let ids = [6, 1, 3, 1].map(|slots| live.provision(&Request::new(a, b).with_slots(slots)).unwrap().id());
/// live.release(ids[0])?;
/// live.release(ids[2])?;
///
/// // It fills the gap of three slots, and leaves that of six whole.
/// assert_eq!(live.provision(&Request::new(a, b).with_slots(3))?.working().wavelength().index(), 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mscl {
    matrix: Arc<PathMatrix>,
}

impl Mscl {
    /// Chooses within this matrix, which other provisioners can share.
    pub fn new(matrix: impl Into<Arc<PathMatrix>>) -> Self {
        Self { matrix: matrix.into() }
    }

    fn start(&self) -> InMatrix<LeastLoss> {
        let chooser = LeastLoss {
            places: Places::default(),
            losses: Losses::default(),
            matrix: Arc::clone(&self.matrix),
        };
        InMatrix::new(chooser, &self.matrix)
    }
}

impl Provisioner for Mscl {
    fn name(&self) -> &str {
        "mscl"
    }

    fn supports(&self, network: &Network) -> bool {
        self.matrix.network() == network
    }

    fn honours(&self, extension: Extension) -> bool {
        use Extension::*;
        matches!(extension, FlexibleGrid | Reach | Classes | Regenerators)
    }

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        self.start().propose(admission)
    }

    fn stateful(&self) -> Option<Box<dyn StatefulProvisioner>> {
        Some(Box::new(self.start()))
    }
}

#[derive(Clone)]
struct LeastLoss {
    places: Places,
    losses: Losses,
    matrix: Arc<PathMatrix>,
}

impl Chooser for LeastLoss {
    fn name(&self) -> &str {
        "mscl"
    }

    fn choose(&mut self, admission: &mut Admission<'_>, candidates: &Candidates) -> Proposal {
        let task = &admission.task;
        if !admission.is_hypothetical {
            let first_route =
                |[from, to]: [_; 2]| self.matrix.between(from, to).ok()?.working().first().cloned();
            self.places.update(task.occupancy, first_route);
        }
        let (mut best, mut least) = (None, f64::INFINITY);
        for (row, route) in candidates.working().iter().enumerate() {
            if let Some((loss, working)) = self.light(admission, route)
                && loss < least
                && can_protect(task, candidates, row)
                && let Some(placement) = with_first_backup(task, candidates, row, working)
            {
                (best, least) = (Some(placement), loss);
            }
        }
        Ok(best)
    }

    fn admitted(&mut self, connection: &LiveConnection) {
        self.places.note(connection.request());
    }
}

impl LeastLoss {
    #[inline]
    fn light(&mut self, admission: &Admission<'_>, route: &Route) -> Option<(f64, Lightpath)> {
        let task = &admission.task;
        let segment = |fibres: &[FibreId], shape| self.least_loss(admission, fibres, shape);
        let regenerator = |node| task.added_regenerators(node, task.working_load()).map(|_| REGENERATOR_LOSS);
        task.shapes().light(task.network, route, segment, regenerator)
    }

    /// The lowest of the blocks that lose the least.
    #[inline]
    fn least_loss(
        &mut self,
        admission: &Admission<'_>,
        fibres: &[FibreId],
        shape: Shape,
    ) -> Option<(f64, Tuning)> {
        let mut room = FittingBlocks::new(shape.slots());
        room.measure(&admission.task, fibres, admission.task.working_load(), 0..usize::MAX);
        let first = shape.at(room.starts().next()?);
        // The counts are those of the real network, and the empty one only asks whether there is a place.
        if admission.is_hypothetical {
            return Some((0.0, first));
        }
        self.places.measure(fibres, &mut self.losses);
        let (loss, start) = room.starts().map(|start| (self.losses.of(shape.at(start)), start)).min()?;
        Some((loss.into(), shape.at(start)))
    }
}
