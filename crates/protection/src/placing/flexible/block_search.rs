//! Cheap routes with their cut points, over all shapes and blocks at once.
//!
//! **Method.** As in `best_first`, it is A* over paths from the source, each with the mask of the first slots
//! on which it has its price. Here a path also has a shape, a stage, and what it has spent of each limit. A hop splits its
//! mask by the classes of `windows`, and the dearer classes wait in the queue until their price can matter. At a
//! node with a regenerator to spare, a path may start afresh in every shape and on every slot.
//!
//! A path goes on only with the slots that no path has brought to its node in that shape, both earlier and
//! having spent no more.
//!
//! **What it may miss.** A class only estimates what a block lights, and a path that would come back to a node
//! is dropped, though it may have displaced one that need not. So its routes are good, and not always the best.

use lightpath_model::{Amounts, FibreId, Limit, NodeId, Route};
use smallvec::SmallVec;

use super::lighting::regenerator_price;
use super::windows::{CLASSES, Windows};
use crate::ledger::{Load, Role};
use crate::placing::look_ahead::LookAhead;
use crate::placing::price_queue::PriceQueue;
use crate::placing::prices::{FibrePrices, Prices};
use crate::placing::task::PlacementTask;

/// The share of a block that counts as lit, where one of its halves is shared and where neither is.
const LIT_WITH_A_HALF: f32 = 0.3;
const LIT_WITH_NEITHER: f32 = 0.9;
/// Prices that differ by less than this share of a typical block's count as equal.
const GRAIN: f32 = 1.0 / 16.0;
/// A regenerator costs at least this share of a typical block, so that a free one is not taken for nothing.
const LEAST_REGENERATOR: f32 = 0.07;
/// Estimates are exact up to this many typical slots beyond the source's own.
const HORIZON: f32 = 3.0;
/// Amounts ahead are in single precision, so they count for this much.
const SURE_SHARE: f32 = 0.9999;
/// A search gives up at this many paths for each fibre and shape, which only a hopeless one comes near.
const MOST_PATHS: usize = 64;
const NONE: u32 = u32::MAX;

/// A path from the source. Its number in `labels` is also that in the queue.
#[derive(Clone, Copy, Debug)]
struct Label {
    price: f32,
    spent: Amounts,
    node: NodeId,
    /// The fibre that it came by; none at the start of a segment.
    fibre: Option<FibreId>,
    parent: u32,
    /// The path that went on from its node in its shape before it did.
    earlier: u32,
    shape: u16,
    stage: u8,
    /// The class over which it goes on next, once it has been brought to its node.
    class: Option<u8>,
    /// A bit for each of its nodes, by their numbers modulo 64.
    passed: u64,
}

impl Label {
    #[inline(always)]
    fn place(&self, task: &PlacementTask<'_>) -> usize {
        usize::from(self.stage) * task.network.node_count() + self.node.index()
    }
}

/// The paths that have gone on from one node in one shape.
#[derive(Clone, Copy, Debug)]
struct Visits {
    latest: u32,
    most_spent: Amounts,
}

/// Reusable scratch space.
#[derive(Clone, Debug, Default)]
pub(crate) struct BlockSearch {
    windows: Windows,
    prices_ahead: LookAhead,
    amounts_ahead: [LookAhead; Limit::ALL.len()],
    /// By node. It is empty where the network has no regenerators.
    regenerator_prices: Vec<f32>,
    least_regenerator_price: f32,
    /// By *place*, a node at a stage: the least price of a path that has started afresh there.
    fresh_prices: Vec<f32>,
    /// By place and shape: the visits, and all the slots that they brought.
    visits: Vec<Visits>,
    reached: Vec<u64>,
    labels: Vec<Label>,
    masks: Vec<u64>,
    queue: PriceQueue,
    arrived: usize,
    is_working: bool,
}

impl BlockSearch {
    /// Begins a search for paths below `limit`. `slot_prices` are for one slot.
    pub(crate) fn start(
        &mut self,
        task: &PlacementTask<'_>,
        prices: &impl Prices,
        load: Load<'_>,
        slot_prices: &FibrePrices,
        limit: f32,
    ) {
        let (network, narrowest) = (task.network, task.shapes().narrowest().slots() as f32);
        self.is_working = load.role() == Role::Working;
        let places = network.node_count() * task.stops(self.is_working).stages();
        self.windows.load(task, load);
        self.look_ahead(task, slot_prices, limit / narrowest);
        self.price_regenerators(task, prices, load, narrowest * slot_prices.typical);
        self.fresh_prices.clear();
        self.fresh_prices.resize(if network.has_regenerators() { places } else { 0 }, f32::INFINITY);
        let states = places * task.shapes().all().len();
        self.visits.clear();
        self.visits.resize(states, Visits { latest: NONE, most_spent: Amounts::ZERO });
        self.reached.clear();
        self.reached.resize(states * self.windows.words, 0);
        self.labels.clear();
        self.masks.clear();
        let least = self.prices_ahead.prices[task.from.index()] * narrowest;
        self.queue.restart(least, GRAIN * narrowest * slot_prices.typical);
        let source = Label {
            price: 0.0,
            spent: Amounts::ZERO,
            node: task.from,
            fibre: None,
            parent: NONE,
            earlier: NONE,
            shape: 0,
            stage: 0,
            class: None,
            passed: bit(task.from),
        };
        self.start_segment(task, source, limit);
    }

    /// Goes on to the next path to the target, and returns whether there is one below `limit`.
    pub(crate) fn advance(&mut self, task: &PlacementTask<'_>, prices: &FibrePrices, limit: f32) -> bool {
        let most = MOST_PATHS * task.network.fibre_count() * task.shapes().all().len();
        while self.labels.len() < most
            && let Some((number, least)) = self.queue.pop()
        {
            let label = self.labels[number];
            if least >= limit || label.class.is_none() && !self.settle(task, number) {
                continue;
            }
            if label.node == task.to {
                self.arrived = number;
                return true;
            }
            if label.class.is_none() && label.fibre.is_some() {
                self.regenerate(task, number, limit);
            }
            let slots = task.shapes().all()[usize::from(label.shape)].slots();
            let class = label.class.map_or(if self.windows.shares { 0 } else { CLASSES - 1 }, usize::from);
            self.extend(task, prices, number, class, limit);
            if class < CLASSES - 1 {
                // A block of one slot has no halves.
                let next = if slots == 1 { CLASSES - 1 } else { class + 1 };
                let more = (self.lit_share(next, slots) - self.lit_share(class, slots)) * slots as f32;
                let least = least + more * prices.least_to_light;
                self.labels[number].class = Some(next as u8);
                self.queue.push_if(least < limit, number, least);
            }
        }
        false
    }

    /// The route of the path that [`advance`](Self::advance) found, and the nodes that regenerate it.
    pub(crate) fn found(&self) -> (Route, SmallVec<[NodeId; 8]>) {
        let (mut backwards, mut cuts) = (SmallVec::<[FibreId; 32]>::new(), SmallVec::new());
        for label in self.back_from(self.arrived) {
            match label.fibre {
                Some(fibre) => backwards.push(fibre),
                None => cuts.push(label.node),
            }
        }
        cuts.pop();
        (backwards.into_iter().rev().collect(), cuts)
    }

    fn look_ahead(&mut self, task: &PlacementTask<'_>, prices: &FibrePrices, limit: f32) {
        let (network, lit) = (task.network, if self.windows.shares { 0.0 } else { 1.0 });
        let price_on = |fibre: FibreId| prices.to_use[fibre.index()] + lit * prices.to_light[fibre.index()];
        let horizon = |ahead: &[f32]| limit.min(ahead[task.from.index()] + HORIZON * prices.typical);
        self.prices_ahead.spread(network, task.to, price_on, horizon);
        if !task.shapes().are_limited() {
            return;
        }
        let aheads = Limit::ALL.into_iter().zip(&mut self.amounts_ahead);
        for (limit, ahead) in aheads.filter(|&(limit, _)| task.shapes().narrowest().has(limit)) {
            let amount_on = |fibre: FibreId| match prices.to_use[fibre.index()] {
                f32::INFINITY => f32::INFINITY,
                _ => limit.amount(network, fibre.link()) as f32 * SURE_SHARE,
            };
            ahead.spread(network, task.to, amount_on, |_| f32::INFINITY);
        }
    }

    fn price_regenerators(
        &mut self,
        task: &PlacementTask<'_>,
        prices: &impl Prices,
        load: Load<'_>,
        typical: f32,
    ) {
        self.regenerator_prices.clear();
        if task.network.has_regenerators() {
            let price_at = |node| {
                regenerator_price(task, prices, node, load).map_or(f32::INFINITY, |price| price as f32)
            };
            let at_least = |price: f32| price.max(LEAST_REGENERATOR * typical);
            self.regenerator_prices.extend(task.network.node_ids().map(price_at).map(at_least));
        }
        self.least_regenerator_price = self.regenerator_prices.iter().copied().fold(f32::INFINITY, f32::min);
    }

    #[inline(always)]
    fn lit_share(&self, class: usize, slots: usize) -> f32 {
        match class {
            0 => 0.0,
            1 => LIT_WITH_A_HALF,
            _ if slots > 2 && self.windows.shares => LIT_WITH_NEITHER,
            _ => 1.0,
        }
    }

    /// What a path costs at the least once it has reached the target.
    #[inline(always)]
    fn least_price(&self, task: &PlacementTask<'_>, label: &Label) -> f32 {
        let (shape, node) = (task.shapes().all()[usize::from(label.shape)], label.node.index());
        let slots = if self.regenerator_prices.is_empty() {
            shape.slots()
        } else {
            task.shapes().narrowest().slots()
        };
        let least = label.price + self.prices_ahead.prices[node] * slots as f32;
        if !shape.is_limited() {
            return least;
        }
        let ahead = Amounts::from_fn(
            #[inline(always)]
            |limit| {
                if shape.has(limit) { self.amounts_ahead[limit as usize].prices[node].into() } else { 0.0 }
            },
        );
        match task.shapes().least_regenerators(shape, label.spent + ahead) {
            Some(0) => least,
            Some(regenerators) => least + regenerators as f32 * self.least_regenerator_price,
            None => f32::INFINITY,
        }
    }

    /// Queues a path in every shape and on every slot.
    fn start_segment(&mut self, task: &PlacementTask<'_>, label: Label, limit: f32) {
        for shape in 0..task.shapes().all().len() as u16 {
            let label = Label { shape, ..label };
            let least = self.least_price(task, &label);
            if least < limit {
                self.masks.extend(std::iter::repeat_n(u64::MAX, self.windows.words));
                self.queue(label, least);
            }
        }
    }

    #[inline(always)]
    fn queue(&mut self, label: Label, least: f32) {
        self.queue.grow_beyond(self.labels.len());
        self.queue.push_if(true, self.labels.len(), least);
        self.labels.push(label);
    }

    /// Brings a path to its node, and returns whether it has any slot left.
    #[inline(always)]
    fn settle(&mut self, task: &PlacementTask<'_>, number: usize) -> bool {
        let (label, words) = (self.labels[number], self.windows.words);
        let state = label.place(task) * task.shapes().all().len() + usize::from(label.shape);
        let (visits, reached) = (&mut self.visits[state], &mut self.reached[state * words..][..words]);
        if visits.most_spent.is_within(label.spent) || label.node == task.to {
            for (word, reached) in self.masks[number * words..][..words].iter_mut().zip(&*reached) {
                *word &= !reached;
            }
        } else {
            let mut other = visits.latest as usize;
            while let Some(earlier) = self.labels.get(other) {
                for word in 0..if earlier.spent.is_within(label.spent) { words } else { 0 } {
                    self.masks[number * words + word] &= !self.masks[other * words + word];
                }
                other = earlier.earlier as usize;
            }
        }
        let mut any = 0;
        for (word, reached) in self.masks[number * words..][..words].iter().zip(reached) {
            *reached |= word;
            any |= word;
        }
        if any != 0 {
            self.labels[number].earlier = std::mem::replace(&mut visits.latest, number as u32);
            visits.most_spent = visits.most_spent.max(label.spent);
        }
        any != 0
    }

    fn regenerate(&mut self, task: &PlacementTask<'_>, number: usize, limit: f32) {
        let label = self.labels[number];
        let Some(regenerator) = self.regenerator_prices.get(label.node.index()) else { return };
        let price = label.price + regenerator;
        if price < self.fresh_prices[label.place(task)] {
            self.fresh_prices[label.place(task)] = price;
            let (parent, spent) = (number as u32, label.spent.past_regenerator());
            self.start_segment(
                task,
                Label { price, spent, fibre: None, parent, class: None, ..label },
                limit,
            );
        }
    }

    /// Queues a path after each next hop, over the blocks of one class.
    #[inline(always)]
    fn extend(
        &mut self,
        task: &PlacementTask<'_>,
        prices: &FibrePrices,
        number: usize,
        class: usize,
        limit: f32,
    ) {
        let (label, network, words) = (self.labels[number], task.network, self.windows.words);
        let shape = task.shapes().all()[usize::from(label.shape)];
        let lit = self.lit_share(class, shape.slots());
        let stops = task.stops(self.is_working);
        for hop in network.hops_from(label.node) {
            let Some(stage) = stops.after(label.stage, hop.to) else { continue };
            let per_slot = prices.to_use[hop.fibre.index()] + lit * prices.to_light[hop.fibre.index()];
            let next = Label {
                price: label.price + per_slot * shape.slots() as f32,
                spent: label.spent + shape.amounts(network, hop.fibre.link()),
                node: hop.to,
                stage,
                fibre: Some(hop.fibre),
                parent: number as u32,
                class: None,
                passed: label.passed | bit(hop.to),
                ..label
            };
            let least = self.least_price(task, &next);
            let comes_back = || label.passed & bit(hop.to) != 0 && self.passes(task, number, hop.to);
            if least >= limit || !shape.allows(next.spent) || comes_back() {
                continue;
            }
            let state = next.place(task) * task.shapes().all().len() + usize::from(label.shape);
            let is_behind_all =
                if self.visits[state].most_spent.is_within(next.spent) { u64::MAX } else { 0 };
            let open = self.windows.of(task, label.shape.into(), hop.fibre, class);
            let (start, reached, mut any) = (self.masks.len(), &self.reached[state * words..][..words], 0);
            self.masks.extend_from_within(number * words..(number + 1) * words);
            for ((word, open), reached) in self.masks[start..].iter_mut().zip(open).zip(reached) {
                *word &= open & !(reached & is_behind_all);
                any |= *word;
            }
            if any != 0 { self.queue(next, least) } else { self.masks.truncate(start) }
        }
    }

    #[inline(always)]
    fn passes(&self, task: &PlacementTask<'_>, number: usize, node: NodeId) -> bool {
        task.network.node_count() <= 64 || self.back_from(number).any(|label| label.node == node)
    }

    fn back_from(&self, number: usize) -> impl Iterator<Item = &Label> {
        std::iter::successors(self.labels.get(number), |label| self.labels.get(label.parent as usize))
    }
}

#[inline(always)]
fn bit(node: NodeId) -> u64 {
    1 << (node.index() % 64)
}
