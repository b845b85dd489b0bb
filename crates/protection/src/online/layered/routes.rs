//! The working routes that have a wavelength now, from the cheapest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{FibreId, NodeId, Route};

use super::super::admission::Ask;
use super::prices::Prices;

/// A path from the source.
#[derive(Clone, Copy, Debug)]
struct Label {
    price: u64,
    node: NodeId,
    fibre: FibreId,
    parent: u32,
}

/// A best-first search over paths. Each carries the mask of its wavelengths, and ends when that is empty.
#[derive(Clone, Debug, Default)]
pub(super) struct OpenRoutes {
    /// A price that no path from each node to the target is below.
    ahead: Vec<u64>,
    /// How many more paths may go on from each node.
    passes: Vec<u16>,
    labels: Vec<Label>,
    masks: Vec<u64>,
    /// Among equal prices the newest comes first, which leads straight to the target.
    queue: BinaryHeap<(Reverse<u64>, u32)>,
}

impl OpenRoutes {
    /// Begins a search in which at most `passes` paths go through each node.
    pub(super) fn start(&mut self, ask: &Ask<'_>, prices: &Prices, passes: u16) {
        let most = (usize::from(passes) * ask.network.fibre_count()).min(1 << 14) + 1;
        self.labels.clear();
        self.masks.clear();
        self.queue.clear();
        self.labels.reserve(most);
        self.masks.reserve(most * prices.bands);
        self.queue.reserve(most);
        self.look_ahead(ask, prices);
        self.passes.clear();
        self.passes.resize(self.ahead.len(), passes);
        let source = ask.request.from();
        self.labels.push(Label { price: 0, node: source, fibre: FibreId::default(), parent: 0 });
        self.masks.resize(prices.bands, u64::MAX);
        self.queue.clear();
        self.queue.push((Reverse(self.ahead[source.index()]), 0));
    }

    /// Spreads prices from the target until they reach the source.
    fn look_ahead(&mut self, ask: &Ask<'_>, prices: &Prices) {
        let (source, target) = (ask.request.from().index(), ask.request.to().index());
        self.ahead.clear();
        self.ahead.resize(ask.network.node_count(), u64::MAX);
        self.ahead[target] = 0;
        self.queue.push((Reverse(0), target as u32));
        while let Some((Reverse(price), node)) = self.queue.pop().filter(|&(_, node)| node as usize != source)
        {
            if price > self.ahead[node as usize] {
                continue;
            }
            for hop in ask.network.hops_from(NodeId::new(node as usize)) {
                let price = price.saturating_add(prices.least[hop.fibre.reversed().index()]);
                if price < self.ahead[hop.to.index()] {
                    self.ahead[hop.to.index()] = price;
                    self.queue.push((Reverse(price), hop.to.index() as u32));
                }
            }
        }
        let reach = self.ahead[source];
        self.ahead.iter_mut().for_each(|price| *price = reach.min(*price));
    }

    /// Writes the next route to `route`, if there is one whose price can be below `limit`.
    pub(super) fn next(&mut self, ask: &Ask<'_>, prices: &Prices, limit: u64, route: &mut Route) -> bool {
        while let Some((_, index)) = self.queue.pop().filter(|&(Reverse(price), _)| price < limit) {
            let label = self.labels[index as usize];
            if label.node == ask.request.to() {
                self.trace(index, route);
                return true;
            }
            let Some(left) = self.passes[label.node.index()].checked_sub(1) else { continue };
            self.passes[label.node.index()] = left;
            for hop in ask.network.hops_from(label.node) {
                let price = label.price.saturating_add(prices.least[hop.fibre.index()]);
                let bound = price.saturating_add(self.ahead[hop.to.index()]);
                if bound < limit
                    && !self.visits(index, hop.to)
                    && self.carry_mask(index, prices.open(hop.fibre))
                {
                    self.queue.push((Reverse(bound), self.labels.len() as u32));
                    self.labels.push(Label { price, node: hop.to, fibre: hop.fibre, parent: index });
                }
            }
        }
        false
    }

    /// Appends the mask of a label's path after one more hop, unless it is empty.
    #[inline]
    fn carry_mask(&mut self, label: u32, open: &[u64]) -> bool {
        let (start, end) = (label as usize * open.len(), self.masks.len());
        let mut any = 0;
        for (band, word) in open.iter().enumerate() {
            let word = word & self.masks[start + band];
            self.masks.push(word);
            any |= word;
        }
        if any == 0 {
            self.masks.truncate(end);
        }
        any != 0
    }

    #[inline]
    fn visits(&self, label: u32, node: NodeId) -> bool {
        self.labels[0].node == node || self.back_from(label).any(|label| label.node == node)
    }

    fn trace(&self, label: u32, route: &mut Route) {
        let backwards: smallvec::SmallVec<[FibreId; 64]> = self.back_from(label).map(|l| l.fibre).collect();
        route.clear();
        route.extend(backwards.into_iter().rev());
    }

    #[inline]
    fn back_from(&self, mut position: u32) -> impl Iterator<Item = Label> + '_ {
        std::iter::from_fn(move || {
            let label = (position != 0).then(|| self.labels[position as usize])?;
            position = label.parent;
            Some(label)
        })
    }
}
