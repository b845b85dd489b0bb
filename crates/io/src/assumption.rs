use std::fmt;

use lightpath_model::Instance;

use crate::options::Modes;
use crate::traffic::Directions;
use crate::{ReadOptions, Setting};

/// Something that a plan rests on, and that its user may not have meant. Unlike a
/// [`Warning`](crate::Warning), it is no fault of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assumption {
    /// Each demand runs one way, and some have a demand back.
    OneWayDemands,
    /// Each demand runs one way, and none has a demand back, so they may be meant to run both ways.
    NoDemandBack,
    /// Each demand runs both ways.
    TwoWayDemands,
    /// The table of demands gives no sizes, so each row is one connection.
    OneConnectionPerRow,
    /// Every link costs 1, though lengths are known.
    CostsByHops,
    /// A fibre has as many wavelengths as the plan needs.
    NoWavelengthLimit,
    /// No two links fail together.
    NoRisks,
    /// The modes are a built-in set, whose reach no real fibre has been measured for.
    ReachByRuleOfThumb,
}

impl Assumption {
    /// The option that changes it.
    pub fn setting(self) -> Setting {
        self.facts().1
    }

    fn facts(self) -> (&'static str, Setting) {
        match self {
            Self::OneWayDemands => ("one-way demands", Setting::Bidirectional),
            Self::NoDemandBack => ("one-way demands, though none has a reverse", Setting::Bidirectional),
            Self::TwoWayDemands => ("two-way demands", Setting::Bidirectional),
            Self::OneConnectionPerRow => ("each row is one connection", Setting::Columns),
            Self::CostsByHops => ("costs by hops, though lengths are known", Setting::Costs),
            Self::NoWavelengthLimit => ("no limit on wavelengths", Setting::Wavelengths),
            Self::NoRisks => ("no risks that links share", Setting::RisksFile),
            Self::ReachByRuleOfThumb => ("built-in modes, whose reach is a rule of thumb", Setting::Modes),
        }
    }

    pub(crate) fn all_of(instance: &Instance, has_no_sizes: bool, options: &ReadOptions) -> Vec<Self> {
        let (network, directions) = (instance.network(), Directions::of(instance));
        let direction = match directions.equal_both_ways + directions.unequal_both_ways {
            _ if network.is_bidirectional() => Self::TwoWayDemands,
            0 => Self::NoDemandBack,
            _ => Self::OneWayDemands,
        };
        let links = || network.links().iter();
        let counts_hops =
            links().all(|link| link.cost() == 1.0) && links().any(|link| link.length_km().is_some());
        let assumptions = [
            (direction, !instance.demands().is_empty()),
            (Self::OneConnectionPerRow, has_no_sizes),
            (Self::CostsByHops, counts_hops && options.costs.is_none()),
            (Self::NoWavelengthLimit, network.wavelengths().is_none()),
            (Self::NoRisks, network.risks().is_empty()),
            (Self::ReachByRuleOfThumb, matches!(options.modes, Some(Modes::BuiltIn(_)))),
        ];
        assumptions.into_iter().filter(|&(_, holds)| holds).map(|(assumption, _)| assumption).collect()
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.facts().0)
    }
}
