use crate::FailureId;

/// A set of failures that is emptied in constant time.
pub(super) struct Marks {
    stamps: Vec<u64>,
    current: u64,
}

impl Marks {
    pub(super) fn new(failures: usize) -> Self {
        Self { stamps: vec![0; failures], current: 1 }
    }

    /// Empties it, and puts these in.
    pub(super) fn reset(&mut self, failures: impl IntoIterator<Item = FailureId>) {
        self.current += 1;
        for failure in failures {
            self.insert(failure);
        }
    }

    /// Returns whether it is new.
    #[inline]
    pub(super) fn insert(&mut self, failure: FailureId) -> bool {
        std::mem::replace(&mut self.stamps[failure.index()], self.current) != self.current
    }

    #[inline]
    pub(super) fn contains(&self, failure: FailureId) -> bool {
        self.stamps[failure.index()] == self.current
    }
}
