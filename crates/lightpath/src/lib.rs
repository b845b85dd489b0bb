//! Survivable routing and wavelength assignment for WDM mesh networks.
//!
//! Given fibres, the ducts that they share and the traffic, [`plan`] picks routes, wavelengths and
//! backups so that the traffic survives any single failure on as little capacity as it can find.
//!
//! ```
//! use lightpath::{PlanOptions, Protection, samples};
//!
//! let instance = samples::nsfnet();
//! let plan = lightpath::plan(&instance, &PlanOptions::new(Protection::Dedicated))?;
//! assert_eq!(plan.connections().len(), 14 * 13);
//! assert!(plan.summary().optimal);
//! # Ok::<(), lightpath::PlanError>(())
//! ```
//!
//! The crate root has the model, the one call, and the [`Pipeline`] that adds sites and a bound to it. The
//! modules have the strategies behind it.
//!
//! | feature | adds | by default |
//! |---|---|---|
//! | `io` | file formats and the HTML report | on |
//! | `exact` | integer programs, with a solver in pure Rust | on |
//! | `sim` | the simulator of dynamic traffic | on |
//! | `design` | topology design and generated networks | on |
//! | `proptest` | generators and contract checks for property tests | off |
//! | `serde` | `Serialize` and `Deserialize` for instances, plans, options and enums | off |
//! | `highs` | the HiGHS solver, which needs cmake, a C++ compiler and libclang | off |

mod algorithm;
#[doc(hidden)]
pub mod front_end;
mod matrix;
pub mod online;
mod online_algorithm;
mod pipeline;
mod provisioning;
pub mod samples;
#[cfg(feature = "serde")]
mod serial;
#[cfg(feature = "exact")]
mod solution;
mod target;

pub use algorithm::{Algorithm, plan};
#[cfg(feature = "design")]
#[doc(inline)]
pub use lightpath_design as design;
#[cfg(feature = "exact")]
#[doc(inline)]
pub use lightpath_exact as exact;
#[doc(inline)]
pub use lightpath_grooming as grooming;
#[cfg(feature = "io")]
#[doc(inline)]
pub use lightpath_io as io;
pub use lightpath_model::*;
#[doc(inline)]
pub use lightpath_protection as protection;
pub use lightpath_protection::{PlanError, PlanOptions, Planner};
#[doc(inline)]
pub use lightpath_routing as routing;
#[cfg(feature = "sim")]
#[doc(inline)]
pub use lightpath_sim as sim;
#[doc(inline)]
pub use lightpath_wavelength as wavelength;
pub use pipeline::{Pipeline, PipelineOutput};
pub use target::{Remedy, TargetError, TargetMiss, target_misses, target_misses_in};
