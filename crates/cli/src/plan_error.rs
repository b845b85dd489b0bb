//! How a planner's error ends a command.

use lightpath::{ConnectionFault, PlanError, Violation};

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
    CommandError::new(
        if matches!(error, PlanError::Unverified(_)) { Status::InvalidPlan } else { Status::BadInput },
        error,
    )
}
