use crate::limits::MAX_LINKS;
use crate::{FailureId, LinkId, Network};

/// A set of links, one bit each. Searches take one to know which links to avoid.
#[derive(Clone, Debug, Default)]
pub struct LinkSet {
    words: Vec<u64>,
}

impl LinkSet {
    /// The empty set.
    pub const fn new() -> Self {
        Self { words: Vec::new() }
    }

    /// Adds a link. An id that no network can have is left out.
    #[inline]
    pub fn insert(&mut self, link: LinkId) {
        let word = link.index() / 64;
        if word >= self.words.len() {
            if link.index() >= MAX_LINKS {
                return;
            }
            self.words.resize(word + 1, 0);
        }
        self.words[word] |= 1 << (link.index() % 64);
    }

    /// Adds every link that one of these failures takes down.
    pub fn insert_cut_by(&mut self, network: &Network, failures: &[FailureId]) {
        self.extend(failures.iter().flat_map(|&failure| network.links_cut_by(failure)).copied());
    }

    /// Takes a link out.
    #[inline]
    pub fn remove(&mut self, link: LinkId) {
        if let Some(word) = self.words.get_mut(link.index() / 64) {
            *word &= !(1 << (link.index() % 64));
        }
    }

    /// Whether the link is in the set.
    #[inline]
    pub fn contains(&self, link: LinkId) -> bool {
        self.words.get(link.index() / 64).is_some_and(|word| word >> (link.index() % 64) & 1 == 1)
    }

    /// Whether the set has no link.
    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// Empties the set and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    /// The links in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = LinkId> + '_ {
        crate::mask::set_bits(&self.words).map(LinkId::new)
    }
}

impl PartialEq for LinkSet {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for LinkSet {}

impl Extend<LinkId> for LinkSet {
    fn extend<I: IntoIterator<Item = LinkId>>(&mut self, links: I) {
        links.into_iter().for_each(|link| self.insert(link));
    }
}

impl FromIterator<LinkId> for LinkSet {
    fn from_iter<I: IntoIterator<Item = LinkId>>(links: I) -> Self {
        let mut set = Self::new();
        set.extend(links);
        set
    }
}
