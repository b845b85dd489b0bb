//! The capacity rule for regenerators.

use std::collections::BTreeMap;

use super::Violation;
use crate::{FailureId, Lightpath, Network, NodeId};

pub(super) struct Pools<'a> {
    network: &'a Network,
    /// The regenerators that each failure switches on at each node. Under `None`, those that are always on.
    by_node: BTreeMap<NodeId, BTreeMap<Option<FailureId>, usize>>,
}

impl<'a> Pools<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        Self { network, by_node: BTreeMap::new() }
    }

    pub(super) fn take(&mut self, path: &Lightpath, under: Option<FailureId>) {
        for node in path.regenerators(self.network) {
            *self.by_node.entry(node).or_default().entry(under).or_default() += 1;
        }
    }

    pub(super) fn recount(&self) -> usize {
        self.needs().map(|(_, needed, _)| needed).sum()
    }

    pub(super) fn overloads(&self) -> impl Iterator<Item = Violation> {
        let overloaded = self.needs().filter(|&(node, needed, _)| !self.network.pool(node).holds(needed));
        overloaded.map(|(node, needed, failure)| Violation::Regenerators { node, needed, failure })
    }

    /// What each node needs, and under which failure.
    fn needs(&self) -> impl Iterator<Item = (NodeId, usize, Option<FailureId>)> {
        self.by_node.iter().map(|(&node, counts)| {
            let always_on = counts.get(&None).copied().unwrap_or(0);
            let switched = counts.iter().filter(|(failure, _)| failure.is_some());
            let (failure, extra) = switched.max_by_key(|&(_, count)| count).unwrap_or((&None, &0));
            (node, always_on + extra, *failure)
        })
    }
}
