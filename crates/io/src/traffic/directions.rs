//! Whether traffic is listed one way or both ways.

use std::collections::HashMap;

use lightpath_model::{Instance, NodeId};

use crate::place::Spot;
use crate::warning::Warnings;
use crate::{Setting, WarningKind};

/// How the pairs of nodes that have demands are listed.
#[derive(Default)]
pub(crate) struct Directions {
    pub(crate) one_way: usize,
    pub(crate) equal_both_ways: usize,
    pub(crate) unequal_both_ways: usize,
}

impl Directions {
    pub(crate) fn of(instance: &Instance) -> Self {
        let mut units: HashMap<[NodeId; 2], [u64; 2]> = HashMap::new();
        for demand in instance.demands().iter().filter(|demand| demand.count() > 0) {
            let (from, to) = (demand.from(), demand.to());
            let size = u64::from(demand.count()) * u64::from(demand.rate_in(instance.network()));
            units.entry([from.min(to), from.max(to)]).or_default()[usize::from(from > to)] += size;
        }
        let mut directions = Self::default();
        for [there, back] in units.into_values() {
            match there.min(back) {
                0 => directions.one_way += 1,
                _ if there == back => directions.equal_both_ways += 1,
                _ => directions.unequal_both_ways += 1,
            }
        }
        directions
    }

    /// For demands that each run back as well.
    pub(crate) fn warn_of_doubling(&self, warnings: &mut Warnings) {
        let both_ways = self.equal_both_ways + self.unequal_both_ways;
        let message = match self.one_way + self.unequal_both_ways {
            _ if both_ways == 0 => return,
            0 => {
                "the demands are symmetric, and each runs back as well, which doubles the traffic".to_owned()
            }
            _ => format!(
                "{both_ways} pairs of nodes have demands both ways, and each of those runs back as well"
            ),
        };
        warnings.add(WarningKind::Assumed, Spot::Unknown, message).settled_by(Setting::Bidirectional);
    }
}
