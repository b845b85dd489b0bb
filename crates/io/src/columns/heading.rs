//! From the words of a heading to its meaning.

use super::role::{ColumnRole, Subject};
use super::usual::usual_role;
use super::vocabulary::{Sense, sense_of, starts_like_a_risk};
use super::words::{Word, words};
use crate::text::plain;
use crate::units::{gbps_per, km_per, may_be_bytes};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meaning {
    /// The options give it this role.
    Stated(ColumnRole),
    /// It is a usual heading for this role.
    Usual(ColumnRole),
    /// Its words say so. Its cells must bear that out.
    Worded(ColumnRole),
    /// It may hold this, which no plan may lose. One of the roles would settle it.
    Doubtful(&'static str, &'static [ColumnRole]),
    Other,
}

impl Meaning {
    pub(crate) const MAYBE_RISKS: Self = Self::Doubtful("ducts or other shared risks", &[ColumnRole::Risks]);
    pub(crate) const MAYBE_SIZE: Self =
        Self::Doubtful("the size of each demand", &[ColumnRole::Traffic, ColumnRole::Count]);
    pub(crate) const MAYBE_IN_USE: Self = Self::Doubtful(
        "how many wavelengths are in use, or their numbers from 0",
        &[ColumnRole::Unavailable],
    );
    pub(crate) const MAYBE_CAPACITY: Self =
        Self::Doubtful("a limit of each link", &[ColumnRole::Wavelengths]);

    pub(crate) fn role(self) -> Option<ColumnRole> {
        match self {
            Self::Stated(role) | Self::Usual(role) | Self::Worded(role) => Some(role),
            Self::Doubtful(..) | Self::Other => None,
        }
    }
}

/// A heading, the name of an attribute, or the name of a sheet.
pub(crate) struct Heading {
    plain: String,
    words: Vec<Word>,
    /// Of each word. Numbers, single letters and units are fillers.
    senses: Vec<Option<Sense>>,
    /// The Gbit/s in its unit.
    gbps: Option<f64>,
    /// The kilometres in its unit.
    km: Option<f64>,
    /// The Gbit/s of each thing that it counts, as in "100GE ports".
    pub(crate) gbps_each: Option<f64>,
    /// It names a unit of traffic that cannot be turned into Gbit/s with certainty.
    has_unclear_unit: bool,
}

impl Heading {
    pub(crate) fn new(text: &str) -> Self {
        let words = words(text);
        let sense = |word: &Word| {
            let is_short = word.number().is_some() || (word.text.len() == 1);
            sense_of(&word.text).or(is_short.then_some(Sense::Filler))
        };
        let mut heading = Self {
            plain: plain(&text[..text.floor_char_boundary(120)]),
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
            .all(|sense| sense.is_some_and(|sense| sense == Sense::Filler || senses.contains(&sense)))
    }

    pub(crate) fn has_word(&self, word: &str) -> bool {
        self.words.iter().any(|own| own.text == word)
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

    /// The factor of its unit, to Gbit/s or to kilometres as the role needs.
    pub(crate) fn unit(&self, role: ColumnRole) -> Option<f64> {
        let usual = usual_role(&self.plain).filter(|&(usual, _)| usual == role).and_then(|(_, unit)| unit);
        match role {
            ColumnRole::Length => usual.or(self.km),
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
    fn counts(&self) -> bool {
        let number = self.senses.iter().position(|&sense| sense == Some(Sense::Number));
        let is_plural = |word: &Word| word.text.len() > 2 && word.text.ends_with(['s', 'x']);
        self.has(Sense::Count)
            || number.is_some_and(|position| self.words[position + 1..].iter().any(is_plural))
    }

    pub(crate) fn meaning(&self, subject: Subject) -> Meaning {
        match usual_role(&self.plain) {
            Some((ColumnRole::Traffic, _)) if self.has_unclear_unit => {}
            // In a list of risks, "Link" heads the members.
            Some((role, _)) if role.fits(subject) => return Meaning::Usual(role),
            _ => {}
        }
        match subject {
            Subject::Node => self.of_node(),
            Subject::Link => self.of_link(),
            Subject::Demand => self.of_demand(),
            Subject::Risk => self.of_risk(),
        }
    }

    pub(crate) fn is_length(&self) -> bool {
        self.has(Sense::Length) || self.km.is_some()
    }

    /// Whether it tells something about a thing, such as a cable's type, and does not name the thing.
    pub(crate) fn describes(&self) -> bool {
        let senses = [Sense::Property, Sense::Capacity, Sense::Traffic, Sense::Channels, Sense::Slots];
        self.has_any(&senses) || self.is_length() || self.counts()
    }

    fn as_risks(&self) -> Option<Meaning> {
        let groups_failures = ["failure", "fault", "outage", "diversity"]
            .iter()
            .any(|word| self.has_word(word))
            && ["group", "groups", "domain", "zone", "region", "set"].iter().any(|word| self.has_word(word));
        let shares_failures = self.has(Sense::Sharing) && self.has_word("failure");
        let may_name_one = self.has(Sense::Risk) && self.has(Sense::Identifier) && self.describes();
        if groups_failures || shares_failures || may_name_one || self.plain.contains("rightofway") {
            return Some(Meaning::MAYBE_RISKS);
        }
        if self.describes() {
            return None;
        }
        let is_near =
            |(word, sense): (&Word, &Option<Sense>)| sense.is_none() && starts_like_a_risk(&word.text);
        if self.has(Sense::Risk) && !self.has(Sense::Remark) && !self.has_word("with") {
            Some(Meaning::Worded(ColumnRole::Risks))
        } else {
            let is_sign = self.has_any(&[Sense::Risk, Sense::Sharing, Sense::Constraint]);
            (is_sign || self.words.iter().zip(&self.senses).any(is_near)).then_some(Meaning::MAYBE_RISKS)
        }
    }

    fn as_wavelengths(&self) -> Option<Meaning> {
        if !self.has_any(&[Sense::Channels, Sense::Channel, Sense::Slots]) {
            let is_bare = self.has(Sense::Unavailable) && self.has_only(&[Sense::Unavailable]);
            return is_bare.then_some(Meaning::MAYBE_IN_USE);
        }
        if self.has_any(&[Sense::Property, Sense::Remark]) {
            return None;
        }
        let is_closed = self.has_any(&[Sense::Unavailable, Sense::Occupied]) || self.has_word("not");
        let is_count =
            self.has_any(&[Sense::Channels, Sense::Slots, Sense::Capacity, Sense::Limit]) || self.counts();
        let known = [Sense::Channels, Sense::Channel, Sense::Slots, Sense::Capacity, Sense::Limit];
        let is_all_known = self.has_only(&[&known[..], &[Sense::Count, Sense::Number, Sense::Link]].concat());
        Some(match is_closed {
            true if self.counts() => Meaning::MAYBE_IN_USE,
            true => Meaning::Worded(ColumnRole::Unavailable),
            false if is_count && is_all_known && self.gbps.is_none() => {
                Meaning::Worded(ColumnRole::Wavelengths)
            }
            false => Meaning::MAYBE_CAPACITY,
        })
    }

    fn names(&self, thing: Sense) -> bool {
        let describes =
            ["label", "tag", "key", "group", "path", "route", "value"].iter().any(|word| self.has_word(word));
        self.has(thing)
            && self.has_only(&[thing, Sense::Identifier, Sense::Number])
            && !self.counts()
            && !describes
    }

    fn of_link(&self) -> Meaning {
        if let Some(meaning) = self.as_risks().or_else(|| self.as_wavelengths()) {
            return meaning;
        }
        let is_capacity = self.has(Sense::Capacity) || self.gbps.is_some() || self.gbps_each.is_some();
        let is_singular =
            !["fibres", "fibers", "spans", "links", "pair", "pairs"].iter().any(|word| self.has_word(word));
        if self.has_any(&[Sense::Property, Sense::Remark]) || self.has_word("propagation") {
            Meaning::Other
        } else if is_capacity && !self.has(Sense::Traffic) {
            Meaning::MAYBE_CAPACITY
        } else if self.is_length() && self.has_only(&[Sense::Length, Sense::Link, Sense::Risk]) {
            Meaning::Worded(ColumnRole::Length)
        } else if self.names(Sense::Link) && is_singular {
            Meaning::Worded(ColumnRole::Id)
        } else {
            Meaning::Other
        }
    }

    fn of_demand(&self) -> Meaning {
        let is_traffic = self.has_any(&[Sense::Traffic, Sense::Capacity]);
        let is_labelled =
            self.has_any(&[Sense::Identifier, Sense::Remark]) || (self.has(Sense::Number) && !self.counts());
        let is_priced = ["cost", "price", "revenue"].iter().any(|word| self.has_word(word));
        if is_priced {
            Meaning::Other
        } else if self.has_unclear_unit {
            Meaning::MAYBE_SIZE
        } else if self.gbps_each.is_some() {
            Meaning::Worded(ColumnRole::Count)
        } else if self.gbps.is_some() {
            Meaning::Worded(ColumnRole::Traffic)
        } else if self.has(Sense::Constraint) || (self.has(Sense::Limit) && !is_traffic) {
            Meaning::Doubtful("a limit on each demand's route", &[])
        } else if self.has(Sense::Property) || is_labelled {
            Meaning::Other
        } else if self.has(Sense::Slots) {
            Meaning::MAYBE_SIZE
        } else if self.has_any(&[Sense::Channels, Sense::Connections]) || self.counts() {
            Meaning::Worded(ColumnRole::Count)
        } else if is_traffic && self.senses.contains(&None) {
            Meaning::MAYBE_SIZE
        } else if is_traffic {
            Meaning::Worded(ColumnRole::Traffic)
        } else {
            Meaning::Other
        }
    }

    fn of_node(&self) -> Meaning {
        if self.has(Sense::Risk) && !self.describes() {
            Meaning::Doubtful("risks of nodes, which are read only as risks of their links", &[])
        } else {
            Meaning::Other
        }
    }

    fn of_risk(&self) -> Meaning {
        if self.describes() || self.has(Sense::Remark) {
            Meaning::Other
        } else if self.has(Sense::Link) && !self.has_word("group") {
            Meaning::Worded(ColumnRole::Links)
        } else if self.has(Sense::Risk) {
            Meaning::Worded(ColumnRole::Risks)
        } else {
            Meaning::Other
        }
    }
}
