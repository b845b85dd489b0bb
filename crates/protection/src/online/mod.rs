//! Connections that come and go: a [`LiveNetwork`], and the [`Provisioner`]s that place its requests.
//!
//! | provisioner | looks at | picks |
//! |---|---|---|
//! | [`FirstFit`] | a path matrix | the first routes that fit |
//! | [`Anneal`] | a path matrix | few new channels, by simulated annealing |
//! | [`Dpm`] | a path matrix | the fewest new channels, exactly |
//! | [`Layered`], the default | the whole network | few new channels, away from busy fibres |
//!
//! The first two are those of Monti, Tacca and Fumagalli. All four honour `mcfp`, rates, fixed routes,
//! link costs, risks and node failures, under each kind of protection.

mod admission;
mod anneal;
mod cache;
mod connection;
#[cfg(feature = "proptest")]
pub mod contract;
mod dpm;
mod error;
mod first_fit;
mod layered;
mod live;
mod options;
mod provisioner;
mod request;
mod rooms;
mod snapshot;

pub use admission::Admission;
pub use anneal::Anneal;
pub use connection::{ConnectionId, LiveConnection};
pub use dpm::Dpm;
pub use error::{ProvisionError, ReleaseError, StartError};
pub use first_fit::FirstFit;
pub use layered::Layered;
pub use live::LiveNetwork;
pub use options::LiveOptions;
pub use provisioner::Provisioner;
pub use request::Request;
