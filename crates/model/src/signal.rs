//! What a connection carries, and the ways in which a network can light it.

use smallvec::SmallVec;

use crate::error::Place;
use crate::limits::MAX_WAVELENGTHS;
use crate::{FibreId, Lightpath, ModeId, ModelError, Network, Problem, Tuning, Wavelength};

/// Half of the verifier's tolerance, so that rounding neither refuses an exact fit nor passes what it would not.
const REACH_TOLERANCE: f64 = 0.5e-9;

/// The size and the reach of one connection. The default is one slot, as far as the network lets it go.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
pub struct Signal {
    gbps: Option<f64>,
    slots: Option<usize>,
    reach_km: Option<f64>,
}

impl Signal {
    /// Sets the bit rate, from which a [mode](crate::Mode) gives the width.
    #[must_use]
    #[inline]
    pub fn with_gbps(self, gbps: f64) -> Self {
        Self { gbps: Some(gbps), ..self }
    }

    /// Sets the width without guard slots, in place of a bit rate.
    #[must_use]
    #[inline]
    pub fn with_slots(self, slots: usize) -> Self {
        Self { slots: Some(slots), ..self }
    }

    /// Sets the length that no segment may exceed.
    #[must_use]
    #[inline]
    pub fn with_reach_km(self, reach_km: f64) -> Self {
        Self { reach_km: Some(reach_km), ..self }
    }

    /// The bit rate, if one is stated.
    #[inline]
    pub fn gbps(&self) -> Option<f64> {
        self.gbps
    }

    /// The width without guard slots, if one is stated.
    #[inline]
    pub fn slots(&self) -> Option<usize> {
        self.slots
    }

    /// Its own reach, if it has one.
    #[inline]
    pub fn reach_km(&self) -> Option<f64> {
        self.reach_km
    }

    /// Whether it states nothing.
    #[inline]
    pub fn is_default(&self) -> bool {
        self.gbps.is_none() && self.slots.is_none() && self.reach_km.is_none()
    }

    /// Checks it against a network.
    ///
    /// # Errors
    /// A number out of range, a bit rate beside a width or without modes, a width beside grooming, or a reach
    /// where a link has no length.
    #[inline]
    pub fn check(&self, network: &Network) -> Result<(), ModelError> {
        self.check_at(Place::TOP, network)
    }

    #[inline]
    pub(crate) fn check_at(&self, place: Place<'_>, network: &Network) -> Result<(), ModelError> {
        if let Some(gbps) = self.gbps {
            place.positive("gbps", gbps)?;
            if self.slots.is_some() {
                return Err(place.error("gbps", Problem::Beside("`slots`")));
            }
            if network.modes().is_empty() {
                return Err(place.error("gbps", Problem::Needs("`modes`")));
            }
        }
        if let Some(slots) = self.slots {
            let holds = (1..=MAX_WAVELENGTHS).contains(&slots);
            place.range("slots", holds, slots, format_args!("from 1 to {MAX_WAVELENGTHS}"))?;
            place.without_grooming("slots", network.wavelength_capacity())?;
        }
        self.reach_km.map_or(Ok(()), |reach| place.reach(reach, network.link_without_length()))
    }
}

/// One way to light a segment: so many slots, up to such a length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    tuning: Tuning,
    reach_km: f64,
}

impl Shape {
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
        self.reach_km
    }

    /// Whether it lights a segment of this length.
    #[inline]
    pub fn reaches(self, length_km: f64) -> bool {
        length_km <= self.reach_km * (1.0 + REACH_TOLERANCE)
    }

    /// This shape from a first slot on.
    #[inline]
    pub fn at(self, first: Wavelength) -> Tuning {
        self.tuning.at(first)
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
        let reach = |reach_km: Option<f64>| reach_km.unwrap_or(f64::INFINITY);
        let shape = |slots: usize, mode: Option<ModeId>, mode_reach: Option<f64>| Shape {
            tuning: Tuning::new(Wavelength::default(), slots.saturating_add(network.guard_slots()))
                .with_mode(mode),
            reach_km: reach(network.reach_km()).min(reach(signal.reach_km)).min(reach(mode_reach)),
        };
        let mut shapes = SmallVec::<[Shape; 4]>::new();
        if let Some(gbps) = signal.gbps {
            for (index, mode) in network.modes().iter().enumerate() {
                shapes.push(shape(mode.slots_for(gbps), Some(ModeId::new(index)), mode.reach_km()));
            }
        }
        if shapes.is_empty() {
            shapes.push(shape(signal.slots.unwrap_or(1), None, None));
        }
        shapes.sort_by(|a, b| a.slots().cmp(&b.slots()).then(b.reach_km.total_cmp(&a.reach_km)));
        shapes.dedup_by(|wider, narrower| wider.reach_km <= narrower.reach_km);
        Self(shapes)
    }

    /// The narrowest alone, as if it went any length.
    #[must_use]
    pub fn without_reach(&self) -> Self {
        Self([Shape { reach_km: f64::INFINITY, ..self.narrowest() }].into_iter().collect())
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
    #[inline]
    pub fn for_fibres(&self, network: &Network, fibres: &[FibreId]) -> Option<Shape> {
        if self.heed_length() {
            self.for_length(network.length_along(fibres))
        } else {
            Some(self.narrowest())
        }
    }

    /// Whether the length of a segment matters.
    #[doc(hidden)]
    #[inline]
    pub fn heed_length(&self) -> bool {
        self.narrowest().reach_km < f64::INFINITY
    }

    /// Whether every segment takes one slot, with no mode and at any length, as on a fixed grid.
    #[doc(hidden)]
    #[inline]
    pub fn are_plain(&self) -> bool {
        self.narrowest().tuning == Tuning::default() && !self.heed_length()
    }

    /// Whether every segment of a lightpath has one of these shapes, and keeps to its reach.
    #[inline]
    pub fn cover(&self, network: &Network, path: &Lightpath) -> bool {
        path.segments().all(|segment| {
            let tuning = segment.tuning();
            let shape = self.0.iter().find(|shape| shape.at(tuning.wavelength()) == tuning);
            let reaches = |shape: &Shape| shape.reaches(network.length_along(segment.fibres()));
            !segment.fibres().is_empty() && shape.is_some_and(reaches)
        })
    }
}
