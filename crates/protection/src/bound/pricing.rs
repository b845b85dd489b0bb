//! The cheapest way to carry each demand under a tariff, or a lower bound on it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use lightpath_model::{Budget, FailureId, FibreId, NodeId, Route};
use rayon::prelude::*;

use super::column::Column;
use super::paths::{PriceTree, route_price};
use super::prices::Tariff;
use super::relaxation::{Backups, Relaxation};

/// A column must be cheaper by this share to count as better, so that ties end the search.
const TIE: f64 = 1e-12;

/// What is known of one demand. Prices are for a whole wavelength.
#[derive(Clone, Debug)]
pub(super) struct Quote {
    /// The position of its traffic.
    pub(super) index: usize,
    /// The price of the best column known.
    pub(super) best: f64,
    /// No column is cheaper.
    pub(super) least: f64,
    /// The best column, if it is new.
    pub(super) column: Option<Column>,
}

impl Quote {
    fn is_beaten_by(&self, price: f64) -> bool {
        price < self.best * (1.0 - TIE)
    }
}

/// What all searches of one round share.
pub(super) struct Market<'a> {
    relaxation: &'a Relaxation<'a>,
    tariff: &'a Tariff,
    budget: &'a Budget,
    /// The least working price from each node to each other, where backups are priced.
    distances: Vec<Vec<f64>>,
}

impl<'a> Market<'a> {
    pub(super) fn new(relaxation: &'a Relaxation<'a>, tariff: &'a Tariff, budget: &'a Budget) -> Self {
        let mut market = Self { relaxation, tariff, budget, distances: Vec::new() };
        if relaxation.can_price_backups() {
            let prices = market.working_prices(1.0);
            let from = |tree: &mut PriceTree, node| {
                tree.grow(relaxation.network, NodeId::new(node), &prices, f64::INFINITY);
                tree.distances().to_vec()
            };
            let nodes = 0..relaxation.network.node_count();
            market.distances = nodes.into_par_iter().map_init(PriceTree::default, from).collect();
        }
        market
    }

    fn working_prices(&self, rate: f64) -> Vec<f64> {
        self.tariff
            .working
            .iter()
            .zip(&self.tariff.penalties)
            .map(|(price, more)| price + more / rate)
            .collect()
    }

    fn under(&self, failure: FailureId) -> &[f64] {
        let fibres = self.tariff.working.len();
        &self.tariff.under[failure.index() * fibres..][..fibres]
    }

    /// Improves the quotes of demands with one source and the same prices, with about `searches`
    /// shortest-path searches at most. Returns how many it made.
    pub(super) fn quote(&self, quotes: &mut [Quote], searches: u64) -> u64 {
        let traffic = &self.relaxation.traffic[quotes[0].index];
        let mut search = Search {
            market: self,
            source: traffic.demand.from(),
            working_prices: self.working_prices(traffic.rate),
            searches: 0,
            hits: Vec::new(),
            backup_prices: Vec::new(),
            tree: PriceTree::default(),
            trees: HashMap::new(),
            summed: Vec::new(),
        };
        match traffic.demand.routes() {
            Some(routes) => quotes.iter_mut().for_each(|quote| search.among(routes, quote)),
            None if traffic.protected => search.branch(quotes, searches),
            None => search.unprotected(quotes),
        }
        search.searches
    }
}

/// The start of a working route, as its last fibre and the position of the rest.
#[derive(Clone, Copy)]
struct Prefix {
    last: Option<(FibreId, usize)>,
    end: NodeId,
    price: f64,
}

struct Search<'a> {
    market: &'a Market<'a>,
    source: NodeId,
    working_prices: Vec<f64>,
    searches: u64,
    /// The failures that hit the working route in hand.
    hits: Vec<FailureId>,
    backup_prices: Vec<f64>,
    tree: PriceTree,
    /// Where each failure has a backup of its own: the cheapest ones, and their prices over all hits.
    trees: HashMap<FailureId, PriceTree>,
    summed: Vec<f64>,
}

impl Search<'_> {
    fn target(&self, quote: &Quote) -> NodeId {
        self.market.relaxation.traffic[quote.index].demand.to()
    }

    fn unprotected(&mut self, quotes: &mut [Quote]) {
        let relaxation = self.market.relaxation;
        self.searches += 1;
        self.tree.grow(relaxation.network, self.source, &self.working_prices, f64::INFINITY);
        for quote in quotes {
            quote.least = self.tree.distances()[self.target(quote).index()];
            if quote.is_beaten_by(quote.least) {
                let route = self.tree.route(relaxation.network, self.target(quote));
                quote.column = route.map(|route| Column::unprotected(relaxation, &route));
                quote.best = quote.least;
            }
        }
    }

    /// Tries each of a demand's fixed routes with the others as its backups.
    fn among(&mut self, routes: &[Route], quote: &mut Quote) {
        let (market, relaxation) = (self.market, self.market.relaxation);
        let cheapest = |prices: &[f64]| {
            let priced = routes.iter().map(|route| (route_price(route, prices), route));
            priced.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        for working in routes {
            if market.budget.is_spent() {
                return;
            }
            self.searches += 1;
            self.hits.clear();
            if relaxation.traffic[quote.index].protected {
                relaxation.network.failures_hitting(working, &mut self.hits);
            }
            let mut price = route_price(working, &self.working_prices);
            let mut backups = Vec::new();
            if relaxation.backups == Backups::PerFailure {
                backups.extend(self.hits.iter().filter_map(|&failure| cheapest(market.under(failure))));
                price += backups.iter().map(|backup| backup.0).sum::<f64>();
            } else if !self.hits.is_empty() {
                self.add_up_backup_prices();
                backups.extend(cheapest(&self.backup_prices));
                price += backups[0].0;
            }
            if quote.is_beaten_by(price) {
                let backups = self.hits.iter().copied().zip(backups.iter().map(|backup| backup.1).cycle());
                (quote.best, quote.column) = (price, Some(Column::protected(relaxation, working, backups)));
            }
        }
        quote.least = quote.best;
    }

    /// Branch and bound over working routes, for all targets at once. A longer prefix is hit by more
    /// failures, so its backups cost no less. Prefixes are taken in the order of the least that they add
    /// to a target's shortest path, which is therefore a bound on all that are left.
    fn branch(&mut self, quotes: &mut [Quote], most_searches: u64) {
        let (market, network) = (self.market, self.market.relaxation.network);
        let targets: Vec<usize> = quotes.iter().map(|quote| self.target(quote).index()).collect();
        let shortest = &market.distances[self.source.index()];
        let mut prefixes = vec![Prefix { last: None, end: self.source, price: 0.0 }];
        let mut queue = BinaryHeap::from([(Reverse(0), 0)]);
        let (mut visited_by, mut open) = (vec![usize::MAX; network.node_count()], Vec::new());
        let mut least_excess = f64::INFINITY;
        let mut steps = 0;
        while let Some((Reverse(excess), position)) = queue.pop() {
            steps += 1;
            if steps > most_searches || (steps % 64 == 0 && market.budget.is_spent()) {
                least_excess = f64::from_bits(excess);
                break;
            }
            let prefix = prefixes[position];
            let (mut backwards, mut at) = (Route::new(), prefix);
            visited_by[at.end.index()] = position;
            while let Some((fibre, before)) = at.last {
                backwards.push(fibre.reversed());
                at = prefixes[before];
                visited_by[at.end.index()] = position;
            }
            let working = backwards.reversed();
            let onwards = &market.distances[prefix.end.index()];
            let slack = |(quote, &target): (&Quote, &usize)| quote.best - prefix.price - onwards[target];
            let limit = quotes.iter().zip(&targets).map(slack).fold(0.0, f64::max);
            self.price_backups(&working, limit);

            open.clear();
            for (quote, &target) in quotes.iter_mut().zip(&targets) {
                let price = prefix.price + self.backup_price(target);
                if !quote.is_beaten_by(price + onwards[target]) {
                    continue;
                }
                if target == prefix.end.index() {
                    (quote.best, quote.column) = (price, self.column(&working, prefix.end));
                } else if visited_by[target] != position {
                    open.push((target, price, quote.best * (1.0 - TIE)));
                }
            }
            for hop in
                network.hops_from(prefix.end).iter().filter(|hop| visited_by[hop.to.index()] != position)
            {
                let (step, onwards) =
                    (self.working_prices[hop.fibre.index()], &market.distances[hop.to.index()]);
                let excess = |&(target, price, best): &(usize, f64, f64)| {
                    let least = price + step + onwards[target];
                    if least < best { least - shortest[target] } else { f64::INFINITY }
                };
                let excess = open.iter().map(excess).fold(f64::INFINITY, f64::min);
                if excess.is_finite() {
                    queue.push((Reverse(excess.max(0.0).to_bits()), prefixes.len()));
                    prefixes.push(Prefix {
                        last: Some((hop.fibre, position)),
                        end: hop.to,
                        price: prefix.price + step,
                    });
                }
            }
        }
        for (quote, &target) in quotes.iter_mut().zip(&targets) {
            quote.least = quote.best.min(shortest[target] + least_excess);
        }
    }

    fn add_up_backup_prices(&mut self) {
        let market = self.market;
        self.backup_prices.clone_from(&market.tariff.working);
        if market.relaxation.shares() {
            self.backup_prices.fill(0.0);
        }
        for &failure in &self.hits {
            self.backup_prices.iter_mut().zip(market.under(failure)).for_each(|(sum, price)| *sum += price);
        }
    }

    /// Works out what the backups of a working route cost to each node, or that it is `limit` or more.
    fn price_backups(&mut self, working: &Route, limit: f64) {
        let (market, network) = (self.market, self.market.relaxation.network);
        network.failures_hitting(working, &mut self.hits);
        self.searches += 1;
        if market.relaxation.backups != Backups::PerFailure {
            self.add_up_backup_prices();
            return self.tree.grow(network, self.source, &self.backup_prices, limit);
        }
        self.summed.clear();
        self.summed.resize(network.node_count(), 0.0);
        for &failure in &self.hits {
            let tree = self.trees.entry(failure).or_insert_with(|| {
                let mut tree = PriceTree::default();
                tree.grow(network, self.source, market.under(failure), f64::INFINITY);
                self.searches += 1;
                tree
            });
            self.summed.iter_mut().zip(tree.distances()).for_each(|(sum, price)| *sum += price);
        }
    }

    fn backup_price(&self, target: usize) -> f64 {
        match self.market.relaxation.backups {
            Backups::PerFailure => self.summed[target],
            _ => self.tree.distances()[target],
        }
    }

    /// The working route in hand with its cheapest backups.
    fn column(&self, working: &Route, target: NodeId) -> Option<Column> {
        let relaxation = self.market.relaxation;
        let routes: Vec<Route> = match relaxation.backups {
            Backups::PerFailure => self
                .hits
                .iter()
                .map(|hit| self.trees[hit].route(relaxation.network, target))
                .collect::<Option<_>>()?,
            _ => vec![self.tree.route(relaxation.network, target)?],
        };
        Some(Column::protected(relaxation, working, self.hits.iter().copied().zip(routes.iter().cycle())))
    }
}
