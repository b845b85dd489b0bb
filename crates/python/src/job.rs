//! Long calls.
//!
//! The work runs on a thread of its own, which never enters Python. The caller's thread waits without the
//! interpreter's lock, and wakes to handle signals, to pass progress on, and to run the user's functions for the
//! worker. An exception from any of these cancels the work. A step that takes no budget, such as reading a large
//! file, is then left to end by itself: it owns all that it uses.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use lightpath::front_end::WithOptional;
use lightpath::protection::with_threads;
use lightpath::{Budget, CancelToken, Progress};
use pyo3::prelude::*;

use crate::error::{BindingError, Result};
use crate::keywords::Keywords;
use crate::records::record;

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// How long cancelled work is waited for.
const WAIT_AFTER_CANCEL: Duration = Duration::from_millis(400);
const STACK_BYTES: usize = 16 << 20;

type Callback = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

enum Message {
    Callback(Callback),
    Finished,
}

/// The chosen from a worker to the thread that waits for it.
#[derive(Clone)]
pub(crate) struct Caller(Sender<Message>);

impl Caller {
    /// Has something done on that thread. It fails once the caller has left.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        callback: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Result<T> {
        let (sender, answer) = mpsc::sync_channel(1);
        _ = self
            .0
            .send(Message::Callback(Box::new(move |py| callback(py).map(|value| _ = sender.send(value)))));
        Ok(answer.recv().map_err(|_| BindingError::Strategy("the call was interrupted".to_owned()))?)
    }
}

pub(crate) struct Job {
    caller: Caller,
    messages: Receiver<Message>,
    token: CancelToken,
    time_limit: Option<Duration>,
    listener: Option<Py<PyAny>>,
    /// The report that the listener has yet to hear. A later one replaces it.
    latest: Arc<Mutex<Option<Progress>>>,
}

impl Default for Job {
    fn default() -> Self {
        let (sender, messages) = mpsc::channel();
        let (token, latest) = Default::default();
        Self { caller: Caller(sender), messages, token, time_limit: None, listener: None, latest }
    }
}

impl Job {
    /// Takes the keywords `time_limit` and `progress`.
    pub(crate) fn new(keywords: &Keywords<'_>) -> Result<Self> {
        let listener = keywords.object("progress")?.map(Bound::unbind);
        Ok(Self { listener, time_limit: keywords.seconds("time_limit")?, ..Self::default() })
    }

    pub(crate) fn caller(&self) -> Caller {
        self.caller.clone()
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
        budget.with_optional(self.time_limit, Budget::with_time_limit)
    }

    pub(crate) fn run<T: Send + 'static>(
        mut self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let ((sender, outcome), Caller(caller)) = (mpsc::channel(), self.caller());
        // A pool for each call, since the threads of the global one are missing in a forked process.
        let in_own_pool = || with_threads(thread::available_parallelism().ok(), work);
        let worker = move || {
            _ = sender.send(catch_unwind(AssertUnwindSafe(in_own_pool)));
            _ = caller.send(Message::Finished);
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(worker).map_err(PyErr::from)?;
        if let Err(exception) = self.serve(py) {
            self.token.cancel();
            drop(self);
            _ = py.detach(move || outcome.recv_timeout(WAIT_AFTER_CANCEL));
            return Err(exception.into());
        }
        outcome.recv()?.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Returns when the worker has finished.
    fn serve(&mut self, py: Python<'_>) -> PyResult<()> {
        loop {
            let messages = &mut self.messages;
            let message = py.detach(move || messages.recv_timeout(BETWEEN_LOOKS));
            self.attend(py)?;
            match message {
                Ok(Message::Callback(callback)) => callback(py)?,
                Ok(Message::Finished) => return Ok(()),
                Err(_) => {}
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
