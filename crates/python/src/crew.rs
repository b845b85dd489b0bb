//! Threads for work that takes a fraction of a millisecond.
//!
//! The caller does a share itself, so that it need not be woken, and the shares are the same each time, so that
//! their data stay in one core's cache. Nobody sleeps at once: a thread that is woken often lands on the core of
//! the one that wakes it, and the two then take turns.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::fault::Result;

/// How long a thread stays awake for what it expects.
const LINGER: Duration = Duration::from_micros(500);

pub(crate) struct Crew {
    /// The number of the latest call that needed the helpers.
    round: Arc<AtomicUsize>,
    /// With the caller's.
    threads: usize,
    /// With the process that made it, since a fork has none of its threads.
    helpers: Option<(u32, ThreadPool)>,
}

impl Crew {
    pub(crate) fn new(threads: usize) -> Self {
        Self { round: Arc::default(), threads: threads.max(1), helpers: None }
    }

    /// Works on each item, given with its position, without the interpreter's lock.
    pub(crate) fn for_each<T: Send>(
        &mut self,
        py: Python<'_>,
        items: &mut [T],
        work: impl Fn(usize, &mut T) -> Result<()> + Sync,
    ) -> Result<()> {
        let size = items.len().div_ceil(self.threads).max(1);
        let do_share = &|share: usize, items: &mut [T]| {
            (share * size..).zip(items).try_for_each(|(position, item)| work(position, item))
        };
        if items.len() <= size {
            return py.detach(|| do_share(0, items));
        }
        let mut outcomes = Vec::from_iter(items.chunks(size).map(|_| Ok(())));
        let (round, unfinished) = (Arc::clone(&self.round), &AtomicUsize::new(outcomes.len() - 1));
        let helpers = self.helpers()?;
        py.detach(|| {
            helpers.in_place_scope(|scope| {
                let mut shares = items.chunks_mut(size).zip(&mut outcomes).enumerate();
                let own = shares.next();
                for (share, (items, outcome)) in shares {
                    scope.spawn(move |_| {
                        *outcome = do_share(share, items);
                        unfinished.fetch_sub(1, Ordering::Relaxed);
                    });
                }
                round.fetch_add(1, Ordering::Relaxed);
                if let Some((share, (items, outcome))) = own {
                    *outcome = do_share(share, items);
                }
                linger_while(|| unfinished.load(Ordering::Relaxed) > 0);
            });
            let latest = round.load(Ordering::Relaxed);
            helpers.spawn_broadcast(move |_| linger_while(|| round.load(Ordering::Relaxed) == latest));
        });
        outcomes.into_iter().collect()
    }

    fn helpers(&mut self) -> Result<&ThreadPool> {
        self.forget_those_of_a_parent();
        let helpers = match self.helpers.take() {
            Some(helpers) => helpers,
            None => (std::process::id(), ThreadPoolBuilder::new().num_threads(self.threads - 1).build()?),
        };
        Ok(&self.helpers.insert(helpers).1)
    }

    /// To drop such a pool would be to wake threads that this process never had.
    fn forget_those_of_a_parent(&mut self) {
        std::mem::forget(self.helpers.take_if(|(process, _)| *process != std::process::id()));
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.forget_those_of_a_parent();
    }
}

fn linger_while(is_waiting: impl Fn() -> bool) {
    let start = Instant::now();
    while is_waiting() && start.elapsed() < LINGER {
        std::thread::yield_now();
    }
}
