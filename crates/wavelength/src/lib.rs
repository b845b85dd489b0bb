//! Wavelength assignment: which channels are lit, which wavelength a route should take, and the
//! cheapest lightpath over all wavelengths at once.
//!
//! This crate knows no protection scheme. A scheme tells it which lit channels a new lightpath may join
//! through the [`Sharing`] trait.

mod chunk;
mod colouring;
#[cfg(feature = "proptest")]
pub mod contract;
mod fit;
mod layered;
mod occupancy;
mod policy;
mod runs;
mod sharing;

pub use chunk::{Band, Chunk};
pub use colouring::{
    Colouring, ColouringError, ConflictGraph, Dsatur, LargestFirst, PartialColouring, Sequential, Vertex,
};
pub use fit::Fit;
pub use layered::{LayeredQuery, LayeredSearch};
pub use occupancy::Occupancy;
pub use policy::{
    BestFit, ExactFit, FirstFit, LastFit, LeastUsed, MostShared, MostUsed, RandomFit, WavelengthPolicy,
};
pub use runs::{first_run, keep_starts};
pub use sharing::{NoSharing, Sharing};
