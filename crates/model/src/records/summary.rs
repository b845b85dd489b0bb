//! A plan's summary: its figures, and its notes beside them. Up to the version that brings a figure, its
//! name is free for a note.

use std::borrow::Cow;

use super::data::{Data, Fields, unless};
use super::layout::Field;
use super::table::record;
use super::value::{Source, Value};
use crate::Summary;

record! {
    /// The figures of a summary.
    pub struct SummaryRecord;
    fn write(summary: &Summary);
    fn read(summary: Summary, value);

    wavelength_links(Required, Usize) = summary.wavelength_links
        => Summary { wavelength_links: count(value)?, ..summary };
    wavelengths(Required, Usize) = summary.wavelengths => Summary { wavelengths: count(value)?, ..summary };
    regenerators(Optional, Usize, since 2) = unless(summary.regenerators, 0)
        => Summary { regenerators: count(value)?, ..summary };
    cost(Required, Number) = summary.cost => Summary { cost: value.number()?, ..summary };
    lower_bound(Nullable, Number) = summary.lower_bound
        => Summary { lower_bound: value.number().ok(), ..summary };
    optimal(Nullable, Flag) = (summary.optimal || summary.lower_bound.is_some()).then_some(summary.optimal)
        => Summary { optimal: value.flag().unwrap_or(false), ..summary };
}

impl SummaryRecord {
    /// The figure of this name, if no version has the name free for a note.
    pub fn lasting_figure(key: &str) -> Option<&'static Field> {
        Self::LAYOUT.field(key).filter(|field| field.since == 1)
    }

    pub(crate) fn write_with_notes(summary: &Summary, version: u32) -> Fields<'_> {
        let mut fields = Self::write(summary);
        let is_free = |key: &str| !is_figure(key, version) && fields.get(key).is_none();
        let notes: Vec<_> = summary.notes.iter().filter(|(key, _)| is_free(key)).collect();
        for (key, note) in notes {
            fields.put(key, Data::Meta(Cow::Borrowed(note)));
        }
        fields
    }

    pub(crate) fn read_with_notes<S: Source>(value: Value<'_, S>, version: u32) -> Result<Summary, S::Error> {
        let object = value.object()?;
        let mut summary = Self::read(&object.only(|key| is_figure(key, version)), Summary::default())?;
        for (key, note) in object.fields().filter(|(key, _)| !is_figure(key, version)) {
            summary.notes.insert(key.into_owned(), note.as_meta().unwrap_or_default());
        }
        Ok(summary)
    }
}

fn is_figure(key: &str, version: u32) -> bool {
    SummaryRecord::LAYOUT.field(key).is_some_and(|field| field.since <= version)
}

fn count<S: Source>(value: Value<'_, S>) -> Result<usize, S::Error> {
    let number = value.number()?;
    let whole = number.round();
    // The same tolerance as the verifier gives every figure.
    let is_whole = whole >= 0.0 && (number - whole).abs() <= 1e-6 * whole.max(1.0);
    if is_whole { Ok(whole as usize) } else { Err(value.must_be("a whole number")) }
}
