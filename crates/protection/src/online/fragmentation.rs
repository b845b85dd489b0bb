//! What a block of slots takes away from the requests that are yet to come.
//!
//! The *capacity* of a watched route is the number of places in which a request would fit: a sum over its runs of
//! free slots, in which widths count as often as they are asked for. A new block shortens the runs that it meets, on
//! every watched route with which it has a fibre in common. That counts the more, the less a route has left and the
//! more often its pair is asked for.

use lightpath_model::{FibreId, Network, NodeId, Route, Shapes, Tuning};
use lightpath_wavelength::Occupancy;

use super::capacity::{capacities, capacity, lost_capacity};
use super::request::Request;
use super::watch::{RouteSet, WatchedRoutes};

/// Every pair counts as if it had had this many more requests, so that chance does not rank them at first.
const PRIOR_REQUESTS: f32 = 50.0;
/// A route with this capacity is worth half of one that has none.
const HALF_WORTH: f32 = 6.0;

#[derive(Clone, Debug)]
struct RouteCapacity {
    weight: f32,
    /// The position of its table of capacities.
    table: usize,
    capacity: f32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Fragmentation {
    watch: WatchedRoutes,
    /// By watched route.
    capacities_left: Vec<RouteCapacity>,
    /// The capacity of a run by its length: one table for each number of modes that are out of reach.
    tables: Vec<Vec<f32>>,
}

impl Fragmentation {
    /// Hears of a request that was served.
    #[inline]
    pub(super) fn note(&mut self, request: &Request) {
        self.watch.note(request);
    }

    /// Catches up with the requests and the channels. `first_route` is asked once for each pair.
    pub(super) fn update(
        &mut self,
        occupancy: &Occupancy,
        first_route: impl Fn([NodeId; 2]) -> Option<Route>,
    ) {
        let update = self.watch.update(occupancy, first_route);
        if update.should_relearn || self.capacities_left.len() < self.watch.watched.len() {
            return self.learn(occupancy.network(), update.should_relearn);
        }
        for route in update.changed.routes() {
            self.recount(route);
        }
    }

    /// The watched routes that these fibres carry.
    #[inline(always)]
    pub(super) fn neighbours(&self, fibres: &[FibreId]) -> RouteSet {
        self.watch.neighbours(fibres)
    }

    /// What a block takes from its neighbours. It stops counting at `limit`.
    #[inline(always)]
    pub(super) fn loss(&self, neighbours: &RouteSet, block: Tuning, limit: f32) -> f32 {
        let mut loss = 0.0;
        for route in self.watch.touched(neighbours, block).routes() {
            let left = &self.capacities_left[route];
            let lost = lost_capacity(self.watch.free(route), &self.tables[left.table], block);
            let before = left.capacity + HALF_WORTH;
            loss += left.weight * lost / (before * (before - lost));
            if loss >= limit {
                break;
            }
        }
        loss
    }

    /// Brings the capacities in line with the requests so far. Tables that are there stay, unless it starts `afresh`.
    fn learn(&mut self, network: &Network, afresh: bool) {
        if afresh || self.tables.is_empty() {
            self.tables = vec![Vec::new(); network.modes().len() + 1];
        }
        let watched = &self.watch.watched;
        let mean = watched.iter().map(|pair| pair.requests as f32).sum::<f32>() / watched.len() as f32;
        self.capacities_left.clear();
        for (route, pair) in watched.iter().enumerate() {
            let table = network.modes_out_of_reach(pair.route.fibres());
            if self.tables[table].is_empty() {
                self.tables[table] = capacities(&self.shares_of_widths(network, &pair.route));
            }
            let popularity = (pair.requests as f32 + PRIOR_REQUESTS) / (mean + PRIOR_REQUESTS);
            let capacity = capacity(self.watch.free(route), &self.tables[table]);
            self.capacities_left.push(RouteCapacity {
                weight: network.directions() as f32 * popularity,
                table,
                capacity,
            });
        }
    }

    /// How much each width counts on a route.
    fn shares_of_widths(&self, network: &Network, route: &Route) -> Vec<f32> {
        let mut shares = vec![0.0; network.wavelength_limit() + 1];
        let total: u64 = self.watch.signals.iter().map(|&(_, count)| count).sum();
        for (signal, count) in &self.watch.signals {
            let shapes = Shapes::of(network, signal);
            let shape = shapes.for_fibres(network, route.fibres()).unwrap_or(shapes.furthest());
            shares[shape.slots().min(network.wavelength_limit())] += *count as f32 / total as f32;
        }
        shares
    }

    #[inline(always)]
    fn recount(&mut self, route: usize) {
        let left = &mut self.capacities_left[route];
        left.capacity = capacity(self.watch.free(route), &self.tables[left.table]);
    }
}
