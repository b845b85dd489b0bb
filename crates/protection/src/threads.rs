use std::num::NonZeroUsize;

const MAX_THREADS: usize = 256;

/// Runs `work` so that the library's parallel algorithms inside it use at most `threads` threads.
///
/// With `None` they use the caller's `rayon` pool, which by default has a thread for each core. That
/// pool also serves if the system refuses new threads: no result depends on their number.
pub fn with_threads<T: Send>(threads: Option<NonZeroUsize>, work: impl FnOnce() -> T + Send) -> T {
    let pool = threads
        .map(|count| rayon::ThreadPoolBuilder::new().num_threads(count.get().min(MAX_THREADS)).build());
    match pool {
        Some(Ok(pool)) => pool.install(work),
        _ => work(),
    }
}
