use proptest::prelude::*;

/// A choice among things whose number is not known yet. It shrinks towards the first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pick(u16);

impl Pick {
    pub(super) fn any() -> impl Strategy<Value = Self> + Clone {
        any::<u16>().prop_map(Self)
    }

    pub(super) fn below(self, bound: usize) -> usize {
        (usize::from(self.0) * bound) >> 16
    }

    pub(super) fn of<T: Copy>(self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Two different positions below `bound`, which is at least 2.
    pub(super) fn two([first, second]: [Self; 2], bound: usize) -> [usize; 2] {
        let first = first.below(bound);
        [first, (first + 1 + second.below(bound - 1)) % bound]
    }
}

pub(super) fn picks<const N: usize>() -> impl Strategy<Value = [Pick; N]> + Clone {
    proptest::array::uniform(Pick::any())
}
