mod connection;
mod figures;
mod kinds;
mod lit;
mod regenerators;
mod renumber;
mod shift;
mod summary;

pub use connection::{Backup, Blocked, Connection};
pub use figures::Figures;
pub use kinds::{BlockReason, Objective, Protection, Stop};
pub(crate) use lit::LitChannels;
pub use regenerators::NodeRegenerators;
pub use summary::{Disturbance, Summary};

use crate::{Demand, DemandId, Instance, Meta};

/// Routes, wavelengths and backups for the demands of one instance.
///
/// A plan is plain data, and may be wrong: [`verify`](crate::verify) says whether it is valid.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    protection: Protection,
    best_effort: bool,
    connections: Vec<Connection>,
    blocked: Vec<Blocked>,
    steps: Vec<usize>,
    summary: Summary,
    meta: Meta,
}

impl Plan {
    /// A plan of these connections, with its summary counted in time linear in their hops and the network.
    pub fn new(
        instance: &Instance,
        protection: Protection,
        connections: Vec<Connection>,
        blocked: Vec<Blocked>,
    ) -> Self {
        let (steps, summary, meta) = (Vec::new(), Summary::default(), Meta::Null);
        let plan = Self { protection, best_effort: false, connections, blocked, steps, summary, meta };
        let figures = plan.figures(instance);
        let summary = Summary::new(figures.wavelength_links, figures.wavelengths, figures.cost);
        Self { summary: Summary { regenerators: figures.regenerators, ..summary }, ..plan }
    }

    /// A plan of these connections, which lists all others that are wanted as blocked with `not-found`.
    #[doc(hidden)]
    pub fn of_some(instance: &Instance, protection: Protection, connections: Vec<Connection>) -> Self {
        let mut open: Vec<u32> = instance.demands().iter().map(Demand::count).collect();
        for connection in &connections {
            if let Some(count) = open.get_mut(connection.demand().index()) {
                *count = count.saturating_sub(1);
            }
        }
        let waiting = instance.demand_ids().zip(open).filter(|&(_, count)| count > 0);
        let blocked = waiting.map(|(demand, count)| Blocked::new(demand, count, BlockReason::NotFound));
        Self::new(instance, protection, connections, blocked.collect())
    }

    /// Lets connections miss their `mcfp`.
    #[must_use]
    pub fn with_best_effort(mut self, best_effort: bool) -> Self {
        self.best_effort = best_effort;
        self
    }

    /// Gives the same connections another protection. The summary stays as it is.
    #[must_use]
    pub fn with_protection(mut self, protection: Protection) -> Self {
        self.protection = protection;
        self
    }

    /// Sets its [`steps`](Self::steps).
    #[must_use]
    pub fn with_steps(mut self, steps: impl IntoIterator<Item = usize>) -> Self {
        self.steps = steps.into_iter().collect();
        self
    }

    /// Attaches free-form data.
    #[must_use]
    pub fn with_meta(mut self, meta: Meta) -> Self {
        self.meta = meta;
        self
    }

    /// How its connections are protected, but for those whose demand has a protection of its own.
    pub fn protection(&self) -> Protection {
        self.protection
    }

    /// How the connections of a demand are protected.
    pub fn protection_of(&self, instance: &Instance, demand: DemandId) -> Protection {
        instance.demand(demand).and_then(Demand::protection).unwrap_or(self.protection)
    }

    /// Whether connections may miss their `mcfp`.
    pub fn is_best_effort(&self) -> bool {
        self.best_effort
    }

    /// The served connections.
    pub fn connections(&self) -> &[Connection] {
        &self.connections
    }

    /// The connections that are not served, and why.
    pub fn blocked(&self) -> &[Blocked] {
        &self.blocked
    }

    /// The positions of the connections that were moved from an earlier plan, in the order of the work.
    pub fn steps(&self) -> &[usize] {
        &self.steps
    }

    /// What the plan says about itself.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The summary, to add a bound or a note.
    pub fn summary_mut(&mut self) -> &mut Summary {
        &mut self.summary
    }

    /// Its free-form data.
    pub fn meta(&self) -> &Meta {
        &self.meta
    }
}
