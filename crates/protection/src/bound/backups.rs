//! The cheapest backup that serves some failures.
//!
//! A shared backup that serves the failures `F` pays `Σ p(e, f)` over `f` in `F` on each resource `e`. A dedicated
//! one pays the resource's whole price. Neither may take a link that `F` cuts. Where each failure has a backup of
//! its own, each is found alone and their prices add up.

use std::collections::HashMap;

use lightpath_model::{FailureId, Lightpath, NodeId, Route};

use super::column::Column;
use super::relaxation::{Backups, Relaxation, Traffic};
use super::table::PriceTable;
use super::ways::{Lighting, LightpathTree};

/// A column, with its price for a whole wavelength.
#[derive(Clone, Debug)]
pub(super) struct PricedColumn {
    pub(super) column: Column,
    pub(super) price: f64,
}

/// Finds the backups of demands that differ in their targets alone.
pub(super) struct BackupFinder<'a> {
    relaxation: &'a Relaxation<'a>,
    table: &'a PriceTable,
    traffic: &'a Traffic<'a>,
    pub(super) lighting: Lighting<'a>,
    /// The failures of the last call of `find`.
    served: Vec<FailureId>,
    /// By fibre, and then by site.
    prices: Vec<f64>,
    tree: LightpathTree,
    /// By node: whether the search in hand has to reach it.
    is_wanted: Vec<bool>,
    /// Where each failure has a backup of its own.
    own_trees: HashMap<FailureId, LightpathTree>,
    /// The shortest-path searches so far.
    pub(super) searches: u64,
}

impl<'a> BackupFinder<'a> {
    pub(super) fn new(
        relaxation: &'a Relaxation<'a>,
        table: &'a PriceTable,
        traffic: &'a Traffic<'a>,
    ) -> Self {
        Self {
            relaxation,
            table,
            traffic,
            lighting: relaxation.lighting(traffic.demand),
            served: Vec::new(),
            prices: Vec::new(),
            tree: LightpathTree::default(),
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
            self.served.iter().map(|failure| self.own_trees[failure].price_to(&self.lighting, target)).sum()
        } else {
            self.tree.price_to(&self.lighting, target)
        }
    }

    /// A working route with the backups that were last found, unless they cost their limit.
    pub(super) fn column(&self, working: &Lightpath, target: NodeId) -> Option<Column> {
        let paths: Vec<Lightpath> =
            if self.relaxation.backups == Backups::PerFailure || self.served.is_empty() {
                let own_path = |failure| self.own_trees[failure].path_to(&self.lighting, target);
                self.served.iter().map(own_path).collect::<Option<_>>()?
            } else {
                vec![self.tree.path_to(&self.lighting, target)?]
            };
        Some(Column::new(
            self.relaxation,
            self.traffic,
            working,
            self.served.iter().copied().zip(paths.iter().cycle()),
        ))
    }

    /// A working route with its cheapest backups among fixed `routes`. The price is that of the backups.
    pub(super) fn among(
        &mut self,
        working: &Lightpath,
        served: &[FailureId],
        routes: &[Route],
    ) -> PricedColumn {
        self.searches += 1;
        let failures_each =
            if self.relaxation.backups == Backups::PerFailure { 1 } else { served.len().max(1) };
        let (mut price, mut backups) = (0.0, Vec::new());
        for failures in served.chunks(failures_each) {
            self.set_prices(failures);
            let priced = routes.iter().filter_map(|route| self.lighting.light(route, &self.prices));
            let cheapest = priced.min_by(|a, b| a.0.total_cmp(&b.0));
            price += cheapest.as_ref().map_or(f64::INFINITY, |&(least, _)| least);
            backups.extend(cheapest.map(|(_, backup)| (failures, backup)));
        }
        let by_failure = backups
            .iter()
            .flat_map(|(failures, backup)| failures.iter().map(move |&failure| (failure, backup)));
        PricedColumn { column: Column::new(self.relaxation, self.traffic, working, by_failure), price }
    }

    fn set_prices(&mut self, served: &[FailureId]) {
        if self.traffic.shares {
            self.prices.clear();
            self.prices.resize(self.table.working.len(), 0.0);
        } else {
            self.prices.clone_from(&self.table.working);
        }
        for &failure in served {
            for entry in self.table.by_failure[failure.index()].iter().filter(|_| self.traffic.shares) {
                self.prices[entry.position as usize] += entry.price;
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
        self.tree.grow(&self.lighting, self.traffic.demand.from(), &self.prices, limit, is_last);
    }

    fn grow_own_tree(&mut self, failure: FailureId) {
        if !self.own_trees.contains_key(&failure) {
            self.set_prices(&[failure]);
            let mut tree = LightpathTree::default();
            tree.grow(&self.lighting, self.traffic.demand.from(), &self.prices, f64::INFINITY, |_| false);
            self.own_trees.insert(failure, tree);
            self.searches += 1;
        }
    }
}
