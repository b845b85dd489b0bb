/// One wanted connection of a [`Draft`](crate::Draft), whether it is placed at the moment or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(u32);

impl Slot {
    #[inline]
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its position, counted from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
