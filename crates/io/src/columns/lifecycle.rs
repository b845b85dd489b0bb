//! The rules for headings that tell whether a thing is in service.

use super::heading::Heading;
use super::vocabulary::Sense;
use crate::Status;
use crate::terms::status_named;

/// The headings over a "yes" or a "no".
const MARKS: &str = "inservice available usable active operational enabled live inbetrieb aktiv enservice actif enservicio activo \
    attivo ativo planned geplant proposed decommissioned retired ceased cancelled stillgelegt disabled inactive \
    outofservice";
/// Beside any other word, as in "Survey status", it may be the status of something else.
const QUALIFIERS: &str = "operational operating oper op admin administrative current build construction \
    deployment installation inventory asset life cycle lifecycle network betriebs";

impl Heading {
    pub(crate) fn is_status(&self) -> bool {
        let is_plain = self.words.iter().zip(&self.senses).all(|(word, sense)| {
            let things =
                [Sense::Link, Sense::Risk, Sense::Site, Sense::Service, Sense::Traffic, Sense::Status];
            word.text == "state"
                || QUALIFIERS.split_whitespace().any(|known| known == word.text)
                || sense.is_some_and(|sense| sense.says_little() || things.contains(&sense))
        });
        // A bare "State" may be Texas, and so may "Estado".
        let is_state = self.has_word("state")
            && self.words.len() > 1
            && !self.has(Sense::Site)
            && self.words.iter().all(|word| word.text.len() > 1);
        self.marked_status().is_some()
            || (is_plain && (self.has(Sense::Status) || is_state || self.plain == "lifecycle"))
    }

    /// What a "yes" means under a heading such as "In service" or "Decommissioned".
    pub(crate) fn marked_status(&self) -> Option<Status> {
        let phrase = self.plain.strip_prefix("is").unwrap_or(&self.plain);
        MARKS.split_whitespace().find(|&mark| mark == phrase).and_then(status_named)
    }
}
