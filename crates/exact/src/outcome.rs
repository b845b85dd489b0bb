use lightpath_model::{BlockReason, Blocked, Connection, Instance, Objective, Plan, Stop, verify};
use lightpath_protection::{PlanError, PlanOptions};

use crate::precision::ROUNDING;
use crate::scope::Scope;
use crate::{ExactError, Status};

/// A model's plan, and what its solver proved.
///
/// A model carries every connection that it can protect, or is infeasible. The status and the bound speak
/// of the model, and the plan's summary repeats them as `status` and `solver_bound`. The summary's own
/// `lower_bound` and `optimal` speak of all routes, so a model that picked some for a demand leaves them out.
///
/// Optimal means that no plan is better in the first twelve digits of its value. Where a whole link's cost
/// could hide beyond those, the status is feasible at best.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// A verified plan. If the model has no solution, it is the heuristic's, which blocks some connections.
    pub plan: Plan,
    /// How far the solver came.
    pub status: Status,
    /// A value of the objective that no solution of the model beats.
    pub bound: Option<f64>,
}

/// The best that is known while a model is being solved.
#[derive(Clone, Debug, Default)]
pub(crate) struct Incumbent {
    pub(crate) connections: Vec<Connection>,
    /// The model's connections that these leave out.
    pub(crate) blocked: Vec<Blocked>,
    pub(crate) bound: Option<f64>,
    pub(crate) is_infeasible: bool,
}

impl Incumbent {
    pub(crate) fn value(&self, instance: &Instance, options: &PlanOptions) -> Option<f64> {
        let plan = || Plan::new(instance, options.protection(), self.connections.clone(), Vec::new());
        let is_complete = self.blocked.iter().all(|entry| entry.reason() == BlockReason::NoDisjointPair);
        is_complete.then(|| plan().figures(instance).value(options.objective()))
    }

    pub(crate) fn raise_bound(&mut self, bound: Option<f64>) {
        self.bound = self.bound.into_iter().chain(bound).map(|bound| bound.max(0.0)).reduce(f64::max);
    }

    pub(crate) fn is_settled(&self, instance: &Instance, options: &PlanOptions) -> bool {
        self.is_infeasible
            || self
                .bound
                .zip(self.value(instance, options))
                .is_some_and(|(bound, value)| meets(bound, value, instance, options))
    }

    pub(crate) fn into_outcome(
        self,
        scope: &Scope,
        instance: &Instance,
        options: &PlanOptions,
        solver: &str,
    ) -> Result<Outcome, PlanError> {
        let value = self.value(instance, options);
        let (status, bound) = match (value, self.bound) {
            (Some(value), bound)
                if self.is_infeasible || bound.is_some_and(|bound| bound > value * (1.0 + 1e-6)) =>
            {
                return Err(
                    ExactError::FalseClaim("a valid plan beats what it claims to be possible").of(solver)
                );
            }
            (Some(value), Some(bound)) if meets(bound, value, instance, options) => {
                (Status::Optimal, Some(value))
            }
            (Some(_), bound) => (Status::Feasible, bound),
            (None, _) if self.is_infeasible => (Status::Infeasible, None),
            (None, bound) => (Status::OutOfTime, bound),
        };
        let (mut connections, mut blocked) =
            (self.connections, [self.blocked, scope.blocked.clone()].concat());
        connections.sort_by_key(Connection::demand);
        blocked.sort_by_key(Blocked::demand);
        let may_serve_more = blocked.iter().any(|entry| entry.reason() == BlockReason::NotFound);
        let mut plan = Plan::new(instance, options.protection(), connections, blocked);
        if instance.network().wavelengths().is_none() {
            plan = plan.compacted(instance.network(), &[]);
        }
        verify(instance, &plan).map_err(PlanError::Unverified)?;

        let summary = plan.summary_mut();
        summary.set_objective(options.objective());
        let is_done = matches!(status, Status::Optimal | Status::Infeasible) && !may_serve_more;
        if !is_done && options.budget().is_spent() {
            summary.set_stopped(if options.budget().is_cancelled() {
                Stop::Cancelled
            } else {
                Stop::TimeLimit
            });
        }
        summary.lower_bound = bound.filter(|_| value.is_some() && !scope.is_confined);
        summary.optimal = status == Status::Optimal && !scope.is_confined && !may_serve_more;
        summary.notes.extend(
            [("status", status.name()), ("solver", solver)].map(|(key, text)| (key.to_owned(), text.into())),
        );
        summary.notes.extend(bound.map(|bound| ("solver_bound".to_owned(), bound.into())));
        Ok(Outcome { plan, status, bound })
    }
}

/// Whether a bound has reached a value, up to rounding errors in which no link's cost could hide.
fn meets(bound: f64, value: f64, instance: &Instance, options: &PlanOptions) -> bool {
    let cheapest_link = instance.network().links().iter().map(|link| link.cost()).fold(f64::MAX, f64::min);
    let cheapest = match options.objective() {
        Objective::Wavelengths => 1.0,
        Objective::Mlps { weight } if weight > 0.0 => cheapest_link.min(weight),
        _ => cheapest_link,
    };
    value - bound <= (ROUNDING * value).min(cheapest / 2.0)
}
