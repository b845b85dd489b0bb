//! From a record to a serde format.

use serde::ser::{Error as _, SerializeMap, SerializeStruct};
use serde::{Serialize, Serializer};

use super::meta::PortableMeta;
use super::summary::BinarySummary;
use super::version::BinaryVersion;
use crate::records::layout::{Kind, Presence};
use crate::records::{Data, SummaryRecord};
use crate::{BlockReason, Pool, Protection};

/// [Stored](stored) data with its kind.
pub(super) struct Typed<'d, 'a>(Kind, &'d Data<'a>, BinaryVersion);

impl<'d, 'a> Typed<'d, 'a> {
    pub(super) fn new(kind: Kind, data: &'d Data<'a>) -> Self {
        Self(kind, data, BinaryVersion::LEAST)
    }
}

/// The same with every list in memory, since serde asks for lengths and may look twice.
pub(super) fn stored(mut data: Data<'_>) -> Data<'_> {
    match data {
        Data::Stream(items) => Data::List(items.map(stored).collect()),
        Data::Pair(names) => Data::List(names.map(Data::from).into()),
        Data::Record(ref mut fields) => {
            for (_, field) in &mut fields.0 {
                *field = stored(std::mem::replace(field, Data::Absent));
            }
            data
        }
        _ => data,
    }
}

impl Serialize for Typed<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self.0, self.1) {
            (Kind::Pool, &Data::Whole(count)) => Pool::AtMost(count as u32).serialize(serializer),
            (Kind::Pool, _) => Pool::Unlimited.serialize(serializer),
            (Kind::Protection, Data::Text(name)) => {
                name.parse::<Protection>().map_err(S::Error::custom)?.serialize(serializer)
            }
            (Kind::BlockReason, Data::Text(name)) => {
                name.parse::<BlockReason>().map_err(S::Error::custom)?.serialize(serializer)
            }
            (Kind::U16, &Data::Whole(number)) => serializer.serialize_u16(number as u16),
            (Kind::U32, &Data::Whole(number)) => serializer.serialize_u32(number as u32),
            (_, &Data::Whole(number)) => serializer.serialize_u64(number),
            (_, &Data::Flag(flag)) => serializer.serialize_bool(flag),
            (_, &Data::Number(number)) => serializer.serialize_f64(number),
            (_, Data::Text(text)) => serializer.serialize_str(text),
            (_, Data::Meta(meta)) => PortableMeta(meta.as_ref().clone()).serialize(serializer),
            (_, Data::Summary(summary)) => BinarySummary::serialize(summary, serializer),
            (Kind::TextPair, Data::List(names)) if names.len() == 2 => {
                [Typed::new(Kind::Text, &names[0]), Typed::new(Kind::Text, &names[1])].serialize(serializer)
            }
            (Kind::List(&kind), Data::List(items)) => {
                serializer.collect_seq(items.iter().map(|item| Typed(kind, item, self.2)))
            }
            (Kind::Summary, Data::Record(fields)) => {
                let mut map = serializer.serialize_map(Some(fields.0.len()))?;
                for (key, data) in &fields.0 {
                    match SummaryRecord::lasting_figure(key).map(|figure| figure.presence) {
                        None | Some(Presence::Required) => {
                            map.serialize_entry(key, &Typed::new(Kind::Meta, data))?
                        }
                        Some(_) => map.serialize_entry(key, &Some(Typed::new(Kind::Meta, data)))?,
                    }
                }
                map.end()
            }
            (Kind::Record(layout), Data::Record(fields)) => {
                let is_binary = !serializer.is_human_readable();
                let version = fields.0.iter().fold(self.2, |version, (key, data)| version.after(key, data));
                let sent = || layout.serial_order().filter(|field| !is_binary || version.has(field));
                let length = if is_binary { sent().count() } else { fields.0.len() };
                let mut record = serializer.serialize_struct(layout.name, length)?;
                for field in sent() {
                    match fields.get(field.key).map(|data| Typed(field.kind, data, version)) {
                        Some(data) if field.presence == Presence::Required => {
                            record.serialize_field(field.key, &data)?;
                        }
                        None if !is_binary => {}
                        optional => record.serialize_field(field.key, &optional)?,
                    }
                }
                record.end()
            }
            (kind, _) => Err(S::Error::custom(format_args!("a field does not hold its kind, {kind:?}"))),
        }
    }
}
