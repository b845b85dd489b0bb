//! The words that operators put into cells, in the commonest languages.

mod protection;
mod status;

pub(crate) use protection::{PROTECTION_WORDS, protection_named};
#[allow(unused_imports)]
pub(crate) use status::{STATUS_WORDS, Status, status_named};

/// Whether a list with spaces between its words has this one.
fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|own| own == word)
}
