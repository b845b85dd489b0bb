use lightpath_protection::online::ConnectionId;

const ARITY: usize = 4;

/// The live connections by the time at which they leave.
///
/// It is a four-way heap of times with the ids beside it, in which the least child is found without a
/// branch. The order of random times is the costliest guess that a simulation asks of the processor.
#[derive(Debug)]
pub(crate) struct Departures {
    /// The bits of each time, which sort as the times do. Past the end they are `u64::MAX`.
    times: Vec<u64>,
    ids: Vec<ConnectionId>,
}

impl Departures {
    pub(crate) fn with_capacity(connections: usize) -> Self {
        Self { times: vec![u64::MAX; connections + ARITY + 1], ids: Vec::with_capacity(connections) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    #[inline]
    pub(crate) fn push(&mut self, time: f64, id: ConnectionId) {
        if self.times.len() <= self.ids.len() + ARITY + 1 {
            self.times.resize(2 * self.times.len(), u64::MAX);
        }
        self.ids.push(id);
        self.rise(self.ids.len() - 1, time.abs().to_bits(), id);
    }

    /// Takes the first to leave, if it does so by `time`.
    #[inline]
    pub(crate) fn pop_by(&mut self, time: f64) -> Option<(f64, ConnectionId)> {
        if self.times[0] > time.abs().to_bits() {
            return None;
        }
        let first = (f64::from_bits(self.times[0]), *self.ids.first()?);
        let last_id = self.ids.pop()?;
        let count = self.ids.len();
        let last_time = std::mem::replace(&mut self.times[count], u64::MAX);
        let mut hole = 0;
        while ARITY * hole + 1 < count {
            let children = &self.times[ARITY * hole + 1..][..ARITY];
            let (left, right) =
                (usize::from(children[1] < children[0]), 2 + usize::from(children[3] < children[2]));
            let child = ARITY * hole
                + 1
                + std::hint::select_unpredictable(children[right] < children[left], right, left);
            (self.times[hole], self.ids[hole]) = (self.times[child], self.ids[child]);
            hole = child;
        }
        if count > 0 {
            self.rise(hole, last_time, last_id);
        }
        Some(first)
    }

    #[inline]
    fn rise(&mut self, mut hole: usize, time: u64, id: ConnectionId) {
        while hole > 0 && self.times[(hole - 1) / ARITY] > time {
            let parent = (hole - 1) / ARITY;
            (self.times[hole], self.ids[hole]) = (self.times[parent], self.ids[parent]);
            hole = parent;
        }
        (self.times[hole], self.ids[hole]) = (time, id);
    }
}
