//! What a block of slots takes away from the requests that are yet to come.
//!
//! Each node pair that has been served is *watched* on its first route. The *capacity* of that route is the
//! number of places in which a request would fit: a sum over its runs of free slots. A new block shortens the
//! runs that it meets, on every watched route with which it has a fibre in common.
//!
//! **Kept up to date.** Before a request, the fibres that have changed name the routes to count again. Two
//! tables of bits, of the routes on each fibre and of those on which each slot is free, then give the few routes
//! that a block touches without a look at the others.

use foldhash::HashMap;
use lightpath_model::{FibreId, Network, NodeId, Route, Shapes, Signal, Tuning};
use lightpath_wavelength::{Band, Occupancy};

use super::cache::signal_key;
use super::capacity::{capacities, capacity, lost_capacity};
use super::request::Request;

/// In a larger network the pairs that come first stand for all.
const MOST_WATCHED: usize = 256;
/// The signals that are told apart. Of more, those that come first stand for all.
const MOST_SIGNALS: usize = 1024;
/// Every pair counts as if it had had this many more requests, so that chance does not rank them at first.
const PRIOR_REQUESTS: f32 = 50.0;
/// A route with this capacity is worth half of one that has none.
const HALF_WORTH: f32 = 6.0;

/// How a loss of capacity counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Measure {
    /// The more, the less a route has left. Widths and pairs count as often as they are asked for.
    #[default]
    Scarcity,
    /// As it is, with every width up to the widest alike.
    Plain,
}

#[derive(Clone, Debug)]
struct Watched {
    route: Route,
    requests: u64,
    weight: f32,
    /// The position of its table of capacities.
    table: usize,
    capacity: f32,
}

/// Watched routes, as bits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RouteSet([u64; MOST_WATCHED / 64]);

impl RouteSet {
    #[inline(always)]
    fn union<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        sets.into_iter()
            .fold(Self::default(), |all, set| Self(std::array::from_fn(|word| all.0[word] | set.0[word])))
    }

    #[inline(always)]
    fn and(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    #[inline(always)]
    fn flip(&mut self, route: usize) {
        self.0[route / 64 % self.0.len()] ^= 1 << (route % 64);
    }

    #[inline(always)]
    fn routes(mut self) -> impl Iterator<Item = usize> {
        // Which words have a route is hard to predict, so they are found without a branch.
        let mut words = self.0.iter().rfold(0u32, |words, &word| words << 1 | u32::from(word != 0));
        std::iter::from_fn(move || {
            let word = (words != 0).then(|| words.trailing_zeros() as usize % self.0.len())?;
            let bit = self.0[word].trailing_zeros() as usize;
            self.0[word] &= self.0[word] - 1;
            words ^= u32::from(self.0[word] == 0) << word;
            Some(64 * word + bit)
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Fragmentation {
    measure: Measure,
    /// What has been served since the last update.
    news: Vec<([NodeId; 2], Signal)>,
    served: u64,
    next_lesson: u64,
    pairs: HashMap<[NodeId; 2], usize>,
    signals: Vec<(Signal, u64)>,
    signal_positions: HashMap<[u64; 3], usize>,
    watched: Vec<Watched>,
    /// The capacity of a run by its length: one table for each class of route lengths.
    tables: Vec<Vec<f32>>,
    /// The words of a mask of slots.
    bands: usize,
    /// The free slots by route and then by band, and as they were last seen, by band and then by fibre.
    free: Vec<u64>,
    seen: Vec<u64>,
    on_fibre: Vec<RouteSet>,
    on_slot: Vec<RouteSet>,
}

impl Fragmentation {
    pub(super) fn new(measure: Measure) -> Self {
        Self { measure, ..Self::default() }
    }

    /// Hears of a request that was served.
    #[inline]
    pub(super) fn note(&mut self, request: &Request) {
        if self.news.len() < MOST_WATCHED {
            self.news.push(([request.from(), request.to()], *request.signal()));
        }
    }

    /// Catches up with the requests and the channels. `first_route` is asked once for each pair.
    pub(super) fn update(
        &mut self,
        occupancy: &Occupancy,
        first_route: impl Fn([NodeId; 2]) -> Option<Route>,
    ) {
        let network = occupancy.network();
        if self.seen.is_empty() {
            self.make_tables(occupancy);
        }
        for position in 0..self.news.len() {
            let (mut ends, signal) = self.news[position];
            if network.is_bidirectional() {
                ends.sort_unstable();
            }
            self.count_signal(signal);
            match self.pairs.get(&ends) {
                Some(&pair) => self.watched[pair].requests += 1,
                None if self.watched.len() < MOST_WATCHED => self.watch(occupancy, ends, first_route(ends)),
                None => {}
            }
        }
        self.served += self.news.len() as u64;
        self.news.clear();
        if self.served > self.next_lesson {
            self.next_lesson = self.served + self.served / 2;
            self.learn(network);
        }
        for band in occupancy.bands() {
            for route in self.stale_routes(occupancy, band).routes() {
                self.recount(occupancy, route, band);
            }
        }
    }

    /// The watched routes that these fibres carry.
    #[inline(always)]
    pub(super) fn neighbours(&self, fibres: &[FibreId]) -> RouteSet {
        RouteSet::union(fibres.iter().map(|fibre| &self.on_fibre[fibre.index()]))
    }

    /// What a block takes from its neighbours. It stops counting at `limit`.
    #[inline]
    pub(super) fn loss(&self, neighbours: &RouteSet, block: Tuning, limit: f32) -> f32 {
        let mut loss = 0.0;
        for position in neighbours.and(&RouteSet::union(&self.on_slot[block.range()])).routes() {
            let route = &self.watched[position];
            let lost = lost_capacity(
                &self.free[position * self.bands..][..self.bands],
                &self.tables[route.table],
                block,
            );
            loss += match self.measure {
                Measure::Plain => lost,
                Measure::Scarcity => {
                    let before = route.capacity + HALF_WORTH;
                    route.weight * lost / (before * (before - lost))
                }
            };
            if loss >= limit {
                break;
            }
        }
        loss
    }

    fn make_tables(&mut self, occupancy: &Occupancy) {
        let network = occupancy.network();
        self.bands = occupancy.bands().len();
        self.seen = vec![0; self.bands * network.fibre_count()];
        self.on_fibre = vec![RouteSet::default(); network.fibre_count()];
        self.on_slot = vec![RouteSet::default(); 64 * self.bands];
        self.tables = vec![vec![0.0; network.wavelength_limit() + 1]; network.modes().len() + 1];
    }

    fn count_signal(&mut self, signal: Signal) {
        let key = signal_key(&signal);
        if let Some(&position) = self.signal_positions.get(&key) {
            self.signals[position].1 += 1;
        } else if self.signals.len() < MOST_SIGNALS {
            self.signal_positions.insert(key, self.signals.len());
            self.signals.push((signal, 1));
        }
    }

    fn watch(&mut self, occupancy: &Occupancy, ends: [NodeId; 2], route: Option<Route>) {
        let (Some(route), position) = (route, self.watched.len()) else { return };
        let network = occupancy.network();
        for &fibre in route.fibres() {
            for fibre in [fibre, fibre.reversed()].into_iter().take(network.directions()) {
                self.on_fibre[fibre.index()].flip(position);
            }
        }
        let length = network.length_along(route.fibres());
        let table =
            network.modes().iter().filter(|mode| mode.reach_km().is_some_and(|reach| reach < length)).count();
        self.watched.push(Watched {
            route,
            requests: 1,
            weight: network.directions() as f32,
            table,
            capacity: 0.0,
        });
        self.free.resize(self.free.len() + self.bands, 0);
        self.pairs.insert(ends, position);
        for band in occupancy.bands() {
            self.recount(occupancy, position, band);
        }
    }

    /// Brings the weights and the tables in line with the requests so far.
    fn learn(&mut self, network: &Network) {
        let mean =
            self.watched.iter().map(|route| route.requests as f32).sum::<f32>() / self.watched.len() as f32;
        let shapes: Vec<Shapes> =
            self.signals.iter().map(|(signal, _)| Shapes::of(network, signal)).collect();
        let mut is_made = vec![false; self.tables.len()];
        for position in 0..self.watched.len() {
            let Watched { table, requests, .. } = self.watched[position];
            if !std::mem::replace(&mut is_made[table], true) {
                let length = network.length_along(self.watched[position].route.fibres());
                self.tables[table] = capacities(&self.shares_of_widths(network, &shapes, length));
            }
            let (route, free) =
                (&mut self.watched[position], &self.free[position * self.bands..][..self.bands]);
            route.weight =
                network.directions() as f32 * (requests as f32 + PRIOR_REQUESTS) / (mean + PRIOR_REQUESTS);
            route.capacity = capacity(free, &self.tables[table]);
        }
    }

    /// How much each width counts on a route of this length.
    fn shares_of_widths(&self, network: &Network, shapes: &[Shapes], length_km: f64) -> Vec<f32> {
        let mut shares = vec![0.0; network.wavelength_limit() + 1];
        let total: u64 = self.signals.iter().map(|&(_, count)| count).sum();
        for (shapes, &(_, count)) in shapes.iter().zip(&self.signals) {
            let shape = shapes.for_length(length_km).unwrap_or(shapes.furthest());
            match self.measure {
                Measure::Scarcity => {
                    shares[shape.slots().min(network.wavelength_limit())] += count as f32 / total as f32
                }
                Measure::Plain => {
                    shares[1..=shapes.furthest().slots().min(network.wavelength_limit())].fill(1.0)
                }
            }
        }
        shares
    }

    /// The routes whose free slots in a band may have changed since it was last seen.
    #[inline]
    fn stale_routes(&mut self, occupancy: &Occupancy, band: Band) -> RouteSet {
        let (free, mut taken) = (occupancy.free_everywhere(band), 0);
        let seen = &mut self.seen[band.index() * free.len()..][..free.len()];
        let (mut gainers, mut losers) = (RouteSet::default(), RouteSet::default());
        for ((seen, &free), routes) in seen.iter_mut().zip(free).zip(&self.on_fibre) {
            if *seen != free {
                let changed = if free & !*seen != 0 { &mut gainers } else { &mut losers };
                *changed = RouteSet::union([&*changed, routes]);
                taken |= std::mem::replace(seen, free) & !free;
            }
        }
        // A route loses only slots that it has.
        let have_taken = RouteSet::union(band.wavelengths(taken).map(|slot| &self.on_slot[slot.index()]));
        RouteSet::union([&gainers, &losers.and(&have_taken)])
    }

    #[inline(always)]
    fn recount(&mut self, occupancy: &Occupancy, position: usize, band: Band) {
        let (route, free) =
            (&mut self.watched[position], &mut self.free[position * self.bands..][..self.bands]);
        let now = occupancy.free_along(band, route.route.fibres());
        let changed = std::mem::replace(&mut free[band.index()], now) ^ now;
        for slot in band.wavelengths(changed) {
            self.on_slot[slot.index()].flip(position);
        }
        if changed != 0 && self.measure == Measure::Scarcity {
            route.capacity = capacity(free, &self.tables[route.table]);
        }
    }
}
