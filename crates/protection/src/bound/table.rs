//! The prices of one moment, by fibre and then by site. The proof rests on their adding up, so they are made to here.

use lightpath_model::{FailureId, Hop, NodeId};
use rayon::prelude::*;

use super::column::Column;
use super::paths::PriceTree;
use super::prices::DualPrices;
use super::relaxation::Relaxation;

/// A failure with less than this share of a resource's price gives it to the others.
const NEGLIGIBLE: f32 = 1e-5;
/// So do all but this many, which keeps the searches quick.
const MOST_FAILURES: usize = 32;

/// One `p(e, f)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) position: u32,
    pub(super) failure: FailureId,
    pub(super) price: f64,
}

#[derive(Clone, Debug)]
pub(super) struct PriceTable {
    /// For a wavelength that is always on.
    pub(super) working: Vec<f64>,
    /// For a working path of any rate, spread over the slots of the widest, so that none pays too much.
    penalties: Vec<f64>,
    /// The penalties that the first working path on each resource does not owe.
    pub(super) refund: f64,
    /// The prices of a shared backup that are not 0, listed twice.
    pub(super) by_position: Vec<Vec<Entry>>,
    pub(super) by_failure: Vec<Vec<Entry>>,
    /// By target of a protected demand: the least that a working route costs from each node to there.
    onwards: Vec<Vec<f64>>,
}

impl PriceTable {
    pub(super) fn new(relaxation: &Relaxation<'_>, prices: &DualPrices<'_>) -> Self {
        let network = relaxation.network;
        let positions = network.fibre_count() + relaxation.sites();
        let by_position = |value: &dyn Fn(usize) -> f64| -> Vec<f64> {
            (0..positions).map(|position| relaxation.resource_at(position).map_or(0.0, value)).collect()
        };
        let by_resource = prices.resource_prices();
        let mut table = Self {
            working: by_position(&|resource| by_resource[resource]),
            penalties: by_position(&|resource| prices.penalty(resource) / relaxation.widest),
            refund: (0..relaxation.resources()).map(|resource| prices.penalty(resource)).sum(),
            by_position: vec![Vec::new(); positions],
            by_failure: vec![Vec::new(); network.failure_count()],
            onwards: Vec::new(),
        };
        if relaxation.shares() {
            table.by_position.par_iter_mut().enumerate().for_each(|(position, entries)| {
                if let Some(resource) = relaxation.resource_at(position) {
                    *entries = split(position as u32, table.working[position], prices.weights.of(resource));
                }
            });
            for &entry in table.by_position.iter().flatten() {
                table.by_failure[entry.failure.index()].push(entry);
            }
        }
        table.onwards = table.distances_to_targets(relaxation);
        table
    }

    /// What a working path of this rate pays on each fibre, for each wavelength that it carries.
    pub(super) fn working_prices(&self, rate: f64) -> Vec<f64> {
        self.working.iter().zip(&self.penalties).map(|(price, penalty)| price + penalty / rate).collect()
    }

    /// What a column pays for each wavelength that it carries, at these prices for its working path.
    pub(super) fn price_of(
        &self,
        relaxation: &Relaxation<'_>,
        column: &Column,
        working_prices: &[f64],
    ) -> f64 {
        let steady = column
            .working
            .iter()
            .map(|usage| usage.amount() * working_prices[relaxation.position_of(usage.resource())]);
        let mut price = steady.sum();
        for (usage, scenarios) in column.spare() {
            let position = relaxation.position_of(usage.resource());
            if !relaxation.shares() {
                price += usage.amount() * self.working[position];
                continue;
            }
            let entries = &self.by_position[position];
            for &scenario in scenarios {
                if let Ok(found) =
                    entries.binary_search_by_key(&(scenario as usize), |entry| entry.failure.index())
                {
                    price += usage.amount() * entries[found].price;
                }
            }
        }
        price
    }

    /// By node: no slot of a working route from there to the target of a protected demand costs less.
    pub(super) fn onwards_to(&self, target: NodeId) -> &[f64] {
        &self.onwards[target.index()]
    }

    fn distances_to_targets(&self, relaxation: &Relaxation<'_>) -> Vec<Vec<f64>> {
        let network = relaxation.network;
        let mut is_target = vec![false; network.node_count()];
        for traffic in relaxation.traffic.iter().filter(|traffic| traffic.is_protected()) {
            is_target[traffic.demand.to().index()] = true;
        }
        // A whole wavelength has the lowest prices.
        let prices = self.working_prices(1.0);
        let backwards = |_, hop: &Hop| prices[hop.fibre.reversed().index()];
        let distances_to = |tree: &mut PriceTree, node: usize| {
            if !is_target[node] {
                return Vec::new();
            }
            tree.grow_until(network, NodeId::new(node), f64::INFINITY, backwards, |_| false);
            tree.distances().to_vec()
        };
        (0..network.node_count()).into_par_iter().map_init(PriceTree::default, distances_to).collect()
    }
}

/// Splits a fibre's price over the failures, in proportion to their weights.
fn split(position: u32, price: f64, weights: &[f32]) -> Vec<Entry> {
    let least = NEGLIGIBLE * weights.iter().sum::<f32>();
    let entry = |(index, &weight): (usize, &f32)| {
        (weight > least).then_some(Entry { position, failure: FailureId::new(index), price: weight.into() })
    };
    let mut entries: Vec<Entry> = weights.iter().enumerate().filter_map(entry).collect();
    if entries.len() > MOST_FAILURES {
        entries.select_nth_unstable_by(MOST_FAILURES, |a, b| b.price.total_cmp(&a.price));
        entries.truncate(MOST_FAILURES);
        entries.shrink_to_fit();
        entries.sort_unstable_by_key(|entry| entry.failure);
    }
    let unit = price / entries.iter().map(|entry| entry.price).sum::<f64>();
    for entry in &mut entries {
        entry.price *= unit;
    }
    entries
}
