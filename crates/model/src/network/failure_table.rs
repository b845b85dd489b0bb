use super::NetworkBuilder;
use super::table::Table;
use crate::{FailureId, LinkId};

/// The failures that a plan must survive: the links, then the risks, and then the nodes if they can fail.
#[derive(Clone, Debug)]
pub(super) struct FailureTable {
    pub(super) links_by_failure: Table<LinkId>,
    pub(super) failures_by_link: Table<FailureId>,
    pub(super) weights: Vec<f64>,
    pub(super) total_weight: f64,
}

impl FailureTable {
    pub(super) fn new(parts: &NetworkBuilder) -> Self {
        let first_node = parts.links.len() + parts.risks.len();
        let mut weights: Vec<f64> = parts.links.iter().map(|link| link.failure_weight()).collect();
        let mut cuts: Vec<_> = (0..parts.links.len()).map(|index| (index, LinkId::new(index))).collect();
        for risk in &parts.risks {
            cuts.extend(risk.links().iter().map(|&link| (weights.len(), link)));
            weights.push(risk.failure_weight());
        }
        if parts.node_failures {
            weights.extend(parts.nodes.iter().map(|node| node.failure_weight()));
            for (index, link) in parts.links.iter().enumerate() {
                cuts.extend(link.ends().map(|node| (first_node + node.index(), LinkId::new(index))));
            }
        }
        cuts.sort_unstable();
        let by_link = cuts.iter().map(|&(failure, link)| (link.index(), FailureId::new(failure)));
        Self {
            failures_by_link: Table::new(parts.links.len(), by_link),
            links_by_failure: Table::new(weights.len(), cuts),
            total_weight: weights.iter().sum(),
            weights,
        }
    }
}
