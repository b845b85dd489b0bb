//! Offers dynamic traffic to a live network, and measures the blocking with honest intervals.
//!
//! A [`Workload`] gives the arrivals, a [`Simulation`] plays them at each load, and the [`Study`] that it
//! returns prints as a table, JSON, CSV or SVG. A [`Stepper`] plays the same arrivals under the caller's own loop.
//!
//! ```
//! use lightpath_model::{Demand, Instance, Link, Network, Protection};
//! use lightpath_protection::online::LiveOptions;
//! use lightpath_sim::{RandomWorkload, Simulation};
//!
//! let mut builder = Network::builder();
//! let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
//! builder.add_link(Link::new("AB", a, b));
//! let instance = Instance::new(builder.wavelengths(2).build()?, [Demand::new("d", a, b)])?;
//!
//! let study = Simulation::new(instance.network(), RandomWorkload::new(&instance))
//!     .with_live_options(LiveOptions::new(Protection::None))
//!     .with_requests(20_000)
//!     .run(&[1.0])?;
//! // Erlang B gives 0.2 for one Erlang on two wavelengths.
//! assert!((study.points()[0].blocking() - 0.2).abs() < 0.02);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod carried_load;
mod departures;
mod error;
mod interval;
mod layout;
mod point;
mod report;
mod simulation;
mod sizes;
mod stepper;
mod study;
mod study_key;
mod tally;
mod trace;
mod trace_header;
mod trace_row;
mod workload;

pub use carried_load::CarriedLoad;
pub use error::SimError;
pub use point::Point;
pub use report::chart;
pub use simulation::Simulation;
pub use sizes::Sizes;
pub use stepper::{OwnedStepper, Stepper};
pub use study::Study;
pub use tally::Cause;
pub use trace::Trace;
pub use workload::{
    Arrival, Constant, Durations, Exponential, OwnedArrivals, RandomWorkload, Truncated, Workload,
};
