use std::fmt;

use crate::{
    Channel, DemandId, Failure, FailureId, Instance, LinkId, NodeId, Objective, Pool, RouteError, Wavelength,
};

/// One way in which a plan breaks the rules.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Violation {
    /// A connection is wrong in itself.
    #[non_exhaustive]
    Connection {
        /// Its position in the plan.
        connection: usize,
        /// The demand that it claims to serve.
        demand: DemandId,
        /// What is wrong.
        fault: ConnectionFault,
    },
    /// A channel carries more than its capacity.
    #[non_exhaustive]
    Overload {
        /// The channel. Of neighbours that have the same lightpaths on them, it is the first.
        channel: Channel,
        /// The units on it.
        load: u64,
        /// The failure that loads it most, or `None` if no failure adds to its load.
        failure: Option<FailureId>,
        /// The positions of the connections that are then on it.
        connections: Vec<usize>,
    },
    /// An entry among the blocked connections has an unknown demand or a count of 0.
    #[non_exhaustive]
    BlockedEntry {
        /// Its position.
        entry: usize,
    },
    /// A demand's served and blocked connections do not add up to its count.
    #[non_exhaustive]
    Count {
        /// The demand.
        demand: DemandId,
        /// Its connections in the plan.
        served: u64,
        /// Those listed as blocked.
        blocked: u64,
    },
    /// A figure of the summary differs from the recount.
    #[non_exhaustive]
    Summary {
        /// The figure's name.
        // Spelt in full, or serde would want to borrow it from the input.
        #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serial::figure_name"))]
        field: &'static std::primitive::str,
        /// What the plan says.
        claimed: f64,
        /// What the verifier counted.
        counted: f64,
    },
    /// The summary's `lower_bound` is above the plan's own value, so it bounds nothing.
    #[non_exhaustive]
    LowerBound {
        /// The objective that the summary names.
        objective: Objective,
        /// What the plan says.
        claimed: f64,
        /// The plan's value, as the verifier counted it.
        value: f64,
    },
    /// A node needs more regenerators than it has.
    #[non_exhaustive]
    Regenerators {
        /// The node.
        node: NodeId,
        /// What it needs.
        needed: usize,
        /// The failure under which it needs them, or `None` if no failure adds to them.
        failure: Option<FailureId>,
    },
}

/// What is wrong with one connection.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum ConnectionFault {
    /// The instance has no such demand.
    UnknownDemand,
    /// A lightpath is no simple path between the demand's ends.
    BrokenRoute(RouteError),
    /// A lightpath takes none of the demand's fixed routes.
    RouteNotAllowed,
    /// The fibres have no such wavelength.
    WavelengthOutOfRange(Wavelength),
    /// The wavelength is unavailable on this link.
    Unavailable(LinkId, Wavelength),
    /// It has a backup, though its protection is `none`.
    UnexpectedBackup,
    /// A backup serves a failure that the network lacks.
    UnknownFailure(FailureId),
    /// A failure is listed as unprotected but does not hit the working path.
    HarmlessFailureListed(FailureId),
    /// A failure hits the working path, has no backup, and is not listed as unprotected.
    NoBackup(FailureId),
    /// A failure cuts both the working path and the backup that serves it.
    BackupCut(FailureId),
    /// The failures that drop it have this probability, which is above its `mcfp`.
    TooExposed(f64),
    /// A segment has no link.
    EmptySegment,
    /// Its demand has a bit rate, and a segment names none of the network's modes.
    NoMode,
    /// Its demand has no bit rate, and a segment names a mode.
    UnexpectedMode,
    /// A segment is wider or narrower than its demand, its mode and the guard slots make it.
    #[non_exhaustive]
    WrongWidth {
        /// What it takes.
        slots: usize,
        /// What it must take.
        needed: usize,
    },
    /// A segment is too long.
    #[non_exhaustive]
    OutOfReach {
        /// Its length.
        length_km: f64,
        /// The least of the network's, the demand's and the mode's reach.
        reach_km: f64,
    },
    /// It is regenerated at this node, which has no regenerators.
    NoPool(NodeId),
    /// A lightpath takes a link of something that its demand avoids.
    NotAvoided(Failure),
    /// The working path does not pass this node of `via` in its turn.
    ViaMissed(NodeId),
    /// A lightpath has more links than `max_hops`.
    #[non_exhaustive]
    TooManyHops {
        /// What it has.
        hops: usize,
        /// What it may have.
        max_hops: usize,
    },
    /// A lightpath is longer than `max_km`.
    #[non_exhaustive]
    TooLong {
        /// What it has.
        length_km: f64,
        /// What it may have.
        max_km: f64,
    },
    /// Under `same_wavelength`, a backup starts or ends on another block or mode than the working path.
    OtherWavelength,
}

impl Violation {
    /// The violation in words, with the instance's names.
    pub fn describe(&self, instance: &Instance) -> String {
        let network = instance.network();
        match self {
            Self::Connection { connection, demand, fault } => {
                let name = instance.demand_name(*demand);
                format!("connection {connection} (demand \"{name}\"): {}", fault.describe(instance))
            }
            Self::Overload { channel, load, failure, connections } => {
                let connections: Vec<_> = connections.iter().map(usize::to_string).collect();
                format!(
                    "{} carries {load} of {} units under {} (connections {})",
                    network.channel_name(*channel),
                    network.wavelength_capacity(),
                    failure.map_or("no failure".to_owned(), |failure| network.failure_name(failure)),
                    connections.join(", "),
                )
            }
            Self::BlockedEntry { entry } => {
                format!("blocked entry {entry} needs a known demand and a positive count")
            }
            Self::Count { demand, served, blocked } => format!(
                "demand \"{}\": {served} served and {blocked} blocked do not add up to its count of {}",
                instance.demand_name(*demand),
                instance.demand(*demand).map_or(0, |demand| demand.count()),
            ),
            Self::Summary { field, claimed, counted } => {
                format!("summary.{field} is {claimed}, but the recount gives {counted}")
            }
            Self::LowerBound { objective, claimed, value } => {
                format!("summary.lower_bound is {claimed}, above the plan's own {value} for `{objective}`")
            }
            Self::Regenerators { node, needed, failure } => format!(
                "node \"{}\" needs {needed} regenerators under {}, and has {}",
                network.node_name(*node),
                failure.map_or("no failure".to_owned(), |failure| network.failure_name(failure)),
                if let Pool::AtMost(most) = network.pool(*node) { most } else { u32::MAX },
            ),
        }
    }
}

impl ConnectionFault {
    pub(crate) fn describe(&self, instance: &Instance) -> String {
        let network = instance.network();
        let name = |failure: &FailureId| network.failure_name(*failure);
        match self {
            Self::UnknownDemand => "the instance has no such demand".to_owned(),
            Self::BrokenRoute(error) => error.to_string(),
            Self::RouteNotAllowed => "a lightpath takes none of the demand's `routes`".to_owned(),
            Self::WavelengthOutOfRange(wavelength) => {
                format!("wavelength {wavelength} is not from 0 to {}", network.wavelength_limit() - 1)
            }
            Self::Unavailable(link, wavelength) => {
                format!("wavelength {wavelength} is unavailable on link \"{}\"", network.link_name(*link))
            }
            Self::UnexpectedBackup => "it has a backup, but its protection is none".to_owned(),
            Self::UnknownFailure(failure) => format!("a backup serves {}", name(failure)),
            Self::HarmlessFailureListed(failure) => {
                format!("{} is listed as unprotected but does not hit the working path", name(failure))
            }
            Self::NoBackup(failure) => {
                format!("{} has no backup and is not listed as unprotected", name(failure))
            }
            Self::BackupCut(failure) => {
                format!("{} cuts both the working path and its backup", name(failure))
            }
            Self::TooExposed(probability) => {
                format!("its failure probability of {probability:.4} is above its `mcfp`")
            }
            Self::EmptySegment => "a segment has no links".to_owned(),
            Self::NoMode => "its demand has `gbps`, so each segment must name one of the modes".to_owned(),
            Self::UnexpectedMode => "its demand has no `gbps`, so no segment may name a mode".to_owned(),
            Self::WrongWidth { slots, needed } => {
                format!("a segment takes {slots} slots, and needs {needed}")
            }
            Self::OutOfReach { length_km, reach_km } => {
                format!(
                    "a segment of {} km exceeds the reach of {reach_km} km",
                    (length_km * 1e6).round() / 1e6
                )
            }
            Self::NotAvoided(failure) => format!("a lightpath does not avoid {}", failure.name(network)),
            Self::ViaMissed(node) => {
                format!("the working path does not go via node \"{}\" in its turn", network.node_name(*node))
            }
            Self::TooManyHops { hops, max_hops } => {
                format!("a lightpath of {hops} hops exceeds the `max_hops` of {max_hops}")
            }
            Self::TooLong { length_km, max_km } => {
                format!(
                    "a lightpath of {} km exceeds the `max_km` of {max_km}",
                    (length_km * 1e6).round() / 1e6
                )
            }
            Self::OtherWavelength => "a backup does not start and end on the `same_wavelength`".to_owned(),
            Self::NoPool(node) => {
                format!(
                    "it is regenerated at node \"{}\", which has no regenerators",
                    network.node_name(*node)
                )
            }
        }
    }
}

/// The verifier's refusal: every violation that it found. Its message lists the first 20.
#[derive(Clone, Debug, PartialEq)]
pub struct InvalidPlan {
    violations: Vec<Violation>,
    shown: Vec<String>,
}

impl InvalidPlan {
    pub(super) fn new(instance: &Instance, violations: Vec<Violation>) -> Self {
        Self { shown: violations.iter().take(20).map(|v| v.describe(instance)).collect(), violations }
    }

    /// The violations: at most one for each connection and each channel.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }
}

impl fmt::Display for InvalidPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the plan is invalid:")?;
        self.shown.iter().try_for_each(|line| write!(f, "\n  {line}"))?;
        match self.violations.len() - self.shown.len() {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more"),
        }
    }
}

impl std::error::Error for InvalidPlan {}
