use lightpath_model::FibreId;

use crate::Chunk;

/// The lit channels that one new lightpath may join at no cost.
///
/// Each answer is a word with a bit for each wavelength of the chunk.
pub trait Sharing {
    /// False if nothing in this chunk can be shared, which lets a search skip it.
    fn may_share(&self, chunk: Chunk) -> bool;

    /// Writes the sharable wavelengths of each of `fibres` to the same position of `shared`.
    fn shared_along(&self, chunk: Chunk, fibres: &[FibreId], shared: &mut [u64]);

    /// Writes the sharable wavelengths of every fibre, by its id, to `shared`.
    fn shared_everywhere(&self, chunk: Chunk, shared: &mut [u64]) {
        for (index, word) in shared.iter_mut().enumerate() {
            self.shared_along(chunk, &[FibreId::new(index)], std::slice::from_mut(word));
        }
    }

    /// The `wanted` wavelengths on which each of a route's `fibres` is sharable or `free`, given by fibre id.
    #[inline]
    fn usable_along(&self, chunk: Chunk, fibres: &[FibreId], free: &[u64], wanted: u64) -> u64 {
        let (mut usable, mut shared) = (wanted, [0; 16]);
        for fibres in fibres.chunks(shared.len()) {
            if usable == 0 {
                break;
            }
            self.shared_along(chunk, fibres, &mut shared[..fibres.len()]);
            for (fibre, shared) in fibres.iter().zip(&shared) {
                usable &= shared | free.get(fibre.index()).unwrap_or(&0);
            }
        }
        usable
    }
}

/// A lightpath that needs dark channels all the way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NoSharing;

impl Sharing for NoSharing {
    fn may_share(&self, _: Chunk) -> bool {
        false
    }

    fn shared_along(&self, _: Chunk, _: &[FibreId], shared: &mut [u64]) {
        shared.fill(0);
    }
}
