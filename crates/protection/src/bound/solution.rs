//! A fractional solution on the columns that are known, and the prices that its loads give.

use lightpath_model::Plan;

use super::column::Column;
use super::effort::Effort;
use super::known::KnownColumns;
use super::prices::DualPrices;
use super::relaxation::Relaxation;

pub(super) struct Solution<'a> {
    relaxation: &'a Relaxation<'a>,
    pub(super) prices: DualPrices<'a>,
    /// By position of the traffic.
    known: Vec<KnownColumns>,
}

impl<'a> Solution<'a> {
    /// Each demand on the column of its first connection in `plan`, or on none yet.
    pub(super) fn new(relaxation: &'a Relaxation<'a>, plan: Option<&Plan>) -> Self {
        let known = vec![KnownColumns::default(); relaxation.traffic.len()];
        let mut solution = Self { relaxation, prices: DualPrices::new(relaxation), known };
        // The traffic lists the served demands in the order of their ids.
        let mut connections: Vec<_> = plan.map_or(&[][..], Plan::connections).iter().collect();
        connections.sort_by_key(|connection| connection.demand());
        connections.dedup_by_key(|connection| connection.demand());
        for (index, (connection, traffic)) in connections.into_iter().zip(&relaxation.traffic).enumerate() {
            solution.renew(index, Some(Column::of(relaxation, traffic, connection)));
        }
        solution
    }

    /// The objective's value, once every demand has a column. No prices prove more.
    pub(super) fn value(&self) -> f64 {
        if self.known.iter().any(KnownColumns::is_empty) {
            f64::MAX
        } else {
            self.prices.loads.value(self.relaxation)
        }
    }

    pub(super) fn cheapest(&self, index: usize) -> Option<&Column> {
        self.known[index].cheapest(&self.relaxation.traffic[index], &self.prices)
    }

    /// Drops a demand's idle columns, and adds the new one if there is one.
    pub(super) fn renew(&mut self, index: usize, new: Option<Column>) {
        self.known[index].drop_idle();
        if let Some(column) = new {
            self.known[index].offer(column, &self.relaxation.traffic[index], &mut self.prices);
        }
    }

    /// Moves each demand's connections towards its cheapest column, so many times. Returns the work done.
    pub(super) fn sweep(&mut self, sweeps: u64, stride: f64, effort: &Effort) -> u64 {
        if self.known.iter().all(KnownColumns::is_empty) {
            return 0;
        }
        let work_each =
            (self.known.iter().map(KnownColumns::size).sum::<usize>() + self.relaxation.cells()) as u64;
        let mut work = 0;
        self.prices.calibrate();
        self.prices.update(stride);
        for _ in 0..sweeps {
            if effort.budget.is_spent() || !effort.has_room_for(work) {
                break;
            }
            for (known, traffic) in self.known.iter_mut().zip(&self.relaxation.traffic) {
                known.balance(traffic, &mut self.prices);
            }
            self.prices.update(stride);
            work += work_each;
        }
        work
    }
}
