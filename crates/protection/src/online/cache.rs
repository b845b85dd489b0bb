//! What a live network remembers about the routes of its requests.

use std::collections::HashMap;
use std::sync::Arc;

use lightpath_model::{Budget, NodeId, Route};
use lightpath_routing::{Candidates, Dijkstra, ExactRouter, PathMatrix, RoutingError, RoutingScratch};

use super::admission::Ask;
use crate::PlanOptions;
use crate::draft::{Need, Routers};

/// A map starts afresh at this size, so that endlessly varied requests do not fill the memory.
const MAX_ENTRIES: usize = 1 << 14;

/// The ends, the bits of the allowed exposure, and the fixed routes.
type Kind = (NodeId, NodeId, u64, Option<Arc<[Route]>>);
/// A request's routes in the empty network, or why it has none, also in words.
pub(super) type Routed = Result<Arc<Need>, (Arc<RoutingError>, Arc<str>)>;
/// Candidates with their matrix, which is held so that no other takes its address.
type Listed = (Arc<PathMatrix>, Arc<Candidates>);

#[derive(Clone, Debug, Default)]
pub(super) struct RouteCache {
    needs: HashMap<Kind, Routed>,
    fixed: HashMap<(usize, Arc<[Route]>), Listed>,
    scratch: RoutingScratch,
}

impl RouteCache {
    pub(super) fn need(&mut self, ask: &Ask<'_>) -> Routed {
        let request = ask.request;
        if self.needs.len() >= MAX_ENTRIES {
            self.needs.clear();
        }
        let kind = (request.from(), request.to(), ask.exposure.to_bits(), request.routes.clone());
        let find = || {
            let (demand, options) = (request.to_demand("request"), PlanOptions::new(ask.protection));
            let routers = Routers { path: &Dijkstra, pair: &ExactRouter::default() };
            let need = Need::find(ask.network, &demand, &options, routers, &mut self.scratch, &Budget::new());
            need.map(Arc::new).map_err(|error| {
                let detail = error.describe(ask.network).into();
                (Arc::new(error), detail)
            })
        };
        self.needs.entry(kind).or_insert_with(find).clone()
    }

    /// The candidates of a matrix's shape among a request's fixed routes.
    pub(super) fn among(
        &mut self,
        matrix: &Arc<PathMatrix>,
        ask: &Ask<'_>,
        routes: &Arc<[Route]>,
    ) -> Result<Arc<Candidates>, RoutingError> {
        let key = (Arc::as_ptr(matrix).addr(), routes.clone());
        if let Some((_, candidates)) = self.fixed.get(&key) {
            return Ok(candidates.clone());
        }
        if self.fixed.len() >= MAX_ENTRIES {
            self.fixed.clear();
        }
        let candidates = Arc::new(matrix.candidates(&ask.request.query(ask.network))?);
        self.fixed.insert(key, (matrix.clone(), candidates.clone()));
        Ok(candidates)
    }
}
