//! What a foreign file says, in one shape for all formats. Every rule about names, one-way links and
//! self-loops is applied here, so that two formats of one network give one instance.

mod build;
mod node_names;
mod pairing;
mod parts;

pub(crate) use build::Built;
pub(crate) use parts::{Direction, Draft, LinkDraft, NodeDraft, Point};
