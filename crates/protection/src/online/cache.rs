//! What a live network remembers about the kinds of request that it has met.

use std::hash::Hash;
use std::sync::Arc;

use foldhash::HashMap;
use lightpath_model::{Budget, NodeId, Route};
use lightpath_routing::{Dijkstra, ExactRouter, RoutingError, RoutingScratch};

use super::request::Request;
use crate::placing::{Need, Routers, Want};

/// A cache starts afresh at this size, so that endlessly varied requests do not fill the memory.
const MAX_ENTRIES: usize = 1 << 16;

#[derive(Clone, Debug)]
pub(super) struct Cache<K, V>(HashMap<K, V>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<K: Eq + Hash, V: Clone> Cache<K, V> {
    pub(super) fn with_capacity(entries: usize) -> Self {
        Self(HashMap::with_capacity_and_hasher(entries, Default::default()))
    }

    /// The value for a key, which is worked out the first time. An error is not kept.
    #[inline]
    pub(super) fn get_or<E>(&mut self, key: K, work_out: impl FnOnce() -> Result<V, E>) -> Result<V, E> {
        if let Some(value) = self.0.get(&key) {
            return Ok(value.clone());
        }
        let value = work_out()?;
        if self.0.len() >= MAX_ENTRIES {
            self.0.clear();
        }
        self.0.insert(key, value.clone());
        Ok(value)
    }
}

/// All of a request but its name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Kind {
    ends: [NodeId; 2],
    rate: Option<u32>,
    mcfp_bits: u64,
    routes: Option<Arc<[Route]>>,
}

impl Kind {
    #[inline]
    pub(super) fn of(request: &Request) -> Self {
        let (ends, routes) = ([request.from(), request.to()], request.routes.clone());
        Self { ends, rate: request.rate(), mcfp_bits: request.mcfp().to_bits(), routes }
    }
}

/// Why a request has no routes even in the empty network, also in words.
#[derive(Clone, Debug)]
pub(super) struct NoRoutes {
    pub(super) source: Arc<RoutingError>,
    pub(super) detail: Arc<str>,
}

/// The routes of each kind of request in the empty network, from the exact router.
#[derive(Clone, Debug, Default)]
pub(super) struct Needs {
    cache: Cache<Kind, Result<Arc<Need>, NoRoutes>>,
    scratch: RoutingScratch,
}

impl Needs {
    pub(super) fn of(&mut self, request: &Request, want: &Want<'_>) -> Result<Arc<Need>, NoRoutes> {
        self.cache.get_or(Kind::of(request), || Ok(route(want, &mut self.scratch)))?
    }
}

fn route(want: &Want<'_>, scratch: &mut RoutingScratch) -> Result<Arc<Need>, NoRoutes> {
    let routers = Routers {
        path: &Dijkstra,
        pair: &ExactRouter::default(),
        protection: want.protection,
        best_effort: false,
    };
    match routers.need(&want.query(), want.exposure, scratch, &Budget::new()) {
        Ok(need) => Ok(Arc::new(need)),
        Err(error) => Err(NoRoutes { detail: error.describe(want.network).into(), source: Arc::new(error) }),
    }
}
