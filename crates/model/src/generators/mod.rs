//! Random networks, demands and instances for property tests, as `proptest` strategies.
//!
//! A failing case shrinks to few nodes, links and demands, and loses each [`Variation`] that the failure
//! does not need.
//!
//! ```
//! use lightpath_model::generators::{Generator, Variation, config};
//! use proptest::prelude::*;
//!
//! let instances = Generator::new().with(Variation::Ducts).with(Variation::Counts).instances();
//! proptest!(config(32), |(instance in instances)| {
//!     prop_assert!(instance.network().link_count() >= instance.network().node_count());
//! });
//! ```

mod circuits;
mod contract;
mod costs;
mod demands;
mod ducts;
mod generator;
mod networks;
mod optics;
mod pick;
mod routes;
mod rules;
mod variation;

pub use contract::{Breach, check, config};
pub use generator::Generator;
use proptest::prelude::*;
pub use routes::simple_routes;
pub use variation::Variation;

use crate::{Demand, Instance, Network, Plan, Protection};

impl Generator {
    /// Networks, with up to about three links for each node.
    pub fn networks(&self) -> BoxedStrategy<Network> {
        networks::strategy(self).boxed()
    }

    /// Lists of demands that are valid in `network`. They are empty if it has fewer than two nodes.
    pub fn demands(&self, network: &Network) -> BoxedStrategy<Vec<Demand>> {
        let network = network.clone();
        demands::recipes(self).prop_map(move |recipes| demands::build(&network, &recipes)).boxed()
    }

    /// Networks with their demands.
    pub fn instances(&self) -> BoxedStrategy<Instance> {
        let build = |(recipes, network): (Vec<_>, Network)| {
            let demands = demands::build(&network, &recipes);
            Instance::new(network, demands).expect("generated demands are valid")
        };
        (demands::recipes(self), networks::strategy(self)).prop_map(build).boxed()
    }

    /// Instances with circuits in service, of any protection, to be [audited](crate::audit) or repaired. Most are wrong
    /// somewhere: they clash, share a risk with their backup, lack one, are out of reach, or have lost a route.
    pub fn circuits(&self) -> BoxedStrategy<(Instance, Plan)> {
        let build = |(instance, protection, seed)| {
            let plan = circuits::build(&instance, protection, seed);
            (instance, plan)
        };
        (self.instances(), proptest::sample::select(Protection::ALL), any::<u64>().no_shrink())
            .prop_map(build)
            .boxed()
    }
}
