use lightpath_model::{FailureId, Network, Route};

use crate::{RouteQuery, RoutingError};

/// A working route and its backup. Our routers make the cheaper one the working route.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RoutePair {
    working: Route,
    backup: Route,
    cheapest: bool,
}

impl RoutePair {
    /// These two routes, with no claim that they are the cheapest.
    #[inline]
    pub fn new(working: Route, backup: Route) -> Self {
        Self { working, backup, cheapest: false }
    }

    /// These two routes, the cheaper one working; on a tie, the first.
    #[inline]
    pub fn ordered(network: &Network, first: Route, second: Route) -> Self {
        if second.weight(network) < first.weight(network) {
            Self::new(second, first)
        } else {
            Self::new(first, second)
        }
    }

    /// Says whether it is proven that no pair answers the query better.
    #[must_use]
    #[inline]
    pub fn with_cheapest(mut self, proven: bool) -> Self {
        self.cheapest = proven;
        self
    }

    /// The route that carries the connection while nothing has failed.
    #[inline]
    pub fn working(&self) -> &Route {
        &self.working
    }

    /// The route that takes over.
    #[inline]
    pub fn backup(&self) -> &Route {
        &self.backup
    }

    /// The working route and the backup.
    pub fn into_routes(self) -> (Route, Route) {
        (self.working, self.backup)
    }

    /// Whether it is proven that no pair answers the query better, by [weight](Self::weight).
    pub fn is_cheapest(&self) -> bool {
        self.cheapest
    }

    /// The [weights](Network::weight) of both routes together.
    #[inline]
    pub fn weight(&self, network: &Network) -> u64 {
        self.working.weight(network) + self.backup.weight(network)
    }

    /// The failures that cut both routes, in ascending order. Their end nodes do not count.
    pub fn shared_failures(&self, network: &Network) -> Vec<FailureId> {
        let mut shared = Vec::new();
        shared_failures(network, &self.working, &self.backup, &mut shared);
        shared
    }

    /// Checks that both routes answer the query, and that no failure cuts both.
    ///
    /// # Errors
    /// The first fault. None of them has a [`block_reason`](RoutingError::block_reason).
    pub fn check(&self, query: &RouteQuery<'_>) -> Result<(), RoutingError> {
        query.check_route(&self.working)?;
        query.for_a_backup().check_route(&self.backup)?;
        match self.shared_failures(query.network()).first() {
            Some(&failure) => Err(RoutingError::SharedFailure(failure)),
            None => Ok(()),
        }
    }
}

/// Replaces the contents of `shared` by the failures that cut both routes.
pub(crate) fn shared_failures(network: &Network, first: &Route, second: &Route, shared: &mut Vec<FailureId>) {
    network.failures_hitting(first, shared);
    // One bit for each failure of the second route rules most out without a scan.
    let bit = |failure: FailureId| 1u128 << (failure.index() % 128);
    let filter = second.links().flat_map(|link| network.failures_on(link)).fold(0, |all, &f| all | bit(f));
    shared.retain(|&failure| filter & bit(failure) != 0 && network.cuts(failure, second));
}
