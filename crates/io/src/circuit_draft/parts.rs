//! A circuit before and after it is laid on the network.

use lightpath_model::{
    FailureId, Lightpath, Meta, ModeId, Network, NodeId, Protection, Route, Segment, Signal, Tuning,
};

use super::walk::{Clues, Leg};
use crate::diff::NamedLightpath;
use crate::place::Spot;
use crate::spectrum::CircuitSpectrum;

#[derive(Default)]
pub(crate) struct CircuitDraft<'a> {
    pub(crate) name: Option<String>,
    pub(crate) spot: Spot<'a>,
    /// Where it starts and ends, as far as the file says so apart from its routes.
    pub(crate) ends: [Option<NodeId>; 2],
    pub(crate) protection: Option<Protection>,
    /// The file says "yes", and not how.
    pub(crate) is_called_protected: bool,
    pub(crate) gbps: Option<f64>,
    pub(crate) rate: Option<u32>,
    /// The working path, then the backups.
    pub(crate) paths: Vec<PathDraft<'a>>,
    /// If the file has a place for them.
    pub(crate) unprotected: Option<Vec<FailureId>>,
}

#[derive(Default)]
pub(crate) struct PathDraft<'a> {
    pub(crate) spot: Spot<'a>,
    /// The route as it is written.
    pub(crate) text: String,
    pub(crate) legs: Vec<Leg>,
    /// Why some of the route gave no legs.
    pub(crate) flaw: Option<String>,
    /// The first node and the last that a route with a flaw names.
    pub(crate) named_ends: [Option<NodeId>; 2],
    pub(crate) clues: Clues,
    pub(crate) stretches: Vec<Stretch<'a>>,
    /// Besides those that stand wherever the spectrum changes.
    pub(crate) regenerators: Vec<NodeId>,
    pub(crate) only_for: Option<Vec<FailureId>>,
}

/// Some legs in a row that are lit alike.
#[derive(Clone)]
pub(crate) struct Stretch<'a> {
    /// Or `None` for all up to the next regenerator.
    pub(crate) legs: Option<usize>,
    pub(crate) is_regenerated_before: bool,
    pub(crate) spectrum: Spectrum<'a>,
    /// With the guard slots.
    pub(crate) slots: Option<usize>,
    pub(crate) mode: Option<ModeId>,
}

#[derive(Clone)]
pub(crate) enum Spectrum<'a> {
    Unknown,
    Block(Tuning),
    /// A cell, which may need a width to give a block.
    Written(&'a CircuitSpectrum, String, Spot<'a>),
}

/// A circuit with its lightpaths, before it has a demand.
pub(crate) struct Circuit {
    pub(crate) name: Option<String>,
    /// Those of its paths, which all run from the first to the second.
    pub(crate) ends: Option<[NodeId; 2]>,
    pub(crate) protection: Option<Protection>,
    /// Whether it is meant to survive a failure, however that is to be done.
    pub(crate) is_protected: bool,
    /// What its lightpaths carry.
    pub(crate) signal: Signal,
    /// As the file states it, also where the network has no modes.
    pub(crate) gbps: Option<f64>,
    pub(crate) rate: Option<u32>,
    /// The working path, then the backups.
    pub(crate) paths: Vec<CircuitPath>,
    pub(crate) unprotected: Option<Vec<FailureId>>,
    pub(crate) meta: Meta,
}

pub(crate) struct CircuitPath {
    pub(crate) laid: Result<Lightpath, Unlaid>,
    pub(crate) only_for: Option<Vec<FailureId>>,
    /// Its wavelengths are placeholders.
    pub(crate) lacks_spectrum: bool,
}

/// A lightpath that cannot be laid on the network.
pub(crate) struct Unlaid {
    pub(crate) detail: String,
    pub(crate) as_written: NamedLightpath,
}

impl Circuit {
    pub(crate) fn lightpaths(&self) -> impl Iterator<Item = &Lightpath> {
        self.paths.iter().filter_map(|path| path.laid.as_ref().ok())
    }

    /// Turns round each path that runs towards `from`.
    pub(crate) fn start_at(&mut self, network: &Network, from: NodeId) {
        for path in self.paths.iter_mut().filter_map(|path| path.laid.as_mut().ok()) {
            if path.route().ends(network).is_some_and(|[_, last]| last == from) {
                *path = reversed(path);
            }
        }
        self.ends = self.ends.map(|[first, last]| if last == from { [last, first] } else { [first, last] });
    }
}

fn reversed(path: &Lightpath) -> Lightpath {
    let backwards = |segment: Segment<'_>| {
        (Route::from_iter(segment.fibres().iter().copied()).reversed(), segment.tuning())
    };
    let parts: Vec<_> = path.segments().map(backwards).collect();
    Lightpath::from_segments(parts.iter().rev().map(|(route, tuning)| Segment::new(route.fibres(), *tuning)))
}
