use lightpath_model::{Budget, FailureId, Protection, Route};
use lightpath_routing::{ExactRouter, PairRouter, PathRouter, RouteQuery, RoutingError, RoutingScratch};

/// A demand's cheapest routes in the empty network, which show that it can be served.
#[derive(Clone, Debug)]
pub(crate) struct Need {
    pub(crate) working: Route,
    /// It may equal `working`, if no failure can be avoided.
    pub(crate) backup: Option<Route>,
    /// The failures that cut both routes.
    pub(crate) unavoidable: Vec<FailureId>,
    /// The failure weight that may stay unprotected. With best effort it can be more than was asked for.
    pub(crate) exposure: f64,
}

/// How demands get their first routes.
#[derive(Clone, Copy)]
pub(crate) struct Routers<'a> {
    pub(crate) path: &'a dyn PathRouter,
    pub(crate) pair: &'a dyn PairRouter,
    pub(crate) protection: Protection,
    pub(crate) best_effort: bool,
}

impl Routers<'_> {
    /// The name of the router that answers.
    pub(crate) fn name(&self) -> &str {
        if self.protection == Protection::None { self.path.name() } else { self.pair.name() }
    }

    /// Routes a demand that may leave a failure weight of `exposure` unprotected.
    pub(crate) fn need(
        &self,
        query: &RouteQuery<'_>,
        exposure: f64,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<Need, RoutingError> {
        if self.protection == Protection::None {
            let working = self.path.route(query, scratch)?;
            query.check_route(&working)?;
            return Ok(Need { working, backup: None, unavoidable: Vec::new(), exposure });
        }
        let refusal = match self.pair.pair(query, scratch, budget) {
            Ok(pair) => {
                pair.check(query)?;
                let (working, backup) = pair.into_routes();
                return Ok(Need { working, backup: Some(backup), unavoidable: Vec::new(), exposure });
            }
            Err(refusal) => refusal,
        };
        let lacks_pair = matches!(refusal, RoutingError::NoDisjointPair(_) | RoutingError::NotFound);
        if !lacks_pair || (exposure == 0.0 && !self.best_effort) {
            return Err(refusal);
        }

        let network = query.network();
        let pair = ExactRouter::default().least_exposed(query, scratch, budget)?;
        let unavoidable = pair.shared_failures(network);
        let least: f64 = unavoidable.iter().map(|&failure| network.failure_weight(failure)).sum();
        if least > exposure && !self.best_effort {
            return Err(if pair.is_cheapest() { refusal } else { RoutingError::NotFound });
        }
        let (working, backup) = pair.into_routes();
        Ok(Need { working, backup: Some(backup), unavoidable, exposure: exposure.max(least) })
    }
}
