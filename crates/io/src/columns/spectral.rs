//! The rules for headings of a link's spectrum: how much it has, and which parts are taken or free.

use super::heading::Heading;
use super::meaning::Meaning;
use super::role::ColumnRole;
use super::vocabulary::Sense;
use super::words::Word;

const UNITS: [&str; 5] = ["thz", "ghz", "mhz", "hz", "nm"];
const SPACING: [&str; 8] =
    ["spacing", "raster", "abstand", "espacement", "espaciado", "spaziatura", "granularity", "间隔"];

impl Heading {
    /// Whether its numbers are slots, and so no ITU channels.
    pub(crate) fn counts_in_slots(&self) -> bool {
        self.has(Sense::Slots)
            && !self.mentions(&["spectr", "spektr", "spettr", "频谱"])
            && !self.says_channel()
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

    /// Whether its numbers are frequencies, or lengths of waves.
    pub(crate) fn has_spectral_unit(&self) -> bool {
        self.has_any_word(&UNITS) && self.spacing_ghz().is_none()
    }

    pub(super) fn as_spectrum(&self) -> Option<Meaning> {
        let is_closed = self.has_any(&[Sense::Unavailable, Sense::Occupied]) || self.has_word("not");
        let is_spectral = self.has_any(&[Sense::Channels, Sense::Channel, Sense::Slots, Sense::Itu])
            || self.has_spectral_unit()
            || (self.has(Sense::Frequency) && (is_closed || self.has_any_word(&["range", "min", "max"])))
            || (self.has(Sense::Frequency) && self.has_only(&[]));
        if self.is_spacing() {
            return Some(Meaning::Worded(ColumnRole::Spacing));
        }
        if !is_spectral {
            let is_bare = self.has(Sense::Unavailable) && self.has_only(&[Sense::Unavailable]);
            let is_edge = ["fmin", "fmax"].contains(&&*self.plain);
            return is_bare.then_some(Meaning::MAYBE_IN_USE).or(is_edge.then_some(Meaning::MAYBE_SPECTRUM));
        }
        // These tell in what terms the spectrum is given, and are no other fact about it.
        let is_term = |word: &Word| {
            UNITS.contains(&&*word.text) || ["spacing", "width", "range", "ranges"].contains(&&*word.text)
        };
        let mut senses =
            self.words.iter().zip(&self.senses).filter(|(word, _)| !is_term(word)).map(|(_, sense)| *sense);
        if senses.clone().any(|sense| matches!(sense, Some(Sense::Property | Sense::Status | Sense::Remark)))
        {
            return None;
        }
        let known =
            [Sense::Channels, Sense::Channel, Sense::Slots, Sense::Capacity, Sense::Limit, Sense::Band];
        let is_known = |sense: Sense| {
            sense.says_little()
                || known.contains(&sense)
                || [Sense::Count, Sense::Number, Sense::Link].contains(&sense)
        };
        let is_amount =
            self.has_any(&[Sense::Channels, Sense::Slots, Sense::Capacity, Sense::Limit, Sense::Frequency])
                || self.counts()
                || self.has_spectral_unit();
        Some(match is_closed {
            true if self.counts() => Meaning::MAYBE_IN_USE,
            true => Meaning::Worded(ColumnRole::Unavailable),
            false if is_amount && senses.all(|sense| sense.is_some_and(is_known)) && self.gbps.is_none() => {
                Meaning::Worded(ColumnRole::Wavelengths)
            }
            // "ITU" also heads the type of fibre, and "nm" its dispersion.
            false if (self.has(Sense::Itu) || self.has_word("nm")) && !self.has_any(&known) => return None,
            false => Meaning::MAYBE_CAPACITY,
        })
    }

    pub(super) fn is_band(&self) -> bool {
        self.has(Sense::Band) && self.has_only(&[Sense::Band, Sense::Link, Sense::Occupied])
    }

    /// "Channel spacing" and "Grid (GHz)", but not "Channels (50 GHz spacing)" or "Amplifier spacing".
    fn is_spacing(&self) -> bool {
        let is_of_one = self.has(Sense::Channel) || self.has_word("slot");
        let has_word = self.mentions(&SPACING) || (is_of_one && self.has_word("width"));
        let is_grid =
            self.has_word("grid") && self.words_are_among(&["grid", "ghz", "type", "wdm", "dwdm", "itu"]);
        let is_spectral = is_of_one
            || self.has_word("ghz")
            || self.has_word("grid")
            || self.mentions(&["kanal", "canaux", "canal"]);
        self.spacing_ghz().is_none() && (is_grid || (has_word && (is_spectral || self.words.len() == 1)))
    }
}
