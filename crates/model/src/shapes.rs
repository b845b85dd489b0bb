//! The ways in which a network can light a signal.

use smallvec::SmallVec;

use crate::{
    Amounts, FibreId, Lightpath, Limit, LinkId, Mode, ModeId, Network, Rules, Signal, Tuning, Wavelength,
};

/// Half of the verifier's tolerance, so that rounding neither refuses an exact fit nor passes what it would not.
const TOLERANCE: f64 = 0.5e-9;
/// The share of an estimate that is sure, since amounts that are added up in another order differ by their rounding.
const SURE_SHARE: f64 = 1.0 - 2.0 * TOLERANCE;

/// One way to light a segment: so many slots, up to such a length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    tuning: Tuning,
    budget: Amounts,
}

impl Shape {
    fn new(network: &Network, signal: &Signal, mode: Option<ModeId>) -> Self {
        let of_mode = mode.and_then(|mode| network.mode(mode));
        let slots = match of_mode.zip(signal.gbps()) {
            Some((mode, gbps)) => mode.slots_for(gbps),
            None => signal.slots().unwrap_or(1),
        };
        let reaches = [network.reach_km(), signal.reach_km(), of_mode.and_then(Mode::reach_km)];
        let budget = Amounts::from_fn(|limit| match limit {
            Limit::Reach => reaches.into_iter().flatten().fold(f64::INFINITY, f64::min),
            Limit::Hops | Limit::Length => f64::INFINITY,
        });
        let block = Tuning::new(Wavelength::default(), slots.saturating_add(network.guard_slots()));
        Self { tuning: block.with_mode(mode), budget }
    }

    /// Its width, with the guard slots.
    #[inline]
    pub fn slots(self) -> usize {
        self.tuning.slots()
    }

    /// Its mode, if the signal has a bit rate.
    #[inline]
    pub fn mode(self) -> Option<ModeId> {
        self.tuning.mode()
    }

    /// The least of the network's, the signal's and the mode's reach; infinite if none has one.
    #[inline]
    pub fn reach_km(self) -> f64 {
        self.budget[Limit::Reach]
    }

    /// Whether it lights a segment of this length.
    #[inline]
    pub fn reaches(self, length_km: f64) -> bool {
        length_km <= self.reach_km() * (1.0 + TOLERANCE)
    }

    /// This shape from a first slot on.
    #[inline]
    pub fn at(self, first: Wavelength) -> Tuning {
        self.tuning.at(first)
    }

    /// Whether any limit holds for it.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_limited(self) -> bool {
        self.budget != Amounts::UNLIMITED
    }

    /// Whether this limit holds for it.
    #[doc(hidden)]
    #[inline(always)]
    pub fn has(self, limit: Limit) -> bool {
        self.budget[limit] < f64::INFINITY
    }

    /// What a link uses up in this shape. Limits that do not hold count for nothing, so they tell no paths apart.
    #[doc(hidden)]
    #[inline(always)]
    pub fn amounts(self, network: &Network, link: LinkId) -> Amounts {
        Amounts::from_fn(|limit| if self.has(limit) { limit.amount(network, link) } else { 0.0 })
    }

    /// Whether a path that has spent this much keeps to every limit.
    #[doc(hidden)]
    #[inline(always)]
    pub fn allows(self, spent: Amounts) -> bool {
        spent.is_within(Amounts::from_fn(|limit| self.budget[limit] * (1.0 + TOLERANCE)))
    }
}

/// The shapes that are worth using for one signal: from the narrowest, each wider one reaching further.
///
/// ```
/// use lightpath_model::{Mode, Network, Shapes, Signal};
///
/// let mut builder = Network::builder();
/// builder.add_mode(Mode::new("short", 400.0).with_slots(6).with_reach_km(600.0));
/// builder.add_mode(Mode::new("long", 200.0).with_slots(6).with_reach_km(3000.0));
/// let shapes = Shapes::of(&builder.guard_slots(1).build()?, &Signal::default().with_gbps(400.0));
/// let widths = [500.0, 900.0, 4000.0].map(|km| shapes.for_length(km).map(|shape| shape.slots()));
/// assert_eq!(widths, [Some(7), Some(13), None]);
/// # Ok::<(), lightpath_model::ModelError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Shapes(SmallVec<[Shape; 4]>);

impl Shapes {
    /// The shapes of a signal that has passed [`Signal::check`]. There is always at least one.
    pub fn of(network: &Network, signal: &Signal) -> Self {
        let modes = if signal.gbps().is_some() { network.modes().len() } else { 0 };
        let shape_in = |mode| Shape::new(network, signal, mode);
        let mut all: SmallVec<[Shape; 4]> =
            (0..modes).map(|mode| shape_in(Some(ModeId::new(mode)))).collect();
        if all.is_empty() {
            all.push(shape_in(None));
        }
        all.sort_by(|a, b| a.slots().cmp(&b.slots()).then(b.reach_km().total_cmp(&a.reach_km())));
        all.dedup_by(|wider, narrower| wider.budget.is_within(narrower.budget));
        Self(all)
    }

    /// The same, on routes that keep to the `max_hops` and the `max_km` of these rules.
    #[doc(hidden)]
    #[must_use]
    pub fn within(mut self, rules: &Rules) -> Self {
        for shape in &mut self.0 {
            shape.budget = Amounts::from_fn(|limit| match limit {
                Limit::Reach => shape.budget[limit],
                Limit::Hops => rules.max_hops().map_or(f64::INFINITY, |hops| hops as f64),
                Limit::Length => rules.max_km().unwrap_or(f64::INFINITY),
            });
        }
        self
    }

    /// The narrowest alone, as if it went any length.
    #[must_use]
    pub fn without_reach(&self) -> Self {
        self.narrowest_with_reach(f64::INFINITY)
    }

    /// The narrowest alone, as if it went so far.
    #[doc(hidden)]
    #[must_use]
    pub fn narrowest_with_reach(&self, reach_km: f64) -> Self {
        let narrowest = self.narrowest();
        let budget =
            Amounts::from_fn(|limit| if limit == Limit::Reach { reach_km } else { narrowest.budget[limit] });
        Self([Shape { budget, ..narrowest }].into_iter().collect())
    }

    /// All of them, from the narrowest.
    #[inline]
    pub fn all(&self) -> &[Shape] {
        &self.0
    }

    /// The one with the fewest slots.
    #[inline]
    pub fn narrowest(&self) -> Shape {
        self.0[0]
    }

    /// The one with the longest reach.
    #[inline]
    pub fn furthest(&self) -> Shape {
        self.0[self.0.len() - 1]
    }

    /// The narrowest that lights a segment of this length.
    #[inline]
    pub fn for_length(&self, length_km: f64) -> Option<Shape> {
        self.0.iter().copied().find(|shape| shape.reaches(length_km))
    }

    /// The narrowest that lights these fibres as one segment.
    #[inline(always)]
    pub fn for_fibres(&self, network: &Network, fibres: &[FibreId]) -> Option<Shape> {
        if !self.are_limited() {
            return Some(self.narrowest());
        }
        let spent = Amounts::along(network, fibres);
        self.0.iter().find(|shape| shape.allows(spent)).copied()
    }

    /// Whether a route decides which of them light it.
    #[doc(hidden)]
    #[inline]
    pub fn are_limited(&self) -> bool {
        self.narrowest().is_limited()
    }

    /// The fewest regenerators that a path needs yet, if it is in `shape` now and will spend at least `total` from
    /// the start of its segment on. It is `None` if none can help.
    #[doc(hidden)]
    #[inline(always)]
    pub fn least_regenerators(&self, shape: Shape, total: Amounts) -> Option<u32> {
        let mut regenerators = 0;
        for limit in Limit::ALL {
            let excess = total[limit] * SURE_SHARE - shape.budget[limit];
            if excess > 0.0 && !limit.is_per_segment() {
                return None;
            } else if excess > 0.0 {
                let whole_segments = (excess / self.furthest().budget[limit]) as u32;
                regenerators = regenerators.max(whole_segments.saturating_add(1));
            }
        }
        Some(regenerators)
    }

    /// Whether a route keeps to the limits that no regenerator renews.
    #[inline]
    pub(crate) fn allow_route(&self, network: &Network, fibres: &[FibreId]) -> bool {
        self.furthest().allows(Amounts::along(network, fibres).past_regenerator())
    }

    /// Whether every segment of a lightpath has one of these shapes, and keeps to its reach.
    #[inline]
    pub fn cover(&self, network: &Network, path: &Lightpath) -> bool {
        self.allow_route(network, path.route().fibres())
            && path.segments().all(|segment| {
                let (fibres, tuning) = (segment.fibres(), segment.tuning());
                let shape = self.0.iter().find(|shape| shape.at(tuning.wavelength()) == tuning);
                !fibres.is_empty() && shape.is_some_and(|shape| shape.allows(Amounts::along(network, fibres)))
            })
    }
}

impl Network {
    /// How many of its modes cannot light these fibres as one segment.
    #[doc(hidden)]
    pub fn modes_out_of_reach(&self, fibres: &[FibreId]) -> usize {
        let spent = Amounts::along(self, fibres);
        let shapes =
            (0..self.modes().len()).map(|mode| Shape::new(self, &Signal::default(), Some(ModeId::new(mode))));
        shapes.filter(|shape| !shape.allows(spent)).count()
    }
}
