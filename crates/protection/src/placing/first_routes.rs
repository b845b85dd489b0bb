use lightpath_model::{Budget, FailureId, Protection, Route, Rules};
use lightpath_routing::{
    Dijkstra, ExactRouter, PairRouter, PathRouter, RoutePair, RouteQuery, RoutingError, RoutingScratch,
};

/// A demand's cheapest routes in the empty network, which show that it can be served.
#[derive(Clone, Debug)]
pub(crate) struct FirstRoutes {
    pub(crate) working: Route,
    /// It may equal `working`, if no failure can be avoided.
    pub(crate) backup: Option<Route>,
    /// The failures that cut both routes.
    pub(crate) unavoidable: Vec<FailureId>,
    /// The failure weight that may stay unprotected. With best effort it can be more than was asked for.
    pub(crate) exposure: f64,
}

/// How demands get their first routes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Routers<'a> {
    /// A user's routers. They are not asked about a reach or rules: where their answer breaks those, ours take over.
    pub(crate) path: Option<&'a dyn PathRouter>,
    pub(crate) pair: Option<&'a dyn PairRouter>,
    pub(crate) best_effort: bool,
}

impl Routers<'_> {
    /// The name of the router that answers.
    pub(crate) fn name(&self, protection: Protection) -> &str {
        match protection {
            Protection::None => self.path.unwrap_or(&Dijkstra).name(),
            _ => self.pair.map_or("exact", |router| router.name()),
        }
    }

    /// Routes a demand that may leave a failure weight of `exposure` unprotected.
    pub(crate) fn first_routes(
        &self,
        query: &RouteQuery<'_>,
        protection: Protection,
        exposure: f64,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<FirstRoutes, RoutingError> {
        if protection == Protection::None {
            return Ok(FirstRoutes {
                working: self.route(query, scratch)?,
                backup: None,
                unavoidable: Vec::new(),
                exposure,
            });
        }
        let refusal = match self.disjoint_pair(query, protection, scratch, budget) {
            Ok(pair) => {
                let (working, backup) = pair.into_routes();
                return Ok(FirstRoutes { working, backup: Some(backup), unavoidable: Vec::new(), exposure });
            }
            Err(refusal) => refusal,
        };
        let lacks_pair = matches!(
            refusal,
            RoutingError::NoDisjointPair(_)
                | RoutingError::NotFound
                | RoutingError::OutOfReach(_)
                | RoutingError::NoAllowedRoute(_)
        );
        if !lacks_pair || (exposure == 0.0 && !self.best_effort) {
            return Err(refusal);
        }

        let network = query.network();
        let pair = ExactRouter::default().least_exposed(query, scratch, budget)?;
        let weight_of = |pair: &RoutePair| network.exposure_to(&pair.shared_failures(network));
        if weight_of(&pair) > exposure && !self.best_effort {
            return Err(if pair.is_cheapest() { refusal } else { RoutingError::NotFound });
        }
        // On one wavelength, a backup cannot run along its working path.
        let is_tied = query.rules().is_some_and(Rules::same_wavelength);
        let runs_along = pair.working().links().any(|link| pair.backup().links().any(|other| other == link));
        let pair = if is_tied && runs_along {
            RoutePair::new(pair.working().clone(), pair.working().clone())
        } else {
            pair
        };
        let (unavoidable, least) = (pair.shared_failures(network), weight_of(&pair));
        if least > exposure && !self.best_effort {
            return Err(RoutingError::NotFound);
        }
        let (working, backup) = pair.into_routes();
        Ok(FirstRoutes { working, backup: Some(backup), unavoidable, exposure: exposure.max(least) })
    }

    fn route(&self, query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Result<Route, RoutingError> {
        if let Some(router) = self.path {
            let route = router.route(&unlimited(query), scratch)?;
            unlimited(query).check_route(&route)?;
            if query.check_route(&route).is_ok() {
                return Ok(route);
            }
        }
        Dijkstra.route(query, scratch)
    }

    fn disjoint_pair(
        &self,
        query: &RouteQuery<'_>,
        protection: Protection,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<RoutePair, RoutingError> {
        if let Some(router) = self.pair {
            let pair = router.pair(&unlimited(query), scratch, budget)?;
            pair.check(&unlimited(query))?;
            if query.shapes().is_none() && query.rules().is_none() || pair.check(query).is_ok() {
                return Ok(pair);
            }
        }
        // A shared backup goes where it shares, so its first pair only has to show that there is one.
        match protection {
            Protection::Shared => ExactRouter::default().any_pair(query, scratch, budget),
            _ => ExactRouter::default().pair(query, scratch, budget),
        }
    }
}

fn unlimited<'a>(query: &RouteQuery<'a>) -> RouteQuery<'a> {
    query.at_any_length().keeping_to(Rules::NONE)
}
