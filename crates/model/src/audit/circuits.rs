use super::findings::PathPosition;
use crate::{Plan, Protection};

/// The connections that are in service, as a file or a program says. They may be wrong in any way, which
/// [`audit`](crate::audit) finds out.
///
/// It is a [`Plan`] with what no plan can hold. A lightpath that cannot be laid on the network has no links there,
/// and a [`BrokenPath`] says why.
#[derive(Clone, Debug, PartialEq)]
pub struct Circuits {
    plan: Plan,
    broken: Vec<BrokenPath>,
    ceased: Vec<String>,
    strays: Vec<[String; 2]>,
    gbps: Vec<Option<f64>>,
}

/// A lightpath that cannot be laid on the network, since its links are not there or do not join up.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BrokenPath {
    /// Which.
    pub path: PathPosition,
    /// What is wrong, in words.
    pub detail: String,
}

impl Circuits {
    /// Says why a lightpath of the plan has no links.
    #[must_use]
    pub fn with_broken(
        mut self,
        connection: usize,
        backup: Option<usize>,
        detail: impl Into<String>,
    ) -> Self {
        self.broken.push(BrokenPath { path: PathPosition { connection, backup }, detail: detail.into() });
        self
    }

    /// Adds a connection whose demand, of this name, has gone.
    #[must_use]
    pub fn with_ceased(mut self, demand: impl Into<String>) -> Self {
        self.ceased.push(demand.into());
        self
    }

    /// Adds a circuit of this name that has no two ends in the network, and says why.
    #[must_use]
    pub fn with_stray(mut self, name: impl Into<String>, detail: impl Into<String>) -> Self {
        self.strays.push([name.into(), detail.into()]);
        self
    }

    /// Sets the bit rate of each connection. It counts where the demand has none, as on a fixed grid.
    #[must_use]
    pub fn with_gbps(self, gbps: impl IntoIterator<Item = Option<f64>>) -> Self {
        Self { gbps: gbps.into_iter().take(self.plan.connections().len()).collect(), ..self }
    }

    /// Sets the protection of those whose demand has none of its own.
    #[must_use]
    pub fn with_protection(self, protection: Protection) -> Self {
        Self { plan: self.plan.with_protection(protection), ..self }
    }

    /// The connections whose demands the instance has.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The lightpaths that cannot be laid.
    pub fn broken(&self) -> &[BrokenPath] {
        &self.broken
    }

    /// The name of the demand of each connection that is no longer wanted.
    pub fn ceased(&self) -> &[String] {
        &self.ceased
    }

    /// The name of each circuit that has no two ends in the network, and why.
    pub fn strays(&self) -> impl Iterator<Item = (&str, &str)> {
        self.strays.iter().map(|[name, detail]| (name.as_str(), detail.as_str()))
    }

    pub(super) fn gbps(&self, connection: usize) -> Option<f64> {
        *self.gbps.get(connection)?
    }
}

impl From<Plan> for Circuits {
    fn from(plan: Plan) -> Self {
        Self { plan, broken: Vec::new(), ceased: Vec::new(), strays: Vec::new(), gbps: Vec::new() }
    }
}
