//! Connections that come and go: a [`LiveNetwork`], and the [`Provisioner`]s that place its requests.
//!
//! | provisioner | looks at | picks |
//! |---|---|---|
//! | [`FirstFit`] | a path matrix | the first routes that fit |
//! | [`Anneal`] | a path matrix | few new channels, by simulated annealing |
//! | [`Dpm`] | a path matrix | the fewest new channels, exactly |
//! | [`Mscl`] | a path matrix | the block that takes the least from other node pairs |
//! | [`Layered`], the default | the whole network | few new channels, away from busy fibres, leaving room for others |
//!
//! The first two are those of Monti, Tacca and Fumagalli. All honour `mcfp`, rates, fixed routes, link costs,
//! risks and node failures, under each kind of protection. All but `Anneal` and `Dpm` also honour a flexible
//! grid, a reach and regenerators.
//!
//! A live network can be [cut](LiveNetwork::fail) and repaired. A caller that wants to choose for itself
//! asks for an [`admission`](LiveNetwork::admission), perhaps lists its [`Choices`], and [places](LiveNetwork::place)
//! the result. A strategy that learns is a [`StatefulProvisioner`]. [`defragment`](LiveNetwork::defragment) finds better places for the
//! connections in service.

mod admission;
mod cache;
mod capacity;
mod congestion;
#[cfg(feature = "proptest")]
pub mod contract;
mod error;
mod failures;
mod fragmentation;
mod live;
mod moves;
mod options;
mod prices;
mod provisioner;
mod provisioners;
mod recovery;
mod refusal;
mod request;
mod route_lists;
mod snapshot;
mod state;
mod watch;

pub use admission::Admission;
pub use error::{
    MoveError, ProvisionError, RecoveryError, ReleaseError, StartError, Unhonoured, UnknownFailure,
};
pub use failures::Transitions;
pub use live::LiveNetwork;
pub use moves::{Clearance, Move};
pub use options::LiveOptions;
pub use provisioner::{Provisioner, StatefulProvisioner};
pub use provisioners::{Anneal, Choice, Choices, Dpm, FirstFit, Layered, Mscl};
pub use request::Request;
pub use state::{ConnectionId, ConnectionState, LiveConnection};
