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
//!
//! A live network can be [cut](LiveNetwork::fail) and repaired. A caller that wants to choose for itself
//! asks for an [`admission`](LiveNetwork::admission) and [places](LiveNetwork::place) the result. A strategy
//! that learns is a [`StatefulProvisioner`].

mod admission;
mod books;
mod cache;
mod congestion;
mod connection;
#[cfg(feature = "proptest")]
pub mod contract;
mod error;
mod failures;
mod live;
mod options;
mod outage;
mod outage_note;
mod provisioner;
mod provisioners;
mod recovery;
mod refusal;
mod registry;
mod request;
mod snapshot;

pub use admission::Admission;
pub use connection::{ConnectionId, ConnectionState, LiveConnection};
pub use error::{ProvisionError, RecoveryError, ReleaseError, StartError, UnknownFailure};
pub use failures::Changes;
pub use live::LiveNetwork;
pub use options::LiveOptions;
pub use provisioner::{Provisioner, StatefulProvisioner};
pub use provisioners::{Anneal, Dpm, FirstFit, Layered};
pub use request::Request;
