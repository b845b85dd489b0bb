//! Dial's buckets, as wide as the lightest link.
//!
//! No node can shorten the path to another in its own bucket, so Dijkstra's search may take those in any
//! order (Dinitz). That needs no comparison, where a heap spends most of its time on guessing their outcome.

use std::hint::select_unpredictable;

use lightpath_model::{Network, NodeId};

use crate::identity::is_same;

/// The buckets form a ring, which has to span the heaviest link.
const WORDS: usize = 16;
const BUCKETS: usize = 64 * WORDS;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Entry {
    distance: u64,
    node: NodeId,
    /// The entry that came into its bucket before it.
    next: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Buckets {
    /// The network that was searched last.
    network: Option<Network>,
    /// The logarithm of a bucket's width, or `None` if that network's weights lie too far apart.
    shift: Option<u32>,
    /// One bit for each bucket that holds something, and the newest entry of each such bucket.
    filled: [u64; WORDS],
    newest: Vec<u32>,
    entries: Vec<Entry>,
    waiting: usize,
    /// The bucket of the last entry that was taken.
    current: usize,
}

impl Buckets {
    /// Empties the buckets for a search in this network, and says whether they suit it.
    #[inline]
    pub(crate) fn restart(&mut self, network: &Network) -> bool {
        if !self.network.as_ref().is_some_and(|last| is_same(last, network)) {
            self.fit(network);
        }
        (self.filled, self.waiting, self.current) = ([0; WORDS], 0, 0);
        self.entries.clear();
        self.shift.is_some()
    }

    #[cold]
    fn fit(&mut self, network: &Network) {
        let weights = || network.link_ids().map(|link| network.weight(link));
        let shift = weights().min().unwrap_or(1).ilog2();
        // A word to spare keeps the far end of the ring out of the word in hand.
        let fits = (weights().max().unwrap_or(1) >> shift) as usize + 1 < BUCKETS - 64;
        self.shift = fits.then_some(shift);
        self.newest.resize(BUCKETS, NONE);
        self.network = Some(network.clone());
    }

    /// `distance` is at most one link beyond the last one taken.
    #[inline]
    pub(crate) fn push(&mut self, distance: u64, node: NodeId) {
        let bucket = (distance >> self.shift.unwrap_or(0)) as usize % BUCKETS;
        let (word, bit) = (&mut self.filled[bucket / 64], 1 << (bucket % 64));
        let next = select_unpredictable(*word & bit == 0, NONE, self.newest[bucket]);
        *word |= bit;
        self.newest[bucket] = self.entries.len() as u32;
        self.entries.push(Entry { distance, node, next });
        self.waiting += 1;
    }

    /// An entry of the nearest bucket.
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(u64, NodeId)> {
        self.waiting = self.waiting.checked_sub(1)?;
        let mut word = self.current / 64 % WORDS;
        while self.filled[word] == 0 {
            word = (word + 1) % WORDS;
        }
        let bit = self.filled[word].trailing_zeros() as usize;
        self.current = 64 * word + bit;
        let entry = self.entries[self.newest[self.current] as usize];
        self.newest[self.current] = entry.next;
        self.filled[word] ^= u64::from(entry.next == NONE) << bit;
        Some((entry.distance, entry.node))
    }
}
