//! `--keep`, beside a plan that was made with it.

use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
pub(crate) struct KeepArgs {
    /// The circuits that `plan` kept, since they may add demands or split their traffic anew
    #[arg(long, value_name = "CIRCUITS", help_heading = "Input")]
    keep: Option<PathBuf>,
}

impl KeepArgs {
    pub(crate) fn file(&self) -> Option<&Path> {
        self.keep.as_deref()
    }
}
