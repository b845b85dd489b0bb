//! What failures do to a plan.

mod availability;
mod impact;
mod index;
mod pairs;
mod player;
mod spares;
mod switching;
mod times;

use std::collections::BTreeMap;

pub use availability::{Availability, ConnectionAvailability};
pub use impact::{Impact, Loss, LossCause, Switch};
use index::{PlanIndex, Trust};
pub use pairs::{DoubleFailureOptions, DoubleFailures, Losses, PairLoss, TrafficUnit};
use player::{FailureEffect, FailurePlayer, Outcome};
use spares::Spares;
pub use switching::choose_backup;
pub use times::{FailureDefaults, FailureTimes, TimesError};

use crate::ids::sorted_set;
use crate::plan::LitChannels;
use crate::{Connection, Failure, FibreId, Instance, InvalidPlan, LinkId, Plan, verify};

/// Tells which connections of a valid plan failures switch or drop, how available each connection is, and
/// how loaded each link is. An [`Audit`](crate::Audit::analysis) gives one for circuits that may be wrong.
///
/// ```
/// use lightpath_model::*;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let [north, south] = ["north", "south"].map(|name| builder.add_link(Link::new(name, a, b)));
/// let network = builder.build()?;
/// let over = |link| Route::from_links(&network, a, [link]).map(|route| Lightpath::new(route, Wavelength::new(0)));
/// let connection = Connection::new(DemandId::new(0), over(north)?).with_backup(over(south)?);
/// let instance = Instance::new(network, [Demand::new("d", a, b)])?;
/// let plan = Plan::new(&instance, Protection::Shared, vec![connection], vec![]);
///
/// let analysis = FailureAnalysis::new(&instance, &plan)?;
/// let impact = analysis.impact(Failure::Link(north));
/// assert!(impact.switched[0].lightpath.route().links().eq([south]));
/// assert_eq!(analysis.impact(Failure::Node(a)).lost[0].cause, LossCause::EndNode);
/// assert_eq!(analysis.impact_together([north, south].map(Failure::Link)).lost[0].cause, LossCause::BackupCut);
/// assert_eq!(analysis.link_load(south).spare, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FailureAnalysis<'a> {
    index: PlanIndex<'a>,
    spares: Spares,
    fibre_loads: Vec<LinkLoad>,
}

/// The lit channels of one fibre, or of both fibres of a link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LinkLoad {
    /// Those that carry a working path.
    pub working: usize,
    /// Those that carry backups alone.
    pub spare: usize,
}

impl<'a> FailureAnalysis<'a> {
    /// Verifies the plan and indexes it, in about the time of [`verify`].
    ///
    /// # Errors
    /// If the plan is not valid for the instance.
    pub fn new(instance: &'a Instance, plan: &'a Plan) -> Result<Self, InvalidPlan> {
        verify(instance, plan)?;
        Ok(Self::of(PlanIndex::new(instance, plan, Trust::Valid)))
    }

    /// For the plan of an [`Audit`](crate::Audit).
    pub(crate) fn unverified(instance: &'a Instance, plan: &'a Plan, has_contests: bool) -> Self {
        let trust = if has_contests { Trust::Contested } else { Trust::Uncontested };
        Self::of(PlanIndex::new(instance, plan, trust))
    }

    fn of(index: PlanIndex<'a>) -> Self {
        Self { spares: Spares::new(&index), fibre_loads: fibre_loads(index.instance, index.plan), index }
    }

    /// The instance that it is of.
    pub fn instance(&self) -> &'a Instance {
        self.index.instance
    }

    /// The plan that it is of.
    pub fn plan(&self) -> &'a Plan {
        self.index.plan
    }

    /// The lit channels of a link; none for an unknown one.
    pub fn link_load(&self, link: LinkId) -> LinkLoad {
        let [there, back] = link.fibres().map(|fibre| self.fibre_load(fibre));
        LinkLoad { working: there.working + back.working, spare: there.spare + back.spare }
    }

    /// The lit channels of one direction of a link; none for an unknown one.
    pub fn fibre_load(&self, fibre: FibreId) -> LinkLoad {
        self.fibre_loads.get(fibre.index()).copied().unwrap_or_default()
    }

    /// Plays one failure. The failure of something that the network lacks cuts nothing.
    ///
    /// A node can be failed even if the network has no node failures. The plan promises nothing then: each
    /// connection tries the backup for a link that is down, and takes spare channels in the plan's order.
    pub fn impact(&self, failure: Failure) -> Impact<'a> {
        self.impact_together([failure])
    }

    /// Plays failures that happen at the same moment.
    ///
    /// A connection that is cut tries the first whole backup among those for the failures that cut it.
    /// Shared backups take spare channels and regenerators in the plan's order, until none is left.
    pub fn impact_together(&self, failures: impl IntoIterator<Item = Failure>) -> Impact<'a> {
        self.impact_of_steps([failures.into_iter().collect()])
    }

    /// Plays failures that happen one on top of the other, and tells how things stand after the last.
    ///
    /// It differs from [`impact_together`](Self::impact_together) in that a connection which has switched
    /// keeps its backup for as long as that is whole: first come, first served.
    pub fn impact_in_turn(&self, failures: impl IntoIterator<Item = Failure>) -> Impact<'a> {
        self.impact_of_steps(failures.into_iter().map(|failure| vec![failure]))
    }

    /// The share of time that each connection is in service. The [`Availability`] has an example, and
    /// says how its figures are defined.
    ///
    /// # Errors
    /// As [`FailureTimes::new`].
    pub fn availability(&self, defaults: FailureDefaults) -> Result<Availability, TimesError> {
        let times = FailureTimes::new(self.index.network(), defaults)?;
        Ok(Availability::new(&self.index, &self.spares, times))
    }

    /// Plays every pair of links, as [`impact_together`](Self::impact_together) would, in time linear in the
    /// pairs times the backups that each switches on. [`DoubleFailures`] has an example.
    ///
    /// # Errors
    /// As [`FailureTimes::new`], and only if the options ask for expected losses.
    pub fn double_failures(&self, options: &DoubleFailureOptions) -> Result<DoubleFailures, TimesError> {
        DoubleFailures::new(&self.index, &self.spares, options)
    }

    /// The failures of each step happen together, on top of those before them.
    fn impact_of_steps(&self, steps: impl IntoIterator<Item = Vec<Failure>>) -> Impact<'a> {
        let mut player = FailurePlayer::new(&self.index, &self.spares);
        let (mut down, mut outcomes) = (BTreeMap::new(), Vec::new());
        for step in steps {
            for failure in step {
                down.entry(failure).or_insert_with(|| FailureEffect::new(&self.index, failure));
            }
            outcomes = player.play(&down.values().collect::<Vec<_>>(), &outcomes).to_vec();
        }
        let cut = sorted_set(down.values().flat_map(|effect| &effect.cut).copied());
        let mut impact = Impact { cut, ..Impact::default() };
        for Outcome { connection, backup } in outcomes {
            let connection = connection as usize;
            match backup.map(|backup| self.index.backup(backup)) {
                Ok(planned) => {
                    let (backup, lightpath) = (planned.position, planned.lightpath);
                    impact.switched.push(Switch { connection, backup, lightpath });
                }
                Err(cause) => impact.lost.push(Loss { connection, cause }),
            }
        }
        impact
    }
}

fn fibre_loads(instance: &Instance, plan: &Plan) -> Vec<LinkLoad> {
    let mut working = LitChannels::new(instance.network());
    for connection in plan.connections() {
        working.add(connection.working());
    }
    let mut all = working.clone();
    for backup in plan.connections().iter().flat_map(Connection::backups) {
        all.add(backup.lightpath());
    }
    let load = |fibre| {
        let working = working.on_fibre(fibre);
        LinkLoad { working, spare: all.on_fibre(fibre) - working }
    };
    instance.network().link_ids().flat_map(LinkId::fibres).map(load).collect()
}
