//! A search that starts from given places.

use lightpath_model::Instance;

use super::anneal::{EndOn, anneal};
use super::meter::BudgetMeter;
use super::operators::{Operators, Weighted};
use super::packing::{Aim, pack};
use super::run::{default_moves, run_phases};
use crate::draft::{Draft, Problem};
use crate::error::PlanError;
use crate::ledger::Accounting;
use crate::options::PlanOptions;
use crate::placing::{Placement, Routers};
use crate::threads::with_threads;

/// The moves for each connection that tidy up after the waiting ones are served.
const TIDYING_MOVES: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Serve those that have no place, and move as little else as it can.
    Serve,
    /// Serve them, and then lower the cost a little.
    ServeAndImprove,
    Improve,
}

/// New places by demand, for an instance whose demands have one connection each. Kept ones have none. It returns
/// `None` unless all are served.
pub(crate) fn resume(
    instance: &Instance,
    options: &PlanOptions,
    accounting: &dyn Accounting,
    start: &[Option<Placement>],
    purpose: Purpose,
) -> Result<Option<Vec<Option<Placement>>>, PlanError> {
    options.check()?;
    let (ruins, insertions) = (Weighted::default(), Weighted::default());
    let operators =
        Operators { accounting, ruins: &ruins, insertions: &insertions, policy: None, pair_router: None };
    with_threads(options.threads(), || {
        let problem = Problem::new(instance, options, Routers::default())?;
        if problem.demands.is_empty() || problem.demands.len() + problem.kept().len() < start.len() {
            return Ok(None);
        }
        let mut draft = Draft::new(&problem, accounting)?;
        let by_connection: Vec<_> =
            problem.demands.iter().map(|demand| start[demand.index()].clone()).collect();
        draft.restore(&by_connection)?;
        if purpose == Purpose::Improve {
            run_phases(&mut draft, operators)?;
        } else {
            pack(
                &mut draft,
                operators,
                &mut BudgetMeter::new(&problem.budget, default_moves(&problem)),
                Aim::ServeAll,
            )?;
        }
        if draft.unplaced() > 0 {
            return Ok(None);
        }
        if purpose == Purpose::ServeAndImprove {
            let budget = problem.budget.inner().with_iterations(TIDYING_MOVES * problem.demands.len() as u64);
            let wavelengths = draft.allowed.len();
            anneal(
                &mut draft,
                operators,
                &mut BudgetMeter::new(&budget, 0),
                wavelengths,
                EndOn::Best,
                |_| false,
            )?;
        }
        let mut by_demand = vec![None; start.len()];
        for (demand, placement) in problem.demands.iter().zip(draft.placements()) {
            by_demand[demand.index()].clone_from(placement);
        }
        Ok(Some(by_demand))
    })
}
