//! Routes in the empty network.

use lightpath::routing::{ExactRouter, KShortestPaths, PairRouter, RouteQuery, RoutingError, RoutingScratch};
use lightpath::{Network, NodeId, Route};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::error::{BindingError, CallError, Result};
use crate::instance::PyInstance;
use crate::job::Job;
use crate::keywords::Keywords;
use crate::names;
use crate::records::{Record, record, table};

/// Routes are held in memory, and a mesh has more than fit.
const MOST_ROUTES: usize = 1_000_000;

#[pyfunction]
pub(crate) fn disjoint_pair<'py>(
    input: PyInstance,
    ends: [String; 2],
    keywords: Keywords<'py>,
) -> Result<Record<'py>> {
    let (py, job, network) = (keywords.py(), Job::new(&keywords)?, input.network().clone());
    let ([from, to], budget, best_effort) =
        (nodes(&network, &ends)?, job.budget(), keywords.get_or_default("best_effort")?);
    let pair = job.run(py, move || {
        let (query, router, scratch) =
            (RouteQuery::new(&network, from, to), ExactRouter::default(), &mut RoutingScratch::new());
        let pair = if best_effort {
            router.least_exposed(&query, scratch, &budget)
        } else {
            router.pair(&query, scratch, &budget)
        };
        pair.map_err(|error| in_words(error, &network))
    })?;
    let namer = input.namer(py);
    Ok(record!(
        py,
        RoutePair {
            working: namer.route(pair.working())?,
            backup: namer.route(pair.backup())?,
            shared_failures: namer.failures(&pair.shared_failures(input.network()))?,
            is_cheapest: pair.is_cheapest(),
        }
    )?)
}

#[pyfunction]
pub(crate) fn shortest_routes<'py>(
    input: PyInstance,
    ends: [String; 2],
    keywords: Keywords<'py>,
) -> Result<Bound<'py, PyTuple>> {
    let (py, job, network) = (keywords.py(), Job::default(), input.network().clone());
    let ([from, to], token, k) = (nodes(&network, &ends)?, job.token(), keywords.get_or_default("k")?);
    if k > MOST_ROUTES {
        return Err(CallError::input(format!("k is {k}, but must be at most {MOST_ROUTES}")));
    }
    let routes: Vec<Route> = job.run(py, move || {
        let routes = KShortestPaths::new(RouteQuery::new(&network, from, to));
        Ok(routes
            .map_err(|error| in_words(error, &network))?
            .take(k)
            .take_while(|_| !token.is_cancelled())
            .collect())
    })?;
    Ok(table(py, routes.iter().map(|route| input.namer(py).route(route)))?)
}

fn nodes(network: &Network, [source, target]: &[String; 2]) -> Result<[NodeId; 2]> {
    Ok([names::node(network, source)?, names::node(network, target)?])
}

fn in_words(error: RoutingError, network: &Network) -> CallError {
    match error.block_reason() {
        Some(reason) => BindingError::Blocked(reason, error.describe(network)).into(),
        None => CallError::input(error.describe(network)),
    }
}
