use std::str::FromStr;

use lightpath_model::UnknownName;

/// What a column of a table, or an attribute of a graph, holds. See
/// [`ReadOptions::with_column`](crate::ReadOptions::with_column).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnRole {
    /// The first end of a link, a demand or a duct.
    From,
    /// The other end.
    To,
    /// What the file calls the row's link, demand or node. Rows of links with one id are one link.
    Id,
    /// A name. It stands in for a missing id, and is what a node is called in the instance.
    Name,
    /// A link's length.
    Length,
    /// A link's cost.
    Cost,
    /// How likely a link, a node or a risk is to fail.
    FailureWeight,
    /// The ducts or other risks of a link. Several columns may have this role.
    Risks,
    /// In a list of risks, the links of each, and in one of circuits their route. Several columns may have this role.
    Links,
    /// How many wavelengths a link has.
    Wavelengths,
    /// The wavelengths of a link that cannot be used, numbered from 0.
    Unavailable,
    /// How many times a demand is wanted.
    Count,
    /// A demand's traffic, or a mode's bit rate.
    Traffic,
    /// The units of a wavelength that each connection of a demand takes.
    Rate,
    /// A demand's maximum conditional failure probability.
    Mcfp,
    /// Whether a demand also runs back.
    TwoWay,
    /// The unit of the length or the traffic on its row.
    Unit,
    /// A node's longitude.
    Longitude,
    /// A node's latitude.
    Latitude,
    /// A node's first coordinate on a plane.
    X,
    /// Its second.
    Y,
    /// A node's type, which tells an amplifier site from a switch.
    SiteType,
    /// Nothing that a plan needs. It is left out without a warning.
    Ignore,
    /// The width of a mode, or of each connection of a demand: in slots, unless its heading or cell says GHz.
    Slots,
    /// The length that a mode, or each segment of a demand, may have.
    Reach,
    /// A demand's protection, such as `1+1`, `shared` or `none`.
    Protection,
    /// How many regenerators can stand at a node, or `yes` for any number.
    Regenerators,
    /// The mean time to failure of a link, a node or a risk.
    Mttf,
    /// Its mean time to repair.
    Mttr,
    /// The wavelengths of a link that can be used. The others cannot.
    Available,
    /// The bands of a link: `C`, `L` or `C+L`.
    Band,
    /// The width in GHz of each channel that a link's other columns count or number.
    Spacing,
    /// Whether a link, a node or a demand is in service, planned, down or decommissioned.
    Status,
    /// The share of time for which a link, a node or a risk is up.
    Availability,
    /// How often it fails: in a year, unless the heading says FIT, another period, or a length.
    FailureRate,
    /// How often a simulation asks for a demand, beside the others.
    Weight,
    /// The bit/s that a mode carries in each Hz.
    Efficiency,
    /// A circuit's route, or its working route, as nodes. For a route of links, see [`Links`](Self::Links).
    Route,
    /// The route of its backup.
    BackupRoute,
    /// Where a circuit lies in the spectrum: a number, a channel, a frequency or a range.
    Spectrum,
    /// The same for its backup.
    BackupSpectrum,
    /// Whether a row is of a circuit's working path or of its backup.
    PathRole,
    /// The place of a hop on its path.
    Sequence,
    /// A circuit's transponder mode.
    Mode,
    /// The nodes, links and risks that a demand keeps off.
    Avoid,
    /// The nodes that its working path passes.
    Via,
    /// The most links of each of its lightpaths.
    MaxHops,
    /// The greatest length of each, through any regenerators.
    MaxLength,
    /// The same as a time: in ms and one way, unless the heading says otherwise.
    MaxLatency,
    /// Whether its backup is on the wavelength of its working path.
    SameWavelength,
}

/// What each row of a list describes. "Wavelengths" is a limit of a link, but the size of a demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Node,
    Link,
    Demand,
    Risk,
    Mode,
}

/// A role that the options give a heading.
#[derive(Clone, Copy)]
pub(crate) struct Stated {
    /// Among the options' columns.
    pub(crate) position: usize,
    pub(crate) role: ColumnRole,
}

impl ColumnRole {
    /// Every role.
    pub const ALL: &'static [Self] = &[
        Self::From,
        Self::To,
        Self::Id,
        Self::Name,
        Self::Length,
        Self::Cost,
        Self::FailureWeight,
        Self::Risks,
        Self::Links,
        Self::Wavelengths,
        Self::Unavailable,
        Self::Count,
        Self::Traffic,
        Self::Rate,
        Self::Mcfp,
        Self::TwoWay,
        Self::Unit,
        Self::Longitude,
        Self::Latitude,
        Self::X,
        Self::Y,
        Self::SiteType,
        Self::Ignore,
        Self::Slots,
        Self::Reach,
        Self::Protection,
        Self::Regenerators,
        Self::Mttf,
        Self::Mttr,
        Self::Available,
        Self::Band,
        Self::Spacing,
        Self::Status,
        Self::Availability,
        Self::FailureRate,
        Self::Weight,
        Self::Efficiency,
        Self::Route,
        Self::BackupRoute,
        Self::Spectrum,
        Self::BackupSpectrum,
        Self::PathRole,
        Self::Sequence,
        Self::Mode,
        Self::Avoid,
        Self::Via,
        Self::MaxHops,
        Self::MaxLength,
        Self::MaxLatency,
        Self::SameWavelength,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.facts().0
    }

    pub(crate) fn fits(self, subject: Subject) -> bool {
        self.facts().1.contains(&subject)
    }

    /// Whether a list may have several columns with this role.
    pub(crate) fn repeats(self) -> bool {
        matches!(
            self,
            Self::Risks | Self::Links | Self::Unavailable | Self::Available | Self::Status | Self::Ignore
        )
    }

    pub(crate) fn is_numeric(self) -> bool {
        use ColumnRole::{
            Cost, Count, FailureWeight, Latitude, Length, Longitude, Mcfp, Mttf, Mttr, Rate, Reach, Slots,
            Traffic, Wavelengths, X, Y,
        };
        [Length, Cost, FailureWeight, Wavelengths, Count, Traffic, Rate, Mcfp, Longitude, Latitude, X, Y]
            .contains(&self)
            || [Slots, Reach, Mttf, Mttr, Self::FailureRate, Self::Weight, Self::Efficiency].contains(&self)
            || [Self::MaxHops, Self::MaxLength, Self::MaxLatency].contains(&self)
    }

    /// Its name, and the lists that can have it.
    fn facts(self) -> (&'static str, &'static [Subject]) {
        use Subject::{Demand, Link, Mode, Node, Risk};
        match self {
            Self::From => ("from", &[Link, Demand, Risk]),
            Self::To => ("to", &[Link, Demand, Risk]),
            Self::Id => ("id", &[Node, Link, Demand, Mode]),
            Self::Name => ("name", &[Node, Link, Demand, Mode]),
            Self::Length => ("length", &[Link]),
            Self::Cost => ("cost", &[Link]),
            Self::FailureWeight => ("failure-weight", &[Node, Link, Risk]),
            Self::Risks => ("risks", &[Link, Risk]),
            Self::Links => ("links", &[Risk]),
            Self::Wavelengths => ("wavelengths", &[Link]),
            Self::Unavailable => ("unavailable", &[Link]),
            Self::Count => ("count", &[Demand]),
            Self::Traffic => ("traffic", &[Demand, Mode]),
            Self::Rate => ("rate", &[Demand]),
            Self::Mcfp => ("mcfp", &[Demand]),
            Self::TwoWay => ("two-way", &[Demand]),
            Self::Unit => ("unit", &[Link, Demand]),
            Self::Longitude => ("longitude", &[Node]),
            Self::Latitude => ("latitude", &[Node]),
            Self::X => ("x", &[Node]),
            Self::Y => ("y", &[Node]),
            Self::SiteType => ("site-type", &[Node]),
            Self::Ignore => ("ignore", &[Node, Link, Demand, Risk, Mode]),
            Self::Slots => ("slots", &[Demand, Mode]),
            Self::Reach => ("reach", &[Demand, Mode]),
            Self::Protection => ("protection", &[Demand]),
            Self::Regenerators => ("regenerators", &[Node]),
            Self::Mttf => ("mttf", &[Node, Link, Risk]),
            Self::Mttr => ("mttr", &[Node, Link, Risk]),
            Self::Available => ("available", &[Link]),
            Self::Band => ("band", &[Link]),
            Self::Spacing => ("spacing", &[Link]),
            Self::Status => ("status", &[Node, Link, Demand]),
            Self::Availability => ("availability", &[Node, Link, Risk]),
            Self::FailureRate => ("failure-rate", &[Node, Link, Risk]),
            Self::Weight => ("weight", &[Demand]),
            Self::Efficiency => ("efficiency", &[Mode]),
            Self::Avoid => ("avoid", &[Demand]),
            Self::Via => ("via", &[Demand]),
            Self::MaxHops => ("max-hops", &[Demand]),
            Self::MaxLength => ("max-length", &[Demand]),
            Self::MaxLatency => ("max-latency", &[Demand]),
            Self::SameWavelength => ("same-wavelength", &[Demand]),
            // Only a table of circuits has these.
            Self::Route => ("route", &[]),
            Self::BackupRoute => ("backup-route", &[]),
            Self::Spectrum => ("spectrum", &[]),
            Self::BackupSpectrum => ("backup-spectrum", &[]),
            Self::PathRole => ("path-role", &[]),
            Self::Sequence => ("sequence", &[]),
            Self::Mode => ("mode", &[]),
        }
    }
}

lightpath_model::by_name!(ColumnRole);

impl FromStr for ColumnRole {
    type Err = UnknownName;

    /// Takes its [name](Self::name) in either case, with `_` or `-`.
    fn from_str(text: &str) -> Result<Self, UnknownName> {
        UnknownName::parse("role", &text.to_lowercase().replace('_', "-"), Self::ALL, Self::name)
    }
}
