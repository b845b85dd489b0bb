//! A graph of cross-connects, light enough to build for every move of a search.

/// A fibre as seen from the cross-connect that it leaves. Link `i` has the fibres `2i` and `2i + 1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hop {
    pub(crate) to: usize,
    pub(crate) fibre: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Topology {
    links: Vec<[usize; 2]>,
    starts: Vec<usize>,
    hops: Vec<Hop>,
}

impl Topology {
    pub(crate) fn new(size: usize, links: Vec<[usize; 2]>) -> Self {
        let mut starts = vec![0; size + 1];
        links.iter().flatten().for_each(|&end| starts[end] += 1);
        (1..=size).for_each(|node| starts[node] += starts[node - 1]);
        let mut hops = vec![Hop::default(); 2 * links.len()];
        for (link, &[a, b]) in links.iter().enumerate() {
            for (from, hop) in [(a, Hop { to: b, fibre: 2 * link }), (b, Hop { to: a, fibre: 2 * link + 1 })]
            {
                starts[from] -= 1;
                hops[starts[from]] = hop;
            }
        }
        Self { links, starts, hops }
    }

    pub(crate) fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn links(&self) -> &[[usize; 2]] {
        &self.links
    }

    #[inline]
    pub(crate) fn hops_from(&self, node: usize) -> &[Hop] {
        &self.hops[self.starts[node]..self.starts[node + 1]]
    }

    #[inline]
    pub(crate) fn degree(&self, node: usize) -> usize {
        self.starts[node + 1] - self.starts[node]
    }

    pub(crate) fn joins(&self, a: usize, b: usize) -> bool {
        self.hops_from(a).iter().any(|hop| hop.to == b)
    }

    /// Whether it stays connected without any one cross-connect, by Hopcroft and Tarjan's search.
    pub(crate) fn is_two_connected(&self) -> bool {
        let mut depths = vec![0; self.size()];
        depths[0] = 1;
        // The root cuts nothing if its first neighbour reaches all the rest without it.
        self.hops_from(0).first().is_some_and(|first| self.highest_reach(first.to, 2, &mut depths).is_some())
            && !depths.contains(&0)
    }

    /// The least depth that the subtree of `node` has a link to, or `None` if it holds a cut node.
    fn highest_reach(&self, node: usize, depth: u32, depths: &mut [u32]) -> Option<u32> {
        depths[node] = depth;
        self.hops_from(node).iter().try_fold(depth, |highest, hop| {
            let reach = match depths[hop.to] {
                0 => self.highest_reach(hop.to, depth + 1, depths).filter(|&reach| reach < depth)?,
                seen => seen,
            };
            Some(highest.min(reach))
        })
    }
}

/// The hops between all pairs of a connected topology. It is reusable scratch space.
#[derive(Debug, Default)]
pub(crate) struct Distances {
    size: usize,
    hops: Vec<u16>,
    orders: Vec<u16>,
}

impl Distances {
    pub(crate) fn measure(&mut self, topology: &Topology) {
        let size = topology.size();
        self.size = size;
        self.hops.clear();
        self.hops.resize(size * size, u16::MAX);
        self.orders.resize(size * size, 0);
        let rows = self.hops.chunks_exact_mut(size).zip(self.orders.chunks_exact_mut(size));
        for (start, (hops, queue)) in rows.enumerate() {
            (hops[start], queue[0]) = (0, start as u16);
            let (mut head, mut tail) = (0, 1);
            while head < tail && tail < size {
                let node = usize::from(queue[head]);
                for hop in topology.hops_from(node) {
                    if hops[hop.to] == u16::MAX {
                        (hops[hop.to], queue[tail]) = (hops[node] + 1, hop.to as u16);
                        tail += 1;
                    }
                }
                head += 1;
            }
        }
    }

    /// The hops from each cross-connect to this one.
    #[inline]
    pub(crate) fn to(&self, node: usize) -> &[u16] {
        &self.hops[node * self.size..][..self.size]
    }

    /// The other cross-connects, the furthest from this one first.
    pub(crate) fn furthest_first(&self, node: usize) -> impl Iterator<Item = usize> {
        self.orders[node * self.size..][1..self.size].iter().rev().map(|&other| other.into())
    }
}
