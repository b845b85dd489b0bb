//! The columns known for each demand, and how its connections are spread over them.

use smallvec::SmallVec;

use super::column::Column;
use super::prices::DualPrices;
use super::relaxation::Traffic;

/// Pricing rounds after which a column that carries nothing is dropped.
const IDLE_ROUNDS: u8 = 2;

#[derive(Clone, Debug)]
struct Entry {
    column: Column,
    connections: f64,
    idle_rounds: u8,
}

/// The columns of one demand.
#[derive(Clone, Debug, Default)]
pub(super) struct KnownColumns(Vec<Entry>);

impl KnownColumns {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The steps that pricing it takes.
    pub(super) fn size(&self) -> usize {
        self.0.iter().map(|entry| entry.column.size()).sum()
    }

    /// Adds a column. The first one takes all connections.
    pub(super) fn offer(&mut self, column: Column, traffic: &Traffic<'_>, prices: &mut DualPrices<'_>) {
        if self.is_empty() {
            prices.loads.add(&column, traffic.count, traffic.rate);
            self.0.push(Entry { column, connections: traffic.count, idle_rounds: 0 });
        } else if self.0.iter().all(|entry| entry.column != column) {
            self.0.push(Entry { column, connections: 0.0, idle_rounds: 0 });
        }
    }

    pub(super) fn drop_idle(&mut self) {
        self.0.retain_mut(|entry| {
            entry.idle_rounds = if entry.connections > 0.0 { 0 } else { entry.idle_rounds + 1 };
            entry.idle_rounds < IDLE_ROUNDS
        });
    }

    pub(super) fn cheapest(&self, traffic: &Traffic<'_>, prices: &DualPrices<'_>) -> Option<&Column> {
        let priced = self.0.iter().map(|entry| (prices.of(&entry.column, traffic.rate), &entry.column));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, column)| column)
    }

    /// Moves connections from the dearest column in use to the cheapest.
    pub(super) fn balance(&mut self, traffic: &Traffic<'_>, prices: &mut DualPrices<'_>) {
        if self.0.len() < 2 {
            return;
        }
        let priced: SmallVec<[f64; 16]> =
            self.0.iter().map(|entry| prices.of(&entry.column, traffic.rate)).collect();
        let cheapest = (0..priced.len()).min_by(|&a, &b| priced[a].total_cmp(&priced[b])).unwrap_or(0);
        let gain = |index: usize| priced[index] - priced[cheapest];
        let worth = |index: usize| gain(index) * self.0[index].connections.sqrt();
        let dearest = (0..priced.len()).max_by(|&a, &b| worth(a).total_cmp(&worth(b))).unwrap_or(0);
        if worth(dearest) > 0.0 {
            let (from, to) = (&self.0[dearest], &self.0[cheapest]);
            let moved = prices.shift(&from.column, &to.column, traffic.rate, gain(dearest), from.connections);
            self.0[dearest].connections -= moved;
            self.0[cheapest].connections += moved;
        }
    }
}
