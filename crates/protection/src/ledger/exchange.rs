//! From one place to another without a break in service.

use lightpath_model::Lightpath;
use smallvec::SmallVec;

use super::load::{LedgerError, Load, Role};
use super::rollback::all_or_nothing;
use super::traits::Ledger;

/// A lightpath with what it puts on its channels.
pub(crate) type Holding<'a> = (&'a Lightpath, Load<'a>);

/// One lightpath to hold or to release.
#[derive(Clone, Copy)]
pub(crate) enum LedgerStep<'a> {
    Hold(Holding<'a>),
    Release(Holding<'a>),
}

/// Takes all steps, or none.
pub(crate) fn take_steps<'a>(
    ledger: &mut dyn Ledger,
    steps: impl Iterator<Item = LedgerStep<'a>> + Clone,
) -> Result<(), LedgerError> {
    all_or_nothing(
        ledger,
        steps,
        |ledger, step| match step {
            LedgerStep::Hold((path, load)) => ledger.hold(path, load),
            LedgerStep::Release((path, load)) => ledger.release(path, load),
        },
        |ledger, step| match step {
            LedgerStep::Hold((path, load)) => ledger.release(path, load),
            LedgerStep::Release((path, load)) => ledger.hold(path, load),
        },
    )
}

/// Exchanges the lightpaths of a connection, each list with its working path first, or changes nothing.
///
/// A new working path or dedicated backup must have room while the old one is still lit. A shared backup is only a
/// reservation, and is given up first.
pub(crate) fn make_before_break<'a>(
    ledger: &mut dyn Ledger,
    old: &[Holding<'a>],
    new: &[Holding<'a>],
) -> Result<(), LedgerError> {
    let stays = |holding: &Holding<'a>| old.contains(holding) && new.contains(holding);
    let changing = |holdings: &[Holding<'a>], has_role: fn(Role<'_>) -> bool| -> SmallVec<[Holding<'a>; 2]> {
        holdings.iter().copied().filter(|holding| has_role(holding.1.role()) && !stays(holding)).collect()
    };
    let mut steps: SmallVec<[LedgerStep<'a>; 4]> = SmallVec::new();
    steps.extend(changing(new, |role| role == Role::Working).into_iter().map(LedgerStep::Hold));
    steps.extend(changing(old, |role| matches!(role, Role::Shared(_))).into_iter().map(LedgerStep::Release));
    steps.extend(changing(new, |role| role != Role::Working).into_iter().map(LedgerStep::Hold));
    steps.extend(changing(old, |role| !matches!(role, Role::Shared(_))).into_iter().map(LedgerStep::Release));
    take_steps(ledger, steps.iter().copied())
}
