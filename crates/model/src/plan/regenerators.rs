use std::collections::{BTreeMap, HashMap};

use crate::{FailureId, Instance, NodeId, Plan, Protection};

/// The regenerators that a plan needs at one node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct NodeRegenerators {
    /// The node.
    pub node: NodeId,
    /// Those of working paths.
    pub working: usize,
    /// Those of dedicated backups, plus the most that any one failure switches on for shared ones.
    pub spare: usize,
}

impl NodeRegenerators {
    /// Working and spare together.
    pub fn total(&self) -> usize {
        self.working + self.spare
    }
}

impl Plan {
    /// The regenerators at each node that needs any, in the order of the nodes. It checks nothing.
    pub fn regenerators(&self, instance: &Instance) -> Vec<NodeRegenerators> {
        let network = instance.network();
        let mut by_node: BTreeMap<NodeId, NodeRegenerators> = BTreeMap::new();
        let (mut switched, mut hits) = (HashMap::<(NodeId, FailureId), usize>::new(), Vec::new());
        for connection in self.connections() {
            for node in connection.working().regenerators(network) {
                by_node.entry(node).or_default().working += 1;
            }
            let backups = connection.backups();
            if self.protection_of(instance, connection.demand()) == Protection::Dedicated {
                for node in backups.iter().flat_map(|backup| backup.lightpath().regenerators(network)) {
                    by_node.entry(node).or_default().spare += 1;
                }
            } else if backups.iter().any(|backup| backup.lightpath().is_regenerated()) {
                network.failures_hitting(connection.working().route(), &mut hits);
                for &failure in &hits {
                    let Some(backup) = connection.backup_under(failure) else { continue };
                    for node in backups[backup].lightpath().regenerators(network) {
                        *switched.entry((node, failure)).or_default() += 1;
                    }
                }
            }
        }
        let mut peaks: BTreeMap<NodeId, usize> = BTreeMap::new();
        for ((node, _), count) in switched {
            let peak = peaks.entry(node).or_default();
            *peak = count.max(*peak);
        }
        for (node, peak) in peaks {
            by_node.entry(node).or_default().spare += peak;
        }
        by_node.into_iter().map(|(node, counts)| NodeRegenerators { node, ..counts }).collect()
    }
}
