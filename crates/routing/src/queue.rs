use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::limits::MAX_NODES;

/// Two states for each node fit below a key. Keys then have 47 bits, enough for any simple path whose
/// links weigh up to [`MAX_WEIGHT`].
const STATE_BITS: u32 = 17;
pub(crate) const MAX_WEIGHT: u64 = 1 << 31;
const _: () =
    assert!(2 * MAX_NODES < 1 << STATE_BITS && MAX_NODES as u64 * MAX_WEIGHT < 1 << (64 - STATE_BITS));

/// A priority queue for searches in which no key is less than the last one taken.
///
/// States at that last key skip the heap and come out newest first, so a guided search runs straight
/// down its free arcs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Queue {
    heap: BinaryHeap<Reverse<u64>>,
    level: Vec<u32>,
    key: u64,
}

impl Queue {
    #[inline]
    pub(crate) fn restart(&mut self, key: u64, state: usize) {
        self.heap.clear();
        self.level.clear();
        self.key = key;
        self.level.push(state as u32);
    }

    #[inline]
    pub(crate) fn push(&mut self, key: u64, state: usize) {
        if key == self.key {
            self.level.push(state as u32);
        } else {
            self.heap.push(Reverse(key << STATE_BITS | state as u64));
        }
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(u64, usize)> {
        if let Some(state) = self.level.pop() {
            return Some((self.key, state as usize));
        }
        let Reverse(entry) = self.heap.pop()?;
        self.key = entry >> STATE_BITS;
        Some((self.key, (entry & ((1 << STATE_BITS) - 1)) as usize))
    }
}
