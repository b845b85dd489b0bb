//! What a live network remembers about the kinds of request that it has met.

use std::hash::Hash;
use std::sync::Arc;

use foldhash::HashMap;
use lightpath_model::{Allowance, Budget, Network, NodeId, Protection, Route, Rules, Signal};
use lightpath_routing::{RoutingError, RoutingScratch};

use super::request::Request;
use crate::placing::{FirstRoutes, PlacementTask, Routers};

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
pub(super) struct RequestKind {
    ends: [NodeId; 2],
    rate: Option<u32>,
    mcfp_bits: u64,
    signal: [u64; 3],
    protection: Option<Protection>,
    routes: Option<Arc<[Route]>>,
    rules: Option<Arc<Rules>>,
}

impl RequestKind {
    #[inline]
    pub(super) fn of(request: &Request) -> Self {
        let (ends, routes) = ([request.from(), request.to()], request.routes.clone());
        Self {
            ends,
            rate: request.rate(),
            mcfp_bits: request.mcfp().to_bits(),
            signal: signal_key(request.signal()),
            protection: request.protection(),
            routes,
            rules: request.rules.clone(),
        }
    }
}

/// Valid signals are equal exactly if these are, since none has a 0 in it.
#[inline]
pub(super) fn signal_key(signal: &Signal) -> [u64; 3] {
    let bits = |value: Option<f64>| value.map_or(0, f64::to_bits);
    [bits(signal.gbps()), signal.slots().unwrap_or(0) as u64, bits(signal.reach_km())]
}

/// The allowance of each request.
#[derive(Clone, Debug)]
pub(super) struct Allowances {
    /// The first is that of the default signal.
    all: Vec<Allowance>,
    positions: HashMap<[u64; 3], usize>,
    /// The latest signal that was asked for, and the position of its allowance.
    latest: ([u64; 3], usize),
    /// That of the latest request with rules. Those are too varied to keep.
    with_rules: Option<Allowance>,
}

impl Allowances {
    pub(super) fn new(network: &Network) -> Self {
        Self {
            all: vec![Allowance::of(network, &Signal::default())],
            positions: HashMap::default(),
            latest: ([0; 3], 0),
            with_rules: None,
        }
    }

    #[inline(always)]
    pub(super) fn of(&mut self, network: &Network, request: &Request) -> &Allowance {
        let signal = request.signal();
        if let Some(rules) = &request.rules {
            return self.with_rules.insert(Allowance::of(network, signal).with_rules(network, rules));
        }
        if signal.is_default() {
            return &self.all[0];
        }
        let key = signal_key(signal);
        if key != self.latest.0 {
            self.latest =
                (key, self.positions.get(&key).copied().unwrap_or_else(|| self.add(network, signal)));
        }
        &self.all[self.latest.1]
    }

    #[cold]
    fn add(&mut self, network: &Network, signal: &Signal) -> usize {
        if self.all.len() >= MAX_ENTRIES {
            *self = Self::new(network);
        }
        self.positions.insert(signal_key(signal), self.all.len());
        self.all.push(Allowance::of(network, signal));
        self.all.len() - 1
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
pub(super) struct FirstRoutesCache {
    cache: Cache<RequestKind, Result<Arc<FirstRoutes>, NoRoutes>>,
    scratch: RoutingScratch,
}

impl FirstRoutesCache {
    pub(super) fn of(
        &mut self,
        request: &Request,
        task: &PlacementTask<'_>,
    ) -> Result<Arc<FirstRoutes>, NoRoutes> {
        self.cache.get_or(RequestKind::of(request), || Ok(route(request, task, &mut self.scratch)))?
    }
}

fn route(
    request: &Request,
    task: &PlacementTask<'_>,
    scratch: &mut RoutingScratch,
) -> Result<Arc<FirstRoutes>, NoRoutes> {
    let query = task.query().carrying(request.signal()).keeping_to(request.rules());
    match Routers::default().first_routes(&query, task.protection, task.exposure, scratch, &Budget::new()) {
        Ok(first_routes) => Ok(Arc::new(first_routes)),
        Err(error) => Err(NoRoutes { detail: error.describe(task.network).into(), source: Arc::new(error) }),
    }
}
