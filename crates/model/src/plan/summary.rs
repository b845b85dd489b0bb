use std::collections::BTreeMap;

use crate::{Meta, Objective, Stop};

const OBJECTIVE: &str = "objective";
const MLPS_WEIGHT: &str = "mlps_weight";
const STOPPED: &str = "stopped";
const CHANGED: &str = "changed";
const INTERRUPTED: &str = "interrupted";

/// How much a plan disturbs the connections that were in service. One that is wanted and no longer served counts in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disturbance {
    /// Those of which any lightpath differs.
    pub changed: usize,
    /// Those whose working path does.
    pub interrupted: usize,
}

/// What a plan says about itself. The verifier checks the first four figures against a recount, and the
/// bound against the plan's own value.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Lit channels.
    pub wavelength_links: usize,
    /// Distinct wavelengths in use.
    pub wavelengths: usize,
    /// The total cost of the lit channels and the regenerators.
    pub cost: f64,
    /// Regenerators, working and spare.
    pub regenerators: usize,
    /// A value of the [objective](Self::objective) that no plan serving the same connections can beat.
    pub lower_bound: Option<f64>,
    /// Whether it is proven that no plan serves more, or has a lower value of the
    /// [objective](Self::objective). It says nothing of any other measure.
    pub optimal: bool,
    /// Anything else, such as the algorithm or a solver's status. Files list it beside the figures.
    pub notes: BTreeMap<String, Meta>,
}

impl Summary {
    /// A summary that claims these figures.
    pub fn new(wavelength_links: usize, wavelengths: usize, cost: f64) -> Self {
        Self { wavelength_links, wavelengths, cost, ..Self::default() }
    }

    /// What `lower_bound` and `optimal` speak of, if the notes `objective` and `mlps_weight` say so.
    pub fn objective(&self) -> Option<Objective> {
        let objective = self.text(OBJECTIVE)?.parse().ok()?;
        Some(match (objective, self.notes.get(MLPS_WEIGHT)) {
            (Objective::Mlps { .. }, Some(&Meta::Number(weight))) => Objective::Mlps { weight },
            (Objective::Mlps { .. }, Some(&Meta::Integer(whole))) => Objective::Mlps { weight: whole as f64 },
            _ => objective,
        })
    }

    /// Notes the objective. A bound or a proof that was not noted to be for this one is dropped, so call
    /// this before setting them.
    pub fn set_objective(&mut self, objective: Objective) {
        if self.objective() == Some(objective) {
            return;
        }
        (self.lower_bound, self.optimal) = (None, false);
        self.notes.insert(OBJECTIVE.to_owned(), objective.name().into());
        self.notes.remove(MLPS_WEIGHT);
        if let Objective::Mlps { weight } = objective
            && objective != Objective::MLPS
        {
            self.notes.insert(MLPS_WEIGHT.to_owned(), weight.into());
        }
    }

    /// What ended the run before it was done, if anything did. It is the note `stopped`.
    pub fn stopped(&self) -> Option<Stop> {
        self.text(STOPPED)?.parse().ok()
    }

    /// Notes that the run was ended before it was done.
    pub fn set_stopped(&mut self, stop: Stop) {
        self.notes.insert(STOPPED.to_owned(), stop.name().into());
    }

    /// What a repair or a number of moves has disturbed. It is the notes `changed` and `interrupted`.
    pub fn disturbance(&self) -> Option<Disturbance> {
        let count = |note| match self.notes.get(note)? {
            &Meta::Integer(count) => count.try_into().ok(),
            _ => None,
        };
        Some(Disturbance { changed: count(CHANGED)?, interrupted: count(INTERRUPTED)? })
    }

    /// Notes what was disturbed.
    pub fn set_disturbance(&mut self, disturbance: Disturbance) {
        for (note, count) in [(CHANGED, disturbance.changed), (INTERRUPTED, disturbance.interrupted)] {
            self.notes.insert(note.to_owned(), Meta::Integer(count as i64));
        }
    }

    fn text(&self, note: &str) -> Option<&str> {
        match self.notes.get(note)? {
            Meta::Text(text) => Some(text),
            _ => None,
        }
    }
}
