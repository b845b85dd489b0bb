//! The built-in provisioners.

mod anneal;
mod choices;
mod dpm;
mod first_fit;
mod layered;
mod matrix;
mod mscl;
mod places;
mod room_by_failure;
mod walk;

pub use anneal::Anneal;
pub use choices::{Choice, Choices};
pub use dpm::Dpm;
pub use first_fit::FirstFit;
pub use layered::Layered;
pub use mscl::Mscl;
