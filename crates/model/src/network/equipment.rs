//! Transponder modes, the grid and pools of regenerators.

use crate::{Meta, Tuning};

/// The anchor of the flexible grid of ITU-T G.694.1, and the steps of its centres and its widths.
const ITU_ANCHOR_THZ: f64 = 193.1;
const ITU_CENTRE_STEP_GHZ: f64 = 6.25;
const ITU_WIDTH_STEP_GHZ: f64 = 12.5;

/// What a transponder can do: one carrier holds a bit rate, is so many slots wide, and goes so far.
#[derive(Clone, Debug, PartialEq)]
pub struct Mode {
    name: String,
    gbps: f64,
    slots: usize,
    reach_km: Option<f64>,
    meta: Meta,
}

impl Mode {
    /// A mode of one slot and any reach.
    pub fn new(name: impl Into<String>, gbps: f64) -> Self {
        Self { name: name.into(), gbps, slots: 1, reach_km: None, meta: Meta::Null }
    }

    /// Sets the width of one carrier.
    #[must_use]
    pub fn with_slots(mut self, slots: usize) -> Self {
        self.slots = slots;
        self
    }

    /// Sets the length that a segment in this mode may have.
    #[must_use]
    pub fn with_reach_km(mut self, reach_km: f64) -> Self {
        self.reach_km = Some(reach_km);
        self
    }

    /// Attaches free-form data.
    #[must_use]
    pub fn with_meta(mut self, meta: Meta) -> Self {
        self.meta = meta;
        self
    }

    /// Its name, which files call `id`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bit rate of one carrier.
    pub fn gbps(&self) -> f64 {
        self.gbps
    }

    /// The width of one carrier.
    pub fn slots(&self) -> usize {
        self.slots
    }

    /// Its reach, if it has one.
    #[inline]
    pub fn reach_km(&self) -> Option<f64> {
        self.reach_km
    }

    /// Its free-form data.
    pub fn meta(&self) -> &Meta {
        &self.meta
    }

    /// The carriers that hold a bit rate.
    pub fn carriers_for(&self, gbps: f64) -> usize {
        ((gbps / self.gbps * (1.0 - 1e-9)).ceil() as usize).max(1)
    }

    /// The width of those carriers, without guard slots.
    pub fn slots_for(&self, gbps: f64) -> usize {
        self.carriers_for(gbps).saturating_mul(self.slots)
    }
}

/// The frequencies of the slots. It labels output, and no planner looks at it.
///
/// ```
/// use lightpath_model::{Grid, Tuning, Wavelength};
///
/// let (grid, block) = (Grid::new(191.3, 12.5), Tuning::new(Wavelength::new(0), 6));
/// assert_eq!((grid.centre_thz(block), grid.itu_n(block), grid.itu_m(block)), (191.3375, Some(-282), Some(6)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Grid {
    first_thz: f64,
    slot_ghz: f64,
}

impl Grid {
    /// Slots of this width, the first with its lower edge at `first_thz`.
    pub fn new(first_thz: f64, slot_ghz: f64) -> Self {
        Self { first_thz, slot_ghz }
    }

    /// The lower edge of slot 0.
    pub fn first_thz(self) -> f64 {
        self.first_thz
    }

    /// The width of a slot.
    pub fn slot_ghz(self) -> f64 {
        self.slot_ghz
    }

    /// The centre frequency of a block with its guard slots, to the kilohertz.
    pub fn centre_thz(self, block: Tuning) -> f64 {
        let slots = block.wavelength().index() as f64 + block.slots() as f64 / 2.0;
        ((self.first_thz + slots * self.slot_ghz / 1e3) * 1e9).round() / 1e9
    }

    /// The `n` of ITU-T G.694.1, if the block's centre is 193.1 THz + `n` × 6.25 GHz.
    pub fn itu_n(self, block: Tuning) -> Option<i32> {
        whole((self.centre_thz(block) - ITU_ANCHOR_THZ) * 1e3 / ITU_CENTRE_STEP_GHZ)
    }

    /// The `m` of ITU-T G.694.1, if the block's width is `m` × 12.5 GHz.
    pub fn itu_m(self, block: Tuning) -> Option<u32> {
        whole(block.slots() as f64 * self.slot_ghz / ITU_WIDTH_STEP_GHZ)?.try_into().ok()
    }
}

fn whole(value: f64) -> Option<i32> {
    ((value - value.round()).abs() < 1e-4 && value.abs() < f64::from(i32::MAX))
        .then_some(value.round() as i32)
}

/// The regenerators that can stand at a node. The default is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pool {
    /// So many.
    AtMost(u32),
    /// Any number.
    Unlimited,
}

impl Pool {
    /// No regenerator.
    pub const NONE: Self = Self::AtMost(0);

    /// Whether it has room for so many.
    #[inline]
    pub fn holds(self, regenerators: usize) -> bool {
        match self {
            Self::AtMost(most) => regenerators <= most as usize,
            Self::Unlimited => true,
        }
    }
}

impl Default for Pool {
    fn default() -> Self {
        Self::NONE
    }
}

/// What a network says of its transponders and regenerators.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Optics {
    pub(super) modes: Vec<Mode>,
    pub(super) guard_slots: usize,
    pub(super) reach_km: Option<f64>,
    pub(super) grid: Option<Grid>,
    pub(super) regenerator_cost: f64,
}

impl Default for Optics {
    fn default() -> Self {
        Self { modes: Vec::new(), guard_slots: 0, reach_km: None, grid: None, regenerator_cost: 1.0 }
    }
}
