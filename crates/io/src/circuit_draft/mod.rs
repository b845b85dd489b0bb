//! Circuits as a file has them, on their way to lightpaths. It is to circuits what `draft` is to a network.
//!
//! A reader fills a `CircuitDraft`. `route_text` turns the words of a route into legs, `walk` joins legs to a route, and
//! `lighting` gives each segment its block and its mode.

mod lighting;
mod parts;
mod remarks;
mod route_text;
mod walk;
mod ways_out;

pub(crate) use lighting::{Lighting, fits_signal};
pub(crate) use parts::{Circuit, CircuitDraft, CircuitPath, PathDraft, Spectrum, Stretch, Unlaid};
pub(crate) use route_text::{Gazetteer, Reading};
pub(crate) use walk::{Clues, Leg};
pub(crate) use ways_out::WaysOut;
