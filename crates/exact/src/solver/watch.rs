//! Keeps to a budget with solvers that cannot be interrupted.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use lightpath_model::{Budget, Progress};

use super::{Solution, SolverError};
use crate::Program;

const POLL: Duration = Duration::from_millis(20);
/// How long after the budget is spent a solver may take to hand in its result.
const GRACE: Duration = Duration::from_millis(300);

/// Runs `work` on a thread of its own, and returns its result, or else the last one that it passed to its
/// callback when the budget was spent. The thread then ends at its next chance, unobserved.
pub(super) fn watch(
    program: &Program,
    budget: &Budget,
    work: impl FnOnce(&dyn Fn(Solution)) -> Result<Solution, SolverError> + Send + 'static,
) -> Result<Solution, SolverError> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().name("solver".to_owned()).spawn(move || {
        let result = work(&|solution| drop(sender.send((Ok(solution), false))));
        drop(sender.send((result, true)));
    })?;
    let (time, mut latest, mut spent_at) = (budget.remaining(), Solution::out_of_time(), None);
    loop {
        match receiver.recv_timeout(POLL) {
            Ok((result, true)) => return result,
            Ok((result, false)) => latest = result?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err("the solver panicked".into()),
        }
        if budget.is_spent() && spent_at.get_or_insert_with(Instant::now).elapsed() >= GRACE {
            return Ok(latest);
        }
        let left =
            time.zip(budget.remaining()).map_or(1.0, |(all, left)| left.div_duration_f64(all.max(POLL)));
        let mut progress = Progress::new("solving", 1.0 - left);
        progress.best = latest.values().map(|values| program.objective(values) * program.cost_unit);
        budget.report(&progress);
    }
}
