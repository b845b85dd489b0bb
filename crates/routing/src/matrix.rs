use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

use lightpath_model::{FailureId, LinkSet, Network, NodeId, Route};
use rayon::prelude::*;

use crate::{KShortestPaths, RouteOrder, RouteQuery, RoutingError};

const MAX_ROUTES: usize = 1000;

type Row = Box<[OnceLock<Box<Candidates>>]>;

/// Monti, Tacca and Fumagalli's candidate routes for every node pair: working routes, and for each the
/// backups that no failure cuts together with it.
///
/// A node pair's [`Candidates`] are worked out on first use, or in advance by [`fill`](Self::fill).
/// Threads can share the matrix, and reading takes no lock.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_routing::PathMatrix;
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// for (name, from, to) in [("AB", a, b), ("BC", b, c), ("AC", a, c), ("AC2", a, c)] {
///     builder.add_link(Link::new(name, from, to));
/// }
/// let matrix = PathMatrix::dpm(&builder.build()?, 20, 10)?;
///
/// let candidates = matrix.between(a, b)?;
/// assert_eq!(candidates.working().len(), 3);
/// assert_eq!(candidates.backups(0).len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PathMatrix {
    network: Network,
    order: RouteOrder,
    /// The same links with costs that give that order, unless their own do.
    ranking: Option<Network>,
    working: usize,
    /// The backups to find for each working route, or `None` to take them from the working routes.
    backups: Option<usize>,
    rows: Vec<OnceLock<Row>>,
}

impl PathMatrix {
    /// The disjoint path-pair matrix (DPM): the `k1` cheapest routes, and for each the `k2` cheapest that
    /// share no failure with it. A node pair takes `k1 + 1` runs of [`KShortestPaths`].
    ///
    /// # Errors
    /// If `k1` is not from 1 to 1,000, or `k2` is above 1,000.
    pub fn dpm(network: &Network, k1: usize, k2: usize) -> Result<Self, RoutingError> {
        check_range("k1", k1, 1, "from 1 to 1000")?;
        check_range("k2", k2, 0, "from 0 to 1000")?;
        Self::new(network, RouteOrder::default(), k1, Some(k2))
    }

    /// The linear-based (LB) matrix: the `k` cheapest routes, and for each those of them that share no
    /// failure with it. A node pair takes one run of [`KShortestPaths`] and `k²` comparisons.
    ///
    /// # Errors
    /// If `k` is not from 1 to 1,000.
    pub fn linear(network: &Network, k: usize) -> Result<Self, RoutingError> {
        check_range("k", k, 1, "from 1 to 1000")?;
        Self::new(network, RouteOrder::default(), k, None)
    }

    fn new(
        network: &Network,
        order: RouteOrder,
        working: usize,
        backups: Option<usize>,
    ) -> Result<Self, RoutingError> {
        Ok(Self {
            network: network.clone(),
            order,
            ranking: order.ranking(network)?,
            working,
            backups,
            rows: vec![OnceLock::new(); network.node_count()],
        })
    }

    /// Ranks its routes in this order. The default is [`RouteOrder::Cost`].
    ///
    /// # Errors
    /// For an order by length where a link has none.
    pub fn with_order(self, order: RouteOrder) -> Result<Self, RoutingError> {
        Self::new(&self.network, order, self.working, self.backups)
    }

    /// Whether its routes come from the cheapest.
    #[doc(hidden)]
    pub fn is_by_cost(&self) -> bool {
        self.order == RouteOrder::Cost
    }

    /// The network that it is for.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The candidates from one node to another. They have no routes if the nodes are not connected.
    ///
    /// # Errors
    /// An unknown node, or the same one twice.
    #[inline]
    pub fn between(&self, from: NodeId, to: NodeId) -> Result<&Candidates, RoutingError> {
        match self.rows.get(from.index()).and_then(|row| row.get()?.get(to.index())?.get()) {
            Some(candidates) => Ok(candidates),
            None => self.work_out(from, to),
        }
    }

    #[cold]
    fn work_out(&self, from: NodeId, to: NodeId) -> Result<&Candidates, RoutingError> {
        let candidates = self.candidates(&RouteQuery::new(&self.network, from, to))?;
        let row = self.rows[from.index()].get_or_init(|| vec![OnceLock::new(); self.rows.len()].into());
        Ok(row[to.index()].get_or_init(|| Box::new(candidates)))
    }

    /// Works out every node pair now, in parallel on the current `rayon` pool.
    pub fn fill(&self) {
        let nodes = self.rows.len();
        (0..nodes * nodes).into_par_iter().for_each(|index| {
            // Only a node paired with itself is refused.
            let _ = self.between(NodeId::new(index / nodes), NodeId::new(index % nodes));
        });
    }

    /// Candidates of this matrix's shape for any query, such as one with fixed routes. They are not kept.
    ///
    /// # Errors
    /// Those of [`RouteQuery::check`].
    pub fn candidates(&self, query: &RouteQuery<'_>) -> Result<Candidates, RoutingError> {
        let network = query.network();
        let query = &self.ranking.as_ref().map_or(*query, |ranking| query.over(ranking));
        let working: Vec<Route> = KShortestPaths::new(*query)?.take(self.working).collect();
        let mut positions: HashMap<Route, u32> = working.iter().cloned().zip(0..).collect();
        let mut all = Candidates { routes: working.clone(), ..Candidates::default() };
        let mut hits = Vec::new();
        for route in &working {
            query.network().failures_hitting(route, &mut hits);
            let mut barred = query.avoided().cloned().unwrap_or_else(LinkSet::new);
            barred.insert_cut_by(query.network(), &hits);
            let rest = query.avoiding(&barred);
            let (first_failure, first_backup) = (all.failures.len(), all.backups.len());
            all.failures.extend(&hits);
            match self.backups {
                None => {
                    let open = (0..).zip(&working).filter(|(_, other)| rest.is_open(other));
                    all.backups.extend(open.map(|(position, _)| position));
                }
                Some(0) => {}
                Some(count) => {
                    for backup in KShortestPaths::new(rest)?.take(count) {
                        let position = *positions.entry(backup).or_insert_with_key(|backup| {
                            all.routes.push(backup.clone());
                            all.routes.len() as u32 - 1
                        });
                        all.backups.push(position);
                    }
                }
            }
            let (failures, backups) = (first_failure..all.failures.len(), first_backup..all.backups.len());
            all.entries.push(WorkingEntry { failures, backups, weight: route.weight(network) });
        }
        Ok(all)
    }
}

fn check_range(
    parameter: &'static str,
    value: usize,
    least: usize,
    allowed: &'static str,
) -> Result<(), RoutingError> {
    if (least..=MAX_ROUTES).contains(&value) {
        return Ok(());
    }
    Err(RoutingError::InvalidParameter { parameter, value: value.to_string(), allowed })
}

/// The candidate routes of one node pair, in flat arrays.
///
/// A route that is a backup to several working routes is stored once, so a provisioner can work out its
/// free wavelengths once for each request.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Candidates {
    routes: Vec<Route>,
    /// By working route.
    entries: Vec<WorkingEntry>,
    failures: Vec<FailureId>,
    backups: Vec<u32>,
}

/// Where one working route's entries lie in the flat arrays, and its weight.
#[derive(Clone, Debug, PartialEq, Eq)]
struct WorkingEntry {
    failures: Range<usize>,
    backups: Range<usize>,
    weight: u64,
}

impl Candidates {
    /// Every route once. The working routes come first.
    #[inline]
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// The working routes, in the order of the matrix.
    #[inline]
    pub fn working(&self) -> &[Route] {
        &self.routes[..self.entries.len()]
    }

    /// Each working route with its [weight](Route::weight).
    #[doc(hidden)]
    #[inline]
    pub fn weighed(&self) -> impl Iterator<Item = (&Route, u64)> {
        self.routes.iter().zip(&self.entries).map(|(route, own)| (route, own.weight))
    }

    /// The failures that cut the working route at this position, in ascending order.
    #[inline]
    pub fn failures(&self, working: usize) -> &[FailureId] {
        self.entries.get(working).map_or(&[], |own| &self.failures[own.failures.clone()])
    }

    /// The backups of the working route at this position, in the order of the matrix, as positions in
    /// [`routes`](Self::routes).
    #[inline]
    pub fn backups(&self, working: usize) -> &[u32] {
        self.entries.get(working).map_or(&[], |own| &self.backups[own.backups.clone()])
    }

    /// Each working route with each of its backups.
    pub fn pairs(&self) -> impl Iterator<Item = (&Route, &Route)> {
        self.working().iter().enumerate().flat_map(move |(index, working)| {
            self.backups(index).iter().map(move |&backup| (working, &self.routes[backup as usize]))
        })
    }
}
