use std::fmt;

use bitvec::vec::BitVec;

use crate::Wavelength;
use crate::limits::MAX_WAVELENGTHS;

/// A set of wavelengths out of the first `width`, one bit each.
///
/// Every operation works on whole 64-bit words. Wavelengths beyond the width are never members.
///
/// ```
/// use lightpath_model::{Wavelength, WavelengthMask};
///
/// let mut free = WavelengthMask::full(96);
/// free.remove(Wavelength::new(0));
/// assert_eq!(free.first(), Some(Wavelength::new(1)));
/// assert_eq!(free.len(), 95);
/// ```
#[derive(Clone, Default)]
pub struct WavelengthMask {
    // Always a whole number of words long, so that the raw words hold no stray bits.
    bits: BitVec<u64>,
    width: usize,
}

impl WavelengthMask {
    /// None of `width` wavelengths. A width above 4096 counts as 4096.
    pub fn empty(width: usize) -> Self {
        let width = width.min(MAX_WAVELENGTHS);
        Self { bits: BitVec::from_vec(vec![0; width.div_ceil(64)]), width }
    }

    /// All of `width` wavelengths. A width above 4096 counts as 4096.
    pub fn full(width: usize) -> Self {
        let mut mask = Self::empty(width);
        mask.fill();
        mask
    }

    /// The number of wavelengths that the set is drawn from.
    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    /// The raw words. Bit `b` of word `i` is wavelength `64 i + b`.
    #[inline]
    pub fn words(&self) -> &[u64] {
        self.bits.as_raw_slice()
    }

    /// Replaces one raw word. Bits beyond the width are dropped.
    #[inline]
    pub fn set_word(&mut self, index: usize, bits: u64) {
        let width = self.width;
        if let Some(word) = self.bits.as_raw_mut_slice().get_mut(index) {
            *word = bits & u64::MAX >> (64 * (index + 1)).saturating_sub(width);
        }
    }

    /// Whether the wavelength is in the set.
    #[inline]
    pub fn contains(&self, wavelength: Wavelength) -> bool {
        self.word(wavelength.index() / 64) >> (wavelength.index() % 64) & 1 == 1
    }

    /// Adds a wavelength, if it is within the width.
    #[inline]
    pub fn insert(&mut self, wavelength: Wavelength) {
        let index = wavelength.index() / 64;
        self.set_word(index, self.word(index) | 1 << (wavelength.index() % 64));
    }

    /// Takes a wavelength out.
    #[inline]
    pub fn remove(&mut self, wavelength: Wavelength) {
        let index = wavelength.index() / 64;
        self.set_word(index, self.word(index) & !(1 << (wavelength.index() % 64)));
    }

    /// Adds every wavelength within the width.
    pub fn fill(&mut self) {
        (0..self.words().len()).for_each(|index| self.set_word(index, u64::MAX));
    }

    /// Takes every wavelength out.
    #[inline]
    pub fn clear(&mut self) {
        self.bits.as_raw_mut_slice().fill(0);
    }

    /// Keeps the wavelengths that are also in `other`.
    #[inline]
    pub fn intersect_with(&mut self, other: &Self) {
        let mut theirs = other.words().iter();
        self.bits.as_raw_mut_slice().iter_mut().for_each(|word| *word &= theirs.next().unwrap_or(&0));
    }

    /// Adds the wavelengths of `other` that are within the width.
    #[inline]
    pub fn union_with(&mut self, other: &Self) {
        self.bits.as_raw_mut_slice().iter_mut().zip(other.words()).for_each(|(word, theirs)| *word |= theirs);
        if other.width > self.width {
            let last = self.words().len().saturating_sub(1);
            self.set_word(last, self.word(last));
        }
    }

    /// Takes out the wavelengths of `other`.
    #[inline]
    pub fn subtract(&mut self, other: &Self) {
        self.bits
            .as_raw_mut_slice()
            .iter_mut()
            .zip(other.words())
            .for_each(|(word, theirs)| *word &= !theirs);
    }

    /// Whether the set has no wavelength.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.words().iter().all(|&word| word == 0)
    }

    /// The number of wavelengths in the set.
    #[inline]
    pub fn len(&self) -> usize {
        self.words().iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The lowest wavelength.
    #[inline]
    pub fn first(&self) -> Option<Wavelength> {
        let index = self.words().iter().position(|&word| word != 0)?;
        Some(Wavelength::new(64 * index + self.word(index).trailing_zeros() as usize))
    }

    /// The highest wavelength.
    #[inline]
    pub fn last(&self) -> Option<Wavelength> {
        let index = self.words().iter().rposition(|&word| word != 0)?;
        Some(Wavelength::new(64 * index + self.word(index).ilog2() as usize))
    }

    /// The wavelengths in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = Wavelength> + '_ {
        set_bits(self.words()).map(Wavelength::new)
    }

    #[inline]
    fn word(&self, index: usize) -> u64 {
        self.words().get(index).copied().unwrap_or(0)
    }
}

impl PartialEq for WavelengthMask {
    fn eq(&self, other: &Self) -> bool {
        self.width == other.width && self.words() == other.words()
    }
}

impl Eq for WavelengthMask {}

impl Extend<Wavelength> for WavelengthMask {
    fn extend<I: IntoIterator<Item = Wavelength>>(&mut self, wavelengths: I) {
        wavelengths.into_iter().for_each(|wavelength| self.insert(wavelength));
    }
}

impl fmt::Debug for WavelengthMask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(Wavelength::index)).finish()?;
        write!(f, " of {}", self.width)
    }
}

pub(crate) fn set_bits(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(64 * index + bit)
        })
    })
}
