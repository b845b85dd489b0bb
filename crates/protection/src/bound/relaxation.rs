//! What is left of an instance once wavelengths are forgotten and connections may split.

use lightpath_model::{Demand, FibreId, Instance, Network, Objective, Plan, Protection};

use super::rounding::Rounding;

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
    /// The failure weight that each may leave unprotected: 0 if no failure is so light, and infinite if only
    /// its working path counts.
    pub(super) allowed_exposure: f64,
}

impl Traffic<'_> {
    /// Whether its backups count.
    pub(super) fn is_protected(&self) -> bool {
        self.allowed_exposure.is_finite()
    }

    /// Whether it must survive every failure.
    pub(super) fn is_fully_protected(&self) -> bool {
        self.allowed_exposure == 0.0
    }
}

/// The data of the [program](super). Its costs are [scaled](Rounding::scale).
#[derive(Clone, Debug)]
pub(super) struct Relaxation<'a> {
    pub(super) network: &'a Network,
    pub(super) objective: Objective,
    pub(super) backups: Backups,
    pub(super) traffic: Vec<Traffic<'a>>,
    pub(super) rounding: Rounding,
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
        let rounding = Rounding::new(network, objective);
        let empty = Self { network, objective, backups, traffic: Vec::new(), rounding, least_failure_weight };
        let traffic = instance.demands().iter().zip(served).filter(|&(_, &count)| count > 0);
        let traffic = traffic.map(|(demand, &count)| Traffic {
            demand,
            count: count.into(),
            rate: f64::from(demand.rate_in(network)) / f64::from(network.wavelength_capacity()),
            allowed_exposure: empty.allowed_exposure(demand),
        });
        Self { traffic: traffic.collect(), ..empty }
    }

    /// See [`Traffic::allowed_exposure`].
    pub(super) fn allowed_exposure(&self, demand: &Demand) -> f64 {
        // A little more than the verifier lets pass.
        let allowed = self.network.allowed_exposure(demand.mcfp()) * (1.0 + 1e-8);
        if self.backups == Backups::None || allowed >= self.network.total_failure_weight() {
            f64::INFINITY
        } else if allowed < self.least_failure_weight {
            0.0
        } else {
            allowed
        }
    }

    /// The same traffic, counted with its working paths alone.
    pub(super) fn unprotected(&self) -> Self {
        let traffic = self
            .traffic
            .iter()
            .map(|&traffic| Traffic { allowed_exposure: f64::INFINITY, ..traffic })
            .collect();
        Self { backups: Backups::None, traffic, ..*self }
    }

    /// Whether there are backups to price, and the tables for that are of a sensible size.
    pub(super) fn can_price_backups(&self) -> bool {
        self.traffic.iter().any(Traffic::is_protected) && self.table_size() <= LARGEST_TABLE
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

    /// The first fibre of a span.
    #[inline]
    pub(super) fn fibre(&self, span: usize) -> FibreId {
        FibreId::new(span * self.network.directions())
    }

    /// What lighting one wavelength on a span costs.
    pub(super) fn span_cost(&self, span: usize) -> f64 {
        let directions = self.network.directions();
        self.network.links()[span * directions / 2].cost() * directions as f64 * self.rounding.scale
    }

    pub(super) fn shares(&self) -> bool {
        matches!(self.backups, Backups::Shared | Backups::PerFailure)
    }

    /// The failures that the prices tell apart.
    pub(super) fn scenarios(&self) -> usize {
        if self.shares() { self.network.failure_count() } else { 1 }
    }

    pub(super) fn counts_wavelengths(&self) -> bool {
        self.objective == Objective::Wavelengths
    }

    /// What each working path on a span beyond the first costs.
    pub(super) fn sharing_weight(&self) -> f64 {
        match self.objective {
            Objective::Mlps { weight } => weight * self.network.directions() as f64 * self.rounding.scale,
            _ => 0.0,
        }
    }

    /// The pairs of a span and a scenario.
    pub(super) fn cells(&self) -> usize {
        self.spans() * self.scenarios()
    }

    /// Whether the cost counts channels that some traffic fills in part.
    pub(super) fn has_part_channels(&self) -> bool {
        !self.counts_wavelengths() && self.traffic.iter().any(|traffic| traffic.rate < 1.0)
    }

    /// Whether the costs themselves are the best prices.
    pub(super) fn has_fixed_prices(&self) -> bool {
        !self.shares()
            && !self.counts_wavelengths()
            && self.sharing_weight() == 0.0
            && !self.has_part_channels()
    }

    /// The work of one shortest-path search.
    pub(super) fn search_work(&self) -> u64 {
        2 * (self.network.fibre_count() + self.network.node_count()) as u64 + 1
    }
}
