//! The rules for headings of widths, reach, protection, regenerators, modes, and times to fail and to repair.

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
            // Beside a link, "Duct MTTF" is not the link's own.
            Subject::Node | Subject::Link if self.has(Sense::Risk) => None,
            Subject::Node | Subject::Link | Subject::Risk => self.role_of_time(),
        }
    }

    /// "Slots" counts them. "Slot" and "First slot" may be a place in the spectrum.
    pub(crate) fn counts_slots(&self) -> bool {
        self.has_any_word(&["slots", "slices", "fsu", "fsus"]) || (self.has(Sense::Slots) && self.counts())
    }

    /// Whether its numbers are slots, and so no ITU channels.
    pub(crate) fn counts_in_slots(&self) -> bool {
        self.has(Sense::Slots) && !self.has_word("spectrum") && !self.says_channel()
    }

    /// Whether it has the word that people also use for the ITU's channels.
    pub(crate) fn says_channel(&self) -> bool {
        let stems = ["chan", "kanal", "kanael", "kanaal", "canal", "canau", "canai", "канал", "波道", "通道"];
        self.words
            .iter()
            .any(|word| word.text == "ch" || stems.iter().any(|stem| word.text.starts_with(stem)))
    }

    /// The 50 of "50 GHz channels".
    pub(crate) fn spacing_ghz(&self) -> Option<f64> {
        let mut pairs = self.words.windows(2).filter(|pair| pair[1].text == "ghz");
        pairs.find_map(|pair| pair[0].number()).filter(|ghz| (1.0..=1000.0).contains(ghz))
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
        self.has(Sense::Protection) && !self.is_length() && self.gbps.is_none() && !self.counts()
    }

    fn counts_regenerators(&self) -> bool {
        let senses =
            [Sense::Regenerator, Sense::Count, Sense::Number, Sense::Limit, Sense::Site, Sense::Channel];
        (self.has(Sense::Regenerator) || self.plain == "3r") && self.has_only(&senses)
    }

    fn role_of_time(&self) -> Option<ColumnRole> {
        let is_time = self.has_any_word(&["time", "hours", "duration"]);
        let role = if self.has_word("mttr") || (is_time && self.has_word("repair")) {
            ColumnRole::Mttr
        } else if self.has_any_word(&["mttf", "mtbf"])
            || (self.plain.contains("timetofail") || self.plain.contains("timebetweenfail"))
        {
            ColumnRole::Mttf
        } else {
            return None;
        };
        // A figure for each kilometre, or in a unit that is not known, would be misread as hours.
        let has_other_unit = self.unit(role).is_none() && self.words.iter().any(|word| word.is_bracketed);
        (!self.is_length() && !has_other_unit).then_some(role)
    }

    fn role_of_mode(&self) -> Option<ColumnRole> {
        if self.has_any_word(&["baud", "gbaud", "gbd", "symbol", "cost", "price"]) {
            None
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
