//! A number for each of 64 channels, stored so that all compare with a limit at once.
//!
//! Word `i` holds bit `i` of every number. A comparison goes up from the lowest bit: a number is at most the limit
//! in the bits so far if it is below in the latest, or equal there and at most the limit in those before.

#[derive(Clone, Debug, Default)]
pub(crate) struct Levels(Vec<u64>);

impl Levels {
    /// Changes the number of the channel that has this `bit`. All start at 0.
    #[inline]
    pub(crate) fn change(&mut self, bit: u64, before: u32, after: u32) {
        let digits = (u32::BITS - after.leading_zeros()) as usize;
        if self.0.len() < digits {
            self.0.resize(digits, 0);
        }
        for (digit, word) in self.0.iter_mut().enumerate() {
            *word ^= bit * u64::from((before ^ after) >> digit & 1);
        }
    }

    /// The channels whose number is at most `limit`.
    #[inline]
    pub(crate) fn at_most(&self, mut limit: u32) -> u64 {
        let mut within = u64::MAX;
        for word in &self.0 {
            within = if limit & 1 == 1 { within | !word } else { within & !word };
            limit >>= 1;
        }
        if limit == 0 { within } else { u64::MAX }
    }
}

#[cfg(test)]
mod tests {
    use lightpath_model::Random;

    use super::*;

    #[test]
    fn levels_compare_as_a_list_of_numbers_does() {
        let mut random = Random::new(0);
        for most in [2, 49, 1_000_000_000] {
            let (mut levels, mut numbers) = (Levels::default(), [0; 64]);
            for _ in 0..500 {
                let (position, number) = (random.below(64), random.below(most) as u32);
                levels.change(1 << position, numbers[position], number);
                numbers[position] = number;
                for limit in [0, number, random.below(2 * most) as u32] {
                    let expected =
                        numbers.iter().rfold(0, |bits, &other| bits << 1 | u64::from(other <= limit));
                    assert_eq!(levels.at_most(limit), expected);
                }
            }
        }
    }
}
