//! The prices of one moment, by fibre. The proof rests on their adding up, so they are made to here.

use lightpath_model::{FailureId, FibreId, Hop, NodeId};
use rayon::prelude::*;

use super::column::Column;
use super::paths::PriceTree;
use super::prices::DualPrices;
use super::relaxation::Relaxation;

/// A failure with less than this share of a span's price gives it to the others.
const NEGLIGIBLE: f32 = 1e-5;
/// So do all but this many, which keeps the searches quick.
const MOST_FAILURES: usize = 32;

/// One `p(e, f)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) fibre: FibreId,
    pub(super) failure: FailureId,
    pub(super) price: f64,
}

#[derive(Clone, Debug)]
pub(super) struct PriceTable {
    /// For a wavelength that is always on.
    pub(super) working: Vec<f64>,
    /// For a working path of any rate.
    penalties: Vec<f64>,
    /// The penalties that the first working path on each span does not owe.
    pub(super) refund: f64,
    /// The prices of a shared backup that are not 0, listed twice.
    pub(super) by_fibre: Vec<Vec<Entry>>,
    pub(super) by_failure: Vec<Vec<Entry>>,
    /// By target of a protected demand: the least that a working route costs from each node to there.
    onwards: Vec<Vec<f64>>,
}

impl PriceTable {
    pub(super) fn new(relaxation: &Relaxation<'_>, prices: &DualPrices<'_>) -> Self {
        let network = relaxation.network;
        let fibres = || (0..network.fibre_count()).map(FibreId::new);
        let by_span = prices.span_prices();
        let mut table = Self {
            working: fibres().map(|fibre| by_span[relaxation.span(fibre)]).collect(),
            penalties: fibres().map(|fibre| prices.penalty(relaxation.span(fibre))).collect(),
            refund: (0..relaxation.spans()).map(|span| prices.penalty(span)).sum(),
            by_fibre: vec![Vec::new(); network.fibre_count()],
            by_failure: vec![Vec::new(); network.failure_count()],
            onwards: Vec::new(),
        };
        if relaxation.shares() {
            table.by_fibre.par_iter_mut().enumerate().for_each(|(index, entries)| {
                let fibre = FibreId::new(index);
                *entries = split(fibre, table.working[index], prices.weights.of(relaxation.span(fibre)));
            });
            for &entry in table.by_fibre.iter().flatten() {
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

    /// What the backups of a column pay for each wavelength that they carry.
    pub(super) fn spare_price(&self, relaxation: &Relaxation<'_>, column: &Column) -> f64 {
        let mut price = 0.0;
        for (span, scenarios) in column.spare() {
            let fibre = relaxation.fibre(span).index();
            if !relaxation.shares() {
                price += self.working[fibre];
                continue;
            }
            let entries = &self.by_fibre[fibre];
            for &scenario in scenarios {
                if let Ok(found) =
                    entries.binary_search_by_key(&(scenario as usize), |entry| entry.failure.index())
                {
                    price += entries[found].price;
                }
            }
        }
        price
    }

    /// By node: no working route from there to the target of a protected demand costs less.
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
fn split(fibre: FibreId, price: f64, weights: &[f32]) -> Vec<Entry> {
    let least = NEGLIGIBLE * weights.iter().sum::<f32>();
    let entry = |(index, &weight): (usize, &f32)| {
        (weight > least).then_some(Entry { fibre, failure: FailureId::new(index), price: weight.into() })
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
