use std::collections::BTreeMap;
use std::fmt;

use lightpath_model::limits::MAX_CONNECTIONS;
use lightpath_model::{Demand, Network, NodeId, Random};

use crate::error::{Result, refusal};
use crate::{ReadError, Setting};

/// Made-up demands, for a network that comes without any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Traffic(Pattern);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Pattern {
    Uniform { count: u32 },
    Random { connections: u32, seed: u64 },
}

impl Traffic {
    /// `count` connections from each node to each other node.
    pub fn uniform(count: u32) -> Self {
        Self(Pattern::Uniform { count })
    }

    /// This many connections in all, each between two nodes drawn with equal chances.
    pub fn random(connections: u32, seed: u64) -> Self {
        Self(Pattern::Random { connections, seed })
    }

    /// The demands for a network, one for each pair of nodes that has connections, in `O(n log n)` for
    /// `n` connections. A bidirectional network gets each pair one way only.
    ///
    /// # Errors
    /// If there would be no connection, or more than an instance may have.
    ///
    /// ```
    /// let mut builder = lightpath_model::Network::builder();
    /// for name in ["A", "B", "C"] {
    ///     builder.add_node(name);
    /// }
    /// assert_eq!(lightpath_io::Traffic::uniform(1).demands(&builder.build()?)?.len(), 6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn demands(self, network: &Network) -> Result<Vec<Demand>, ReadError> {
        let (nodes, is_one_way) = (network.node_count(), !network.is_bidirectional());
        let pairs = (nodes as u64 * nodes.saturating_sub(1) as u64) / network.directions() as u64;
        let total = match self.0 {
            Pattern::Uniform { count } => pairs.saturating_mul(count.into()),
            Pattern::Random { connections, .. } => pairs.min(1) * u64::from(connections),
        };
        if !(1..=MAX_CONNECTIONS as u64).contains(&total) {
            let message = format!(
                "the traffic makes {total} connections between {nodes} nodes, but must make from 1 to {MAX_CONNECTIONS}"
            );
            return Err(refusal(Setting::Traffic, message));
        }
        let mut counts = BTreeMap::new();
        match self.0 {
            Pattern::Uniform { count } => {
                let all = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
                counts.extend(
                    all.filter(|(from, to)| from < to || (is_one_way && from > to)).map(|pair| (pair, count)),
                );
            }
            Pattern::Random { connections, seed } => {
                let mut random = Random::new(seed);
                for _ in 0..connections {
                    let from = random.below(nodes);
                    let to = (from + 1 + random.below(nodes - 1)) % nodes;
                    *counts
                        .entry(if is_one_way { (from, to) } else { (from.min(to), from.max(to)) })
                        .or_default() += 1;
                }
            }
        }
        let demand = |(index, ((from, to), count))| {
            Demand::new(format!("d{}", index + 1), NodeId::new(from), NodeId::new(to)).with_count(count)
        };
        Ok(counts.into_iter().enumerate().map(demand).collect())
    }

    pub(super) fn seed(self) -> u64 {
        match self.0 {
            Pattern::Uniform { .. } => 0,
            Pattern::Random { seed, .. } => seed,
        }
    }
}

impl fmt::Display for Traffic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Pattern::Uniform { count } => write!(f, "uniform, {count} for each pair of nodes"),
            Pattern::Random { connections, seed } => {
                write!(f, "random, {connections} connections from seed {seed}")
            }
        }
    }
}
