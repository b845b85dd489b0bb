use std::sync::Arc;

use lightpath_model::{Budget, Route};

use crate::{RoutePair, RouteQuery, RoutingError, RoutingScratch};

/// A strategy that finds one route.
pub trait PathRouter: Send + Sync {
    /// Its name in messages.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// A route that passes [`RouteQuery::check_route`]. The same query gets the same answer.
    ///
    /// # Errors
    /// [`NoRoute`](RoutingError::NoRoute) and [`OutOfReach`](RoutingError::OutOfReach) only when proven,
    /// [`NotFound`](RoutingError::NotFound) if
    /// it gives up, [`Unsupported`](RoutingError::Unsupported) for what it cannot honour, and those of
    /// [`RouteQuery::check`].
    fn route(&self, query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Result<Route, RoutingError>;
}

/// A strategy that finds two routes that no single failure cuts both of.
pub trait PairRouter: Send + Sync {
    /// Its name in messages.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// A pair that passes [`RoutePair::check`]. Without a time limit, the same query and budget get the
    /// same answer.
    ///
    /// # Errors
    /// [`NoRoute`](RoutingError::NoRoute), [`NoDisjointPair`](RoutingError::NoDisjointPair) and
    /// [`OutOfReach`](RoutingError::OutOfReach) only when proven, [`NotFound`](RoutingError::NotFound) if it gives up,
    /// [`Unsupported`](RoutingError::Unsupported) for what it cannot honour, and those of
    /// [`RouteQuery::check`].
    fn pair(
        &self,
        query: &RouteQuery<'_>,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<RoutePair, RoutingError>;
}

macro_rules! forward_routers {
    ($($pointer:ty),*) => {$(
        impl<R: PathRouter + ?Sized> PathRouter for $pointer {
            fn name(&self) -> &str {
                (**self).name()
            }

            fn route(&self, query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Result<Route, RoutingError> {
                (**self).route(query, scratch)
            }
        }

        impl<R: PairRouter + ?Sized> PairRouter for $pointer {
            fn name(&self) -> &str {
                (**self).name()
            }

            fn pair(
                &self,
                query: &RouteQuery<'_>,
                scratch: &mut RoutingScratch,
                budget: &Budget,
            ) -> Result<RoutePair, RoutingError> {
                (**self).pair(query, scratch, budget)
            }
        }
    )*};
}

forward_routers!(&R, Box<R>, Arc<R>);
