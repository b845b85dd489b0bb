use crate::{Channel, Connection, Instance, Objective, Plan, Protection, WavelengthMask};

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
    /// The total cost of the lit channels.
    pub cost: f64,
    /// The working paths on each fibre beyond its first, over all fibres.
    pub primary_sharing: usize,
}

impl Figures {
    pub(super) fn count(instance: &Instance, plan: &Plan) -> Self {
        let network = instance.network();
        let connections = plan.connections();
        let mut working: Vec<Channel> =
            connections.iter().flat_map(|c| c.working().channels(network)).collect();
        working.sort_unstable();
        let primary_sharing = working.windows(2).filter(|pair| pair[0].fibre() == pair[1].fibre()).count();
        working.dedup();

        let backups = connections.iter().flat_map(Connection::backups);
        let mut lit: Vec<Channel> = backups.flat_map(|backup| backup.lightpath().channels(network)).collect();
        lit.extend(&working);
        lit.sort_unstable();
        lit.dedup();
        let mut in_use = WavelengthMask::empty(network.wavelength_limit());
        in_use.extend(lit.iter().map(|channel| channel.wavelength()));
        let links = lit.iter().filter_map(|channel| network.link(channel.fibre().link()));

        let is_exposed = |connection: &&Connection| connection.is_exposed(instance);
        Self {
            served: connections.len(),
            blocked: plan.blocked().iter().map(|entry| entry.count() as usize).sum(),
            exposed: match plan.protection() {
                Protection::None => 0,
                _ => connections.iter().filter(is_exposed).count(),
            },
            wavelength_links: lit.len(),
            working_wavelength_links: working.len(),
            spare_wavelength_links: lit.len() - working.len(),
            wavelengths: in_use.len(),
            cost: links.fold(0.0, |sum, link| sum + link.cost()),
            primary_sharing,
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

impl Connection {
    /// Whether the failures that drop it are more likely than its demand's `mcfp` allows.
    pub fn is_exposed(&self, instance: &Instance) -> bool {
        let network = instance.network();
        let lost: f64 = self.unprotected().iter().map(|&failure| network.failure_weight(failure)).sum();
        let mcfp = instance.demand(self.demand()).map_or(0.0, |demand| demand.mcfp());
        lost / network.total_failure_weight() > mcfp * (1.0 + 1e-9)
    }
}
