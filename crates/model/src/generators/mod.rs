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

mod contract;
mod costs;
mod demands;
mod ducts;
mod networks;
mod optics;
mod routes;

use std::ops::RangeInclusive;

pub use contract::{Breach, check, config};
use proptest::prelude::*;
pub use routes::simple_routes;

use crate::{Demand, Extension, Instance, Network};

const MAX_NODES: usize = 1000;
const MAX_DEMANDS: usize = 10_000;

/// A way in which a case can differ from the plainest: a two-connected network of equal links and ample
/// wavelengths, with single connections that fill a wavelength and must survive every failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variation {
    /// Bridges and cut nodes.
    Bridges,
    /// Nodes that others cannot reach.
    Islands,
    /// Several links between the same two nodes.
    ParallelLinks,
    /// Unequal link costs, of any legal size, and up to nine digits apart within a network.
    Costs,
    /// A duct layer: risks with ends, some of them at junctions that are no nodes.
    Ducts,
    /// Risks over any links, with no ends.
    Risks,
    /// Nodes that can fail.
    NodeFailures,
    /// Unequal failure weights.
    FailureWeights,
    /// Connections that also run backwards.
    Bidirectional,
    /// From 1 to 6 wavelengths, or on a flexible grid up to 24 slots.
    FewWavelengths,
    /// Wavelengths that some links lack.
    Unavailable,
    /// Rates of less than a wavelength.
    Grooming,
    /// Demands for several connections.
    Counts,
    /// Demands with a positive `mcfp`.
    Mcfp,
    /// Demands with fixed routes.
    FixedRoutes,
    /// Link costs from all over the legal range in one network, so that their
    /// [weights](crate::Network::weight) are rounded. It is asked for by name.
    WideCosts,
    /// Demands of several slots, and guard slots. It is asked for by name, like all that follow. A case that
    /// grooms has neither this, nor modes, nor regenerators.
    Widths,
    /// Transponder modes with a reach, and demands with a bit rate.
    Modes,
    /// A reach for the network, or for some demands.
    Reach,
    /// Demands with a protection of their own.
    Classes,
    /// Nodes with limited or unlimited regenerators.
    Regenerators,
}

impl Variation {
    /// Every variation but those that are asked for by name. The list never grows, so a test that uses it
    /// meets no feature that its planner has not heard of.
    pub const ALL: &[Self] = &[
        Self::Bridges,
        Self::Islands,
        Self::ParallelLinks,
        Self::Costs,
        Self::Ducts,
        Self::Risks,
        Self::NodeFailures,
        Self::FailureWeights,
        Self::Bidirectional,
        Self::FewWavelengths,
        Self::Unavailable,
        Self::Grooming,
        Self::Counts,
        Self::Mcfp,
        Self::FixedRoutes,
    ];
    /// The others, in the order of their declaration.
    const BY_NAME: &[Self] =
        &[Self::WideCosts, Self::Widths, Self::Modes, Self::Reach, Self::Classes, Self::Regenerators];
}

/// Says which cases to draw. Each case has a random choice of the variations that are switched on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generator {
    variations: u64,
    nodes: RangeInclusive<usize>,
    demands: RangeInclusive<usize>,
}

impl Default for Generator {
    fn default() -> Self {
        Self { variations: 0, nodes: 3..=7, demands: 1..=8 }
    }
}

impl Generator {
    /// The plainest cases, with 3 to 7 nodes and 1 to 8 demands.
    pub fn new() -> Self {
        Self::default()
    }

    /// Every variation of [`Variation::ALL`] switched on.
    pub fn all_features() -> Self {
        Variation::ALL.iter().fold(Self::new(), |generator, &variation| generator.with(variation))
    }

    /// Switches a variation on.
    #[must_use]
    pub fn with(mut self, variation: Variation) -> Self {
        self.variations |= 1 << variation as u32;
        self
    }

    /// Switches on the variations that need an extension. Modes need a reach too.
    #[must_use]
    pub fn with_extension(self, extension: Extension) -> Self {
        match extension {
            Extension::FlexibleGrid => self.with(Variation::Widths).with(Variation::Modes),
            Extension::Reach => self.with(Variation::Reach),
            Extension::Classes => self.with(Variation::Classes),
            Extension::Regenerators => self.with(Variation::Regenerators),
        }
    }

    /// Switches on the variations of format 2: widths, modes, reach, classes and regenerators.
    #[must_use]
    pub fn with_all_extensions(self) -> Self {
        Extension::ALL.iter().copied().fold(self, Self::with_extension)
    }

    /// Switches a variation off.
    #[must_use]
    pub fn without(mut self, variation: Variation) -> Self {
        self.variations &= !(1 << variation as u32);
        self
    }

    /// Sets the number of nodes, which is kept from 3 to 1,000.
    #[must_use]
    pub fn with_nodes(mut self, nodes: RangeInclusive<usize>) -> Self {
        self.nodes = clamp(nodes, 3, MAX_NODES);
        self
    }

    /// Sets the number of demands, which is kept to 10,000 at most.
    #[must_use]
    pub fn with_demands(mut self, demands: RangeInclusive<usize>) -> Self {
        self.demands = clamp(demands, 0, MAX_DEMANDS);
        self
    }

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

    /// Whether one case has this variation.
    fn switch(&self, variation: Variation) -> BoxedStrategy<bool> {
        let probability = match variation {
            _ if self.variations >> variation as u32 & 1 == 0 => return Just(false).boxed(),
            Variation::Islands => 0.15,
            // Among many, each is rarer, so that the plain paths of an algorithm are tested too.
            _ if self.variations.count_ones() > 4 => 0.5,
            _ => 0.85,
        };
        proptest::bool::weighted(probability).boxed()
    }
}

fn clamp(range: RangeInclusive<usize>, least: usize, most: usize) -> RangeInclusive<usize> {
    let start = (*range.start()).clamp(least, most);
    start..=(*range.end()).clamp(start, most)
}

/// A choice among things whose number is not known yet. It shrinks towards the first.
#[derive(Clone, Copy, Debug)]
struct Pick(u16);

impl Pick {
    fn any() -> impl Strategy<Value = Self> + Clone {
        any::<u16>().prop_map(Self)
    }

    fn below(self, bound: usize) -> usize {
        (usize::from(self.0) * bound) >> 16
    }

    fn of<T: Copy>(self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Two different positions below `bound`, which is at least 2.
    fn two([first, second]: [Self; 2], bound: usize) -> [usize; 2] {
        let first = first.below(bound);
        [first, (first + 1 + second.below(bound - 1)) % bound]
    }
}

fn picks<const N: usize>() -> impl Strategy<Value = [Pick; N]> + Clone {
    proptest::array::uniform(Pick::any())
}
