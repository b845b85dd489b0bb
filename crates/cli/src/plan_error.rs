//! How a planner's error ends a command.

use lightpath::protection::Feature;
use lightpath::{ConnectionFault, Extension, PlanError, Violation};

use crate::exit::{CommandError, Status};
use crate::output;

/// Gives the error its exit status, and prints a hint where a flag would help.
pub(crate) fn command_error(error: PlanError) -> CommandError {
    let is_exposure = |violation: &Violation| {
        matches!(violation, Violation::Connection { fault: ConnectionFault::TooExposed(_), .. })
    };
    if matches!(&error, PlanError::KeptPlan(invalid) if invalid.violations().iter().any(is_exposure)) {
        output::note("hint: --best-effort keeps connections that miss their `mcfp`");
    }
    if matches!(error, PlanError::KeptPlan(_)) {
        output::note("hint: `audit` lists all that is wrong, and --repair mends it");
    }
    match error {
        PlanError::Unverified(_) => CommandError::new(Status::InvalidPlan, error),
        PlanError::KeptProtection { .. } => {
            CommandError::usage(format!("{error}; see --keep and --protection"))
        }
        PlanError::Unsupported { feature, .. } => {
            CommandError::usage(format!("{error}; see --algorithm{}", flags_of(feature)))
        }
        _ => error.into(),
    }
}

/// The flags that ask for a feature, as the end of a list.
fn flags_of(feature: Feature) -> &'static str {
    match feature {
        Feature::Protection(_) => " and --protection",
        Feature::Objective(_) => " and --objective",
        Feature::SegregatedGrooming => " and --grooming",
        Feature::BestEffort => " and --best-effort",
        Feature::KeptPlan => " and --keep",
        Feature::Extension(Extension::Regenerators) => ", --regenerators and --regenerator-sites",
        _ => "",
    }
}
