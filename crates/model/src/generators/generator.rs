use std::ops::RangeInclusive;

use proptest::prelude::*;

use super::Variation;
use crate::Extension;

const MAX_NODES: usize = 1000;
const MAX_DEMANDS: usize = 10_000;

/// Says which cases to draw. Each case has a random choice of the variations that are switched on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generator {
    variations: u64,
    pub(super) nodes: RangeInclusive<usize>,
    pub(super) demands: RangeInclusive<usize>,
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
            Extension::Rules => self.with(Variation::Rules),
        }
    }

    /// Switches on the variations of format 2: widths, modes, reach, classes and regenerators. The list never
    /// grows, so later ones are asked for [by name](Self::with_extension).
    #[must_use]
    pub fn with_all_extensions(self) -> Self {
        use Extension::{Classes, FlexibleGrid, Reach, Regenerators};
        [FlexibleGrid, Reach, Classes, Regenerators].into_iter().fold(self, Self::with_extension)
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

    /// Whether one case has this variation.
    pub(super) fn switch(&self, variation: Variation) -> BoxedStrategy<bool> {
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
