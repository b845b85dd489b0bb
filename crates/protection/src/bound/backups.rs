//! The cheapest backup that serves some failures.
//!
//! A shared backup that serves the failures `F` pays `Σ p(e, f)` over `f` in `F` on each span `e`. A dedicated
//! one pays the span's whole price. Neither may take a link that `F` cuts. Where each failure has a backup of
//! its own, each is found alone and their prices add up.

use std::collections::HashMap;

use lightpath_model::{FailureId, Hop, NodeId, Route};

use super::column::Column;
use super::paths::{PriceTree, route_price};
use super::relaxation::{Backups, Relaxation};
use super::table::PriceTable;

/// A column, with its price for a whole wavelength.
#[derive(Clone, Debug)]
pub(super) struct PricedColumn {
    pub(super) column: Column,
    pub(super) price: f64,
}

/// Finds the backups from one source.
pub(super) struct BackupFinder<'a> {
    relaxation: &'a Relaxation<'a>,
    table: &'a PriceTable,
    source: NodeId,
    /// The failures of the last call of `find`.
    served: Vec<FailureId>,
    /// By fibre.
    prices: Vec<f64>,
    tree: PriceTree,
    /// By node: whether the search in hand has to reach it.
    is_wanted: Vec<bool>,
    /// Where each failure has a backup of its own.
    own_trees: HashMap<FailureId, PriceTree>,
    /// The shortest-path searches so far.
    pub(super) searches: u64,
}

impl<'a> BackupFinder<'a> {
    pub(super) fn new(relaxation: &'a Relaxation<'a>, table: &'a PriceTable, source: NodeId) -> Self {
        Self {
            relaxation,
            table,
            source,
            served: Vec::new(),
            prices: Vec::new(),
            tree: PriceTree::default(),
            is_wanted: Vec::new(),
            own_trees: HashMap::new(),
            searches: 0,
        }
    }

    /// Works out what serving these failures costs as far as each of the targets, or that it is `limit` or more.
    pub(super) fn find(&mut self, served: &[FailureId], targets: impl Iterator<Item = NodeId>, limit: f64) {
        self.served.clear();
        self.served.extend(served);
        self.searches += 1;
        if self.relaxation.backups == Backups::PerFailure {
            for &failure in served {
                self.grow_own_tree(failure);
            }
        } else if !served.is_empty() {
            self.set_prices(served);
            self.grow_tree(targets, limit);
        }
    }

    /// The price of the backups to one of the targets, as last found.
    #[inline]
    pub(super) fn price_to(&self, target: NodeId) -> f64 {
        if self.relaxation.backups == Backups::PerFailure || self.served.is_empty() {
            self.served.iter().map(|failure| self.own_trees[failure].distances()[target.index()]).sum()
        } else {
            self.tree.distances()[target.index()]
        }
    }

    /// A working route with the backups that were last found, unless they cost their limit.
    pub(super) fn column(&self, working: &Route, target: NodeId) -> Option<Column> {
        let (relaxation, network) = (self.relaxation, self.relaxation.network);
        let routes: Vec<Route> = if relaxation.backups == Backups::PerFailure || self.served.is_empty() {
            let own_route = |failure| self.own_trees[failure].route(network, target);
            self.served.iter().map(own_route).collect::<Option<_>>()?
        } else {
            vec![self.tree.route(network, target)?]
        };
        Some(Column::new(relaxation, working, self.served.iter().copied().zip(routes.iter().cycle())))
    }

    /// A working route with its cheapest backups among fixed `routes`. The price is that of the backups.
    pub(super) fn among(&mut self, working: &Route, served: &[FailureId], routes: &[Route]) -> PricedColumn {
        self.searches += 1;
        let failures_each =
            if self.relaxation.backups == Backups::PerFailure { 1 } else { served.len().max(1) };
        let (mut price, mut backups) = (0.0, Vec::new());
        for failures in served.chunks(failures_each) {
            self.set_prices(failures);
            let priced = routes.iter().map(|route| (route_price(route, &self.prices), route));
            if let Some((least, backup)) = priced.min_by(|a, b| a.0.total_cmp(&b.0)) {
                price += least;
                backups.extend(failures.iter().map(|&failure| (failure, backup)));
            }
        }
        PricedColumn { column: Column::new(self.relaxation, working, backups), price }
    }

    fn set_prices(&mut self, served: &[FailureId]) {
        if self.relaxation.shares() {
            self.prices.clear();
            self.prices.resize(self.table.working.len(), 0.0);
        } else {
            self.prices.clone_from(&self.table.working);
        }
        for &failure in served {
            for entry in &self.table.by_failure[failure.index()] {
                self.prices[entry.fibre.index()] += entry.price;
            }
            for fibre in self.relaxation.network.links_cut_by(failure).iter().flat_map(|link| link.fibres()) {
                self.prices[fibre.index()] = f64::INFINITY;
            }
        }
    }

    fn grow_tree(&mut self, targets: impl Iterator<Item = NodeId>, limit: f64) {
        let network = self.relaxation.network;
        self.is_wanted.clear();
        self.is_wanted.resize(network.node_count(), false);
        let mut missing = 0;
        for target in targets {
            missing += usize::from(!self.is_wanted[target.index()]);
            self.is_wanted[target.index()] = true;
        }
        let is_last = |node: NodeId| {
            missing -= usize::from(self.is_wanted[node.index()]);
            missing == 0
        };
        let price = |_, hop: &Hop| self.prices[hop.fibre.index()];
        self.tree.grow_until(network, self.source, limit, price, is_last);
    }

    fn grow_own_tree(&mut self, failure: FailureId) {
        if !self.own_trees.contains_key(&failure) {
            self.set_prices(&[failure]);
            let mut tree = PriceTree::default();
            tree.grow(self.relaxation.network, self.source, &self.prices, f64::INFINITY);
            self.own_trees.insert(failure, tree);
            self.searches += 1;
        }
    }
}
