use crate::draft::Draft;
use crate::error::PlanError;
use crate::search::meter::BudgetMeter;

/// A way to fit the waiting connections of a draft into its allowed wavelengths, on all threads.
pub(super) trait Packer<'p> {
    /// The state that has come furthest.
    fn leader(&self) -> &Draft<'p>;

    /// Goes on from another draft, keeping what it has learnt about the connections.
    fn restart(&mut self, draft: &Draft<'p>);

    /// Plays one round, which ends early once at most `goal` connections wait, if more did.
    fn play_round(&mut self, meter: &mut BudgetMeter<'_>, goal: usize) -> Result<(), PlanError>;
}
