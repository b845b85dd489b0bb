//! Designs the physical network: the fewest cross-connects, and the links between them, that carry a set
//! of lightpaths between routers. The framework is that of Xin and Rouskas, "A Study of Path Protection
//! in Large-Scale Optical Networks".
//!
//! ```
//! use lightpath_design::{DesignOptions, Designer, Requirements};
//! use lightpath_model::{Protection, verify};
//!
//! // 20 routers with 2 transceivers each, cross-connects of 12 ports, and 8 wavelengths.
//! let requirements = Requirements::new(20, 2).with_ports(12).with_wavelengths(8);
//! let design = Designer::new().design(&requirements, &DesignOptions::new(Protection::Shared))?;
//! assert_eq!(design.cross_connects(), 4);
//! assert_eq!(verify(design.instance(), design.plan())?.blocked, 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`MeshGenerator`] makes realistic networks with traffic, of any size.

mod candidate;
mod design;
mod designer;
mod ends;
mod error;
mod estimate;
mod genetic;
mod mesh;
mod operators;
mod options;
mod problem;
mod requirements;
mod router;
mod sizes;
mod topology;

pub use design::Design;
pub use designer::Designer;
pub use error::DesignError;
pub use mesh::MeshGenerator;
pub use options::DesignOptions;
pub use requirements::{Attachment, Requirements, RoundRobin};
pub use router::RouterId;
