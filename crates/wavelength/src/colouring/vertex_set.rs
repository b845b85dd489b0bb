use super::Vertex;

/// A set of vertices as those words of its bitset that are not zero, each with its position.
#[derive(Clone, Debug, Default)]
pub(super) struct VertexSet(Vec<(usize, u64)>);

impl VertexSet {
    /// Adds a vertex that is no lower than any member.
    #[inline]
    pub(super) fn push(&mut self, vertex: Vertex) {
        let (word, bit) = locate(vertex);
        match self.0.last_mut() {
            Some((last, bits)) if *last == word => *bits |= bit,
            _ => self.0.push((word, bit)),
        }
    }

    #[inline]
    pub(super) fn add_to(&self, bitset: &mut [u64]) {
        self.0.iter().for_each(|&(word, bits)| bitset[word] |= bits);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Vertex> + '_ {
        self.0.iter().flat_map(|&(word, bits)| members(word, bits))
    }
}

/// A vertex's word in a bitset, and its bit there.
#[inline]
pub(super) fn locate(vertex: Vertex) -> (usize, u64) {
    (vertex.index() / 64, 1 << (vertex.index() % 64))
}

/// The vertices in one word of a bitset.
#[inline]
pub(super) fn members(word: usize, bits: u64) -> impl Iterator<Item = Vertex> {
    let rests = std::iter::successors(Some(bits), |rest| Some(rest & rest.wrapping_sub(1)));
    rests
        .take_while(|&rest| rest != 0)
        .map(move |rest| Vertex::new(64 * word + rest.trailing_zeros() as usize))
}
