//! What is left of an instance once wavelengths are forgotten and connections may split.

use lightpath_model::{Demand, FibreId, Instance, Network, Objective, Plan, Protection};

/// The share of a value that rounding errors in its sum may have added.
const ROUNDING: f64 = 1e-10;
/// The most entries that a table by span and failure, or by node and node, may have.
const LARGEST_TABLE: usize = 4 << 20;

/// The backups that the bounded plans give to a fully protected connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Backups {
    None,
    Dedicated,
    Shared,
    /// One for each failure. A dedicated plan of this kind is also a valid shared one.
    PerFailure,
}

impl Backups {
    /// The kind that covers plans of this protection, and `example` too.
    pub(super) fn of(protection: Protection, best_effort: bool, example: Option<&Plan>) -> Self {
        let mut connections = example.map_or(&[][..], Plan::connections).iter();
        match protection {
            _ if best_effort || example.is_some_and(Plan::is_best_effort) => Self::None,
            Protection::Dedicated | Protection::Shared if connections.any(|c| c.backups().len() > 1) => {
                Self::PerFailure
            }
            Protection::Dedicated => Self::Dedicated,
            Protection::Shared => Self::Shared,
            _ => Self::None,
        }
    }
}

/// The served connections of one demand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Traffic<'a> {
    pub(super) demand: &'a Demand,
    pub(super) count: f64,
    /// The share of a wavelength that each takes.
    pub(super) rate: f64,
    /// Whether each must survive every failure. The others count with their working path alone.
    pub(super) protected: bool,
}

/// A *span* is a fibre, or a whole link where connections are bidirectional. It needs as many channels as
/// its working load plus its largest backup load under any *scenario*: a failure, where backups share.
#[derive(Clone, Debug)]
pub(super) struct Relaxation<'a> {
    pub(super) network: &'a Network,
    pub(super) objective: Objective,
    pub(super) backups: Backups,
    pub(super) traffic: Vec<Traffic<'a>>,
    least_failure_weight: f64,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        served: &[u32],
        objective: Objective,
        backups: Backups,
    ) -> Self {
        let network = instance.network();
        let weights = network.failure_ids().map(|failure| network.failure_weight(failure));
        let least_failure_weight = weights.fold(f64::INFINITY, f64::min);
        let empty = Self { network, objective, backups, traffic: Vec::new(), least_failure_weight };
        let traffic = instance.demands().iter().zip(served).filter(|&(_, &count)| count > 0);
        let traffic = traffic.map(|(demand, &count)| Traffic {
            demand,
            count: count.into(),
            rate: f64::from(demand.rate_in(network)) / f64::from(network.wavelength_capacity()),
            protected: empty.protects(demand),
        });
        Self { traffic: traffic.collect(), ..empty }
    }

    /// Whether the demand's `mcfp` is too small to leave even one failure unprotected.
    pub(super) fn protects(&self, demand: &Demand) -> bool {
        let allowed = self.network.allowed_exposure(demand.mcfp()) * (1.0 + 1e-8);
        self.backups != Backups::None && allowed < self.least_failure_weight
    }

    /// The same traffic, counted with its working paths alone.
    pub(super) fn unprotected(&self) -> Self {
        let traffic = self.traffic.iter().map(|&traffic| Traffic { protected: false, ..traffic }).collect();
        Self { backups: Backups::None, traffic, ..*self }
    }

    /// Whether there are backups to price, and the tables for that are of a sensible size.
    pub(super) fn can_price_backups(&self) -> bool {
        self.traffic.iter().any(|traffic| traffic.protected) && self.table_size() <= LARGEST_TABLE
    }

    /// The entries of the largest table that pricing backups needs. A demand's columns count as 16.
    pub(super) fn table_size(&self) -> usize {
        let network = self.network;
        let by_failure = self.spans().saturating_mul(network.failure_count());
        by_failure.max(network.node_count().saturating_pow(2)).max(16 * self.traffic.len())
    }

    pub(super) fn spans(&self) -> usize {
        self.network.fibre_count() / self.network.directions()
    }

    #[inline]
    pub(super) fn span(&self, fibre: FibreId) -> usize {
        fibre.index() >> usize::from(self.network.is_bidirectional())
    }

    /// What lighting one wavelength on a span costs.
    pub(super) fn span_cost(&self, span: usize) -> f64 {
        let directions = self.network.directions();
        self.network.links()[span * directions / 2].cost() * directions as f64
    }

    pub(super) fn shares(&self) -> bool {
        matches!(self.backups, Backups::Shared | Backups::PerFailure)
    }

    pub(super) fn scenarios(&self) -> usize {
        if self.shares() { self.network.failure_count() } else { 1 }
    }

    pub(super) fn counts_wavelengths(&self) -> bool {
        self.objective == Objective::Wavelengths
    }

    /// What each working path on a span beyond the first costs.
    pub(super) fn sharing_weight(&self) -> f64 {
        match self.objective {
            Objective::Mlps { weight } => weight * self.network.directions() as f64,
            _ => 0.0,
        }
    }

    /// The least value that a plan can have at or above a computed one.
    pub(super) fn round_up(&self, value: f64) -> f64 {
        let value = if value.is_finite() { value.max(0.0) } else { 0.0 };
        self.step().map_or(value, |step| (value * (1.0 - ROUNDING) / step).ceil() * step)
    }

    /// A number of which every plan's value is a whole multiple.
    fn step(&self) -> Option<f64> {
        if self.counts_wavelengths() {
            return Some(1.0);
        }
        let unit = self.network.weight_unit() * self.network.directions() as f64;
        let divides = |step: f64, value: f64| ((value / step).round() * step - value).abs() <= 1e-13 * value;
        let mut steps = (1..=100).map(|parts| unit / f64::from(parts));
        steps.find(|&step| self.network.has_exact_weights() && divides(step, self.sharing_weight()))
    }
}

/// Whether a bound has reached a value, up to rounding errors.
pub(crate) fn meets(bound: f64, value: f64) -> bool {
    bound >= value * (1.0 - ROUNDING)
}
