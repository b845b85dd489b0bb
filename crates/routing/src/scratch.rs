use lightpath_model::{FailureId, LinkSet};

use crate::duct_graph::DuctGraph;
use crate::exact::SearchScratch;
use crate::flow::Flow;
use crate::one_to_all::OneToAll;
use crate::residual::Residual;
use crate::tree::Tree;

/// The memory that routers work in. Keep one for each thread: it adapts to any network, and no answer
/// depends on what it was used for before.
#[derive(Clone, Debug, Default)]
pub struct RoutingScratch {
    pub(crate) tree: Tree,
    pub(crate) flow: Flow,
    pub(crate) exact: SearchScratch,
    pub(crate) residual: Residual,
    pub(crate) one_to_all: OneToAll,
    pub(crate) ducts: Option<DuctGraph>,
    pub(crate) barred: LinkSet,
    pub(crate) failures: Vec<FailureId>,
}

impl RoutingScratch {
    /// Empty scratch space, which grows on first use.
    pub fn new() -> Self {
        Self::default()
    }
}
