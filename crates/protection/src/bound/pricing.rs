//! The price of each demand's cheapest column, or a lower bound on it.
//!
//! ```text
//! least(d) = min over working routes W of  working(W) + backup(W)
//! ```
//!
//! `working(W)` adds up the working prices of its fibres, and `backup(W)` is the price of the cheapest backup
//! that serves the failures which hit `W`. The two are coupled, so this is a branch and bound over the
//! *prefixes* of working routes. A longer prefix is hit by more failures, and its backup costs no less. So every
//! route to a target `t` that starts with the prefix `P` costs at least
//!
//! ```text
//! working(P) + backup(P) + onwards(end of P, t)
//! ```
//!
//! where `onwards` is the shortest path under the working prices. Wherever the search is cut short, the least of
//! these over a target's waiting prefixes bounds all columns that it has not seen.
//!
//! All demands of one source share the search, since one shortest-path tree gives `backup(P)` for every target.
//! Where an `mcfp` allows, a prefix also says which of its failures stay unprotected. On a flexible grid
//! `working(P)` is the cheapest way to light the prefix alone, and `onwards` counts at the narrowest width.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use lightpath_model::{Budget, Failure, FailureId, FibreId, Hop, Lightpath, Network, NodeId, Route};

use super::backups::BackupFinder;
use super::column::Column;
use super::exposure::Exposure;
use super::relaxation::{Relaxation, Traffic};
use super::table::PriceTable;
use super::ways::LightpathTree;

/// A column must be cheaper by this share to count as better, so that ties end the search.
const TIE: f64 = 16.0 * f64::EPSILON;
/// The most sets of unprotected failures that are told apart on one link, and on one fixed route.
const EXPOSURES_OF_A_LINK: usize = 64;
const EXPOSURES_OF_A_ROUTE: usize = 256;

/// What is known of one demand's cheapest column. Prices are for a whole wavelength.
#[derive(Clone, Debug)]
pub(super) struct Cheapest {
    /// The position of its traffic.
    pub(super) index: usize,
    pub(super) target: NodeId,
    /// The best column of its pool.
    pub(super) known: Option<Column>,
    /// The price of the best column so far.
    pub(super) best: f64,
    /// No column is cheaper.
    pub(super) least: f64,
    /// The best column, if it is new.
    pub(super) column: Option<Column>,
}

impl Cheapest {
    #[inline]
    pub(super) fn is_beaten_by(&self, price: f64) -> bool {
        price < self.best * (1.0 - TIE)
    }

    pub(super) fn is_proven(&self) -> bool {
        !self.is_beaten_by(self.least)
    }
}

/// Prices a *group*: demands with one source and the same prices.
pub(super) struct Pricer<'a> {
    pub(super) relaxation: &'a Relaxation<'a>,
    pub(super) table: &'a PriceTable,
    /// That of any demand in the group.
    pub(super) traffic: &'a Traffic<'a>,
    pub(super) working_prices: Vec<f64>,
    pub(super) backups: BackupFinder<'a>,
}

impl<'a> Pricer<'a> {
    /// Starts from each demand's known column.
    pub(super) fn new(relaxation: &'a Relaxation<'a>, table: &'a PriceTable, group: &mut [Cheapest]) -> Self {
        let traffic = &relaxation.traffic[group[0].index];
        let backups = BackupFinder::new(relaxation, table, traffic);
        let working_prices = table.working_prices(traffic.rate);
        let price = |known: &Column| table.price_of(relaxation, known, &working_prices);
        for cheapest in group {
            (cheapest.best, cheapest.least) = (cheapest.known.as_ref().map_or(f64::INFINITY, price), 0.0);
        }
        Self { relaxation, table, traffic, working_prices, backups }
    }

    /// The cheapest way to light a working route, with its price.
    pub(super) fn light(&self, route: &Route) -> Option<(f64, Lightpath)> {
        self.backups.lighting.light(route, &self.working_prices)
    }

    /// Whether the group's cheapest columns take a branch and bound.
    pub(super) fn has_to_branch(&self) -> bool {
        self.traffic.is_protected() && self.traffic.demand.routes().is_none()
    }

    /// Improves what is known of the group. It looks at `most_prefixes` at most.
    pub(super) fn price(&mut self, group: &mut [Cheapest], most_prefixes: u64, budget: &Budget) {
        if self.has_to_branch() {
            PrefixTree::new(self, group).explore(most_prefixes, budget);
        } else if let Some(routes) = self.traffic.demand.routes() {
            for cheapest in group {
                self.price_fixed(routes, cheapest, budget);
            }
        } else if !budget.is_spent() {
            self.price_unprotected(group);
        }
    }

    fn price_unprotected(&mut self, group: &mut [Cheapest]) {
        self.backups.searches += 1;
        let (lighting, mut ways) = (&self.backups.lighting, LightpathTree::default());
        ways.grow(lighting, self.traffic.demand.from(), &self.working_prices, f64::INFINITY, |_| false);
        for cheapest in group {
            cheapest.least = ways.price_to(lighting, cheapest.target);
            if cheapest.is_beaten_by(cheapest.least) {
                let path = ways.path_to(lighting, cheapest.target);
                cheapest.column = path.map(|path| Column::new(self.relaxation, self.traffic, &path, []));
                cheapest.best = cheapest.least;
            }
        }
    }

    /// Tries each of a demand's fixed routes with the others as its backups.
    fn price_fixed(&mut self, routes: &[Route], cheapest: &mut Cheapest, budget: &Budget) {
        let (network, none) = (self.relaxation.network, Exposure::default());
        let (mut hits, mut served) = (Vec::new(), Vec::new());
        for route in routes {
            if budget.is_spent() {
                return;
            }
            let Some((working_price, working)) = self.light(route) else { continue };
            if self.traffic.is_protected() {
                network.failures_hitting(route, &mut hits);
            }
            let wider = none.widenings(network, &hits, self.traffic.allowed_exposure, EXPOSURES_OF_A_ROUTE);
            for exposure in wider.iter().chain([&none]) {
                exposure.leave(&hits, &mut served);
                let backups = self.backups.among(&working, &served, routes);
                let price = working_price + backups.price;
                if cheapest.is_beaten_by(price) {
                    (cheapest.best, cheapest.column) = (price, Some(backups.column));
                }
            }
        }
        cheapest.least = cheapest.best;
    }
}

/// The start of a working route.
#[derive(Clone, Debug)]
struct Prefix {
    /// The position of the prefix that it extends, and the fibre by which. The empty prefix has none.
    origin: Option<(usize, FibreId)>,
    end: NodeId,
    working_price: f64,
    /// The position of its unprotected failures.
    exposure: usize,
    /// Its stretch of the open targets: its parent's, until it is explored.
    open: Range<usize>,
}

/// A demand for which a prefix may yet lead to a better column.
#[derive(Clone, Copy, Debug)]
struct OpenTarget {
    /// Its position in the group.
    member: usize,
    /// What the prefix's backup costs.
    backup_price: f64,
}

struct PrefixTree<'a, 'b> {
    pricer: &'b mut Pricer<'a>,
    group: &'b mut [Cheapest],
    network: &'a Network,
    /// By member of the group, and then by node.
    onwards: Vec<&'a [f64]>,
    narrowest: f64,
    prefixes: Vec<Prefix>,
    exposures: Vec<Exposure>,
    open: Vec<OpenTarget>,
    /// The unexplored prefixes, by the least that they add to any target's shortest path, as bits.
    waiting: BinaryHeap<(Reverse<u64>, usize)>,
    /// By node: the last explored prefix that passes it.
    passed_by: Vec<usize>,
    /// The failures that hit the prefix in hand, and those of them that its backup serves.
    hits: Vec<FailureId>,
    served: Vec<FailureId>,
}

impl<'a, 'b> PrefixTree<'a, 'b> {
    fn new(pricer: &'b mut Pricer<'a>, group: &'b mut [Cheapest]) -> Self {
        let (network, table, source) =
            (pricer.relaxation.network, pricer.table, pricer.traffic.demand.from());
        Self {
            network,
            onwards: group.iter().map(|cheapest| table.onwards_to(cheapest.target)).collect(),
            narrowest: pricer.backups.lighting.narrowest(),
            prefixes: vec![Prefix {
                origin: None,
                end: source,
                working_price: 0.0,
                exposure: 0,
                open: 0..group.len(),
            }],
            exposures: vec![Exposure::default()],
            open: (0..group.len()).map(|member| OpenTarget { member, backup_price: 0.0 }).collect(),
            waiting: BinaryHeap::from([(Reverse(0), 0)]),
            passed_by: vec![usize::MAX; network.node_count()],
            hits: Vec::new(),
            served: Vec::new(),
            pricer,
            group,
        }
    }

    fn explore(mut self, most_prefixes: u64, budget: &Budget) {
        for explored in 0..most_prefixes {
            if explored % 64 == 0 && budget.is_spent() {
                break;
            }
            let Some((_, position)) = self.waiting.pop() else { break };
            let working = self.retrace(position);
            if self.price_backups(position, &working) {
                self.extend(position, working);
            }
        }
        for cheapest in self.group.iter_mut() {
            cheapest.least = cheapest.best;
        }
        for &(_, position) in &self.waiting {
            let prefix = &self.prefixes[position];
            for &target in &self.open[prefix.open.clone()] {
                let bound = self.bound(prefix, target);
                let least = &mut self.group[target.member].least;
                *least = least.min(bound);
            }
        }
    }

    /// No column to the target that starts with the prefix is cheaper.
    #[inline]
    fn bound(&self, prefix: &Prefix, target: OpenTarget) -> f64 {
        prefix.working_price
            + target.backup_price
            + self.narrowest * self.onwards[target.member][prefix.end.index()]
    }

    #[inline]
    fn could_improve(&self, prefix: &Prefix, target: OpenTarget) -> bool {
        self.group[target.member].is_beaten_by(self.bound(prefix, target))
    }

    /// The route of a prefix. Its nodes are marked as passed.
    fn retrace(&mut self, position: usize) -> Route {
        let (mut backwards, mut prefix) = (Route::new(), &self.prefixes[position]);
        self.passed_by[prefix.end.index()] = position;
        while let Some((parent, fibre)) = prefix.origin {
            backwards.push(fibre.reversed());
            prefix = &self.prefixes[parent];
            self.passed_by[prefix.end.index()] = position;
        }
        backwards.reversed()
    }

    /// Gives a prefix its own open targets, and keeps the columns that end with it. Returns whether any target
    /// stays open.
    fn price_backups(&mut self, position: usize, working: &Route) -> bool {
        let prefix = self.prefixes[position].clone();
        let (start, mut limit) = (self.open.len(), 0.0_f64);
        for inherited in prefix.open.clone() {
            let target = self.open[inherited];
            if self.could_improve(&prefix, target) {
                let without_backup = self.bound(&prefix, OpenTarget { backup_price: 0.0, ..target });
                limit = limit.max(self.group[target.member].best - without_backup);
                self.open.push(target);
            }
        }
        if self.open.len() == start {
            return false;
        }
        self.network.failures_hitting(working, &mut self.hits);
        self.exposures[prefix.exposure].leave(&self.hits, &mut self.served);
        let targets = self.open[start..].iter().map(|target| self.group[target.member].target);
        self.pricer.backups.find(&self.served, targets, limit);

        let mut end = start;
        for candidate in start..self.open.len() {
            let member = self.open[candidate].member;
            let node = self.group[member].target;
            let target = OpenTarget { member, backup_price: self.pricer.backups.price_to(node) };
            if !self.could_improve(&prefix, target) {
                continue;
            }
            if node == prefix.end {
                self.group[member].best = self.bound(&prefix, target);
                let path = self.pricer.light(working);
                self.group[member].column =
                    path.and_then(|(_, path)| self.pricer.backups.column(&path, node));
            } else {
                self.open[end] = target;
                end += 1;
            }
        }
        self.open.truncate(end);
        self.prefixes[position].open = start..end;
        end > start
    }

    /// Queues the prefixes that are one fibre longer than the one in hand.
    fn extend(&mut self, position: usize, mut route: Route) {
        let parent = self.prefixes[position].clone();
        for hop in self.network.hops_from(parent.end) {
            if self.passed_by[hop.to.index()] == position {
                continue;
            }
            let working_price = if self.pricer.backups.lighting.shapes.is_none() {
                parent.working_price + self.pricer.working_prices[hop.fibre.index()]
            } else {
                route.push(hop.fibre);
                let lit = self.pricer.light(&route);
                route.pop();
                lit.map_or(f64::INFINITY, |(price, _)| price)
            };
            let child =
                Prefix { origin: Some((position, hop.fibre)), end: hop.to, working_price, ..parent.clone() };
            let Some(excess) = self.least_excess(&child) else { continue };
            self.queue(child.clone(), excess);
            // These come later, and so are explored first.
            for exposure in self.wider_exposures(&parent, hop) {
                self.exposures.push(exposure);
                self.queue(Prefix { exposure: self.exposures.len() - 1, ..child.clone() }, excess);
            }
        }
    }

    /// The least that a prefix adds to the shortest path of a target for which it could improve.
    fn least_excess(&self, prefix: &Prefix) -> Option<f64> {
        let source = self.prefixes[0].end.index();
        let open =
            self.open[prefix.open.clone()].iter().filter(|&&target| self.could_improve(prefix, target));
        open.map(|&target| self.bound(prefix, target) - self.narrowest * self.onwards[target.member][source])
            .reduce(f64::min)
    }

    fn queue(&mut self, prefix: Prefix, excess: f64) {
        self.waiting.push((Reverse(excess.max(0.0).to_bits()), self.prefixes.len()));
        self.prefixes.push(prefix);
    }

    /// The ways to leave failures unprotected that a hop adds to the prefix in hand.
    fn wider_exposures(&self, parent: &Prefix, hop: &Hop) -> Vec<Exposure> {
        let (network, traffic) = (self.network, self.pricer.traffic);
        if traffic.is_fully_protected() {
            return Vec::new();
        }
        let ends = [traffic.demand.from(), hop.to].map(|node| network.failure_id(Failure::Node(node)));
        let mut added = network.failures_on(hop.fibre.link()).to_vec();
        added.retain(|failure| !ends.contains(&Some(*failure)) && self.hits.binary_search(failure).is_err());
        self.exposures[parent.exposure].widenings(
            network,
            &added,
            traffic.allowed_exposure,
            EXPOSURES_OF_A_LINK,
        )
    }
}
