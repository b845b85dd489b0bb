//! The words that operators put into cells, in the commonest languages.

mod lexicon;
mod path_role;
mod protection;
mod status;

pub(crate) use lexicon::yes_or_no;
pub(crate) use path_role::{PATH_ROLE_WORDS, path_rank_named, rank_of_word};
pub(crate) use protection::{PROTECTION_WORDS, protection_named};
pub use status::Status;
pub(crate) use status::{STATUS_WORDS, is_yet_to_cease, status_in, status_named};
