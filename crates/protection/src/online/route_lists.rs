use std::sync::{Arc, Mutex, PoisonError};

use lightpath_model::Network;
use lightpath_routing::{PathMatrix, RoutingError};

/// The routes of a node pair, in a small network and in a large one.
const MOST_ROUTES: usize = 50;
const FEWEST_ROUTES: usize = 4;
/// Between those, the routes times the fibres.
const LISTING_WORK: usize = 1 << 13;

/// The cheapest routes of each node pair. The live networks that start from one set of options share them, so
/// that the replications of a study list each pair once.
#[derive(Clone, Debug, Default)]
pub(super) struct RouteLists(Arc<Mutex<Option<Arc<PathMatrix>>>>);

impl RouteLists {
    pub(super) fn of(&self, network: &Network) -> Result<Arc<PathMatrix>, RoutingError> {
        let mut latest = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(matrix) = latest.as_ref().filter(|matrix| matrix.network() == network) {
            return Ok(Arc::clone(matrix));
        }
        let matrix = PathMatrix::dpm(network, routes_to_try(network), 0)?;
        Ok(Arc::clone(latest.insert(Arc::new(matrix))))
    }
}

/// A route costs more to find in a large network, and its next routes differ less.
pub(super) fn routes_to_try(network: &Network) -> usize {
    (LISTING_WORK / network.fibre_count().max(1)).clamp(FEWEST_ROUTES, MOST_ROUTES)
}
