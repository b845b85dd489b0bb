mod dsatur;
mod graph;
mod partial;
mod sequential;
mod strategy;
mod vertex;
mod vertex_set;

pub use dsatur::Dsatur;
pub use graph::{ColouringError, ConflictGraph};
pub use partial::PartialColouring;
pub use sequential::{LargestFirst, Sequential};
pub use strategy::Colouring;
pub use vertex::Vertex;
