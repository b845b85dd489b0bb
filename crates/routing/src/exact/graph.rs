//! The searches for routes that the exact router makes, within the limits of the branch in hand.

use lightpath_model::{FailureId, FibreId, Network, NodeId, Route};

use super::bits::{Bits, CutTable};
use super::limits::{FlowRules, Limits, Side, is_open};
use crate::flow::Flow;
use crate::tree::Tree;
use crate::{RoutePair, RouteQuery};

/// A query's network, less what the limits bar.
pub(super) struct Graph<'a> {
    pub(super) query: &'a RouteQuery<'a>,
    pub(super) network: &'a Network,
    pub(super) cuts: &'a CutTable,
    pub(super) limits: &'a mut Limits,
    /// The fibres that the search in hand may not take.
    pub(super) barred: &'a mut Bits,
    /// The last search. It starts at the far end of the route that it looks for.
    pub(super) tree: &'a mut Tree,
    pub(super) flow: &'a mut Flow,
    /// Distances from the source with nothing barred, which guide the searches.
    pub(super) guide: &'a Tree,
}

/// What a search says of the routes that take one fibre and later another.
pub(super) enum Through {
    /// None weighs less than this.
    AtLeast(u64),
    /// There is none, whatever the limits.
    Never,
    /// There is none, since the last search failed.
    Barred,
}

impl Graph<'_> {
    /// The cheapest two routes that share a link or a node against the limits only where every route must.
    pub(super) fn flow_pair(&mut self) -> Option<RoutePair> {
        self.flow.pair(self.tree, self.query, &FlowRules { query: self.query, limits: self.limits })
    }

    /// The cheapest route for one side.
    pub(super) fn route(&mut self, side: Side) -> Option<Route> {
        self.barred.copy_from(self.limits.barred(side));
        self.grow();
        self.tree.route_from(self.query.from())
    }

    /// The weight of that route if it also avoids a failure, or `UNREACHED`.
    pub(super) fn weight_avoiding(&mut self, side: Side, failure: FailureId) -> u64 {
        self.barred.copy_from(self.limits.barred(side));
        self.barred.add(self.cuts.fibres_cut_by(failure));
        self.grow();
        self.tree.distance[self.query.from().index()]
    }

    /// Whether a failure cuts every route of the query.
    pub(super) fn is_unavoidable(&mut self, failure: FailureId) -> bool {
        self.route_avoiding([failure.index()].into_iter()).is_none()
    }

    /// The cheapest route of the query, in any branch, that avoids the failures of these numbers.
    pub(super) fn route_avoiding(&mut self, failures: impl Iterator<Item = usize>) -> Option<Route> {
        self.barred.reset(self.network.fibre_count());
        for failure in failures {
            self.barred.add(self.cuts.fibres_cut_by(FailureId::new(failure)));
        }
        self.grow();
        self.tree.route_from(self.query.from())
    }

    /// Bounds the routes of a flow branch that take `earlier` and then `later`, by their three legs.
    pub(super) fn through(&mut self, earlier: FibreId, later: FibreId) -> Through {
        let (network, from, to) = (self.network, self.query.from(), self.query.to());
        let (Some([a, b]), Some([c, d])) = (network.fibre_ends(earlier), network.fibre_ends(later)) else {
            return Through::Never;
        };
        if c == from || b == to || a == d {
            return Through::Never;
        }
        let mut total = u64::from(network.weight(earlier.link())) + u64::from(network.weight(later.link()));
        for (start, end) in [(from, a), (b, c), (d, to)] {
            if start == end {
                continue;
            }
            // A simple path passes each of these nodes once, so a leg keeps clear of the others' ends.
            let is_clear = |node: NodeId| node == start || ![from, a, b, c, d, to].contains(&node);
            let is_usable = |fibre: FibreId| {
                is_open(self.query, self.limits.barred(Side::First), fibre)
                    && network.fibre_ends(fibre).is_some_and(|[tail, _]| is_clear(tail))
            };
            self.tree.grow(network, end, Some(start), is_usable);
            match self.tree.cost_from(start) {
                Some(leg) => total += leg,
                None => return Through::Barred,
            }
        }
        Through::AtLeast(total)
    }

    fn grow(&mut self) {
        let (query, barred, guide) = (self.query, &*self.barred, &self.guide.distance);
        let price = |fibre, weight| is_open(query, barred, fibre).then_some(weight);
        self.tree.grow_by(self.network, query.to(), Some(query.from()), price, |node| guide[node.index()]);
    }
}
