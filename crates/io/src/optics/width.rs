use lightpath_model::Grid;

use crate::WarningKind;
use crate::place::Spot;
use crate::warning::Warnings;

/// The width of a slot where no grid states one.
pub(crate) const DEFAULT_SLOT_GHZ: f64 = 12.5;

/// The width of a mode or a demand, as its file gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Width {
    Slots(usize),
    Ghz(f64),
}

impl Width {
    /// The whole slots of a grid that hold it.
    pub(crate) fn slots(self, grid: Option<Grid>, spot: Spot<'_>, warnings: &mut Warnings) -> usize {
        let ghz = match self {
            Self::Slots(slots) => return slots,
            Self::Ghz(ghz) => ghz,
        };
        let slot_ghz = grid.map_or(DEFAULT_SLOT_GHZ, Grid::slot_ghz);
        let exact = ghz / slot_ghz;
        let slots = (exact * (1.0 - 1e-9)).ceil();
        if slots > exact * (1.0 + 1e-9) {
            let message = format_args!("{ghz} GHz are rounded up to {slots} × {slot_ghz} GHz");
            warnings.add(WarningKind::Assumed, spot, message);
        }
        slots as usize
    }
}
