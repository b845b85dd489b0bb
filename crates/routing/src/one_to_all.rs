//! Suurballe and Tarjan's shortest disjoint pairs from one source to all nodes.
//!
//! Nodes are settled in the order of their pair's reduced cost. Settling one cuts the shortest-path tree
//! there, and each link outside the tree that now joins two parts offers a second way into its ends. Only
//! the smaller parts are scanned, so no node is scanned more than `log n` times.

use lightpath_model::{FibreId, Network, NodeId, Route};

use crate::queue::Queue;
use crate::tree::UNREACHED;
use crate::{RoutePair, RoutingScratch};

const NONE: u32 = u32::MAX;

/// A way into a node: the node before it and the fibre from there.
type Entry = (u32, FibreId);

#[derive(Clone, Copy, Debug)]
struct Label {
    distance: u64,
    /// What its pair costs beyond twice its distance.
    excess: u64,
    /// Its entry in the tree, and the other one of its pair.
    entries: [Entry; 2],
    /// The node whose settling offered the second entry.
    cause: u32,
    first_child: u32,
    sibling: u32,
    part: u32,
    /// The next node of its part, while the parts are being listed.
    next: u32,
    settled: bool,
    marked: bool,
}

/// A part of the tree as a list of nodes, whose children are listed up to `cursor`.
#[derive(Clone, Copy, Debug)]
struct Listing {
    root: u32,
    cursor: u32,
    last: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    nodes: Vec<Label>,
    /// The top node of each part.
    roots: Vec<u32>,
    listings: Vec<Listing>,
    queue: Queue,
    fibres: Vec<FibreId>,
}

/// Works out the pairs from `source`, which share no node if `node_disjoint`.
pub(crate) fn label(network: &Network, source: NodeId, node_disjoint: bool, scratch: &mut RoutingScratch) {
    let RoutingScratch { tree, labels, .. } = scratch;
    tree.grow(network, source, None, |_| true);
    labels.nodes.clear();
    labels.nodes.extend(tree.distance.iter().zip(&tree.next).map(|(&distance, &(fibre, parent))| Label {
        distance,
        excess: UNREACHED,
        entries: [(parent.index() as u32, fibre.reversed()); 2],
        cause: NONE,
        first_child: NONE,
        sibling: NONE,
        part: 0,
        next: NONE,
        settled: false,
        marked: false,
    }));
    for node in (0..labels.nodes.len()).filter(|&n| n != source.index() && tree.distance[n] != UNREACHED) {
        let parent = labels.nodes[node].entries[0].0 as usize;
        labels.nodes[node].sibling = std::mem::replace(&mut labels.nodes[parent].first_child, node as u32);
    }
    labels.roots.clear();
    labels.roots.push(source.index() as u32);
    labels.queue.restart(0, source.index());
    while let Some((excess, node)) = labels.queue.pop() {
        if !std::mem::replace(&mut labels.nodes[node].settled, true) {
            labels.cut(network, node, excess, node_disjoint && node != source.index());
        }
    }
}

impl Labels {
    /// Cuts the tree above `node`, and unless it stays with its children, below it too.
    fn cut(&mut self, network: &Network, node: usize, excess: u64, keeps_children: bool) {
        let (part, top) = (self.nodes[node].part, self.roots[self.nodes[node].part as usize]);
        self.listings.clear();
        if top != node as u32 {
            self.start_listing(top);
        }
        if keeps_children {
            self.start_listing(node as u32);
        } else {
            let mut child = self.nodes[node].first_child;
            while let Some(&Label { sibling, settled, .. }) = self.nodes.get(child as usize) {
                if !settled {
                    self.start_listing(child);
                }
                child = sibling;
            }
        }
        if let Some(largest) = self.list_all_but_one() {
            self.roots[part as usize] = largest.root;
        }
        if !keeps_children {
            self.start_listing(node as u32);
        }
        for index in 0..self.listings.len() {
            let (root, part) = (self.listings[index].root, self.roots.len() as u32);
            self.roots.push(root);
            let mut member = root;
            while let Some(label) = self.nodes.get_mut(member as usize) {
                (label.part, member) = (part, label.next);
            }
            let mut member = root;
            while member != NONE {
                self.offer_links(network, member, node as u32, excess);
                member = self.nodes[member as usize].next;
            }
        }
    }

    #[inline]
    fn start_listing(&mut self, root: u32) {
        self.nodes[root as usize].next = NONE;
        self.listings.push(Listing { root, cursor: root, last: root });
    }

    /// Lists the parts in step until only one is unfinished, and takes that one out.
    #[inline]
    fn list_all_but_one(&mut self) -> Option<Listing> {
        let (mut unfinished, mut index) = (self.listings.len(), 0);
        while unfinished > 1 {
            let listing = &mut self.listings[index];
            let mut child = self.nodes[listing.cursor as usize].first_child;
            while let Some(&Label { sibling, settled, .. }) = self.nodes.get(child as usize) {
                if !settled {
                    self.nodes[child as usize].next = NONE;
                    self.nodes[listing.last as usize].next = child;
                    listing.last = child;
                }
                child = sibling;
            }
            listing.cursor = self.nodes[listing.cursor as usize].next;
            if listing.cursor == NONE {
                unfinished -= 1;
                self.listings.swap(index, unfinished);
            } else {
                index += 1;
            }
            if index >= unfinished {
                index = 0;
            }
        }
        (unfinished == 1).then(|| self.listings.swap_remove(0))
    }

    /// Offers each link from `node` to another part, both ways. One that was offered before cannot win.
    #[inline]
    fn offer_links(&mut self, network: &Network, node: u32, cause: u32, excess: u64) {
        let Label { part, distance, .. } = self.nodes[node as usize];
        for hop in network.hops_from(NodeId::new(node as usize)) {
            let (other, base) = (hop.to.index() as u32, excess + u64::from(hop.weight));
            let far = &self.nodes[other as usize];
            if far.part != part {
                let far = far.distance;
                self.offer(other, (node, hop.fibre), cause, base + distance - far);
                self.offer(node, (other, hop.fibre.reversed()), cause, base + far - distance);
            }
        }
    }

    #[inline]
    fn offer(&mut self, node: u32, entry: Entry, cause: u32, excess: u64) {
        let label = &mut self.nodes[node as usize];
        if excess < label.excess && !label.settled && entry.1 != label.entries[0].1 {
            (label.excess, label.entries[1], label.cause) = (excess, entry, cause);
            self.queue.push(excess, node as usize);
        }
    }

    #[inline]
    pub(crate) fn pair_to(&mut self, network: &Network, source: NodeId, target: NodeId) -> Option<RoutePair> {
        let Label { settled, distance, excess, .. } = self.nodes[target.index()];
        if !settled {
            return None;
        }
        let mut node = target.index();
        while node != source.index() {
            self.nodes[node].marked = true;
            node = self.nodes[node].cause as usize;
        }
        let (first, second) = (self.take_route(source, target), self.take_route(source, target));
        let second_is_cheaper = 2 * second.weight(network) <= 2 * distance + excess;
        Some(if second_is_cheaper { RoutePair::new(second, first) } else { RoutePair::new(first, second) })
    }

    /// Walks back from the target, by the second entry of each marked node, and uses those marks up.
    #[inline]
    fn take_route(&mut self, source: NodeId, target: NodeId) -> Route {
        self.fibres.clear();
        let mut node = target.index();
        while node != source.index() {
            let label = &mut self.nodes[node];
            let (before, fibre) = label.entries[usize::from(std::mem::take(&mut label.marked))];
            self.fibres.push(fibre);
            node = before as usize;
        }
        self.fibres.iter().rev().copied().collect()
    }
}
