//! What takes several crates together.

mod availability;
mod features_combine;
mod online_blocking;
mod path_matrix;
mod replanning;
mod rules;
mod serde;
