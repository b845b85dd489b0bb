/// A route's position in its [`ConflictGraph`](crate::ConflictGraph).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex(usize);

impl Vertex {
    /// The vertex at this position, counted from 0.
    #[inline]
    pub const fn new(index: usize) -> Self {
        Self(index)
    }

    /// The position, counted from 0.
    #[inline]
    pub const fn index(self) -> usize {
        self.0
    }
}
