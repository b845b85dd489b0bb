use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use lightpath_model::{Network, NodeId};

use crate::tree::{Tree, UNREACHED};

const MAX_BYTES: usize = 256 << 20;

/// The least [weight](Network::weight) between any two nodes, worked out for each target on first use.
///
/// Threads can share it. It keeps up to 256 MB; further targets are worked out on every call.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_routing::Distances;
///
/// let mut builder = Network::builder();
/// let [a, b, _] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// builder.add_link(Link::new("AB", a, b));
/// assert_eq!(*Distances::new(&builder.build()?).to(b), [1, 0, u64::MAX]);
/// # Ok::<(), lightpath_model::ModelError>(())
/// ```
#[derive(Debug)]
pub struct Distances {
    network: Network,
    rows: Vec<OnceLock<Vec<u64>>>,
    rows_left: AtomicUsize,
}

impl Distances {
    /// An empty cache for this network.
    pub fn new(network: &Network) -> Self {
        let nodes = network.node_count();
        Self {
            network: network.clone(),
            rows: vec![OnceLock::new(); nodes],
            rows_left: AtomicUsize::new(MAX_BYTES / size_of::<u64>() / nodes.max(1)),
        }
    }

    /// The least weight from each node to `target`, by the node's index; `u64::MAX` where there is no
    /// route. It takes one shortest-path search the first time.
    #[inline]
    pub fn to(&self, target: NodeId) -> Cow<'_, [u64]> {
        match self.rows.get(target.index()).and_then(OnceLock::get) {
            Some(row) => Cow::Borrowed(row),
            None => self.work_out(target),
        }
    }

    #[cold]
    fn work_out(&self, target: NodeId) -> Cow<'_, [u64]> {
        let Some(slot) = self.rows.get(target.index()) else {
            return Cow::Owned(vec![UNREACHED; self.rows.len()]);
        };
        let mut tree = Tree::default();
        tree.grow(&self.network, target, None, |_| true);
        if self.rows_left.load(Ordering::Relaxed) == 0 {
            return Cow::Owned(tree.distance);
        }
        Cow::Borrowed(slot.get_or_init(|| {
            let less = |left: usize| left.checked_sub(1);
            let _ = self.rows_left.try_update(Ordering::Relaxed, Ordering::Relaxed, less);
            tree.distance
        }))
    }
}
