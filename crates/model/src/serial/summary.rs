//! A summary in a binary format, which has the notes apart from the figures.

use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::meta::PortableMeta;
use crate::records::SummaryRecord;
use crate::{Meta, Summary, UnknownName};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Summary")]
pub(super) struct BinarySummary {
    wavelength_links: usize,
    wavelengths: usize,
    cost: f64,
    regenerators: usize,
    lower_bound: Option<f64>,
    optimal: bool,
    #[serde(serialize_with = "send_notes", deserialize_with = "receive_notes")]
    notes: BTreeMap<String, Meta>,
}

fn send_notes<S: Serializer>(notes: &BTreeMap<String, Meta>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(notes.iter().map(|(key, note)| (key, PortableMeta(note.clone()))))
}

fn receive_notes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BTreeMap<String, Meta>, D::Error> {
    let notes = BTreeMap::<String, PortableMeta>::deserialize(deserializer)?;
    Ok(notes.into_iter().map(|(key, note)| (key, note.0)).collect())
}

/// Reads the name of one of the summary's figures, as a violation holds it.
pub(crate) fn figure_name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<&'static str, D::Error> {
    UnknownName::parse("figure", &String::deserialize(deserializer)?, SummaryRecord::LAYOUT.keys, |name| name)
        .map_err(D::Error::custom)
}
