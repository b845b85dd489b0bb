/// What a file is read for. A table with no more than two columns of nodes can be any of these.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Network,
    /// For a network with this many nodes.
    Demands {
        nodes: usize,
    },
    Risks,
    Modes,
}
