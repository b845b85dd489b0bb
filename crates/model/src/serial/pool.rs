//! A pool of regenerators.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Pool;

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
