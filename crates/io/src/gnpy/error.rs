use lightpath_model::InvalidPlan;

/// Why a plan cannot be handed to GNPy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The plan breaks a rule.
    #[error(transparent)]
    InvalidPlan(#[from] InvalidPlan),
    /// The topology was read with another network.
    #[error("the topology is not that of the plan's network")]
    OtherNetwork,
    /// The network does not say at which frequencies its slots lie.
    #[error("the network has no `grid`, so its slots have no frequencies")]
    NoGrid,
    /// Connections share a wavelength, and are no lightpaths of their own.
    #[error("groomed connections share their lightpaths, which GNPy cannot express")]
    Groomed,
    /// The options name a failure that the network does not have.
    #[error("the network has no such failure")]
    UnknownFailure,
    /// The options name a mode that the network does not have.
    #[error("the network has no mode \"{0}\"")]
    UnknownMode(String),
    /// The options' bit rate is not positive and finite.
    #[error("the line rate is {0}, but must be positive and finite")]
    LineRate(f64),
    /// The slots of a segment of this demand have no whole `n` and `m`.
    #[error(
        "a segment of demand \"{0}\" is off the grid of ITU-T G.694.1, where a centre is 193.1 THz + n × 6.25 GHz \
         and a width is m × 12.5 GHz"
    )]
    OffGrid(String),
    /// A segment starts or ends at this node, which has no transceiver in the topology.
    #[error("a segment starts or ends at \"{0}\", which has no Transceiver in the topology")]
    NoTransceiver(String),
    /// The topology has this link in one direction alone.
    #[error("GNPy needs link \"{0}\" in both directions, and the topology has only one")]
    OneWayLink(String),
    /// Two segments use one slot of a link in opposite directions.
    #[error(
        "demands \"{}\" and \"{}\" use one slot of link \"{link}\" in opposite directions, and GNPy books both \
         for each; plan for a bidirectional network",
        demands[0], demands[1]
    )]
    #[non_exhaustive]
    Clash {
        /// Their demands.
        demands: [String; 2],
        /// The link.
        link: String,
    },
}
