//! What is left of an instance once wavelengths are forgotten and connections may split.

use lightpath_model::{
    Connection, Demand, FibreId, Instance, Network, NodeId, Objective, Plan, Protection, Shapes,
};

use super::rounding::Rounding;
use super::ways::Lighting;

/// The most entries that a table by resource and failure, or by node and node, may have.
const LARGEST_TABLE: usize = 4 << 20;
/// How much longer a search takes with modes, a reach or regenerators.
const FLEXIBLE_WORK: u64 = 6;

/// The backups that the bounded plans give to a fully protected connection: of several classes, the most shared.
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
    pub(super) fn of(instance: &Instance, protection: Protection, example: Option<&Plan>) -> Self {
        let has = |class| {
            instance.demands().iter().any(|demand| demand.protection().unwrap_or(protection) == class)
        };
        let protection = [Protection::Shared, Protection::Dedicated].into_iter().find(|&class| has(class));
        let protection = protection.unwrap_or(Protection::None);
        let mut connections = example.map_or(&[][..], Plan::connections).iter();
        match protection {
            Protection::Dedicated | Protection::Shared if connections.any(|c| c.backups().len() > 1) => {
                Self::PerFailure
            }
            Protection::Dedicated => Self::Dedicated,
            Protection::Shared => Self::Shared,
            _ => Self::None,
        }
    }
}

/// What the bounded plans do for one demand.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Served {
    pub(crate) count: u32,
    /// Whether best effort lets its connections miss their `mcfp`.
    pub(crate) is_exposed: bool,
}

impl Served {
    /// By demand, for these connections.
    pub(crate) fn by(instance: &Instance, connections: &[Connection]) -> Vec<Self> {
        let mut served = vec![Self::default(); instance.demands().len()];
        for connection in connections {
            let of_demand = &mut served[connection.demand().index()];
            of_demand.count += 1;
            of_demand.is_exposed |= connection.is_exposed(instance);
        }
        served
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
    /// Whether its backups are on only under their failures.
    pub(super) shares: bool,
    /// The fewest slots that each takes.
    pub(super) narrowest: u64,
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
    /// The most slots that any connection can take.
    pub(super) widest: f64,
    /// That of the demands which have none of their own.
    protection: Protection,
    is_plain: bool,
    least_failure_weight: f64,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        served: &[Served],
        objective: Objective,
        protection: Protection,
        backups: Backups,
    ) -> Self {
        let network = instance.network();
        let weights = network.failure_ids().map(|failure| network.failure_weight(failure));
        let least_failure_weight = weights.fold(f64::INFINITY, f64::min);
        let rounding = Rounding::new(network, objective);
        let is_plain = instance.is_plain();
        let shapes = |demand: &Demand| Shapes::of(network, demand.signal());
        let widest =
            instance.demands().iter().map(|demand| shapes(demand).furthest().slots()).max().unwrap_or(1)
                as f64;
        let empty = Self {
            network,
            objective,
            backups,
            traffic: Vec::new(),
            rounding,
            widest,
            protection,
            is_plain,
            least_failure_weight,
        };
        let traffic = instance.demands().iter().zip(served).filter(|(_, served)| served.count > 0);
        let traffic = traffic.map(|(demand, served)| Traffic {
            demand,
            count: served.count.into(),
            rate: f64::from(demand.rate_in(network)) / f64::from(network.wavelength_capacity()),
            allowed_exposure: if served.is_exposed { f64::INFINITY } else { empty.allowed_exposure(demand) },
            shares: backups == Backups::PerFailure
                || demand.protection().unwrap_or(protection) == Protection::Shared,
            narrowest: shapes(demand).narrowest().slots() as u64,
        });
        Self { traffic: traffic.collect(), ..empty }
    }

    /// See [`Traffic::allowed_exposure`].
    pub(super) fn allowed_exposure(&self, demand: &Demand) -> f64 {
        let allowed = self.network.most_valid_exposure(demand.mcfp());
        let is_unprotected = demand.protection().unwrap_or(self.protection) == Protection::None;
        if is_unprotected || self.backups == Backups::None || allowed >= self.network.total_failure_weight() {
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
        let by_failure = self.resources().saturating_mul(network.failure_count());
        by_failure.max(network.node_count().saturating_pow(2)).max(16 * self.traffic.len())
    }

    pub(super) fn lighting(&self, demand: &Demand) -> Lighting<'a> {
        Lighting {
            network: self.network,
            shapes: (!self.is_plain).then(|| Shapes::of(self.network, demand.signal())),
        }
    }

    /// The resources of fibres, and after them those of nodes.
    pub(super) fn resources(&self) -> usize {
        self.fibre_resources() + if self.counts_wavelengths() { 0 } else { self.sites() }
    }

    #[inline]
    pub(super) fn fibre_resources(&self) -> usize {
        self.network.fibre_count() >> usize::from(self.network.is_bidirectional())
    }

    /// The nodes that have a price after those of the fibres: all, or none.
    pub(super) fn sites(&self) -> usize {
        if self.network.has_regenerators() { self.network.node_count() } else { 0 }
    }

    #[inline]
    pub(super) fn resource(&self, fibre: FibreId) -> usize {
        fibre.index() >> usize::from(self.network.is_bidirectional())
    }

    /// The resource of a node's regenerators, if they count.
    pub(super) fn resource_of_node(&self, node: NodeId) -> Option<usize> {
        Some(self.fibre_resources() + node.index()).filter(|&resource| resource < self.resources())
    }

    /// The resource of the price at a position among those of the fibres and the sites.
    pub(super) fn resource_at(&self, position: usize) -> Option<usize> {
        match position.checked_sub(self.network.fibre_count()) {
            Some(node) => self.resource_of_node(NodeId::new(node)),
            None => Some(self.resource(FibreId::new(position))),
        }
    }

    /// The first such position of a resource.
    #[inline]
    pub(super) fn position_of(&self, resource: usize) -> usize {
        match resource.checked_sub(self.fibre_resources()) {
            Some(node) => self.network.fibre_count() + node,
            None => resource * self.network.directions(),
        }
    }

    /// What lighting one wavelength on a resource costs, or one regenerator.
    pub(super) fn resource_cost(&self, resource: usize) -> f64 {
        let link = self.network.links().get(self.position_of(resource) / 2);
        let cost = link
            .map_or(self.network.regenerator_cost(), |link| link.cost() * self.network.directions() as f64);
        cost * self.rounding.scale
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

    /// What each working path on a resource beyond the first costs.
    pub(super) fn sharing_weight(&self) -> f64 {
        match self.objective {
            Objective::Mlps { weight } => weight * self.network.directions() as f64 * self.rounding.scale,
            _ => 0.0,
        }
    }

    /// The pairs of a resource and a scenario.
    pub(super) fn cells(&self) -> usize {
        self.resources() * self.scenarios()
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
        let plain = 2 * (self.network.fibre_count() + self.network.node_count()) as u64 + 1;
        if self.is_plain { plain } else { FLEXIBLE_WORK * plain }
    }
}
