//! Modes and pools, as an instance file has them.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::meta::PortableMeta;
use super::record::{record, unless};
use crate::{Mode, Pool};

record! {
    #[serde(deny_unknown_fields)]
    struct ModeRecord {
        required {
            id: String,
            gbps: f64,
        }
        optional {
            slots: usize,
            reach_km: f64,
            meta: PortableMeta,
        }
    }
}

impl ModeRecord {
    pub(super) fn of(mode: &Mode) -> Self {
        Self {
            id: mode.name().to_owned(),
            gbps: mode.gbps(),
            slots: unless(mode.slots(), 1),
            reach_km: mode.reach_km(),
            meta: PortableMeta::of(mode.meta()),
        }
    }

    pub(super) fn into_mode(self) -> Mode {
        let mode = Mode::new(self.id, self.gbps)
            .with_slots(self.slots.unwrap_or(1))
            .with_meta(PortableMeta::or_null(self.meta));
        self.reach_km.into_iter().fold(mode, Mode::with_reach_km)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a number of regenerators, or `true` for any number")]
enum PoolText {
    Count(u32),
    Unlimited(bool),
}

/// Text formats have a number, or `true` for any number.
impl Serialize for Pool {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let most = match *self {
            Self::AtMost(most) => Some(most),
            Self::Unlimited => None,
        };
        if serializer.is_human_readable() {
            most.map_or(PoolText::Unlimited(true), PoolText::Count).serialize(serializer)
        } else {
            most.serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Pool {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !deserializer.is_human_readable() {
            return Ok(Option::deserialize(deserializer)?.map_or(Self::Unlimited, Self::AtMost));
        }
        Ok(match PoolText::deserialize(deserializer)? {
            PoolText::Count(most) => Self::AtMost(most),
            PoolText::Unlimited(true) => Self::Unlimited,
            PoolText::Unlimited(false) => Self::NONE,
        })
    }
}
