use std::ops::Range;

use crate::{ModeId, Wavelength};

/// How one segment is lit: its first slot, its width and its mode. On a fixed grid it is one wavelength.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Tuning {
    wavelength: Wavelength,
    slots: u16,
    mode: Option<ModeId>,
}

impl Tuning {
    /// So many slots from `first` on, guard slots included. More than 65,535 count as that many.
    #[inline]
    pub fn new(first: Wavelength, slots: usize) -> Self {
        Self { wavelength: first, slots: slots.min(u16::MAX.into()) as u16, mode: None }
    }

    /// Names the transponder's mode.
    #[must_use]
    #[inline]
    pub fn with_mode(self, mode: impl Into<Option<ModeId>>) -> Self {
        Self { mode: mode.into(), ..self }
    }

    /// The same width and mode from another first slot on.
    #[must_use]
    #[inline]
    pub fn at(self, first: Wavelength) -> Self {
        Self { wavelength: first, ..self }
    }

    /// Its first slot.
    #[inline]
    pub fn wavelength(self) -> Wavelength {
        self.wavelength
    }

    /// Its width, with the guard slots.
    #[inline]
    pub fn slots(self) -> usize {
        self.slots.into()
    }

    /// Its mode, if its demand has a bit rate.
    #[inline]
    pub fn mode(self) -> Option<ModeId> {
        self.mode
    }

    /// The numbers of its slots.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.wavelength.index()..self.wavelength.index() + self.slots()
    }

    /// Its slots.
    #[inline]
    pub fn wavelengths(self) -> impl DoubleEndedIterator<Item = Wavelength> + ExactSizeIterator + Clone {
        self.range().map(Wavelength::new)
    }

    /// Whether the two have a slot in common.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.range().start < other.range().end && other.range().start < self.range().end
    }

    /// Its slots as bits: the position of each word of a [mask](crate::WavelengthMask::words) that it
    /// touches, and its bits there.
    #[inline]
    pub fn words(self) -> impl Iterator<Item = (usize, u64)> + Clone {
        let Range { mut start, end } = self.range();
        std::iter::from_fn(move || {
            let (word, first) = (start / 64, start % 64);
            let count = (end - start).min(64 - first);
            start += count;
            (count > 0).then(|| (word, u64::MAX >> (64 - count) << first))
        })
    }
}

/// Wavelength 0 of a fixed grid.
impl Default for Tuning {
    #[inline]
    fn default() -> Self {
        Wavelength::default().into()
    }
}

impl From<Wavelength> for Tuning {
    #[inline]
    fn from(wavelength: Wavelength) -> Self {
        Self::new(wavelength, 1)
    }
}
