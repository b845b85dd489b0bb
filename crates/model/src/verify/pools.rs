//! The capacity rule for regenerators.

use std::collections::BTreeMap;

use super::Violation;
use crate::{FailureId, Lightpath, Network, NodeId, Pool};

pub(crate) struct Pools<'a> {
    network: &'a Network,
    /// The regenerators that each failure switches on at each node. Under `None`, those that are always on.
    by_node: BTreeMap<NodeId, BTreeMap<Option<FailureId>, usize>>,
}

impl<'a> Pools<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        Self { network, by_node: BTreeMap::new() }
    }

    pub(crate) fn take(&mut self, path: &Lightpath, under: Option<FailureId>) {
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

    /// Whether a node that regenerates this lightpath has too few under a failure.
    pub(crate) fn runs_short(&self, path: &Lightpath, failure: FailureId) -> bool {
        path.regenerators(self.network).any(|node| {
            let count = |under| self.by_node.get(&node).and_then(|counts| counts.get(&under)).unwrap_or(&0);
            !self.network.pool(node).holds(count(None) + count(Some(failure)))
        })
    }

    /// The nodes that have some regenerators, but too few for what is always on, with what they need.
    pub(crate) fn shortages(&self) -> impl Iterator<Item = (NodeId, usize)> {
        let needs = self.by_node.iter().filter_map(|(&node, counts)| Some((node, *counts.get(&None)?)));
        needs.filter(|&(node, needed)| {
            let pool = self.network.pool(node);
            pool != Pool::NONE && !pool.holds(needed)
        })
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
