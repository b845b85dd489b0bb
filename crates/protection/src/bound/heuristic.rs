//! Cheap columns without a proof, for networks on which exact pricing is too slow for every round.
//!
//! The best backup of a given working route is a shortest path, and so is the best working route for a given
//! backup. The heuristic takes these in turn, from the demand's best column or from a random short route.

use lightpath_model::{Failure, FailureId, FibreId, Hop, NodeId, Random, Route};

use super::column::Column;
use super::exposure::Exposure;
use super::paths::PriceTree;
use super::pricing::{Cheapest, Pricer};

/// How much dearer a fibre may seem in a random route, as a share of its price.
const NOISE: f64 = 1.0;

pub(super) struct ColumnHeuristic<'a, 'b> {
    pricer: &'b mut Pricer<'a>,
    random: Random,
    tree: PriceTree,
    /// By failure: what it pays on the backup in hand.
    charges: Vec<f64>,
    hits: Vec<FailureId>,
    served: Vec<FailureId>,
}

impl<'a, 'b> ColumnHeuristic<'a, 'b> {
    pub(super) fn new(pricer: &'b mut Pricer<'a>, random: Random) -> Self {
        Self {
            pricer,
            random,
            tree: PriceTree::default(),
            charges: Vec::new(),
            hits: Vec::new(),
            served: Vec::new(),
        }
    }

    /// Looks for a better column.
    pub(super) fn improve(&mut self, cheapest: &mut Cheapest) {
        let start = match &cheapest.known {
            Some(known) if self.random.chance(0.5) => Some(known.route.clone()),
            _ => self.random_route(cheapest.target),
        };
        let Some(first) = start else { return };
        let Some(column) = self.complete(&first, &Exposure::default(), cheapest) else { return };
        self.charge_failures(&column);
        if !self.pricer.traffic.is_fully_protected() {
            let exposure = self.dearest_failures(&first);
            self.complete(&first, &exposure, cheapest);
        }
        if let Some(second) = self.best_working_route(cheapest.target).filter(|second| *second != first) {
            let exposure = self.dearest_failures(&second);
            self.complete(&second, &exposure, cheapest);
        }
    }

    /// The working route with its cheapest backups, which is kept if it is the best so far.
    fn complete(&mut self, working: &Route, exposure: &Exposure, cheapest: &mut Cheapest) -> Option<Column> {
        let (working_price, path) = self.pricer.light(working)?;
        let Pricer { relaxation, backups, .. } = self.pricer;
        relaxation.network.failures_hitting(working, &mut self.hits);
        exposure.leave(&self.hits, &mut self.served);
        backups.find(&self.served, [cheapest.target].into_iter(), f64::INFINITY);
        let column = backups.column(&path, cheapest.target)?;
        let price = working_price + backups.price_to(cheapest.target);
        if cheapest.is_beaten_by(price) {
            (cheapest.best, cheapest.column) = (price, Some(column.clone()));
        }
        Some(column)
    }

    /// Works out what each failure would pay on a column's backup. One that cuts it cannot be served.
    fn charge_failures(&mut self, column: &Column) {
        let Pricer { relaxation, table, traffic, .. } = *self.pricer;
        let network = relaxation.network;
        self.charges.clear();
        self.charges.resize(network.failure_count(), 0.0);
        for position in column.spare().map(|(usage, _)| relaxation.position_of(usage.resource())) {
            for entry in &table.by_position[position] {
                self.charges[entry.failure.index()] += entry.price;
            }
            for failure in network.failures_on(FibreId::new(position).link()) {
                self.charges[failure.index()] = f64::INFINITY;
            }
        }
        for end in [traffic.demand.from(), traffic.demand.to()] {
            if let Some(own) = network.failure_id(Failure::Node(end)) {
                self.charges[own.index()] = 0.0;
            }
        }
    }

    /// The failures on a route that are charged the most, as far as they may stay unprotected.
    fn dearest_failures(&mut self, working: &Route) -> Exposure {
        let (network, traffic) = (self.pricer.relaxation.network, self.pricer.traffic);
        let mut exposure = Exposure::default();
        if !traffic.is_fully_protected() {
            network.failures_hitting(working, &mut self.hits);
            self.hits.sort_by(|a, b| self.charges[b.index()].total_cmp(&self.charges[a.index()]));
            for &failure in &self.hits {
                exposure = exposure.with(network, failure, traffic.allowed_exposure).unwrap_or(exposure);
            }
        }
        exposure
    }

    fn random_route(&mut self, target: NodeId) -> Option<Route> {
        let random = &mut self.random;
        cheapest_route(self.pricer, &mut self.tree, target, |_, price| price * NOISE * random.unit())
    }

    /// A failure on several of its links is charged on each, which is near enough.
    fn best_working_route(&mut self, target: NodeId) -> Option<Route> {
        let (network, charges) = (self.pricer.relaxation.network, &self.charges);
        let charge =
            |fibre: FibreId, _| network.failures_on(fibre.link()).iter().map(|f| charges[f.index()]).sum();
        cheapest_route(self.pricer, &mut self.tree, target, charge)
    }
}

/// The cheapest working route if each fibre costs `extra` on top of its price, by A*.
fn cheapest_route(
    pricer: &mut Pricer<'_>,
    tree: &mut PriceTree,
    target: NodeId,
    mut extra: impl FnMut(FibreId, f64) -> f64,
) -> Option<Route> {
    let (network, onwards) = (pricer.relaxation.network, pricer.table.onwards_to(target));
    let reduced = |from: NodeId, hop: &Hop| {
        let price = pricer.working_prices[hop.fibre.index()];
        (price + onwards[hop.to.index()] - onwards[from.index()]).max(0.0) + extra(hop.fibre, price)
    };
    tree.grow_until(network, pricer.traffic.demand.from(), f64::INFINITY, reduced, |node| node == target);
    pricer.backups.searches += 1;
    tree.route(network, target)
}
