//! The words of a heading, their senses, and its unit.

use super::role::ColumnRole;
use super::usual::usual_role;
use super::vocabulary::{Sense, sense_of};
use super::words::{Word, without_accents, words};
use crate::text::plain;
use crate::units::{gbps_per, ghz_per, hours_per, km_per, may_be_bytes};

/// A heading, the name of an attribute, or the name of a sheet.
pub(crate) struct Heading {
    pub(super) plain: String,
    pub(super) words: Vec<Word>,
    /// Of each word. Numbers, single letters and units are fillers.
    pub(super) senses: Vec<Option<Sense>>,
    /// The Gbit/s in its unit.
    pub(super) gbps: Option<f64>,
    /// The kilometres in its unit.
    pub(super) km: Option<f64>,
    /// The Gbit/s of each thing that it counts, as in "100GE ports".
    pub(crate) gbps_each: Option<f64>,
    /// It names a unit of traffic that cannot be turned into Gbit/s with certainty.
    pub(super) has_unclear_unit: bool,
}

impl Heading {
    pub(crate) fn new(text: &str) -> Self {
        let words = words(text);
        let sense = |word: &Word| {
            let is_short = word.number().is_some() || (word.text.len() == 1);
            sense_of(&word.text).or(is_short.then_some(Sense::Filler))
        };
        let mut heading = Self {
            plain: plain(&without_accents(&text[..text.floor_char_boundary(120)]).collect::<String>()),
            senses: words.iter().map(sense).collect(),
            words,
            gbps: None,
            km: None,
            gbps_each: None,
            has_unclear_unit: may_be_bytes(text),
        };
        heading.find_bit_rate();
        heading.find_length_unit();
        heading.has_unclear_unit |= heading.has(Sense::ForeignUnit);
        if text.contains('#') && !heading.words.is_empty() && !text.trim_end().ends_with('#') {
            heading.senses.push(Some(Sense::Count));
        }
        heading
    }

    /// A unit may be up to four words, as "Gb", "it", "per" and "second" are.
    fn find_bit_rate(&mut self) {
        for start in 0..self.words.len() {
            let size = start.checked_sub(1).and_then(|before| self.words[before].number());
            let is_size = size.is_some() && self.words[start].is_attached;
            for end in (start + 1..=self.words.len().min(start + 4)).rev() {
                let unit: String = self.words[start..end].iter().map(|word| &*word.text).collect();
                let is_unit = match &*unit {
                    "g" | "ge" | "gbe" => is_size || self.words[start].is_bracketed,
                    "bit" | "bits" | "bs" | "ms" => false,
                    _ => true,
                };
                let Some(gbps) = gbps_per(&unit).filter(|_| is_unit) else { continue };
                match size {
                    Some(size) if is_size && size < 1900.0 => self.gbps_each = Some(size * gbps),
                    // "Traffic (100 Gbit/s)" is in hundreds, but "Phase 10 Gbit/s" is not.
                    Some(10.0 | 40.0 | 100.0 | 200.0 | 400.0 | 800.0) => self.has_unclear_unit = true,
                    _ => self.gbps = Some(gbps),
                }
                self.senses[start..end].fill(Some(Sense::Filler));
                return;
            }
        }
    }

    fn find_length_unit(&mut self) {
        let is_unit = |word: &Word| km_per(&word.text).is_some() && word.text != "ms";
        let Some(position) = self.words.iter().rposition(is_unit) else { return };
        if self.words[position].text != "m" || self.words[position].is_bracketed || self.has(Sense::Length) {
            self.km = km_per(&self.words[position].text);
            self.senses[position] = Some(Sense::Filler);
        }
    }

    pub(crate) fn has(&self, sense: Sense) -> bool {
        self.senses.contains(&Some(sense))
    }

    pub(crate) fn has_any(&self, senses: &[Sense]) -> bool {
        senses.iter().any(|&sense| self.has(sense))
    }

    /// Whether each word that says anything has one of these senses.
    pub(crate) fn has_only(&self, senses: &[Sense]) -> bool {
        self.senses
            .iter()
            .all(|sense| sense.is_some_and(|sense| sense.says_little() || senses.contains(&sense)))
    }

    pub(crate) fn has_no_known_word(&self) -> bool {
        self.senses.iter().all(Option::is_none)
    }

    pub(crate) fn has_word(&self, word: &str) -> bool {
        self.words.iter().any(|own| own.text == word)
    }

    pub(crate) fn has_any_word(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.has_word(word))
    }

    /// Whether it has one of these, also inside a longer word.
    pub(crate) fn mentions(&self, parts: &[&str]) -> bool {
        parts.iter().any(|part| self.plain.contains(part))
    }

    pub(crate) fn words_are_among(&self, words: &[&str]) -> bool {
        self.words.iter().all(|word| words.contains(&&*word.text))
    }

    /// Its words, in small letters and without accents.
    pub(crate) fn words(&self) -> impl Iterator<Item = &str> + Clone {
        self.words.iter().map(|word| &*word.text)
    }

    /// The Gbit/s in its unit.
    pub(crate) fn gbps(&self) -> Option<f64> {
        self.gbps
    }

    /// Its word for a risk, such as "duct".
    pub(crate) fn risk_word(&self) -> Option<&str> {
        let position = self.senses.iter().position(|&sense| sense == Some(Sense::Risk))?;
        let word = &*self.words[position].text;
        Some(match word {
            _ if self.plain.starts_with("sharedrisk") => "sharedrisk",
            "trenches" => "trench",
            _ => word.strip_suffix('s').filter(|stem| sense_of(stem).is_some()).unwrap_or(word),
        })
    }

    /// The factor of its unit, to Gbit/s, kilometres, GHz or hours as the role needs.
    pub(crate) fn unit(&self, role: ColumnRole) -> Option<f64> {
        let usual = usual_role(&self.plain).filter(|&(usual, _)| usual == role).and_then(|(_, unit)| unit);
        match role {
            ColumnRole::Length | ColumnRole::Reach => usual.or(self.km),
            ColumnRole::Slots => self.words.iter().find_map(|word| ghz_per(&word.text)),
            ColumnRole::Mttf | ColumnRole::Mttr => {
                self.words.iter().rev().find_map(|word| hours_per(&word.text))
            }
            ColumnRole::Traffic | ColumnRole::Wavelengths if self.has_unclear_unit => None,
            ColumnRole::Traffic | ColumnRole::Wavelengths => usual.or(self.gbps),
            _ => None,
        }
    }

    /// Whether what stands in its brackets is no known unit, and no other known word.
    pub(crate) fn has_unknown_unit(&self) -> bool {
        let is_unknown = |(word, sense): (&Word, &Option<Sense>)| word.is_bracketed && sense.is_none();
        self.has_unclear_unit || (self.gbps.is_none() && self.words.iter().zip(&self.senses).any(is_unknown))
    }

    /// "Number of ducts" counts them, but "Duct number" names one.
    pub(crate) fn counts(&self) -> bool {
        let number = self.senses.iter().position(|&sense| sense == Some(Sense::Number));
        let is_plural = |word: &Word| word.text.len() > 2 && word.text.ends_with(['s', 'x']);
        self.has(Sense::Count)
            || number.is_some_and(|position| self.words[position + 1..].iter().any(is_plural))
    }

    pub(crate) fn is_length(&self) -> bool {
        self.has(Sense::Length) || self.km.is_some()
    }

    /// Whether it tells something about a thing, such as a cable's type, and does not name the thing.
    pub(crate) fn describes(&self) -> bool {
        let senses =
            [Sense::Property, Sense::Status, Sense::Capacity, Sense::Traffic, Sense::Channels, Sense::Slots];
        self.has_any(&senses) || self.is_length() || self.counts()
    }
}
