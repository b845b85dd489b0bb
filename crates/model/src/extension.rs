use std::fmt;

use crate::{Network, Signal};

/// Something that a later format than the first added, and that a strategy must know of to honour it.
///
/// Planners, provisioners and ledgers are asked about these by methods that default to no. So one that was
/// written for a fixed grid refuses them, and never ignores them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Extension {
    /// Bit rates with modes, widths of several slots, or guard slots.
    FlexibleGrid,
    /// A limit on the length of a segment.
    Reach,
    /// Demands with a protection of their own.
    Classes,
    /// Nodes that can regenerate.
    Regenerators,
    /// Demands with [`Rules`](crate::Rules).
    Rules,
}

impl Extension {
    /// Every extension.
    pub const ALL: &[Self] =
        &[Self::FlexibleGrid, Self::Reach, Self::Classes, Self::Regenerators, Self::Rules];

    /// Those that a connection with this signal needs in this network. Its class and its rules are not among them.
    #[inline]
    pub fn needed_by(network: &Network, signal: &Signal) -> impl Iterator<Item = Self> + use<> {
        let has_modes = signal.gbps().is_some();
        let is_wide = has_modes || network.guard_slots() > 0 || signal.slots().is_some_and(|slots| slots > 1);
        let has_reach = network.reach_km().or(signal.reach_km()).is_some()
            || has_modes && network.modes().iter().any(|mode| mode.reach_km().is_some());
        let needs = [
            (Self::FlexibleGrid, is_wide),
            (Self::Reach, has_reach),
            (Self::Regenerators, network.has_regenerators()),
        ];
        needs.into_iter().filter_map(|(extension, is_needed)| is_needed.then_some(extension))
    }
}

impl fmt::Display for Extension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::FlexibleGrid => "a flexible grid (`gbps`, `slots` or `guard_slots`)",
            Self::Reach => "a reach",
            Self::Classes => "a demand's own `protection`",
            Self::Regenerators => "regenerators",
            Self::Rules => "a demand's rules (`avoid`, `via`, `max_hops`, `max_km` or `same_wavelength`)",
        })
    }
}
