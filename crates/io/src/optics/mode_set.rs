use lightpath_model::Mode;

use super::modes::ModeDraft;
use super::width::Width;

const SLOT_GHZ: f64 = 12.5;

/// A built-in set of transponder modes. Each reach is a rule of thumb: the real one depends on the fibre, the
/// amplifiers and the load.
///
/// ```
/// let modes = lightpath_io::ModeSet::Pluggables.modes();
/// assert_eq!((modes[0].name(), modes[0].slots(), modes[0].reach_km()), ("400G", 6, Some(600.0)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum ModeSet {
    /// Coherent pluggables from 100 to 400 Gbit/s, at the four line rates of OpenZR+.
    Pluggables,
    /// BPSK, QPSK, 8QAM and 16QAM on one slot each, as in the literature on elastic optical networks.
    Elastic,
}

impl ModeSet {
    /// Every set.
    pub const ALL: &'static [Self] = &[Self::Pluggables, Self::Elastic];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Pluggables => "pluggables",
            Self::Elastic => "elastic",
        }
    }

    /// Where its figures come from.
    pub const fn source(self) -> &'static str {
        match self {
            Self::Pluggables => {
                "the line rates of OpenZR+, with the widths and reaches of the ZR table in \
                 github.com/jiahengxiong/CND_project"
            }
            Self::Elastic => "the formats of the DeepRMSA benchmark, as github.com/micdoh/XLRON lists them",
        }
    }

    /// Its modes, in slots of 12.5 GHz.
    pub fn modes(self) -> Vec<Mode> {
        let mode = |name, gbps, slots, km| Mode::new(name, gbps).with_slots(slots).with_reach_km(km);
        match self {
            Self::Pluggables => vec![
                mode("400G", 400.0, 6, 600.0),
                mode("300G", 300.0, 6, 1800.0),
                mode("200G", 200.0, 6, 3000.0),
                mode("100G", 100.0, 4, 3000.0),
            ],
            Self::Elastic => vec![
                Mode::new("BPSK", 12.5),
                mode("QPSK", 25.0, 1, 2500.0),
                mode("8QAM", 37.5, 1, 1250.0),
                mode("16QAM", 50.0, 1, 625.0),
            ],
        }
    }

    pub(crate) fn drafts(self) -> Vec<ModeDraft> {
        let in_ghz = |mode: Mode| ModeDraft { width: Width::Ghz(mode.slots() as f64 * SLOT_GHZ), mode };
        self.modes().into_iter().map(in_ghz).collect()
    }
}

lightpath_model::by_name!(ModeSet: "set of modes");
