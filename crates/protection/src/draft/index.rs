/// One wanted connection of a [`Draft`](crate::Draft), whether it is placed at the moment or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConnectionIndex(u32);

/// Another name for [`ConnectionIndex`]. It has nothing to do with the slots of a spectrum.
pub type Slot = ConnectionIndex;

impl ConnectionIndex {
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
