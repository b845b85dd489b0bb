use std::hint::select_unpredictable;

const NONE: u32 = u32::MAX;
/// The bucket for all prices beyond the others.
const FAR: usize = 63;
/// The bucket for what is not to be queued. Nothing is ever taken from it.
const DROPPED: usize = 64;

/// A queue of numbered entries, by price to within one `grain`. Among equals the newest comes first.
///
/// Whether a search queues an entry is hard to predict, so pushing has no branch, as a heap's would.
#[derive(Clone, Debug)]
pub(super) struct PriceQueue {
    /// The newest entry of each bucket.
    heads: [u32; DROPPED + 1],
    /// A bit for each bucket that has an entry.
    filled: u64,
    entries: Vec<Entry>,
    lowest: f32,
    buckets_per_price: f32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    price: f32,
    /// The one before it in its bucket.
    older: u32,
}

impl Default for PriceQueue {
    fn default() -> Self {
        Self {
            heads: [NONE; DROPPED + 1],
            filled: 0,
            entries: Vec::new(),
            lowest: 0.0,
            buckets_per_price: 1.0,
        }
    }
}

impl PriceQueue {
    /// Empties it, for prices from `lowest` on.
    pub(super) fn restart(&mut self, lowest: f32, grain: f32) {
        (self.heads, self.filled) = ([NONE; DROPPED + 1], 0);
        (self.lowest, self.buckets_per_price) = (lowest, grain.recip());
    }

    /// Makes room for the numbers below `count`.
    pub(super) fn grow(&mut self, count: usize) {
        self.entries.resize(count, Entry::default());
    }

    /// Makes room for this number.
    #[inline(always)]
    pub(super) fn grow_beyond(&mut self, number: usize) {
        if number >= self.entries.len() {
            self.grow(2 * number + 64);
        }
    }

    /// Queues an entry if it is `wanted`. If not, its number may be used again.
    #[inline(always)]
    pub(super) fn push_if(&mut self, wanted: bool, number: usize, price: f32) {
        let bucket =
            ((price - self.lowest) * self.buckets_per_price).clamp(0.0, FAR as f32) as u8 as usize & FAR;
        self.filled |= u64::from(wanted) << bucket;
        let head = &mut self.heads[select_unpredictable(wanted, bucket, DROPPED)];
        self.entries[number] = Entry { price, older: std::mem::replace(head, number as u32) };
    }

    /// Takes one of the cheapest entries, and returns its number and its price.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<(usize, f32)> {
        if self.filled << 1 == 0 {
            self.bring_far_entries_near()?;
        }
        let bucket = self.filled.trailing_zeros() as usize & FAR;
        let number = self.heads[bucket] as usize;
        let Entry { price, older } = self.entries[number];
        self.heads[bucket] = older;
        self.filled ^= u64::from(older == NONE) << bucket;
        Some((number, price))
    }

    /// Starts the buckets at the cheapest far entry, if there is one.
    fn bring_far_entries_near(&mut self) -> Option<()> {
        let mut next = std::mem::replace(&mut self.heads[FAR], NONE);
        let far =
            std::iter::successors(self.entries.get(next as usize), |e| self.entries.get(e.older as usize));
        self.lowest = far.map(|entry| entry.price).reduce(f32::min)?;
        self.filled = 0;
        while let Some(&Entry { price, older }) = self.entries.get(next as usize) {
            self.push_if(true, next as usize, price);
            next = older;
        }
        Some(())
    }
}
