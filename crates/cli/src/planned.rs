//! An instance with a plan that was made for it earlier, or with its circuits in service.

use std::path::{Path, PathBuf};

use lightpath::front_end::{AuditSetting, audit_in_service};
use lightpath::io::read_plan_strictly;
use lightpath::{Audit, FailureAnalysis, Instance, Plan, Protection};

use crate::exit::{CommandError, Result, Status};
use crate::input::InputArgs;
use crate::keep::KeepArgs;
use crate::summary::Summary;
use crate::{args, audit, output, sites, verify};

#[derive(Debug, clap::Args)]
pub(crate) struct PlannedArgs {
    #[command(flatten)]
    pub(crate) input: InputArgs,
    /// The plan file, with the input flags that `plan` had; or any circuits that `audit` takes
    plan: PathBuf,
    #[command(flatten)]
    keep: KeepArgs,
    /// How circuits are protected where their table does not say [default: shared]
    #[arg(long, value_parser = args::protection())]
    protection: Option<Protection>,
}

pub(crate) struct Planned {
    pub(crate) instance: Instance,
    pub(crate) plan: Plan,
    /// Unless the plan is a valid plan file.
    pub(crate) audit: Option<Audit>,
}

impl PlannedArgs {
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.input.files().chain([self.plan.as_path()]).chain(self.keep.file())
    }

    pub(crate) fn load(&self) -> Result<Planned> {
        // A `--column` may be meant for the circuits, and then the input cannot be read without them.
        let alone = self.input.read(self.keep.file());
        if let Ok(loaded) = &alone
            && let Ok(plan) = read_plan_strictly(&self.plan, loaded.instance())
            && self.protection.is_none_or(|protection| protection == plan.protection())
            && lightpath::verify(loaded.instance(), &plan).is_ok()
        {
            self.input.announce(loaded);
            args::warn_if_idle(self.protection.is_some(), "--protection", "beside a plan that has it");
            return Ok(Planned { instance: loaded.instance().clone(), plan, audit: None });
        }
        let loaded = match self.keep.file() {
            Some(_) => self.input.read_circuits(&self.plan, &alone?)?,
            None => self.input.read(Some(&self.plan))?,
        };
        self.input.announce(&loaded);
        let (instance, in_service) = (loaded.instance().clone(), audit::in_service(&loaded)?);
        if !in_service.circuits().ceased().is_empty() && in_service.circuits().plan().connections().is_empty()
        {
            // It is a plan for other demands, of which the strict reader has more to say.
            verify::read(&self.plan, &instance)?;
        }
        if let Ok(plan) = read_plan_strictly(&self.plan, &instance) {
            sites::hint_if_absent(&instance, &plan);
        }
        let (audit, assumptions) = audit_in_service(&instance, in_service, self.protection);
        if !audit.is_clean() {
            self.input.warn(format!(
                "the circuits are played as they are, though {}; see `audit`",
                audit::in_short(&audit)
            ))?;
        }
        for (text, _) in assumptions.iter().filter(|(_, setting)| *setting == AuditSetting::Protection) {
            output::note(format!("assumed: {text}; see --protection"));
        }
        Ok(Planned { instance, plan: audit.plan().clone(), audit: Some(audit) })
    }
}

impl Planned {
    pub(crate) fn analysis(&self) -> Result<FailureAnalysis<'_>> {
        match &self.audit {
            Some(audit) => Ok(audit.analysis()),
            None => FailureAnalysis::new(&self.instance, &self.plan)
                .map_err(|error| CommandError::new(Status::InvalidPlan, error)),
        }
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
