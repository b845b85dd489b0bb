use std::fmt;

/// A router's number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RouterId(usize);

impl RouterId {
    /// The router at this position, counted from 0.
    pub const fn new(index: usize) -> Self {
        Self(index)
    }

    /// The position, counted from 0.
    pub const fn index(self) -> usize {
        self.0
    }
}

impl fmt::Display for RouterId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
