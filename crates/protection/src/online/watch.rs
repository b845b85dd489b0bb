//! The node pairs and signals that have been served, as a guess at those that are yet to come.
//!
//! Each pair is *watched* on its first route. Before a request, the fibres that have changed name the routes to
//! look at again. Two tables of bits, of the routes on each fibre and of those on which each slot is free, give the
//! few routes that a block touches without a look at the others.

use foldhash::HashMap;
use lightpath_model::{FibreId, NodeId, Route, Signal, Tuning};
use lightpath_wavelength::{Chunk, Occupancy};

use super::cache::signal_key;
use super::request::Request;

/// In a larger network the pairs that come first stand for all.
pub(super) const MOST_WATCHED: usize = 256;
/// The signals that are told apart. Of more, those that come first stand for all.
const MOST_SIGNALS: usize = 1024;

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
    fn insert_if(&mut self, route: usize, is_member: bool) {
        self.0[route / 64 % self.0.len()] |= u64::from(is_member) << (route % 64);
    }

    #[inline(always)]
    pub(super) fn routes(mut self) -> impl Iterator<Item = usize> {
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

#[derive(Clone, Debug)]
pub(super) struct Watched {
    pub(super) route: Route,
    pub(super) requests: u64,
}

/// What an update has found.
pub(super) struct Update {
    /// The routes whose free slots have changed.
    pub(super) changed: RouteSet,
    /// Whether the requests have grown by half since this was last set.
    pub(super) should_relearn: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct WatchedRoutes {
    pub(super) watched: Vec<Watched>,
    /// Each with the number of its requests.
    pub(super) signals: Vec<(Signal, u64)>,
    /// What has been served since the last update.
    news: Vec<([NodeId; 2], Signal)>,
    served: u64,
    relearn_at: u64,
    pairs: HashMap<[NodeId; 2], usize>,
    signal_positions: HashMap<[u64; 3], usize>,
    /// The words of a mask of slots.
    chunks: usize,
    /// The free slots by route and then by chunk, and as they were last seen, by chunk and then by fibre.
    free: Vec<u64>,
    seen: Vec<u64>,
    on_fibre: Vec<RouteSet>,
    on_slot: Vec<RouteSet>,
}

impl WatchedRoutes {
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
    ) -> Update {
        if self.seen.is_empty() {
            self.make_tables(occupancy);
        }
        let known = self.watched.len();
        self.read_news(occupancy, first_route);
        let should_relearn = self.served > self.relearn_at;
        if should_relearn {
            self.relearn_at = self.served + self.served / 2;
        }
        let (mut new, mut changed) = (RouteSet::default(), RouteSet::default());
        (known..self.watched.len()).for_each(|route| new.flip(route));
        for chunk in occupancy.chunks() {
            for route in RouteSet::union([&new, &self.stale_routes(occupancy, chunk)]).routes() {
                let has_changed = self.look_again(occupancy, route, chunk);
                changed.insert_if(route, has_changed);
            }
        }
        Update { changed, should_relearn }
    }

    /// The free slots of a watched route.
    #[inline(always)]
    pub(super) fn free(&self, route: usize) -> &[u64] {
        &self.free[route * self.chunks..][..self.chunks]
    }

    /// The watched routes that these fibres carry.
    #[inline(always)]
    pub(super) fn neighbours(&self, fibres: &[FibreId]) -> RouteSet {
        RouteSet::union(fibres.iter().map(|fibre| &self.on_fibre[fibre.index()]))
    }

    /// Those of some routes on which a slot of a block is free.
    #[inline(always)]
    pub(super) fn touched(&self, routes: &RouteSet, block: Tuning) -> RouteSet {
        routes.and(&RouteSet::union(&self.on_slot[block.range()]))
    }

    fn make_tables(&mut self, occupancy: &Occupancy) {
        let fibres = occupancy.network().fibre_count();
        self.chunks = occupancy.chunks().len();
        self.seen = vec![0; self.chunks * fibres];
        self.on_fibre = vec![RouteSet::default(); fibres];
        self.on_slot = vec![RouteSet::default(); 64 * self.chunks];
    }

    fn read_news(&mut self, occupancy: &Occupancy, first_route: impl Fn([NodeId; 2]) -> Option<Route>) {
        let network = occupancy.network();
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
        self.watched.push(Watched { route, requests: 1 });
        self.free.resize(self.free.len() + self.chunks, 0);
        self.pairs.insert(ends, position);
    }

    /// The routes whose free slots in a chunk may have changed since it was last seen.
    #[inline]
    fn stale_routes(&mut self, occupancy: &Occupancy, chunk: Chunk) -> RouteSet {
        let (free, mut taken) = (occupancy.free_everywhere(chunk), 0);
        let seen = &mut self.seen[chunk.index() * free.len()..][..free.len()];
        let (mut gainers, mut losers) = (RouteSet::default(), RouteSet::default());
        for ((seen, &free), routes) in seen.iter_mut().zip(free).zip(&self.on_fibre) {
            if *seen != free {
                let changed = if free & !*seen != 0 { &mut gainers } else { &mut losers };
                *changed = RouteSet::union([&*changed, routes]);
                taken |= std::mem::replace(seen, free) & !free;
            }
        }
        // A route loses only slots that it has.
        let have_taken = RouteSet::union(chunk.wavelengths(taken).map(|slot| &self.on_slot[slot.index()]));
        RouteSet::union([&gainers, &losers.and(&have_taken)])
    }

    /// Returns whether the route's free slots in the chunk have changed.
    #[inline(always)]
    fn look_again(&mut self, occupancy: &Occupancy, route: usize, chunk: Chunk) -> bool {
        let now = occupancy.free_along(chunk, self.watched[route].route.fibres());
        let changed = std::mem::replace(&mut self.free[route * self.chunks + chunk.index()], now) ^ now;
        for slot in chunk.wavelengths(changed) {
            self.on_slot[slot.index()].flip(route);
        }
        changed != 0
    }
}
