//! The cheapest lightpaths from one node, if every slot were free.
//!
//! A *label* is a walk from the source with the shape of its last segment, its stage, and what it has spent of each limit. Of two
//! labels with the same node, stage and shape, one that is no cheaper and has spent no less can do nothing that the other
//! cannot, and is dropped. The rest are extended in the order of their prices, over a fibre or through a regenerator.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{
    Amounts, FibreId, Lightpath, LinkSet, Network, NodeId, Pool, Route, Segment, Shapes, Stops, Wavelength,
};

const NONE: usize = usize::MAX;

/// What a [`ReachTree`] minimises. No price may be negative, and infinity bars a fibre or a node's regenerators.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct ReachPrices<'a> {
    /// Of one slot, by the index of the fibre, and with stops for one stage after the other. Those beyond its end are barred.
    pub slots: &'a [f64],
    /// Of one regenerator, by the index of the node. Nodes beyond its end regenerate nothing.
    pub regenerators: &'a [f64],
}

/// What is known of the way to one target. It makes the search an A*.
#[derive(Clone, Copy)]
pub(super) struct Guide<'a> {
    pub(super) target: NodeId,
    pub(super) stops: Stops<'a>,
    /// From each place: the least price of one slot, and the least of each limit that the way takes.
    pub(super) prices: &'a [f64],
    pub(super) amounts: &'a [Amounts],
    pub(super) least_regenerator_price: f64,
    /// Of equally cheap walks it takes one with few of these links.
    pub(super) shunned: &'a LinkSet,
}

#[derive(Clone, Copy, Debug)]
struct Label {
    price: f64,
    spent: Amounts,
    node: NodeId,
    stage: u8,
    shape: usize,
    /// The fibre that it came by; none at the start of a segment.
    fibre: Option<FibreId>,
    parent: usize,
    shunned_links: u32,
}

/// The cheapest ways to light a signal from one node to all others, with their modes and regenerators. It knows
/// no wavelength, and is reusable scratch space.
///
/// A way may come back to a node after a detour to a regenerator. So its price is a lower bound on that of every
/// route, and is that of the cheapest if [`Route::check`] passes it.
///
/// ```
/// use lightpath_model::*;
/// use lightpath_routing::{ReachPrices, ReachTree};
///
/// let mut builder = Network::builder();
/// let [a, c] = ["A", "C"].map(|name| builder.add_node(name));
/// let b = builder.add_node(Node::new("B").with_regenerators(Pool::Unlimited));
/// builder.add_link(Link::new("AB", a, b).with_length_km(900.0));
/// builder.add_link(Link::new("BC", b, c).with_length_km(900.0));
/// let network = builder.reach_km(1000.0).build()?;
///
/// let (shapes, mut tree) = (Shapes::of(&network, &Signal::default()), ReachTree::new());
/// tree.grow(&network, &shapes, a, ReachPrices { slots: &[1.0; 4], regenerators: &[5.0; 3] }, f64::INFINITY);
/// assert_eq!(tree.price_to(c), Some(7.0));
/// assert_eq!(tree.lightpath_to(c).map(|path| path.segments().len()), Some(2));
/// # Ok::<(), ModelError>(())
/// ```
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct ReachTree {
    shapes: Option<Shapes>,
    labels: Vec<Label>,
    /// The least price at the end, as bits; the shunned links; and the newest first.
    queue: BinaryHeap<(Reverse<(u64, u32)>, usize)>,
    /// By place and shape: the last label that was extended, and by label the one before it.
    latest: Vec<usize>,
    earlier: Vec<usize>,
    /// By *place*: a node at a stage.
    cheapest: Vec<usize>,
    /// The first place of the last stage.
    past_all_stops: usize,
}

/// One search.
struct TreeQuery<'a> {
    network: &'a Network,
    shapes: &'a Shapes,
    prices: ReachPrices<'a>,
    limit: f64,
    guide: Option<Guide<'a>>,
}

impl ReachTree {
    /// Empty scratch space, which adapts to any network.
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds the ways from `source` that cost less than `limit`.
    pub fn grow(
        &mut self,
        network: &Network,
        shapes: &Shapes,
        source: NodeId,
        prices: ReachPrices<'_>,
        limit: f64,
    ) {
        self.search(&TreeQuery { network, shapes, prices, limit, guide: None }, source);
    }

    /// Finds the way to the guide's target alone.
    pub(super) fn grow_towards(
        &mut self,
        network: &Network,
        shapes: &Shapes,
        source: NodeId,
        prices: ReachPrices<'_>,
        guide: Guide<'_>,
    ) {
        self.search(&TreeQuery { network, shapes, prices, limit: f64::INFINITY, guide: Some(guide) }, source);
    }

    /// The price of the cheapest way to a node, if there is one below the limit.
    #[inline]
    pub fn price_to(&self, target: NodeId) -> Option<f64> {
        Some(self.labels.get(*self.cheapest.get(self.past_all_stops + target.index())?)?.price)
    }

    /// That way, with each segment from slot 0 on.
    pub fn lightpath_to(&self, target: NodeId) -> Option<Lightpath> {
        let (shapes, last) = (
            self.shapes.as_ref()?.all(),
            self.labels.get(*self.cheapest.get(self.past_all_stops + target.index())?)?,
        );
        let labels: Vec<&Label> =
            std::iter::successors(Some(last), |label| self.labels.get(label.parent)).collect();
        let mut parts: Vec<(Route, usize)> = Vec::new();
        for label in labels.into_iter().rev() {
            match label.fibre {
                Some(fibre) => parts.last_mut()?.0.push(fibre),
                None => parts.push((Route::new(), label.shape)),
            }
        }
        let segments = parts
            .iter()
            .map(|(route, shape)| Segment::new(route.fibres(), shapes[*shape].at(Wavelength::new(0))));
        Some(Lightpath::from_segments(segments))
    }

    /// The labels of the last search, in proportion to which it took its time.
    pub fn work(&self) -> usize {
        self.labels.len()
    }

    fn search(&mut self, query: &TreeQuery<'_>, source: NodeId) {
        let (network, shapes) = (query.network, query.shapes.all().len());
        self.shapes = Some(query.shapes.clone());
        self.labels.clear();
        self.queue.clear();
        self.earlier.clear();
        self.past_all_stops = (query.stops().stages() - 1) * network.node_count();
        for (list, length) in [(&mut self.latest, shapes), (&mut self.cheapest, 1)] {
            list.clear();
            list.resize((self.past_all_stops + network.node_count()) * length, NONE);
        }
        if source.index() >= network.node_count() {
            return;
        }
        let origin = Label {
            price: 0.0,
            spent: Amounts::ZERO,
            node: source,
            stage: 0,
            shape: 0,
            fibre: None,
            parent: NONE,
            shunned_links: 0,
        };
        for shape in 0..shapes {
            self.push(query, Label { shape, ..origin });
        }
        while let Some((_, number)) = self.queue.pop() {
            let label = self.labels[number];
            let place = query.place(&label);
            if self.is_beaten(query, &label) {
                continue;
            }
            self.earlier[number] = std::mem::replace(&mut self.latest[place * shapes + label.shape], number);
            if self.labels.get(self.cheapest[place]).is_none_or(|least| label.price < least.price) {
                self.cheapest[place] = number;
                if query.guide.is_some_and(|guide| guide.target == label.node) {
                    return;
                }
            }
            // From a dearer walk, a new segment is worth starting only if it has saved on a limit of the whole route.
            let cheapest = self.cheapest[place];
            let carried = |number: usize| self.labels[number].spent.past_regenerator();
            if cheapest == number || !carried(cheapest).is_within(carried(number)) {
                self.regenerate(query, number);
            }
            self.extend(query, number, source);
        }
    }

    fn regenerate(&mut self, query: &TreeQuery<'_>, number: usize) {
        let label = self.labels[number];
        if let Some(price) = query.prices.regenerators.get(label.node.index())
            && label.fibre.is_some()
            && query.network.pool(label.node) != Pool::NONE
        {
            let spent = label.spent.past_regenerator();
            let fresh = Label { price: label.price + price, spent, fibre: None, parent: number, ..label };
            for shape in 0..query.shapes.all().len() {
                self.push(query, Label { shape, ..fresh });
            }
        }
    }

    fn extend(&mut self, query: &TreeQuery<'_>, number: usize, source: NodeId) {
        let (label, network) = (self.labels[number], query.network);
        let shape = query.shapes.all()[label.shape];
        for hop in network.hops_from(label.node).iter().filter(|hop| hop.to != source) {
            let step = usize::from(label.stage) * network.fibre_count() + hop.fibre.index();
            let (Some(price), Some(stage)) =
                (query.prices.slots.get(step), query.stops().after(label.stage, hop.to))
            else {
                continue;
            };
            let is_shunned = query.guide.is_some_and(|guide| guide.shunned.contains(hop.fibre.link()));
            let longer = Label {
                price: label.price + price * shape.slots() as f64,
                spent: label.spent + shape.amounts(network, hop.fibre.link()),
                node: hop.to,
                stage,
                fibre: Some(hop.fibre),
                parent: number,
                shunned_links: label.shunned_links + u32::from(is_shunned),
                ..label
            };
            if shape.allows(longer.spent) {
                self.push(query, longer);
            }
        }
    }

    fn push(&mut self, query: &TreeQuery<'_>, label: Label) {
        let least = label.price + query.least_ahead(&label);
        if least < query.limit && !self.is_beaten(query, &label) {
            self.queue.push((Reverse((least.max(0.0).to_bits(), label.shunned_links)), self.labels.len()));
            self.labels.push(label);
            self.earlier.push(NONE);
        }
    }

    fn is_beaten(&self, query: &TreeQuery<'_>, label: &Label) -> bool {
        let mut number = self.latest[query.place(label) * query.shapes.all().len() + label.shape];
        while let Some(other) = self.labels.get(number) {
            if other.price <= label.price && other.spent.is_within(label.spent) {
                return true;
            }
            number = self.earlier[number];
        }
        false
    }
}

impl TreeQuery<'_> {
    #[inline]
    fn stops(&self) -> Stops<'_> {
        self.guide.as_ref().map_or(Stops::default(), |guide| guide.stops)
    }

    #[inline]
    fn place(&self, label: &Label) -> usize {
        usize::from(label.stage) * self.network.node_count() + label.node.index()
    }

    /// What a label must still pay on its way to the guide's target.
    fn least_ahead(&self, label: &Label) -> f64 {
        let Some(guide) = &self.guide else { return 0.0 };
        let (shape, place) = (self.shapes.all()[label.shape], self.place(label));
        let regenerators = self.shapes.least_regenerators(shape, label.spent + guide.amounts[place]);
        match regenerators {
            Some(regenerators) if self.network.has_regenerators() => {
                guide.prices[place] * self.shapes.narrowest().slots() as f64
                    + f64::from(regenerators) * guide.least_regenerator_price
            }
            Some(0) => guide.prices[place] * shape.slots() as f64,
            _ => f64::INFINITY,
        }
    }
}
