//! What a failure does to a plan.

use std::collections::HashMap;

use crate::ids::sorted_set;
use crate::{
    Channel, Connection, Failure, FailureId, Instance, InvalidPlan, Lightpath, LinkId, Plan, Protection,
    verify,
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
    working_units: HashMap<Channel, u64>,
    loads: Vec<LinkLoad>,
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
    /// Another connection took a spare channel of its backup. Only a node that was not planned to fail
    /// does this.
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
            working_units: HashMap::new(),
            loads: vec![LinkLoad::default(); network.link_count()],
        };
        for (index, connection) in plan.connections().iter().enumerate() {
            connection.working().route().links().for_each(|link| analysis.carried[link.index()].push(index));
            for channel in connection.working().channels(network) {
                *analysis.working_units.entry(channel).or_default() += analysis.rate(connection);
            }
        }
        let lightpaths = plan.connections().iter().flat_map(Connection::lightpaths);
        for channel in sorted_set(lightpaths.flat_map(|path| path.channels(network))) {
            let load = &mut analysis.loads[channel.fibre().link().index()];
            let works = analysis.working_units.contains_key(&channel);
            *(if works { &mut load.working } else { &mut load.spare }) += 1;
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
        let may_contend = !is_planned && self.plan.protection() == Protection::Shared;
        let mut switched_units = HashMap::new();
        for index in hit {
            let connection = &self.plan.connections()[index];
            match self.backup(connection, failure, &impact.cut) {
                Ok((_, path)) if may_contend && !self.claim(connection, path, &mut switched_units) => {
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

    /// Takes room on every channel of a backup, if all of them have it.
    fn claim(
        &self,
        connection: &Connection,
        backup: &Lightpath,
        switched: &mut HashMap<Channel, u64>,
    ) -> bool {
        let (network, rate) = (self.instance.network(), self.rate(connection));
        let load =
            |channel| [&self.working_units, switched].iter().filter_map(|m| m.get(&channel)).sum::<u64>();
        let fits =
            backup.channels(network).all(|c| load(c) + rate <= u64::from(network.wavelength_capacity()));
        if fits {
            backup.channels(network).for_each(|channel| *switched.entry(channel).or_default() += rate);
        }
        fits
    }

    fn rate(&self, connection: &Connection) -> u64 {
        self.instance.demands()[connection.demand().index()].rate_in(self.instance.network()).into()
    }
}
