//! The cheapest lightpaths when every fibre has a price, also for a channel that is shared.
//!
//! The layered search is quick because shared channels are free there, so its paths merge. Under such
//! prices they do not, and this search takes over.
//!
//! **Method.** It is A* over paths from the source, each with the mask of the wavelengths on which it has
//! its price. A hop splits a path in two: the wavelengths that share a channel there, and those that light
//! one. The second kind waits in the queue as one entry until its price can matter, and most never do. A path
//! goes on only with the wavelengths that no cheaper path has brought to its node. The estimate
//! for the rest of the way is the cheapest route if all channels could be shared.
//!
//! **Why it is right.** In the layer of one wavelength this is Dijkstra's algorithm with an estimate that
//! never overstates and never drops by more than a hop's price. So paths reach the target in the order of
//! their prices, to within the queue's grain, and no path comes back to a node.
//!
//! To list more than the cheapest route, a few dearer paths may pass each node too.

use lightpath_model::{FibreId, Lightpath, Network, NodeId, Route};
use lightpath_wavelength::Chunk;
use smallvec::SmallVec;

use super::look_ahead::LookAhead;
use super::price_queue::PriceQueue;
use super::prices::FibrePrices;
use super::task::PlacementTask;
use crate::ledger::Load;

/// Prices that differ by less than this share of a typical channel's count as equal.
const GRAIN: f32 = 1.0 / 16.0;
/// Estimates are exact up to this many typical channels beyond the source's own.
const HORIZON: f32 = 2.0;

/// A path from the source. Its number in `labels` is also that in the queue.
#[derive(Clone, Copy, Debug, Default)]
struct Label {
    price: f32,
    node: NodeId,
    fibre: FibreId,
    parent: u32,
    /// Whether it has gone on over sharable channels, and waits to go on over free ones.
    has_shared: bool,
}

/// Reusable scratch space. A mask has one word for each of `chunks`.
#[derive(Clone, Debug, Default)]
pub(crate) struct BestFirst {
    chunks: Vec<Chunk>,
    /// The free and the sharable wavelengths, by chunk and then by fibre.
    free: Vec<u64>,
    shared: Vec<u64>,
    ahead: LookAhead,
    /// For each node, the mask of the wavelengths that have come there.
    reached: Vec<u64>,
    /// For each node, how many more paths may pass it with wavelengths that have.
    passes: Vec<u16>,
    labels: Vec<Label>,
    masks: Vec<u64>,
    label_count: usize,
    shares: bool,
    lists: bool,
    queue: PriceQueue,
    /// The label of the path that last reached the target.
    arrived: usize,
}

impl BestFirst {
    /// Begins a search for lightpaths below `limit`, in which `passes` paths may go through a node whatever
    /// came before them.
    pub(crate) fn start(
        &mut self,
        task: &PlacementTask<'_>,
        load: Load<'_>,
        prices: &FibrePrices,
        limit: f32,
        passes: u16,
    ) {
        (self.shares, self.lists) = (self.choose_chunks(task, load), passes > 0);
        if self.shares || task.distances.is_empty() {
            self.look_ahead(task, prices, limit);
        } else {
            // Every hop is lit, and for no less than its weight.
            let directions = task.network.directions() as f32;
            self.ahead.prices.clear();
            self.ahead.prices.extend(task.distances.iter().map(|&weight| weight as i64 as f32 * directions));
        }
        let least = self.ahead.prices[task.from.index()];
        self.queue.restart(least, GRAIN * prices.typical);
        if least >= limit || self.chunks.is_empty() {
            return;
        }
        self.load_words(task, load);
        let (nodes, words) = (task.network.node_count(), self.chunks.len());
        self.reached.clear();
        self.reached.resize(nodes * words, 0);
        self.passes.clear();
        self.passes.resize(nodes, passes);
        self.label_count = 1;
        self.make_room(8 * nodes, words);
        self.labels[0] = Label {
            price: 0.0,
            node: task.from,
            fibre: FibreId::new(usize::MAX),
            parent: 0,
            has_shared: false,
        };
        for (word, chunk) in self.masks.iter_mut().zip(&self.chunks) {
            *word = chunk.word(task.allowed);
        }
        self.queue.push_if(true, 0, least);
    }

    /// Goes on to the next path to the target, and returns whether there is one below `limit`.
    pub(crate) fn advance(&mut self, task: &PlacementTask<'_>, prices: &FibrePrices, limit: f32) -> bool {
        // With a constant number of words the compiler unrolls every loop over them.
        match (self.lists, self.chunks.len()) {
            (false, 1) => self.advance_with::<false>(task, prices, limit, 1),
            (false, 2) => self.advance_with::<false>(task, prices, limit, 2),
            (true, 1) => self.advance_with::<true>(task, prices, limit, 1),
            (_, words) => self.advance_with::<true>(task, prices, limit, words),
        }
    }

    /// The route of the path that [`advance`](Self::advance) found.
    pub(crate) fn route(&self) -> Route {
        let backwards: SmallVec<[FibreId; 64]> =
            self.back_from(self.arrived).map(|label| label.fibre).collect();
        backwards.iter().rev().copied().collect()
    }

    /// That route on one of its wavelengths: `pick` is given their number, and chooses a position.
    pub(crate) fn lightpath(&self, pick: impl FnOnce(usize) -> usize) -> Option<Lightpath> {
        let mask = &self.masks[self.arrived * self.chunks.len()..][..self.chunks.len()];
        let position = pick(mask.iter().map(|word| word.count_ones() as usize).sum());
        let mut wavelengths = self.chunks.iter().zip(mask).flat_map(|(chunk, &bits)| chunk.wavelengths(bits));
        Some(Lightpath::new(self.route(), wavelengths.nth(position)?))
    }

    /// Takes the chunks with something to share, and the others. Of those, one with a wavelength that is free
    /// everywhere stands for all, since none can do better. It returns whether there is anything to share.
    fn choose_chunks(&mut self, task: &PlacementTask<'_>, load: Load<'_>) -> bool {
        let allowed = task.occupancy.chunks().filter(|chunk| chunk.word(task.allowed) != 0);
        let has_untouched = |chunk: &Chunk| task.occupancy.untouched(*chunk) & chunk.word(task.allowed) != 0;
        self.chunks.clear();
        self.chunks.extend(allowed.clone().filter(|&chunk| task.ledger.may_share(load, chunk)));
        let sharing_chunks = self.chunks.len();
        let mut others = allowed.filter(|&chunk| !task.ledger.may_share(load, chunk));
        let from_the_top = task.prefers_high_wavelengths(load);
        let mut is_enough = self.chunks.iter().any(has_untouched);
        while !is_enough && let Some(chunk) = if from_the_top { others.next_back() } else { others.next() } {
            is_enough = has_untouched(&chunk);
            if is_enough {
                self.chunks.truncate(sharing_chunks);
            }
            self.chunks.push(chunk);
        }
        sharing_chunks > 0
    }

    fn load_words(&mut self, task: &PlacementTask<'_>, load: Load<'_>) {
        let fibres = task.network.fibre_count();
        self.free.clear();
        self.shared.resize(fibres * self.chunks.len(), 0);
        for (position, &chunk) in self.chunks.iter().enumerate() {
            self.free.extend_from_slice(task.occupancy.free_everywhere(chunk));
            task.ledger.shared_everywhere(load, chunk, &mut self.shared[position * fibres..][..fibres]);
        }
    }

    fn look_ahead(&mut self, task: &PlacementTask<'_>, prices: &FibrePrices, limit: f32) {
        let shares = self.shares;
        let price_on = |fibre: FibreId| {
            prices.to_use[fibre.index()] + if shares { 0.0 } else { prices.to_light[fibre.index()] }
        };
        let horizon = |ahead: &[f32]| limit.min(ahead[task.from.index()] + HORIZON * prices.typical);
        self.ahead.spread(task.network, task.to, price_on, horizon);
    }

    /// Without `PASSES`, no node has any.
    #[inline(always)]
    fn advance_with<const PASSES: bool>(
        &mut self,
        task: &PlacementTask<'_>,
        prices: &FibrePrices,
        limit: f32,
        words: usize,
    ) -> bool {
        while let Some((number, least)) = self.queue.pop() {
            let Label { node, has_shared, .. } = self.labels[number];
            if least >= limit || !has_shared && !self.settle::<PASSES>(number, words) {
                continue;
            }
            if node == task.to {
                self.arrived = number;
                return true;
            }
            let shares = self.shares && !has_shared;
            self.extend::<PASSES>(task.network, prices, limit, number, words, shares);
            // No step over a free channel can be cheaper than this.
            let lighting = least + prices.least_to_light;
            self.labels[number].has_shared = true;
            self.queue.push_if(shares & (lighting < limit), number, lighting);
        }
        false
    }

    /// Brings a path to its node, and returns whether it may go on.
    #[inline(always)]
    fn settle<const PASSES: bool>(&mut self, number: usize, words: usize) -> bool {
        let Label { node, parent, .. } = self.labels[number];
        let has_pass = PASSES && self.passes[node.index()] > 0;
        if has_pass {
            if number != 0 && self.visits(parent as usize, node) {
                return false;
            }
            self.passes[node.index()] -= 1;
        }
        let mask = &mut self.masks[number * words..][..words];
        let mut any = 0;
        for (word, reached) in mask.iter_mut().zip(&mut self.reached[node.index() * words..][..words]) {
            *word &= if has_pass { u64::MAX } else { !*reached };
            *reached |= *word;
            any |= *word;
        }
        any != 0
    }

    /// Queues a path after each next hop, over the sharable channels or else over the free ones.
    #[inline(always)]
    fn extend<const PASSES: bool>(
        &mut self,
        network: &Network,
        prices: &FibrePrices,
        limit: f32,
        number: usize,
        words: usize,
        shares: bool,
    ) {
        let Label { price, node, fibre: came_by, .. } = self.labels[number];
        let (hops, fibres) = (network.hops_from(node), network.fibre_count());
        self.make_room(hops.len(), words);
        let open = &(if shares { &self.shared } else { &self.free })[..words * fibres];
        let (to_use, to_light) = (&prices.to_use[..fibres], &prices.to_light[..fibres]);
        let (masks, mut count) = (&mut self.masks[..], self.label_count);
        for hop in hops {
            let (fibre, next) = (hop.fibre.index(), hop.to.index());
            let has_pass =
                if PASSES && self.passes[next] > 0 && hop.fibre != came_by.reversed() { u64::MAX } else { 0 };
            let mut any = 0;
            for word in 0..words {
                let new = has_pass | !self.reached[next * words + word];
                masks[count * words + word] =
                    masks[number * words + word] & open[word * fibres + fibre] & new;
                any |= masks[count * words + word];
            }
            let price = price + to_use[fibre] + if shares { 0.0 } else { to_light[fibre] };
            let least = price + self.ahead.prices[next];
            let is_wanted = (any != 0) & (least < limit);
            self.labels[count] =
                Label { price, node: hop.to, fibre: hop.fibre, parent: number as u32, has_shared: false };
            self.queue.push_if(is_wanted, count, least);
            count += usize::from(is_wanted);
        }
        self.label_count = count;
    }

    #[inline(always)]
    fn make_room(&mut self, more: usize, words: usize) {
        let needed = self.label_count + more;
        if needed > self.labels.len() || needed * words > self.masks.len() {
            self.labels.resize(self.labels.len().max(2 * needed), Label::default());
            self.masks.resize(self.labels.len() * words, 0);
            self.queue.grow(self.labels.len());
        }
    }

    fn visits(&self, number: usize, node: NodeId) -> bool {
        self.labels[0].node == node || self.back_from(number).any(|label| label.node == node)
    }

    /// The labels of a path, from its end to the one after the source.
    fn back_from(&self, mut number: usize) -> impl Iterator<Item = Label> + '_ {
        std::iter::from_fn(move || {
            let label = (number != 0).then(|| self.labels[number])?;
            number = label.parent as usize;
            Some(label)
        })
    }
}
