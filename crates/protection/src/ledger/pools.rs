//! The regenerators in use at each node.

use lightpath_model::{Network, NodeId};

use super::load::{LedgerError, Load, Role};

/// It stays empty until the first regenerator is held.
#[derive(Clone, Debug, Default)]
pub(super) struct Pools {
    by_node: Vec<PoolUse>,
    total: usize,
}

#[derive(Clone, Debug, Default)]
struct PoolUse {
    always_on: u32,
    /// What each failure switches on. It stays empty until one does.
    by_failure: Vec<u32>,
    /// The most of those.
    peak: u32,
}

impl PoolUse {
    const NONE: &Self = &Self { always_on: 0, by_failure: Vec::new(), peak: 0 };

    #[inline]
    fn switched_by(&self, failure: usize) -> u32 {
        self.by_failure.get(failure).copied().unwrap_or(0)
    }
}

impl Pools {
    #[inline]
    pub(super) fn total(&self) -> usize {
        self.total
    }

    #[inline]
    pub(super) fn at(&self, node: NodeId) -> usize {
        (self.used(node).always_on + self.used(node).peak) as usize
    }

    /// Whether a load needs one more regenerator than the node has in use.
    #[inline]
    pub(super) fn would_grow(&self, node: NodeId, load: Load<'_>) -> bool {
        let (Role::Shared(failures), used) = (load.role(), self.used(node)) else { return true };
        failures.iter().any(|failure| used.switched_by(failure.index()) == used.peak)
    }

    pub(super) fn take(
        &mut self,
        network: &Network,
        node: NodeId,
        load: Load<'_>,
    ) -> Result<(), LedgerError> {
        let added = self.would_grow(node, load);
        if !network.pool(node).holds(self.at(node) + usize::from(added)) {
            return Err(LedgerError::NoRegenerator(node));
        }
        self.by_node.resize(network.node_count(), PoolUse::default());
        let used = &mut self.by_node[node.index()];
        if let Role::Shared(failures) = load.role() {
            used.by_failure.resize(network.failure_count(), 0);
            for failure in failures {
                used.by_failure[failure.index()] += 1;
            }
            used.peak += u32::from(added);
        } else {
            used.always_on += 1;
        }
        self.total += usize::from(added);
        Ok(())
    }

    pub(super) fn give_back(&mut self, node: NodeId, load: Load<'_>) -> Result<(), LedgerError> {
        let (before, not_held) = (self.at(node), LedgerError::RegeneratorNotHeld(node));
        let used = self.by_node.get_mut(node.index()).ok_or(not_held)?;
        if let Role::Shared(failures) = load.role() {
            if failures.iter().any(|failure| used.switched_by(failure.index()) == 0) {
                return Err(not_held);
            }
            for failure in failures {
                used.by_failure[failure.index()] -= 1;
            }
            used.peak -= u32::from(!used.by_failure.contains(&used.peak));
        } else {
            used.always_on = used.always_on.checked_sub(1).ok_or(not_held)?;
        }
        self.total -= before - self.at(node);
        Ok(())
    }

    pub(super) fn equals(&self, other: &Self, network: &Network) -> bool {
        network.node_ids().map(|node| (self.used(node), other.used(node))).all(|(ours, theirs)| {
            let mut failures = 0..ours.by_failure.len().max(theirs.by_failure.len());
            ours.always_on == theirs.always_on
                && failures.all(|f| ours.switched_by(f) == theirs.switched_by(f))
        })
    }

    #[inline]
    fn used(&self, node: NodeId) -> &PoolUse {
        self.by_node.get(node.index()).unwrap_or(PoolUse::NONE)
    }
}
