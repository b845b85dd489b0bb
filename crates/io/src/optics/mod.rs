//! The options about transponders, the grid, reach and regenerators.

mod mode_set;
mod mode_tree;
mod modes;
mod settings;
mod width;

pub use mode_set::ModeSet;
pub(crate) use mode_tree::modes_by_bit_rate;
pub(crate) use modes::{ModeDraft, modes_in_json};
pub(crate) use settings::{OpticsOptions, RegeneratorSites};
pub(crate) use width::{DEFAULT_SLOT_GHZ, Width};
