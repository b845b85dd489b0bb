//! Suurballe and Tarjan's shortest disjoint pairs from one source to all nodes.
//!
//! Nodes are settled in the order of their pair's reduced cost. Settling one cuts the shortest-path tree
//! there, and each link outside the tree that now joins two parts offers a second way into its ends. Only
//! the smaller parts are scanned, so no node is scanned more than `log n` times.
//!
//! A node's pair is read off backwards. The nodes on its chain of causes are entered once by their second
//! way, and all others by the tree.

use lightpath_model::{FibreId, Network, NodeId, Route};

use crate::RoutePair;
use crate::queue::Queue;
use crate::tree::{Tree, UNREACHED};

const NONE: u32 = u32::MAX;

/// A way into a node.
#[derive(Clone, Copy, Debug)]
struct Entry {
    from: u32,
    fibre: FibreId,
}

#[derive(Clone, Copy, Debug)]
struct Label {
    distance: u64,
    /// What its pair costs beyond twice its distance.
    excess: u64,
    /// Its entry in the tree, and the other one of its pair.
    entries: [Entry; 2],
    /// The node whose settling offered the second entry.
    cause: u32,
    /// Its children in the tree, as a linked list.
    first_child: u32,
    sibling: u32,
    /// The part of the cut-up tree that holds it.
    part: u32,
    /// The next node of its part, while the parts are being listed.
    next: u32,
    settled: bool,
    /// Whether the pair that is being read off has yet to take its second entry.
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
pub(crate) struct OneToAll {
    nodes: Vec<Label>,
    /// The top node of each part.
    roots: Vec<u32>,
    listings: Vec<Listing>,
    queue: Queue,
    fibres: Vec<FibreId>,
}

impl OneToAll {
    /// Works out the pairs from `source`, which share no node if `node_disjoint`.
    pub(crate) fn solve(&mut self, network: &Network, source: NodeId, node_disjoint: bool, tree: &mut Tree) {
        tree.grow(network, source, None, |_| true);
        self.copy_tree(tree, source);
        self.roots.clear();
        self.roots.push(source.index() as u32);
        self.queue.restart(0, source.index());
        while let Some((excess, node)) = self.queue.pop() {
            if !self.nodes[node].settled {
                self.nodes[node].settled = true;
                self.cut(network, node, excess, node_disjoint && node != source.index());
            }
        }
    }

    fn copy_tree(&mut self, tree: &Tree, source: NodeId) {
        self.nodes.clear();
        self.nodes.extend(tree.distance.iter().zip(&tree.next).map(|(&distance, &(fibre, parent))| Label {
            distance,
            excess: UNREACHED,
            entries: [Entry { from: parent.index() as u32, fibre: fibre.reversed() }; 2],
            cause: NONE,
            first_child: NONE,
            sibling: NONE,
            part: 0,
            next: NONE,
            settled: false,
            marked: false,
        }));
        for node in 0..self.nodes.len() {
            if node != source.index() && tree.distance[node] != UNREACHED {
                let parent = self.nodes[node].entries[0].from as usize;
                self.nodes[node].sibling = self.nodes[parent].first_child;
                self.nodes[parent].first_child = node as u32;
            }
        }
    }

    /// Cuts the tree above `node`, and unless it stays with its children, below it too.
    fn cut(&mut self, network: &Network, node: usize, excess: u64, keeps_children: bool) {
        let part = self.nodes[node].part as usize;
        self.listings.clear();
        if self.roots[part] != node as u32 {
            self.start_listing(self.roots[part]);
        }
        if keeps_children {
            self.start_listing(node as u32);
        } else {
            self.start_listing_children(node);
        }
        // The largest piece keeps the part's number, so its nodes need no visit.
        if let Some(largest) = self.list_all_but_one() {
            self.roots[part] = largest.root;
        }
        if !keeps_children {
            self.start_listing(node as u32);
        }
        for index in 0..self.listings.len() {
            let mut member = self.listings[index].root;
            self.make_part(member);
            while member != NONE {
                self.offer_links(network, member, node as u32, excess);
                member = self.nodes[member as usize].next;
            }
        }
    }

    /// Gives the nodes that are listed from `root` a part of their own.
    #[inline]
    fn make_part(&mut self, root: u32) {
        let (part, mut member) = (self.roots.len() as u32, root);
        self.roots.push(root);
        while let Some(label) = self.nodes.get_mut(member as usize) {
            label.part = part;
            member = label.next;
        }
    }

    #[inline]
    fn start_listing_children(&mut self, node: usize) {
        let mut child = self.nodes[node].first_child;
        while let Some(&Label { sibling, settled, .. }) = self.nodes.get(child as usize) {
            if !settled {
                self.start_listing(child);
            }
            child = sibling;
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
                self.offer(other, Entry { from: node, fibre: hop.fibre }, cause, base + distance - far);
                self.offer(
                    node,
                    Entry { from: other, fibre: hop.fibre.reversed() },
                    cause,
                    base + far - distance,
                );
            }
        }
    }

    #[inline]
    fn offer(&mut self, node: u32, entry: Entry, cause: u32, excess: u64) {
        let label = &mut self.nodes[node as usize];
        if excess < label.excess && !label.settled && entry.fibre != label.entries[0].fibre {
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
            let Entry { from, fibre } = label.entries[usize::from(std::mem::take(&mut label.marked))];
            self.fibres.push(fibre);
            node = from as usize;
        }
        self.fibres.iter().rev().copied().collect()
    }
}
