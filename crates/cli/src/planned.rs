//! An instance with a plan that was made for it earlier.

use std::path::{Path, PathBuf};

use lightpath::{FailureAnalysis, Instance, Plan};

use crate::exit::{CommandError, Result, Status};
use crate::input::InputArgs;
use crate::summary::Summary;
use crate::verify;

#[derive(Debug, clap::Args)]
pub(crate) struct PlannedArgs {
    #[command(flatten)]
    pub(crate) input: InputArgs,
    /// The plan file. Give the input flags that `plan` had
    plan: PathBuf,
}

pub(crate) struct Planned {
    pub(crate) instance: Instance,
    pub(crate) plan: Plan,
}

impl PlannedArgs {
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.input.files().chain([self.plan.as_path()])
    }

    pub(crate) fn load(&self) -> Result<Planned> {
        let instance = self.input.load()?;
        let plan = verify::read(&self.plan, &instance)?;
        Ok(Planned { instance, plan })
    }
}

impl Planned {
    pub(crate) fn analysis(&self) -> Result<FailureAnalysis<'_>> {
        FailureAnalysis::new(&self.instance, &self.plan)
            .map_err(|error| CommandError::new(Status::InvalidPlan, error))
    }

    /// The name of a connection's demand.
    pub(crate) fn demand(&self, connection: usize) -> &str {
        self.instance.demand_name(self.plan.connections()[connection].demand())
    }

    /// The network, and the connections that the figures are about.
    pub(crate) fn summary(&self) -> Summary {
        let (mut summary, served) = (Summary::of_instance(&self.instance), self.plan.connections().len());
        let left_out = match self.instance.connection_count().saturating_sub(served) {
            0 => String::new(),
            blocked => format!("; the {blocked} that are blocked are left out"),
        };
        summary.line("connections", format!("{served}{left_out}"));
        summary
    }
}
