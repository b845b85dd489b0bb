use crate::error::Place;
use crate::limits::MAX_WAVELENGTHS;
use crate::{ModelError, Network, Problem};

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
