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
use lightpath_wavelength::Occupancy;
use smallvec::SmallVec;

use super::request::Request;

/// In a larger network the pairs that come first stand for all.
const MOST_WATCHED: usize = 2048;
/// The signals that are told apart. Of more, those that come first stand for all.
const MOST_SIGNALS: usize = 1024;
/// Every pair counts as if it had had this many more requests, so that chance does not rank them at first.
const PRIOR_REQUESTS: f32 = 50.0;
/// A route with this capacity is worth half of one that has none.
const HALF_WORTH: f32 = 2.0;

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

/// The watched routes that some fibres carry, as bits.
pub(super) struct Neighbours(SmallVec<[u64; MOST_WATCHED / 64]>);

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
    /// The words of a mask of slots, and of a set of watched routes.
    bands: usize,
    set_words: usize,
    /// The free slots by route and then by band, and as they were last seen, by band and then by fibre.
    free: Vec<u64>,
    seen: Vec<u64>,
    on_fibre: Vec<u64>,
    on_slot: Vec<u64>,
    stale: Vec<u64>,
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
                None if self.watched.len() < MOST_WATCHED => self.watch(network, ends, first_route(ends)),
                None => {}
            }
        }
        self.served += self.news.len() as u64;
        self.news.clear();
        if self.served > self.next_lesson {
            self.next_lesson = self.served + self.served / 2;
            self.learn(network);
        }
        self.find_stale(occupancy);
        for word in 0..self.set_words {
            for route in bits_of(word, std::mem::take(&mut self.stale[word])) {
                self.recount(occupancy, route);
            }
        }
    }

    #[inline]
    pub(super) fn neighbours(&self, fibres: impl IntoIterator<Item = FibreId>) -> Neighbours {
        let mut set = SmallVec::from_elem(0, self.set_words);
        for fibre in fibres {
            for (word, routes) in set.iter_mut().zip(&self.on_fibre[fibre.index() * self.set_words..]) {
                *word |= routes;
            }
        }
        Neighbours(set)
    }

    /// What a block takes from its neighbours. It stops counting at `limit`.
    #[inline]
    pub(super) fn loss(&self, neighbours: &Neighbours, block: Tuning, limit: f32) -> f32 {
        let mut loss = 0.0;
        for (word, &near) in neighbours.0.iter().enumerate().filter(|&(_, &near)| near != 0) {
            let touched = block.range().fold(0, |any, slot| any | self.on_slot[slot * self.set_words + word]);
            for position in bits_of(word, near & touched) {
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
                    return loss;
                }
            }
        }
        loss
    }

    fn make_tables(&mut self, occupancy: &Occupancy) {
        let network = occupancy.network();
        let pairs = network.node_count() * (network.node_count() - 1) / network.directions();
        (self.bands, self.set_words) = (occupancy.bands().len(), pairs.min(MOST_WATCHED).div_ceil(64));
        self.seen = vec![0; self.bands * network.fibre_count()];
        self.on_fibre = vec![0; self.set_words * network.fibre_count()];
        self.on_slot = vec![0; self.set_words * 64 * self.bands];
        self.stale = vec![0; self.set_words];
        self.tables = vec![vec![0.0; network.wavelength_limit() + 1]; network.modes().len() + 1];
    }

    fn count_signal(&mut self, signal: Signal) {
        let key = super::cache::signal_key(&signal);
        if let Some(&position) = self.signal_positions.get(&key) {
            self.signals[position].1 += 1;
        } else if self.signals.len() < MOST_SIGNALS {
            self.signal_positions.insert(key, self.signals.len());
            self.signals.push((signal, 1));
        }
    }

    fn watch(&mut self, network: &Network, ends: [NodeId; 2], route: Option<Route>) {
        let (Some(route), position) = (route, self.watched.len()) else { return };
        let (word, bit) = (position / 64, 1 << (position % 64));
        for &fibre in route.fibres() {
            for fibre in [fibre, fibre.reversed()].into_iter().take(network.directions()) {
                self.on_fibre[fibre.index() * self.set_words + word] |= bit;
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
        self.stale[word] |= bit;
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

    fn find_stale(&mut self, occupancy: &Occupancy) {
        let fibres = occupancy.network().fibre_count().max(1);
        for (band, seen) in occupancy.bands().zip(self.seen.chunks_mut(fibres)) {
            for (fibre, (seen, &free)) in seen.iter_mut().zip(occupancy.free_everywhere(band)).enumerate() {
                if std::mem::replace(seen, free) != free {
                    for (stale, routes) in self.stale.iter_mut().zip(&self.on_fibre[fibre * self.set_words..])
                    {
                        *stale |= routes;
                    }
                }
            }
        }
    }

    #[inline]
    fn recount(&mut self, occupancy: &Occupancy, position: usize) {
        let (route, free) =
            (&mut self.watched[position], &mut self.free[position * self.bands..][..self.bands]);
        let mut has_changed = false;
        for (band, word) in occupancy.bands().zip(&mut *free) {
            let now = occupancy.free_along(band, route.route.fibres());
            for slot in bits_of(band.index(), std::mem::replace(word, now) ^ now) {
                self.on_slot[slot * self.set_words + position / 64] ^= 1 << (position % 64);
                has_changed = true;
            }
        }
        if has_changed && self.measure == Measure::Scarcity {
            route.capacity = capacity(free, &self.tables[route.table]);
        }
    }
}

/// The places in a run of each length, where `shares` says how much each width counts.
fn capacities(shares: &[f32]) -> Vec<f32> {
    // One more slot adds a place for each width that fits.
    let (mut fitting, mut places) = (0.0, 0.0);
    let longer = |share: &f32| {
        fitting += share;
        places += fitting;
        places
    };
    shares.iter().map(longer).collect()
}

#[inline]
fn capacity(free: &[u64], table: &[f32]) -> f32 {
    let (mut sum, mut end) = (0.0, 0);
    while let Some(start) = next_slot::<true>(free, end) {
        end = next_slot::<false>(free, start).unwrap_or(64 * free.len());
        sum += table[end - start];
    }
    sum
}

/// The capacity of the runs that a block meets, less that of what it leaves of them.
#[inline]
fn lost_capacity(free: &[u64], table: &[f32], block: Tuning) -> f32 {
    let (slots, mut lost) = (block.range(), 0.0);
    let mut end = slots.start;
    while end < slots.end
        && let Some(met) = next_slot::<true>(free, end).filter(|&met| met < slots.end)
    {
        let start = if met == slots.start { start_of_run(free, met) } else { met };
        end = next_slot::<false>(free, met).unwrap_or(64 * free.len());
        lost += table[end - start]
            - table[slots.start.saturating_sub(start)]
            - table[end.saturating_sub(slots.end)];
    }
    lost
}

/// The first slot from `from` on that is free, or that is not.
#[inline(always)]
fn next_slot<const FREE: bool>(free: &[u64], from: usize) -> Option<usize> {
    let (mut index, mut wanted) = (from / 64, u64::MAX << (from % 64));
    loop {
        let found = wanted & if FREE { *free.get(index)? } else { !*free.get(index)? };
        if found != 0 {
            return Some(64 * index + found.trailing_zeros() as usize);
        }
        (index, wanted) = (index + 1, u64::MAX);
    }
}

#[inline(always)]
fn start_of_run(free: &[u64], slot: usize) -> usize {
    let (mut index, mut below) = (slot / 64, !(u64::MAX << (slot % 64)));
    loop {
        match (!free[index] & below).checked_ilog2() {
            Some(taken) => return 64 * index + taken as usize + 1,
            None if index == 0 => return 0,
            None => (index, below) = (index - 1, u64::MAX),
        }
    }
}

/// The positions of the bits of the word at `index`.
#[inline(always)]
fn bits_of(index: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(64 * index + bit)
    })
}

#[cfg(test)]
mod tests {
    use lightpath_model::{Random, Wavelength};

    use super::*;

    #[test]
    fn the_loss_is_the_places_before_less_those_after() {
        let (mut random, mut shares) = (Random::new(1), vec![0.0; 193]);
        (shares[1], shares[3], shares[70]) = (1.0, 2.0, 4.0);
        let places = |free: &[bool]| -> f32 {
            let fitting = |width| free.windows(width).filter(|run| !run.contains(&false)).count() as f32;
            [1, 3, 70].map(|width| shares[width] * fitting(width)).iter().sum()
        };
        for density in [0.3, 0.8, 0.99, 1.0].repeat(50) {
            let mut free: Vec<bool> = (0..192).map(|_| random.chance(density)).collect();
            let words: Vec<u64> =
                free.chunks(64).map(|bits| bits.iter().rfold(0, |w, &b| w << 1 | u64::from(b))).collect();
            let block = Tuning::new(Wavelength::new(random.below(120)), 1 + random.below(72));
            let (before, table) = (places(&free), capacities(&shares));
            free[block.range()].fill(false);
            assert_eq!(
                (capacity(&words, &table), lost_capacity(&words, &table, block)),
                (before, before - places(&free))
            );
        }
    }
}
