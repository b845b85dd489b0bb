use std::sync::OnceLock;
use std::time::{Duration, Instant};

use lightpath_model::{BlockReason, Blocked, Budget, DemandId, Stop};
use lightpath_routing::RoutingError;

const GRACE: Duration = Duration::from_millis(800);

/// The extra time that a step of a planner gets once its budget is spent, so that a run which is cancelled
/// or out of time still returns a plan.
#[derive(Debug)]
pub(crate) struct GracePeriod {
    budget: Budget,
    /// Set when the budget is first seen to be spent.
    end: OnceLock<Instant>,
}

impl GracePeriod {
    pub(crate) fn after(budget: &Budget) -> Self {
        Self { budget: budget.inner(), end: OnceLock::new() }
    }

    /// The time left, once the budget is spent.
    pub(crate) fn left(&self) -> Option<Duration> {
        let end = self.budget.is_spent().then(|| *self.end.get_or_init(|| Instant::now() + GRACE))?;
        Some(end.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn is_over(&self) -> bool {
        self.left().is_some_and(|left| left.is_zero())
    }

    /// Runs a router within the budget and the grace period. It returns `None` if they ran out before it had an
    /// answer, so that the router is not blamed for that.
    pub(crate) fn route<T>(
        &self,
        mut router: impl FnMut(&Budget) -> Result<T, RoutingError>,
    ) -> Option<Result<T, RoutingError>> {
        if !self.budget.is_spent() {
            let answer = router(&self.budget);
            if !self.budget.is_spent() {
                return Some(answer);
            }
        }
        let left = self.left().filter(|left| !left.is_zero())?;
        let answer = router(&Budget::new().with_time_limit(left).started());
        let gave_up = matches!(answer, Err(RoutingError::NotFound)) && self.is_over();
        (!gave_up).then_some(answer)
    }
}

/// What has stopped a run whose budget is spent.
pub(crate) fn stop_of(budget: &Budget) -> Stop {
    if budget.is_cancelled() { Stop::Cancelled } else { Stop::TimeLimit }
}

/// Connections that a stopped run did not reach.
pub(crate) fn untried(demand: DemandId, count: u32) -> Blocked {
    Blocked::new(demand, count, BlockReason::NotFound)
        .with_detail("the run was stopped before it came to them")
}
