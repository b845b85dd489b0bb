//! Built-in instances.

mod iberia;
mod nsfnet;

pub use iberia::iberia;
use lightpath_model::Instance;
pub use nsfnet::nsfnet;

/// The names that [`by_name`] knows.
pub const NAMES: &[&str] = &["nsfnet", "iberia"];

/// The sample of this name.
pub fn by_name(name: &str) -> Option<Instance> {
    match name {
        "nsfnet" => Some(nsfnet()),
        "iberia" => Some(iberia()),
        _ => None,
    }
}
