//! Long calls.
//!
//! The work runs on a thread of its own, without the interpreter's lock. The caller's thread wakes often, to let
//! Python handle signals and to pass progress on. An exception from either cancels the work. A step that takes no
//! budget, such as reading a large file, is then left to end by itself: it owns all that it uses.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use lightpath::protection::with_threads;
use lightpath::{Budget, CancelToken, Progress};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::fault::Result;
use crate::keywords::Keywords;
use crate::records::record;

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// How long cancelled work is waited for.
const PATIENCE: Duration = Duration::from_millis(400);
const STACK_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(crate) struct Job {
    token: CancelToken,
    time_limit: Option<Duration>,
    listener: Option<Py<PyAny>>,
    /// The report that the listener has yet to hear. A later one replaces it.
    latest: Arc<Mutex<Option<Progress>>>,
}

impl Job {
    /// Takes the keywords `time_limit` and `progress`.
    pub(crate) fn new(keywords: &Keywords<'_>) -> Result<Self> {
        let listener = keywords.object("progress")?.map(Bound::unbind);
        Ok(Self { listener, time_limit: keywords.seconds("time_limit")?, ..Self::default() })
    }

    pub(crate) fn token(&self) -> CancelToken {
        self.token.clone()
    }

    pub(crate) fn budget(&self) -> Budget {
        let latest = Arc::clone(&self.latest);
        let note = move |progress: &Progress| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress.clone());
        };
        let budget = Budget::new().with_cancel(self.token()).with_progress(note);
        self.time_limit.into_iter().fold(budget, Budget::with_time_limit)
    }

    pub(crate) fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (sender, mut receiver) = mpsc::channel();
        // A pool for each call, since the threads of the global one are missing in a forked process.
        let in_own_pool = move || _ = sender.send(with_threads(thread::available_parallelism().ok(), work));
        thread::Builder::new().stack_size(STACK_BYTES).spawn(in_own_pool).map_err(PyErr::from)?;
        let mut wait = |time| {
            let receiver = &mut receiver;
            py.detach(move || receiver.recv_timeout(time))
        };
        loop {
            let (outcome, attention) = (wait(BETWEEN_LOOKS), self.attend(py));
            match (outcome, attention) {
                (Err(RecvTimeoutError::Timeout), Ok(())) => {}
                (Err(RecvTimeoutError::Timeout), Err(exception)) => {
                    self.token.cancel();
                    _ = wait(PATIENCE);
                    return Err(exception.into());
                }
                (Err(RecvTimeoutError::Disconnected), _) => {
                    return Err(PyRuntimeError::new_err("Lightpath's worker panicked, which is a bug").into());
                }
                (Ok(outcome), attention) => return attention.map_err(Into::into).and(outcome),
            }
        }
    }

    fn attend(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        let latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let (Some(listener), Some(Progress { stage, fraction, best, .. })) = (&self.listener, latest) {
            listener.call1(py, (record!(py, Progress { stage: stage, fraction: fraction, best: best })?,))?;
        }
        Ok(())
    }
}
