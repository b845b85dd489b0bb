//! Link costs. The first choice of each kind is the plainest, so a failing case shrinks towards 1.

use super::pick::Pick;
use crate::limits::MAX_MAGNITUDE;

/// Small whole multiples of one half, which tie often.
const NEAR: &[f64] = &[1.0, 1.0, 2.0, 3.0, 5.0, 8.0, 1.5];
/// As far apart as weights stay exact.
const APART: &[f64] = &[1.0, 1.0, 1.1, 2.0, 1.3, 7.0, 1e3, 1e3 + 0.1, 1e6, 1e8];
/// What all costs of a network are multiplied by. `APART` times the largest is the dearest legal cost.
const SCALES: &[f64] = &[1.0, 1.0, 1.0, 1.0, 1e3, 1e-3, 1e7, 1e-9, 1e-15, 1e-100, 1e-290];
const ANYWHERE: &[f64] = &[
    1.0,
    1.3,
    2.0,
    std::f64::consts::PI,
    1e6,
    1e9,
    1e9 + 1.0,
    1e12,
    MAX_MAGNITUDE,
    1e-6,
    1e-15,
    1.001e-15,
    1e-300,
    f64::MIN_POSITIVE,
    f64::from_bits(1),
];

/// The costs that the links of one network draw from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Costs {
    choices: &'static [f64],
    scale: f64,
}

impl Costs {
    pub(super) const EQUAL: Self = Self { choices: &[1.0], scale: 1.0 };

    /// Costs whose weights are exact.
    pub(super) fn unequal([spread, scale]: [Pick; 2]) -> Self {
        Self { choices: spread.of(&[NEAR, NEAR, APART]), scale: scale.of(SCALES) }
    }

    /// Costs from a stretch of the whole range, or from all of it.
    pub(super) fn wide([first, second]: [Pick; 2]) -> Self {
        let start = first.of(&[0, 0, 0, 4, 9, 12]);
        let end = (start + second.of(&[6, 9, ANYWHERE.len()])).min(ANYWHERE.len());
        Self { choices: &ANYWHERE[start..end], scale: 1.0 }
    }

    pub(super) fn draw(self, pick: Pick) -> f64 {
        pick.of(self.choices) * self.scale
    }
}
