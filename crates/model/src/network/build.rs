//! From the parts to a network with its indexes.

use std::sync::Arc;

use super::failure_table::FailureTable;
use super::table::Table;
use super::weights::Weights;
use super::{Hop, Inner, Link, Network, NetworkBuilder, Node, Pool, Risk};
use crate::error::index_names;
use crate::{ItemKind, LinkId, ModelError};

impl NetworkBuilder {
    /// Checks the parts and indexes them, in `O(n log n)` for a network of size `n`.
    ///
    /// # Errors
    /// A repeated or empty name, an id of no node or link, a link from a node to itself, a number out
    /// of range, a reach where a link has no length, grooming beside modes, guard slots or regenerators, or
    /// a size past the [`limits`](crate::limits).
    pub fn build(&self) -> Result<Network, ModelError> {
        self.check_sizes()?;
        let node_names = index_names(ItemKind::Node, self.nodes.iter().map(Node::name))?;
        let link_names = index_names(ItemKind::Link, self.links.iter().map(Link::name))?;
        let risk_names = index_names(ItemKind::Risk, self.risks.iter().map(Risk::name))?;
        self.nodes.iter().enumerate().try_for_each(|(index, node)| self.check_node(index, node))?;
        self.links.iter().enumerate().try_for_each(|(index, link)| self.check_link(index, link))?;
        self.risks.iter().enumerate().try_for_each(|(index, risk)| self.check_risk(index, risk))?;
        let link_without_length = self.links.iter().position(|link| link.length_km().is_none());
        self.check_optics(link_without_length.map(|link| self.links[link].name()))?;

        let weights = Weights::new(&self.links.iter().map(Link::cost).collect::<Vec<_>>());
        let hops = self.links.iter().enumerate().flat_map(|(index, link)| {
            let ([a, b], weight) = (link.ends(), weights.by_link[index]);
            let [forward, back] = LinkId::new(index).fibres();
            [
                (a.index(), Hop { fibre: forward, to: b, weight }),
                (b.index(), Hop { fibre: back, to: a, weight }),
            ]
        });
        Ok(Network(Arc::new(Inner {
            hops: Table::new(self.nodes.len(), hops),
            ends: self.links.iter().map(Link::ends).collect(),
            lengths: self.links.iter().map(|link| link.length_km().unwrap_or(0.0)).collect(),
            link_without_length: link_without_length.map(LinkId::new),
            has_regenerators: self.nodes.iter().any(|node| node.regenerators() != Pool::NONE),
            failures: FailureTable::new(self),
            parts: self.clone(),
            weights,
            node_names,
            link_names,
            risk_names,
        })))
    }
}
