//! The rules for headings of widths, reach, protection, regenerators and modes.

use super::heading::Heading;
use super::role::{ColumnRole, Subject};
use super::vocabulary::Sense;
use super::words::Word;

impl Heading {
    /// Its role, if its words plainly give it one of these.
    pub(super) fn optical_role(&self, subject: Subject) -> Option<ColumnRole> {
        match subject {
            Subject::Demand if self.is_width() => Some(ColumnRole::Slots),
            Subject::Demand if self.is_reach() => Some(ColumnRole::Reach),
            Subject::Demand => self.is_protection().then_some(ColumnRole::Protection),
            Subject::Mode => self.role_of_mode(),
            Subject::Node if self.counts_regenerators() => Some(ColumnRole::Regenerators),
            _ => None,
        }
    }

    /// "Slots" counts them. "Slot" and "First slot" may be a place in the spectrum.
    pub(crate) fn counts_slots(&self) -> bool {
        self.has_any_word(&["slots", "slices", "fsu", "fsus"]) || (self.has(Sense::Slots) && self.counts())
    }

    fn is_width(&self) -> bool {
        if self.has_word("ghz") {
            return self.has_any_word(&["width", "bandwidth", "spectrum", "bw"]) && !self.has(Sense::Limit);
        }
        let senses = [Sense::Slots, Sense::Count, Sense::Number, Sense::Traffic, Sense::Capacity];
        let is_plain = |(word, sense): (&Word, &Option<Sense>)| {
            word.text == "width" || sense.is_some_and(|sense| sense.says_little() || senses.contains(&sense))
        };
        self.counts_slots() && self.words.iter().zip(&self.senses).all(is_plain)
    }

    fn is_reach(&self) -> bool {
        let limits_length = self.has_word("reach") || (self.has(Sense::Limit) && self.is_length());
        limits_length && self.has_only(&[Sense::Limit, Sense::Length])
    }

    fn is_protection(&self) -> bool {
        (self.has(Sense::Protection) || self.plain == "schutz")
            && !self.is_length()
            && self.gbps.is_none()
            && !self.counts()
    }

    /// "Protection type", where "Protection path" may be a route.
    pub(crate) fn is_plainly_protection(&self) -> bool {
        let is_plain = |(word, sense): (&Word, &Option<Sense>)| {
            let sorts = [
                "type", "class", "scheme", "level", "mode", "method", "required", "typ", "schutz", "art",
                "tipo", "de",
            ];
            *sense == Some(Sense::Protection) || sorts.contains(&&*word.text)
        };
        self.words.iter().zip(&self.senses).all(is_plain)
    }

    /// Whether it may head the one channel of a demand.
    pub(crate) fn names_a_channel(&self) -> bool {
        self.has_any(&[Sense::Channel, Sense::Frequency, Sense::Itu])
            || self.has_any_word(&["thz", "nm", "kanal"])
    }

    fn counts_regenerators(&self) -> bool {
        let senses =
            [Sense::Regenerator, Sense::Count, Sense::Number, Sense::Limit, Sense::Site, Sense::Channel];
        (self.has(Sense::Regenerator) || self.plain == "3r") && self.has_only(&senses)
    }

    fn role_of_mode(&self) -> Option<ColumnRole> {
        if self.has_any_word(&["baud", "gbaud", "gbd", "cost", "price"]) || self.mentions(&["symbolrate"]) {
            None
        } else if self.mentions(&["efficiency", "bitspersymbol", "bitpersymbol", "bitshz", "bpshz"])
            || self.plain == "se"
        {
            Some(ColumnRole::Efficiency)
        } else if self.is_length() || self.has_any_word(&["reach", "range", "reichweite"]) {
            Some(ColumnRole::Reach)
        } else if self.has(Sense::Slots) || self.has_any_word(&["ghz", "width", "spacing"]) {
            Some(ColumnRole::Slots)
        } else if self.gbps.is_some() || self.has(Sense::Capacity) {
            Some(ColumnRole::Traffic)
        } else {
            let is_name = self.has_any_word(&["mode", "modulation", "format", "transponder", "transceiver"]);
            is_name.then_some(ColumnRole::Name)
        }
    }
}
