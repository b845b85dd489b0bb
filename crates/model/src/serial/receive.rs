//! From a serde format to a record. Only types are checked here, and all else when the record is read.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::meta::PortableMeta;
use super::summary::BinarySummary;
use super::version::BinaryVersion;
use crate::records::layout::{Field, Kind, Layout, Presence};
use crate::records::{Data, Fields, SummaryRecord, write_pool};
use crate::{BlockReason, Meta, Pool, Protection};

type Received = Data<'static>;

const NULL: Received = Data::Meta(Cow::Owned(Meta::Null));

/// Receives a value of this kind.
pub(super) struct Expected(Kind, BinaryVersion);

impl Expected {
    pub(super) fn new(kind: Kind) -> Self {
        Self(kind, BinaryVersion::LEAST)
    }
}

impl<'de> DeserializeSeed<'de> for Expected {
    type Value = Received;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Received, D::Error> {
        Ok(match self.0 {
            Kind::Flag => bool::deserialize(input)?.into(),
            Kind::U16 => Data::Whole(u16::deserialize(input)?.into()),
            Kind::U32 => u32::deserialize(input)?.into(),
            Kind::Usize => usize::deserialize(input)?.into(),
            Kind::Number => f64::deserialize(input)?.into(),
            Kind::Text => String::deserialize(input)?.into(),
            Kind::TextPair => Data::List(<[String; 2]>::deserialize(input)?.map(Data::from).into()),
            Kind::Meta => Data::Meta(Cow::Owned(PortableMeta::deserialize(input)?.0)),
            Kind::Pool => write_pool(Pool::deserialize(input)?),
            Kind::Protection => Protection::deserialize(input)?.name().into(),
            Kind::BlockReason => BlockReason::deserialize(input)?.name().into(),
            Kind::Summary if input.is_human_readable() => input.deserialize_map(self)?,
            Kind::Summary => Data::Summary(Box::new(BinarySummary::deserialize(input)?)),
            Kind::List(_) => input.deserialize_seq(self)?,
            Kind::Record(layout) => input.deserialize_struct(layout.name, layout.keys, self)?,
        })
    }
}

impl<'de> Visitor<'de> for Expected {
    type Value = Received;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if matches!(self.0, Kind::List(_)) { "a list" } else { "an object" })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Received, A::Error> {
        match self.0 {
            Kind::List(&kind) => {
                let items = std::iter::from_fn(|| input.next_element_seed(Self(kind, self.1)).transpose());
                items.collect::<Result<_, _>>().map(Data::List)
            }
            Kind::Record(layout) => {
                let (mut fields, mut version) = (Fields::default(), self.1);
                for (position, field) in layout.serial_order().enumerate() {
                    if version.has(field) {
                        let data = input.next_element_seed(ExpectedField(field, version))?;
                        let data = data.ok_or_else(|| Error::invalid_length(position, &self))?;
                        version = version.after(field.key, &data);
                        fields.put(field.key, data);
                    }
                }
                Ok(fields.into())
            }
            _ => Err(Error::invalid_type(serde::de::Unexpected::Seq, &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Received, A::Error> {
        let (layout, has_notes) = match self.0 {
            Kind::Record(layout) => (layout, false),
            Kind::Summary => (SummaryRecord::LAYOUT, true),
            _ => return Err(Error::invalid_type(serde::de::Unexpected::Map, &self)),
        };
        let mut fields = Fields::default();
        while let Some(key) = input.next_key_seed(KeyIn(layout))? {
            let field = if has_notes { SummaryRecord::lasting_figure(&key) } else { layout.field(&key) };
            let data = match field {
                Some(field) => input.next_value_seed(ExpectedField(field, self.1))?,
                None if has_notes => input.next_value_seed(Self::new(Kind::Meta))?,
                None => input.next_value().map(|IgnoredAny| NULL)?,
            };
            if !matches!(data, Data::Absent) {
                fields.0.push((key, data));
            }
        }
        Ok(fields.into())
    }
}

struct ExpectedField(&'static Field, BinaryVersion);

impl<'de> DeserializeSeed<'de> for ExpectedField {
    type Value = Received;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Received, D::Error> {
        let expected = Expected(self.0.kind, self.1);
        if self.0.presence == Presence::Required {
            return expected.deserialize(input);
        }
        // A binary format has no other way to leave a field out.
        let none = if input.is_human_readable() { NULL } else { Data::Absent };
        Ok(input.deserialize_option(Maybe(expected))?.unwrap_or(none))
    }
}

struct Maybe(Expected);

impl<'de> Visitor<'de> for Maybe {
    type Value = Option<Received>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value, or none")
    }

    fn visit_some<D: Deserializer<'de>>(self, input: D) -> Result<Self::Value, D::Error> {
        self.0.deserialize(input).map(Some)
    }

    fn visit_none<E>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(None)
    }
}

/// Receives the name of a field, which a format may give as text, as bytes or by its position.
struct KeyIn(&'static Layout);

impl<'de> DeserializeSeed<'de> for KeyIn {
    type Value = Cow<'static, str>;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Self::Value, D::Error> {
        input.deserialize_identifier(self)
    }
}

impl Visitor<'_> for KeyIn {
    type Value = Cow<'static, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_str<E>(self, key: &str) -> Result<Self::Value, E> {
        Ok(self.0.field(key).map_or_else(|| key.to_owned().into(), |field| field.key.into()))
    }

    fn visit_bytes<E: Error>(self, key: &[u8]) -> Result<Self::Value, E> {
        self.visit_str(&String::from_utf8_lossy(key))
    }

    fn visit_u64<E>(self, position: u64) -> Result<Self::Value, E> {
        let field = usize::try_from(position).ok().and_then(|position| self.0.serial_order().nth(position));
        Ok(field.map_or_else(|| position.to_string().into(), |field| field.key.into()))
    }
}
