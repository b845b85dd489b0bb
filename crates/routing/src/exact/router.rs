//! The exact router's entry points.

use lightpath_model::{Budget, Failure};

use super::exposure;
use super::search::{Goal, Outcome, Search};
use crate::flow::Disjoint;
use crate::pair::shared_failures;
use crate::reach::{self, Aim};
use crate::rules::under_rules;
use crate::{Blame, PairRouter, RoutePair, RouteQuery, RoutingError, RoutingScratch, fixed};

/// The cheapest pair that no single link, risk or node failure cuts both of, or a proof that there is
/// none. It is the default pair router.
///
/// Suurballe's algorithm gives the answer in `O(m log n)` unless its two routes share a risk. Then the
/// router branches on that risk, which in the worst case takes exponential time. A step of the budget is
/// one branch, and the default is 5,000 of them. Out of budget it returns its best pair, not marked as
/// the [cheapest](RoutePair::is_cheapest), or [`RoutingError::NotFound`].
///
/// For a query with a [reach](RouteQuery::carrying) it is the cheapest pair that can be lit, with its modes and
/// regenerators. That takes a second branch and bound, of up to 20,000 branches by default and fewer in a large
/// network. [`RoutingError::OutOfReach`] is proven, and says that there is a pair at some greater reach. The same
/// search keeps to [rules](RouteQuery::keeping_to), and proves [`RoutingError::NoAllowedRoute`].
///
/// ```
/// use lightpath_model::{Budget, Link, Network, Risk};
/// use lightpath_routing::{ExactRouter, PairRouter, RouteQuery, RoutingScratch};
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let links = ["north", "south"].map(|name| builder.add_link(Link::new(name, a, b)));
/// builder.add_risk(Risk::new("tunnel", links));
/// let network = builder.build()?;
///
/// let (query, mut scratch) = (RouteQuery::new(&network, a, b), RoutingScratch::new());
/// let refusal = ExactRouter::default().pair(&query, &mut scratch, &Budget::new()).unwrap_err();
/// assert!(refusal.describe(&network).contains("tunnel"));
/// let pair = ExactRouter::default().least_exposed(&query, &mut scratch, &Budget::new())?;
/// assert_eq!(pair.shared_failures(&network), [network.find_failure("risk:tunnel").unwrap()]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExactRouter {}

impl ExactRouter {
    /// The pair whose [shared failures](RoutePair::shared_failures) weigh the least, and of those the
    /// cheapest. Its two routes may be the same. Where a disjoint pair exists, it is the cheapest one.
    ///
    /// Bridges, cut nodes and risks that every route meets cost no branch. Out of budget it returns its
    /// best pair, not marked as the [cheapest](RoutePair::is_cheapest).
    ///
    /// # Errors
    /// [`RoutingError::NoRoute`], [`RoutingError::OutOfReach`] if no route can be lit, and those of [`RouteQuery::check`].
    pub fn least_exposed(
        &self,
        query: &RouteQuery<'_>,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<RoutePair, RoutingError> {
        under_rules(query, scratch, false, |query, scratch| {
            within_reach(
                query,
                least_exposed_at_any_length(query, scratch, budget)?,
                Aim::LeastExposed,
                budget,
            )
        })
    }

    /// As [`pair`](PairRouter::pair), but under a reach it stops at the first pair that can be lit.
    ///
    /// # Errors
    /// As `pair`, with the same proofs.
    #[doc(hidden)]
    pub fn any_pair(
        &self,
        query: &RouteQuery<'_>,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<RoutePair, RoutingError> {
        under_rules(query, scratch, true, |query, scratch| {
            within_reach(query, pair_at_any_length(query, scratch, budget)?, Aim::Any, budget)
        })
    }
}

impl PairRouter for ExactRouter {
    fn name(&self) -> &str {
        "exact"
    }

    fn pair(
        &self,
        query: &RouteQuery<'_>,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<RoutePair, RoutingError> {
        under_rules(query, scratch, true, |query, scratch| {
            within_reach(query, pair_at_any_length(query, scratch, budget)?, Aim::Cheapest, budget)
        })
    }
}

#[inline]
fn within_reach(
    query: &RouteQuery<'_>,
    pair: RoutePair,
    aim: Aim,
    budget: &Budget,
) -> Result<RoutePair, RoutingError> {
    match query.limiting_shapes() {
        Some(shapes) => reach::pair(query, &shapes, pair, aim, budget),
        None => Ok(pair),
    }
}

fn least_exposed_at_any_length(
    query: &RouteQuery<'_>,
    scratch: &mut RoutingScratch,
    budget: &Budget,
) -> Result<RoutePair, RoutingError> {
    query.check()?;
    if query.routes().is_some() {
        return fixed::least_exposed(query, budget);
    }
    let relaxed = relax(query, scratch)?;
    if !shares_risk(query, &relaxed, scratch) {
        return Ok(relaxed.with_cheapest(true));
    }
    Ok(exposure::minimise(start_search(query, scratch, budget), relaxed))
}

#[inline]
fn pair_at_any_length(
    query: &RouteQuery<'_>,
    scratch: &mut RoutingScratch,
    budget: &Budget,
) -> Result<RoutePair, RoutingError> {
    query.check()?;
    if query.routes().is_some() {
        return fixed::pair(query, budget);
    }
    let relaxed = relax(query, scratch)?;
    if let Some(blame) = scratch.flow.blame() {
        return Err(RoutingError::NoDisjointPair(blame));
    }
    if !shares_risk(query, &relaxed, scratch) {
        return Ok(relaxed.with_cheapest(true));
    }
    let network = query.network();
    let mut search = start_search(query, scratch, budget);
    let shared = search.conflicts(&relaxed);
    let culprits = match shared.into_iter().find(|&failure| search.graph.is_unavoidable(failure)) {
        Some(failure) => vec![failure],
        None => match search.run(Goal::Cheapest) {
            Outcome::Found(pair) => return Ok(pair),
            Outcome::GaveUp => return Err(RoutingError::NotFound),
            Outcome::Impossible(culprits) => search.fewest_risks(culprits),
        },
    };
    let risks = culprits.into_iter().filter_map(|failure| match network.failure(failure) {
        Some(Failure::Risk(risk)) => Some(risk),
        _ => None,
    });
    Err(RoutingError::NoDisjointPair(Blame::Risks(risks.collect())))
}

/// The best pair if there were no risks.
#[inline]
fn relax(query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Result<RoutePair, RoutingError> {
    let rules = Disjoint { query, nodes: query.network().has_node_failures() };
    scratch.flow.pair(&mut scratch.tree, query, &rules).ok_or(RoutingError::NoRoute)
}

#[inline]
fn shares_risk(query: &RouteQuery<'_>, pair: &RoutePair, scratch: &mut RoutingScratch) -> bool {
    let (network, shared) = (query.network(), &mut scratch.failures);
    if network.risks().is_empty() {
        return false;
    }
    shared_failures(network, pair.working(), pair.backup(), shared);
    shared.iter().any(|&failure| matches!(network.failure(failure), Some(Failure::Risk(_))))
}

fn start_search<'a>(
    query: &'a RouteQuery<'a>,
    scratch: &'a mut RoutingScratch,
    budget: &Budget,
) -> Search<'a> {
    Search::new(query, &mut scratch.tree, &mut scratch.flow, &mut scratch.exact, budget)
}
