/// How the arrivals of a replication are counted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) warm_up: u64,
    pub(crate) requests: u64,
    pub(crate) batches: u64,
}

/// An arrival's number, counted from 1, and its batch if it counts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ticket {
    pub(crate) number: u64,
    pub(crate) batch: Option<usize>,
}

/// Hands out the tickets of a replication: first those of the warm-up, then batch after batch.
#[derive(Debug)]
pub(crate) struct Tickets {
    layout: Layout,
    total: u64,
    last: Ticket,
    /// The number of the last ticket of the warm-up or the batch in hand.
    stretch_end: u64,
}

impl Tickets {
    pub(crate) fn new(layout: Layout) -> Self {
        Self {
            layout,
            total: layout.warm_up + layout.requests,
            last: Ticket::default(),
            stretch_end: layout.warm_up,
        }
    }

    #[inline]
    pub(crate) fn issued(&self) -> u64 {
        self.last.number
    }

    #[inline]
    pub(crate) fn are_used_up(&self) -> bool {
        self.issued() >= self.total
    }

    /// Issues no more, as the arrivals have ended.
    pub(crate) fn close(&mut self) {
        self.total = self.issued();
    }

    /// The next ticket, of which there must be one.
    #[inline]
    pub(crate) fn issue(&mut self) -> Ticket {
        while self.last.number == self.stretch_end {
            let batch = self.last.batch.map_or(0, |batch| batch + 1);
            self.last.batch = Some(batch);
            self.stretch_end += share(self.layout.requests, self.layout.batches, batch as u64);
        }
        self.last.number += 1;
        self.last
    }
}

/// The size of one of `parts` parts of `total` that are as equal as can be.
pub(crate) fn share(total: u64, parts: u64, part: u64) -> u64 {
    total / parts + u64::from(part % parts < total % parts)
}
