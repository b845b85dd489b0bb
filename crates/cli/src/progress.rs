//! The progress bar and Ctrl-C.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use lightpath::front_end::WithOptional;
use lightpath::{Budget, CancelToken};

use crate::summary::number;

const STEPS: u64 = 1000;

/// Shows a run's progress on a terminal until it is dropped. A process makes at most one.
#[derive(Debug)]
pub(crate) struct Monitor {
    bar: ProgressBar,
    token: CancelToken,
}

impl Monitor {
    /// The first Ctrl-C asks the run for its best result. A second one ends the process.
    pub(crate) fn start() -> Self {
        let token = CancelToken::new();
        let handler = token.clone();
        // Without a handler Ctrl-C ends the process at once, which loses nothing that was written.
        let _ = ctrlc::set_handler(move || {
            if handler.is_cancelled() { std::process::exit(130) } else { handler.cancel() }
        });
        let style = ProgressStyle::with_template("{prefix:>10} [{bar:30}] {elapsed} {msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        Self { bar: ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear), token }
    }

    /// A budget that reports here and stops on Ctrl-C.
    pub(crate) fn budget(&self, time_limit: Option<Duration>) -> Budget {
        let bar = self.bar.clone();
        let budget = Budget::new().with_optional(time_limit, Budget::with_time_limit);
        budget.with_cancel(self.token.clone()).with_progress(move |progress| {
            bar.set_prefix(progress.stage);
            bar.set_message(progress.best.map_or(String::new(), |best| format!("best {}", number(best))));
            bar.set_position((progress.fraction * STEPS as f64) as u64);
        })
    }

    pub(crate) fn was_interrupted(&self) -> bool {
        self.token.is_cancelled()
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
