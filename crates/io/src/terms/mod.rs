//! The words that operators put into cells, in the commonest languages.

mod protection;
mod status;

pub(crate) use protection::{PROTECTION_WORDS, protection_named};
pub use status::Status;
pub(crate) use status::{STATUS_WORDS, status_named};

/// Whether a cell says yes, if it says yes or no.
pub(crate) fn yes_or_no(text: &str) -> Option<bool> {
    let word = text.trim().to_lowercase();
    let is_yes = is_in("yes y x true 1 1.0 ja j wahr oui vrai si sí sì sim verdadero tak да 是 ✓ ✔", &word);
    (is_yes || is_in("no n false 0 0.0 nein falsch non faux falso não nao nee nej nie нет 否 ✗", &word))
        .then_some(is_yes)
}

/// Whether a list with spaces between its words has this one.
fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|own| own == word)
}
