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

use crate::error::Result;

/// How long a thread stays awake for what it expects.
const LINGER: Duration = Duration::from_micros(500);

pub(crate) struct Workers {
    /// The number of the latest call that needed the pool.
    round: Arc<AtomicUsize>,
    /// With the caller's.
    threads: usize,
    /// With the process that made it, since a fork has none of its threads.
    pool: Option<(u32, ThreadPool)>,
}

impl Workers {
    pub(crate) fn new(threads: usize) -> Self {
        Self { round: Arc::default(), threads: threads.max(1), pool: None }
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
        let pool = self.pool()?;
        py.detach(|| {
            pool.in_place_scope(|scope| {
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
            pool.spawn_broadcast(move |_| linger_while(|| round.load(Ordering::Relaxed) == latest));
        });
        outcomes.into_iter().collect()
    }

    fn pool(&mut self) -> Result<&ThreadPool> {
        self.forget_inherited_pool();
        let pool = match self.pool.take() {
            Some(pool) => pool,
            None => (std::process::id(), ThreadPoolBuilder::new().num_threads(self.threads - 1).build()?),
        };
        Ok(&self.pool.insert(pool).1)
    }

    /// To drop such a pool would be to wake threads that this process never had.
    fn forget_inherited_pool(&mut self) {
        std::mem::forget(self.pool.take_if(|(process, _)| *process != std::process::id()));
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.forget_inherited_pool();
    }
}

fn linger_while(is_waiting: impl Fn() -> bool) {
    let start = Instant::now();
    while is_waiting() && start.elapsed() < LINGER {
        std::thread::yield_now();
    }
}
