//! A plan's summary. Text formats list its notes beside its figures, as a plan file does.

use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::meta::PortableMeta;
use crate::{Summary, UnknownName};

/// The names that no note can have in a text format.
const FIGURES: &[&str] =
    &["wavelength_links", "wavelengths", "cost", "regenerators", "lower_bound", "optimal"];

type Notes = BTreeMap<String, PortableMeta>;

#[derive(Serialize, Deserialize)]
struct Text {
    wavelength_links: usize,
    wavelengths: usize,
    cost: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    regenerators: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimal: Option<bool>,
    #[serde(flatten)]
    notes: Notes,
}

#[derive(Serialize, Deserialize)]
struct Binary {
    wavelength_links: usize,
    wavelengths: usize,
    cost: f64,
    regenerators: usize,
    lower_bound: Option<f64>,
    optimal: bool,
    notes: Notes,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { wavelength_links, wavelengths, cost, regenerators, lower_bound, optimal, ref notes } =
            *self;
        let mut notes: Notes =
            notes.iter().map(|(key, note)| (key.clone(), PortableMeta(note.clone()))).collect();
        if !serializer.is_human_readable() {
            return Binary { wavelength_links, wavelengths, cost, regenerators, lower_bound, optimal, notes }
                .serialize(serializer);
        }
        notes.retain(|key, _| !FIGURES.contains(&key.as_str()));
        let optimal = (optimal || lower_bound.is_some()).then_some(optimal);
        Text { wavelength_links, wavelengths, cost, regenerators, lower_bound, optimal, notes }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Summary {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Binary { wavelength_links, wavelengths, cost, regenerators, lower_bound, optimal, notes } =
            if deserializer.is_human_readable() {
                Text::deserialize(deserializer)?.into()
            } else {
                Binary::deserialize(deserializer)?
            };
        let notes = notes.into_iter().map(|(key, note)| (key, note.0)).collect();
        Ok(Self { wavelength_links, wavelengths, cost, regenerators, lower_bound, optimal, notes })
    }
}

impl From<Text> for Binary {
    fn from(text: Text) -> Self {
        let Text { wavelength_links, wavelengths, cost, regenerators, lower_bound, optimal, notes } = text;
        Self {
            wavelength_links,
            wavelengths,
            cost,
            regenerators,
            lower_bound,
            optimal: optimal.unwrap_or(false),
            notes,
        }
    }
}

/// Reads the name of one of the summary's figures, as a violation holds it.
pub(crate) fn figure_name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<&'static str, D::Error> {
    UnknownName::parse("figure", &String::deserialize(deserializer)?, FIGURES, |name| name)
        .map_err(D::Error::custom)
}
