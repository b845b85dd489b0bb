//! Traffic grooming: connections of less than a wavelength share channels.
//!
//! [`Grooming`] is an [`Accounting`], so the planners and the live network of the protection crate groom
//! when they are given it. Each connection stays unsplit and keeps one wavelength, and connections between
//! any nodes may share a channel. With shared protection a channel reserves the largest load that any one
//! failure switches on (Fang and Somani's backup multiplexing).
//!
//! ```
//! use lightpath_grooming::Grooming;
//! use lightpath_model::{Demand, Instance, Link, Network};
//! use lightpath_protection::{PlanOptions, Planner, Search};
//!
//! let mut builder = Network::builder();
//! let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
//! builder.add_link(Link::new("north", a, b));
//! builder.add_link(Link::new("south", a, b));
//! let network = builder.wavelength_capacity(48).build()?;
//! let instance = Instance::new(network, [Demand::new("oc-12", a, b).with_rate(12).with_count(4)])?;
//!
//! let plan = Search::new().with_accounting(Grooming::Mixed).plan(&instance, &PlanOptions::default())?;
//! assert_eq!(plan.summary().wavelength_links, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cell;
mod ledger;
mod levels;
mod policy;

use ledger::GroomingLedger;
use lightpath_model::{Extension, Network};
use lightpath_protection::{Accounting, Ledger};
pub use policy::Grooming;

impl Accounting for Grooming {
    fn ledger(&self, network: &Network) -> Box<dyn Ledger> {
        Box::new(GroomingLedger::new(network, *self))
    }

    fn grooms(&self) -> bool {
        true
    }

    fn honours(&self, extension: Extension) -> bool {
        matches!(extension, Extension::Reach | Extension::Classes | Extension::Rules)
    }
}
