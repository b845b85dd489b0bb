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

use std::fmt;
use std::str::FromStr;

use ledger::GroomingLedger;
use lightpath_model::{Extension, Network, UnknownName};
use lightpath_protection::{Accounting, Ledger};

/// Which connections may be groomed onto one channel.
///
/// Its ledger holds or releases a lightpath in `O(hops × failures)`, and finds what a load can share in
/// one step for each lit channel that is not full.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Grooming {
    /// Working paths and backups together.
    #[default]
    Mixed,
    /// Working paths or backups, never both.
    Segregated,
}

impl Grooming {
    /// Every policy.
    pub const ALL: &[Self] = &[Self::Mixed, Self::Segregated];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Mixed => "mixed",
            Self::Segregated => "segregated",
        }
    }
}

impl Accounting for Grooming {
    fn ledger(&self, network: &Network) -> Box<dyn Ledger> {
        Box::new(GroomingLedger::new(network, *self))
    }

    fn grooms(&self) -> bool {
        true
    }

    fn honours(&self, extension: Extension) -> bool {
        matches!(extension, Extension::Reach | Extension::Classes)
    }
}

impl fmt::Display for Grooming {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Grooming {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        UnknownName::parse("grooming policy", text, Self::ALL, Self::name)
    }
}
