//! `lightpath verify`.

use std::path::{Path, PathBuf};

use lightpath::io::read_plan_strictly;
use lightpath::{Instance, Plan};

use crate::exit::{CommandError, Result, Status};
use crate::input::InputArgs;
use crate::keep::KeepArgs;
use crate::summary::Summary;
use crate::{output, sites};

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  lightpath verify network.json plan.json")]
pub(crate) struct VerifyArgs {
    #[command(flatten)]
    input: InputArgs,
    /// The plan file
    plan: PathBuf,
    #[command(flatten)]
    keep: KeepArgs,
}

pub(crate) fn run(args: &VerifyArgs) -> Result<Status> {
    let instance = args.input.load(args.keep.file())?;
    let plan = read(&args.plan, &instance)?;
    let figures =
        lightpath::verify(&instance, &plan).map_err(|error| CommandError::new(Status::InvalidPlan, error))?;
    let mut summary = Summary::new(&instance, &plan, &figures);
    args.input.describe(&mut summary);
    summary.line("verdict", "the plan is valid");
    output::print(summary.to_string())?;
    Ok(Status::Done)
}

/// Reads a plan file. One that the instance cannot hold ends the command as an invalid plan.
pub(crate) fn read(path: &Path, instance: &Instance) -> Result<Plan> {
    let plan = read_plan_strictly(path, instance).map_err(|error| {
        if error.is_invalid_plan() && instance.demands().is_empty() {
            output::note(
                "hint: the instance has no demands; give this command the input flags that `plan` had",
            );
        }
        CommandError::new(if error.is_invalid_plan() { Status::InvalidPlan } else { Status::BadInput }, error)
    })?;
    sites::hint_if_absent(instance, &plan);
    Ok(plan)
}
