/// What a file is read for. A table with no more than two columns of nodes can be either.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Network,
    Demands,
}
