use lightpath_model::{Tuning, Wavelength, WavelengthMask};

/// 64 neighbouring wavelengths: those of one word of a [`WavelengthMask`].
///
/// The hot path handles a chunk at a time, as a `u64` with one bit for each wavelength.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Chunk(u16);

/// Another name for [`Chunk`]. It has nothing to do with the C or the L band.
pub type Band = Chunk;

impl Chunk {
    /// The chunk of a wavelength, and the wavelength's bit in it.
    #[inline]
    pub const fn of(wavelength: Wavelength) -> (Self, u64) {
        (Self((wavelength.index() / 64) as u16), 1 << (wavelength.index() % 64))
    }

    /// The chunks that a block of slots touches, with its bits in each.
    #[doc(hidden)]
    #[inline]
    pub fn of_block(block: Tuning) -> impl Iterator<Item = (Self, u64)> + Clone {
        block.words().map(|(index, bits)| (Self(index as u16), bits))
    }

    /// The chunks that hold the first `wavelengths` wavelengths, in ascending order.
    #[inline]
    pub fn covering(wavelengths: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..wavelengths.div_ceil(64).min(1024) as u16).map(Self)
    }

    /// Its position, counted from 0.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Its word of a mask.
    #[inline]
    pub fn word(self, mask: &WavelengthMask) -> u64 {
        mask.words().get(self.index()).copied().unwrap_or(0)
    }

    /// The wavelengths whose bits are set, in ascending order.
    #[inline]
    pub fn wavelengths(self, bits: u64) -> impl DoubleEndedIterator<Item = Wavelength> + Clone {
        Members { first: 64 * self.index(), bits }
    }
}

#[derive(Clone)]
struct Members {
    first: usize,
    bits: u64,
}

impl Members {
    #[inline]
    fn take_bit(&mut self, bit: u32) -> Wavelength {
        self.bits ^= 1 << bit;
        Wavelength::new(self.first + bit as usize)
    }
}

impl Iterator for Members {
    type Item = Wavelength;

    #[inline]
    fn next(&mut self) -> Option<Wavelength> {
        (self.bits != 0).then(|| self.take_bit(self.bits.trailing_zeros()))
    }
}

impl DoubleEndedIterator for Members {
    #[inline]
    fn next_back(&mut self) -> Option<Wavelength> {
        self.bits.checked_ilog2().map(|bit| self.take_bit(bit))
    }
}
