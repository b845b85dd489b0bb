//! What a number stands for, and the frequency of those that have one.

use std::ops::RangeInclusive;

use super::numbering::ChannelNumbers;
use crate::columns::{Heading, Sense};

/// The speed of light, in nm times GHz.
const LIGHT: f64 = 299_792_458.0;
/// The anchor of the flexible grid of ITU-T G.694.1, and the steps of its centres and its widths.
const ANCHOR_GHZ: f64 = 193_100.0;
const N_STEP_GHZ: f64 = 6.25;
pub(super) const M_STEP_GHZ: f64 = 12.5;
/// The waves that a fibre carries.
pub(super) const NANOMETRES: RangeInclusive<f64> = 1260.0..=1675.0;

/// What the bare numbers of a column are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scale {
    /// Wavelengths or slots, of which the first has this number.
    Counted {
        first: u8,
    },
    Itu,
    /// Frequencies or lengths of waves. Their size tells the unit.
    Physical,
    /// Frequencies.
    Hertz,
    /// The `n` of the flexible grid.
    FlexN,
    /// Pairs of its `n` and `m`.
    FlexPair,
}

impl Scale {
    pub(super) const OWN: Self = Self::Counted { first: 0 };

    /// The scale that a heading states.
    pub(super) fn of_heading(heading: &Heading) -> Option<Self> {
        let is_frequency = heading.has(Sense::Frequency) && !heading.has(Sense::Slots);
        if heading.has_word("n") && heading.has_word("m") {
            Some(Self::FlexPair)
        } else if heading.has_word("n") && heading.has_only(&[Sense::Number, Sense::Itu, Sense::Frequency]) {
            Some(Self::FlexN)
        } else if heading.has_spectral_unit() {
            Some(if heading.has_word("nm") { Self::Physical } else { Self::Hertz })
        } else if heading.has(Sense::Itu) {
            Some(Self::Itu)
        } else {
            is_frequency.then_some(Self::Physical)
        }
    }

    pub(super) fn of_numbering(numbers: ChannelNumbers) -> Self {
        match numbers {
            ChannelNumbers::Itu => Self::Itu,
            ChannelNumbers::FromZero => Self::OWN,
            ChannelNumbers::FromOne => Self::Counted { first: 1 },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Frequency {
    pub(super) ghz: f64,
    /// How far off it may be, as it was rounded to be written.
    pub(super) rounding_ghz: f64,
}

impl Frequency {
    pub(super) fn of_ghz(ghz: f64) -> Self {
        Self { ghz, rounding_ghz: 0.6 }
    }

    /// Of light in a fibre, in THz, nm, GHz, MHz or Hz. No two of these overlap.
    pub(super) fn of_physical(value: f64) -> Option<Self> {
        if NANOMETRES.contains(&value) {
            return Some(Self { ghz: LIGHT / value, rounding_ghz: 7.0 });
        }
        // Some equipment calls 192.1 THz 19210.
        let in_ghz = [1e3, 10.0, 1.0, 1e-3, 1e-9].map(|factor| value * factor);
        in_ghz.into_iter().find(|ghz| (178_000.0..=238_000.0).contains(ghz)).map(Self::of_ghz)
    }

    /// Of a channel such as `C21`. `H21` lies 50 GHz above it, and `L` and `Q` are the same in the L band.
    pub(super) fn of_itu(letter: &str, number: f64) -> Option<Self> {
        // The numbers are the last digits of the frequency, so those of the L band start again at 190 THz.
        let l_band = if number < 40.0 { 190_000.0 } else { 180_000.0 };
        let base = match letter {
            "c" | "d" | "itu" => 190_000.0,
            "h" => 190_050.0,
            "l" => l_band,
            "q" => l_band + 50.0,
            _ => return None,
        };
        (number <= 100.0).then(|| Self::of_ghz(base + 100.0 * number))
    }

    pub(super) fn of_n(n: f64) -> Option<Self> {
        (n.fract() == 0.0).then(|| Self::of_ghz(ANCHOR_GHZ + n * N_STEP_GHZ))
    }

    pub(super) fn thz(self) -> f64 {
        (self.ghz * 100.0).round() / 1e5
    }
}
