//! Built-in instances.

mod dynamic;
mod iberia;
mod nsfnet;

pub use iberia::iberia;
use lightpath_model::Instance;
pub use nsfnet::nsfnet;

/// The names that [`by_name`] knows. The last five are the standard networks of dynamic traffic on a flexible
/// grid, and have no demands.
pub const NAMES: &[&str] =
    &["nsfnet", "iberia", "deeprmsa-nsfnet", "deeprmsa-cost239", "gcn-usnet", "mask-jpn48", "ptrnet-usnet"];

/// The sample of this name.
pub fn by_name(name: &str) -> Option<Instance> {
    match name {
        "nsfnet" => Some(nsfnet()),
        "iberia" => Some(iberia()),
        _ => dynamic::by_name(name),
    }
}
