use std::fmt;
use std::sync::Arc;

use lightpath_model::{FibreId, Lightpath, NodeId, Protection, Route, Tuning, Wavelength, WavelengthMask};
use lightpath_routing::{Candidates, PathMatrix, RoutingError};
use lightpath_wavelength::{Sharing, keep_starts};

use super::matrix::{Matrix, with_first_backup};
use crate::online::admission::Admission;
use crate::placing::{Placement, PlacementTask, fit_lightpath};

/// Every place that a request has on the working routes of a path matrix, for a learner or a rule that picks a
/// route and a first slot. It is reusable scratch space.
///
/// The rest follows as under [`FirstFit`](super::FirstFit): the narrowest mode that reaches, the cheapest
/// regenerators, and the first backup that fits. On a regenerated route the slot is that of the first segment.
///
/// ```
/// use lightpath_model::{Link, Network, Wavelength};
/// use lightpath_protection::online::{Choices, LiveNetwork, LiveOptions, Request};
/// use lightpath_routing::PathMatrix;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let _ = ["north", "south"].map(|name| builder.add_link(Link::new(name, a, b)));
/// let network = builder.wavelengths(8).build()?;
/// let mut live = LiveNetwork::new(&network, &LiveOptions::default())?;
/// let mut choices = Choices::new(PathMatrix::dpm(&network, 2, 1)?);
///
/// let request = Request::new(a, b).with_slots(3);
/// let admission = live.admission(&request)?;
/// choices.measure(&admission)?;
/// assert_eq!(choices.iter().map(|choice| choice.starts.len()).collect::<Vec<_>>(), [6, 6]);
/// let placement = choices.placement(&admission, 1, Wavelength::new(5)).ok_or("no room")?;
/// assert_eq!(live.place(&request, placement)?.working().tuning().range(), 5..8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Choices {
    matrix: Matrix,
    /// Those of the request that was measured last.
    ends: Option<[NodeId; 2]>,
    among_fixed: Option<Arc<Candidates>>,
    /// By working route. There may be more, which are left from earlier requests.
    rows: Vec<Row>,
    words: Vec<u64>,
}

/// One working route of the [`Choices`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Choice<'a> {
    /// The route.
    pub route: &'a Route,
    /// The width that the request takes on it, if that is known: it is not beyond the reach, nor where a
    /// regenerated route has no room.
    pub slots: Option<usize>,
    /// The first slots at which it has room, with a backup if it needs one.
    pub starts: &'a WavelengthMask,
}

#[derive(Clone)]
struct Row {
    /// The width and the mode of the first segment.
    tuning: Option<Tuning>,
    starts: WavelengthMask,
}

impl Choices {
    /// Chooses within this matrix, which provisioners can share.
    pub fn new(matrix: impl Into<Arc<PathMatrix>>) -> Self {
        Self {
            matrix: Matrix::new(matrix.into()),
            ends: None,
            among_fixed: None,
            rows: Vec::new(),
            words: Vec::new(),
        }
    }

    /// Finds the places of a request, in `O(k1 × hops)` word operations for each chunk, and the backups' time.
    ///
    /// # Errors
    /// If the matrix is for another network. There is then no choice.
    pub fn measure(&mut self, admission: &Admission<'_>) -> Result<(), RoutingError> {
        let task = &admission.task;
        self.ends = None;
        if self.matrix.shared.network() != task.network {
            return Err(RoutingError::Unsupported("a network other than that of its matrix"));
        }
        self.among_fixed = self.matrix.among_fixed(admission)?;
        let candidates = match &self.among_fixed {
            None => self.matrix.shared.between(task.from, task.to)?,
            Some(candidates) => candidates,
        };
        while self.rows.len() < candidates.working().len() {
            self.rows
                .push(Row { tuning: None, starts: WavelengthMask::empty(task.network.wavelength_limit()) });
        }
        for (position, (row, route)) in self.rows.iter_mut().zip(candidates.working()).enumerate() {
            let segment = first_segment(task, route);
            row.tuning = segment.map(|(_, tuning)| tuning);
            match segment.filter(|_| has_backup(task, candidates, position)) {
                Some((fibres, tuning)) => {
                    find_starts(task, fibres, tuning.slots(), &mut self.words, &mut row.starts)
                }
                None => row.starts.clear(),
            }
        }
        self.ends = Some([task.from, task.to]);
        Ok(())
    }

    /// The routes of the request that was measured last, in the order of the matrix.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Choice<'_>> {
        let routes = self.candidates().map_or(&[][..], Candidates::working);
        routes.iter().zip(&self.rows).map(|(route, row)| Choice {
            route,
            slots: row.tuning.map(Tuning::slots),
            starts: &row.starts,
        })
    }

    /// The placement on the route at this position, from this slot on, if that is one of its starts. The
    /// admission is that of the request that was measured last.
    pub fn placement(&self, admission: &Admission<'_>, route: usize, first: Wavelength) -> Option<Placement> {
        let (task, candidates) = (&admission.task, self.candidates()?);
        let (position, route, row) = (route, candidates.working().get(route)?, &self.rows[route]);
        if !row.starts.contains(first) || self.matrix.shared.network() != task.network {
            return None;
        }
        let working = if task.network.has_regenerators() {
            let mut cheapest = fit_lightpath(task, route, task.working_load())?;
            cheapest.set_wavelength(first);
            cheapest
        } else {
            Lightpath::tuned(route.clone(), row.tuning?.at(first))
        };
        with_first_backup(task, candidates, position, working)
    }

    #[inline]
    fn candidates(&self) -> Option<&Candidates> {
        let [from, to] = self.ends?;
        self.among_fixed.as_deref().or_else(|| self.matrix.shared.between(from, to).ok())
    }
}

/// The fibres of a route's first segment, with its width and mode.
#[inline]
fn first_segment<'r>(task: &PlacementTask<'_>, route: &'r Route) -> Option<(&'r [FibreId], Tuning)> {
    if !task.network.has_regenerators() {
        let shape = task.shapes().for_fibres(task.network, route.fibres())?;
        return Some((route.fibres(), shape.at(Wavelength::default())));
    }
    let cheapest = fit_lightpath(task, route, task.working_load())?;
    let segment = cheapest.segments().next()?;
    Some((&route.fibres()[..segment.fibres().len()], segment.tuning()))
}

/// Whether a route has the backup that it needs. That does not depend on its own slots.
#[inline]
fn has_backup(task: &PlacementTask<'_>, candidates: &Candidates, position: usize) -> bool {
    task.protection == Protection::None
        || fit_lightpath(task, &candidates.working()[position], task.working_load())
            .is_some_and(|working| with_first_backup(task, candidates, position, working).is_some())
}

#[inline]
fn find_starts(
    task: &PlacementTask<'_>,
    fibres: &[FibreId],
    slots: usize,
    words: &mut Vec<u64>,
    starts: &mut WavelengthMask,
) {
    words.clear();
    for chunk in task.occupancy.chunks() {
        words.push(if task.grooms() {
            let free = task.occupancy.free_everywhere(chunk);
            task.ledger.sharing(task.working_load()).usable_along(chunk, fibres, free, u64::MAX)
        } else {
            task.occupancy.free_along(chunk, fibres)
        });
    }
    keep_starts(words, slots);
    for (index, &word) in words.iter().enumerate() {
        starts.set_word(index, word);
    }
}

impl fmt::Debug for Choices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
