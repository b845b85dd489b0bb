//! Several things in one cell or attribute.

mod items;
mod separators;

pub(crate) use items::{items, top_level_parts};
pub(crate) use separators::{SOFT_SEPARATORS, Separators, parts_between, split_column};
