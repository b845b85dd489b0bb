//! Where a network's slots lie.

use std::ops::RangeInclusive;

use lightpath_model::limits::MAX_WAVELENGTHS;
use lightpath_model::{Grid, Network};

use super::band::OpticalBand;
use super::scale::{Frequency, M_STEP_GHZ};

/// A grid with narrower slots is flexible: a channel takes several.
const NARROWEST_CHANNEL_GHZ: f64 = 25.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SlotAxis {
    pub(crate) grid: Option<Grid>,
    pub(crate) wavelengths: Option<usize>,
    /// Modes count their widths in slots of 12.5 GHz, unless a grid says otherwise.
    pub(crate) has_modes: bool,
}

/// Why a place in the spectrum is no slots.
#[derive(Clone, Copy, Debug)]
pub(super) enum Misfit {
    NoGrid,
    OffGrid(Frequency),
    OutsideBand(Frequency),
    PastLastSlot,
}

pub(crate) type Slots = RangeInclusive<usize>;

impl SlotAxis {
    pub(crate) fn of(network: &Network) -> Self {
        Self {
            grid: network.grid(),
            wavelengths: network.wavelengths(),
            has_modes: !network.modes().is_empty(),
        }
    }

    pub(crate) fn slot_ghz(self) -> Option<f64> {
        self.grid.map(Grid::slot_ghz).or(self.has_modes.then_some(M_STEP_GHZ))
    }

    /// Whether a channel takes several slots.
    pub(crate) fn is_flexible(self) -> bool {
        self.slot_ghz().is_some_and(|ghz| ghz < NARROWEST_CHANNEL_GHZ)
    }

    /// The slots that hold a width, if their own is known.
    pub(crate) fn slots_for_ghz(self, ghz: f64) -> Option<usize> {
        Some(((ghz / self.slot_ghz()? - 1e-6).ceil() as usize).max(1))
    }

    /// The slots that hold the width `m` of the flexible grid.
    pub(crate) fn slots_for_m(self, m: u32) -> Option<usize> {
        self.slots_for_ghz(f64::from(m) * M_STEP_GHZ)
    }

    pub(super) fn count(self) -> usize {
        self.wavelengths.unwrap_or(MAX_WAVELENGTHS).clamp(1, MAX_WAVELENGTHS)
    }

    /// How many slots lie below a frequency, and by how many that may be wrong.
    fn position(self, frequency: Frequency) -> Result<(f64, f64), Misfit> {
        let grid = self.grid.ok_or(Misfit::NoGrid)?;
        let slack = (frequency.rounding_ghz / grid.slot_ghz()).min(0.24);
        Ok(((frequency.ghz - grid.first_thz() * 1e3) / grid.slot_ghz(), slack))
    }

    pub(super) fn holds(self, frequency: Frequency) -> bool {
        self.position(frequency).is_ok_and(|(position, _)| (0.0..self.count() as f64).contains(&position))
    }

    /// The slots of channels that are `width` wide, from the one around the first centre to that around the last.
    pub(super) fn around(self, centres: [Frequency; 2], width: usize) -> Result<Slots, Misfit> {
        let [first, last] = centres.map(|centre| {
            let (position, slack) = self.position(centre)?;
            let start = position - width as f64 / 2.0;
            if !(start >= -slack && start + width as f64 <= self.count() as f64 + slack) {
                return Err(Misfit::OutsideBand(centre));
            }
            let is_on_grid = (start - start.round()).abs() <= slack;
            is_on_grid.then_some(start.round() as usize).ok_or(Misfit::OffGrid(centre))
        });
        Ok(first?..=last? + width - 1)
    }

    /// The slots between two of their edges, or from the centre of one to that of another.
    pub(super) fn exactly_between(self, [low, high]: [Frequency; 2]) -> Result<Slots, Misfit> {
        let [start, end] = [low, high].map(|edge| {
            let (position, slack) = self.position(edge)?;
            if !(-slack..=self.count() as f64 + slack).contains(&position) {
                return Err(Misfit::OutsideBand(edge));
            }
            let is_on_grid = (position - position.round()).abs() <= slack;
            is_on_grid.then_some(position.round() as usize).ok_or(Misfit::OffGrid(edge))
        });
        match (start, end) {
            (Ok(start), Ok(end)) if start < end => Ok(start..=end - 1),
            (Ok(_), Ok(_)) => Err(Misfit::OffGrid(high)),
            (Err(_), Err(_)) if !self.is_flexible() => self.around([low, high], 1),
            (Err(misfit), _) | (_, Err(misfit)) => Err(misfit),
        }
    }

    /// The slots that have any part between two frequencies.
    pub(super) fn touched(self, [low, high]: [Frequency; 2]) -> Result<Slots, Misfit> {
        let [(start, start_slack), (end, end_slack)] = [self.position(low)?, self.position(high)?];
        let start = (start + start_slack).floor().max(0.0);
        let end = (end - end_slack).ceil().min(self.count() as f64);
        if start < end { Ok(start as usize..=end as usize - 1) } else { Err(Misfit::OutsideBand(low)) }
    }

    /// The slots that lie wholly between two frequencies, or else from the centre of one to that of another.
    pub(super) fn within(self, [low, high]: [Frequency; 2]) -> Result<Option<Slots>, Misfit> {
        if let Ok(slots) = self.exactly_between([low, high]) {
            return Ok(Some(slots));
        }
        let [(start, start_slack), (end, end_slack)] = [self.position(low)?, self.position(high)?];
        let start = (start - start_slack).ceil().max(0.0);
        let end = (end + end_slack).floor().min(self.count() as f64);
        Ok((start < end).then(|| start as usize..=end as usize - 1))
    }

    /// The slots of a band, if the grid has any there.
    pub(crate) fn of_band(self, band: OpticalBand) -> Option<Slots> {
        self.touched(band.edges()).ok()
    }

    /// The slots of channels that are counted from 0. A channel is a slot unless both have a width.
    pub(super) fn numbered(
        self,
        [first, last]: [usize; 2],
        spacing_ghz: Option<f64>,
    ) -> Result<Slots, Misfit> {
        let slots_each = spacing_ghz.zip(self.slot_ghz()).map_or(1.0, |(channel, slot)| channel / slot);
        let start = (first as f64 * slots_each + 1e-6).floor();
        let end = ((last as f64 + 1.0) * slots_each - 1e-6).ceil();
        let fits = start < end && end <= self.count() as f64;
        if fits { Ok(start as usize..=end as usize - 1) } else { Err(Misfit::PastLastSlot) }
    }
}
