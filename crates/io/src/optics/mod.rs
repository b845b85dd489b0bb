//! The options about transponders, the grid, reach and regenerators.

mod mode_set;
mod modes;
mod settings;
mod width;

pub use mode_set::ModeSet;
pub(crate) use modes::{ModeDraft, modes_in_json};
pub(crate) use settings::{OpticsOptions, RegeneratorSites};
pub(crate) use width::Width;
