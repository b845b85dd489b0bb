use crate::by_name;

/// How connections are protected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Protection {
    /// No backups.
    None,
    /// Every backup has channels of its own, and is always on.
    Dedicated,
    /// Backups share a channel when no single failure switches on more than it carries.
    #[default]
    Shared,
}

impl Protection {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::None, Self::Dedicated, Self::Shared];

    /// Its name in files and on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Dedicated => "dedicated",
            Self::Shared => "shared",
        }
    }
}

/// What a planner minimises, once it serves as many connections as it can.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Objective {
    /// The total cost of the lit channels and the regenerators.
    #[default]
    WavelengthLinks,
    /// The number of distinct wavelengths in use.
    Wavelengths,
    /// Minimal link-primary-sharing: the cost of the lit channels, plus `weight` for each working path
    /// on a fibre beyond the first.
    Mlps {
        /// The price of one more working path on a fibre; not negative.
        weight: f64,
    },
}

impl Objective {
    /// MLPS with Fang and Somani's weight of 3.
    pub const MLPS: Self = Self::Mlps { weight: 3.0 };
    /// Every kind.
    pub const ALL: &[Self] = &[Self::WavelengthLinks, Self::Wavelengths, Self::MLPS];

    /// Its name in files and on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::WavelengthLinks => "wavelength-links",
            Self::Wavelengths => "wavelengths",
            Self::Mlps { .. } => "mlps",
        }
    }
}

/// Why a connection is not served.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum BlockReason {
    /// Its ends are not connected.
    NoRoute,
    /// It is proven that no two routes protect it as it asks.
    NoDisjointPair,
    /// There are routes, but no wavelength was free along those tried.
    NoWavelength,
    /// A heuristic or a budget gave up.
    NotFound,
    /// It is proven that no route, or no pair, keeps to the reach.
    OutOfReach,
    /// The regenerators on the routes that were tried are used up.
    NoRegenerator,
    /// It is proven that no route, or no pair, keeps to the demand's rules.
    NoAllowedRoute,
}

impl BlockReason {
    /// Every reason.
    pub const ALL: &[Self] = &[
        Self::NoRoute,
        Self::NoDisjointPair,
        Self::NoWavelength,
        Self::NotFound,
        Self::OutOfReach,
        Self::NoRegenerator,
        Self::NoAllowedRoute,
    ];

    /// Its name in files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::NoRoute => "no-route",
            Self::NoDisjointPair => "no-disjoint-pair",
            Self::NoWavelength => "no-wavelength",
            Self::NotFound => "not-found",
            Self::OutOfReach => "out-of-reach",
            Self::NoRegenerator => "no-regenerator",
            Self::NoAllowedRoute => "no-allowed-route",
        }
    }
}

/// What ended a run before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Stop {
    /// Its [`CancelToken`](crate::CancelToken).
    Cancelled,
    /// Its time limit, before it had made a full first plan or all its passes. A search that simply uses
    /// the time that it was given is not stopped.
    TimeLimit,
}

impl Stop {
    /// Every cause.
    pub const ALL: &[Self] = &[Self::Cancelled, Self::TimeLimit];

    /// Its name in files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Cancelled => "cancelled",
            Self::TimeLimit => "time-limit",
        }
    }
}

by_name!(Protection: "protection", Objective: "objective", BlockReason: "reason", Stop: "stop");
