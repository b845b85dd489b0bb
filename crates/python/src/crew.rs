//! Threads for work that takes a fraction of a millisecond.
//!
//! The caller does a share itself, so that it need not be woken, and the shares are the same each time, so that
//! their data stay in one core's cache.

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::fault::Result;

pub(crate) struct Crew {
    /// With the caller's.
    threads: usize,
    /// With the process that made it, since a fork has none of its threads.
    helpers: Option<(u32, ThreadPool)>,
}

impl Crew {
    pub(crate) fn new(threads: usize) -> Self {
        Self { threads: threads.max(1), helpers: None }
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
        let (mut outcomes, helpers) = (Vec::from_iter((0..self.threads).map(|_| Ok(()))), self.helpers()?);
        py.detach(|| {
            helpers.in_place_scope(|scope| {
                for (share, (items, outcome)) in items.chunks_mut(size).zip(&mut outcomes).enumerate().rev() {
                    match share {
                        0 => *outcome = do_share(share, items),
                        _ => scope.spawn(move |_| *outcome = do_share(share, items)),
                    }
                }
            });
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
