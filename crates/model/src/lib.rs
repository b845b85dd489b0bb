//! The data that every part of Lightpath shares: networks, demands, plans, and the verifier.
//!
//! ```
//! use lightpath_model::*;
//!
//! let mut builder = Network::builder();
//! let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
//! let ab = builder.add_link(Link::new("AB", a, b));
//! let bc = builder.add_link(Link::new("BC", b, c));
//! let ac = builder.add_link(Link::new("AC", a, c));
//! let network = builder.wavelengths(8).build()?;
//!
//! let working = Lightpath::new(Route::from_links(&network, a, [ab])?, Wavelength::new(0));
//! let backup = Lightpath::new(Route::from_links(&network, a, [ac, bc])?, Wavelength::new(7));
//! let instance = Instance::new(network, [Demand::new("d1", a, b)])?;
//! let connection = Connection::new(DemandId::new(0), working).with_backup(backup);
//! let plan = Plan::new(&instance, Protection::Shared, vec![connection], vec![]);
//!
//! assert_eq!(verify(&instance, &plan)?.wavelength_links, 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod allowance;
mod amounts;
mod analysis;
mod audit;
mod budget;
mod cuts;
mod demand;
mod error;
mod extension;
#[cfg(feature = "proptest")]
pub mod generators;
mod ids;
mod instance;
mod lightpath;
pub mod limits;
mod link_set;
mod mask;
mod meta;
mod named;
mod network;
mod plan;
mod random;
#[doc(hidden)]
pub mod records;
mod route;
mod rules;
#[cfg(feature = "serde")]
mod serial;
mod shapes;
mod signal;
mod tuning;
mod verify;

pub use allowance::Allowance;
pub use amounts::{Amounts, Limit};
pub use analysis::{
    Availability, ConnectionAvailability, DoubleFailureOptions, DoubleFailures, FailureAnalysis,
    FailureDefaults, FailureTimes, Impact, LinkLoad, Loss, LossCause, Losses, PairLoss, Switch, TimesError,
    TrafficUnit, choose_backup,
};
pub use audit::{
    Audit, BrokenPath, Circuits, Clash, ConnectionAudit, FailureAudit, Fault, PathPosition, audit,
};
pub use budget::{Budget, CancelToken, Progress};
pub use demand::Demand;
pub use error::{Item, ItemKind, ModelError, Problem, RouteError, UnknownName};
pub use extension::Extension;
pub use ids::{Channel, DemandId, FailureId, FibreId, LinkId, ModeId, NodeId, RiskId, Wavelength};
pub use instance::Instance;
pub use lightpath::{Lightpath, Segment};
pub use link_set::LinkSet;
pub use mask::WavelengthMask;
pub use meta::Meta;
pub use network::{Failure, Grid, Hop, Link, Mode, Network, NetworkBuilder, Node, Pool, Position, Risk};
pub use plan::{
    Backup, BlockReason, Blocked, Connection, Disturbance, Figures, NodeRegenerators, Objective, Plan,
    Protection, Stop, Summary,
};
pub use random::Random;
pub use route::Route;
pub use rules::{Rules, Stops};
#[cfg(feature = "serde")]
pub use serial::PlannedInstance;
pub use shapes::{Shape, Shapes};
pub use signal::Signal;
pub use tuning::Tuning;
pub use verify::{ConnectionFault, InvalidPlan, Violation, verify};
