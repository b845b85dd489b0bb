//! What GML, GraphML, node-link JSON and LEMON's format have in common. They differ only in how they
//! write the attributes of a graph, a node or an edge.

mod attribute;
mod builder;
mod record;
mod risk_lists;

pub(super) use attribute::Attribute;
pub(super) use builder::Graph;
pub(super) use record::{Record, flag};
