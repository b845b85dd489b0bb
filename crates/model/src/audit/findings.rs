//! What an audit lists.

use crate::{Channel, ConnectionFault, DemandId, FailureId, Instance, NodeId, Violation};

/// The single failures that one connection does not survive for sure. Both lists are in ascending order.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ConnectionAudit {
    /// Whether it is meant to have a backup.
    pub is_protected: bool,
    /// Its bit rate, if that is known.
    pub gbps: Option<f64>,
    /// Those that cut its working path, and leave it no backup.
    pub dropped_by: Vec<FailureId>,
    /// Those under which another lightpath needs a channel or a regenerator of its shared backup.
    pub contested_in: Vec<FailureId>,
}

/// What one failure does to the connections that are meant to survive it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FailureAudit {
    /// The failure.
    pub failure: FailureId,
    /// The positions of the protected connections that it drops.
    pub dropped: Vec<usize>,
    /// Their Gbit/s, as far as they are known.
    pub dropped_gbps: f64,
    /// The positions of those that it contests.
    pub contested: Vec<usize>,
    /// The number of unprotected connections that it drops as well.
    pub unprotected: usize,
}

/// One lightpath among the circuits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct PathPosition {
    /// The position of its connection.
    pub connection: usize,
    /// Its position among the backups, or `None` for the working path.
    pub backup: Option<usize>,
}

impl PathPosition {
    /// "working path", "backup", "backup 2" and so on.
    pub fn role(self) -> String {
        match self.backup {
            None => "working path".to_owned(),
            Some(0) => "backup".to_owned(),
            Some(backup) => format!("backup {}", backup.saturating_add(1)),
        }
    }
}

/// Two lightpaths that are always on, on a channel that has no room for all that is on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clash {
    /// The two, in ascending order.
    pub paths: [PathPosition; 2],
    /// The first channel on which they meet.
    pub channel: Channel,
}

/// Something that is wrong with the circuits while nothing has failed, other than a [`Clash`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// A lightpath cannot be laid on the network.
    #[non_exhaustive]
    Broken {
        /// Which.
        path: PathPosition,
        /// Why, in words.
        detail: String,
    },
    /// A lightpath breaks a rule, such as its reach. A fault of the whole connection is its working path's.
    #[non_exhaustive]
    Rule {
        /// Which.
        path: PathPosition,
        /// The rule.
        fault: ConnectionFault,
    },
    /// A node lacks the regenerators for the lightpaths that are always on.
    #[non_exhaustive]
    Regenerators {
        /// The node.
        node: NodeId,
        /// What it needs.
        needed: usize,
    },
    /// A demand has more connections than it wants.
    #[non_exhaustive]
    Surplus {
        /// The demand.
        demand: DemandId,
        /// Its connections.
        served: usize,
    },
    /// A connection's demand has gone.
    #[non_exhaustive]
    Ceased {
        /// The demand's name.
        demand: String,
    },
    /// A circuit has no two ends in the network.
    #[non_exhaustive]
    Stray {
        /// Its name.
        demand: String,
        /// Why, in words.
        detail: String,
    },
}

impl Fault {
    /// Its sort, as the output names it.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Broken { .. } | Self::Stray { .. } => "broken-route",
            Self::Rule { fault: ConnectionFault::OutOfReach { .. }, .. } => "out-of-reach",
            Self::Rule { .. } => "broken-rule",
            Self::Regenerators { .. } => "no-regenerator",
            Self::Surplus { .. } | Self::Ceased { .. } => "not-wanted",
        }
    }

    /// The lightpath that it is about, if it is about one.
    pub fn path(&self) -> Option<PathPosition> {
        match self {
            Self::Broken { path, .. } | Self::Rule { path, .. } => Some(*path),
            _ => None,
        }
    }

    /// The fault in words, with the instance's names and without that of its demand.
    pub fn describe(&self, instance: &Instance) -> String {
        match self {
            Self::Broken { path, detail } => format!("{}: {detail}", path.role()),
            Self::Rule { path, fault } => format!("{}: {}", path.role(), fault.describe(instance)),
            &Self::Regenerators { node, needed } => {
                Violation::Regenerators { node, needed, failure: None }.describe(instance)
            }
            Self::Surplus { demand, served } => {
                let wanted = instance.demand(*demand).map_or(0, |demand| demand.count());
                format!("{served} connections are in service, and {wanted} are wanted")
            }
            Self::Ceased { .. } => "it is in service, but its demand has gone".to_owned(),
            Self::Stray { detail, .. } => detail.clone(),
        }
    }
}
