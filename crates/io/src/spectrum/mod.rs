//! Spectrum as people write it: our own numbers, ITU channels, THz, nm, N and M, and ranges of these.
//!
//! A heading gives the `scale` of its bare numbers. A cell is cut into `tokens`, which make up `mention`s of
//! places in the spectrum, and the network's `axis` turns those into slots. `column` does all of it for one
//! column of a table.

mod axis;
mod band;
mod circuit;
mod column;
mod mention;
mod numbering;
mod scale;
mod tokens;

pub(crate) use axis::{SlotAxis, Slots};
pub(crate) use band::OpticalBand;
pub(crate) use circuit::CircuitSpectrum;
pub(crate) use column::{SpectrumColumn, SpectrumContext};
pub(crate) use mention::{is_range_of_light, names_spectrum};
pub use numbering::ChannelNumbers;
