//! What a foreign file says, in one shape for all formats. Every rule about names, one-way links and
//! self-loops is applied here, so that two formats of one network give one instance.

mod amplifiers;
mod build;
mod groups;
mod node_names;
mod pairing;
mod parts;
mod spectrum;
mod times;

pub(crate) use build::BuiltNetwork;
pub(crate) use groups::{Aliases, Group, Member, with_groups};
pub(crate) use parts::{Direction, Draft, LinkDraft, NodeDraft, Point, Span};
pub(crate) use times::Times;
