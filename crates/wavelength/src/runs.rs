//! Runs of neighbouring slots, in the raw words of a mask.

use lightpath_model::Wavelength;

/// Keeps the bits at which a run of `slots` set bits starts, in `O(log slots)` steps for each word.
///
/// ```
/// let mut words = [0b1110_0110 | 1 << 63, 0b11];
/// lightpath_wavelength::keep_starts(&mut words, 3);
/// assert_eq!(words, [0b0010_0000 | 1 << 63, 0]);
/// ```
#[doc(hidden)]
#[inline]
pub fn keep_starts(words: &mut [u64], slots: usize) {
    // Two runs of `known` bits that start at most `known` apart make one longer run.
    let (mut known, slots) = (1, slots.min(64 * words.len() + 1));
    while known < slots {
        let shift = known.min(slots - known).min(63);
        let mut above = 0;
        for word in words.iter_mut().rev() {
            (*word, above) = (*word & (*word >> shift | above << (64 - shift)), *word);
        }
        known += shift;
    }
}

/// The start of the lowest run of `slots` set bits. It reads no more words than it needs.
#[doc(hidden)]
#[inline(always)]
pub fn first_run(words: impl IntoIterator<Item = u64>, slots: usize) -> Option<Wavelength> {
    // The set bits with which the words so far end.
    let mut run = 0;
    for (index, word) in words.into_iter().enumerate() {
        if run + word.trailing_ones() as usize >= slots {
            return Some(Wavelength::new(64 * index - run));
        }
        let mut starts = [word];
        keep_starts(&mut starts, slots);
        if starts[0] != 0 {
            return Some(Wavelength::new(64 * index + starts[0].trailing_zeros() as usize));
        }
        run = word.leading_ones() as usize + if word == u64::MAX { run } else { 0 };
    }
    None
}

/// The length of the longest run of set bits.
pub(crate) fn longest_run(words: impl IntoIterator<Item = u64>) -> u32 {
    let (mut longest, mut run) = (0, 0);
    for word in words {
        let mut read = 0;
        while read < 64 {
            let set = (word >> read).trailing_ones();
            (run, read) = (run + set, read + set);
            longest = longest.max(run);
            if read < 64 {
                (run, read) = (0, read + (word >> read).trailing_zeros());
            }
        }
    }
    longest
}

#[cfg(test)]
mod tests {
    use lightpath_model::Random;

    use super::*;

    #[test]
    fn runs_are_those_of_a_list_of_bits() {
        let mut random = Random::new(0);
        for density in [0.0, 0.5, 0.9, 0.99, 1.0].repeat(40) {
            let bits: Vec<bool> = (0..256).map(|_| random.chance(density)).collect();
            let mut words: Vec<u64> =
                bits.chunks(64).map(|bits| bits.iter().rfold(0, |w, &b| w << 1 | u64::from(b))).collect();
            let longest = bits.split(|&bit| !bit).map(<[bool]>::len).max();
            assert_eq!(Some(longest_run(words.clone()) as usize), longest);

            let slots = [1, 2, 3, 7, 64, 65, 130, 257][random.below(8)];
            let fits = |start: usize| bits.get(start..start + slots).is_some_and(|run| !run.contains(&false));
            assert_eq!(
                first_run(words.clone(), slots),
                (0..256).find(|&start| fits(start)).map(Wavelength::new)
            );
            keep_starts(&mut words, slots);
            assert!((0..256).all(|start| (words[start / 64] >> (start % 64) & 1 == 1) == fits(start)));
        }
    }
}
