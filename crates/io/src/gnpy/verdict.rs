use std::fmt;

/// What GNPy says of one request.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the segment can be lit as planned.
    pub outcome: Outcome,
    /// The lowest signal-to-noise ratio of any channel on its route, in dB over 0.1 nm, in the worse direction.
    pub gsnr_db: Option<f64>,
    /// The mode of GNPy's transceiver in which that was worked out.
    pub mode: Option<String>,
}

/// Whether a segment can be lit as planned.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It can, on its route and in its slot.
    Feasible,
    /// GNPy blocks it for this reason, such as `MODE_NOT_FEASIBLE` or `NO_SPECTRUM`.
    Infeasible(String),
    /// The answer is about another route, and so says nothing of the segment.
    OtherRoute,
    /// The answer has it in another slot.
    OtherSlot,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Feasible => "feasible",
            Self::Infeasible(reason) => reason,
            Self::OtherRoute => "answered for another route",
            Self::OtherSlot => "answered for another slot",
        })
    }
}
