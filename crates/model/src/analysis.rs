//! What a failure does to a plan.

use std::collections::HashMap;

use crate::ids::sorted_set;
use crate::plan::LitChannels;
use crate::{
    Channel, Connection, Failure, FailureId, Instance, InvalidPlan, Lightpath, LinkId, NodeId, Plan,
    Protection, verify,
};

/// Tells which connections of a valid plan a failure switches or drops, and how loaded each link is.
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
/// assert_eq!(analysis.link_load(south).spare, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FailureAnalysis<'a> {
    instance: &'a Instance,
    plan: &'a Plan,
    /// For each link, the connections whose working path uses it.
    carried: Vec<Vec<usize>>,
    /// The units on each channel that no failure changes.
    always_on: HashMap<Channel, u64>,
    /// The regenerators at each node that wait for shared backups.
    shared_regenerators: HashMap<NodeId, usize>,
    loads: Vec<LinkLoad>,
}

/// What the shared backups that a failure has switched on so far have taken.
#[derive(Default)]
struct Taken {
    units: HashMap<Channel, u64>,
    regenerators: HashMap<NodeId, usize>,
}

/// The lit channels of one link, over both of its fibres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LinkLoad {
    /// Those that carry a working path.
    pub working: usize,
    /// Those that carry backups alone.
    pub spare: usize,
}

/// The connections whose working path a failure cuts. Each list is in the order of the plan.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Impact<'a> {
    /// The links that are down, in ascending order.
    pub cut: Vec<LinkId>,
    /// The connections that go on over a backup.
    pub switched: Vec<Switch<'a>>,
    /// The connections that are dropped.
    pub lost: Vec<Loss>,
}

/// A connection that goes on over a backup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Switch<'a> {
    /// Its position in [`Plan::connections`].
    pub connection: usize,
    /// The position in [`Connection::backups`] of the backup that takes over.
    pub backup: usize,
    /// That backup's route and wavelength.
    pub lightpath: &'a Lightpath,
}

/// A connection that is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Loss {
    /// Its position in [`Plan::connections`].
    pub connection: usize,
    /// Why.
    pub cause: LossCause,
}

/// Why a failure drops a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum LossCause {
    /// It starts or ends at the node that fails.
    EndNode,
    /// The plan gives it no backup for this failure.
    Unprotected,
    /// Its backup is cut too. Only a node that was not planned to fail does this.
    BackupCut,
    /// Another connection took a spare channel or regenerator of its backup. Only a node that was not
    /// planned to fail does this.
    SpareTaken,
}

impl LossCause {
    /// The cause in words.
    pub const fn description(self) -> &'static str {
        match self {
            Self::EndNode => "it starts or ends at this node",
            Self::Unprotected => "it has no backup for this failure",
            Self::BackupCut => "its backup is cut too",
            Self::SpareTaken => "another connection took its spare channel",
        }
    }
}

impl<'a> FailureAnalysis<'a> {
    /// Verifies the plan and indexes it, in about the time of [`verify`].
    ///
    /// # Errors
    /// If the plan is not valid for the instance.
    pub fn new(instance: &'a Instance, plan: &'a Plan) -> Result<Self, InvalidPlan> {
        verify(instance, plan)?;
        let network = instance.network();
        let mut analysis = Self {
            instance,
            plan,
            carried: vec![Vec::new(); network.link_count()],
            always_on: HashMap::new(),
            shared_regenerators: plan.regenerators(instance).iter().map(|at| (at.node, at.total())).collect(),
            loads: link_loads(instance, plan),
        };
        for (index, connection) in plan.connections().iter().enumerate() {
            for link in connection.working().route().links() {
                analysis.carried[link.index()].push(index);
            }
            let always_on = if analysis.is_shared(connection) { 1 } else { usize::MAX };
            for path in connection.lightpaths().take(always_on) {
                for channel in path.channels(network) {
                    *analysis.always_on.entry(channel).or_default() += analysis.rate(connection);
                }
                for node in path.regenerators(network) {
                    analysis.shared_regenerators.entry(node).and_modify(|left| *left -= 1);
                }
            }
        }
        Ok(analysis)
    }

    /// The lit channels of a link; none for an unknown one.
    pub fn link_load(&self, link: LinkId) -> LinkLoad {
        self.loads.get(link.index()).copied().unwrap_or_default()
    }

    /// Plays one failure, in time linear in the paths of the connections that it cuts. The failure of
    /// something that the network lacks cuts nothing.
    ///
    /// A node can be failed even if the network has no node failures. The plan promises nothing then: each
    /// connection tries the backup for a link that is down, and takes spare channels in the plan's order.
    pub fn impact(&self, failure: Failure) -> Impact<'a> {
        let network = self.instance.network();
        let cut = match failure {
            Failure::Node(node) => sorted_set(network.hops_from(node).iter().map(|hop| hop.fibre.link())),
            _ => network.failure_id(failure).map_or(Vec::new(), |id| network.links_cut_by(id).to_vec()),
        };
        let hit = sorted_set(cut.iter().flat_map(|link| &self.carried[link.index()]).copied());
        let mut impact = Impact { cut, ..Impact::default() };
        let is_planned = network.failure_id(failure).is_some();
        let mut taken = Taken::default();
        for index in hit {
            let connection = &self.plan.connections()[index];
            let may_contend = !is_planned && self.is_shared(connection);
            match self.backup(connection, failure, &impact.cut) {
                Ok((_, path)) if may_contend && !self.claim(connection, path, &mut taken) => {
                    impact.lost.push(Loss { connection: index, cause: LossCause::SpareTaken });
                }
                Ok((backup, lightpath)) => {
                    impact.switched.push(Switch { connection: index, backup, lightpath })
                }
                Err(cause) => impact.lost.push(Loss { connection: index, cause }),
            }
        }
        impact
    }

    /// The backup that is left to a connection whose working path is cut.
    fn backup(
        &self,
        connection: &'a Connection,
        failure: Failure,
        cut: &[LinkId],
    ) -> Result<(usize, &'a Lightpath), LossCause> {
        let network = self.instance.network();
        let demand = &self.instance.demands()[connection.demand().index()];
        if [demand.from(), demand.to()].map(Failure::Node).contains(&failure) {
            return Err(LossCause::EndNode);
        }
        let is_cut = |link: &LinkId| cut.binary_search(link).is_ok();
        let seen_as: Vec<FailureId> = match network.failure_id(failure) {
            Some(id) => vec![id],
            None => {
                let links = connection.working().route().links().filter(is_cut);
                links.filter_map(|link| network.failure_id(Failure::Link(link))).collect()
            }
        };
        let mut cause = LossCause::Unprotected;
        for backup in seen_as.into_iter().filter_map(|id| connection.backup_under(id)) {
            let path = connection.backups()[backup].lightpath();
            if !path.route().links().any(|link| is_cut(&link)) {
                return Ok((backup, path));
            }
            cause = LossCause::BackupCut;
        }
        Err(cause)
    }

    /// Takes room on every channel and at every regenerator of a backup, if all of them have it.
    fn claim(&self, connection: &Connection, backup: &Lightpath, taken: &mut Taken) -> bool {
        let (network, rate) = (self.instance.network(), self.rate(connection));
        let load =
            |channel| [&self.always_on, &taken.units].iter().filter_map(|m| m.get(&channel)).sum::<u64>();
        let has_room = |channel| load(channel) + rate <= u64::from(network.wavelength_capacity());
        let has_spare = |node| {
            taken.regenerators.get(&node).unwrap_or(&0) < self.shared_regenerators.get(&node).unwrap_or(&0)
        };
        if !backup.channels(network).all(has_room) || !backup.regenerators(network).all(has_spare) {
            return false;
        }
        for channel in backup.channels(network) {
            *taken.units.entry(channel).or_default() += rate;
        }
        for node in backup.regenerators(network) {
            *taken.regenerators.entry(node).or_default() += 1;
        }
        true
    }

    fn is_shared(&self, connection: &Connection) -> bool {
        self.plan.protection_of(self.instance, connection.demand()) == Protection::Shared
    }

    fn rate(&self, connection: &Connection) -> u64 {
        self.instance.demands()[connection.demand().index()].rate_in(self.instance.network()).into()
    }
}

fn link_loads(instance: &Instance, plan: &Plan) -> Vec<LinkLoad> {
    let mut working = LitChannels::new(instance.network());
    for connection in plan.connections() {
        working.add(connection.working());
    }
    let mut all = working.clone();
    for backup in plan.connections().iter().flat_map(Connection::backups) {
        all.add(backup.lightpath());
    }
    let load =
        |link| LinkLoad { working: working.on_link(link), spare: all.on_link(link) - working.on_link(link) };
    instance.network().link_ids().map(load).collect()
}
