use super::lit::LitChannels;
use crate::{Connection, Instance, Network, Objective, Plan, Protection};

/// What a plan serves and uses, counted from its connections.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Figures {
    /// Connections served.
    pub served: usize,
    /// Connections blocked.
    pub blocked: usize,
    /// Served connections that miss their `mcfp`, which only a best-effort plan may have.
    pub exposed: usize,
    /// Lit channels.
    pub wavelength_links: usize,
    /// Lit channels that carry a working path.
    pub working_wavelength_links: usize,
    /// Lit channels that carry backups alone.
    pub spare_wavelength_links: usize,
    /// Distinct wavelengths in use.
    pub wavelengths: usize,
    /// The total cost of the lit channels and the regenerators.
    pub cost: f64,
    /// The working paths on each fibre beyond its first, over all fibres.
    pub primary_sharing: usize,
    /// Regenerators, working and spare.
    pub regenerators: usize,
    /// Regenerators that serve backups alone.
    pub spare_regenerators: usize,
}

impl Figures {
    fn count(instance: &Instance, plan: &Plan) -> Self {
        let network = instance.network();
        let connections = plan.connections();
        let mut lit = LitChannels::new(network);
        for connection in connections {
            lit.add(connection.working());
        }
        let working = lit.count();
        for backup in connections.iter().flat_map(Connection::backups) {
            lit.add(backup.lightpath());
        }
        let by_node = plan.regenerators(instance);
        let regenerators = by_node.iter().map(|node| node.total()).sum();
        let is_exposed = |connection: &&Connection| {
            plan.protection_of(instance, connection.demand()) != Protection::None
                && connection.is_exposed(instance)
        };
        Self {
            served: connections.len(),
            blocked: plan.blocked().iter().map(|entry| entry.count() as usize).sum(),
            exposed: connections.iter().filter(is_exposed).count(),
            wavelength_links: lit.count(),
            working_wavelength_links: working,
            spare_wavelength_links: lit.count() - working,
            wavelengths: lit.wavelengths().len(),
            cost: lit.cost() + regenerators as f64 * network.regenerator_cost(),
            primary_sharing: primary_sharing(network, connections),
            regenerators,
            spare_regenerators: by_node.iter().map(|node| node.spare).sum(),
        }
    }

    /// The value of an objective.
    pub fn value(&self, objective: Objective) -> f64 {
        match objective {
            Objective::WavelengthLinks => self.cost,
            Objective::Wavelengths => self.wavelengths as f64,
            Objective::Mlps { weight } => self.cost + weight * self.primary_sharing as f64,
        }
    }
}

impl Plan {
    /// Counts what the plan serves and uses, without checking it.
    pub fn figures(&self, instance: &Instance) -> Figures {
        Figures::count(instance, self)
    }
}

fn primary_sharing(network: &Network, connections: &[Connection]) -> usize {
    let mut paths = vec![0usize; network.fibre_count()];
    for (fibre, _) in connections.iter().flat_map(|connection| connection.working().lit_fibres(network)) {
        if let Some(paths) = paths.get_mut(fibre.index()) {
            *paths += 1;
        }
    }
    paths.iter().map(|paths| paths.saturating_sub(1)).sum()
}

impl Connection {
    /// Whether the failures that drop it are more likely than its demand's `mcfp` allows.
    pub fn is_exposed(&self, instance: &Instance) -> bool {
        let network = instance.network();
        let mcfp = instance.demand(self.demand()).map_or(0.0, |demand| demand.mcfp());
        network.misses_mcfp(network.exposure_to(self.unprotected()), mcfp)
    }
}
